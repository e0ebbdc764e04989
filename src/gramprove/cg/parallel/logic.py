"""Formulas about which readings of a window survive. Each reading is one bit of a mask.

A mask says that some of its readings survive, and `~mask` that none does. So `|` joins the first
kind and `&` the second, `~` negates any formula, and most tests come to a single integer.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TypeAlias

FALSE = 0
TRUE = ~FALSE

_MOST_PARTS_COPIED = 16
"""A larger conjunction is shared, as copying it at each cohort of a scan takes quadratic time."""


class Gate:
    """A conjunction or, unless `positive`, its negation. The two share their `parts`."""

    __slots__ = ("absent", "parts", "positive", "present")

    def __init__(
        self, parts: tuple[Formula, ...], positive: bool, present: int, absent: int
    ) -> None:
        self.parts = parts
        self.positive = positive
        self.present = present
        """The readings whose survival may help to make it true."""
        self.absent = absent
        """Those whose removal may."""

    def __invert__(self) -> Gate:
        return Gate(self.parts, not self.positive, self.absent, self.present)


Formula: TypeAlias = int | Gate


def both(a: Formula, b: Formula) -> Formula:
    if a == TRUE:
        return b
    return a if b == TRUE else all_of((a, b))


def all_of(formulas: Iterable[Formula]) -> Formula:
    """Stops at the first that is FALSE. The removals that it needs make up the last part."""
    removals = TRUE
    others: list[Formula] = []
    for formula in formulas:
        copied: tuple[Formula, ...] = (formula,)
        if isinstance(formula, Gate) and formula.positive:
            copied = formula.parts if len(formula.parts) <= _MOST_PARTS_COPIED else copied
        for part in copied:
            if isinstance(part, Gate) or part > 0:
                others.append(part)
            elif part:
                removals &= part
            else:
                return FALSE
    if not others:
        return removals
    parts: dict[Formula, None] = {}
    present, absent = 0, ~removals
    for part in others:
        if isinstance(part, Gate):
            present |= part.present
            absent |= part.absent
        elif part := part & removals:
            present |= part
        else:
            return FALSE
        parts[part] = None
    if removals != TRUE:
        parts[removals] = None
    return Gate(tuple(parts), True, present, absent) if len(parts) > 1 else next(iter(parts))


def any_of(formulas: Iterable[Formula]) -> Formula:
    return ~all_of(~formula for formula in formulas)


def given(formula: Formula, kept: int, removed: int, known: dict[int, Formula]) -> Formula:
    """What is left to ask once the fate of some readings is settled. `known` holds gates done."""
    if not isinstance(formula, Gate):
        if formula >= 0:
            return TRUE if formula & kept else formula & ~removed
        return FALSE if ~formula & kept else formula | removed
    if not (formula.present | formula.absent) & (kept | removed):
        return formula
    rest = known.get(id(formula.parts))
    if rest is None:
        rest = all_of(given(part, kept, removed, known) for part in formula.parts)
        known[id(formula.parts)] = rest
    return rest if formula.positive else ~rest


def mentioned(formula: Formula) -> int:
    return formula.present | formula.absent if isinstance(formula, Gate) else max(formula, ~formula)


def bits_of(mask: int) -> Iterator[int]:
    """The places of its bits, from the highest."""
    while mask:
        place = mask.bit_length() - 1
        yield place
        mask ^= 1 << place
