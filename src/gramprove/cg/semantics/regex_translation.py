"""Writes a parsed ICU pattern in the syntax of the `regex` package."""

from __future__ import annotations

from collections import defaultdict
from functools import cache, lru_cache

import regex

from gramprove.cg.syntax.regex_model import (
    Class,
    Flags,
    Group,
    Member,
    Operation,
    Part,
    Range,
    Reference,
    Repeat,
    Sign,
    Text,
    parts_within,
)

_DOTTED_I, _DOTLESS_I = "\u0130", "\u0131"
_CASED_BLOCKS = (
    (0x41, 0x2E00),
    (0xA640, 0xABC0),
    (0xFB00, 0xFF5B),
    (0x10400, 0x10D90),
    (0x118A0, 0x118E0),
    (0x16E40, 0x16E80),
    (0x1E900, 0x1E944),
)
_ATTACHED = r"[\p{Grapheme_Extend}\p{Cf}]"
_WORD_BEHIND = rf"[\w--{_ATTACHED}]{_ATTACHED}*"
_BOUNDARY = rf"(?!{_ATTACHED})(?:(?<={_WORD_BEHIND})(?!\w)|(?<!{_WORD_BEHIND})(?=\w))"
_NOT_TURKISH = f"(?-i:(?<![{_DOTTED_I}{_DOTLESS_I}]))"
_FOLDED_LETTERS = {
    "i": "i" + _NOT_TURKISH,
    "I": "i" + _NOT_TURKISH,
    _DOTTED_I: f"(?-i:{_DOTTED_I}|[iI]\u0307)",
    _DOTLESS_I: f"(?-i:{_DOTLESS_I})",
}
_LINE_END = r"[\n-\r\x85\u2028\u2029]"
_OUTSIDE_CRLF = r"(?!(?<=\r)\n)"
_SIGNS = {
    ".": ".",
    "^": "^",
    "$": "$",
    "A": r"\A",
    "G": r"\A",
    "z": r"\Z",
    "Z": "$",
    "R": rf"(?>\r\n|{_LINE_END})",
    "X": r"\X",
    "b": r"(?-w:\b)",
    "B": r"(?-w:\B)",
}
_EXACT_SIGNS = {"b": f"(?:{_BOUNDARY})", "B": f"(?!{_BOUNDARY})", "$": _OUTSIDE_CRLF + "$"}
_FLAGGED_SIGNS = {
    (".", "s"): r"(?>\r\n|(?s:.))",
    (".", "d"): r"[^\n]",
    ("^", "dm"): r"(?<![^\n])",
    ("^", "m"): rf"(?:\A|(?<={_LINE_END})(?!\Z))",
    ("$", "dm"): r"(?![^\n])",
    ("$", "m"): rf"(?:\Z|(?={_LINE_END}){_OUTSIDE_CRLF})",
    ("$", "d"): r"(?=\n?\Z)",
    ("b", "w"): r"\b",
    ("B", "w"): r"\B",
}
"""The first whose flags are all in force holds."""
_QUANTIFIERS = {(0, None): "*", (1, None): "+", (0, 1): "?"}
_SPECIAL = {ord(sign): "\\" + sign for sign in "\\.^$|?*+()[]{}"}
_SPECIAL_IN_CLASS = {ord(sign): "\\" + sign for sign in "\\^[]-&|~:"}


def compile_icu(whole: Group, *, ignore_case: bool, exact: bool) -> regex.Pattern[str]:
    """With `exact`, no word ends before a combining mark, and the Turkish i's are not i and I."""
    # `regex` folds ß to ss only in a pattern that ignores case as a whole.
    ignore_case = ignore_case or any(
        isinstance(part, Text | Reference) and part.ignores_case for part in parts_within(whole)
    )
    source = _Translator(ignore_case, exact).branches(whole)
    if exact and ignore_case:
        # An empty branch stops `regex` from guessing first letters, which it does ignoring case.
        source += "|(?<=a)(?<!a)"
    # With WORD, `.` and `$` know the same line ends as in ICU.
    return regex.compile(source, regex.V1 | regex.WORD | (regex.IGNORECASE if ignore_case else 0))


class _Translator:
    def __init__(self, ignore_case: bool, exact: bool) -> None:
        self._ignore_case = ignore_case
        self._exact = exact

    def branches(self, group: Group) -> str:
        return "|".join("".join(map(self._part, parts)) for parts in group.branches)

    def _part(self, part: Part) -> str:
        match part:
            case Text():
                return self._text(part)
            case Sign(name, flags):
                return self._sign(name, flags)
            case Group(opening):
                return f"{opening}{self.branches(part)})"
            case Repeat():
                return self._repeat(part)
            case Reference(number, ignores_case):
                return self._cased(rf"\g<{number}>", ignores_case)
            case Class():
                # It lists its other cases itself, since `regex` would let [ß] match ss.
                return self._cased(_member(part), ignores_case=False)

    def _cased(self, source: str, ignores_case: bool) -> str:
        return f"(?-i:{source})" if source and self._ignore_case and not ignores_case else source

    def _text(self, part: Text) -> str:
        source = part.text.translate(_SPECIAL)
        if part.ignores_case and self._exact:
            source = "".join(_FOLDED_LETTERS.get(letter, letter) for letter in source)
        return self._cased(source, part.ignores_case)

    def _sign(self, name: str, flags: Flags) -> str:
        for (sign, needed), source in _FLAGGED_SIGNS.items():
            if sign == name and flags.issuperset(needed):
                return source
        return (self._exact and _EXACT_SIGNS.get(name)) or _SIGNS[name]

    def _repeat(self, repeat: Repeat) -> str:
        part, least, most, manner = repeat
        source = self._part(part)
        if isinstance(part, Text | Sign) and (len(source) > 1 or source in "^$"):
            source = f"(?:{source})"
        counts = f"{{{least},{'' if most is None else most}}}"
        return source + _QUANTIFIERS.get((least, most), counts) + manner


def _member(member: Member) -> str:
    match member:
        case str():
            return member
        case Range(first, last):
            ends = (end.translate(_SPECIAL_IN_CLASS) for end in dict.fromkeys((first, last)))
            return "-".join(ends)
        case Operation(left, operator, right):
            return f"[[{_union(left)}]{operator}[{_union(right)}]]"
        case Class(members, is_negated, ignores_case):
            body = _union(members)
            body += _other_cases(body) if ignores_case else ""
            return f"[{'^' * is_negated}{body}]"


def _union(members: list[Member]) -> str:
    return "".join(map(_member, members))


@lru_cache(maxsize=1024)
def _other_cases(members: str) -> str:
    """The characters outside a class that differ only in case from one inside it."""
    variants = _case_variants()
    inside = set(regex.findall(f"[{members}]", "".join(variants), regex.V1))
    return "".join(sorted({other for each in inside for other in variants[each]} - inside))


@cache
def _case_variants() -> dict[str, str]:
    alike: dict[str, str] = defaultdict(str)
    for start, end in _CASED_BLOCKS:
        for character in map(chr, range(start, end)):
            alike[character.casefold()] += character
    return {character: group for group in alike.values() if len(group) > 1 for character in group}
