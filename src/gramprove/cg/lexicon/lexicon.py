"""Loading a lexicon, and what can be asked of it."""

from __future__ import annotations

import hashlib
import os
from collections import defaultdict
from functools import cached_property
from pathlib import Path

from gramprove.cg import store
from gramprove.cg.lexicon.analyser import MOST_JOINTS, Analyser
from gramprove.cg.lexicon.automata.symbols import Case
from gramprove.cg.lexicon.automata.unlisted_tags import UNLISTED
from gramprove.cg.lexicon.entries import Notation, Row, quoted_form
from gramprove.cg.lexicon.formats.detect import read_source
from gramprove.cg.lexicon.formats.errors import located
from gramprove.cg.lexicon.source import OddEntry, Style
from gramprove.cg.lexicon.survey import Survey, survey
from gramprove.cg.lexicon.vocabularies import AnalyserVocabulary, ListVocabulary
from gramprove.cg.semantics.vocabulary import Vocabulary, Word
from gramprove.cg.syntax.model import Grammar
from gramprove.collector import without_collector
from gramprove.errors import InputError
from gramprove.files import StrPath, cache_directory, open_bytes

_DEEPEST_LEVEL = 8


def load_lexicon(path: StrPath, *, encoding: str | None = None, cache: bool = True) -> Lexicon:
    """Read a lexicon in any supported format, which may be compressed. Raises `InputError`."""
    name = os.fspath(path)
    if os.path.exists(name) and not os.path.isfile(name) and not os.path.isdir(name):
        raise InputError("a lexicon cannot be read from a pipe or a device; save it first", name)
    fingerprint = _fingerprint(name, encoding)
    file, code = cache_directory() / "lexicons" / fingerprint, Path(__file__).parent
    with without_collector(), located(name):
        found = store.load(file, code) if cache else None
        if not isinstance(found, Survey):
            found = survey(read_source(name, encoding))
            if cache:
                store.store(file, found, code)
    return Lexicon(name, fingerprint, found)


def _fingerprint(path: str, encoding: str | None) -> str:
    """Of the bytes as they are stored: decompressing would take longer than loading the cache."""
    with open_bytes(path), open(path, "rb") as stream:  # the first explains what goes wrong
        digest = hashlib.file_digest(stream, "sha256")
    digest.update(f"\0{encoding}".encode(errors="replace"))
    return digest.hexdigest()[:40]


class Lexicon:
    """What a morphological analyser can emit. It can be pickled.

    Lemmas and forms are given without quotes and brackets. The `has_` methods say True when unsure.
    """

    def __init__(self, file: str, fingerprint: str, found: Survey) -> None:
        self.file = file
        self.fingerprint = fingerprint
        """A hash of the file's content and the encoding."""
        self._survey = found
        self._analyser = Analyser(found.source, found.reach)
        self._levels: dict[bool, dict[str, set[int]]] = {}

    def __reduce__(self) -> tuple[type[Lexicon], tuple[str, str, Survey]]:
        return Lexicon, (self.file, self.fingerprint, self._survey)

    @property
    def complete(self) -> bool:
        """False for a corpus or a partial list: what it lacks is only "not seen"."""
        return self.caveat is None

    @property
    def caveat(self) -> str | None:
        """Why it is not complete, as a clause."""
        return self._survey.source.caveat

    @property
    def odd_entries(self) -> tuple[OddEntry, ...]:
        """Examples of analyses that programs cut in different ways. Proofs allow for each way."""
        return self._survey.source.odd_entries

    @property
    def has_ambiguity_classes(self) -> bool:
        """False for a list of readings, and for an analyser whose classes are too many."""
        return self._survey.has_classes

    def vocabulary(
        self, grammar: Grammar, *, ambiguity_classes: bool = True, assume_complete: bool = False
    ) -> Vocabulary:
        """Answers for the prover.

        A lexicon that is not complete proves nothing, unless `assume_complete`; then a proven
        conflict means "not seen".
        """
        notation, proves = self._notation(grammar), self.complete or assume_complete
        with without_collector():
            if self._analyser.style is Style.READINGS:
                return ListVocabulary(self._survey, notation, proves=proves)
            return AnalyserVocabulary(
                self._survey,
                self._analyser,
                notation,
                ambiguity_classes=ambiguity_classes,
                proves=proves,
            )

    def analyse(self, form: str, grammar: Grammar) -> Word | None:
        """The form's cohort, which may be an unknown word's. None if it is not one token."""
        if (entry := self._analyser.word(form)) is None:
            return None
        notation = self._notation(grammar)
        rows = notation.split(entry, exactly=True).rows
        return Word(quoted_form(form), tuple(map(notation.reading, rows)))

    @cached_property
    def tags(self) -> frozenset[str]:
        """The tags that a reading can have. `has_tag` also knows those too many to list."""
        groups = {tags for row in self._rows for part in row for tags in (part.tags, part.maybe)}
        return frozenset().union(*groups) - {UNLISTED}

    def has_tag(self, tag: str) -> bool:
        """Tokenisers add tags such as `<W:0.0>` to `+Tag` analyses, so those always count."""
        is_secondary = self._analyser.style is Style.PLUS and tag.startswith("<")
        return tag in self.tags or is_secondary or self._may_be_unlisted(tag)

    def _may_be_unlisted(self, tag: str) -> bool:
        unlisted = self._survey.source.unlisted_tags
        return unlisted is not None and unlisted.may_include(tag)

    def levels_of(self, tag: str, grammar: Grammar) -> frozenset[int]:
        """The subreading levels, up to 8, at which the tag can stand; 0 is the main reading."""
        notation = self._notation(grammar)
        if notation.left_to_right not in self._levels:
            found = self._levels[notation.left_to_right] = defaultdict(set)
            rows = (row for row in map(notation.levels, self._rows) if not row[0].repeats)
            for level, part in {placed for row in rows for placed in enumerate(row)}:
                for each in part.tags + part.maybe:
                    found[each].update(
                        range(level, _DEEPEST_LEVEL + 1) if part.repeats else [level]
                    )
        levels = self._levels[notation.left_to_right]
        names = (tag, UNLISTED) if self._may_be_unlisted(tag) else (tag,)
        return frozenset(level for name in names for level in levels.get(name, ()))

    def has_lemma(self, lemma: str, *, ignore_case: bool = False) -> bool:
        """At any level. Capitals copied from a form count, and so does an unknown word's `*foo`."""
        style, lemmas = self._analyser.style, self._analyser.lemmas
        case = Case.ANY if ignore_case else Case.RAISED
        return bool(
            lemmas.entrances(lemma, case)
            or (style is Style.APERTIUM and lemma.startswith("*"))
            or (style is Style.PLUS and "#" in lemma)
            or self._analyser.garbles_compounds
            or self._analyser.may_be_own_lemma(lemma, case)
            or (style is Style.READINGS and lemmas.entrances("", Case.EXACT))
        )

    def has_form(self, form: str, *, ignore_case: bool = False) -> bool:
        """Whether it gets an analysis. A form that does not can still occur, as an unknown word."""
        analyser, case = self._analyser, Case.ANY if ignore_case else Case.RAISED
        return analyser.style is Style.READINGS or any(
            analyser.outputs(form, case, widest=True, joints=joints) != []
            for joints in range(MOST_JOINTS * analyser.compounds + 1)
        )

    @property
    def is_analyser(self) -> bool:
        """Whether it can read text: not so a corpus or a list of readings."""
        return self._analyser.has_unknown_words

    @property
    def word_characters(self) -> str:
        """What is part of a word besides letters and digits."""
        return self._survey.source.word_characters or ""

    def is_entry(self, form: str) -> bool:
        """Whether the form is listed whole, so that a tokeniser takes it in one piece."""
        analyser = self._analyser
        return bool(analyser.standalone(analyser.outputs(form, analyser.case) or []))

    def may_begin_form(self, text: str) -> bool:
        return self._analyser.forms.may_begin_with(text)

    def similar_lemmas(self, lemma: str) -> list[str]:
        """Lemmas that differ in case or by one letter, to draw a suggestion from."""
        return self._analyser.lemmas.similar(lemma)

    def similar_forms(self, form: str) -> list[str]:
        """Forms that differ in case or by one letter."""
        return self._analyser.forms.similar(form)

    @cached_property
    def _rows(self) -> set[Row]:
        return {row for entry in self._survey.classes + self._survey.unlisted for row in entry.rows}

    def _notation(self, grammar: Grammar) -> Notation:
        # SUBREADINGS applies only to the Apertium format.
        fixed = self._analyser.style in (Style.PLUS, Style.CG_CORPUS)
        prefix = grammar.mapping_prefix
        mapped = any(tag.startswith(prefix) for tag in self._analyser.transducer.tags)
        return Notation(grammar.subreadings_left_to_right and not fixed, prefix if mapped else None)
