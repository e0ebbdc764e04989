"""What a varstring becomes."""

from __future__ import annotations

import re
from collections.abc import Sequence

from gramprove.cg.syntax.tags import Tag

_CASE_MARKERS = ("%u", "%U", "%l", "%L")
_GROUP = re.compile(r"\$([1-9])")


def expansion(tag: Tag, text: str, captures: Sequence[str], *, once: bool = False) -> str:
    """The spelling that is parsed afresh. `text` is the tag's, with any `{set}` filled in.

    `once` is `Release.fills_varstrings_once`.
    """
    if once:
        groups = dict(zip("123456789", captures, strict=False))
        text = _GROUP.sub(lambda slot: groups.get(slot[1], f"\x01{slot[1]}"), text)
    for number, group in enumerate(() if once else captures[:9], 1):
        text = text.replace(f"${number}", group)
    suffix = tag.spelling.rpartition(tag.text)[2]
    return (_apply_case(text) + suffix.replace("v", "").replace("p", "")) or "*"


def _apply_case(text: str) -> str:
    while "%" in text and (start := max(map(text.rfind, _CASE_MARKERS))) >= 0:
        mode, rest = text[start + 1], text[start + 2 :]
        convert = str.upper if mode in "uU" else str.lower
        text = text[:start] + (
            convert(rest) if mode.isupper() else convert(rest[:1])[:1] + rest[1:]
        )
    return text
