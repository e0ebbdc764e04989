"""The layout of a compiled grammar: its bytes as records that name each other by number.

The file and each record begin with a word whose bits say which of their fields follow.
"""

from __future__ import annotations

import struct
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from gramprove.cg.compiled._bytes import Bytes, Damage, Excess
from gramprove.cg.syntax._set_table import MAX_ITEM_LENGTH

OLDEST_REVISION = 10373
REVISION_OF_1_3_9 = 13892
NEWEST_REVISION = 13898
_REVISION_WITH_CMDARGS = 13898

_T = TypeVar("_T")
_Field = tuple[int | None, str, Callable[[Bytes], Any]]
"""Its bit, or None if it is always there; its name, or "" if it is not needed; how to read it."""
_BRANCH = struct.Struct(">IBI")
_TOP_BIT = 1 << 31

Branch = tuple[int, bool, Sequence["Branch"]]
"""A list is a tree: a tag's number, whether an item ends there, and the tags that may follow."""


@dataclass(slots=True)
class TagRecord:
    number: int = 0
    hash: int = 0
    type: int = 0
    text: str = ""
    pattern: str | None = None
    braced_sets: Sequence[int] = ()
    braced_names: Sequence[str] = ()


@dataclass(slots=True)
class SetRecord:
    number: int = 0
    type: int = 0
    trees: tuple[Sequence[Branch], Sequence[Branch]] = ((), ())
    """The items that have only literal tags, and the others."""
    operators: Sequence[int] = ()
    operands: Sequence[int] = ()
    static_name: str | None = None


@dataclass(slots=True)
class StepRecord:
    hash: int = 0
    position: int = 0
    offset: int = 0
    template: int = 0
    set: int = 0
    line: int = 0
    relation: int = 0
    barrier: int = 0
    careful_barrier: int = 0
    level: int = 0
    jump: int = 0
    alternatives: Sequence[int] = ()
    link: int = 0


@dataclass(slots=True)
class RuleRecord:
    far_test: int
    more_far_tests: Sequence[int]
    """Last first, as are `tests`."""
    tests: Sequence[int]
    section: int = 0
    type: int = 0
    line: int = 0
    flags: int = 0
    name: str | None = None
    target: int = 0
    wordform: int | None = None
    program: int = 0
    level: int = 0
    argument_set: int = 0
    far_argument_set: int = 0
    tags: int | None = None
    other_tags: int | None = None
    number: int = 0
    inner_rules: Sequence[int] = ()


@dataclass(slots=True)
class FileRecord:
    uses_dependencies: bool = False
    mapping_prefix: str = "@"
    arguments: str = ""
    overriding_arguments: str = ""
    left_to_right: bool = False
    tags: Sequence[TagRecord] = ()
    reopen_mappings: Sequence[int] = ()
    parentheses: Sequence[tuple[int, int]] = ()
    anchors: Sequence[tuple[int, int]] = ()
    sets: Sequence[SetRecord] = ()
    delimiters: int = 0
    soft_delimiters: int = 0
    text_delimiters: int = 0
    steps: Sequence[StepRecord] = ()
    rules: Sequence[RuleRecord] = ()
    uses_relations: bool = False
    ordered: bool = False
    addcohort_attach: bool = False


class _Layout(Generic[_T]):
    def __init__(self, make: Callable[..., _T], *fields: _Field) -> None:
        self._make, self._fields = make, fields
        self._known = sum({1 << bit for bit, _, _ in fields if bit is not None})
        self._present: dict[int, list[_Field]] = {}

    def read(self, data: Bytes) -> _T:
        return self.read_fields(data, data.number())

    def read_fields(self, data: Bytes, bits: int) -> _T:
        fields = self._present.get(bits)
        if fields is None:
            if bits & ~self._known:
                raise Damage(f"the record at byte {data.at - 4:,} has unknown fields")
            fields = [each for each in self._fields if each[0] is None or bits >> each[0] & 1]
            self._present[bits] = fields
        values = {name: read(data) for _, name, read in fields}
        values.pop("", None)
        return self._make(**values)


def _switch(_: Bytes) -> bool:
    """A field whose bit says it all."""
    return True


def _branches(data: Bytes, count: int, depth: int = 0) -> Sequence[Branch]:
    if depth >= MAX_ITEM_LENGTH:
        raise Excess(f"an item has more than {MAX_ITEM_LENGTH} tags")
    branches: list[Branch] = []
    for _ in range(count):
        tag, ends, more = data.unpack(_BRANCH)
        branches.append((tag, bool(ends), _branches(data, more, depth + 1) if more else ()))
    return branches


def _trees(data: Bytes) -> tuple[Sequence[Branch], Sequence[Branch]]:
    return _branches(data, data.number()), _branches(data, data.number())


def _position(data: Bytes) -> int:
    low = data.number()
    return low ^ _TOP_BIT | data.number() << 32 if low & _TOP_BIT else low


def _sign_and_size(data: Bytes) -> int:
    value = data.number()
    return _TOP_BIT - value if value & _TOP_BIT else value


def _pairs(data: Bytes) -> list[tuple[int, int]]:
    return data.several(lambda _: (data.number(), data.number()))


_TAG = _Layout(
    TagRecord,
    (0, "number", Bytes.number),
    (1, "hash", Bytes.number),
    *((bit, "", Bytes.number) for bit in (2, 3)),
    (4, "type", Bytes.number),
    *((bit, "", Bytes.number) for bit in (5, 6, 7)),
    (12, "", lambda data: data.take(12)),
    (8, "text", Bytes.text),
    (9, "pattern", Bytes.text),
    (10, "braced_sets", Bytes.numbers),
    (11, "braced_names", lambda data: data.several(Bytes.text)),
    *((bit, "", Bytes.number) for bit in (13, 14)),
)
_SET = _Layout(
    SetRecord,
    (0, "number", Bytes.number),
    (1, "type", Bytes.number),
    (2, "type", Bytes.byte),
    (3, "trees", _trees),
    (4, "operators", Bytes.numbers),
    (5, "operands", Bytes.numbers),
    (6, "static_name", Bytes.text),
)
_STEP = _Layout(
    StepRecord,
    (0, "hash", Bytes.number),
    (1, "position", _position),
    (2, "offset", Bytes.signed),
    (3, "template", Bytes.number),
    (4, "set", Bytes.number),
    (5, "line", Bytes.number),
    (6, "relation", Bytes.number),
    (7, "barrier", Bytes.number),
    (8, "careful_barrier", Bytes.number),
    (9, "level", Bytes.signed),
    (12, "jump", Bytes.signed_byte),
    (10, "alternatives", Bytes.numbers),
    (11, "link", Bytes.number),
)
_WIDE_FLAGS = 16
_RULE = _Layout(
    RuleRecord,
    (0, "section", Bytes.signed),
    (1, "type", Bytes.number),
    (2, "line", Bytes.number),
    (3, "flags", Bytes.number),
    (_WIDE_FLAGS, "flags", lambda data: int.from_bytes(data.take(8))),
    (4, "name", Bytes.text),
    (5, "target", Bytes.number),
    (6, "wordform", Bytes.number),
    (7, "program", Bytes.number),
    (8, "", Bytes.number),
    (9, "level", _sign_and_size),
    (10, "argument_set", Bytes.number),
    (11, "far_argument_set", Bytes.number),
    (12, "tags", Bytes.number),
    (13, "other_tags", Bytes.number),
    (14, "number", Bytes.number),
    (None, "far_test", Bytes.number),
    (None, "more_far_tests", Bytes.numbers),
    (None, "tests", Bytes.numbers),
    (15, "inner_rules", Bytes.numbers),
)


def _rule(data: Bytes) -> RuleRecord:
    bits = data.number()
    # Wide flags take the place of the narrow ones, although both bits are set.
    return _RULE.read_fields(data, bits & ~(1 << 3) if bits >> _WIDE_FLAGS & 1 else bits)


def read_records(data: Bytes, revision: int) -> FileRecord:
    """All that follows the number of the revision."""
    arguments: list[_Field] = [
        (None, name, Bytes.text)
        for name in ("arguments", "overriding_arguments")
        if revision >= _REVISION_WITH_CMDARGS
    ]
    file = _Layout(
        FileRecord,
        (0, "uses_dependencies", _switch),
        (1, "mapping_prefix", Bytes.text),
        *arguments,
        (2, "left_to_right", _switch),
        (3, "tags", lambda data: data.several(_TAG.read)),
        (4, "reopen_mappings", Bytes.numbers),
        (5, "", Bytes.numbers),
        (6, "parentheses", _pairs),
        (7, "anchors", _pairs),
        (8, "sets", lambda data: data.several(_SET.read)),
        (9, "delimiters", Bytes.number),
        (10, "soft_delimiters", Bytes.number),
        (16, "text_delimiters", Bytes.number),
        (11, "steps", lambda data: data.several(_STEP.read)),
        (12, "rules", lambda data: data.several(_rule)),
        (13, "uses_relations", _switch),
        (14, "", _switch),
        (15, "ordered", _switch),
        (17, "addcohort_attach", _switch),
    ).read(data)
    if data.left:
        raise Damage(f"it goes on after its end at byte {data.at:,}")
    if len(file.mapping_prefix) != 1:
        raise Damage("its mapping prefix is not one character")
    return file
