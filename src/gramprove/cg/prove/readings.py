"""A reading whose tags are unknown, and what rules make of it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable

from gramprove.cg.prove.effects import Effect
from gramprove.cg.prove.facts import GrammarFacts
from gramprove.cg.prove.timeline import Gap
from gramprove.cg.semantics.atoms import Atom, Place
from gramprove.cg.semantics.circuit import FALSE, TRUE, Circuit, Lit
from gramprove.cg.semantics.formulas import (
    MAPPED,
    And,
    AtLevel,
    Formula,
    Free,
    Given,
    Has,
    Hole,
    Not,
)
from gramprove.cg.semantics.sets import WINDOW_START

_MAX_GUARDS = 12


class Tags(ABC):
    """One level of one reading at one moment: a literal for each atom, made on demand."""

    def __init__(self, circuit: Circuit, level: int | None, levels: dict[int | None, Tags]) -> None:
        self.circuit = circuit
        self.level = level
        self.levels = levels
        levels[level] = self
        self.exists: Lit = TRUE
        self.atoms: dict[Atom, Lit] = {}
        self._values: dict[Formula, Lit] = {}

    def at(self, level: int | None) -> Tags:
        return self.levels.get(level) or self._make_level(level)

    def has(self, atom: Atom) -> Lit:
        literal = self.atoms.get(atom)
        if literal is None:
            literal = self.atoms[atom] = self._make_atom(atom)
            if None in self.levels and atom.place is not Place.LINE:
                self._relate_to_merged(atom, literal)
        return literal

    def _relate_to_merged(self, atom: Atom, literal: Lit) -> None:
        merged = self.levels[None].atoms.get(atom)
        if merged is None:
            return
        if self.level is None:
            self.circuit.require(-merged, self.at(0).has(atom), self.at(1).exists)
        for tags in list(self.levels.values()) if self.level is None else [self]:
            if atom in tags.atoms:
                self.circuit.require(-tags.exists, -tags.atoms[atom], merged)

    def holds(self, formula: Formula) -> Lit:
        value = self._values.get(formula)
        if value is not None:
            return value
        if type(formula) is Has:
            value = self.has(formula.atom)
        elif type(formula) is Not:
            value = -self.holds(formula.part)
        elif type(formula) is And:
            value = self.circuit.all(map(self.holds, formula.parts))
        elif type(formula) is Given:
            value = formula.literal
        elif type(formula) is AtLevel:
            other = self.at(formula.level)
            value = FALSE if other.exists == FALSE else other.holds(formula.part)
            value = self.circuit.both(other.exists, value)
        elif formula is MAPPED:
            value = self._make_mapped()
        else:
            assert type(formula) is Free
            value = self.circuit.fresh()
        self._values[formula] = value
        return value

    def form_has(self, atom: Atom) -> Lit:
        """Whether the cohort's own word form, as it was read, is in the atom."""
        return FALSE

    @abstractmethod
    def _make_level(self, level: int | None) -> Tags: ...

    @abstractmethod
    def _make_atom(self, atom: Atom) -> Lit: ...

    @abstractmethod
    def _make_mapped(self) -> Lit: ...


class StartTags(Tags):
    """The one reading of the `>>>` cohort."""

    def __init__(
        self,
        circuit: Circuit,
        doubt: Callable[[Lit], Lit],
        level: int | None,
        levels: dict[int | None, Tags],
    ) -> None:
        super().__init__(circuit, level, levels)
        self._doubt = doubt
        self.exists = TRUE if level in (0, None) else FALSE

    def _make_level(self, level: int | None) -> Tags:
        return StartTags(self.circuit, self._doubt, level, self.levels)

    def _make_atom(self, atom: Atom) -> Lit:
        value = TRUE if atom.matches(WINDOW_START) else FALSE
        return self._doubt(value) if atom.place is Place.LINE or atom.place is Place.TEXT else value

    def _make_mapped(self) -> Lit:
        return FALSE


class LaterTags(Tags):
    """The tags after a step that may have changed them."""

    def __init__(self, facts: GrammarFacts, before: Tags, levels: dict[int | None, Tags]) -> None:
        super().__init__(before.circuit, before.level, levels)
        self._facts = facts
        self._before = before
        self.exists = before.exists

    def form_has(self, atom: Atom) -> Lit:
        return self._before.form_has(atom)


class DisturbedTags(LaterTags):
    """After rules that are left out: an atom may change if one of them can change it here."""

    def __init__(
        self,
        facts: GrammarFacts,
        before: Tags,
        gap: Gap,
        levels: dict[int | None, Tags] | None = None,
    ) -> None:
        super().__init__(facts, before, {} if levels is None else levels)
        self._gap = gap
        self._targeted: dict[Effect, Lit] = {}
        if self.level not in (0, None) and any(effect.wipes for effect in gap.rewriters):
            self.exists = self.circuit.both(before.exists, self.circuit.fresh())

    def _make_level(self, level: int | None) -> Tags:
        return DisturbedTags(self._facts, self._before.at(level), self._gap, self.levels)

    def _make_atom(self, atom: Atom) -> Lit:
        facts = self._facts
        after = self._drift(self._before.has(atom), facts.adders(atom), facts.deleters(atom))
        if atom.place is Place.FORM and all(e.spares_form(atom) for e in facts.deleters(atom)):
            self.circuit.require(-self.exists, -self.form_has(atom), after)
        return after

    def _make_mapped(self) -> Lit:
        rewriters = self._facts.rewriters
        mappers, unmappers = [e for e in rewriters if e.maps], [e for e in rewriters if e.unmaps]
        return self._drift(self._before.holds(MAPPED), mappers, unmappers)

    def _drift(self, before: Lit, raisers: list[Effect], lowerers: list[Effect]) -> Lit:
        may_rise, may_fall = self._reached_by(raisers), self._reached_by(lowerers)
        if may_rise == may_fall == FALSE:
            return before
        after = self.circuit.fresh()
        self.circuit.require(-after, before, may_rise)
        self.circuit.require(after, -before, may_fall)
        return after

    def _reached_by(self, effects: list[Effect]) -> Lit:
        present = [effect for effect in effects if effect in self._gap.rewriters]
        if len(present) > _MAX_GUARDS:
            return TRUE
        return self.circuit.any(map(self._is_target_of, present))

    def _is_target_of(self, effect: Effect) -> Lit:
        if (
            effect.elsewhere
            or effect.renames
            or effect.moves_end
            or self.level != 0
            or effect.rule.level != 0
        ):
            return TRUE
        if effect not in self._targeted:
            self._targeted[effect] = self._may(self._facts.target(effect.rule), True)
        return self._targeted[effect]

    def _may(self, formula: Formula, value: bool) -> Lit:
        """Whether the formula may have this value at some moment of the gap."""
        if isinstance(formula, Not):
            return self._may(formula.part, not value)
        if isinstance(formula, And):
            parts = (self._may(part, value) for part in formula.parts)
            return self.circuit.all(parts) if value else self.circuit.any(parts)
        if isinstance(formula, Hole) and (value or formula.exact):
            return self._may(formula.bound, value)
        if not isinstance(formula, Has):
            return TRUE
        changers = (self._facts.adders if value else self._facts.deleters)(formula.atom)
        if not self._gap.rewriters.isdisjoint(changers):
            return TRUE
        return self._before.has(formula.atom) * (1 if value else -1)


class RewrittenTags(LaterTags):
    """After ADD, MAP or SUBSTITUTE. If a mapping tag splits the reading, this is any one part."""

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
        elif any(map(atom.matches, self._plain)):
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

    def _surviving(self, atom: Atom) -> Lit:
        """Whether the reading has a tag of the atom that the rule does not delete."""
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
