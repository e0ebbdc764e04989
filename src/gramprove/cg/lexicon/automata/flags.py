"""Flag diacritics: arcs that set and test features as a path is followed."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from gramprove.cg.lexicon.automata.symbols import FIRST_FLAG

UNSET = 0
"""The settings at the start of a path."""

_FLAG = re.compile(r"@([PNRDCU])\.([^.@]+)(?:\.([^@]+))?@")


class Flag(NamedTuple):
    operator: str
    feature: str
    value: str | None


OPTIONAL = Flag("?", "", None)
"""Guards a reading that only some compiler options or some programs give."""
TOKEN_END = Flag("P", "Pmatch", "Loc")
"""In GiellaLT analysers: hfst-tokenise cuts the form and the analysis here."""
TOKENISE_AGAIN = Flag("P", "Pmatch", "Backtrack")
"""It also analyses the form's two sides as words of their own."""


def parse_flag(symbol: str) -> Flag | None:
    found = _FLAG.fullmatch(symbol)
    return Flag(*found.groups()) if found else None


_Value = tuple[bool, str | None]
"""A feature's value, and whether it is set to that or to anything but that."""


class FlagMachine(dict[tuple[int, str], int | None]):
    """Maps numbered settings and a flag's symbol to the settings after it; None if it blocks."""

    def __init__(self, flags: Sequence[Flag], *, optional_entries: bool) -> None:
        super().__init__()
        self._flags = flags
        self._optional_entries = optional_entries
        self._settings: list[dict[str, _Value]] = [{}]
        self._numbers: dict[frozenset[tuple[str, _Value]], int] = {frozenset(): UNSET}

    def __missing__(self, key: tuple[int, str]) -> int | None:
        number, symbol = key
        after = self._apply(self._flags[ord(symbol) - ord(FIRST_FLAG)], self._settings[number])
        result = None
        if after is not None:
            result = self._numbers.setdefault(frozenset(after.items()), len(self._settings))
            if result == len(self._settings):
                self._settings.append(after)
        self[key] = result
        return result

    def _apply(self, flag: Flag, settings: dict[str, _Value]) -> dict[str, _Value] | None:
        operator, feature, value = flag
        current = settings.get(feature)
        if flag == OPTIONAL:
            return settings if self._optional_entries else None
        if operator in "PN":
            return settings | {feature: (operator == "P", value)}
        if operator == "C":
            return {name: held for name, held in settings.items() if name != feature}
        if operator == "U":
            fits = current is None or current[0] == (current[1] == value)
            return settings | {feature: (True, value)} if fits else None
        present = current is not None if value is None else current == (True, value)
        return settings if present == (operator == "R") else None
