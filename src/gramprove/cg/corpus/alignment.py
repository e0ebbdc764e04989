"""Pairs the tokens of two versions of a text by their word forms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

_LONGEST_SEARCHED_GAP = 400
_LONGEST_ANCHOR = 8


def align(left: Sequence[str], right: Sequence[str]) -> Iterator[tuple[int, int]]:
    """The places of the tokens that belong together, in order, in about linear time."""
    i = j = 0
    while i < len(left) and j < len(right):
        if left[i] == right[j]:
            yield i, j
            i, j = i + 1, j + 1
            continue
        next_i, next_j = _next_anchor(left, right, i, j)
        if max(next_i - i, next_j - j) <= _LONGEST_SEARCHED_GAP:
            gap = SequenceMatcher(None, left[i:next_i], right[j:next_j], autojunk=False)
            for a, b, size in gap.get_matching_blocks():
                yield from ((i + a + step, j + b + step) for step in range(size))
        i, j = next_i, next_j


def _next_anchor(left: Sequence[str], right: Sequence[str], i: int, j: int) -> tuple[int, int]:
    """Where the texts agree again. The further off that is, the longer they must agree."""
    reach, length = 8, 3
    while True:
        starts: dict[tuple[str, ...], int] = {}
        for b in range(j, min(j + reach, len(right))):
            starts.setdefault(tuple(right[b : b + length]), b)
        runs = ((a, tuple(left[a : a + length])) for a in range(i, min(i + reach, len(left))))
        if found := [(a, starts[run]) for a, run in runs if run in starts]:
            return min(found, key=sum)
        if i + reach >= len(left) and j + reach >= len(right):
            return len(left), len(right)
        reach, length = reach * 4, min(length + 2, _LONGEST_ANCHOR)
