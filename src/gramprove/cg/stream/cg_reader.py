"""Reads the CG stream format."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from operator import attrgetter

from gramprove.cg.stream.doubts import Doubt, Doubts
from gramprove.cg.stream.model import (
    LONE_QUOTE,
    NUMBER_STEP,
    Command,
    Event,
    Reading,
    Signal,
    Word,
    by_number,
    give_mappings,
    is_baseform,
    magic_reading,
)
from gramprove.cg.syntax.model import MAX_SUBREADINGS
from gramprove.cg.syntax.releases import CG3_13, Release
from gramprove.errors import InputError

MAX_COHORT_CHARACTERS = 2**25
"""The most that one cohort and the text after it may take."""
MAX_COHORT_LINES = 1_000_000
"""Likewise in lines, of which each variable of a stream command counts as one."""
MAX_READINGS = 10_000
"""Of one cohort, counting each mapping tag."""
MAX_ANALYSIS_CHARACTERS = 2_000_000
"""Of all the readings of one cohort."""
KEPT_WORDS = 2**16

_SPACE = " \t\r\xa0\u1680\u2000-\u2006\u2008-\u200a\u205f\u3000"
_SPACES = re.compile(f"[{_SPACE}]+")
_TO_SPACE = r"(?:[^ \\]|\\.?)*+"
_FORM = re.compile(rf'"<(?:[^"\\]|\\.|(?<!>)")*+"{_TO_SPACE}')
_BASEFORM = re.compile(rf'"(?:[^"\\]|\\.?)*+(?:"{_TO_SPACE})?+(?<=")')
_UNESCAPED_BASEFORM = re.compile(rf'"[^"]*"{_TO_SPACE}(?<=")')
_TAG = re.compile(r'"(?:[^"\\]|\\.?)*+"?[^ ]*|[^ ]+')
_TIDY = re.compile(r'"<[^"\s\\]+>"(?:\n\t"[^"\s\\<][^"\s\\]*"(?: [^"\s]+)*)+\n*')
_COMMAND = "<STREAMCMD:"
_doubts_of = attrgetter("doubts")


@dataclass(frozen=True)
class Dialect:
    """What a reader must know of the grammar and the options."""

    mapping_prefix: str = "@"
    reopened_mappings: Collection[str] = ()
    subreadings_left_to_right: bool = False
    reads_deleted: bool = False
    ends_window: Callable[[str], bool] | None = None
    """Whether a line of text is a delimiter."""
    warn: Callable[[str], None] = field(default=lambda message: None)
    release: Release = CG3_13


class WordCache(dict[str, Word]):
    """Parses each distinct cohort once, while it is among the recent ones."""

    def __init__(self, parse: Callable[[str], Word]) -> None:
        super().__init__()
        self._parse = parse
        self._older: dict[str, Word] = {}
        self._characters = 0

    def __missing__(self, source: str) -> Word:
        self._characters += len(source)
        if len(self) >= KEPT_WORDS // 2 or self._characters > KEPT_WORDS * 64:
            self._older, self._characters = dict(self), 0
            self.clear()
        word = self[source] = self._older.get(source) or self._parse(source)
        return word


class StreamLimitError(Exception):
    """What is past a limit. The reader adds which input it is in."""

    def in_file(self, name: str | None) -> InputError:
        return InputError(f"{self}, the limit", name)


class _NotACohortError(Exception):
    pass


def check_cohort_size(form: str, readings: int, characters: int) -> None:
    if readings > MAX_READINGS:
        raise StreamLimitError(f"{form[:60]} has over {MAX_READINGS:,} readings")
    if characters > MAX_ANALYSIS_CHARACTERS:
        raise StreamLimitError(f"{form[:60]} has over {MAX_ANALYSIS_CHARACTERS:,} characters")


def split_mappings(
    readings: list[Reading], mappings: dict[Reading, list[str]], dialect: Dialect
) -> None:
    """Give each reading of the input its mapping tags."""
    for reading, tags in mappings.items():
        give_mappings(reading, tags, readings, mapped=True)
    readings.sort(key=by_number)
    for reading in readings:
        if reading.mapping in dialect.reopened_mappings:
            reading.mapped = False


class CgReader:
    def __init__(self, dialect: Dialect, name: str | None = None) -> None:
        self.name = name
        """What errors call the input."""
        self._dialect = dialect
        # Keyed by the cohort's lines without the opening `"<`, which splitting takes away.
        self._words = WordCache(self._parse_cohort)

    def events(self, pieces: Iterable[str]) -> Iterator[Event]:
        """What the text holds, each part as soon as the pieces read so far complete it."""
        with self.warning_at_end() as doubts:
            yield from self.events_of_part(pieces, doubts)

    @contextmanager
    def warning_at_end(self) -> Iterator[Doubts]:
        """Gathers the doubts about one stream."""
        doubts = Doubts()
        try:
            yield doubts
        finally:
            for warning in doubts.warnings(self.name):
                self._dialect.warn(warning)

    def events_of_part(
        self, pieces: Iterable[str], doubts: Doubts, cohort_lines: deque[int] | None = None
    ) -> Iterator[Event]:
        """`events` for the text that follows what `doubts` has seen.

        The line of each cohort is added to `cohort_lines`.
        """
        scanner = _LineScanner(self._words, self._dialect, doubts, cohort_lines)
        unended: list[str] = []
        length = 0
        try:
            for piece in pieces:
                block, newline, rest = piece.rpartition("\n")
                if newline:
                    yield from scanner.scan_block("".join([*unended, block]))
                    unended, length = [], 0
                unended.append(rest)
                length += len(rest)
                scanner.check_size(length)
            yield from scanner.finish("".join(unended))
        except StreamLimitError as excess:
            raise excess.in_file(self.name) from None

    def _parse_cohort(self, source: str) -> Word:
        source = '"<' + source
        is_small = len(source) < MAX_READINGS  # and so within every limit
        if is_small and self._dialect.mapping_prefix not in source and _TIDY.fullmatch(source):
            filled = source.rstrip("\n")
            form, *lines = filled.split("\n\t")
            readings = []
            for number, line in enumerate(lines, 1):
                tags = (form, *line.split(" "))
                readings.append(Reading(tags, tags[1], number * NUMBER_STEP))
            blanks = source[len(filled) :] if self._dialect.release.keeps_blank_lines else ""
            return Word(form, tuple(readings), blanks)
        head, *lines = source.split("\n")
        check_cohort_size(head, 0, len(head))
        found = _split_head(head)
        if found is None:
            raise _NotACohortError
        form, static = found
        word = Word(form, (), static=Reading((form, *static), None, 0) if static else None)
        self._parse_body(word, lines)
        return word

    def _parse_body(self, word: Word, lines: list[str]) -> None:
        dialect = self._dialect
        readings: list[Reading] = []
        mappings: dict[Reading, list[str]] = {}
        open_levels: list[tuple[int, Reading]] = []
        text, doubts = [], []
        count = characters = 0
        for place, raw in enumerate(lines, 1):
            deleted = dialect.reads_deleted and raw[:1] == ";"
            spaces = _SPACES.match(raw, deleted)
            if spaces and raw.startswith('"', spaces.end()):
                characters += len(raw)
                check_cohort_size(word.form, count, characters)
            tags = spaces and _split_reading(_tidy(raw[spaces.end() :]), dialect.release)
            if not spaces or not tags:
                if dialect.release.keeps_blank_lines or _tidy(raw):
                    text.append(raw + "\n")
                    if spaces and raw.startswith('"', spaces.end()):
                        doubts.append((Doubt.NOT_A_READING, place, raw))
                continue
            if tags == [LONE_QUOTE]:
                doubts.append((Doubt.LONE_QUOTE, place, raw))
            indent = len(spaces[0])
            while open_levels and indent <= open_levels[-1][0]:
                open_levels.pop()
            plain = [tag for tag in tags if tag[0] != dialect.mapping_prefix]
            mapping = [tag for tag in tags if tag[0] == dialect.mapping_prefix]
            baseform = next(filter(is_baseform, (word.form, *plain)), None)
            reading = Reading((word.form, *plain), baseform, (len(readings) + 1) * NUMBER_STEP)
            if open_levels:
                if open_levels[-1][1].sub:
                    doubts.append((Doubt.SECOND_SUBREADING, place, raw))
                    continue
                if len(open_levels) > MAX_SUBREADINGS:
                    raise StreamLimitError(f"{word.form[:60]} has over {MAX_SUBREADINGS} levels")
                open_levels[-1][1].sub = reading
                if mapping:
                    give_mappings(reading, mapping[:1], [], mapped=True)
            elif deleted:
                count += 1
                reading.line += tuple(mapping)
                word.deleted += (reading,)
            else:
                count += len(mapping) or 1
                readings.append(reading)
                if mapping:
                    mappings[reading] = mapping
            open_levels.append((indent, reading))
        check_cohort_size(word.form, count, characters)
        split_mappings(readings, mappings, dialect)
        word.readings = tuple(readings) or (magic_reading(word.form),)
        if not readings and word.form == '"<>"' and dialect.release.lenient_forms:
            word.readings[0].baseform = '""'
        word.text, word.doubts = "".join(text), tuple(doubts)


def _tidy(line: str) -> str:
    return _SPACES.sub(" ", line).rstrip(" ")


def _split_head(line: str) -> tuple[str, list[str]] | None:
    """The word form and the static tags, if the line begins a cohort."""
    line = _tidy(line)
    form = _FORM.match(line)
    if form is None or not form[0].endswith('>"'):
        return None
    return form[0], _TAG.findall(line, form.end())


def _split_reading(line: str, release: Release) -> list[str] | None:
    baseform = _BASEFORM.match(line)
    if baseform is None and release.lenient_forms:
        baseform = _UNESCAPED_BASEFORM.match(line)
    return baseform and [baseform[0], *_TAG.findall(line, baseform.end())]


class _LineScanner:
    """Gathers the lines of each cohort, and obeys stream commands."""

    def __init__(
        self, words: WordCache, dialect: Dialect, doubts: Doubts, cohort_lines: deque[int] | None
    ) -> None:
        self._words = words
        self._dialect = dialect
        self._doubts = doubts
        self._cohort_lines = cohort_lines
        self._lines: list[str] = []
        self._line_numbers: list[int] = []
        self._waiting: list[Command] = []
        self._keeps_blanks = dialect.release.keeps_blank_lines
        self._ignoring = False
        self._characters = 0

    def check_size(self, unended: int) -> None:
        """`unended` is the length of a line that is still being read."""
        if self._characters + unended > MAX_COHORT_CHARACTERS:
            excess = f"{MAX_COHORT_CHARACTERS:,} characters"
        elif len(self._lines) + len(self._waiting) > MAX_COHORT_LINES:
            excess = f"{MAX_COHORT_LINES:,} lines"
        else:
            return
        raise StreamLimitError(f'over {excess} pass without a new cohort such as "<word>"')

    def scan_block(self, block: str) -> Iterator[Event]:
        if not (self._ignoring or self._dialect.ends_window or _COMMAND in block):
            head, *sources = ("\n" + block).split('\n"<')
            words = None
            with suppress(_NotACohortError):
                if len(sources) > 1 and _split_head('"<' + sources[-1].partition("\n")[0]):
                    words = list(map(self._words.__getitem__, sources[:-1]))
            if words:
                if head:
                    yield from self._scan_lines(head[1:])
                yield from self._close()
                if self._cohort_lines is not None or any(map(_doubts_of, words)):
                    self._note_each(words, sources)
                else:
                    others = head.count("\n") + sources[-1].count("\n")
                    self._doubts.lines_read += block.count("\n") - others
                yield words
                block = '"<' + sources[-1]
        yield from self._scan_lines(block)

    def _note_each(self, words: list[Word], sources: list[str]) -> None:
        for word, source in zip(words, sources, strict=False):
            first = self._doubts.lines_read + 1
            self._doubts.lines_read = first + source.count("\n")
            if word.doubts or self._cohort_lines is not None:
                self._note(word, range(first, self._doubts.lines_read + 1))

    def _note(self, word: Word, line_numbers: Sequence[int]) -> None:
        if self._cohort_lines is not None:
            self._cohort_lines.append(line_numbers[0])
        for doubt, place, text in word.doubts:
            self._doubts.note(doubt, line_numbers[place], text)

    def finish(self, last_line: str) -> Iterator[Event]:
        if last_line:
            yield from self._scan_lines(last_line, "")
        yield from self._close()

    def _scan_lines(self, block: str, end: str = "\n") -> Iterator[Event]:
        doubts = self._doubts
        for line in block.split("\n"):
            doubts.lines_read += 1
            if line.startswith('"<') and not self._ignoring:
                if _split_head(line):
                    yield from self._close()
                    self._lines, self._line_numbers = [line], [doubts.lines_read]
                    continue
                doubts.note(Doubt.NOT_A_COHORT, doubts.lines_read, line)
            if line.startswith(_COMMAND):
                yield from self._obey(line, end)
            elif line or self._keeps_blanks:
                yield from self._take_text(line, end)

    def _obey(self, line: str, end: str) -> Iterator[Event]:
        name, _, argument = _tidy(line)[len(_COMMAND) :].partition(":")
        bare = f"{_COMMAND}{name}\n"
        if name in ("FLUSH>", "EXIT>") and not argument:
            yield from self._close()
            yield Command(Signal[name[:-1]], bare if self._keeps_blanks else line + end)
        elif name in ("SETVAR", "REMVAR") and argument:
            yield from self._after_cohort(variable_commands(name, argument[:-1]), line)
        else:
            if name in ("IGNORE>", "RESUME>"):
                self._ignoring = name == "IGNORE>"
                if self._keeps_blanks:
                    yield from self._after_cohort([Command(Signal.ECHO, bare)], line)
                    return
            yield from self._take_text(line, end)

    def _after_cohort(self, commands: Iterable[Command], line: str) -> Iterator[Command]:
        if self._lines:
            self._waiting += commands
            self._characters += len(line)
        else:
            yield from commands

    def _take_text(self, line: str, end: str) -> Iterator[Event]:
        ends_window = self._dialect.ends_window
        if not self._lines:
            if self._keeps_blanks or _tidy(line):
                yield Command(Signal.TEXT, line + end)
        elif ends_window and not _tidy(line).startswith(' "') and ends_window(line + end):
            yield from self._close()
            yield Command(Signal.BREAK, line + end)
        else:
            self._lines.append(line)
            self._line_numbers.append(self._doubts.lines_read)
            self._characters += len(line)

    def _close(self) -> Iterator[Event]:
        if self._lines:
            word = self._words["\n".join(self._lines)[2:]]
            self._note(word, self._line_numbers)
            yield [word]
            yield from self._waiting
            self._lines, self._waiting, self._characters = [], [], 0


def variable_commands(name: str, argument: str) -> Iterator[Command]:
    if argument.count(",") > MAX_COHORT_LINES:
        raise StreamLimitError(f"a stream command names over {MAX_COHORT_LINES:,} variables")
    for item in argument.split(","):
        if name == "SETVAR":
            variable, _, value = item.partition("=")
            yield Command(Signal.SET_VARIABLE, variable or "*", value or "*")
        elif item:
            yield Command(Signal.REMOVE_VARIABLE, item)
