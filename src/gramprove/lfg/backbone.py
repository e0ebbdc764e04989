"""The rules as the chart uses them: automata whose every arc consumes a daughter."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache

from gramprove.errors import InputError
from gramprove.lfg.notation.automata import MAX_TRANSITIONS
from gramprove.lfg.notation.regular import EPSILON
from gramprove.lfg.notation.schemata import Automaton, Symbol
from gramprove.lfg.solver.compiler import compile_schema
from gramprove.lfg.solver.steps import Step


class RuleState:
    __slots__ = ("arcs", "category", "endings")

    def __init__(self, category: str) -> None:
        self.category = category
        self.arcs: dict[str, list[tuple[Step, RuleState]]] = {}
        self.endings: list[Step] = []


class Backbone:
    def __init__(self, automata: Mapping[str, Automaton], file: str) -> None:
        self._file = file
        # Equal schemata in two places are two programs, since each knows where it was written.
        self._program = cache(lambda schema, _annotations: compile_schema(schema))
        self._step = cache(self._new_step)
        self.starts = {category: self._states(category, a) for category, a in automata.items()}
        self.begun_by: defaultdict[str, list[RuleState]] = defaultdict(list)
        """For a category, the rules in which it can be the first daughter."""
        for start in self.starts.values():
            for daughter in start.arcs:
                self.begun_by[daughter].append(start)
        self._first = {category: list(start.arcs) for category, start in self.starts.items()}
        only = {
            category: [d for d, arcs in start.arcs.items() if any(t.endings for _, t in arcs)]
            for category, start in self.starts.items()
        }
        self.left_corners = cache(lambda category: closure(self._first, [category]))
        self.cycle_of = _components(only)
        """Categories that can each be the other's only descendant have the same value."""

    def _new_step(self, symbols: tuple[Symbol, ...], ends: str | None) -> Step:
        programs = tuple(self._program(symbol.schema, symbol.annotations) for symbol in symbols)
        if ends:
            return Step(programs, None, ends, symbols)
        return Step(programs[:-1], programs[-1], None, symbols)

    def _states(self, category: str, automaton: Automaton) -> RuleState:
        states = [RuleState(category) for _ in automaton.arcs]
        size = 0
        for number, state in enumerate(states):
            for run, reached in _epsilon_runs(automaton, number):
                size += 1 + len(run) + len(automaton.arcs[reached])
                if size > 2 * MAX_TRANSITIONS:
                    raise InputError(
                        f"the rule for {category} has too many epsilons: "
                        f"more than {2 * MAX_TRANSITIONS:,} steps lead through them, the limit",
                        self._file,
                    )
                if reached in automaton.finals:
                    state.endings.append(self._step(tuple(run), category))
                for symbol, target in automaton.arcs[reached]:
                    if symbol.name != EPSILON:
                        step = self._step((*run, symbol), None)
                        state.arcs.setdefault(symbol.name, []).append((step, states[target]))
        return states[0]


def _epsilon_runs(
    automaton: Automaton, state: int, taken: tuple[tuple[int, Symbol], ...] = ()
) -> Iterator[tuple[list[Symbol], int]]:
    """A run of epsilons never takes an arc twice, which keeps the readings finite."""
    yield [symbol for _, symbol in taken], state
    for symbol, target in automaton.arcs[state]:
        if symbol.name == EPSILON and (state, symbol) not in taken:
            yield from _epsilon_runs(automaton, target, (*taken, (state, symbol)))


def _components(successors: Mapping[str, list[str]]) -> dict[str, str]:
    """For each node, one member of its strongly connected component (Kosaraju's algorithm)."""
    finished, seen = [], set()
    predecessors = defaultdict(list)
    stack = [(node, False) for node in successors]
    while stack:
        node, is_done = stack.pop()
        if is_done:
            finished.append(node)
        elif node not in seen:
            seen.add(node)
            stack.append((node, True))
            for following in successors.get(node, ()):
                predecessors[following].append(node)
                stack.append((following, False))
    found: dict[str, str] = {}
    for leader in reversed(finished):
        members = [leader]
        for node in members:
            if node not in found:
                found[node] = leader
                members += predecessors[node]
    return found


def closure(successors: Mapping[str, list[str]], seeds: Iterable[str]) -> frozenset[str]:
    found = set(seeds)
    stack = list(found)
    while stack:
        new = set(successors.get(stack.pop(), ())) - found
        found |= new
        stack += new
    return frozenset(found)
