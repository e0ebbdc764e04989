"""Tells whether vislcg3 would by now have seen a set fail on a cohort.

Once a set has failed on a cohort's main readings, vislcg3 takes it to fail on the subreadings too.
The fast path skips most tests, so when that matters it goes back over the window's record, and
tries the few rules that could have tested the set there.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from gramprove.cg.engine.choice import choose, is_skipped
from gramprove.cg.engine.program import Plan, sets_of
from gramprove.cg.engine.state import StreamState
from gramprove.cg.engine.steps import steps_within
from gramprove.cg.engine.tuned.history import History, Moment, Record
from gramprove.cg.engine.tuned.tuning import Tuning
from gramprove.cg.stream.windows import Cohort
from gramprove.cg.syntax.model import Rule, TagSet, Test


class _ReachedPresentError(Exception):
    pass


class Hindsight:
    def __init__(self, tuning: Tuning, state: StreamState, history: History) -> None:
        self._tuning = tuning
        self._history = history
        self._real = state
        self._state = StreamState(tuning.program, every_test=state.every_test)
        self._state.keeps_test_orders = False
        self._offsets: dict[tuple[Rule, TagSet], list[int] | None] = {}

    def has_failed(self, tag_set: TagSet, cohort: Cohort, now: Moment, record: Record) -> bool:
        scope, real = self._state.scope, self._real.scope
        scope.variables, scope.enclosure = real.variables, real.enclosure
        names = self._tuning.program.sets.names(tag_set)
        own_changes = [change for change in record.changes if change.place == cohort.index]
        renewals = [change.moment for change in own_changes if not names.isdisjoint(change.renewed)]
        since = max(renewals, default=(-1, 0, 0))
        cohorts, future = cohort.window.cohorts, record.changes[::-1]
        present = [(other.word, other.failed_sets) for other in cohorts]
        for other, word in zip(cohorts, record.words, strict=True):
            other.word, other.failed_sets = word, frozenset()
        try:
            for moment, plan in self._tries(tag_set, cohort, now, record):
                while future and future[-1].moment < moment:
                    change = future.pop()
                    cohorts[change.place].word = change.after
                if moment > since and self._fails_in(tag_set, cohort, plan, moment, now):
                    return True
            return False
        finally:
            for other, (word, failed_sets) in zip(cohorts, present, strict=True):
                other.word, other.failed_sets = word, failed_sets

    def _tries(
        self, tag_set: TagSet, cohort: Cohort, now: Moment, record: Record
    ) -> Iterator[tuple[Moment, Plan]]:
        program, length = self._tuning.program, len(record.words)
        targets = 0
        for word in (*record.words, *(change.after for change in record.changes)):
            targets |= (word.profile or self._tuning.screen.profile(word)).targets
        for number, rules in enumerate(record.passes):
            for rule in program.members(rules & targets & self._tuning.testers[tag_set]):
                if (rule, tag_set) not in self._offsets:
                    self._offsets[rule, tag_set] = self._offsets_testing(rule, tag_set)
                offsets = self._offsets[rule, tag_set]
                for place in (
                    range(length) if offsets is None else [cohort.index - o for o in offsets]
                ):
                    if (number, rule.index, place) > now:
                        return
                    if 0 < place < length:
                        yield (number, rule.index, place), program.plans[rule.index]

    def _offsets_testing(self, rule: Rule, tag_set: TagSet) -> list[int] | None:
        """Where the rule may try the set, from the right; None for anywhere."""
        offsets = set()
        for test in rule.tests:
            step: Test | None = test
            offset = 0
            while step and step.set and (position := step.position):
                if position.relation or position.modifiers - {"C"}:
                    break
                offset += position.offset
                if step.set is tag_set:
                    offsets.add(offset)
                step = step.link
            rest = steps_within([step] if step else [], self._tuning.program.grammar.templates)
            if any(tag_set in sets_of(later) for later in rest):
                return None
        return None if rule.far_tests else sorted(offsets, reverse=True)

    def _fails_in(
        self, tag_set: TagSet, cohort: Cohort, plan: Plan, moment: Moment, now: Moment
    ) -> bool:
        subject, state = cohort.window.cohorts[moment[2]], self._state
        if not subject.word.profile.targets & plan.bit or is_skipped(state, plan, subject):
            return False

        def overlooks(asked: TagSet, where: Cohort) -> bool:
            if moment == now and asked is tag_set and where is cohort:
                raise _ReachedPresentError
            return asked in where.failed_sets

        scope = state.scope
        scope.overlooks = overlooks
        if plan.keeps_order or len(plan.steps) < 2 or plan.rule in self._tuning.impure:
            with suppress(_ReachedPresentError):
                choose(state, plan, subject)
            return tag_set in cohort.failed_sets
        failing_the_set, ending_the_try = set(), set()
        for number, step in enumerate(plan.steps):
            scope.subject = scope.mark = subject
            holds, before = False, cohort.failed_sets
            with suppress(_ReachedPresentError):
                holds = state.contexts.holds(step, subject, subject if step.builds_wall else None)
            if tag_set in cohort.failed_sets:
                failing_the_set.add(number)
            elif not holds:
                ending_the_try.add(number)
            cohort.failed_sets = before
        if not (failing_the_set and ending_the_try) or (state.every_test and moment != now):
            return bool(failing_the_set)
        return self._history.comes_first(plan.rule, failing_the_set, ending_the_try, moment)
