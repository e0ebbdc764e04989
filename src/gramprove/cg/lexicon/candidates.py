"""Real words that may meet some demands, where the stock of samples has none."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import chain, islice, product

import regex

from gramprove.cg.lexicon.analyser import MOST_JOINTS, Analyser
from gramprove.cg.lexicon.atoms import bare, may_match_words
from gramprove.cg.lexicon.automata.classes import awkwardness
from gramprove.cg.lexicon.automata.generate import Goal
from gramprove.cg.lexicon.automata.reach import tag_bit
from gramprove.cg.lexicon.automata.symbols import FIRST_TAG, Case, casings
from gramprove.cg.lexicon.entries import Entry, Notation
from gramprove.cg.lexicon.masks import Groups
from gramprove.cg.lexicon.refuter import Refuter, lemmas_of
from gramprove.cg.lexicon.source import Style
from gramprove.cg.lexicon.survey import Survey
from gramprove.cg.semantics.atoms import Atom, Place
from gramprove.cg.semantics.matching import REGEX_SECONDS, regex_of
from gramprove.cg.semantics.samples import samples
from gramprove.cg.semantics.vocabulary import Demand
from gramprove.cg.syntax.tags import Tag, TagKind

_FIRST_FORMS = 4
_MOST_FORMS = 200
_MOST_VARIED = 40
_MOST_MATCHES = 100
_MOST_LEMMAS = 150
_FEW_LEMMAS = 2
_MOST_PIECES = 4
_STEPS = 1200


class Candidates:
    def __init__(
        self, survey: Survey, analyser: Analyser, refuter: Refuter, notation: Notation
    ) -> None:
        self._notation = notation
        self._survey = survey
        self._analyser = analyser
        self._refuter = refuter
        self._matches = cache(self._pooled_matches)

    def words(self, groups: Groups) -> Iterator[Entry]:
        """A bounded number, the plainest first."""
        tried: dict[str, None] = {}
        for form in self._forms(groups):
            if form not in tried:
                tried[form] = None
                if word := self._analyser.word(form):
                    yield word
                if len(tried) == _MOST_FORMS:
                    break
        varied = list(tried)[:_MOST_VARIED]
        capitals = [cased for form in varied for cased in casings(form)[1:]]
        yield from filter(None, map(self._analyser.word, capitals))
        if self._survey.compound_halves:
            left, right = self._survey.compound_halves
            compounds = chain(
                *(self._compounds(group, left, right) for group in groups),
                (each for form in varied for each in (left + form, form + right)),
            )
            yield from filter(None, map(self._analyser.word, compounds))
        if self._analyser.style is Style.APERTIUM:
            cased = [form for form in varied + capitals if form[:1].isupper()]
            yield from filter(None, (self._analyser.word(form, True) for form in cased))

    def _forms(self, groups: Groups) -> Iterator[str]:
        wanted = [d.atom for group in groups for d in group if d.holds and d.atom is not None]
        forms = [atom for atom in wanted if atom.place is Place.FORM]
        if named := [atom for atom in forms if not atom.patterns]:
            return (bare(tag.text) for tag in min(named, key=lambda atom: len(atom.tags)).tags)
        levels: dict[tuple[int, int | None], list[Demand]] = defaultdict(list)
        for demand in chain.from_iterable(groups):
            levels[demand.reading, demand.level].append(demand)
        lemmas = [
            (demand.atom, self._goal(demands))
            for demands in levels.values()
            for demand in demands
            if demand.holds and demand.atom is not None and demand.atom.place is Place.LEMMA
        ]
        if spelt := [(atom, goal) for atom, goal in lemmas if not atom.patterns]:
            # Every word that will do is a form of each, so the short lists are enough.
            most = 4 * min(len(atom.tags) for atom, _ in spelt)
            made = _in_turn(self._with_lemma(a, goal) for a, goal in spelt if len(a.tags) <= most)
            return chain(islice(made, _FIRST_FORMS), self._listed(groups), made)
        by_lemma = [self._with_lemma(atom, goal) for atom, goal in lemmas]
        by_regex = [
            self._spellings(atom, self._survey.forms) for atom in wanted if may_match_words(atom)
        ]
        by_tags = [self._with_tags(self._goal(demands)) for demands in levels.values()]
        return _in_turn([*by_lemma, *by_regex, self._of_classes(groups), *by_tags])

    def _listed(self, groups: Groups) -> Iterator[str]:
        yield from sorted(set(self._refuter.listed_forms(groups)), key=awkwardness)

    def _compounds(self, group: Sequence[Demand], left: str, right: str) -> Iterator[str]:
        """Put together from a word for each level. A demand on all levels goes to each in turn."""
        wanted = [demand.level for demand in group if demand.holds]
        if not any(level != 0 for level in wanted):
            return
        depth = min(max(2, *(abs(level or 0) + 1 for level in wanted)), MOST_JOINTS + 1)
        for merged in range(depth if None in wanted else 1):
            levels: list[list[Demand]] = [[] for _ in range(depth)]
            for demand in group:
                if demand.level is None:
                    for level in [levels[merged]] if demand.holds else levels:
                        level.append(demand)
                elif -depth <= demand.level < depth:
                    levels[demand.level].append(demand)
            *lefts, last = levels if self._notation.left_to_right else levels[::-1]
            pieces = [self._pieces(each, self._analyser.only_left) or [left] for each in lefts]
            pieces.append(self._pieces(last, self._analyser.right) or [right])
            yield from map("".join, islice(product(*pieces), _MOST_VARIED))

    def _pieces(self, demands: Sequence[Demand], steering_tag: str | None) -> list[str]:
        wanted = [d.atom for d in demands if d.holds and d.atom is not None]
        if not wanted:
            return []
        goal = self._goal(demands)
        goal = goal._replace(needed=(*goal.needed, tag_bit(str(steering_tag))))
        lemmas = [atom for atom in wanted if atom.place is Place.LEMMA]
        forms = self._with_lemma(lemmas[0], goal) if lemmas else self._with_tags(goal)
        return list(islice(filter(str.isalpha, forms), _MOST_PIECES))

    def _goal(self, demands: Sequence[Demand]) -> Goal:
        needed, forbidden = [], 0
        for _, _, atom, holds in demands:
            if atom is not None and atom.place is Place.TAG:
                bits = self._refuter.tag_bits(atom)
                needed += [bits] if holds and bits else []
                forbidden |= 0 if holds else bits
        return Goal(tuple(needed), forbidden)

    def _with_tags(self, goal: Goal) -> Iterator[str]:
        return self._analyser.generator.some(goal, steps=_STEPS)

    def _with_lemma(self, atom: Atom, tags: Goal) -> Iterator[str]:
        matching = ((lemma, Case.RAISED) for lemma in self._spellings(atom, self._survey.lemmas))
        fitting = (
            lemma for lemma in chain(lemmas_of(atom), matching) if self._may_have(*lemma, tags)
        )
        goals, started = [], []
        for lemma, case in islice(fitting, _MOST_LEMMAS):
            goal = self._refuter.lemma_goal(lemma, case)
            goals.append(goal := goal._replace(needed=tags.needed, forbidden=tags.forbidden))
            started.append(forms := self._analyser.generator.some(goal, steps=_STEPS))
            yield from islice(forms, 2)
        yield from _in_turn(started)
        # A search spends its steps on the first long endings, such as those with clitics.
        for goal in goals if len(goals) <= _FEW_LEMMAS else ():
            for code in range(len(self._analyser.transducer.tags)):
                needed = (*goal.needed, tag_bit(chr(ord(FIRST_TAG) + code)))
                forms = self._analyser.generator.some(
                    goal._replace(needed=needed), steps=_STEPS // 8
                )
                yield from islice(forms, 1)
        # As an unknown word, or a compound that is listed whole.
        spelt = (bare(text) for tag in atom.tags[:8] for text in samples(tag))
        yield from (lemma.removeprefix("*") for lemma in spelt)

    def _may_have(self, lemma: str, case: Case, tags: Goal) -> bool:
        return any(
            all((reach | tag_bit(first)) & bits for bits in tags.needed)
            if first
            else not tags.needed
            for _, first, reach in self._refuter.entrances(lemma, case)
        )

    def _spellings(self, atom: Atom, pool: str) -> Iterator[str]:
        """Texts for the atom's regexes: those in the pool, and made-up ones."""
        if pool is self._survey.forms and atom.place is Place.FORM:
            yield from (bare(tag.text) for tag in atom.tags if tag.kind is not TagKind.REGEX)
        for tag in atom.patterns:
            if tag.kind is TagKind.REGEX:
                yield from map(bare, chain(self._matches(tag, pool), samples(tag)))

    @staticmethod
    def _pooled_matches(tag: Tag, pool: str) -> list[str]:
        pattern = regex_of(tag)
        by_line = regex.compile(pattern.pattern, pattern.flags | regex.MULTILINE)
        with suppress(TimeoutError):
            found = islice(by_line.finditer(pool, timeout=REGEX_SECONDS), _MOST_MATCHES)
            starts = [pool.rfind("\n", 0, match.start()) + 1 for match in found]
            return [pool[start : start + 200].partition("\n")[0] for start in starts]
        return []

    def _of_classes(self, groups: Groups) -> Iterator[str]:
        classes, examples = self._refuter.classes, self._survey.examples
        for number in classes.entries(classes.words(groups)):
            yield from examples[number].split("\n") if number < len(examples) else ()


def _in_turn(sources: Iterable[Iterator[str]]) -> Iterator[str]:
    while sources := list(sources):
        unfinished = []
        for source in sources:
            if (form := next(source, None)) is not None:
                unfinished.append(source)
                yield form
        sources = unfinished
