"""Walks over numbered states and arcs, in arrays: a million arcs as tuples would fill memory."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, pairwise, repeat


class Grouping:
    """The numbers of the arcs that have each state at one end, in rising order."""

    def __init__(self, ends: Sequence[int], states: int) -> None:
        counts = [0] * states
        for state in ends:
            counts[state] += 1
        self._offsets = array("i", accumulate(counts, initial=0))
        free = self._offsets[:]
        self._arcs = arcs = array("i", [0]) * len(ends)
        for arc, state in enumerate(ends):
            arcs[free[state]] = arc
            free[state] += 1

    def __getitem__(self, state: int) -> array[int]:
        return self._arcs[self._offsets[state] : self._offsets[state + 1]]


class Incoming(Grouping):
    """The arcs that lead to each state, and the source of each arc."""

    def __init__(self, sources: Sequence[int], targets: Sequence[int], states: int) -> None:
        super().__init__(targets, states)
        self.sources = sources

    def leading_to(self, goals: Iterable[int], usable: Sequence[int] | None = None) -> bytearray:
        """For each state, whether it has a way to a goal; by the `usable` arcs, if given."""
        found = bytearray(len(self._offsets) - 1)
        pending, sources = list(goals), self.sources
        while pending:
            if not found[state := pending.pop()]:
                found[state] = True
                pending += [sources[arc] for arc in self[state] if usable is None or usable[arc]]
        return found

    def components(self, order: Sequence[int]) -> array[int]:
        """From a `post_order`, a number that states share just if they lead to one another."""
        numbers, sources = array("i", [-1]) * len(order), self.sources
        for root in reversed(order):
            pending = [root]
            while pending:
                if numbers[state := pending.pop()] < 0:
                    numbers[state] = root
                    pending += [sources[arc] for arc in self[state]]
        return numbers


def sources_of(offsets: Sequence[int]) -> array[int]:
    runs = (repeat(state, high - low) for state, (low, high) in enumerate(pairwise(offsets)))
    return array("i", chain.from_iterable(runs))


def post_order(offsets: Sequence[int], targets: Sequence[int]) -> Iterator[int]:
    """What state 0 leads to. Outside cycles, a state comes after all that it leads to."""
    seen = bytearray(len(offsets))
    pending = [0]
    while pending:
        if (state := pending.pop()) < 0:
            yield ~state
        elif not seen[state]:
            seen[state] = True
            pending.append(~state)
            pending += targets[offsets[state] : offsets[state + 1]]
