"""Examines one rule at one cohort, and finds what stands in its way."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto

from gramprove.cg.engine.choice import is_skipped, test_holds
from gramprove.cg.engine.program import MAPPING_RULES, NARROWING_RULES, Plan
from gramprove.cg.engine.state import StreamState
from gramprove.cg.stream.model import Reading
from gramprove.cg.stream.windows import Cohort
from gramprove.cg.syntax.model import Rule, RuleType, Test
from gramprove.cg.why.walks import Fault, RecordingContexts, Seen, seen


class Cause(StrEnum):
    """Why a rule did not fire on a cohort."""

    WORD_FORM = "word-form"
    TARGET = "target"
    NOTHING_TO_DO = "nothing-to-do"
    TEST = "test"
    OTHER = "other"


class Idle(Enum):
    """Why there is nothing to do."""

    LAST_READING = auto()
    ALL_MATCH = auto()
    MAPPED = auto()
    PROTECTED = auto()
    PASSED_OVER = auto()
    """For a flag, or for what its type needs, such as a word after a DELIMIT."""
    NO_CHANGE = auto()


@dataclass(frozen=True)
class Attempt:
    rule: Rule
    at: Seen
    cause: Cause
    """OTHER if nothing stands in the way."""
    idle: Idle | None = None
    failures: tuple[tuple[Test, Fault], ...] = ()
    targets: tuple[Reading, ...] = ()

    @property
    def nearness(self) -> tuple[int, int]:
        return list(Cause).index(self.cause), -len(self.failures)


class Examiner:
    """It works on a state of its own, and without vislcg3's caches."""

    def __init__(self, running: StreamState) -> None:
        self._running = running
        self._state = state = StreamState(program := running.program)
        always_span = program.options.always_span
        state.contexts = self._contexts = RecordingContexts(
            program.sets, state.scope, always_span=always_span
        )

    def attempt(self, plan: Plan, cohort: Cohort) -> Attempt:
        rule, at, scope = plan.rule, seen(cohort), self._state.scope
        if not self._state.program.fits_form(rule, cohort.word):
            return Attempt(rule, at, Cause.WORD_FORM)
        theirs = self._running.scope
        scope.variables, scope.enclosure, scope.outer = (
            theirs.variables,
            theirs.enclosure,
            theirs.outer,
        )
        scope.subject, scope.capturing, scope.level = cohort, plan.capturing, rule.level
        scope.keeps_failed_bindings = "CAPTURE_UNIF" in rule.flags
        targets = tuple(
            each for each in cohort.word.readings if self._is_target(plan, cohort, each)
        )
        if not targets:
            return Attempt(rule, at, Cause.TARGET)
        nearby = (cohort.window.previous, cohort.window, cohort.window.next)
        cached = {each: each.failed_sets for window in nearby if window for each in window.cohorts}
        try:
            for each in cached:
                each.failed_sets = frozenset()
            return self._with_targets(plan, cohort, Attempt(rule, at, Cause.OTHER, targets=targets))
        finally:
            for each, failed in cached.items():
                each.failed_sets = failed

    def _is_target(self, plan: Plan, cohort: Cohort, whole: Reading) -> bool:
        """Leaves what the target binds in the scope."""
        scope, reading = self._state.scope, whole.at(plan.rule.level)
        scope.attach, scope.subject_hits, scope.attach_hits = cohort, {}, {}
        scope.begin(whole, reading)
        sets = self._state.program.sets
        return reading is not None and sets.matches(plan.rule.target, reading, cohort, scope)

    def _with_targets(self, plan: Plan, cohort: Cohort, attempt: Attempt) -> Attempt:
        rule, readings = plan.rule, cohort.word.readings

        def idle(why: Idle) -> Attempt:
            return replace(attempt, cause=Cause.NOTHING_TO_DO, idle=why)

        levels = {whole: whole.at(rule.level) or whole for whole in attempt.targets}
        skips_mapped = rule.type in MAPPING_RULES or "NOMAPPED" in rule.flags
        targets = [whole for whole in levels if not (skips_mapped and levels[whole].mapped)]
        if not targets:
            return idle(Idle.MAPPED)
        if rule.type is not RuleType.UNPROTECT:
            targets = [whole for whole in targets if not levels[whole].protected]
        if not targets:
            return idle(Idle.PROTECTED)
        narrows = rule.type in NARROWING_RULES and (rule.type is RuleType.SELECT or not plan.unsafe)
        if is_skipped(self._state, plan, cohort):
            return idle(Idle.LAST_READING if narrows and len(readings) == 1 else Idle.PASSED_OVER)
        takes_all = narrows and len(targets) == len(readings)
        if takes_all and self._state.program.sets.traits[rule.target].pure:
            return idle(Idle.ALL_MATCH)
        tried = targets[:1] if plan.shares_tests else targets
        failures = [self._failures(plan, cohort, whole) for whole in tried]
        if takes_all and not any(failures):
            return idle(Idle.ALL_MATCH)
        if (fewest := min(failures, key=len)) and rule.type is not RuleType.IFF:
            return replace(attempt, cause=Cause.TEST, failures=fewest)
        return attempt

    def _failures(
        self, plan: Plan, cohort: Cohort, whole: Reading
    ) -> tuple[tuple[Test, Fault], ...]:
        self._is_target(plan, cohort, whole)
        state, contexts = self._state, self._contexts
        state.scope.target = cohort
        failures = [
            (step.test, contexts.fault())
            for step in plan.steps
            if not test_holds(state, plan.rule, step, cohort)
        ]
        start = cohort
        for step in plan.far_steps if not failures else ():
            state.scope.attach = None
            if not contexts.holds(step, start):
                return ((step.test, contexts.fault()),)
            if step is plan.far_steps[0] and plan.rule.type is not RuleType.MERGECOHORTS:
                start = state.scope.mark = state.scope.attach or contexts.reached or cohort
        return tuple(failures)
