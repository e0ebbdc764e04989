"""Solves on an open window, and teaches the solver what no cohort can be like."""

from __future__ import annotations

from collections.abc import Sequence

from gramprove.cg.prove.model.any_words import AnyWords
from gramprove.cg.prove.model.columns import Claim
from gramprove.cg.prove.model.demands import STEPS_PER_LOOK_UP, CohortDemands, against, demands_on
from gramprove.cg.prove.model.inputs import InputClass
from gramprove.cg.prove.model.reading_tags import LaterTags, Tags
from gramprove.cg.prove.model.window import Window
from gramprove.cg.semantics.circuit import Lit
from gramprove.cg.semantics.vocabulary import Demand


def _support(claims: Sequence[Claim]) -> None:
    """Only the latest claim of each column gets a slot, which may well serve the others too."""
    for column, claim in {claim.cell.column: claim for claim in claims}.items():
        column.support(claim)


class ProofSolver:
    """Solves on an open window, adding slots and lemmas until a model stands or none is left."""

    def __init__(self, window: Window, inputs: InputClass) -> None:
        is_mapping = window.setting.facts.sets.is_mapping
        self._window = window
        self._lexicon = inputs.lexicon or inputs.arrivals
        self._any_words = AnyWords(is_mapping, ordinary=inputs.ordinary)
        self._rewritten = AnyWords(is_mapping, ordinary=False)
        self._accepted: set[tuple[Demand, ...]] = set()

    def is_possible(self, assumptions: Sequence[Lit]) -> bool:
        """Every proof ends here."""
        circuit = self._window.circuit
        if self._window.setting.facts.unmodelled:
            return True
        while circuit.solve(assumptions):
            claims = [
                c
                for column in self._window.all_columns()
                for c in column.claims
                if not c.has_own_slot
            ]
            circuit.budget.spend(len(claims) // 2)
            value = circuit.value
            bare = [c for c in claims if value(c.literal) and not any(map(value, c.supports))]
            if bare and not circuit.solve([*assumptions, *(claim.closure() for claim in claims)]):
                core = circuit.core()
                _support([claim for claim in bare if claim.closure() in core] or bare)
            elif not (self._check_input() or self._check_rewritten()):
                return True
        return False

    def _check_input(self) -> bool:
        window, progress = self._window, False
        cohorts = {slot.cohort: None for column in window.all_columns() for slot in column.slots}
        for cohort in cohorts:
            order = CohortDemands(window, cohort)
            if window.circuit.value(cohort.inserted) or not order.slots:
                continue
            if tuple(order.demands) in self._accepted:
                continue
            conflict = self._any_words.refute(order.size, order.demands)
            if conflict is None and self._lexicon:
                window.circuit.budget.spend(STEPS_PER_LOOK_UP)
                conflict = self._lexicon.refute(order.size, order.demands)
            if conflict is None:
                self._accepted.add(tuple(order.demands))
            else:
                assert conflict.proven
                order.learn(conflict)
                progress = True
        return progress

    def _check_rewritten(self) -> bool:
        """What rules have written is bound by no vocabulary, only by how the atoms overlap."""
        window, circuit, progress = self._window, self._window.circuit, False
        alive_in: dict[Tags, Lit] = {}
        for column in window.columns.values():
            for cell in column.cells:
                for alive, tags in cell.states:
                    as_read = not isinstance(tags, LaterTags)
                    if (window.setting.inserters or not as_read) and circuit.value(alive):
                        alive_in.setdefault(tags, alive)
        for tags, alive in alive_in.items():
            literals = demands_on(window.setting, tags, 1)
            circuit.budget.spend(1 + len(literals) // 4)
            if conflict := self._rewritten.refute(2, list(literals)):
                circuit.require(-alive, *(against(d, literals[d]) for d in conflict.demands))
                progress = True
        return progress
