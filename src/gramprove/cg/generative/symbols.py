"""How a symbol of an automaton is spelt as a tag."""

from __future__ import annotations

import re

from gramprove.cg.syntax.tags import TagKind, parse_tag
from gramprove.errors import InputError

MAX_SYMBOL_CHARACTERS = 100

_BREAKS_A_STREAM = ' "\\%'
_LOOKS_LIKE_SYNTAX = re.compile(r"\^.*|T:.*|[-+|∩∆]|(?i:OR)")
_MEANS_MORE = re.compile(r">>>|<<<|_PAREN_|_S_\w+_|#[0-9]+(?:->|→).*|ID:[0-9].*|R:.*:[0-9].*")


def tag_of(symbol: str) -> str:
    """The symbol itself if that is a plain tag in a stream, else with `%XX` for some characters.

    No two symbols share a tag, and none gets one with `%` before a lower-case letter.
    """
    if len(symbol) > MAX_SYMBOL_CHARACTERS:
        raise InputError(
            f"the symbol {symbol[:20]!r}... has over {MAX_SYMBOL_CHARACTERS} characters, the limit"
        )
    tag = "".join(
        _encoded(letter) if letter in _BREAKS_A_STREAM or not letter.isprintable() else letter
        for letter in symbol
    )
    is_plain = parse_tag(written(tag), escaped=True, newer=True).kind is TagKind.LITERAL
    return tag if is_plain and not _MEANS_MORE.fullmatch(tag) else _encoded(tag[0]) + tag[1:]


def written(tag: str) -> str:
    """A tag from `tag_of` as a grammar must write it."""
    escaped = re.sub(r"[();#]", r"\\\g<0>", tag)
    is_special = (
        bool(_LOOKS_LIKE_SYNTAX.fullmatch(tag))
        or parse_tag(tag, newer=True).kind is not TagKind.LITERAL
    )
    return "\\" * is_special + escaped


def _encoded(letter: str) -> str:
    return "".join(f"%{byte:02X}" for byte in letter.encode(errors="surrogatepass"))
