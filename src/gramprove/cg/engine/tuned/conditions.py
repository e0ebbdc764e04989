"""What single cohorts must be like for a rule to fire."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from gramprove.cg.engine.tuned.circuit import Circuit
from gramprove.cg.syntax.model import Test

REACH = 3
"""How far from the target conditions are placed."""

_UNPLACED = frozenset(("<", ">", "W", "@", "x", "S", "?", "p", "pp", "c", "cc", "s", "L", "R", "B"))
_PARTIAL = frozenset("DdITt")


class Side(Enum):
    LEFT = auto()
    RIGHT = auto()
    EITHER = auto()
    """Any cohort of the window."""


class Condition(NamedTuple):
    """That the literal holds for some reading, or for `every` one; or, if `denied`, not that."""

    place: int | Side
    literal: int
    every: bool = False
    denied: bool = False
    level: int | None = 0


def conditions_of(test: Test, circuit: Circuit) -> Iterator[Condition]:
    """Each is necessary for the test to hold. A missing cohort meets only the denied ones."""
    place: int | Side = 0
    step: Test | None = test
    while step and step.set and (position := step.position) and not position.relation:
        modifiers = position.modifiers
        if modifiers and (
            not modifiers.isdisjoint(_UNPLACED) or any(letter[0] == "j" for letter in modifiers)
        ):
            return
        if step.quantifier or (step.negated and (step.link or step.inverted)):
            return
        scans = "*" in modifiers or "**" in modifiers
        careful, level = "C" in modifiers, position.level
        sees_all = modifiers.isdisjoint(_PARTIAL)
        first = _moved(place, position.offset)
        place = _side(first, position.offset) if scans else first
        if not (step.inverted or step.negated):
            if sees_all:
                literal = circuit.bound(step.set, upper=True)
                if isinstance(place, int) and abs(place) <= REACH:
                    yield Condition(place, literal, careful, level=level)
                else:
                    # Never careful, so that removing readings cannot make it true.
                    yield Condition(_side(place, 0, fixed=True), literal, level=level)
        elif sees_all and isinstance(first, int) and abs(first) <= REACH and not _is_walled(test):
            # A scan ends at its first cohort if that matches, except under NOT with `**`.
            is_decisive = not scans or (position.offset and (step.negated or "*" in modifiers))
            # vislcg3 may overlook a matching subreading, unless the test has NOT.
            if is_decisive and (level == 0 or step.inverted):
                yield Condition(first, circuit.bound(step.set, upper=False), careful, True, level)
        step = step.link


def _is_walled(test: Test | None) -> bool:
    """At a wall, NOT holds whatever the cohort is like."""
    while test:
        if test.position and "O" in test.position.modifiers:
            return True
        test = test.link
    return False


def _moved(place: int | Side, offset: int) -> int | Side:
    if isinstance(place, int):
        return place + offset
    stays = offset == 0 or place is (Side.RIGHT if offset > 0 else Side.LEFT)
    return place if stays else Side.EITHER


def _side(first: int | Side, direction: int, *, fixed: bool = False) -> Side:
    """Where a scan from `first` can end."""
    if isinstance(first, int):
        first = Side.RIGHT if first > 0 else Side.LEFT if first < 0 else Side.EITHER
    if fixed or (direction and first is (Side.RIGHT if direction > 0 else Side.LEFT)):
        return first
    return Side.EITHER
