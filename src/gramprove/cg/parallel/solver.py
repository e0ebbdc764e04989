"""Finds the best model of a window, calling the SAT solver only for what structure leaves."""

from __future__ import annotations

from collections.abc import Iterator

from gramprove.cg.parallel import tables
from gramprove.cg.parallel.logic import FALSE, TRUE, Formula, Gate, bits_of, given, mentioned
from gramprove.cg.parallel.problem import Problem, pose, readings_of
from gramprove.cg.parallel.rows import Memo, Row
from gramprove.cg.parallel.search import Search
from gramprove.cg.parallel.theory import Assignment, Theory
from gramprove.cg.semantics.circuit import Circuit

_KEPT_PROBLEMS = 2**13


class Solver:
    """A model is the mask of the readings that survive."""

    def __init__(self, *, ordered: bool, assignment: Assignment) -> None:
        self.ordered = ordered
        self.assignment = assignment
        self._solved: Memo[Problem, int] = Memo(
            lambda problem: next(tables.models(problem, ordered=ordered)), _KEPT_PROBLEMS
        )

    def best(self, theory: Theory) -> int:
        row, violations = theory.row, [each.violation for each in theory.applications]
        # What the other assignments keep, the best model keeps anyway.
        assigned = theory.assigned(self.assignment) if self.assignment == "untargeted" else 0
        kept, free, violations = _simplify(row, violations, assigned)
        cohorts = row.cohorts_within(free)
        for readings in _components([*map(mentioned, violations), *cohorts]):
            places = theory.expendable_first(readings)
            own = [each for each in violations if mentioned(each) & readings]
            problem = pose(places, [cohort for cohort in cohorts if cohort & readings], own)
            kept |= readings_of(self._best_of(row, problem), places)
        return kept

    def all(self, theory: Theory) -> Iterator[int]:
        """Every model in which the applications that the engine accepts hold, from the best."""
        places, problem = self.whole(theory)
        return (readings_of(model, places) for model in self._models(theory.row, problem))

    def whole(self, theory: Theory) -> tuple[list[int], Problem]:
        """The window as one problem, with nothing simplified; and the places of its variables."""
        row = theory.row
        places = theory.expendable_first(row.readings)
        assigned = (1 << place for place in bits_of(theory.assigned(self.assignment)))
        required = [*row.cohorts_within(row.readings), *assigned]
        return places, pose(places, required, [each.violation for each in theory.applications])

    def is_possible(self, row: Row, formula: Formula) -> bool:
        """Whether it holds for some choice of readings that leaves no cohort empty."""
        if not isinstance(formula, Gate):
            return formula >= 0 or not row.cohorts_within(~formula)
        if not formula.absent:
            return True
        last = formula.parts[-1]
        removed = ~last if formula.positive and isinstance(last, int) and last < 0 else 0
        if row.cohorts_within(removed):
            return False
        if row.holds(formula, row.readings & ~removed):
            return True
        readings = mentioned(formula)
        places = list(bits_of(readings))
        problem = pose(places, row.cohorts_within(readings), [~formula])
        return row.holds(formula, readings_of(self._best_of(row, problem), places))

    def _best_of(self, row: Row, problem: Problem) -> int:
        return self._solved[problem] if _is_small(problem) else next(self._models(row, problem))

    def _models(self, row: Row, problem: Problem) -> Iterator[int]:
        row.budget.spend(len(problem.nodes))
        if problem.size <= tables.MAX_VARIABLES:
            return tables.models(problem, ordered=self.ordered)
        return Search(problem, Circuit(row.budget)).models(ordered=self.ordered)


def _is_small(problem: Problem) -> bool:
    """Larger ones hardly ever recur."""
    return problem.size <= tables.MAX_VARIABLES and len(problem.nodes) <= 4 * tables.MAX_VARIABLES


def _simplify(row: Row, violations: list[Formula], kept: int) -> tuple[int, int, list[Formula]]:
    """The readings that the best model keeps, those still open, and what is left to avoid.

    A reading stays if its survival violates nothing. It goes if an application removes it
    unconditionally, and neither its cohort nor any other application could need it.
    """
    free, removed, has_news = row.readings & ~kept, 0, kept != 0
    while True:
        if has_news:
            known: dict[int, Formula] = {}
            rests = [given(each, kept, removed, known) for each in violations]
            row.budget.spend(len(known))
            violations = [each for each in rests if each != FALSE and each != TRUE]
        present = needed = 0
        for each in violations:
            if isinstance(each, Gate):
                present |= each.present
                needed |= each.absent
            elif each > 0:
                present |= each
            else:
                needed |= ~each
        harmless = free & ~present
        kept, free = kept | harmless, free ^ harmless
        has_news = harmless & needed != 0
        needed |= sum(row.cohorts_within(free))
        for each in violations:
            if isinstance(each, int) and each > 0 and not each & needed:
                removed, free, has_news = removed | each, free & ~each, True
        if not has_news:
            return kept, free, violations


def _components(masks: list[int]) -> list[int]:
    """The unions of the masks that overlap."""
    components: list[int] = []
    seen = 0
    for mask in masks:
        if mask & seen:
            touched = [each for each in components if each & mask]
            components = [each for each in components if not each & mask]
            mask |= sum(touched)
        components.append(mask)
        seen |= mask
    return components
