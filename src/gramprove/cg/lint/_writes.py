"""What the rules of a grammar, and of those before it, add to readings, and take from them."""

from __future__ import annotations

from functools import cached_property

from gramprove.cg.prove import Arrivals, Effect
from gramprove.cg.semantics.atoms import Atom, Place, place_of, place_of_text
from gramprove.cg.semantics.sets import SetFormulas
from gramprove.cg.semantics.vocabulary import Demand
from gramprove.cg.syntax.model import Grammar, Rule, RuleType
from gramprove.cg.syntax.tags import Tag, TagKind, parse_tag

_ADDING = (RuleType.ADD, RuleType.MAP, RuleType.COPY, RuleType.SUBSTITUTE)
_UNHEARD_OF = {Place.LEMMA: '"\1"', Place.FORM: '"<\1>"'}


class Writes:
    def __init__(self, grammar: Grammar, sets: SetFormulas, arrivals: Arrivals) -> None:
        self._arrivals = arrivals
        self._grammar = grammar
        self._sets = sets
        self._changes: dict[tuple[Atom, bool], bool] = {}

    @cached_property
    def _effects(self) -> list[Effect]:
        rules = (r for r in self._grammar.rules if r.tags or r.type is RuleType.UNMAP)
        return [Effect(self._grammar, self._sets, rule) for rule in rules]

    @cached_property
    def names(self) -> frozenset[Tag]:
        """Whatever a rule writes: tags, and the names of relations, variables and anchors."""
        deleting = (RuleType.SUBSTITUTE, RuleType.COPY, RuleType.COPYCOHORT, RuleType.REPLACE)
        return frozenset(
            tag
            for rule in self._grammar.rules
            for tag in (*rule.tags, *(() if rule.type in deleting else rule.other_tags))
            if isinstance(tag, Tag)
        )

    @cached_property
    def _texts(self) -> frozenset[str]:
        return frozenset(text for effect in self._effects for text in effect.added)

    @cached_property
    def _builders(self) -> list[Effect]:
        """The effects of the rules that write more than they spell out."""
        return [
            effect
            for effect in self._effects
            if not all(
                isinstance(tag, Tag) and tag.kind is TagKind.LITERAL for tag in effect.rule.tags
            )
        ]

    @cached_property
    def _free_builders(self) -> dict[Place, list[Effect]]:
        """Those, such as `"$1"v`, that could write any lemma or any word form at all."""
        probes = {place: self._sets.atom([parse_tag(text)]) for place, text in _UNHEARD_OF.items()}
        return {p: [e for e in self._builders if e.may_add(probes[p])] for p in probes}

    def free_builder(self, place: Place) -> Rule | None:
        return next((effect.rule for effect in self._free_builders.get(place, ())), None)

    def adds(self, tag: Tag) -> bool:
        """Whether a rule may add the tag, the free builders aside."""
        atom, free = self._sets.atom([tag]), self._free_builders.get(place_of(tag), ())
        if tag.text in self._texts or (atom.folded and any(map(atom.matches, self._texts))):
            return True
        return any(effect.may_add(atom) for effect in self._builders if effect not in free)

    def may_bring_about(self, demand: Demand) -> bool:
        """Whether something else than the lexicon's word may meet the demand."""
        _, _, atom, holds = demand
        if self._arrivals.widens and not self._arrivals.is_up_to_the_lexicon(demand):
            return True
        if atom is None:
            return False
        if (atom, holds) not in self._changes:
            change = Effect.may_add if holds else Effect.may_delete
            self._changes[atom, holds] = any(change(effect, atom) for effect in self._effects)
        return self._changes[atom, holds]

    @cached_property
    def extra_lemmas(self) -> frozenset[str]:
        """Lemmas and word forms that a rule puts beside the one that a reading has."""
        earlier = self._arrivals.earlier
        before = () if earlier.keeps_ordinary else earlier.written
        return frozenset(text for text in before if place_of_text(text) is not Place.TAG).union(
            text
            for effect in self._effects
            if effect.rule.type in _ADDING
            for text in effect.added
            if place_of_text(text) not in (Place.TAG, *map(place_of, effect.deleted))
        )
