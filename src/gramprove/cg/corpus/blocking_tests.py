"""Counts the words at which one test alone kept a rule from firing."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from gramprove.cg.engine.action import Action
from gramprove.cg.engine.buffer import WindowBuffer
from gramprove.cg.engine.passes import WindowRunner
from gramprove.cg.engine.program import Plan, Program
from gramprove.cg.engine.state import StreamState
from gramprove.cg.stream.model import Event
from gramprove.cg.stream.windows import Cohort, Window
from gramprove.cg.syntax.model import Rule, RuleType
from gramprove.cg.why.attempts import Examiner


class BlockingTests(WindowRunner):
    """A word counts for a test if only that fails at the rule's first turn, and it never fires."""

    def __init__(self, program: Program, firing: Sequence[int], most_words: int) -> None:
        """`firing` has the group of rules that fire in each window; no other need be run."""
        super().__init__(StreamState(program))
        self._examiner = Examiner(self.state)
        self._groups = iter(firing)
        self._most_words = most_words
        self._firing = 0
        self._verdicts: dict[tuple[Plan, Cohort], int | None] = {}
        self.words = 0
        self.counts: Counter[tuple[Rule, int]] = Counter()
        """By the rule and the number of its test."""

    def read(self, events: Iterable[Event], *, apertium: bool) -> None:
        buffer = WindowBuffer(self, lambda finished: None, apertium=apertium)
        for event in events:
            buffer.take([event])
            if buffer.has_exited or self.words >= self._most_words:
                return
        buffer.finish()

    def run(self, window: Window) -> None:
        if self.words < self._most_words:
            self._firing, self._verdicts = next(self._groups, -1), {}
            super().run(window)
            self.words += sum(cohort.origin >= 0 for cohort in window.in_print_order())
            stopped = self._verdicts.items()
            self.counts.update((plan.rule, test) for (plan, _), test in stopped if test is not None)

    def visit(self, plan: Plan, cohort: Cohort) -> Action | None:
        self._examine(plan, cohort)
        if plan.bit & self._firing or plan.rule.type is RuleType.WITH:
            return self._noted(super().visit(plan, cohort))
        cohort.agenda &= ~plan.bit
        self.strike(plan, cohort)
        return None

    def visit_inside(self, plan: Plan, cohort: Cohort) -> Action | None:
        self._examine(plan, cohort)
        return self._noted(super().visit_inside(plan, cohort))

    def _examine(self, plan: Plan, cohort: Cohort) -> None:
        if plan.steps and (plan, cohort) not in self._verdicts:
            self._verdicts[plan, cohort] = self._examiner.only_failure(plan, cohort)

    def _noted(self, action: Action | None) -> Action | None:
        if action:
            self._verdicts[action.plan, action.subject] = None
        return action
