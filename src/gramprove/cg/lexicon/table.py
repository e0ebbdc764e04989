"""Which readings of a list of entries may have an atom, and which must."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache, cached_property, partial, reduce
from operator import or_
from typing import NamedTuple

from gramprove.cg.lexicon.atoms import may_match_anywhere, may_match_words, traits
from gramprove.cg.lexicon.automata.symbols import fold
from gramprove.cg.lexicon.entries import Entry, Notation, Part, Row, quoted_form
from gramprove.cg.lexicon.masks import Groups, Masks, bits_of, mask_of
from gramprove.cg.semantics.atoms import Atom, Place
from gramprove.cg.semantics.matching import fold_case, matches_text, searcher_of
from gramprove.cg.semantics.vocabulary import AMBIGUITY
from gramprove.cg.syntax.tags import Tag, TagKind

_MOST_TEXTS_FOR_REGEXES = 600


class Paradigm(NamedTuple):
    """The parts that have the tag `first`, if it is given, and only tags among `tags`."""

    first: str | None
    tags: frozenset[str]


Paradigms = Callable[[Atom], Collection[Paradigm] | None]
"""Covers the parts whose lemma is in the atom; None if any part's may be."""


class _Bounds(NamedTuple):
    may: int
    must: int


class _Index:
    """Reading numbers by a text that they have."""

    def __init__(self, postings: dict[str, list[list[int]]]) -> None:
        self.postings = postings
        self.mask = cache(lambda text: mask_of(postings[text]))
        self._matching = cache(self._find_matching)

    @cached_property
    def _by_fold(self) -> dict[str, list[str]]:
        texts = defaultdict(list)
        for text in self.postings:
            texts[fold_case(text)].append(text)
        return texts

    @cached_property
    def everything(self) -> int:
        return mask_of(bits for groups in self.postings.values() for bits in groups)

    def tags(self, atom: Atom) -> int:
        return reduce(or_, map(self.mask, self._texts(atom, regexes=True)), 0)

    def words(self, atom: Atom, most_for_regexes: int) -> _Bounds:
        regexes = may_match_words(atom)
        few = len(self.postings) <= most_for_regexes
        texts = self._texts(atom, regexes=regexes and few)
        must = mask_of(bits for text in texts for bits in self.postings[text])
        return _Bounds(self.everything if regexes and not few else must, must)

    def _texts(self, atom: Atom, *, regexes: bool) -> Iterable[str]:
        if len(self.postings) < len(atom.tags):
            return filter(atom.matches if regexes else traits(atom).names, self.postings)
        caseless = (text for folded in atom.folded for text in self._by_fold.get(folded, ()))
        matching = (text for tag in atom.patterns * regexes for text in self._matching(tag))
        return [*filter(self.postings.__contains__, atom.literals), *caseless, *matching]

    def _find_matching(self, tag: Tag) -> list[str]:
        test = searcher_of(tag) if tag.kind is TagKind.REGEX else partial(matches_text, tag)
        return list(filter(test, self.postings))


class _Column:
    """The parts at one depth below the main reading."""

    def __init__(
        self, parts: Iterable[tuple[int, Part]], paradigms: Paradigms, most_for_regexes: int
    ) -> None:
        self._paradigms = paradigms
        self._most_for_regexes = most_for_regexes
        by_tags: dict[tuple[str, ...], list[int]] = defaultdict(list)
        by_maybe: dict[tuple[str, ...], list[int]] = defaultdict(list)
        by_lemma: dict[str | None, list[int]] = defaultdict(list)
        for bit, (lemma, tags, maybe, _) in parts:
            by_tags[tags].append(bit)
            by_lemma[lemma].append(bit)
            if maybe:
                by_maybe[maybe].append(bit)
        self.exists = mask_of(by_tags.values())
        self._sure, self._maybe = _inverted(by_tags.items()), _inverted(by_maybe.items())
        self._open = mask_of([by_lemma.pop(None, [])])
        self._lemmas = _Index({str(lemma): [bits] for lemma, bits in by_lemma.items()})
        self._fitting = cache(self._fitting_parts)

    def having(self, atom: Atom) -> _Bounds:
        must = self._sure.tags(atom)
        may = must | self._maybe.tags(atom)
        if atom.place is not Place.LEMMA and not may_match_words(atom):
            return _Bounds(may, must)
        lemmas = self._lemmas.words(atom, self._most_for_regexes)
        may, must = may | lemmas.may, must | lemmas.must
        if self._open:
            paradigms = None if may_match_words(atom) else self._paradigms(atom)
            fitting = -1 if paradigms is None else reduce(or_, map(self._fitting, paradigms), 0)
            may |= self._open & fitting
        return _Bounds(may, must)

    def _fitting_parts(self, paradigm: Paradigm) -> int:
        rows = self._open
        if (first := paradigm.first) is not None:
            indexes = (self._sure, self._maybe)
            rows &= reduce(or_, (i.mask(first) for i in indexes if first in i.postings), 0)
        foreign = (self._sure.mask(tag) for tag in self._sure.postings if tag not in paradigm.tags)
        return rows and rows ^ rows & reduce(or_, foreign, 0)


class Table(Masks):
    def __init__(
        self,
        entries: Sequence[Entry],
        notation: Notation,
        paradigms: Paradigms = lambda atom: None,
        *,
        secondary_tags: bool = False,
        most_for_regexes: int = _MOST_TEXTS_FOR_REGEXES,
    ) -> None:
        """With `secondary_tags`, any reading may have any tag in angle brackets.

        Regexes are not tried on more lemmas or forms than `most_for_regexes`; any may then match.
        """
        self._most_for_regexes = most_for_regexes
        self._paradigms = paradigms
        self._secondary_tags = secondary_tags
        self._readings: list[tuple[int, Row]] = []
        self._entries: dict[int, int] = {}
        self._spans: list[tuple[Entry, list[int]]] = []
        bit = 0
        for number, entry in enumerate(entries):
            rows = [row for row in map(notation.levels, entry.rows) if not row[0].repeats]
            self._readings += enumerate(rows, bit)
            self._spans.append((entry, list(range(bit, bit + len(rows)))))
            self._entries[bit + len(rows)] = number
            bit += len(rows) + 1
        spares = mask_of([list(self._entries)])
        super().__init__((1 << bit) - 1 ^ spares, spares)
        self._depth = max((len(row) for _, row in self._readings), default=0)
        self._column = cache(self._make_column)

    def entries(self, words: int) -> Iterator[int]:
        """The numbers of the entries with these spare bits."""
        return (self._entries[bit] for bit in bits_of(words))

    def forms(self, groups: Groups) -> list[str]:
        found = (self._spans[number][0].form for number in self.entries(self.words(groups)))
        return [form for form in found if form is not None]

    def compute(self, level: int | None, atom: Atom | None, holds: bool) -> int:
        if level == AMBIGUITY.level:  # weights can tell apart two readings of one row
            several = (bits for entry, bits in self._spans if not _has_one_reading(entry))
            return self.rows if self._secondary_tags else mask_of(several)
        if atom is not None and may_match_anywhere(atom, secondary_tags=self._secondary_tags):
            return self.rows
        bounds = self._at(level, lambda column: _Bounds(column.exists, column.exists))
        if atom is not None:
            exists, form = bounds, self._form(atom)
            bounds = self._at(level, lambda column: column.having(atom))
            may, must = exists.may & form.may, exists.must & form.must
            bounds = _Bounds(bounds.may | may, bounds.must | must)
        return bounds.may if holds else self.rows ^ bounds.must

    def _at(self, level: int | None, having: Callable[[_Column], _Bounds]) -> _Bounds:
        """A part that repeats is always at depth 1, and may be at any greater depth too."""
        may = must = 0
        if level is None:
            for depth in range(self._depth):
                bounds = having(self._column(depth))
                may, must = may | bounds.may, must | bounds.must
        elif level >= 0:
            may, must = having(self._column(min(level, self._depth)))
            may |= level > 1 and self._endless and self._endless & having(self._column(1)).may
        else:
            for length in range(2, self._depth + 1):
                rows = self._column(length - 1).exists ^ self._column(length).exists
                bounds = having(self._column(max(0, length + level)))
                may, must = may | rows & bounds.may, must | rows & bounds.must
            if level < -1 and self._endless:
                deeper = having(self._column(1))
                may |= self._endless & deeper.may
                must &= self.rows ^ self._endless | deeper.must
        return _Bounds(may, must)

    def _make_column(self, depth: int) -> _Column:
        parts = ((bit, row[depth]) for bit, row in self._readings if len(row) > depth)
        return _Column(parts, self._paradigms, self._most_for_regexes)

    @cached_property
    def _endless(self) -> int:
        return mask_of([[bit for bit, row in self._readings if row[-1].repeats]])

    @cached_property
    def _forms(self) -> tuple[_Index, int, list[tuple[str, int]]]:
        """The forms that are known exactly, not at all, and but for their case."""
        exact, unknown, caseless = [], [], []
        for entry, bits in self._spans:
            if entry.form is None:
                unknown.append(bits)
            elif entry.any_case:
                caseless.append((fold(quoted_form(entry.form)), mask_of([bits])))
            else:
                exact.append(([quoted_form(entry.form)], bits))
        return _inverted(exact), mask_of(unknown), caseless

    def _form(self, atom: Atom) -> _Bounds:
        regexes = may_match_words(atom)
        if atom.place is not Place.FORM and not regexes:
            return _Bounds(0, 0)
        exact, unknown, caseless = self._forms
        may, must = exact.words(atom, self._most_for_regexes)
        for folded, rows in caseless:
            may |= rows * (regexes or folded in traits(atom).folds)
            # lt-proc takes İ for i, but case folding does not.
            must |= rows * (folded in atom.folded and "i" not in folded)
        return _Bounds(may | unknown, must)


def _has_one_reading(entry: Entry) -> bool:
    """Without its lemmas, a row may stand for several readings."""
    parts = (part for row in entry.rows for part in row)
    is_spelt_out = all((p.lemma or not p.tags) and not (p.repeats or p.maybe) for p in parts)
    return entry.form is not None and len(entry.rows) == 1 and is_spelt_out


def _inverted(groups: Iterable[tuple[Sequence[str], list[int]]]) -> _Index:
    postings: dict[str, list[list[int]]] = {}
    for texts, bits in groups:
        for text in texts:
            postings.setdefault(text, []).append(bits)
    return _Index(postings)
