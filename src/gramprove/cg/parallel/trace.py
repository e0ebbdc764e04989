"""The marks of `--trace`: which applications held, and which were dropped against what."""

from __future__ import annotations

from collections import defaultdict
from enum import IntEnum

from gramprove.cg.engine.program import Program
from gramprove.cg.parallel.logic import bits_of, mentioned
from gramprove.cg.parallel.search import Search
from gramprove.cg.parallel.solver import Solver
from gramprove.cg.parallel.theory import Application, Theory
from gramprove.cg.semantics.circuit import Circuit
from gramprove.cg.syntax.model import Rule, RuleType


class Role(IntEnum):
    HELD = 0
    CONTEXT = 1
    """The reading went so that the application's tests would fail."""
    DROPPED = 2
    AGAINST = 3


class TracingProgram(Program):
    """Its marks also hold a role, and the distance to the cohort of the application."""

    def mark(self, rule: Rule, role: Role, distance: int = 0) -> int:
        folded = 2 * abs(distance) + (distance < 0)
        return (folded * len(Role) + role) * self.rule_count + rule.index

    def label(self, mark: int) -> str:
        rest, index = divmod(mark, self.rule_count)
        folded, role = divmod(rest, len(Role))
        prefix = f"{Role(role).name}-" if role else ""
        place = f":at{'+-'[folded % 2]}{folded // 2}" if folded else ""
        return prefix + super().label(index) + place


def marks_of(
    program: TracingProgram, solver: Solver, theory: Theory, kept: int
) -> dict[int, list[int]]:
    """The marks of each reading, by its place."""
    row, applications = theory.row, theory.applications
    marks: dict[int, list[int]] = defaultdict(list)
    opponents = conflicts(solver, theory, kept)
    for number, application in enumerate(applications):
        rule, position = application.rule, application.position
        if number in opponents:
            others = [applications[each] for each in opponents[number]]
            found = [program.mark(rule, Role.DROPPED)]
            found += [program.mark(o.rule, Role.AGAINST, o.position - position) for o in others]
            for place in bits_of(application.victims & kept):
                marks[place] += found
            continue
        causes = _removed_for(theory, application, kept)
        for place in bits_of(causes & ~application.victims):
            distance = position - row.position_of(place)
            marks[place].append(program.mark(rule, Role.CONTEXT, distance))
        causes &= application.victims
        if causes and rule.type is RuleType.SELECT:
            causes |= kept & row.views[position].full << row.shifts[position]
        for place in bits_of(causes):
            marks[place].append(program.mark(rule, Role.HELD))
    return marks


def conflicts(solver: Solver, theory: Theory, kept: int) -> dict[int, list[int]]:
    """For each dropped application, a minimal set of those that held which rules it out."""
    is_dropped = [theory.is_violated(each, kept) for each in theory.applications]
    if not any(is_dropped):
        return {}
    search = Search(solver.whole(theory)[1], Circuit(theory.row.budget))
    held = [number for number, dropped in enumerate(is_dropped) if not dropped]
    return {
        number: search.opponents(number, [n for n in held if n < number or not solver.ordered])
        for number, dropped in enumerate(is_dropped)
        if dropped
    }


def _removed_for(theory: Theory, application: Application, kept: int) -> int:
    """The removed readings that would violate it, if any one came back."""
    removed = (1 << place for place in bits_of(mentioned(application.violation) & ~kept))
    return sum(each for each in removed if theory.is_violated(application, kept | each))
