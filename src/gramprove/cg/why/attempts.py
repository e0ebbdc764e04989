"""Examines one rule at one cohort, and finds what stands in its way."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto
from itertools import islice

from gramprove.cg.engine.choice import is_skipped, test_holds
from gramprove.cg.engine.program import MAPPING_RULES, NARROWING_RULES, Plan, sets_of
from gramprove.cg.engine.state import StreamState
from gramprove.cg.engine.steps import steps_within
from gramprove.cg.stream.model import Reading
from gramprove.cg.stream.windows import Cohort
from gramprove.cg.syntax.model import Rule, RuleType, Test
from gramprove.cg.syntax.tags import Tag, TagKind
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
    also_failing: int = 0
    """Where there is nothing to do, how many of the tests would fail anyway."""

    @property
    def nearness(self) -> tuple[int, int]:
        return list(Cause).index(self.cause), -len(self.failures)


class Examiner:
    """It works on a state of its own, and without vislcg3's caches."""

    def __init__(self, running: StreamState) -> None:
        self._running = running
        self._state = state = StreamState(program := running.program)
        always_span = program.options.always_span
        self._plain_contexts = state.contexts
        self._contexts = RecordingContexts(program.sets, state.scope, always_span=always_span)

    def attempt(self, plan: Plan, cohort: Cohort) -> Attempt:
        if (attempt := self._before_tests(plan, cohort)).cause in (Cause.WORD_FORM, Cause.TARGET):
            return attempt
        nearby = (cohort.window.previous, cohort.window, cohort.window.next)
        cohorts = (each for window in nearby if window for each in window.cohorts)
        cached = {each: (each.failed_sets, each.measured) for each in cohorts}
        try:
            for each in cached:
                each.failed_sets = frozenset()
            return self._with_tests(plan, cohort, attempt)
        finally:
            for each, remembered in cached.items():
                each.failed_sets, each.measured = remembered

    def only_failure(self, plan: Plan, cohort: Cohort) -> int | None:
        """The number of the one test that stands in the way. Quick, but it feeds the caches."""
        attempt, state = self._before_tests(plan, cohort), self._state
        if attempt.cause is not Cause.OTHER:
            return None
        state.contexts = self._plain_contexts
        for whole in attempt.targets[:1] if plan.shares_tests else attempt.targets:
            self._is_target(plan, cohort, whole)
            state.scope.target = cohort
            failing = (
                number
                for number, step in enumerate(plan.steps)
                if not test_holds(state, plan.rule, step, cohort)
            )
            if len(first := list(islice(failing, 2))) == 1:
                return first[0]
        return None

    def _before_tests(self, plan: Plan, cohort: Cohort) -> Attempt:
        rule, at, scope = plan.rule, seen(cohort), self._state.scope
        if not self._state.program.fits_form(rule, cohort.word):
            return Attempt(rule, at, Cause.WORD_FORM)
        theirs = self._running.scope
        scope.variables, scope.enclosure = theirs.variables, theirs.enclosure
        scope.block = theirs.block
        scope.enter(rule, cohort, capturing=plan.capturing)
        readings = cohort.word.readings
        if not (matching := tuple(r for r in readings if self._is_target(plan, cohort, r))):
            return Attempt(rule, at, Cause.TARGET)

        def idle(why: Idle) -> Attempt:
            return Attempt(rule, at, Cause.NOTHING_TO_DO, why, targets=matching)

        levels = {whole: whole.at(rule.level) or whole for whole in matching}
        skips_mapped = rule.type in MAPPING_RULES or "NOMAPPED" in rule.flags
        targets = [whole for whole in levels if not (skips_mapped and levels[whole].mapped)]
        if not targets:
            return idle(Idle.MAPPED)
        if rule.type is not RuleType.UNPROTECT:
            targets = [whole for whole in targets if not levels[whole].protected]
        if not targets:
            return idle(Idle.PROTECTED)
        if is_skipped(self._state, plan, cohort):
            is_last = _keeps_one(plan) and len(readings) == 1
            return idle(Idle.LAST_READING if is_last else Idle.PASSED_OVER)
        if rule.type is RuleType.SUBSTITUTE and not any(
            _may_have(rule, levels[t]) for t in targets
        ):
            return idle(Idle.NO_CHANGE)
        takes_all = _keeps_one(plan) and len(targets) == len(readings)
        if takes_all and self._state.program.sets.traits[rule.target].pure:
            return idle(Idle.ALL_MATCH)
        return Attempt(rule, at, Cause.OTHER, targets=tuple(targets))

    def _is_target(self, plan: Plan, cohort: Cohort, whole: Reading) -> bool:
        """Leaves what the target binds in the scope."""
        scope, reading = self._state.scope, whole.at(plan.rule.level)
        scope.enter(plan.rule, cohort, capturing=plan.capturing)
        scope.begin(whole, reading)
        sets = self._state.program.sets
        return reading is not None and sets.matches(plan.rule.target, reading, cohort, scope)

    def _with_tests(self, plan: Plan, cohort: Cohort, attempt: Attempt) -> Attempt:
        self._state.contexts, targets = self._contexts, attempt.targets
        if attempt.idle:
            return replace(attempt, also_failing=len(self._failures(plan, cohort, targets[0])))
        tried = targets[:1] if plan.shares_tests else targets
        failures = [self._failures(plan, cohort, whole) for whole in tried]
        takes_all = _keeps_one(plan) and len(targets) == len(cohort.word.readings)
        if takes_all and not (any(failures) and self._tells_readings_apart(plan)):
            failing = len(failures[0])
            return replace(
                attempt, cause=Cause.NOTHING_TO_DO, idle=Idle.ALL_MATCH, also_failing=failing
            )
        if (fewest := min(failures, key=len)) and plan.rule.type is not RuleType.IFF:
            return replace(attempt, cause=Cause.TEST, failures=fewest)
        return attempt

    def _tells_readings_apart(self, plan: Plan) -> bool:
        program = self._state.program
        steps = steps_within(plan.rule.tests, program.grammar.templates)
        return any(not program.sets.traits[each].pure for step in steps for each in sets_of(step))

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


def _may_have(substitute: Rule, reading: Reading) -> bool:
    """One of the tags to take away."""
    return any(
        not isinstance(tag, Tag) or tag.kind is not TagKind.LITERAL or tag.text in reading.line
        for tag in substitute.other_tags
    )


def _keeps_one(plan: Plan) -> bool:
    kind = plan.rule.type
    return kind in NARROWING_RULES and (kind is RuleType.SELECT or not plan.unsafe)
