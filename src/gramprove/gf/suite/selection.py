"""Choosing, among the trees of one concrete category, the cheapest that tell its fields apart."""

from __future__ import annotations

from collections import defaultdict

from gramprove.gf.derivation import Node
from gramprove.gf.pmcfg import bits
from gramprove.gf.suite.plainness import Cost

_WORDS_AROUND_AN_EXAMPLE = 4
_WORDS_AROUND_A_PACKED_EXAMPLE = 30
_WORDS_FOR_A_NODE = 0.05
_WORDS_FOR_AN_AVOIDED_FUNCTION = 100
_WORDS_OFF_FOR_A_PREFERRED_FUNCTION = 0.5
_MOST_STEPS = 200


class Selection:
    """A *need* is the set of trees that tell some two fields apart, with one bit for each tree."""

    def __init__(self, examples: list[tuple[Node, Cost]], *, is_packed: bool) -> None:
        around = _WORDS_AROUND_A_PACKED_EXAMPLE if is_packed else _WORDS_AROUND_AN_EXAMPLE
        self._trees = [tree for tree, _ in examples]
        self._prices = [
            around
            + cost.words
            + _WORDS_FOR_A_NODE * cost.nodes
            - _WORDS_OFF_FOR_A_PREFERRED_FUNCTION * bool(cost.preferred)
            + _WORDS_FOR_AN_AVOIDED_FUNCTION * cost.avoided
            for _, cost in examples
        ]
        self._gapped = [(1 << n, tree.gaps()) for n, tree in enumerate(self._trees) if tree.gaps()]
        self._needs: dict[int, frozenset[int]] = {}
        self._chosen: dict[frozenset[int], list[Node]] = {}

    def telling(self, tested: int, visible: int) -> list[Node]:
        """Trees whose visible fields exist, and that tell the tested fields from the others."""
        usable = (1 << len(self._trees)) - 1
        for tree, gaps in self._gapped:
            usable ^= tree if gaps & visible else 0
        if not usable:
            return []
        needs = frozenset([usable]).union(*map(self._needs_of, bits(tested)))
        if self._gapped:
            needs = frozenset([need & usable for need in needs if need & usable])
        if needs not in self._chosen:
            self._chosen[needs] = [self._trees[n] for n in self._cheapest(needs)]
        return self._chosen[needs]

    def _needs_of(self, field: int) -> frozenset[int]:
        if field not in self._needs:
            alike: dict[int, int] = defaultdict(int)
            for number, tree in enumerate(self._trees):
                alike[tree.unlike()[field]] |= 1 << number
            # The other fields, in groups that the same trees tell from this one.
            groups = [(0, -1)]
            for unlike, trees in alike.items():
                told = [(need | trees, fields & unlike) for need, fields in groups]
                untold = [(need, fields & ~unlike) for need, fields in groups]
                groups = [group for group in told + untold if group[1]]
            self._needs[field] = frozenset([need for need, _ in groups if need])
        return self._needs[field]

    def _cheapest(self, needs: frozenset[int]) -> tuple[int, ...]:
        """Branch and bound, within a budget. The first descent is the greedy choice."""
        prices, cheapest = self._prices, min(self._prices)
        best: tuple[int, ...] = ()
        bound = float("inf")
        stack: list[tuple[float, tuple[int, ...], list[int]]] = [(0, (), _strictest([*needs]))]
        steps = 0
        while stack and (steps < _MOST_STEPS or not best):
            price, chosen, left = stack.pop()
            if not left and price < bound:
                best, bound = chosen, price
            if not left or price + cheapest >= bound:
                continue
            steps += 1
            options: dict[tuple[int, ...], int] = {}
            for number in bits(left[0]):
                if price + prices[number] < bound:
                    options.setdefault(tuple([n for n in left if not n >> number & 1]), number)
            for rest in sorted(
                options, key=lambda r: ((len(left) - len(r)) / prices[options[r]], -options[r])
            ):
                stack.append((price + prices[options[rest]], (*chosen, options[rest]), [*rest]))
        return tuple(sorted(best))


def _strictest(needs: list[int]) -> list[int]:
    """Without those that are met whenever another is; the hardest to meet first."""
    kept: list[int] = []
    for need in sorted(needs, key=lambda need: (need.bit_count(), need)):
        if all(other & ~need for other in kept):
            kept.append(need)
    return kept
