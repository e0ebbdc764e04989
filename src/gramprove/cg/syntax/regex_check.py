"""Finds the faults for which ICU refuses a regular expression, without the cost of compiling it.

Also those past a limit, which compiling would find only by running out of stack or memory.
"""

from __future__ import annotations

import re

_LONGEST_EVERYDAY = 10_000
_LETTER = r"[^\\\[(){}|*+?]"
_CLASS = r"\[\^?+(?!:)(?:a-z|A-Z|0-9|[^\\\[\]&-])++\]"
_ATOM = rf"(?:{_LETTER}++|\\[^0-9A-Za-z]|\\[dDsSwW]|\\[pP]\{{(?:L[lu]?|[MNP])\}}|{_CLASS})"
_REPEAT = r"(?:[*+?][?+]?+)?+"
_EVERYDAY = re.compile(rf"(?:(?:{_ATOM}|\((?:\?:)?+(?:{_ATOM}{_REPEAT}|\|)*+\)){_REPEAT}|\|)*+")
"""Most of a grammar's regexes are like this, which has no fault and needs no parsing."""


class RegexError(Exception):
    """`cause` is the rest of a sentence about the pattern."""

    def __init__(self, cause: str, *, help: str | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.help = help


def check_regex(pattern: str) -> None:
    """Raises `RegexError` if the pattern cannot be used."""
    if len(pattern) > _LONGEST_EVERYDAY or not _EVERYDAY.fullmatch(pattern):
        from gramprove.cg.syntax.regex_parser import parse_regex

        parse_regex(pattern)
