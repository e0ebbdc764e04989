"""What the findings have in common."""

from __future__ import annotations

import os
from collections.abc import Iterable

from gramprove.lfg.notation.sections import COMMON_TEMPLATES
from gramprove.lfg.notation.tokens import Token
from gramprove.lfg.places import similar
from gramprove.report.findings import Location


def at(token: Token) -> Location:
    if not token.column:
        return Location(token.file, token.line)
    end = token.column + len(token.text)
    return Location(token.file, token.line, token.column, token.line, end)


def suggestion(name: str, names: Iterable[str]) -> str | None:
    close = similar(name, names)
    return close and f"did you mean {close}?"


def is_in_library(file: str) -> bool:
    """ParGram's templates are there to be picked from."""
    return os.path.basename(file) == COMMON_TEMPLATES.name
