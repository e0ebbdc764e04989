"""A reading whose tags are unknown."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable

from gramprove.cg.prove.model.grammar_facts import GrammarFacts
from gramprove.cg.semantics.atoms import Atom, Place
from gramprove.cg.semantics.circuit import FALSE, TRUE, Circuit, Lit
from gramprove.cg.semantics.formulas import (
    MAPPED,
    PROTECTED,
    And,
    AtLevel,
    Formula,
    Free,
    Given,
    Has,
    Not,
)
from gramprove.cg.semantics.sets import WINDOW_START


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
        elif formula is PROTECTED:
            value = self._make_protected()
        else:
            assert type(formula) is Free
            value = self.circuit.fresh()
        self._values[formula] = value
        return value

    def form_has(self, atom: Atom) -> Lit:
        """Whether the cohort's own word form, as it was read, is in the atom."""
        return FALSE

    def _make_protected(self) -> Lit:
        return self.circuit.fresh()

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

    def _make_protected(self) -> Lit:
        return self._before.holds(PROTECTED)
