"""When one spelling looks like a slip for another."""

from __future__ import annotations

import unicodedata


def is_slip_for(text: str, other: str) -> bool:
    """One letter inside a word is dropped, added, changed or swapped with the next.

    Tags that differ in a digit, a sign or their last letter mostly do so on purpose.
    """
    pairs = zip(text, other, strict=False)
    at = next((n for n, (one, two) in enumerate(pairs) if one != two), None)
    if at is None or not (text[at - 1 : at + 1] + other[at]).isalpha():
        return False
    mine, theirs = text[at:], other[at:]
    is_swap = mine[:2] == theirs[1::-1] and mine[2:] == theirs[2:]
    is_inside = mine[1:2].isalpha() or theirs[1:2].isalpha()
    is_near = mine[1:] in (theirs, theirs[1:]) or mine == theirs[1:]
    return is_swap or (is_inside and is_near)


def plain(text: str) -> str:
    """Without case and accents."""
    letters = unicodedata.normalize("NFD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
