"""Resolves uncertain paths in defining equations, once nothing else can add to the structure.

A path leads through attributes that exist; only its last step may be new. Uncertainties are
resolved in rounds: all that have a path choose one at once, and the others wait for what the
choices build. So the result does not depend on the order of the schemata.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gramprove.lfg.notation.schemata import MEMBER, Symbol
from gramprove.lfg.solver.executor import Branch, Executor
from gramprove.lfg.solver.graph import ClashError, Graph, Value
from gramprove.lfg.solver.program import Resolve
from gramprove.lfg.solver.view import Arc, View

Task = tuple[Resolve, tuple[Value, ...]]


class _Spot(NamedTuple):
    """A value, or one of its attributes that is yet to be built."""

    value: Value
    steps: tuple[str, ...] = ()


class _Route(NamedTuple):
    """It forks at a coordination, where each conjunct may take a different path."""

    passes: tuple[tuple[Symbol, _Spot, _Spot | None], ...] = ()
    """Each step with its holder and its value; None where the step inserts the walk's end."""
    ends: tuple[_Spot, ...] = ()

    def joined(self, other: _Route) -> _Route:
        return _Route(self.passes + other.passes, self.ends + other.ends)


def resolve_round(executor: Executor, graph: Graph, tasks: Sequence[Task]) -> Iterator[Graph]:
    """One graph for each choice of paths. Tasks without a path are deferred again."""
    view = View(graph, executor.relations)
    options = [(task, _Search(executor, view, task[0]).start(task[1][0])) for task in tasks]
    graph.deferred += [task for task, routes in options if not routes]
    if not any(routes for _, routes in options):
        del graph.deferred[-len(tasks) :]
        for task in tasks:
            graph.unmet(*task)
    graphs = [graph]
    for task, routes in options:
        if routes:
            graphs = [
                result
                for before in graphs
                for route in routes
                for result in _take(executor, before.copy(), task, route)
            ]
    return iter(graphs)


def _take(executor: Executor, graph: Graph, task: Task, route: _Route) -> list[Graph]:
    operation, values = task
    executor.budget.spend(len(graph))
    names = dict(zip(operation.variables, values, strict=True))
    conditions = []
    graph.paths += ((operation, " ".join(symbol.name for symbol, _, _ in route.passes)),)
    try:
        for spot in route.ends:
            graph.equate(graph.follow(*spot), values[1])
        for symbol, holder, held in route.passes:
            if held is None:
                graph.insert([values[1]], graph.follow(*holder))
            if symbol in operation.off_path:
                ends = {"<-": graph.follow(*holder), "->": graph.follow(*held or (values[1], ()))}
                conditions.append((operation.off_path[symbol], names | ends))
    except ClashError:
        return []
    graphs = [graph]
    for program, given in conditions:
        graphs = [
            b.graph for before in graphs for b in executor.run(program, Branch(before), given)
        ]
    return graphs


class _Search:
    def __init__(self, executor: Executor, view: View, operation: Resolve) -> None:
        self._budget, self._view = executor.budget, view
        self._walk, self._automaton = operation.walk, operation.walk.automaton
        self._inserts = operation.inserts and not operation.walk.upward

    def start(self, origin: Value) -> list[_Route]:
        return self._from(self._view.graph.find(origin), 0, frozenset())

    def _from(self, value: Value, state: int, seen: frozenset[tuple[Value, int]]) -> list[_Route]:
        """No route comes to the same node twice in the same state, so cycles are not unrolled."""
        if (value, state) in seen:
            return []
        seen |= {(value, state)}
        own, spread = self._view.split_arcs(value, self._walk, state)
        routes = self._leave(value, own, seen)
        if spread and isinstance(value, int):
            members = self._view.graph.flatten(value)[1]
            forks = [self._leave(member, spread, seen) for member in members]
            for combination in itertools.product(*forks) if forks else ():
                self._budget.spend(5 * len(combination))
                passes, ends = zip(*combination, strict=True)
                routes.append(_Route(sum(passes, ()), sum(ends, ())))
        self._budget.spend(3 + len(routes))
        return [_Route((), (_Spot(value),)), *routes] if state in self._automaton.finals else routes

    def _leave(
        self, node: Value, arcs: list[Arc], seen: frozenset[tuple[Value, int]]
    ) -> list[_Route]:
        if isinstance(node, str):
            return []
        here, upward = _Spot(node), self._walk.upward
        routes = self._insertions(here, arcs)
        for symbol, target in arcs:
            others = self._view.neighbours(node, symbol.name, upward)
            for other in others:
                ends = (_Spot(other), here) if upward else (here, _Spot(other))
                onward = self._from(other, target, seen)
                if self._inserts and symbol.name == MEMBER:
                    onward = [route for route in onward if route.passes]
                routes += map(_Route(((symbol, *ends),)).joined, onward)
            if not others and not upward and symbol.name != MEMBER:
                new = _Spot(node, (symbol.name,))
                onward = self._insertions(new, self._automaton.arcs[target])
                if target in self._automaton.finals:
                    onward.append(_Route((), (new,)))
                routes += map(_Route(((symbol, here, new),)).joined, onward)
        return routes

    def _insertions(self, container: _Spot, arcs: Sequence[Arc]) -> list[_Route]:
        return [
            _Route(((symbol, container, None),))
            for symbol, target in arcs
            if self._inserts and symbol.name == MEMBER and target in self._automaton.finals
        ]
