"""Places in a grammar, and names, as explanations name them."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from dataclasses import dataclass

from gramprove.lfg.notation.schemata import Symbol
from gramprove.lfg.notation.tokens import Token


@dataclass(frozen=True)
class Place:
    """A line of a grammar that bears on a cause or a choice."""

    file: str
    line: int
    message: str
    """What stands there."""
    word: str | None = None
    """The word of the sentence that brought it in."""
    template: str | None = None
    """The template in whose definition it stands."""


def place_of(
    token: Token, message: str, word: str | None = None, template: str | None = None
) -> Place:
    return Place(token.file, token.line, message, word, template)


def position_of(symbol: Symbol) -> Token | None:
    """Where a daughter stands in its rule. Its name may be the argument of a macro."""
    return symbol.annotations[0].colon if symbol.annotations else next(iter(symbol.written), None)


def listed(names: Iterable[str], last: str = "or", most: int = 6) -> str:
    """As in `A, B or C`."""
    *others, final = unique = list(dict.fromkeys(names))
    if len(unique) > most:
        others, final = unique[: most - 1], f"{len(unique) - most + 1} more"
    return f"{', '.join(others)} {last} {final}" if others else final


def similar(name: str, names: Iterable[str]) -> str | None:
    """What a misspelt name may stand for. Many differ on purpose, as PTYPE and NTYPE do."""
    first = name[:1].lower()
    alike = sorted(
        other
        for other in names
        if abs(len(other) - len(name)) < 2 and other[:1].lower() == first and other != name
    )
    other_case = [other for other in alike if other.lower() == name.lower()]
    return next(iter(other_case or difflib.get_close_matches(name, alike, 1, 0.75)), None)
