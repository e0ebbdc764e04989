"""Tests on a graph that may still grow. A verdict other than UNKNOWN holds however it grows."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from gramprove.lfg.budget import Budget
from gramprove.lfg.notation import schemata as s
from gramprove.lfg.solver.access import Mask
from gramprove.lfg.solver.graph import Value
from gramprove.lfg.solver.program import ANY_ARGUMENT, ANY_FORM, HAS_PRED, Probe, Test
from gramprove.lfg.solver.view import View

# Ordered, so that `min` is conjunction and `max` disjunction.
FAILS, UNKNOWN, HOLDS = range(3)

Environment = Mapping[str, Value]


class _Goal(NamedTuple):
    """What is asked at the end of a path. `then` already gives the negated verdict if need be."""

    positive: bool
    then: Callable[[Value], int]

    @property
    def if_absent(self) -> int:
        return FAILS if self.positive else HOLDS

    def either(self, first: int, second: int) -> int:
        """The verdict over two paths: one must satisfy a test, and both a negated test."""
        return max(first, second) if self.positive else min(first, second)


class Judge:
    """`open_nodes` are those that can still change; None means all."""

    def __init__(self, view: View, open_nodes: Mapping[int, Mask] | None, budget: Budget) -> None:
        self._view, self._graph = view, view.graph
        self._open, self._budget = open_nodes, budget

    def verdict(self, test: Test, values: tuple[Value, ...]) -> int:
        if isinstance(test, Probe):
            return self._probe(test, values[0])
        return self._holds(test.schema, dict(zip(test.variables, values, strict=True)), True)

    def _is_open(self, value: Value, step: str | None = None) -> bool:
        """Whether it can gain `step`; without one, whether it can be unified or gain members."""
        if isinstance(value, str) or self._open is None:
            return isinstance(value, int)
        mask = self._open.get(value, frozenset())
        return mask is None or step in mask

    def _probe(self, probe: Probe, value: Value) -> int:
        def at_end(end: Value) -> int:
            verdict = HOLDS if probe.atom is None else self._is_atom(end, probe.atom)
            return verdict if probe.positive else HOLDS - verdict

        return self._follow(value, probe.steps, _Goal(probe.positive, at_end))

    def _is_atom(self, value: Value, wanted: str) -> int:
        if isinstance(value, int) and self._graph.is_blank(value):
            return UNKNOWN if self._is_open(value) else FAILS
        atom = self._graph.atom(value)
        if wanted == ANY_ARGUMENT and value not in self._graph.unique:
            return self._probe(HAS_PRED, value)
        if wanted in (ANY_FORM, ANY_ARGUMENT):
            return HOLDS if atom is None and value in self._graph.unique else FAILS
        return HOLDS if atom is not None and _bare(atom) == _bare(wanted) else FAILS

    def _same(self, left: Value, right: Value) -> int:
        if left == right:
            return HOLDS
        for one, other in ((left, right), (right, left)):
            if (atom := self._graph.atom(one)) is not None:
                return self._is_atom(other, atom)
        return UNKNOWN if self._is_open(left) and self._is_open(right) else FAILS

    def _contains(self, member: Value, container: Value) -> int:
        if isinstance(container, str):
            return FAILS
        verdicts = [self._same(member, other) for other in self._graph.members_of(container)]
        return max([UNKNOWN if self._is_open(container) else FAILS, *verdicts])

    def _holds(self, schema: s.Schema, names: Environment, positive: bool) -> int:
        match schema:
            case s.Not(body):
                return self._holds(body, names, not positive)
            case s.And(parts) | s.Or(parts):
                verdicts = [self._holds(part, names, positive) for part in parts]
                if positive == isinstance(schema, s.And):
                    return min(verdicts, default=HOLDS)
                return max(verdicts, default=FAILS)
            case s.Relation("exists", (term,)):
                found = HOLDS if positive else FAILS
                return self._term(term, names, _Goal(positive, lambda _: found))
            case s.Relation("=", (s.Path() as path, s.Form(name))):
                return self._compare(path.then(s.FORM_NAME), name, self._same, names, positive)
            case s.Relation(operator, (left, right)):
                relation = self._contains if operator == "$" else self._same
                return self._compare(left, right, relation, names, positive)
        return HOLDS if positive else FAILS  # a mark asks for nothing

    def _compare(
        self,
        left: s.Term,
        right: s.Term,
        relation: Callable[[Value, Value], int],
        names: Environment,
        positive: bool,
    ) -> int:
        def with_left(first: Value) -> int:
            def with_right(second: Value) -> int:
                verdict = relation(first, second)
                return verdict if positive else HOLDS - verdict

            return self._term(right, names, _Goal(positive, with_right))

        return self._term(left, names, _Goal(positive, with_left))

    def _term(self, term: s.Term, names: Environment, goal: _Goal) -> int:
        if isinstance(term, s.Atom):
            return goal.then(term.name)
        if not isinstance(term, s.Path):
            return goal.if_absent
        start = term.start
        if isinstance(start, str):
            return self._follow(names[start], term.steps, goal)
        rest = _Goal(goal.positive, lambda value: self._follow(value, term.steps, goal))

        def from_origin(origin: Value) -> int:
            if isinstance(start, s.Walk):
                return self._walk(origin, start, 0, frozenset(), names, rest)

            def with_attribute(value: Value) -> int:
                if (attribute := self._graph.atom(value)) is not None:
                    return self._follow(origin, (attribute,), rest)
                return UNKNOWN if self._is_open(value) else goal.if_absent

            return self._term(start.attribute, names, _Goal(goal.positive, with_attribute))

        return self._term(start.origin, names, _Goal(goal.positive, from_origin))

    def _follow(self, value: Value, steps: tuple[str, ...], goal: _Goal) -> int:
        graph = self._graph
        value = graph.find(value)
        for index, step in enumerate(steps):
            if isinstance(value, str):
                return goal.if_absent
            if self._view.spreads(value, step):
                rest = steps[index:]
                return self._in_all(value, goal, lambda m: self._follow(m, rest, goal))  # noqa: B023
            if (following := graph.arcs[value].get(step)) is None:
                graph.touch(value)
                return UNKNOWN if self._is_open(value, step) else goal.if_absent
            value = graph.find(following)
        return goal.then(value)

    def _in_all(self, node: int, goal: _Goal, verdict: Callable[[Value], int]) -> int:
        sets, members = self._graph.flatten(node)
        self._budget.spend(len(members))
        if any(map(self._is_open, sets)):
            return min([UNKNOWN, *map(verdict, members)])
        return min(map(verdict, members), default=goal.if_absent)

    def _walk(
        self,
        value: Value,
        walk: s.Walk,
        state: int,
        seen: frozenset[tuple[Value, int]],
        names: Environment,
        goal: _Goal,
    ) -> int:
        self._budget.spend(3)
        if (value, state) in seen:
            return goal.if_absent
        verdict = goal.then(value) if state in walk.automaton.finals else goal.if_absent
        seen |= {(value, state)}

        def leave(node: Value, arcs: list[tuple[s.Symbol, int]]) -> int:
            result = goal.if_absent
            for symbol, target in arcs:
                if isinstance(node, str):
                    break
                others = self._view.neighbours(node, symbol.name, walk.upward)
                if walk.upward and (node in (self._open or ()) or any(map(self._is_open, others))):
                    return UNKNOWN
                if symbol.name == s.MEMBER or not others:
                    grows = not walk.upward and self._is_open(node, symbol.name)
                    result = goal.either(result, UNKNOWN) if grows else result
                for other in others:
                    holder, held = (other, node) if walk.upward else (node, other)
                    gate = self._holds(symbol.schema, {**names, "<-": holder, "->": held}, True)
                    if gate != FAILS:
                        rest = self._walk(other, walk, target, seen, names, goal)
                        passed = min(gate, rest) if goal.positive else max(HOLDS - gate, rest)
                        result = goal.either(result, passed)
            return result

        own, spread = self._view.split_arcs(value, walk, state)
        verdict = goal.either(verdict, leave(value, own))
        if spread and isinstance(value, int):
            verdict = goal.either(verdict, self._in_all(value, goal, lambda m: leave(m, spread)))
        return verdict


def _bare(atom: str) -> str:
    return atom.removesuffix("_")
