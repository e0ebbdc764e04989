"""The flags of rules and sections."""

from __future__ import annotations

import re

from gramprove.cg.syntax._lexical import GAP, SPACE, WORD, Cursor, Slip
from gramprove.cg.syntax._positions import checked_level
from gramprove.cg.syntax._state import State
from gramprove.cg.syntax.model import RuleType

_EXCLUSIVE = (
    {"NEAREST", "ALLOWLOOP"},
    {"DELAYED", "IMMEDIATE", "IGNORED"},
    {"SAFE", "UNSAFE"},
    {"REMEMBERX", "RESETX"},
    {"KEEPORDER", "VARYORDER"},
    {"ENCL_INNER", "ENCL_OUTER", "ENCL_FINAL", "ENCL_ANY"},
    {"WITHCHILD", "NOCHILD"},
    {"ITERATE", "NOITERATE"},
    {"BEFORE", "AFTER"},
)
_LOOKS = {"LOOKDELETED": "D", "LOOKDELAYED": "d", "LOOKIGNORED": "I"}
_NEWER = ("NOMAPPED", "NOPARENT", "DETACH")
_OTHERS = ("ALLOWCROSS", "UNMAPLAST", "REVERSE", "OUTPUT", "CAPTURE_UNIF", "REPEAT")
FLAGS = frozenset(_OTHERS).union(*_EXCLUSIVE, _LOOKS, _NEWER)

_FLAG = re.compile(f"((?i:[A-Z_]+|SUB:{WORD}))(?=[{SPACE}(;]){GAP}")
_ITERATING = {"SELECT", "REMOVE", "IFF", "DELIMIT", "REMCOHORT", "MOVE", "SWITCH"}
# vislcg3 stores CAPTURE_UNIF in the bits of these three, and takes any of them, but not the
# flag itself, for it.
_READ_AS_CAPTURE = ("NEAREST", "IMMEDIATE", "LOOKDELETED")


def read_flags(state: State, cursor: Cursor) -> tuple[set[str], int | None]:
    """The flags at the cursor with those they imply, and the level of `SUB:`."""
    start = cursor.at
    flags: set[str] = set()
    level: int | None = 0
    while match := _FLAG.match(cursor.text, cursor.at):
        flag = match[1].upper()
        if flag.startswith("SUB:"):
            number = re.match(r"[-+]?[0-9]{1,9}", flag[4:])
            level = None if flag[4:5] == "*" else checked_level(int(number[0]) if number else 0)
        elif flag not in FLAGS or (flag in _NEWER and match[1] in state.bindings):
            break
        else:
            flags.add(flag)
            if flag in _NEWER:
                state.note_newer(flag, cursor.span(*match.span(1)))
        cursor.end, cursor.at = match.end(1), match.end()
    if flags:
        for group in (*_EXCLUSIVE, {"SAFE", "UNMAPLAST"}):
            if len(group & flags) > 1:
                raise Slip(" and ".join(sorted(group & flags)) + " exclude each other", start)
        if "UNMAPLAST" in flags:
            flags.add("UNSAFE")
        if "REMEMBERX" in flags:
            flags.add("KEEPORDER")
    return flags, level


def with_defaults(state: State, kind: RuleType, own: set[str]) -> set[str]:
    """A rule's own flags, with those of its section and its type."""
    flags = set(own)
    for flag in state.section_flags:
        if not any(flag in group and group & own for group in _EXCLUSIVE):
            flags.add(flag)
    if "ITERATE" not in flags and "NOITERATE" not in flags:
        flags.add("ITERATE" if kind in _ITERATING else "NOITERATE")
    is_safe = kind == "UNMAP" or (kind == "SETPARENT" and "safe-setparent" in state.options)
    if is_safe and "UNSAFE" not in flags:
        flags.add("SAFE")
    if kind == "WITH":
        flags.add("KEEPORDER")
    flags.discard("CAPTURE_UNIF")
    if not flags.isdisjoint(_READ_AS_CAPTURE):
        flags.add("CAPTURE_UNIF")
    return flags


def implied_modifiers(flags: set[str]) -> frozenset[str]:
    """What the flags add to the position of each test."""
    return frozenset(map(_LOOKS.__getitem__, flags.intersection(_LOOKS)))
