"""What the grammars that run first may make of the analyser's cohorts, if they do their worst.

Each reading that they pass on is a rewritten copy of one that the analyser gave the same cohort,
unless they insert cohorts or move tags about.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache

from gramprove.cg.prove.model.grammar_facts import GrammarFacts
from gramprove.cg.prove.model.misreadings import (
    may_fall_apart,
    may_match_whole_lemma,
    tags_through_cg_proc,
    upsets_cg_proc,
)
from gramprove.cg.prove.model.rule_effects import Effect
from gramprove.cg.semantics.atoms import Atom, Place, may_match_form, place_of, place_of_text
from gramprove.cg.semantics.matching import ANY_BASEFORM, fold_case
from gramprove.cg.syntax.model import Grammar, RuleType
from gramprove.cg.syntax.tags import Tag, TagKind, parse_tag

_ANYTHING = Atom([parse_tag("/./r")])
_TRACE = re.compile(r"[A-Z-]+(\(.*\))?:\d+(:.*)?", re.IGNORECASE)


class EarlierGrammars:
    def __init__(self, grammars: Sequence[Grammar], *, through_cg_proc: bool) -> None:
        """Unless `through_cg_proc`, they are known to print in the CG format."""
        facts = list(map(GrammarFacts, grammars))
        self._effects = effects = [effect for each in facts for effect in each.rewriters]
        self._builders = [effect for effect in effects if effect.makes_up_tags]
        self.prefixes = tuple({grammar.mapping_prefix for grammar in grammars})
        self.do_anything = any(
            each.unmodelled or any(may_fall_apart(each, effect.rule) for effect in each.rewriters)
            for each in facts
        )
        self._traces = any(each.options.traces for each in facts)
        self._through_cg_proc = through_cg_proc
        self.written = frozenset(text for effect in effects for text in effect.added)
        misread = list(filter(upsets_cg_proc, self.written)) if through_cg_proc else []
        self._arriving = self.written.union(*map(tags_through_cg_proc, misread))
        self._folded = frozenset(map(fold_case, self._arriving))
        self.moves_tags = self.do_anything or any(effect.moves_tags for effect in effects)
        self.inserts = any(effect.inserts for effect in effects)
        self.empties = any(effect.empties for effect in effects)
        self.makes_lemmas = self.empties or any(e.rule.type is RuleType.REPLACE for e in effects)
        """A reading may get the word form, without its brackets, for a lemma."""
        self.keeps_ordinary = not (self.moves_tags or misread) and all(
            map(_keeps_ordinary, effects)
        )
        """Each cohort keeps one word form and no static tags, and each reading one lemma."""
        self.may_delete = cache(self._may_delete)

    def may_write(self, atom: Atom) -> bool:
        """Whether a tag of the atom may reach the grammar although no word has it."""
        folded = atom.folded
        if self._through_cg_proc and atom.place is Place.LEMMA:  # its -w changes their case
            folded = folded.union(map(fold_case, atom.literals))
        return (
            self.do_anything
            or not (self._arriving.isdisjoint(atom.literals) and self._folded.isdisjoint(folded))
            or bool(atom.patterns and any(map(atom.matches, self._arriving)))
            or (self._traces and any(_TRACE.fullmatch(tag.text) for tag in atom.tags))
            or any(e.may_invent(each) for each in self._as_built(atom) for e in self._builders)
        )

    def _as_built(self, atom: Atom) -> list[Atom]:
        """With the tags that give the atom's once cg-proc has cut off their `>`."""
        cut = [tag.text for tag in atom.tags if tag.text[:1] == "<" and tag.text[-1] != ">"]
        whole = [Tag(f"{text}>", TagKind.LITERAL, f"{text}>") for text in cut]
        return [atom, Atom(whole)] if whole and self._through_cg_proc else [atom]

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
    if any(map(_may_delete_elsewhere, effect.deleted)):
        return False
    deleted = set(map(place_of, effect.deleted))
    if kind is RuleType.SUBSTITUTE and deleted == {Place.LEMMA}:
        return places == [Place.LEMMA]
    return not places and deleted <= {Place.TAG}


def _may_delete_elsewhere(tag: Tag) -> bool:
    """Whether a pattern may take a lemma for a tag, or the word form for a lemma."""
    if place_of(tag) is Place.LEMMA and tag.kind is TagKind.REGEX:
        return tag.spelling != ANY_BASEFORM and may_match_form(tag)
    return may_match_whole_lemma(tag)
