"""Proves that no cohort meets some demands, from tables that cover all the analyser can emit."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache, reduce
from operator import or_

from gramprove.cg.lexicon.analyser import Analyser
from gramprove.cg.lexicon.atoms import bare, beginning_of, may_match_anywhere
from gramprove.cg.lexicon.automata.family import Family
from gramprove.cg.lexicon.automata.generate import Goal
from gramprove.cg.lexicon.automata.reach import tag_bit
from gramprove.cg.lexicon.automata.speller import Entrance
from gramprove.cg.lexicon.automata.symbols import FIRST_TAG, Case
from gramprove.cg.lexicon.bounds import bounds, branch_bounds
from gramprove.cg.lexicon.entries import Entry, Notation
from gramprove.cg.lexicon.masks import Either, Groups, Masks, grouped
from gramprove.cg.lexicon.source import Style
from gramprove.cg.lexicon.survey import FEW_FORMS, Survey
from gramprove.cg.lexicon.table import Paradigm, Table
from gramprove.cg.semantics.atoms import Atom, Place
from gramprove.cg.semantics.vocabulary import Demand
from gramprove.cg.syntax.tags import TagKind

_MOST_NAMED_FORMS = 500
_MOST_LEMMAS = 40
_MOST_FAMILY_FORMS = 250


class Refuter:
    def __init__(self, survey: Survey, analyser: Analyser, notation: Notation) -> None:
        self._analyser = analyser
        self._notation = notation
        self._common_tags = set(analyser.transducer.tags) - survey.rare_tags
        self._plus = analyser.style is Style.PLUS
        self._splits_unknown_words = "+" in (analyser.source.word_characters or "")
        self.entrances = cache(analyser.lemmas.entrances)
        self.tag_bits = cache(self._tag_bits)
        self._paradigms = cache(self._paradigms_of)
        self._paradigm = cache(self._paradigm_of)
        self._words_with = lru_cache(4096)(self._list_words_with)
        self._unknown = self._table([analyser.any_unknown()] * analyser.has_unknown_words)
        self._unlisted = self._table(survey.unlisted)
        self.classes = self._table(survey.classes + survey.unlisted)

    def conflict(
        self, groups: Groups, *, together: bool, quick: bool = False
    ) -> list[Demand] | None:
        """Demands that are all needed. Unless `together`, each reading may be of another word.

        If `quick`, the forms of lemmas are not gone through, so fewer conflicts are found.
        """
        found = self._first_conflict(groups, together, quick)
        # What one table needs, another may do without.
        for demand in found[::-1] if found and len(found) > 2 else ():
            if found and demand in found:
                rest = grouped(other for other in found if other != demand)
                found = self._first_conflict(rest, together, quick) or found
        return found

    def _first_conflict(self, groups: Groups, together: bool, quick: bool) -> list[Demand] | None:
        found = self.classes.conflict(groups, together=together)
        if found is not None and len({demand.reading for demand in found}) <= 1:
            return found
        pinned = [(group, *pin) for group in groups for pin in self._pins(group, quick)]
        for group, pin, table in pinned:
            if (alone := table.conflict([group])) is not None:
                return list(dict.fromkeys([pin, *alone]))
        if found is None and together and len(groups) > 1:
            for _, pin, table in pinned:
                if (found := table.conflict(groups)) is not None:
                    return list(dict.fromkeys([pin, *found]))
        return found

    def listed_forms(self, groups: Groups) -> list[str]:
        """Forms that may meet the demands in some case, if an atom's words can be listed."""
        tables = (table for group in groups for _, table in self._pins(group, quick=False))
        return next((table.forms(groups) for table in tables), [])

    def _pins(self, group: Sequence[Demand], quick: bool) -> Iterator[tuple[Demand, Masks]]:
        for demand in group:
            if not demand.holds:
                break
            if demand.atom is None or (quick and demand.atom.place is Place.LEMMA):
                continue
            if table := self._words_with(demand.atom):
                yield demand, table

    def _list_words_with(self, atom: Atom) -> Masks | None:
        """Covers the words that have the atom anywhere; None if they are many."""
        if may_match_anywhere(atom, secondary_tags=self._plus):
            return None
        if atom.patterns:
            return self._strangers_with(atom)
        if atom.place is Place.FORM:
            named = [(bare(tag.text), tag.kind is TagKind.CASELESS) for tag in atom.tags]
            entries = self._bounds(named) if len(named) <= _MOST_NAMED_FORMS else None
            return None if entries is None else self._table(entries)
        if atom.place is Place.TAG:
            if any(map(atom.matches, self._common_tags)):
                return None
            family = self._listed([Goal((self.tag_bits(atom),))])
        elif len(atom.tags) <= _MOST_LEMMAS and self._paradigms(atom) is not None:
            family = self._family_of(self._lemmas(atom))
        else:
            return None
        if not family or (entries := self._bounds((f, True) for f in sorted(family.forms))) is None:
            return None
        entries += dict.fromkeys(
            entry for branch in family.branches for entry in branch_bounds(self._analyser, branch)
        )
        # The tags that steer compounding are always among those left open.
        joins = any(part.maybe for entry in entries for row in entry.rows for part in row)
        return Either(self._table(entries), self._unlisted if joins else self._unknown)

    def _strangers_with(self, atom: Atom) -> Masks | None:
        """Covers the words that have the atom, if no entry begins as its regexes do."""
        analyser, is_form = self._analyser, atom.place is Place.FORM
        if (self._plus or analyser.garbles_compounds) and not is_form:  # lemmas that no entry has
            return None
        if is_form and analyser.token_marks:  # a token need not begin as an entry does
            return None
        speller = analyser.forms if is_form else analyser.lemmas
        beginnings = list(map(beginning_of, atom.tags))
        if any(text is None or speller.may_begin_with(text) for text in beginnings):
            return None
        if is_form:
            return self._unlisted
        starred = any(text and text.startswith("*") for text in beginnings)
        return self._unknown if starred or self._splits_unknown_words else self._table([])

    def _family_of(self, lemmas: list[tuple[str, Case]]) -> Family | None:
        goals = [self.lemma_goal(*lemma) for lemma in lemmas]
        if (listed := self._listed(goals)) or any(goal.joints for goal in goals):
            return listed
        if self._analyser.token_marks:
            return None
        return self._analyser.families.of([text for text, _ in lemmas], most=_MOST_FAMILY_FORMS)

    def _listed(self, goals: Iterable[Goal]) -> Family | None:
        forms: set[str] = set()
        for goal in goals:
            more = self._analyser.generator.every(goal, most=FEW_FORMS)
            if more is None or len(forms := forms | more) > FEW_FORMS:
                return None
        return Family(forms, [])

    def _lemmas(self, atom: Atom) -> list[tuple[str, Case]]:
        """With the empty lemma, if an analysis may take one of the atom's from its form."""
        lemmas = lemmas_of(atom)
        if any(self._analyser.may_be_own_lemma(*lemma) for lemma in lemmas):
            lemmas.append(("", Case.EXACT))
        return lemmas

    def lemma_goal(self, lemma: str, case: Case) -> Goal:
        joints = reduce(or_, (entrance.joint for entrance in self.entrances(lemma, case)), 0)
        return Goal(lemma=self._analyser.lemmas.alphabet.choices(lemma, case), joints=joints)

    def _bounds(self, forms: Iterable[tuple[str, bool]]) -> list[Entry] | None:
        entries = []
        for form, any_case in forms:
            if (more := bounds(self._analyser, form, any_case=any_case)) is None:
                return None
            entries += more
        return entries

    def _table(self, entries: Iterable[Entry]) -> Table:
        split = [self._notation.split(entry, exactly=False) for entry in entries]
        return Table(split, self._notation, self._paradigms, secondary_tags=self._plus)

    def _tag_bits(self, atom: Atom) -> int:
        tags = enumerate(self._analyser.transducer.tags, ord(FIRST_TAG))
        return sum(tag_bit(chr(code)) for code, tag in tags if atom.matches(tag))

    def _paradigms_of(self, atom: Atom) -> set[Paradigm] | None:
        if self._analyser.garbles_compounds:
            return None
        lemmas = self._lemmas(atom)
        found = {self._paradigm(e) for lemma in lemmas for e in self.entrances(*lemma)}
        if self._plus:
            # Some pipelines join a compound's lemmas into one.
            joined = any("#" in lemma for lemma, _ in lemmas)
            return None if joined else found | {Paradigm("?", frozenset("?"))}
        if self._splits_unknown_words or any(lemma.startswith("*") for lemma, _ in lemmas):
            found.add(Paradigm(None, frozenset()))
        return found

    def _paradigm_of(self, entrance: Entrance) -> Paradigm:
        if not entrance.first_tag:
            return Paradigm(None, frozenset())
        first = self._analyser.name_of(entrance.first_tag)
        tags = frozenset((first, *self._analyser.reach.tags_of(entrance.reach)))
        return Paradigm(None if self._notation.is_mapping(first) else first, tags)


def lemmas_of(atom: Atom) -> list[tuple[str, Case]]:
    """Those that it names outright. The analyser may have copied a form's capitals to them."""
    cases = {TagKind.LITERAL: Case.RAISED, TagKind.CASELESS: Case.ANY}
    return [(tag.text[1:-1], cases[tag.kind]) for tag in atom.tags if tag.kind in cases]
