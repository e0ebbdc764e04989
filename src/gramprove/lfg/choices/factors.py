"""Which facts vary independently, found without listing the readings.

Give each fact a weight. The sum over all readings of the products of their weights is a
polynomial, which the forest evaluates in one pass. Independent choices are its factors: the share
of the sum that a fact has changes with another's weight only if the two are in the same factor.
With random weights modulo a large prime, the chance of overlooking a change is negligible.
"""

from __future__ import annotations

import random
from collections.abc import Collection
from typing import NamedTuple

from gramprove.lfg.budget import Budget
from gramprove.lfg.choices.facts import Facts, Way
from gramprove.lfg.forest import Derivation
from gramprove.lfg.ranking import Ranking
from gramprove.lfg.solver.graph import Paths

_PRIME = 2**61 - 1
_PLACE = 2**64
"""Costs are packed into one number, a rank in each place. The last place breaks ties."""

Combination = tuple[int, ...]
"""The numbers of some facts, in order."""


class Best(NamedTuple):
    """The best of some analyses."""

    cost: int
    way: Way | None
    mother: Best | None
    daughter: Best | None

    def derivation(self) -> Derivation:
        if not (self.way and self.mother and self.daughter):
            return Derivation((), None, None, None)
        if not self.way.edge:
            return self.daughter.derivation()
        return Derivation((), self.way.edge, self.mother.derivation(), self.daughter.derivation())

    def ways(self) -> list[Way]:
        ways, stack = [], [self]
        while stack:
            best = stack.pop()
            if best.way and best.mother and best.daughter:
                ways.append(best.way)
                stack += (best.mother, best.daughter)
        return ways

    def paths(self) -> Paths:
        return tuple(path for way in self.ways() for path in way.paths)

    def marks(self) -> tuple[str, ...]:
        return tuple(mark for way in self.ways() if way.edge for mark in way.edge.outcome.marks)


Spread = dict[Combination, tuple[int, Best]]
"""For each combination, how many analyses have it, and the best of them."""


class Factors:
    def __init__(self, facts: Facts, ranking: Ranking, budget: Budget) -> None:
        self._nodes, self._budget = facts.nodes, budget
        self._size = sum(map(len, facts.nodes))
        self._random = random.Random(0)
        self._weights = [self._random.randrange(1, _PRIME) for _ in facts.facts]
        self.shares = self._shares(self._weights)
        """Equal for facts that are in the same readings."""
        # With these, the best readings of two alternatives agree on all that is independent.
        tie_breaks = [self._random.randrange(2**40) for _ in facts.facts]
        self._costs = [
            [_packed(way, ranking) + sum(tie_breaks[fact] for fact in way.facts) for way in ways]
            for ways in facts.nodes
        ]
        self._plain: list[Spread] = []
        self._plain = self._spreads((), 1) or []

    def groups(self) -> list[set[int]]:
        """The facts that vary, parted as finely as the parts are independent."""
        # A fact that every reading has n times has the share n, whatever the weights.
        left = {fact for fact, share in enumerate(self.shares) if share > 2**20}
        groups: list[set[int]] = []
        while left:
            first, weights = min(left), self._weights.copy()
            weights[first] = self._random.randrange(1, _PRIME)
            shares = self._shares(weights)
            group = {first, *(fact for fact, old in enumerate(self.shares) if old != shares[fact])}
            left -= group
            for other in [other for other in groups if other & group]:
                groups.remove(other)
                group |= other
            groups.append(group)
        return groups

    def _shares(self, weights: list[int]) -> list[int]:
        """By the inside and outside sums of each node."""
        self._budget.spend(self._size)
        inside, products = [1], [[1]]
        for ways in self._nodes[1:]:
            own = []
            for way in ways:
                product = 1
                for fact in way.facts:
                    product = product * weights[fact] % _PRIME
                own.append(product)
            products.append(own)
            terms = (
                n * inside[w.mother] * inside[w.daughter] for n, w in zip(own, ways, strict=True)
            )
            inside.append(sum(terms) % _PRIME)
        outside, shares = [0] * len(inside), [0] * len(weights)
        outside[-1] = pow(inside[-1], _PRIME - 2, _PRIME)
        for node in reversed(range(1, len(inside))):
            for product, way in zip(products[node], self._nodes[node], strict=True):
                around = outside[node] * product % _PRIME
                outside[way.mother] += around * inside[way.daughter]
                outside[way.daughter] += around * inside[way.mother]
                for fact in way.facts:
                    shares[fact] += around * inside[way.mother] * inside[way.daughter]
        return [share % _PRIME for share in shares]

    def spread(self, facts: Collection[int], limit: int) -> Spread | None:
        """How the readings combine these facts; None if in more than `limit` ways."""
        spreads = self._spreads(frozenset(facts), limit)
        return spreads[-1] if spreads else None

    def _spreads(self, facts: Collection[int], limit: int) -> list[Spread] | None:
        spreads: list[Spread] = [{(): (1, Best(0, None, None, None))}]
        touched = [False]
        self._budget.spend(self._size // 2)
        for node, ways in enumerate(self._nodes[1:], 1):
            owns = [tuple(fact for fact in way.facts if fact in facts) for way in ways]
            touched.append(any(owns) or any(touched[w.mother] or touched[w.daughter] for w in ways))
            if self._plain and not touched[node]:
                spreads.append(self._plain[node])
                continue
            found: Spread = {}
            for way, own, own_cost in zip(ways, owns, self._costs[node], strict=True):
                lefts, rights = spreads[way.mother], spreads[way.daughter]
                self._budget.spend(len(lefts) * len(rights))
                for early, (many, left) in lefts.items():
                    for late, (more, right) in rights.items():
                        key = tuple(sorted(own + early + late))
                        cost = own_cost + left.cost + right.cost
                        count, best = found.get(key, (0, None))
                        if best is None or cost < best.cost:
                            best = Best(cost, way, left, right)
                        found[key] = count + many * more, best
                if len(found) > limit:
                    return None
            spreads.append(found)
        return spreads


def _packed(way: Way, ranking: Ranking) -> int:
    packed = 0
    for cost in ranking.cost(way.edge.outcome.marks) if way.edge and way.edge.outcome.marks else ():
        packed = (packed + cost) * _PLACE
    return packed
