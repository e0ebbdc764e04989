"""Reads and writes the Apertium stream format."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from unicodedata import category

from gramprove.cg.stream.cg_reader import (
    MAX_COHORT_CHARACTERS,
    Dialect,
    StreamLimitError,
    WordCache,
    check_cohort_size,
    variable_commands,
)
from gramprove.cg.stream.cg_writer import Links, Style, dependency_tag
from gramprove.cg.stream.model import (
    BEGIN,
    END,
    Command,
    Event,
    Reading,
    Signal,
    Word,
    by_number,
    give_mappings,
    is_baseform,
    magic_reading,
    next_number,
    plain_hash,
)
from gramprove.cg.stream.windows import Cohort, Window
from gramprove.cg.syntax.model import MAX_SUBREADINGS
from gramprove.cg.syntax.tags import fold_hashes, is_wordform, tag_hash
from gramprove.errors import InputError

_IN_BRACKETS = r"(?:[^\\\[\]]++|\\.)*+"
_SUPERBLANK = rf"\[{_IN_BRACKETS}(?:\[(?:[^\\\]]++|\\.)*+\]{_IN_BRACKETS})*+\]"
_BLANK = re.compile(rf"(?:[^\\\[^$]++|\\.|{_SUPERBLANK})*+", re.DOTALL)
_UNIT = re.compile(rf"({_BLANK.pattern})(?:\^((?:[^\\$]++|\\.)*+)\$|(.*))", re.DOTALL)
_MARKUP = re.compile(r"\[\[(?!/\]\]).*\]\]\Z", re.DOTALL)
_VARIABLES = re.compile(r"\[<STREAMCMD:(SETVAR|REMVAR):(.*?)(>\]|$)", re.MULTILINE)
_ALTERNATIVE = re.compile(r"/((?:[^\\/]++|\\.)*+)", re.DOTALL)
_HEAD = re.compile(r"((?:[^\\/<]++|\\.)*+)((?:[^\\/]++|\\.)*+)", re.DOTALL)
_PIECE = re.compile(r"<([^>]*)>|<|\\?(\+)|\\?(.[^\\<+]*)", re.DOTALL)
"""A tag, a joiner or letters. cg-proc drops a `<` that nothing closes."""
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_BEYOND_16_BITS = re.compile("[\U00010000-\U0010ffff]")
_LONG_BLANK = 2**18
_RESERVED = re.compile(r"[\^\\/$\[\]{}<>]")


class _UneditedLine(tuple[str, ...]):
    """The tags of one part of a joined reading, until an edit makes a plain tuple of them."""

    __slots__ = ()


class ApertiumReader:
    def __init__(self, dialect: Dialect, name: str | None = None) -> None:
        self.name = name
        """What errors call the input."""
        self._dialect = dialect
        # Keyed by the markup, the unit and the blank after it, with NUL between them.
        self._words = WordCache(self._parse_unit)
        self._line = 1
        self._open: str | None = None
        self._variables: set[str] = set()
        """Those that the text has named since the last NUL."""

    def events(self, pieces: Iterable[str]) -> Iterator[Event]:
        self._line, self._open, self._variables = 1, None, set()
        try:
            yield from self._events(pieces)
        except StreamLimitError as excess:
            raise excess.in_file(self.name) from None

    def _events(self, pieces: Iterable[str]) -> Iterator[Event]:
        waiting, unscanned = [""], 0
        for piece in pieces:
            waiting.append(piece)
            unscanned += len(piece)
            # Scanning a long blank anew for each piece would take quadratic time.
            held = len(waiting[0])
            due = min(held // 2, MAX_COHORT_CHARACTERS - held)
            if held > _LONG_BLANK and unscanned <= due and "\0" not in piece:
                continue
            *flushed, rest = "".join(waiting).split("\0")
            for text in flushed:
                yield from self._finish(text)
                yield Command(Signal.FLUSH, "\0")
                # Unlike vislcg3, cg-proc also forgets those that no window has taken up yet.
                while self._variables:
                    yield Command(Signal.REMOVE_VARIABLE, self._variables.pop())
            events, rest = self._scan(rest)
            yield from events
            if len(rest) > MAX_COHORT_CHARACTERS:
                excess = f"over {MAX_COHORT_CHARACTERS:,} characters pass without a ^word$"
                raise self._error(f"{excess}, the limit")
            waiting, unscanned = [rest], 0
        yield from self._finish("".join(waiting))

    def _error(self, message: str, before: str = "") -> InputError:
        help = "Apertium input is like ^cats/cat<n><pl>$, with \\ before any other ^ $ [ or ]"
        return InputError(message, self.name, self._line + before.count("\n"), help=help)

    def _scan(self, text: str) -> tuple[list[Event], str]:
        """The events of the complete units, and the text after them."""
        events: list[Event] = []
        words: list[Word] = []
        done = 0
        for match in _UNIT.finditer(text):
            blank, unit, rest = match.groups()
            if unit is None:
                if rest.startswith("$"):
                    raise self._error("a $ ends no word", text[: match.start(3)])
                break
            done = match.end()
            markup = ""
            # After a closing `[[/]]`, cg-proc binds nothing to the word.
            if blank.endswith("]]") and (found := _MARKUP.match(blank, blank.find("[["))):
                blank, markup = blank[: found.start()], found[0]
            if self._open is not None:
                words.append(self._words[self._open + blank])
            elif blank:
                events.append(Command(Signal.TEXT, blank))
            if "[<STREAMCMD:" in blank:
                events.append(words)
                words = []
                for name, argument, end in _VARIABLES.findall(blank):
                    commands = list(variable_commands(name, argument)) if end else []
                    self._variables.update(command.text for command in commands)
                    events += commands
            self._open = f"{markup}\0{unit}\0"
        self._line += text.count("\n", 0, done)
        return [*events, words], text[done:]

    def _finish(self, text: str) -> Iterator[Event]:
        events, rest = self._scan(text)
        yield from events
        blank = _BLANK.match(rest)
        assert blank
        if rest.startswith("^", blank.end()):
            raise self._error("a word that begins with ^ has no $ to end it", blank[0])
        self._line += rest.count("\n")
        if self._open is not None:
            yield [self._words[self._open + rest]]
        elif rest:
            yield Command(Signal.TEXT, rest)
        self._open = None

    def _parse_unit(self, source: str) -> Word:
        markup, unit, text = source.split("\0")
        head = _HEAD.match(unit)
        assert head
        form = f'"<{_unescaped(head[1])}>"'
        count = unit.count("/") + unit.count("<" + self._dialect.mapping_prefix)
        check_cohort_size(form, count, len(unit))
        static = None
        if tags := [tag for tag, _, _ in _PIECE.findall(head[2]) if tag]:
            static = Reading((form, *tags), None, 0)
        readings: list[Reading] = []
        for alternative in _ALTERNATIVE.findall(unit, head.end()):
            self._parse_reading(form, alternative, readings)
        return Word(form, tuple(readings) or (magic_reading(form),), text, static, markup)

    def _parse_reading(self, form: str, source: str, readings: list[Reading]) -> None:
        parts: list[tuple[list[str], list[str], list[str]]] = [([], [], [])]
        for tag, plus, letters in _PIECE.findall(source):
            lemma, tags, prefixed = parts[-1]
            if plus:
                parts.append(([], [], []))
            elif letters:
                lemma.append(letters)
            elif tag:
                (tags if lemma else prefixed).append(_unescaped(tag))
        if len(parts) > MAX_SUBREADINGS:
            raise StreamLimitError(f"a reading of {form[:60]} has over {MAX_SUBREADINGS} parts")
        prefix, levels = self._dialect.mapping_prefix, []
        for lemma, tags, prefixed in reversed(parts):
            baseform = f'"{"".join(lemma)}"'
            plain = [tag for tag in tags + prefixed if tag[0] != prefix]
            levels.append(Reading((form, baseform, *plain), baseform, next_number(readings)))
            # As in cg-proc, a part with two mapping tags gives a reading of that part alone.
            if mappings := [tag for tag in tags + prefixed if tag[0] == prefix]:
                give_mappings(levels[-1], mappings, readings, mapped=True)
        if self._dialect.subreadings_left_to_right:
            levels.reverse()
        for level, sub in pairwise(levels):
            level.sub, level.line = sub, _UneditedLine(level.line)
        readings.append(levels[0])


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(r"\1", text) if "\\" in text else text


@dataclass(frozen=True, kw_only=True)
class ApertiumOptions:
    """How cg-proc prints: its flags -w, -n, -g and -1."""

    wordform_case: bool = False
    """Give each lemma the case of its word form."""
    no_word_forms: bool = False
    generation: bool = False
    """Print lemmas alone, without tags, `^` or `$`."""
    first: bool = False
    """Print only the first reading."""


class ApertiumWriter:
    def __init__(self, style: Style, options: ApertiumOptions, dialect: Dialect) -> None:
        self._style = replace(style, arrow="→")
        self._options = options
        self._dialect = dialect

    def window(self, window: Window, links: Links) -> str:
        if links.dependencies or window.reshaped:
            body = [self._cohort(cohort, links) for cohort in window.in_print_order()]
        else:
            body = [cohort.word.printed or self._word(cohort.word) for cohort in window.cohorts[1:]]
        return "".join(body)

    def _word(self, word: Word) -> str:
        word.printed = self._format(word, "")
        return word.printed

    def _cohort(self, cohort: Cohort, links: Links) -> str:
        if cohort.is_removed:
            return cohort.word.text
        dependency = f"<{dependency_tag(cohort, self._style, links)}>" if links.dependencies else ""
        return self._format(cohort.word, dependency)

    def _format(self, word: Word, dependency: str) -> str:
        options, form = self._options, word.form[2:-2]
        fields = []
        if not options.no_word_forms:
            static = word.static.line[1:] if word.static else ()
            fields.append(_escaped(form, form) + "".join(f"<{tag}>" for tag in static))
        living = _in_print_order(_distinct(word.readings + word.ignored))
        living = [reading for reading in living if not reading.magic][
            : 1 if options.first else None
        ]
        fields += [self._reading(reading, form, dependency) for reading in living]
        for removed in (word.delayed, word.deleted) if self._style.label else ():
            for reading in _in_print_order(removed):
                fields.append("¬" * bool(fields) + self._reading(reading, form, dependency))
        unit = "/".join(fields)
        return word.markup + (unit if options.generation else f"^{unit}$") + word.text

    def _reading(self, whole: Reading, form: str, dependency: str) -> str:
        levels = list(whole.levels())
        if not self._dialect.subreadings_left_to_right:
            levels.reverse()
        lemmas = [(level.baseform or '""')[1:-1] for level in levels]
        if self._options.wordform_case:
            lemmas = _in_case_of(form, lemmas, by_form=self._dialect.release.cases_by_form)
        parts = []
        for level, lemma in zip(levels, lemmas, strict=True):
            is_unknown = self._options.generation and lemma[:1] == "@" != form[:1]
            parts.append(_escaped("#" + lemma[1:] if is_unknown else lemma, form))
            if self._options.generation and not self._style.label:
                continue
            parts[-1] += self._tags(level.line)
            if level is levels[0]:
                parts[-1] += dependency
            if label := self._style.label:
                parts[-1] += "".join(f"<{label(mark)}>" for mark in level.marks)
        return "+".join(parts)

    def _tags(self, line: Sequence[str]) -> str:
        """A tag such as `+x` and those after it go last, but mapping tags stay ahead of them."""
        own: list[str] = []
        joined: list[str] = []
        group = own
        opening, closing = ("\\<", "\\>") if self._options.generation else ("<", ">")
        for tag in line:
            if tag in (BEGIN, END) or is_baseform(tag) or is_wordform(tag):
                continue
            if tag[0] == "+":
                group = joined
            elif tag[0] == self._dialect.mapping_prefix:
                group = own
            shown = "" if tag[0] == "&" else tag
            group.append(tag if tag[0] == "+" else opening + shown + closing)
        return "".join(own + joined)


def _distinct(readings: Sequence[Reading]) -> list[Reading]:
    distinct: dict[object, Reading] = {}
    for whole in readings:
        key = _merging_hash(whole) if whole.sub else (frozenset(whole.line), whole.marks)
        distinct.setdefault(key, whole)
    return list(distinct.values())


def _in_print_order(readings: Sequence[Reading]) -> list[Reading]:
    if len(set(map(by_number, readings))) == len(readings):
        return sorted(readings, key=by_number)
    return sorted(readings, key=lambda whole: (whole.number, next(_level_hashes(whole))))


def _merging_hash(whole: Reading) -> int:
    """cg-proc prints one reading for each of these, so `a<f>+b<m>` can lose to `a<m>+b<f>`."""
    levels = zip(_level_hashes(whole), whole.levels(), strict=True)
    first, *rest = (part for hash, level in levels for part in (hash, *level.marks))
    return fold_hashes(rest, first)


def _level_hashes(whole: Reading) -> Iterator[int]:
    """In cg-proc a part's hash takes in those below only once it, or one above, was edited."""
    is_edited = False
    for level in whole.levels():
        is_edited |= not isinstance(level.line, _UneditedLine)
        yield _hash(level, with_subs=is_edited)


def _hash(level: Reading, *, with_subs: bool) -> int:
    parts = [tag_hash(level.mapping)] if level.mapping else []
    parts += [_hash(level.sub, with_subs=True)] if with_subs and level.sub else []
    return fold_hashes(parts, plain_hash(level))


def _escaped(text: str, form: str) -> str:
    text = _RESERVED.sub(r"\\\g<0>", text)
    return text.replace("@", "\\@") if form[:1] == "@" else text


def _in_case_of(form: str, lemmas: list[str], *, by_form: bool) -> list[str]:
    """All in capitals if the form is; otherwise the first lemma may get one capital."""
    if form.islower():
        return lemmas
    letters = list(filter(_is_alphabetic, _utf16_units(form)))
    if len(letters) > 1 and all(map(str.isupper, letters)):
        return [lemma.upper() for lemma in lemmas]
    units = _utf16_units(lemmas[0])
    if by_form:
        first = 0 if units and sum(map(str.isupper, letters)) == 1 else None
    else:
        first = next((index for index, unit in enumerate(units) if category(unit) == "Ll"), None)
    if first is None or "Lu" not in map(category, _utf16_units(form)[first : first + 1]):
        return lemmas
    return [lemmas[0].replace(units[first], units[first].upper()[0], 1), *lemmas[1:]]


def _utf16_units(text: str) -> str:
    """cg-proc takes a character beyond U+FFFF for two that are no letters."""
    return text if text.isascii() else _BEYOND_16_BITS.sub("??", text)


def _is_alphabetic(character: str) -> bool:
    if character.isalpha() or category(character) not in ("Mn", "Mc", "Nl", "So"):
        return character.isalpha()
    import regex

    return bool(regex.match(r"\p{Alphabetic}", character))
