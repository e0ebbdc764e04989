"""The search for the analyses with the fewest and lightest faults."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from math import inf
from operator import add
from typing import NamedTuple

from gramprove.lfg.budget import Budget, OverBudgetError
from gramprove.lfg.chart import Chart, Item
from gramprove.lfg.forest import Derivation, Edge
from gramprove.lfg.ranking import Ranking
from gramprove.lfg.solver.access import Access
from gramprove.lfg.solver.lenient import LenientGraph
from gramprove.lfg.solver.steps import Builder, Packer
from gramprove.lfg.words import Word

ALLOWANCES = (1, 2, 4)
"""The numbers of faults that a thorough search tries in turn."""
BEAM = 40
"""The states that an item then keeps for each number of faults."""
GREEDY_ALLOWANCES = (3, 12)
"""If that fails or takes too long, the faults allowed in each step, with no limit on the sum."""
GREEDY_BEAM = 6
MAX_TIES = 3
_NOGOOD_WEIGHT = 5


class Near(NamedTuple):
    derivation: Derivation
    """Its cost is the weight of its faults, and then the cost of its marks."""
    faults: int
    blame: frozenset[object]
    """The steps that have the faults. Analyses with the same are not worth telling apart."""


_Best = dict[int | None, list[Near]]
"""For each state, the nearest analyses that have it."""


def nearest(chart: Chart, access: Access, ranking: Ranking, budget: Budget) -> list[Near]:
    """A few analyses that come equally near. The chart must not have pruned NOGOOD marks."""
    thorough = Budget((budget.limit - budget.spent) // 2)
    with suppress(OverBudgetError):
        for allowance in (0, *ALLOWANCES) if ranking.nogood else ALLOWANCES:
            if found := _Search(access, ranking, thorough, allowance, greedy=False).run(chart):
                return found
    budget.spend(thorough.spent)
    for allowance in GREEDY_ALLOWANCES:
        if found := _Search(access, ranking, budget, allowance, greedy=True).run(chart):
            return found[:1]
    return []


class _Search:
    def __init__(
        self, access: Access, ranking: Ranking, budget: Budget, allowance: int, *, greedy: bool
    ) -> None:
        self._budget, self._allowance = budget, inf if greedy else allowance
        self._prune = _best_few if greedy else _within_beam
        builder = Builder(access, frozenset(), budget, printable=False)
        self._packer = Packer(builder, None, partial(LenientGraph, allowance))
        self._cost = cache(
            lambda marks, faults: (
                sum(faults) + _NOGOOD_WEIGHT * sum(mark in ranking.nogood for mark in marks),
                *ranking.cost(marks),
            )
        )
        start = Derivation(self._cost((), ()), None, None, None)
        self._nothing: _Best = {None: [Near(start, 0, frozenset())]}

    def run(self, chart: Chart) -> list[Near]:
        best: dict[Item, _Best] = {}
        for item in chart.useful_items():
            found: defaultdict[int | None, list[Near]] = defaultdict(list)
            for state, near in self._analyses(item, best):
                found[state].append(near)
            best[item] = self._prune({state: _ties(nears) for state, nears in found.items()})
        return _ties([near for root in chart.roots for near in self._completed(best[root])])

    def _analyses(self, item: Item, best: dict[Item, _Best]) -> Iterator[tuple[int, Near]]:
        for mother, step, daughter in item.ways:
            word = daughter if isinstance(daughter, Word) else None
            daughters = best[daughter] if isinstance(daughter, Item) else self._nothing
            for above, lefts in (best[mother] if mother else self._nothing).items():
                self._budget.spend(len(daughters))
                for below, rights in daughters.items():
                    if (spare := self._allowance - lefts[0].faults - rights[0].faults) < 0:
                        continue
                    for outcome in self._packer.advance(above, step, below):
                        if len(outcome.faults) <= spare:
                            edge = Edge(outcome, 0, 0, word)
                            pairs = [(lefts[0], right) for right in rights]
                            pairs += ((left, rights[0]) for left in lefts[1:])
                            self._budget.spend(4 * len(pairs))
                            yield from (
                                (outcome.state, self._joined(edge, below, *p)) for p in pairs
                            )

    def _joined(self, edge: Edge, below: int | None, left: Near, right: Near) -> Near:
        outcome = edge.outcome
        own = self._cost(outcome.marks, outcome.faults)
        cost = tuple(map(add, own, map(add, left.derivation.cost, right.derivation.cost)))
        blame = left.blame | right.blame
        return Near(
            Derivation(cost, edge, left.derivation, right.derivation),
            left.faults + right.faults + len(outcome.faults),
            blame | {(outcome.step, outcome.choices, below)} if own[0] else blame,
        )

    def _completed(self, best: _Best) -> Iterator[Near]:
        for state, nears in best.items():
            assert state is not None
            wholes = [whole.weights() for whole in self._packer.completions(state)]
            for derivation, faults, blame in nears if wholes else ():
                last = min(wholes, key=sum)
                if faults + len(last) <= self._allowance:
                    cost = (derivation.cost[0] + sum(last), *derivation.cost[1:])
                    blame |= {state} if last else set()
                    yield Near(derivation._replace(cost=cost), faults + len(last), blame)


def _ties(nears: list[Near]) -> list[Near]:
    kept: dict[frozenset[object], Near] = {}
    nears.sort(key=lambda near: near.derivation.cost)
    for near in nears:
        if near.derivation.cost[0] > nears[0].derivation.cost[0] or len(kept) == MAX_TIES:
            break
        kept.setdefault(near.blame, near)
    return list(kept.values())


def _ranked(best: _Best) -> list[tuple[int | None, list[Near]]]:
    return sorted(best.items(), key=lambda entry: entry[1][0].derivation.cost)


def _best_few(best: _Best) -> _Best:
    return {state: nears[:1] for state, nears in _ranked(best)[:GREEDY_BEAM]}


def _within_beam(best: _Best) -> _Best:
    taken: defaultdict[int, int] = defaultdict(int)
    kept = {}
    for state, nears in _ranked(best):
        taken[nears[0].faults] += 1
        # Analyses without a fault get more room: most of the nearest one is made of such parts.
        if taken[nears[0].faults] <= BEAM * (1 if nears[0].faults else 5):
            kept[state] = nears
    return kept
