"""What the grammars that run first may make of the analyser's cohorts, if they do their worst.

Each reading that they pass on is a rewritten copy of one that the analyser gave the same cohort,
unless they insert cohorts or move tags about.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from gramprove.cg.prove.model.grammar_facts import GrammarFacts
from gramprove.cg.prove.model.rule_effects import Effect
from gramprove.cg.semantics.atoms import Atom, Place, place_of, place_of_text
from gramprove.cg.semantics.matching import fold_case
from gramprove.cg.syntax.model import Grammar, RuleType
from gramprove.cg.syntax.tags import parse_tag

_ANYTHING = Atom([parse_tag("/./r")])


class EarlierGrammars:
    def __init__(self, grammars: Sequence[Grammar]) -> None:
        facts = list(map(GrammarFacts, grammars))
        self._effects = effects = [effect for each in facts for effect in each.rewriters]
        self._builders = [effect for effect in effects if effect.makes_up_tags]
        self.prefixes = tuple({grammar.mapping_prefix for grammar in grammars})
        self.do_anything = any(each.unmodelled for each in facts)
        self.written = frozenset(text for effect in effects for text in effect.added)
        self._folded = frozenset(map(fold_case, self.written))
        self.moves_tags = self.do_anything or any(effect.moves_tags for effect in effects)
        self.inserts = any(effect.inserts for effect in effects)
        self.makes_lemmas = any(e.empties or e.rule.type is RuleType.REPLACE for e in effects)
        """A reading may get the word form, without its brackets, for a lemma."""
        self.keeps_ordinary = not self.moves_tags and all(map(_keeps_ordinary, effects))
        """Each cohort keeps one word form and no static tags, and each reading one lemma."""
        self.may_delete = cache(self._may_delete)

    def may_write(self, atom: Atom) -> bool:
        """Whether a tag of the atom may reach the grammar although no word has it."""
        return (
            self.do_anything
            or not (self.written.isdisjoint(atom.literals) and self._folded.isdisjoint(atom.folded))
            or bool(atom.patterns and any(map(atom.matches, self.written)))
            or any(effect.may_invent(atom) for effect in self._builders)
        )

    def _may_delete(self, atom: Atom) -> bool:
        return self.moves_tags or self.inserts or any(e.may_delete(atom) for e in self._effects)


def _keeps_ordinary(effect: Effect) -> bool:
    if effect.may_invent(_ANYTHING):
        return False
    places = [place for place in map(place_of_text, effect.added) if place is not Place.TAG]
    kind = effect.rule.type
    if kind is RuleType.ADDCOHORT:
        return places == [Place.FORM, Place.LEMMA] and effect.added[1][0] == '"'
    if kind is RuleType.APPEND:
        return places == [Place.LEMMA]
    deleted = set(map(place_of, effect.deleted))
    if kind is RuleType.SUBSTITUTE and deleted == {Place.LEMMA}:
        return places == [Place.LEMMA]
    return not places and deleted <= {Place.TAG}
