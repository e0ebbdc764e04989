"""Lists and counts, as a message words them."""

from __future__ import annotations

from collections.abc import Sequence
from os.path import basename

from gramprove.cg.syntax.model import Rule

_MOST_LISTED = 8


def listed(parts: Sequence[str], conjunction: str = "and") -> str:
    if len(parts) > _MOST_LISTED + 1:
        parts = [*parts[:_MOST_LISTED], f"{len(parts) - _MOST_LISTED} more"]
    return f" {conjunction} ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def lines_of(rules: Sequence[Rule], seen_from: str) -> str:
    places = [
        str(rule.line) if rule.span.file == seen_from else f"{basename(rule.span.file)}:{rule.line}"
        for rule in rules
    ]
    if len(rules) == 1:
        return f"the rule on line {places[0]}"
    return f"{len(rules)} rules, on lines {listed(places)}"


def escaped(text: str) -> str:
    return "".join(c if c.isascii() else f"<U+{ord(c):04X}>" for c in text)
