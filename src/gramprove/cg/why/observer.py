"""Runs a text, and keeps what a rule met at each of its turns."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection
from typing import NamedTuple

from gramprove.cg.engine.action import Action
from gramprove.cg.engine.buffer import WindowBuffer
from gramprove.cg.engine.passes import WindowRunner
from gramprove.cg.engine.program import Plan, Program
from gramprove.cg.engine.state import StreamState
from gramprove.cg.stream.model import Word
from gramprove.cg.stream.texts import Text, words_of
from gramprove.cg.stream.windows import Cohort, Window
from gramprove.cg.syntax.model import Rule
from gramprove.cg.why.attempts import Attempt, Examiner


class Act(NamedTuple):
    rule: Rule
    place: int
    before: Word
    after: Word


class Observer(WindowRunner):
    """The program must trace. The rule `spared` is kept from acting on the cohort at that place."""

    def __init__(
        self,
        program: Program,
        goals: Collection[Rule] = (),
        *,
        spared: tuple[Rule, int] | None = None,
        at_end: Callable[[Examiner, Window], None] | None = None,
    ) -> None:
        super().__init__(StreamState(program))
        self._goals = program.group(goals)
        self._spared = spared
        self._at_end = at_end
        self._examiner = Examiner(self.state)
        self._examined: dict[Rule, list[Word]] = {}
        self.words: list[Word] = []
        self.windows: list[list[int]] = []
        """The places of each one's cohorts."""
        self.acts: list[Act] = []
        self.firings: list[tuple[Rule, int]] = []
        self.fired: dict[Rule, set[int]] = defaultdict(set)
        """The places of the cohorts that have the rule's mark."""
        self.moved: dict[tuple[Rule, int], int] = {}
        """Where a rule acted, if that was not at the cohort on which it was tried."""
        self.attempts: dict[tuple[Rule, int], list[Attempt]] = defaultdict(list)

    def read(self, text: Text) -> Observer:
        events = list(text.events(self.program.dialect()))
        self.words = words_of(events)
        buffer = WindowBuffer(self, lambda finished: None, apertium=text.is_apertium)
        buffer.finish(events)
        return self

    def run(self, window: Window) -> None:
        self._examined.clear()
        before = [cohort.origin for cohort in window.cohorts if cohort.origin >= 0]
        super().run(window)
        cut_off = {cohort.origin for cohort in window.next.cohorts} if window.next else set()
        self.windows.append([place for place in before if place not in cut_off])
        if self._at_end:
            self._at_end(self._examiner, window)

    def could_match(self, rule: Rule, word: Word) -> bool:
        cohort = Cohort(word, self.window, 1, 0)
        levels = filter(None, (whole.at(rule.level) for whole in word.readings))
        self.state.scope.begin(None, None)
        return any(
            self.program.sets.matches(rule.target, r, cohort, self.state.scope) for r in levels
        )

    def pending(self) -> int:
        return super().pending() | self._goals

    def run_rule(self, plan: Plan, rules: int) -> int:
        # vislcg3 does not even visit most of the cohorts at which a rule has nothing to do.
        if plan.bit & self._goals:
            words = [cohort.word for cohort in self.window.cohorts]
            if self._examined.get(plan.rule) != words:
                self._examined[plan.rule] = words
                for cohort in self.window.cohorts[1:]:
                    if not cohort.agenda & plan.bit:
                        self._examine(plan, cohort)
        return super().run_rule(plan, rules)

    def visit(self, plan: Plan, cohort: Cohort) -> Action | None:
        return super().visit(plan, cohort) if self._may_visit(plan, cohort) else None

    def visit_inside(self, plan: Plan, cohort: Cohort) -> Action | None:
        return super().visit_inside(plan, cohort) if self._may_visit(plan, cohort) else None

    def _may_visit(self, plan: Plan, cohort: Cohort) -> bool:
        if plan.bit & self._goals:
            self._examine(plan, cohort)
        return self._spared != (plan.rule, cohort.origin)

    def _examine(self, plan: Plan, cohort: Cohort) -> None:
        self.attempts[plan.rule, cohort.origin].append(self._examiner.attempt(plan, cohort))

    def conclude(self, action: Action) -> Action:
        rule = action.rule
        edits = [edit for edit in action.edits if edit.cohort.index]
        self.acts += [Act(rule, e.cohort.origin, e.before, e.cohort.word) for e in edits]
        if action.shows:
            self.firings.append((rule, action.cohort.origin))
            marked = {edit.cohort.origin for edit in edits if _has_mark(edit.cohort.word, rule)}
            self.fired[rule] |= (marked := marked or {action.cohort.origin})
            if action.subject.origin not in marked:
                self.moved[rule, action.subject.origin] = min(marked)
        return super().conclude(action)


def _has_mark(word: Word, rule: Rule) -> bool:
    return any(rule.index in level.marks for whole in word.held for level in whole.levels())
