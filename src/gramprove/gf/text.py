"""Raw strings, and how they become text.

A field's value is one Python string, so that joining and comparing fields is fast. Each token
has `TOKEN` before it; the symbols that need the whole sentence stand as control characters.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from gramprove.errors import InputError

FIELD_END = "\x00"
BIND = "\x01"
NON_EXIST = "\x02"
CAPIT = "\x03"
ALL_CAPIT = "\x04"
PRE = "\x05"
VARIABLE = "\x06"
END = "\x07"
SOFT_BIND = "\x08"
TOKEN = "\x1f"

MAX_FIELD_CHARACTERS = 50_000

_CONTROL_PICTURES = {code: 0x2400 + code for code in (*range(9), ord(TOKEN))}


class Pre(NamedTuple):
    """A form chosen by the next token, such as a/an."""

    default: str
    alternatives: tuple[tuple[str, tuple[str, ...]], ...]


def token(text: str) -> str:
    return TOKEN + (text if text.isprintable() else text.translate(_CONTROL_PICTURES))


def pre(index: int) -> str:
    return f"{PRE}{index}{END}"


def variable(argument: int, index: int) -> str:
    """Stands for the name of a variable that a higher-order argument binds."""
    return f"{VARIABLE}{argument},{index}{END}"


def finish(raw: str, pres: Sequence[Pre], *, as_shell: bool = False) -> str | None:
    """The text that GF's C runtime prints, or None where the form does not exist.

    The GF shell differs in that it leaves a space at a SOFT_BIND, as before a comma.
    """
    while (start := raw.rfind(PRE)) >= 0:
        end = raw.index(END, start)
        form, alternatives = pres[int(raw[start + 1 : end])]
        if following := raw.find(TOKEN, end) + 1:
            for alternative, prefixes in alternatives:
                if raw.startswith(prefixes, following):
                    form = alternative
                    break
        raw = raw[:start] + form + raw[end + 1 :]
        if len(raw) > MAX_FIELD_CHARACTERS:
            raise too_long("a `pre`")
    if NON_EXIST in raw:
        return None
    raw = raw.replace(SOFT_BIND, "" if as_shell else BIND)
    if CAPIT in raw or ALL_CAPIT in raw:
        raw = _capitalise(raw)
    if BIND in raw:
        raw = raw.replace(BIND + TOKEN, "").replace(BIND, "")
    return raw.removeprefix(TOKEN).replace(TOKEN, " ")


def too_long(culprit: str) -> InputError:
    return InputError(
        f"{culprit} gives a string of more than {MAX_FIELD_CHARACTERS:,} characters, the limit"
    )


def _capitalise(raw: str) -> str:
    pieces = []
    case = ""
    bound = within_capitals = False
    for piece in re.findall(f"{TOKEN}[^{BIND}{CAPIT}{ALL_CAPIT}{TOKEN}]*|.", raw):
        if piece in (CAPIT, ALL_CAPIT):
            case = piece
            continue
        if piece != BIND:
            within_capitals = case == ALL_CAPIT or (within_capitals and bound and not case)
            end = len(piece) if within_capitals else 2 if case else 0
            piece = (
                "".join(c if len(c.upper()) > 1 else c.upper() for c in piece[:end]) + piece[end:]
            )
            case = ""
        bound = piece == BIND
        pieces.append(piece)
    return "".join(pieces)
