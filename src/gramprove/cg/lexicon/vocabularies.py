"""A lexicon's answers to the prover."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice, product

from gramprove.cg.lexicon.analyser import Analyser
from gramprove.cg.lexicon.atoms import objection, spelt_out
from gramprove.cg.lexicon.automata.symbols import fold
from gramprove.cg.lexicon.automata.unlisted_tags import UNLISTED
from gramprove.cg.lexicon.candidates import Candidates
from gramprove.cg.lexicon.entries import Notation, Row
from gramprove.cg.lexicon.masks import Groups, grouped
from gramprove.cg.lexicon.refuter import Refuter
from gramprove.cg.lexicon.supplier import Supplier
from gramprove.cg.lexicon.survey import Survey
from gramprove.cg.lexicon.table import Paradigm, Table
from gramprove.cg.semantics.atoms import Atom, Place
from gramprove.cg.semantics.samples import samples
from gramprove.cg.semantics.spelling import spell
from gramprove.cg.semantics.vocabulary import AMBIGUITY, Conflict, Demand, Reading, Supply, Word
from gramprove.cg.syntax.tags import Tag, TagKind

_MOST_ROWS = 30
_MOST_LEMMAS = 40


class AnalyserVocabulary:
    """If `proves`, what the lexicon lacks is taken to be impossible."""

    def __init__(
        self,
        survey: Survey,
        analyser: Analyser,
        notation: Notation,
        *,
        ambiguity_classes: bool,
        proves: bool,
    ) -> None:
        self._together = ambiguity_classes
        self._proves = proves
        self._unlisted_tags = survey.source.unlisted_tags
        self._widened = cache(self._with_unlisted_tags)
        self._refuter = Refuter(survey, analyser, notation)
        candidates = Candidates(survey, analyser, self._refuter, notation)
        self._supplier = Supplier(survey.samples, candidates, notation)

    def refute(self, readings: int, demands: Sequence[Demand]) -> Conflict | None:
        demands = [demand for demand in demands if self._together or demand != AMBIGUITY]
        plain = list(map(self._plain, demands))
        groups = grouped(plain)
        if not self._proves or self._supplier.sample(groups):
            return None
        return (conflict := self._refuted(groups)) and _as_asked(conflict, plain, demands)

    def supply(self, readings: int, demands: Sequence[Demand]) -> Supply | Conflict:
        plain = list(map(self._plain, demands))
        groups = grouped(plain)
        word = self._word(groups) if self._together or len(groups) < 2 else self._mixture(groups)
        answer = word if isinstance(word, Conflict) else _supply(word, readings, groups)
        return _as_asked(answer, plain, demands) if isinstance(answer, Conflict) else answer

    def words(self, demands: Sequence[Demand]) -> Iterator[Word]:
        return self._supplier.words(grouped(map(self._plain, demands)))

    def _plain(self, demand: Demand) -> Demand:
        """Without needless regexes, and in the terms of the transducer."""
        if (atom := demand.atom) is None:
            return demand
        atom = spelt_out(atom) if atom.patterns else atom
        atom = self._widened(atom) if self._unlisted_tags and demand.holds else atom
        return demand if atom is demand.atom else demand._replace(atom=atom)

    def _with_unlisted_tags(self, atom: Atom) -> Atom:
        unlisted = self._unlisted_tags if atom.place is Place.TAG else None
        if unlisted and any(
            unlisted.may_include(tag.text, ignore_case=tag.ignore_case) for tag in atom.tags
        ):
            return Atom((*atom.tags, Tag(UNLISTED, TagKind.LITERAL, UNLISTED)))
        return atom

    def _refuted(self, groups: Groups, *, quick: bool = False) -> Conflict | None:
        found = self._refuter.conflict(groups, together=self._together, quick=quick)
        return None if found is None else Conflict(tuple(found), self._proves)

    def _word(self, groups: Groups) -> Word | Conflict:
        if answer := self._supplier.sample(groups) or self._refuted(groups, quick=True):
            return answer
        found = self._supplier.search(groups)
        if isinstance(found, Word):
            return found
        return self._refuted(groups) or Conflict(tuple(self._supplier.shrink(found)), proven=False)

    def _mixture(self, groups: Groups) -> Word | Conflict:
        """Each reading from a word of its own. The form is that of the first that asks for one."""
        if conflict := self._refuted(groups):
            return conflict
        on_form = [demand for group in groups for demand in group if _is_on_form(demand)]
        leader = next((demand for demand in on_form if demand.holds), groups[0][0]).reading
        form, readings = "", []
        for group in groups:
            own = {demand: demand for demand in group if not _is_on_form(demand)}
            if group[0].reading == leader:
                own |= {demand._replace(reading=leader): demand for demand in on_form}
            word = self._word(grouped(own))
            if isinstance(word, Conflict):
                return Conflict(tuple(own[demand] for demand in word.demands), proven=False)
            readings.append(word.readings[_meeting(word, list(own)) or 0])
            form = word.form if group[0].reading == leader else form
        return Word(form, tuple(dict.fromkeys(readings)))


class ListVocabulary:
    """From readings without forms. One without a lemma takes any that the list does not name."""

    def __init__(self, survey: Survey, notation: Notation, *, proves: bool) -> None:
        self._notation = notation
        self._proves = proves
        split = (notation.split(entry, exactly=True) for entry in survey.classes)
        self._entries = [entry._replace(rows=(row,)) for entry in split for row in entry.rows]
        parts = (part for entry in self._entries for part in entry.rows[0])
        self._named = {fold(part.lemma) for part in parts if part.lemma}
        self._table = Table(self._entries, notation, self._paradigms)

    def _paradigms(self, atom: Atom) -> list[Paradigm] | None:
        return [] if all(fold(tag.text) in self._named for tag in atom.tags) else None

    def refute(self, readings: int, demands: Sequence[Demand]) -> Conflict | None:
        found = self._table.conflict(grouped(demands), together=False) if self._proves else None
        return None if found is None else Conflict(tuple(found), proven=True)

    def supply(self, readings: int, demands: Sequence[Demand]) -> Supply | Conflict:
        groups = grouped(demands)
        if (found := self._table.conflict(groups, together=False)) is not None:
            return Conflict(tuple(found), self._proves)
        on_form = list(filter(_is_on_form, demands))
        wanted, unwanted = [d for d in on_form if d.holds], [d for d in on_form if not d.holds]
        form = spell(wanted, unwanted, ('"<w>"', '"<W>"', '"<1>"', '"<§>"'))
        if isinstance(form, Conflict):
            return form
        chosen = []
        for group in groups or [[]]:
            blamed = {demand: None for demand in group if demand.holds}
            for reading in self._readings(group):
                if (demand := objection(form, reading, group)) is None:
                    chosen.append(reading)
                    break
                blamed[demand] = None
            else:
                return Conflict(tuple(blamed), proven=False)
        return _supply(Word(form, tuple(dict.fromkeys(chosen))), readings, groups)

    def words(self, demands: Sequence[Demand]) -> Iterator[Word]:
        return iter(())

    def _readings(self, group: Sequence[Demand]) -> Iterator[Reading]:
        atoms = (d.atom for d in group if d.holds and d.atom and d.atom.place is Place.LEMMA)
        spelt = (text for atom in atoms for tag in atom.tags for text in samples(tag))
        lemmas = [*islice((t for t in spelt if fold(t) not in self._named), _MOST_LEMMAS)]
        lemmas += ['"w"', '"W"', '"§"']
        for number in islice(self._table.entries(self._table.words([group])), _MOST_ROWS):
            row: Row = self._entries[number].rows[0]
            options = [[p] if p.lemma else [p._replace(lemma=t) for t in lemmas] for p in row]
            yield from map(self._notation.reading, islice(product(*options), _MOST_LEMMAS * 4))


def _as_asked(conflict: Conflict, plain: Sequence[Demand], asked: Sequence[Demand]) -> Conflict:
    originals = dict(zip(plain, asked, strict=True))
    return Conflict(tuple(originals[demand] for demand in conflict.demands), conflict.proven)


def _is_on_form(demand: Demand) -> bool:
    return demand.atom is not None and demand.atom.place is Place.FORM and not demand.level


def _meeting(word: Word, group: Sequence[Demand]) -> int | None:
    numbered = enumerate(word.readings)
    return next((n for n, reading in numbered if not objection(word.form, reading, group)), None)


def _supply(word: Word, readings: int, groups: Groups) -> Supply | Conflict:
    met = [0] * readings
    for group in groups:
        if (number := _meeting(word, group)) is None:
            # A mixture's form matches a regex that was meant for a lemma.
            return Conflict(
                tuple(d for each in groups for d in each if d.holds or each is group), False
            )
        met[group[0].reading] = number
    return Supply(word, tuple(met))
