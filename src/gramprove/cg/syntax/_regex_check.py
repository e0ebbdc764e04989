"""Finds the faults for which ICU refuses a regular expression, without the cost of compiling it."""

from __future__ import annotations

import re

_PIECE = re.compile(
    r"""
    (?P<quoted> \\Q.*?(?:\\E|$) | \(\?\#[^)]*\) )
    | (?P<atom> \\[pPNx]\{[^}]+\} | \\k<\w+> | \\[^pPN] | [^\\\[(){}|*+?]+ )
    | (?P<flags> \(\?[-idmsuwx]+\) )
    | (?P<open> \( (?: \?(?: [:=!>] | <[=!] | <[A-Za-z][A-Za-z0-9]*> | [-idmsuwx]+: ) | (?!\?) ) )
    | (?P<repeat> (?: [*+?] | \{(?P<least>\d+)(?:,(?P<most>\d*))?\} ) [?+]? )
    """,
    re.VERBOSE | re.DOTALL,
)
_CLASS_PIECE = re.compile(r"\[\^?\]?|\]|([^\\\[\]&-])-([^\\\[\]&-])|\\.|.", re.DOTALL)


def regex_fault(pattern: str) -> str | None:
    """What is wrong with the pattern, as the rest of a sentence about it."""
    position = depth = 0
    repeatable = False
    while position < len(pattern):
        piece, character = _PIECE.match(pattern, position), pattern[position]
        position = piece.end() if piece else position + 1
        if piece is None:
            if character == "[":
                position, fault = _pass_class(pattern, position - 1)
                if fault:
                    return fault
            elif character == ")":
                depth -= 1
                if depth < 0:
                    return "has a `)` that closes nothing"
            elif character != "|":
                return f"has a misplaced `{character}`"
            repeatable = character != "|"
        elif piece["repeat"]:
            if not repeatable:
                return f"has a `{piece[0]}` with nothing to repeat"
            if piece["most"] and float(piece["most"]) < float(piece["least"]):
                return f"has the impossible count `{piece[0]}`"
            repeatable = False
        else:
            depth += piece.lastgroup == "open"
            repeatable = piece.lastgroup in ("atom", "quoted")
    return "has a `(` that is not closed" if depth else None


def _pass_class(pattern: str, position: int) -> tuple[int, str | None]:
    depth = 0
    for piece in _CLASS_PIECE.finditer(pattern, position):
        if piece[1] and piece[1] > piece[2]:
            return position, f"has the backward range `{piece[0]}`"
        depth += (piece[0][0] == "[") - (piece[0] == "]")
        if not depth:
            return piece.end(), None
    return position, "has a `[` that is not closed"
