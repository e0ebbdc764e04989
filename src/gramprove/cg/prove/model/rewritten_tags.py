"""What one rule that is encoded makes of a reading."""

from __future__ import annotations

from gramprove.cg.prove.model.grammar_facts import GrammarFacts
from gramprove.cg.prove.model.reading_tags import LaterTags, Tags
from gramprove.cg.prove.model.rule_effects import Effect
from gramprove.cg.semantics.atoms import Atom, Place, place_of_text
from gramprove.cg.semantics.circuit import FALSE, TRUE, Lit
from gramprove.cg.semantics.formulas import MAPPED
from gramprove.cg.syntax.model import RuleType

_KEPT = {
    RuleType.REPLACE: (Place.FORM, Place.LEMMA, Place.TEXT),
    RuleType.APPEND: (Place.FORM, Place.TEXT),
}


class RewrittenTags(LaterTags):
    """After a rule that writes tags. If a mapping tag splits the reading, this is any one part.

    It is exact where the effect is, and otherwise a guess that only a witness may use.
    """

    def __init__(
        self,
        facts: GrammarFacts,
        before: Tags,
        effect: Effect,
        applies: Lit,
        levels: dict[int | None, Tags] | None = None,
    ) -> None:
        super().__init__(facts, before, {} if levels is None else levels)
        self._effect = effect
        self._applies = applies
        self._plain = [text for text in effect.added if not facts.sets.is_mapping(text)]
        self._takes: dict[str, Lit] = {}
        """For each mapping tag of the rule, whether this part has it in place of its old one."""
        if effect.adds_mapping and self.level == 0:
            circuit = self.circuit
            self._takes = {t: circuit.fresh() for t in effect.added if t not in self._plain}
            circuit.at_most_one(list(self._takes.values()))
            circuit.require(before.has(facts.sets.any_mapping), *self._takes.values())

    def _make_level(self, level: int | None) -> Tags:
        before = self._before.at(level)
        return RewrittenTags(self._facts, before, self._effect, self._applies, self.levels)

    def _make_atom(self, atom: Atom) -> Lit:
        effect, circuit, before = self._effect, self.circuit, self._before.has(atom)
        sees_main_level = self.level is None or self.level == 0 or self.level < -1
        if not sees_main_level or not (effect.may_add(atom) or effect.may_delete(atom)):
            return before
        if self.level != 0 or atom.place is Place.LINE:
            after = circuit.fresh()
        elif self._gives(atom):
            after = TRUE
        else:
            kept = self._surviving(atom)
            if self._takes and effect.may_be_mapping(atom):
                replaced = circuit.any(self._takes.values())
                only_mapping = atom is self._facts.sets.any_mapping or not (
                    atom.patterns or atom.folded
                )
                kept = circuit.both(
                    kept, -replaced if only_mapping else circuit.either(-replaced, circuit.fresh())
                )
            after = circuit.any([kept, *(v for t, v in self._takes.items() if atom.matches(t))])
        return circuit.choose(self._applies, after, before)

    def _gives(self, atom: Atom) -> bool:
        if atom is self._facts.sets.any_lemma:
            return any(place_of_text(text) is Place.LEMMA for text in self._plain)
        return any(map(atom.matches, self._plain))

    def _surviving(self, atom: Atom) -> Lit:
        """Whether the reading has a tag of the atom that the rule does not delete."""
        kind = self._effect.rule.type
        if kind in _KEPT and atom.place not in _KEPT[kind]:
            return FALSE
        gone = [tag.text for tag in self._effect.deleted if atom.matches(tag.text)]
        before = self._before.has(atom)
        if not gone:
            return before
        if atom.patterns or atom.folded:
            return self.circuit.both(before, self.circuit.fresh())
        rest = [tag for tag in atom.tags if tag.text not in gone]
        return self._before.has(self._facts.sets.atom(rest)) if rest else FALSE

    def _make_mapped(self) -> Lit:
        before = self._before.holds(MAPPED)
        if not self._effect.maps or (self.level is not None and self.level > 0):
            return before
        sure = self.level == 0 and not self._effect.deleted
        return self.circuit.either(
            before,
            self._applies if sure else self.circuit.both(self._applies, self.circuit.fresh()),
        )
