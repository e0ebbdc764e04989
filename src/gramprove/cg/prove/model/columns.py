"""One position of a window: the readings that it may hold, through time."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

from gramprove.cg.prove.model.arrivals import Arrivals
from gramprove.cg.prove.model.grammar_facts import GrammarFacts
from gramprove.cg.prove.model.reading_tags import Tags
from gramprove.cg.prove.model.rule_effects import Effect
from gramprove.cg.semantics.atoms import Atom, Place
from gramprove.cg.semantics.circuit import FALSE, TRUE, Circuit, Lit
from gramprove.cg.semantics.formulas import ALWAYS, NEVER, Formula, any_of

State = tuple[Lit, Tags]
"""Whether a reading is there, and its tags."""


@dataclass(frozen=True)
class Setting:
    """What all the columns of a window share."""

    facts: GrammarFacts
    circuit: Circuit
    ordinary: bool
    """Each cohort has one word form and no static tags, and each reading one lemma."""
    proving: bool
    """What is not modelled is left free; otherwise it is guessed, and settled by replay."""
    inserters: tuple[Effect, ...] = ()
    arrivals: Arrivals | None = None

    def doubt(self, guess: Lit) -> Lit:
        return self.circuit.fresh() if self.proving else guess


class Cohort:
    """What the readings of one cohort have in common as they are read."""

    def __init__(self, setting: Setting, at_end: Lit | None) -> None:
        self.setting = setting
        self.at_end = at_end
        """Whether its readings have `<<<`; None if that is unknown, for each on its own."""
        self.inserted = setting.circuit.fresh() if setting.inserters else FALSE
        """A rule made it, so no vocabulary speaks for it."""
        self.atoms: dict[Atom, Lit] = {}
        """About its word form and the text after it."""
        self.slots: list[Slot] = []
        self.ambiguous = FALSE
        """For a proof that asks: it was read with several readings. Slots may repeat one."""

    def has(self, atom: Atom) -> Lit:
        if atom not in self.atoms:
            self.atoms[atom] = self.variable(atom)
        return self.atoms[atom]

    def variable(self, atom: Atom) -> Lit:
        literal = self.setting.circuit.fresh()
        if self.inserted != FALSE and not any(e.may_write(atom) for e in self.setting.inserters):
            self.setting.circuit.require(-self.inserted, -literal)
        if self.setting.arrivals and self.setting.arrivals.lacks(atom):
            self.setting.circuit.require(self.inserted, -literal)
        return literal


class Slot:
    """A place for one reading of the input, or for the cohort's static tags."""

    def __init__(self, cohort: Cohort, present: Lit, *, static: bool) -> None:
        self.cohort = cohort
        self.present = present
        self.static = static
        self.tags = InputTags(self, 0, {})
        cohort.slots.append(self)


class InputTags(Tags):
    def __init__(self, slot: Slot, level: int | None, levels: dict[int | None, Tags]) -> None:
        self._slot = slot
        self._setting = slot.cohort.setting
        super().__init__(self._setting.circuit, level, levels)
        if level is not None and level < 0:
            self.exists = self.at(1).exists
        elif level:
            self.exists = self.circuit.fresh()
            self.circuit.require(-self.exists, self.at(level - 1).exists)

    def form_has(self, atom: Atom) -> Lit:
        return self._slot.cohort.has(atom)

    def _make_level(self, level: int | None) -> Tags:
        return InputTags(self._slot, level, self.levels)

    def _make_atom(self, atom: Atom) -> Lit:
        setting, circuit, cohort = self._setting, self.circuit, self._slot.cohort
        sets, static = setting.facts.sets, self._slot.static
        if (self.level or 0) < -1 and not setting.proving:
            return self.at(0).has(atom)  # as it is with one subreading
        if atom is sets.window_start:
            return circuit.both(cohort.inserted, cohort.variable(atom))
        if atom is sets.window_end:
            if cohort.at_end is None or (self.level or 0) < -1:
                return circuit.fresh()
            return cohort.at_end if self.level in (0, None) and not static else FALSE
        if atom is sets.any_lemma:
            return TRUE if setting.ordinary else setting.doubt(FALSE if static else TRUE)
        if atom.place is Place.TEXT:
            return cohort.has(atom)
        if atom.place is Place.FORM and setting.ordinary:
            return circuit.both(self.exists, cohort.has(atom))
        literal = cohort.variable(atom)
        circuit.require(-literal, self.exists)
        if atom.place is Place.FORM and not (static and setting.facts.renames):
            circuit.require(literal, -self.exists, -cohort.has(atom))
        return literal

    def _make_mapped(self) -> Lit:
        facts = self._setting.facts
        tagged = self.has(facts.sets.any_mapping)
        if facts.grammar.reopen_mappings or self.level != 0 or self._setting.inserters:
            return self._setting.doubt(tagged)
        return tagged


@dataclass
class Claim:
    """That some reading satisfies a formula. `supports` says so of each slot in turn."""

    cell: Cell
    formula: Formula
    literal: Lit
    supports: list[Lit]
    has_own_slot: bool = False
    _closure: tuple[int, Lit] = (-1, FALSE)

    def closure(self) -> Lit:
        """If true, the claim holds only through the slots that there are now."""
        if self._closure[0] != len(self.supports):
            circuit = self.cell.column.setting.circuit
            circuit.require(-self._closure[1])
            self._closure = len(self.supports), circuit.fresh()
            circuit.require(-self._closure[1], -self.literal, *self.supports)
        return self._closure[1]


class Column:
    """A bounded column has a fixed number of slots, in the order of its readings.

    An unbounded one stands for any number of readings. What holds of all of them is asserted of
    every slot; a claim that some reading exists gets a slot of its own once the others will not do.
    Slots may repeat a reading, so every real cohort is a model, however many slots there are.
    """

    def __init__(
        self, setting: Setting, is_word: Lit, cohort: Callable[[], Cohort], *, static: bool = False
    ) -> None:
        self.setting = setting
        self.is_word = is_word
        self.static = static
        # Before a text delimiter, a cohort without readings gets none to stand in for them.
        cut_by_text = setting.facts.grammar.text_delimiters is not None and not setting.ordinary
        self.may_be_empty = static or cut_by_text
        self.bounded = False
        self._cohort = cohort
        self.slots: list[Slot] = []
        self.claims: list[Claim] = []
        self.cells: list[Cell] = []
        self._likenesses: dict[Cell, Cell] = {}
        self.input = Cell(self, None, None)

    def bound(self, size: int) -> Column:
        self.bounded = True
        circuit, previous = self.setting.circuit, self.is_word
        for number in range(size):
            present = circuit.fresh() if number or self.static else self.is_word
            circuit.require(-present, previous)
            self._add_slot(present)
            previous = present
        return self

    def cell_like(self, model: Cell) -> Cell:
        """This column after the changes that another has been through."""
        if model.before is None or model.change is None:
            return self.input
        if model not in self._likenesses:
            self._likenesses[model] = self.cell_like(model.before).then(model.change)
        return self._likenesses[model]

    def support(self, claim: Claim) -> None:
        """Give the claim a slot of its own."""
        claim.has_own_slot = True
        self._add_slot(claim.literal)
        for each in self.claims:
            each.cell.extend(each)
        self.setting.circuit.require(-claim.literal, claim.supports[-1])

    def _add_slot(self, present: Lit) -> None:
        slot = Slot(self._cohort(), present, static=self.static)
        self.slots.append(slot)
        self.input.states.append((present, slot.tags))
        for cell in self.cells[1:]:
            cell.catch_up()


class Cell:
    """A column at one moment."""

    def __init__(
        self,
        column: Column,
        before: Cell | None,
        change: Callable[[Lit, Tags], State] | None,
        idle: Lit = FALSE,
    ) -> None:
        """If `idle`, the change has left the readings as they were, in the same order."""
        self.column = column
        self.before = before
        self.change = change
        self._idle = idle
        self.states: list[State] = []
        self._known: dict[Formula, Lit] = {NEVER: FALSE}
        self._firsts: dict[Hashable, list[Lit]] = {}
        column.cells.append(self)
        self.catch_up()

    def then(self, change: Callable[[Lit, Tags], State], *, idle: Lit = FALSE) -> Cell:
        return Cell(self.column, self, change, idle)

    def with_more(self, states: list[State]) -> Cell:
        """With new readings after the old ones. Only a bounded column can take them."""
        assert self.column.bounded
        cell = self.then(lambda alive, tags: (alive, tags))
        cell.states += states
        return cell

    def catch_up(self) -> None:
        if self.before and self.change:
            self.states += [self.change(*s) for s in self.before.states[len(self.states) :]]

    def some(self, formula: Formula) -> Lit:
        literal = self._known.get(formula)
        if literal is not None:
            return literal
        column, circuit = self.column, self.column.setting.circuit
        if column.bounded:
            both = circuit.both
            literal = circuit.any([both(alive, tags.holds(formula)) for alive, tags in self.states])
        else:
            if formula is ALWAYS and not column.may_be_empty:
                literal = column.is_word
            else:
                literal = circuit.fresh()
                circuit.require(-literal, column.is_word)
                circuit.prefer_false([literal])
                if not column.may_be_empty:
                    self.some(ALWAYS)  # a cohort never loses its last reading
            claim = Claim(self, formula, literal, [])
            column.claims.append(claim)
            self.extend(claim)
        self._known[formula] = literal
        return literal

    def extend(self, claim: Claim) -> None:
        circuit = self.column.setting.circuit
        for alive, tags in self.states[len(claim.supports) :]:
            support = circuit.both(alive, tags.holds(claim.formula))
            circuit.require(-support, claim.literal)
            claim.supports.append(support)

    def first_of(self, key: Hashable, formulas: Sequence[Formula]) -> list[Lit]:
        """Which of these exclusive formulas holds of the first reading that satisfies any.

        Only a bounded column has an order, and even that is a guess once REMOVE has acted.
        """
        if key in self._firsts:
            return self._firsts[key]
        circuit = self.column.setting.circuit
        if self.column.bounded:
            chosen, undecided = [FALSE] * len(formulas), TRUE
            for alive, tags in self.states:
                here = circuit.both(undecided, alive)
                fits = [circuit.both(here, tags.holds(formula)) for formula in formulas]
                chosen = list(map(circuit.either, chosen, fits))
                undecided = circuit.both(undecided, -circuit.any(fits))
        else:
            chosen = [circuit.both(circuit.fresh(), self.some(formula)) for formula in formulas]
            circuit.at_most_one(chosen)
            circuit.require(-self.some(any_of(formulas)), *chosen)
            self._choose_as_before(key, chosen)
        self._firsts[key] = chosen
        return chosen

    def _choose_as_before(self, key: Hashable, chosen: list[Lit]) -> None:
        circuit, cell, idle = self.column.setting.circuit, self, TRUE
        while cell.before and cell._idle != FALSE and key not in cell._firsts:
            cell, idle = cell.before, circuit.both(idle, cell._idle)
        for then, now in zip(cell._firsts.get(key, ()), chosen, strict=False):
            circuit.require(-idle, -then, now)
