"""From a sentence to a lattice of words with their lexical entries."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from gramprove.errors import InputError
from gramprove.lfg.morphology import Analysis, Morphology
from gramprove.lfg.notation.allowance import MAX_TOKENS
from gramprove.lfg.notation.lexicon import Entry, Subentry
from gramprove.lfg.notation.schema_parser import SchemaParser
from gramprove.lfg.solver.compiler import compile_schema
from gramprove.lfg.solver.steps import Step

SPECIAL = ("-unknown", "-Lunknown", "-token")
_MAX_CUTS_IN_WORD = 20
_APOSTROPHES = "'’"


class Word(NamedTuple):
    """A full form, or one piece of an analysis."""

    start: int
    end: int
    text: str
    step: Step
    tokens: range
    """Those that it spells, or that its analysis does."""
    analysis: Analysis = ()


@dataclass
class Lattice:
    """Positions grow from 0 to `end`. The pieces of an analysed word lie between its own."""

    tokens: list[str]
    starts: list[int] = field(default_factory=list)
    """The position before each token, and the last."""
    words: list[Word] = field(default_factory=list)
    end: int = 0
    unknown: list[str] = field(default_factory=list)

    def text(self, tokens: range) -> str:
        return " ".join(self.tokens[tokens.start : tokens.stop])


class Lexicon:
    """Entries are expanded when a sentence first needs them."""

    def __init__(
        self,
        entries: Mapping[str, Entry],
        schemata: SchemaParser,
        morphology: Morphology,
        *,
        folds_case: bool,
    ) -> None:
        self.entries, self.morphology, self._schemata = entries, morphology, schemata
        self._folds_case = folds_case
        self._expanded = 0
        self._steps: dict[tuple[str, bool], list[Step]] = {}
        self._forms = morphology.forms | {
            word
            for word, entry in entries.items()
            if word not in SPECIAL
            and (entry.fault or not all(sub.analysed for sub in entry.subentries))
        }
        self._longest = max((form.count(" ") + 1 for form in self._forms), default=1)
        self._parts = {part for form in self._forms for part in form.split()}

    def lattice(self, sentence: str) -> Lattice:
        """The sentence is in NFC. Raises `InputError` if it needs a faulty entry."""
        self._expanded = 0
        tokens = self._tokens(sentence)
        lattice = Lattice(tokens)
        words: list[Word] = []  # an end of 0 is that of the last token, which is not known yet
        covered: set[int] = set()
        for index, token in enumerate(tokens):
            start = lattice.end
            lattice.starts.append(start)
            for stop in range(index + 1, min(index + self._longest, len(tokens)) + 1):
                span = range(index, stop)
                for analysis, pieces in self._spellings(lattice.text(span), len(span) == 1):
                    covered.update(span)
                    inner = range(lattice.end + 1, lattice.end + len(pieces))
                    lattice.end += len(inner)
                    for begin, end, (text, steps) in zip(
                        (start, *inner), (*inner, 0), pieces, strict=True
                    ):
                        words += (Word(begin, end, text, step, span, analysis) for step in steps)
            fallback = self._special_steps("-token", token)
            words += (Word(start, 0, token, step, range(index, index + 1)) for step in fallback)
            lattice.end += 1
        lattice.starts.append(lattice.end)
        lattice.words = [w._replace(end=w.end or lattice.starts[w.tokens.stop]) for w in words]
        lattice.unknown = list(dict.fromkeys(t for i, t in enumerate(tokens) if i not in covered))
        return lattice

    def _spellings(
        self, text: str, single: bool
    ) -> Iterator[tuple[Analysis, list[tuple[str, list[Step]]]]]:
        """Each way to cover some text: as a full form, or as the pieces of an analysis."""
        analyses = self.morphology.analyses(text)
        if text in self._forms or (analyses and not self.morphology.stands_in):
            steps = self._entry_steps(text, analysed=False)
        else:
            steps = self._special_steps("-unknown", text) if single else []
        if steps:
            yield (), [(text, steps)]
        for analysis in analyses:
            if not self.pieces_without_entry(analysis):
                yield analysis, [(p, self._entry_steps(p, analysed=True)) for p in analysis]

    def pieces_without_entry(self, analysis: Analysis) -> list[str]:
        return [piece for piece in analysis if not self._entry_steps(piece, analysed=True)]

    def left_to_the_analyser(self, lattice: Lattice) -> list[str]:
        """The tokens that an analyser which cannot be run might have something to say of."""
        if not self.morphology.missing:
            stands_in, analyses = self.morphology.stands_in, self.morphology.analyses
            return [t for t in lattice.unknown if stands_in and t[0].isalnum() and not analyses(t)]
        return lattice.unknown

    def like_stems(self, lattice: Lattice) -> list[str]:
        """The tokens that begin like a stem, and so may be among its forms."""
        beginnings = tuple(
            word[: max(3, len(word) - 2)]
            for word, entry in self.entries.items()
            if word[0].isalpha() and any(subentry.analysed for subentry in entry.subentries)
        )
        return [token for token in dict.fromkeys(lattice.tokens) if token.startswith(beginnings)]

    def _entry_steps(self, word: str, *, analysed: bool) -> list[Step]:
        if (word, analysed) not in self._steps:
            entry = self.entries.get(word)
            subentries = [s for s in self._subentries(word) if s.analysed == analysed]
            if analysed and "+" not in (word[0], word[-1]) and _admits_defaults(entry):
                for default in ("-Lunknown", "-unknown")[not word[0].islower() :]:
                    taken = {subentry.category for subentry in subentries}
                    subentries += (
                        s
                        for s in self._subentries(default)
                        if s.analysed and s.category not in taken
                    )
            self._steps[word, analysed] = [self._step(s, word) for s in subentries]
        return self._steps[word, analysed]

    def _special_steps(self, headword: str, token: str) -> list[Step]:
        """Unlike other entries, these are expanded anew for each token."""
        steps = []
        for subentry in self._subentries(headword):
            if not subentry.analysed:
                steps.append(self._step(subentry, token))
                self._expanded += self._schemata.expander.allowance.excess
                if self._expanded > MAX_TOKENS:
                    raise subentry.place.error(
                        f"for this sentence, {headword} expands to more than "
                        f"{MAX_TOKENS:,} tokens, the limit"
                    )
        return steps

    def _subentries(self, headword: str) -> tuple[Subentry, ...]:
        entry = self.entries.get(headword)
        if entry and entry.fault:
            raise InputError.of(entry.fault.problems)
        return entry.subentries if entry else ()

    def _step(self, subentry: Subentry, stem: str) -> Step:
        schema = self._schemata.entry(subentry.schemata, subentry.place, stem)
        return Step((compile_schema(schema),), None, subentry.label, entry=subentry)

    def _tokens(self, sentence: str) -> list[str]:
        tokens: list[str] = []
        for chunk in sentence.split():
            first = not any(character.isalnum() for token in tokens[:9] for character in token)
            tokens += self._split(chunk, first and self._folds_case)
        return tokens

    def _split(self, chunk: str, fold: bool) -> Iterator[str]:
        """Cut at punctuation, keeping the longest stretches that the lexicon knows."""
        start = 0
        while start < len(chunk):
            pieces = [chunk[start:end] for end in islice(_cuts(chunk, start), _MAX_CUTS_IN_WORD)]
            pieces.reverse()
            if fold:
                pieces = [form for p in pieces for form in (p, p[0].lower() + p[1:])]
            known = (p for p in pieces if p in self._parts or self.morphology.analyses(p))
            piece = next(known, None)
            if piece is None:
                end = next(
                    end for end in _cuts(chunk, start) if not _inside_word(chunk, start, end)
                )
                piece = chunk[start:end]
            yield piece
            fold = fold and not piece[0].isalnum()
            start += len(piece)


def _admits_defaults(entry: Entry | None) -> bool:
    """A word that is listed as a full form takes nothing from -unknown, unless it says ETC."""
    if entry is None or entry.ending:
        return entry is None or entry.ending == "ETC"
    return all(subentry.analysed for subentry in entry.subentries)


def _is_punctuation(character: str) -> bool:
    return unicodedata.category(character)[0] == "P" and character not in "-_"


def _cuts(chunk: str, start: int) -> Iterator[int]:
    for position in range(start + 1, len(chunk)):
        if _is_punctuation(chunk[position - 1]) or _is_punctuation(chunk[position]):
            yield position
    yield len(chunk)


def _inside_word(chunk: str, start: int, position: int) -> bool:
    """Whether a cut here would part an unknown `o'clock` or `3.5`."""
    for mark in (position - 1, position):
        if start < mark < len(chunk) - 1:
            around = chunk[mark - 1] + chunk[mark + 1]
            if chunk[mark] in _APOSTROPHES and around.isalpha():
                return True
            if chunk[mark] in ".,:" and around.isdecimal():
                return True
    return False
