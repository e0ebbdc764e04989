"""What a grammar's CONFIG says about attributes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from gramprove.lfg.notation.schemata import CATEGORY, HIDDEN, MEMBER


class Relations:
    def __init__(
        self, governable: Sequence[str], semantic: Sequence[str], nondistributive: Sequence[str]
    ) -> None:
        self.governable = _matcher(governable)
        self.semantic = _matcher(semantic)
        stays = _matcher(nondistributive)

        @cache
        def distributes(attribute: str) -> bool:
            own = attribute == MEMBER or attribute.startswith(CATEGORY) or attribute.endswith("::")
            return not (own or stays(attribute))

        self.distributes: Callable[[str], bool] = distributes


def _matcher(patterns: Sequence[str]) -> Callable[[str], bool]:
    @cache
    def matches(attribute: str) -> bool:
        return attribute[:1] != HIDDEN and any(_fits(pattern, attribute) for pattern in patterns)

    return matches


def _fits(pattern: str, name: str) -> bool:
    """`?` is any character; `+` and `*` repeat the character before them. Never backtracks."""
    ends = {0}
    for index, letter in enumerate(pattern):
        if index and letter in "+*":
            continue
        repeat = pattern[index + 1 : index + 2]
        reached = set(ends) if repeat == "*" else set()
        for position, actual in enumerate(name):
            again = repeat in ("+", "*") and position in reached
            if letter in ("?", actual) and (position in ends or again):
                reached.add(position + 1)
        ends = reached
    return len(name) in ends
