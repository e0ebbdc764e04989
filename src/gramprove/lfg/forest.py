"""The well-formed analyses of a sentence, packed, and what can be computed without listing them."""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from math import inf
from operator import add, mul
from typing import NamedTuple

from gramprove.lfg.budget import Budget
from gramprove.lfg.chart import Chart, Item
from gramprove.lfg.ranking import Ranking
from gramprove.lfg.solver.access import Access
from gramprove.lfg.solver.executor import UnsupportedError
from gramprove.lfg.solver.graph import BeyondHorizonError, Paths
from gramprove.lfg.solver.program import Program
from gramprove.lfg.solver.relations import Relations
from gramprove.lfg.solver.steps import Builder, Outcome, Packer
from gramprove.lfg.words import Word

Cost = tuple[int, ...]

MANY_STATES = 100
"""With more states for one item, ambiguity deep inside arguments may be multiplying."""
HORIZONS = (2, 3, 5)
"""The depths at which structures are then cut off, until one proves deep enough."""


class _ManyStatesError(Exception):
    pass


class Edge(NamedTuple):
    """One way to build a node. Nodes are numbers; 0 is the nothing before a first daughter."""

    outcome: Outcome
    mother: int
    daughter: int
    word: Word | None


class Root(NamedTuple):
    node: int
    completions: list[Paths]
    """For each analysis packed in the node; uncertainty can make it more than one."""
    preferred: int
    """How many of those meet the condition."""

    @property
    def readings(self) -> int:
        return len(self.completions)


class Tally(NamedTuple):
    best: Cost
    level: tuple[int, ...]
    """For each n, the readings that are level with the best on the first n ranks."""

    def merged(self, other: Tally) -> Tally:
        if self.best == other.best:
            return Tally(self.best, tuple(map(add, self.level, other.level)))
        winner, loser = (self, other) if self.best < other.best else (other, self)
        agree = 1 + next(i for i, cost in enumerate(self.best) if cost != other.best[i])
        return Tally(
            winner.best, (*map(add, winner.level, loser.level[:agree]), *winner.level[agree:])
        )


class Derivation(NamedTuple):
    cost: Cost
    edge: Edge | None
    mother: Derivation | None
    daughter: Derivation | None


class Forest:
    """A node stands for all analyses of one chart item that have the same state."""

    def __init__(
        self,
        chart: Chart,
        relations: Relations,
        fatal: frozenset[str],
        budget: Budget,
        condition: Program | None,
    ) -> None:
        self._budget = budget
        self.has_trees = bool(chart.roots)
        items = chart.useful_items()
        steps = {step: None for item in items for _, step, _ in item.ways}
        programs = {program: None for step in steps for program in step.programs}
        self.access = Access([*programs, *filter(None, [condition])], relations)
        if self.access.refusals and items:
            raise UnsupportedError(self.access.refusals[0])
        builder = Builder(self.access, fatal, budget, printable=False)
        plans: list[tuple[int | None, float]] = [(None, MANY_STATES), *((h, inf) for h in HORIZONS)]
        # An inside-out path, or the search for an argument, could miss what was cut off.
        for horizon, max_states in (
            [] if self.access.upward or self.access.links_arguments else plans
        ):
            with suppress(BeyondHorizonError, _ManyStatesError):
                self._pack(chart.roots, items, Packer(builder, horizon), condition, max_states)
                return
        self._pack(chart.roots, items, Packer(builder, None), condition, inf)

    def _pack(
        self,
        roots: list[Item],
        items: list[Item],
        packer: Packer,
        condition: Program | None,
        max_states: float,
    ) -> None:
        self._edges: list[list[Edge]] = [[]]
        nodes: dict[Item, dict[int, int]] = {}
        for item in items:
            nodes[item] = self._solve(item, nodes, packer)
            if len(nodes[item]) > max_states:
                raise _ManyStatesError
        self.roots = [
            Root(node, paths, len(packer.completions(state, condition)) if condition else 0)
            for item in roots
            for state, node in nodes[item].items()
            if (paths := [whole.paths for whole in packer.completions(state)])
        ]
        self._useful = self._reachable()

    def _solve(
        self, item: Item, nodes: dict[Item, dict[int, int]], packer: Packer
    ) -> dict[int, int]:
        found: dict[int, int] = {}
        nothing = [(None, 0)]
        for mother, step, daughter in item.ways:
            word = daughter if isinstance(daughter, Word) else None
            for above, left in nodes[mother].items() if mother else nothing:
                for below, right in (
                    nodes[daughter].items() if isinstance(daughter, Item) else nothing
                ):
                    outcomes = packer.advance(above, step, below)
                    self._budget.spend(1 + 3 * len(outcomes))
                    for outcome in outcomes:
                        node = found.setdefault(outcome.state, len(self._edges))
                        if node == len(self._edges):
                            self._edges.append([])
                        self._edges[node].append(Edge(outcome, left, right, word))
        return found

    def _reachable(self) -> list[int]:
        useful = {root.node for root in self.roots}
        for node in reversed(range(len(self._edges))):
            if node in useful:
                for edge in self._edges[node]:
                    useful.update((edge.mother, edge.daughter))
        return sorted(useful - {0})

    def nodes(self) -> Iterator[tuple[int, list[Edge]]]:
        """Those of whole readings, each after its parts."""
        return ((node, self._edges[node]) for node in self._useful)

    def tally(self, ranking: Ranking) -> tuple[Tally | None, int]:
        """The tally of all readings, and how many of the optimal ones meet the condition."""
        cost = cache(ranking.cost)
        tallies = {0: Tally(cost(()), (1,) * (len(ranking.ranks) + 1))}
        for node in self._useful:
            for outcome, mother, daughter, _ in self._edges[node]:
                left, right = tallies[mother], tallies[daughter]
                tally = Tally(
                    _total(cost(outcome.marks), left.best, right.best),
                    tuple(map(mul, left.level, right.level)),
                )
                tallies[node] = tallies[node].merged(tally) if node in tallies else tally
        whole = None
        for root in self.roots:
            best, level = tallies[root.node]
            tally = Tally(best, tuple(root.readings * n for n in level))
            whole = whole.merged(tally) if whole else tally
        optimal = [root for root in self.roots if whole and tallies[root.node].best == whole.best]
        return whole, sum(root.preferred * tallies[root.node].level[-1] for root in optimal)

    def costs(self, ranking: Ranking) -> tuple[set[Cost], set[Cost]]:
        """The distinct costs of the readings that meet the condition, and of the others."""
        cost = cache(ranking.cost)
        costs = {0: {cost(())}}
        for node in self._useful:
            found = costs[node] = set()
            for outcome, mother, daughter, _ in self._edges[node]:
                self._budget.spend(len(costs[mother]) * len(costs[daughter]))
                own = cost(outcome.marks)
                found.update(_total(own, a, b) for a in costs[mother] for b in costs[daughter])
        return (
            {c for root in self.roots if root.preferred for c in costs[root.node]},
            {c for root in self.roots if root.preferred < root.readings for c in costs[root.node]},
        )

    def best_derivations(self, ranking: Ranking, limit: int) -> list[Derivation]:
        """At most `limit` derivations, the best first."""
        cost = cache(ranking.cost)
        best = {0: [Derivation(cost(()), None, None, None)]}
        for node in self._useful:
            edges = self._edges[node]
            parts = [(cost(e.outcome.marks), best[e.mother], best[e.daughter]) for e in edges]
            best[node] = [
                Derivation(total, edges[index], mother, daughter)
                for total, index, mother, daughter in _cheapest(parts, limit)
            ]
        found = [derivation for root in self.roots for derivation in best[root.node]]
        return sorted(found, key=lambda derivation: derivation.cost)[:limit]


def _total(own: Cost, left: Cost, right: Cost) -> Cost:
    return tuple(map(add, own, map(add, left, right)))


def _cheapest(
    parts: Sequence[tuple[Cost, list[Derivation], list[Derivation]]], limit: int
) -> list[tuple[Cost, int, Derivation, Derivation]]:
    """The cheapest pairs out of several products of two sorted lists."""

    def entry(index: int, i: int, j: int) -> tuple[Cost, int, int, int]:
        own, mothers, daughters = parts[index]
        return _total(own, mothers[i].cost, daughters[j].cost), index, i, j

    heap = sorted(entry(index, 0, 0) for index in range(len(parts)))
    found: list[tuple[Cost, int, Derivation, Derivation]] = []
    while heap and len(found) < limit:
        total, index, i, j = heapq.heappop(heap)
        _, mothers, daughters = parts[index]
        found.append((total, index, mothers[i], daughters[j]))
        if j + 1 < len(daughters):
            heapq.heappush(heap, entry(index, i, j + 1))
        if j == 0 and i + 1 < len(mothers):
            heapq.heappush(heap, entry(index, i + 1, 0))
    return found
