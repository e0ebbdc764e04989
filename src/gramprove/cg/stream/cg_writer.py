"""Writes the CG stream format."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from gramprove.cg.stream.model import (
    BEGIN,
    END,
    Reading,
    Word,
    in_print_order,
    plain_hash,
)
from gramprove.cg.stream.windows import Cohort, Window
from gramprove.cg.syntax.tags import fold_hashes, tag_hash

DEPENDENCY_TAG = re.compile(r"#0*([1-9]\d{0,9})(?:->|→)(\d{1,10})")
RELATION_TAG = re.compile(r"ID:0*([1-9]\d{0,9})|R:([^:]+):(\d{1,10})")
_TRACE_MARK = re.compile(r"[A-Z-]{3,}(?:\(.*\))?:\d+(?::.*)?")


def is_annotation(tag: str) -> bool:
    """Whether it is what a writer adds to a reading: a dependency, a relation or a trace's mark."""
    return any(form.fullmatch(tag) for form in (DEPENDENCY_TAG, RELATION_TAG, _TRACE_MARK))


@dataclass(frozen=True)
class Style:
    """How cohorts are printed."""

    label: Callable[[int], str] | None = None
    """The text of a mark, when tracing."""
    shows_removed: bool = True
    shows_end_tags: bool = False
    unique_tags: bool = False
    splits_mappings: bool = False
    ordered: bool = False
    """Whether readings with the same tags in another order stay apart."""
    arrow: str = "->"
    absolute_dependencies: bool = False
    original_dependencies: bool = False
    position_digits: int = 3
    blank_lines: bool = True
    """Whether each window is followed by one."""
    blanks: str = " \t"
    """Text of nothing but these is left out."""
    last_prefix: str | None = None
    """Tags that begin so come after the others."""
    shows_ids: bool = False


@dataclass
class Links:
    """What the stream has held so far, which decides how its cohorts are printed."""

    dependencies: bool = False
    across_windows: bool = False
    relations: bool = False


class CgWriter:
    def __init__(self, style: Style) -> None:
        self._style = style
        self._unprinted = frozenset((BEGIN,) if style.shows_end_tags else (BEGIN, END))
        self._end = "\n" if style.blank_lines else ""

    def window(self, window: Window, links: Links) -> str:
        if links.dependencies or links.relations or window.reshaped or self._style.shows_ids:
            body = [self._cohort(cohort, links) for cohort in window.in_print_order()]
        else:
            body = [cohort.word.printed or self._word(cohort.word) for cohort in window.cohorts[1:]]
        head = announcements(window.announced, window.variables) if window.announced else ""
        return head + window.text_before + "".join(body) + window.text_after + self._end

    def _word(self, word: Word) -> str:
        word.printed = self._format(word, "", None, removed=False)
        return word.printed

    def _cohort(self, cohort: Cohort, links: Links) -> str:
        style = self._style
        if cohort.is_removed and not (style.label and style.shows_removed):
            return self._text(cohort.word.text)
        suffix = ""
        if links.dependencies and not cohort.is_removed:
            suffix = " " + dependency_tag(cohort, style, links)
        if cohort.related or style.shows_ids:
            suffix += f" ID:{cohort.number}"
            for name in sorted(cohort.relations, key=tag_hash):
                numbers = sorted(other.number for other in cohort.relations[name])
                suffix += "".join(f" R:{name}:{number}" for number in numbers)
        return self._format(cohort.word, suffix, links, removed=cohort.is_removed)

    def _format(self, word: Word, suffix: str, links: Links | None, *, removed: bool) -> str:
        style = self._style
        head = word.form
        if word.static:
            head = " ".join([head, *(tag for tag in word.static.line if tag != word.form)])
        lines = [self._text(word.markup) + ("; " + head if removed else head)]
        groups = [(word.readings + word.ignored, removed)]
        if style.label and style.shows_removed:
            groups += (word.delayed, True), (word.deleted, True)
        for readings, gone in groups:
            dropped: Sequence[Reading] = ()
            if len(readings) > 1:
                if not style.splits_mappings:
                    readings, dropped = merge_readings(readings, ordered=style.ordered)
                readings = tuple(in_print_order(readings))
            for reading in readings:
                is_gone = (gone and reading not in word.ignored) or reading.is_lost
                indent = ";" if is_gone or reading in dropped else ""
                if indent and not style.label:
                    continue
                level: Reading | None = reading
                while level and not level.magic:
                    indent += "\t"
                    lines.append(indent + self._level(level, word.form, suffix, links))
                    level = level.sub
        lines.append(word.text and self._text(word.text))
        return "\n".join(lines)

    def _text(self, text: str) -> str:
        """That of the Apertium format need not end its line."""
        return text.removesuffix("\n") + "\n" if text.strip(self._style.blanks) else ""

    def _level(self, reading: Reading, form: str, suffix: str, links: Links | None) -> str:
        style, baseform, unprinted = self._style, reading.baseform, self._unprinted
        tags = [
            t
            for t in reading.line + reading.merged_mappings
            if t != form and t != baseform and t not in unprinted
        ]
        if style.unique_tags:
            tags = list(dict.fromkeys(tags))
        if links and links.dependencies and not style.original_dependencies:
            tags = [tag for tag in tags if not DEPENDENCY_TAG.match(tag)]
        if links and links.relations:
            tags = [tag for tag in tags if not RELATION_TAG.match(tag)]
        if prefix := style.last_prefix:
            tags.sort(key=lambda tag: tag[0] == prefix)
        text = " ".join([baseform or "", *tags]) + suffix
        if reading.marks and style.label:
            return " ".join([text, *map(style.label, reading.marks)])
        return text


def dependency_tag(cohort: Cohort, style: Style, links: Links) -> str:
    parent = cohort.parent
    if parent is None or parent.is_removed or parent.window.released:
        parent = cohort
    if style.absolute_dependencies:
        ends = [str(end.number) for end in (cohort, parent)]
    elif links.across_windows:
        ends = [
            f"{end.window.number}{end.index:0{style.position_digits}}" for end in (cohort, parent)
        ]
    else:
        ends = [str(end.index) for end in (cohort, parent)]
    return "#" + style.arrow.join(ends)


def merge_readings(
    readings: tuple[Reading, ...], *, ordered: bool
) -> tuple[tuple[Reading, ...], list[Reading]]:
    """Readings that differ only in mapping tags as one; and those that a mapped twin displaces."""
    if not any(reading.mapping or reading.sub for reading in readings):
        distinct: dict[object, Reading] = {}
        for reading in readings:
            distinct.setdefault(
                (reading.line if ordered else frozenset(reading.line), reading.marks), reading
            )
        if len(distinct) == len(readings):
            return readings, []
    groups: dict[object, list[Reading]] = {}
    latest: dict[object, tuple[int, Reading]] = {}
    displaced = []
    for reading in readings:
        levels = list(reading.levels())
        plain = tuple(level.line if ordered else level.plain_tags() for level in levels)
        mappings = sum(level.mapping is not None for level in levels)
        if plain in latest:
            twin_mappings, twin = latest[plain]
            if bool(mappings) != bool(twin_mappings):
                displaced.append(twin if mappings else reading)
        latest[plain] = mappings, reading
        key = plain, mappings, tuple(mark for level in levels for mark in level.marks)
        groups.setdefault(key, []).append(reading)
    if len(groups) == len(readings):
        return readings, displaced
    merged = []
    for group in groups.values():
        reading = group[0].copy()
        if reading.mapping:
            reading.line = tuple(tag for tag in reading.line if tag != reading.mapping)
            reading.line += (reading.mapping,)
        others = dict.fromkeys(twin.mapping for twin in group if twin.mapping)
        reading.merged_mappings = tuple(tag for tag in others if tag != reading.mapping)
        merged.append(reading)
        if group[0] in displaced:
            displaced.append(reading)
    if len({reading.number for reading in merged}) < len(merged):
        merged.sort(key=_group_hash)
    return tuple(merged), displaced


def _group_hash(whole: Reading) -> int:
    """The order in which merging leaves readings. It shows where nothing else tells them apart."""
    parts = list(whole.marks)
    for level in list(whole.levels())[1:]:
        parts += plain_hash(level), *level.marks
    return fold_hashes(parts, plain_hash(whole)) + sum(bool(r.mapping) for r in whole.levels())


def announcements(names: Iterable[str], values: Mapping[str, str | None]) -> str:
    lines = []
    for name in sorted(names, key=tag_hash):
        value = values.get(name)
        if value is None:
            lines.append(f"<STREAMCMD:REMVAR:{name}>\n")
        else:
            lines.append(f"<STREAMCMD:SETVAR:{name}{'' if value == '*' else '=' + value}>\n")
    return "".join(lines)
