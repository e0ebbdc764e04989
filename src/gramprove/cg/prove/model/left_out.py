"""What the rules that a proof leaves out may make of a reading."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from gramprove.cg.prove.model.grammar_facts import GrammarFacts
from gramprove.cg.prove.model.reading_tags import LaterTags, Tags
from gramprove.cg.prove.model.rule_effects import Effect
from gramprove.cg.semantics.atoms import Atom, Place
from gramprove.cg.semantics.circuit import FALSE, TRUE, Lit
from gramprove.cg.semantics.formulas import MAPPED, And, Formula, Has, Hole, Not


class Gap(NamedTuple):
    """Rules that are left out. They may do whatever they can, any number of times."""

    removes: bool
    rewriters: frozenset[Effect]


class TagsAfterGap(LaterTags):
    """After a gap: an atom may change if one of its rules can change it, and can reach the reading.

    That rule's target may itself need a change, and so on. `permit` gives the literal that allows a
    rule to act at all.
    """

    def __init__(
        self,
        facts: GrammarFacts,
        before: Tags,
        gap: Gap,
        permit: Callable[[Effect], Lit],
        levels: dict[int | None, Tags] | None = None,
    ) -> None:
        super().__init__(facts, before, {} if levels is None else levels)
        self._gap = gap
        self._permit = permit
        self._reached: dict[Effect, Lit] = {}
        self._turns: dict[tuple[Atom | None, bool], Lit] = {}
        if self.level not in (0, None) and any(effect.wipes for effect in gap.rewriters):
            self.exists = self.circuit.both(before.exists, self.circuit.fresh())

    def _make_level(self, level: int | None) -> Tags:
        before = self._before.at(level)
        return TagsAfterGap(self._facts, before, self._gap, self._permit, self.levels)

    def _make_atom(self, atom: Atom) -> Lit:
        after = self._drift(atom)
        if atom.place is Place.FORM and all(
            effect.spares_form(atom) for effect in self._facts.deleters(atom)
        ):
            self.circuit.require(-self.exists, -self.form_has(atom), after)
        return after

    def _make_mapped(self) -> Lit:
        return self._drift(None)

    def _at_first(self, atom: Atom | None) -> Lit:
        """Here and below, None stands for the reading's being mapped."""
        return self._before.has(atom) if atom else self._before.holds(MAPPED)

    def _drift(self, atom: Atom | None) -> Lit:
        before = self._at_first(atom)
        rises, falls = self._may_turn(atom, True), self._may_turn(atom, False)
        if rises == falls == FALSE:
            return before
        after = self.circuit.fresh()
        self.circuit.require(-after, before, rises)
        self.circuit.require(after, -before, falls)
        return after

    def _may_turn(self, atom: Atom | None, value: bool) -> Lit:
        """Whether some rule of the gap gives the atom this value."""
        if (atom, value) not in self._turns:
            facts = self._facts
            if atom:
                changers = facts.adders(atom) if value else facts.deleters(atom)
            else:
                changers = [e for e in facts.rewriters if (e.maps if value else e.unmaps)]
            present = [effect for effect in changers if effect in self._gap.rewriters]
            self._turns[atom, value] = (
                self.circuit.only_if(partial(self._is_reached_by_any, present))
                if present
                else FALSE
            )
        return self._turns[atom, value]

    def _is_reached_by_any(self, effects: list[Effect]) -> Lit:
        circuit = self.circuit
        for effect in effects:
            if effect not in self._reached:
                self._reached[effect] = circuit.both(self._permit(effect), self._reaches(effect))
        return circuit.any(self._reached[effect] for effect in effects)

    def _reaches(self, effect: Effect) -> Lit:
        if effect.elsewhere or effect.renames or effect.moves_end or effect.relates:
            return TRUE
        form = self._facts.form_needed(effect.rule)
        has_form = self.form_has(form) if form else TRUE
        if self.level != 0 or effect.rule.level != 0:
            return has_form
        needs = self._facts.target(effect.rule), self._facts.own_tests(effect.rule)[0]
        return self.circuit.all([has_form, *(self._may(each, True) for each in needs)])

    def _may(self, formula: Formula, value: bool) -> Lit:
        """Whether the formula may have this value at some moment of the gap."""
        if isinstance(formula, Not):
            return self._may(formula.part, not value)
        if isinstance(formula, And):
            parts = (self._may(part, value) for part in formula.parts)
            return self.circuit.all(parts) if value else self.circuit.any(parts)
        if isinstance(formula, Hole) and (value or formula.exact):
            return self._may(formula.bound, value)
        if not (isinstance(formula, Has) or formula is MAPPED):
            return TRUE
        atom = formula.atom if isinstance(formula, Has) else None
        at_first = self._at_first(atom)
        return self.circuit.either(at_first if value else -at_first, self._may_turn(atom, value))
