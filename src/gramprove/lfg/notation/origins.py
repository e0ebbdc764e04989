"""Where a schema was written, kept through the expansion of templates."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gramprove.lfg.notation.tokens import Spot, Token, spelled

_MAX_CHARACTERS = 70


class Origin(NamedTuple):
    at: Token
    tokens: Sequence[Token]
    """With the arguments of calls in place."""
    calls: tuple[Token, ...]
    """The names in the template calls that lead here, the outermost first."""

    @property
    def text(self) -> str:
        text = spelled(self.tokens)
        return text if len(text) <= _MAX_CHARACTERS else text[: _MAX_CHARACTERS - 1] + "…"


class Disjunct(NamedTuple):
    opener: Spot
    """The same for all disjuncts of one disjunction."""
    number: int
    origin: Origin
    path: str | None = None
    """If it is one of the few paths that an uncertainty allows."""


def disjuncts_in(braces: Token, calls: tuple[Token, ...]) -> list[Disjunct]:
    """What stands between braces. An optional schema has an empty second disjunct."""
    openers = [braces]
    rows: list[list[Token]] = [[]]
    for token in braces.children:
        if token.kind == "|":
            openers.append(token)
            rows.append([])
        else:
            rows[-1].append(token)
    if len(rows) == 1:
        openers.append(braces)
        rows.append([])
    return [
        Disjunct(braces.spot, number, Origin(_beginning(opener, row), row, calls))
        for number, (opener, row) in enumerate(zip(openers, rows, strict=True))
    ]


def _beginning(opener: Token, row: Sequence[Token]) -> Token:
    """The first token may be an argument, and so stand somewhere else."""
    if row and opener.spot < row[0].spot < Spot(opener.file, opener.line + 4, 0):
        return row[0]
    return opener
