"""Tags from their records."""

from __future__ import annotations

import re
from collections.abc import Sequence

from gramprove.cg.compiled._bytes import Damage, look_up
from gramprove.cg.compiled._records import TagRecord
from gramprove.cg.syntax.regex_check import RegexError, check_regex
from gramprove.cg.syntax.tags import Tag, TagKind, parse_tag

_FAIL_FAST = 1 << 10
_CASELESS = 1 << 11
_REGEX = 1 << 12
_WILDCARD = 1 << 15
_VARSTRING = 1 << 16
_SPECIAL = 1 << 20
_LOCAL = 1 << 22
_VARSTRING_BY_PREFIX = 1 << 24
_ARITHMETIC = 1 << 28
_KEEPS_ESCAPES = 1 << 29
_LINE_REGEX = 1 << 31
_PREFIXES = {1 << 4: "META:", 1 << 3: "VAR:", _LOCAL: "LVAR:", 1 << 23: "SET:"}
_OPERAND = re.compile(r"(?<=[<>=:!])[^<>=:!]+>\Z")


class Tags:
    """Some records name a tag by its number, and others by its hash."""

    def __init__(self, records: Sequence[TagRecord], *, newer: bool) -> None:
        self.by_number = {record.number: _tag(record, newer) for record in records}
        self.fail_fast = {record.number for record in records if record.type & _FAIL_FAST}
        self._numbers = {record.hash: record.number for record in records}
        # The file does not say where a formula begins, and vislcg3 then compares with 0.
        self._as_matched = self.by_number | {
            record.number: parse_tag(_OPERAND.sub("0>", record.text))
            for record in records
            if record.type & _ARITHMETIC
        }

    def matched(self, number: int) -> Tag:
        """The tag as a set tests for it."""
        return look_up(self._as_matched, number, "tag number")

    def numbered(self, number: int) -> Tag:
        return look_up(self.by_number, number, "tag number")

    def hashed(self, hash: int) -> Tag:
        return self.by_number[look_up(self._numbers, hash, "tag with the hash")]


def _tag(record: TagRecord, newer: bool) -> Tag:
    if not record.text and not record.type & (_REGEX | _CASELESS):
        raise Damage(f"tag number {record.number} is empty")
    if not record.type & _SPECIAL:
        return Tag(record.text, TagKind.LITERAL, record.text)
    spelling = _spelling(record, newer)
    try:
        check_regex(record.pattern or "")
    except RegexError as error:
        raise Damage(f"the regular expression `{spelling[:60]}` {error.cause}") from None
    return parse_tag(spelling, newer=newer)


def _spelling(record: TagRecord, newer: bool) -> str:
    """The record keeps the text alone, and has bits for what stood around it."""
    bits, text = record.type, record.text
    if not newer:
        bits &= ~_LOCAL  # early versions set this bit on every tag
    prefix = "".join(prefix for bit, prefix in _PREFIXES.items() if bits & bit)
    if bits & _VARSTRING_BY_PREFIX:
        return prefix + ("PSTR:" if bits & _KEEPS_ESCAPES else "VSTR:") + text
    suffix = "l" if bits & _LINE_REGEX else "r" if bits & (_REGEX | _WILDCARD) else ""
    suffix += "i" if bits & _CASELESS else ""
    if bits & _VARSTRING:
        suffix += "p" if bits & _KEEPS_ESCAPES else "v"
    if bits & _REGEX:
        # Any other regex is stored with anchors around it.
        had_slashes = (record.pattern or "") == text
    else:
        had_slashes = bool(bits & _CASELESS) and text[:1] + text[-1:] not in ('""', "<>")
    return prefix + (f"/{text}/" if had_slashes else text) + suffix
