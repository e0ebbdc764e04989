"""The rules that the screen lets through at each cohort of a window."""

from __future__ import annotations

from gramprove.cg.engine.tuned.checks import MARGIN
from gramprove.cg.engine.tuned.conditions import REACH
from gramprove.cg.engine.tuned.screen import Profile, Screen
from gramprove.cg.stream.windows import Cohort

_LEFT, _RIGHT, _EITHER = range(2 * REACH + 1, 2 * REACH + 4)


class Agenda:
    def __init__(self, screen: Screen) -> None:
        self._screen = screen
        self._margin = [screen.edge] * MARGIN
        self._cohorts: list[Cohort] = []
        self.profiles: list[Profile] = []
        """Of the window's cohorts, between margins."""
        self.candidates: dict[Cohort, int] = {}
        """In window order, the cohorts where a rule may fire, and those rules."""
        self._afar: list[int] | None = None
        """For each cohort, the rules that ask nothing of the window that it lacks."""
        self._is_stale = False

    def screen_all(self, cohorts: list[Cohort]) -> None:
        profile = self._screen.profile
        inner = [cohort.word.profile or profile(cohort.word) for cohort in cohorts]
        profiles = self.profiles = self._margin + inner + self._margin
        for cohort in self.candidates:
            cohort.agenda = 0
        self._cohorts, self._afar, self._is_stale = cohorts, None, False
        self.candidates = candidates = {}
        for index in range(1, len(inner)):
            if (rules := inner[index].own) and (rules := self._screened(rules, profiles, index)):
                cohort = cohorts[index]
                cohort.agenda = candidates[cohort] = rules

    def _screened(self, rules: int, profiles: list[Profile], index: int) -> int:
        at = index + MARGIN
        rules &= profiles[at - 1].groups[2] & profiles[at + 1].groups[4]
        if rules:
            rules &= profiles[at - 2].groups[1] & profiles[at + 2].groups[5]
            if rules:
                rules &= profiles[at - 3].groups[0] & profiles[at + 3].groups[6]
                if rules & self._screen.far_sighted:
                    rules &= (self._afar or self._look_afar())[index]
        return rules

    def _look_afar(self) -> list[int]:
        groups = [profile.groups for profile in self.profiles[MARGIN:-MARGIN]]
        edge = self._screen.edge.groups
        left, right, either = edge[_LEFT], edge[_RIGHT], edge[_EITHER]
        afar = []
        for group in groups:
            afar.append(left)
            left |= group[_LEFT]
            either |= group[_EITHER]
        right &= either
        for index in range(len(groups) - 1, -1, -1):
            afar[index] &= right
            right |= groups[index][_RIGHT] & either
        self._afar = afar
        return afar

    def screen_around(self, changed: Cohort) -> None:
        """Enough after readings were removed, which can only take from what the window offers."""
        profiles, candidates, index = self.profiles, self.candidates, changed.index
        profiles[index + MARGIN] = changed.word.profile or self._screen.profile(changed.word)
        is_ordered = True
        for cohort in self._cohorts[index - REACH if index > REACH else 1 : index + REACH + 1]:
            rules = profiles[cohort.index + MARGIN].own
            if rules and (rules := self._screened(rules, profiles, cohort.index)):
                is_ordered = is_ordered and cohort in candidates
                candidates[cohort] = rules
            elif cohort in candidates:
                del candidates[cohort]
                cohort.agenda = 0
        if not is_ordered:
            self.candidates = {c: candidates[c] for c in self._cohorts if c in candidates}

    def screen_after_edit(self, changed: Cohort, bit: int, *, is_nested: bool) -> None:
        """What the edit offers to distant cohorts waits for `settle`, unless the rule needs it."""
        old = self.profiles[changed.index + MARGIN].groups
        self.screen_around(changed)
        new = self.profiles[changed.index + MARGIN].groups
        gained = 0
        for side in (_LEFT, _RIGHT, _EITHER):
            if new[side] is not old[side]:
                gained |= new[side] & ~old[side]
        gained &= self._screen.far_sighted
        self._is_stale |= gained != 0
        if is_nested or gained & bit:
            self.settle()

    def settle(self) -> None:
        if self._is_stale:
            tried = {c: rules & ~c.agenda for c, rules in self.candidates.items()}
            self.screen_all(self._cohorts)
            for cohort, rules in tried.items():
                cohort.agenda &= ~rules

    def reopen(self) -> None:
        for cohort, rules in self.candidates.items():
            cohort.agenda = rules

    def pending(self) -> int:
        group = 0
        for cohort in self.candidates:
            group |= cohort.agenda
        return group
