"""Holds a model against what words there can be, and teaches the solver what it got wrong."""

from __future__ import annotations

from collections.abc import Sequence

from gramprove.cg.prove.model.columns import Cohort, Setting, Slot
from gramprove.cg.prove.model.reading_tags import Tags
from gramprove.cg.prove.model.window import Window
from gramprove.cg.semantics.atoms import Place
from gramprove.cg.semantics.circuit import Lit
from gramprove.cg.semantics.formulas import ALWAYS, Formula, Has, all_of, at_level
from gramprove.cg.semantics.vocabulary import AMBIGUITY, Conflict, Demand

STEPS_PER_LOOK_UP = 50
_STEPS_PER_COHORT = 20


class CohortDemands:
    """What the last model asks of one cohort, with the literal behind each demand."""

    def __init__(self, window: Window, cohort: Cohort) -> None:
        self._window = window
        self._cohort = cohort
        setting, value = window.setting, window.circuit.value
        self.slots = [slot for slot in cohort.slots if value(slot.present)]
        self.first = 0 if setting.ordinary else 1
        """The number of the first slot's reading. Before it may come the word form alone."""
        self.size = self.first + len(self.slots)
        self._literals: dict[Demand, Lit] = {}
        forms = [(a, literal) for a, literal in cohort.atoms.items() if a.place is Place.FORM]
        for number in range(self.size if setting.ordinary else 1):
            self._literals |= {
                Demand(number, 0, a, value(literal)): literal for a, literal in forms
            }
        for number, slot in enumerate(self.slots, self.first):
            self._literals |= demands_on(setting, slot.tags, number)
        if self.slots and setting.ordinary and not setting.arrivals and value(cohort.ambiguous):
            self._literals[AMBIGUITY] = cohort.ambiguous
        self.demands = list(self._literals)
        window.circuit.budget.spend(_STEPS_PER_COHORT + len(self.demands) // 4)

    def learn(self, conflict: Conflict) -> None:
        """Rule out the conflict, here and wherever else in the window it could arise."""
        circuit = self._window.circuit
        numbers = {demand.reading for demand in conflict.demands}
        present = [self.slots[n - self.first].present for n in sorted(numbers) if n >= self.first]
        circuit.require(
            self._cohort.inserted,
            *(-literal for literal in present),
            *(against(demand, self._literals[demand]) for demand in conflict.demands),
        )
        if AMBIGUITY in conflict.demands:
            return
        if len(numbers) == len(present) == 1:
            for column in self._window.all_columns():
                for slot in column.slots:
                    if clause := _clause_for(slot, conflict.demands):
                        circuit.require(slot.cohort.inserted, -slot.present, *clause)
        elif len(numbers) == len(present) and self._window.setting.ordinary:
            readings = [
                all_of(_as_formula(d) for d in conflict.demands if d.reading == number)
                for number in sorted(numbers)
            ]
            for position, cohort in self._window.cohorts.items():
                cell = self._window.columns[position].input
                circuit.require(cohort.inserted, *(-cell.some(each) for each in readings))


def _as_formula(demand: Demand) -> Formula:
    formula = at_level(demand.level, Has(demand.atom) if demand.atom else ALWAYS)
    return formula if demand.holds else ~formula


def demands_on(setting: Setting, tags: Tags, number: int) -> dict[Demand, Lit]:
    sets, value = setting.facts.sets, setting.circuit.value
    unspelt = (sets.window_start, sets.window_end, sets.any_lemma)
    found = {}
    for level, each in tags.levels.items():
        if level is not None and level < -1:
            continue
        exists = value(each.exists)
        if level is not None and level > 0:
            found[Demand(number, level, None, exists)] = each.exists
        for atom, literal in each.atoms.items() if exists else ():
            if atom not in unspelt and atom.place is not Place.TEXT:
                found[Demand(number, level, atom, value(literal))] = literal
    return found


def against(demand: Demand, literal: Lit) -> Lit:
    return -literal if demand.holds else literal


def _clause_for(slot: Slot, demands: Sequence[Demand]) -> list[Lit] | None:
    """None if the slot has never been asked about one of the atoms."""
    clause = []
    for demand in demands:
        tags = slot.tags.levels.get(demand.level)
        if tags is None:
            return None
        literal = tags.exists if demand.atom is None else tags.atoms.get(demand.atom)
        if literal is None and demand.level == 0 and demand.atom and slot.cohort.setting.ordinary:
            literal = slot.cohort.atoms.get(demand.atom)
        if literal is None:
            return None
        clause.append(against(demand, literal))
    return clause
