"""The applications of a grammar's rules to one window."""

from __future__ import annotations

from collections.abc import Callable
from enum import StrEnum
from typing import NamedTuple

from gramprove.cg.engine.program import Program
from gramprove.cg.engine.tuned.agenda import Agenda
from gramprove.cg.engine.tuned.screen import Screen
from gramprove.cg.parallel.fragment import obstacle
from gramprove.cg.parallel.logic import FALSE, Formula, any_of, bits_of, mentioned
from gramprove.cg.parallel.rows import Matcher, Row
from gramprove.cg.parallel.screening import add_leniently
from gramprove.cg.parallel.translation import ParallelRule, Probes
from gramprove.cg.stream.windows import Window
from gramprove.cg.syntax.model import Rule


class Assignment(StrEnum):
    """Which readings are kept from the start."""

    NONE = "none"
    UNAFFECTED = "unaffected"
    """Those that no application mentions."""
    UNTARGETED = "untargeted"
    """Those that no application would remove."""


class Application(NamedTuple):
    """A rule at a cohort, where some choice of readings would violate it."""

    rank: int
    position: int
    rule: Rule
    victims: int
    violation: Formula


class Theory(NamedTuple):
    row: Row
    applications: list[Application]
    """In the order of their rules, and from left to right."""

    def assigned(self, assignment: Assignment) -> int:
        if assignment is Assignment.NONE:
            return 0
        free = 0
        for each in self.applications:
            is_targeted = assignment is Assignment.UNTARGETED
            free |= each.victims if is_targeted else mentioned(each.violation)
        return self.row.readings & ~free

    def is_violated(self, application: Application, kept: int) -> bool:
        return self.row.holds(application.violation, kept)

    def expendable_first(self, readings: int) -> list[int]:
        """Their places, in the order in which a tie gives them up."""
        places: list[int] = []
        for application in self.applications:
            if victims := application.victims & readings:
                places += bits_of(victims)
                readings ^= victims
        return [*places, *bits_of(readings)]


class Encoder:
    def __init__(self, program: Program, is_possible: Callable[[Row, Formula], bool]) -> None:
        self._program = program
        self._is_possible = is_possible
        self.left_out: dict[Rule, str] = {}
        screen = Screen(program)
        probes, seen = Probes(screen), 0
        self._rules: dict[int, tuple[int, ParallelRule]] = {}
        """With their ranks, by the place of their bits."""
        for group, _ in program.stages:
            for rule in program.members(group & ~seen):
                if cause := obstacle(program, rule):
                    self.left_out[rule] = cause
                    continue
                place = program.bit(rule).bit_length() - 1
                self._rules[place] = len(self._rules), ParallelRule(rule, probes)
                add_leniently(screen, rule)
            seen |= group
        screen.finish()
        self._agenda, self._matcher = Agenda(screen), Matcher(screen)

    def encode(self, window: Window) -> Theory:
        self._agenda.screen_all(window.cohorts)
        row, found = Row(self._matcher, window.cohorts), []
        search, is_possible = self._program.sets.tags, self._is_possible
        for cohort, candidates in self._agenda.candidates.items():
            for place in bits_of(candidates):
                rank, parallel = self._rules[place]
                rule = parallel.rule
                if rule.wordform and search.groups(rule.wordform, cohort.word.form) is None:
                    continue
                victims: int = 0
                violation: Formula = FALSE
                for mask, case in parallel.violations(row, cohort.index):
                    if case != FALSE and is_possible(row, case):
                        violation = any_of((violation, case)) if victims else case
                        victims |= mask
                if victims:
                    found.append(Application(rank, cohort.index, rule, victims, violation))
        found.sort()
        return Theory(row, found)
