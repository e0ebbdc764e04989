"""Finds a real word that meets demands, or the few demands that none was found for."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import chain, islice

from gramprove.cg.lexicon.atoms import may_match_words, objection
from gramprove.cg.lexicon.candidates import Candidates
from gramprove.cg.lexicon.entries import Entry, Notation, quoted_form
from gramprove.cg.lexicon.masks import Groups, grouped
from gramprove.cg.lexicon.table import Table
from gramprove.cg.semantics.vocabulary import Demand, Word

_FIRST_SAMPLES = 8
"""The quick table leaves regexes on lemmas and forms open, so its words are checked one by one."""
_MOST_SAMPLES = 100


class Supplier:
    """Answers depend on the demands alone, never on earlier questions."""

    def __init__(
        self, samples: Sequence[Entry], candidates: Candidates, notation: Notation
    ) -> None:
        self._notation = notation
        self._candidates = candidates
        self._samples = [notation.split(entry, exactly=True) for entry in samples]
        self._quick_table = Table(self._samples, notation)
        self._search = lru_cache(2**14)(self._search_afresh)

    @cached_property
    def _exact_table(self) -> Table:
        return Table(self._samples, self._notation, most_for_regexes=sys.maxsize)

    def _table_for(self, groups: Groups) -> Table:
        regexes = any(d.atom and may_match_words(d.atom) for group in groups for d in group)
        return self._exact_table if regexes else self._quick_table

    def sample(self, groups: Groups) -> Word | None:
        """The quick way."""
        return self._first(self._sampled(self._quick_table, groups, _FIRST_SAMPLES), groups)

    def search(self, groups: Groups) -> Word | list[Demand]:
        """Searches for few demands, adding others as words fail them, so that searches recur."""
        table = self._table_for(groups)
        core = table.conflict(groups) or []
        if not core and (word := self._first(self._sampled(table, groups, _FIRST_SAMPLES), groups)):
            return word
        while word := self._search(tuple(core)):
            objections = (_objections(word, group) for group in groups)
            if (missed := next(filter(None, objections), None)) is None:
                return word
            core += [demand for demand in missed if demand not in core]
        return core

    def words(self, groups: Groups) -> Iterator[Word]:
        """Some samples, and then some words that are made for the demands."""
        sampled = self._sampled(self._table_for(groups), groups, _MOST_SAMPLES)
        made = (self._notation.split(e, exactly=True) for e in self._candidates.words(groups))
        for entries in (sampled, islice(made, _MOST_SAMPLES)):
            yield from sorted(self._meeting(entries, groups), key=lambda word: len(word.readings))

    def shrink(self, core: list[Demand]) -> list[Demand]:
        """Those of the demands without which a word is found."""
        for demand in reversed(core):
            rest = [other for other in core if other != demand]
            if rest and not self._search(tuple(rest)):
                core = rest
        return core

    def _search_afresh(self, core: tuple[Demand, ...]) -> Word | None:
        groups = grouped(core)
        found = (self._notation.split(e, exactly=True) for e in self._candidates.words(groups))
        sampled = self._sampled(self._table_for(groups), groups, _MOST_SAMPLES)
        return self._first(chain(sampled, found), groups)

    def _sampled(self, table: Table, groups: Groups, most: int) -> Iterable[Entry]:
        numbers = table.entries(table.words(groups))
        return (self._samples[number] for number in islice(numbers, most))

    def _first(self, entries: Iterable[Entry], groups: Groups) -> Word | None:
        return next(self._meeting(entries, groups), None)

    def _meeting(self, entries: Iterable[Entry], groups: Groups) -> Iterator[Word]:
        for form, rows, _ in entries:
            word = Word(quoted_form(form or ""), tuple(map(self._notation.reading, rows)))
            if not any(_objections(word, group) for group in groups):
                yield word


def _objections(word: Word, group: Sequence[Demand]) -> list[Demand]:
    """A demand that each reading fails; none if some reading meets them all."""
    found = []
    for reading in word.readings:
        if (demand := objection(word.form, reading, group)) is None:
            return []
        found.append(demand)
    return list(dict.fromkeys(found))
