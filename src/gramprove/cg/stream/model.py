"""Readings and words as values, which any number of places in a text may share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from operator import attrgetter
from typing import Any, NamedTuple

from gramprove.cg.stream.doubts import Doubt
from gramprove.cg.syntax.tags import fold_hashes, is_wordform, tag_hash

BEGIN = ">>>"
END = "<<<"
LONE_QUOTE = '"'
"""The baseform that vislcg3 makes of a quotation mark between two words."""
NUMBER_STEP = 1000
"""The gap between the numbers of neighbouring readings, which leaves room for copies."""

by_number = attrgetter("number")


def is_baseform(tag: str) -> bool:
    return tag[0] == '"' == tag[-1] and not is_wordform(tag)


@dataclass(slots=True, eq=False)
class Reading:
    """One level of a reading. Once it is part of a `Word`, only a `copy` may be changed."""

    line: tuple[str, ...]
    """Every tag in order, beginning with the word form and the baseform."""
    baseform: str | None
    number: int
    """Its place in the output."""
    mapping: str | None = None
    mapped: bool = False
    sub: Reading | None = None
    marks: tuple[int, ...] = ()
    """The indexes of the rules that acted on it; -n for run n over the window."""
    protected: bool = False
    magic: bool = False
    """Stands in for the readings of a cohort that has none, and is not printed."""
    is_lost: bool = False
    """It prints as removed, although it is still in its cohort."""
    merged_mappings: tuple[str, ...] = ()
    """When printing, the mapping tags of the twins that it stands for."""

    def copy(self) -> Reading:
        return Reading(
            self.line,
            self.baseform,
            self.number,
            self.mapping,
            self.mapped,
            self.sub and self.sub.copy(),
            self.marks,
            self.protected,
            self.magic,
            self.is_lost,
        )

    def levels(self) -> Iterator[Reading]:
        level: Reading | None = self
        while level:
            yield level
            level = level.sub

    def at(self, level: int | None) -> Reading | None:
        """A subreading, counted from the deepest if negative; None merges all levels."""
        if level == 0 or (level is None and not self.sub):
            return self
        if not self.sub:
            return None
        levels = list(self.levels())
        if level is None:
            merged = self.copy()
            merged.sub = None
            merged.line = tuple(tag for part in levels for tag in part.line)
            merged.mapped = any(part.mapped for part in levels)
            return merged
        return levels[max(level, -len(levels))] if level < len(levels) else None

    def plain_tags(self) -> frozenset[str]:
        """All but the mapping tag."""
        return frozenset(self.line).difference((self.mapping,))

    def add(self, tag: str) -> None:
        self.line += (tag,)
        if self.baseform is None and is_baseform(tag):
            self.baseform = tag

    def discard(self, tag: str) -> None:
        self.line = tuple(other for other in self.line if other != tag)
        if tag == self.mapping:
            self.mapping = None
        if tag == self.baseform:
            self.baseform = None


def in_print_order(readings: Sequence[Reading]) -> list[Reading]:
    """By number. Copies can share a number, and then vislcg3's hash of their tags decides."""
    if len(set(map(by_number, readings))) == len(readings):
        return sorted(readings, key=by_number)
    return sorted(readings, key=lambda reading: (reading.number, _hash(reading)))


def plain_hash(reading: Reading) -> int:
    return fold_hashes(sorted(map(tag_hash, reading.plain_tags())))


def _hash(reading: Reading) -> int:
    parts = [tag_hash(reading.mapping)] if reading.mapping else []
    parts += [_hash(reading.sub)] if reading.sub else []
    return fold_hashes(parts, plain_hash(reading))


def joined(line: tuple[str, ...]) -> str:
    """What a `/.../l` regex sees. Of merged levels, which each begin alike, that is the first."""
    return " ".join(line[: line.index(line[0], 1)] if line and line[0] in line[1:] else line)


def magic_reading(form: str) -> Reading:
    return Reading((form,), f'"{form[2:-2]}"' if len(form) > 4 else form, NUMBER_STEP, magic=True)


def next_number(readings: Sequence[Reading]) -> int:
    return (len(readings) + 1) * NUMBER_STEP


def give_mappings(
    reading: Reading, mappings: Sequence[str], siblings: list[Reading], *, mapped: bool
) -> None:
    """A reading holds one mapping tag at most: copies added to `siblings` take the others."""
    *others, kept = (*mappings, reading.mapping) if reading.mapping else mappings
    if reading.mapping:
        reading.discard(reading.mapping)
    reading.mapped = mapped
    gap = len(others)
    for tag in others:
        plain = reading.plain_tags()
        if not any(twin.mapping == tag and twin.plain_tags() == plain for twin in siblings):
            copy = reading.copy()
            copy.number -= gap
            copy.mapping = tag
            copy.add(tag)
            siblings.append(copy)
            gap -= 1
    reading.mapping = kept
    reading.add(kept)


@dataclass(slots=True, eq=False)
class Word:
    """The state of a cohort. It never changes: a rule gives the cohort another word."""

    form: str
    readings: tuple[Reading, ...]
    """In vislcg3's internal order. Only an empty cohort before a text delimiter has none."""
    text: str = ""
    """What follows the cohort in the stream."""
    static: Reading | None = None
    markup: str = ""
    """In the Apertium format, the `[[blank]]` that is bound to the word."""
    deleted: tuple[Reading, ...] = ()
    delayed: tuple[Reading, ...] = ()
    ignored: tuple[Reading, ...] = ()
    doubts: tuple[tuple[Doubt, int, str], ...] = ()
    """As it was read: its doubtful lines, each with its place among the cohort's and its text."""

    # What is worked out once for all the places that share the word.
    printed: str | None = None
    delimits: bool | None = None
    as_last: Word | None = None
    profile: Any = None
    successors: dict[int, Word] | None = None
    edits: dict[int, Any] | None = None

    def having(self, readings: Sequence[Reading]) -> Word:
        """A new word, whose other fields may be set until a cohort holds it."""
        return Word(
            self.form,
            tuple(readings),
            self.text,
            self.static,
            self.markup,
            self.deleted,
            self.delayed,
            self.ignored,
        )

    @property
    def held(self) -> tuple[Reading, ...]:
        """Its readings, with the removed ones."""
        return self.readings + self.deleted + self.delayed + self.ignored

    def remember(self, rule: int, successor: Word) -> None:
        if self.successors is None:
            self.successors = {}
        self.successors[rule] = successor

    def with_tag(self, tag: str) -> Word:
        readings = [reading.copy() for reading in self.readings]
        for reading in readings:
            reading.add(tag)
        return self.having(readings)

    def without_tag(self, tag: str) -> Word:
        readings = [reading.copy() for reading in self.readings]
        for reading in readings:
            reading.discard(tag)
        return self.having(readings)

    def revealed(self) -> Word:
        """The word with its magic reading, if it has one, made printable."""
        if not (self.readings and self.readings[0].magic):
            return self
        first = self.readings[0].copy()
        first.magic = False
        return self.having((first, *self.readings[1:]))

    def with_mark(self, mark: int) -> Word:
        readings = [reading.copy() for reading in self.readings]
        for reading in readings:
            reading.marks += (mark,)
        return self.having(readings)


def begin_word() -> Word:
    """The word before every window."""
    return Word(BEGIN, (Reading((BEGIN,), BEGIN, NUMBER_STEP),), printed="")


class Signal(Enum):
    TEXT = auto()
    """Text that follows no cohort."""
    BREAK = auto()
    """Text that ends the window."""
    ECHO = auto()
    """Text that is printed at once, ahead of the windows that are waiting."""
    FLUSH = auto()
    EXIT = auto()
    SET_VARIABLE = auto()
    REMOVE_VARIABLE = auto()


class Command(NamedTuple):
    signal: Signal
    text: str
    """What to print, or the name of the variable."""
    value: str = "*"


Event = list[Word] | Command
"""What a reader makes of its input."""
