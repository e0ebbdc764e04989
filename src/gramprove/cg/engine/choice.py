"""Trying one rule at one cohort: which readings, if any, it would act on."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from gramprove.cg.engine.program import MAPPING_RULES, NARROWING_RULES, Plan
from gramprove.cg.engine.scope import Aim, Binding
from gramprove.cg.engine.state import StreamState
from gramprove.cg.engine.steps import Step
from gramprove.cg.stream.model import Reading, Word
from gramprove.cg.stream.windows import Cohort
from gramprove.cg.syntax.model import Rule, RuleType, TagSet

_NEED_PARENT = (RuleType.REMPARENT, RuleType.SWITCHPARENT)

_COUNT_PROTECTED = frozenset(
    map(
        RuleType,
        ["PROTECT", "ADD", "MAP", "REPLACE", "SELECT", "REMOVE", "IFF", "SUBSTITUTE", "UNMAP"],
    )
)


@dataclass(slots=True)
class Choice:
    cohort: Cohort
    """The cohort to act on, which `A` can move away from the one tried."""
    hits: dict[Reading, bool]
    """Its readings that matched, and whether the tests then held."""
    acts: bool = False
    found_target: bool = False
    selects: bool = False
    bindings: dict[Reading, Mapping[TagSet, Binding]] = field(default_factory=dict)
    captures: dict[int, tuple[str, ...]] = field(default_factory=dict)
    """By the reading's number."""
    contexts: tuple[Cohort | None, ...] = ()
    """Where each test ended, for the rules inside a WITH."""
    mark: Cohort | None = None
    aims: Mapping[Reading, Aim] = field(default_factory=dict)
    """For readings of the cohort tried, where `A` has led, in a release that aims at the match."""


def removed_by(rule: Rule, word: Word) -> tuple[str, tuple[Reading, ...]]:
    """The name and content of the word's field that the rule puts removed readings in."""
    name = (
        "delayed"
        if "DELAYED" in rule.flags
        else "ignored"
        if "IGNORED" in rule.flags
        else "deleted"
    )
    return name, getattr(word, name)


def is_skipped(state: StreamState, plan: Plan, cohort: Cohort) -> bool:
    """Whether the rule passes over the cohort without looking at its target."""
    rule, word = plan.rule, cohort.word
    kind, flags = rule.type, rule.flags
    if not (word.readings and (state.scope.block or state.program.fits_form(rule, word))):
        return True
    if rule.level == 0 and rule.target in cohort.failed_sets:
        return True
    if len(word.readings) == 1:
        if kind in NARROWING_RULES and (
            kind is RuleType.SELECT
            or state.was_selecting
            or word.readings[0].magic
            or not plan.unsafe
        ):
            return True
    elif kind is RuleType.UNMAP and "SAFE" in flags:
        return True
    if kind is RuleType.RESTORE and not removed_by(rule, word)[1]:
        return True
    if kind is RuleType.DELIMIT and cohort is cohort.window.cohorts[-1]:
        return True
    if kind is RuleType.SETPARENT and "SAFE" in flags and cohort.parent is not None:
        if state.program.release.spares_attached:
            return True
    elif kind in _NEED_PARENT and cohort.parent is None:
        return True
    enclosure = state.scope.enclosure
    inside = enclosure is not None and enclosure.left <= cohort.index <= enclosure.right
    return ("ENCL_OUTER" if inside else "ENCL_INNER") in flags or (
        "NOPARENT" in flags and cohort.parent is not None
    )


def choose(state: StreamState, plan: Plan, cohort: Cohort, *, tests_hold: bool = False) -> Choice:
    """`tests_hold` spares the tests, where they are known to hold and to have no side effects."""
    rule, scope, sets = plan.rule, state.scope, state.program.sets
    release, aims = state.program.release, dict[Reading, Aim]()
    scope.enter(rule, cohort, capturing=plan.capturing)
    hits = scope.subject_hits
    choice = Choice(cohort, hits, selects=rule.type is RuleType.SELECT)
    state.contexts.visited = {cohort}
    skips_mapped = rule.type in MAPPING_RULES or "NOMAPPED" in rule.flags
    successes = 0
    last_success = None
    protected = []
    twins: dict[frozenset[str], tuple[Reading, int]] = {}
    settled = good = tests_hold
    readings = cohort.word.readings
    for whole in readings:
        reading = whole.at(rule.level)
        hits.pop(whole, None)
        if reading is None or (skips_mapped and reading.mapped):
            continue
        if reading.magic and state.program.options.no_magic_readings:
            continue
        if reading.protected and rule.type is not RuleType.UNPROTECT:
            protected.append(whole)
            if choice.selects and release.aims_at_match:
                hits[whole] = True
                aims |= {whole: scope.aim} if scope.aim else {}
            continue
        if scope.aim:
            aims[whole] = scope.aim
        if plan.ignores_mappings and len(readings) > 1:
            twin, number = twins.setdefault(reading.plain_tags(), (whole, reading.number))
            if twin is not whole:
                if twin in hits:
                    hits[whole] = hits[twin]
                    successes += hits[twin]
                    choice.bindings[whole] = choice.bindings.get(twin, {})
                    choice.captures[reading.number] = choice.captures.get(number, ())
                else:  # `A` has undone the twin's match, but its tests still count
                    successes += release.aims_at_match and twin is last_success
                continue
        scope.begin(whole, reading)
        if not sets.matches(rule.target, reading, cohort, scope):
            continue
        choice.found_target = True
        scope.target = cohort
        hits[whole] = False
        if not settled:
            good, settled = _tests_hold(state, plan, cohort, choice)
            if scope.aim:
                aims[whole] = scope.aim
        last_success = whole if good else None
        if good:
            if whole in hits or not release.aims_at_match:
                hits[whole] = True
            successes += 1
            if rule.type is RuleType.IFF and not choice.selects:
                choice.selects = True
                successes += len(protected)  # vislcg3 counts these twice
            choice.bindings[whole] = scope.bindings
            if plan.capturing and release.tests_each_reading:
                choice.captures[reading.number] = scope.captures
            elif plan.capturing:
                earlier = (
                    choice.captures.get(r.number) for r in readings[: readings.index(whole)][::-1]
                )
                choice.captures[reading.number] = scope.captures or next(filter(None, earlier), ())
    if choice.selects and not release.aims_at_match:
        hits.update(dict.fromkeys(protected, True))
    if not release.aims_at_match or rule.type in _COUNT_PROTECTED:
        successes += len(protected)
    choice.found_target |= successes > 0 or bool(protected)
    choice.acts = successes > 0 or (choice.found_target and rule.type is RuleType.IFF)
    if successes == len(readings) and rule.type in NARROWING_RULES:
        choice.acts = plan.unsafe and not choice.selects
    state.was_selecting, scope.active = choice.selects, None
    if release.aims_at_match:
        # These rules find their own far cohort, from the one tried.
        choice.aims = {} if rule.far_tests and rule.type is not RuleType.MERGECOHORTS else aims
    elif scope.attach and scope.attach is not cohort:
        choice.cohort, choice.hits = scope.attach, scope.attach_hits
    return choice


def _tests_hold(
    state: StreamState, plan: Plan, cohort: Cohort, choice: Choice
) -> tuple[bool, bool]:
    """The verdict, and whether it stands for the remaining readings too."""
    scope, rule, contexts = state.scope, plan.rule, state.contexts
    steps = state.test_orders.get(rule.index, plan.steps)
    settled = False
    ends: list[Cohort | None] = []
    for step in steps:
        if not test_holds(state, rule, step, cohort):
            if state.every_test:
                _try_in_vain(state, rule, steps[len(ends) + 1 :], cohort)
            if step is not steps[0] and not plan.keeps_order and state.keeps_test_orders:
                order = [step, *(other for other in steps if other is not step)]
                state.test_orders = state.test_orders | {rule.index: order}
            return False, settled
        ends.append(scope.merge_with or contexts.reached)
        settled = plan.shares_tests and not scope.bindings
    if choice.mark is None:
        choice.contexts, choice.mark = tuple(ends), scope.mark
    return True, settled


def test_holds(state: StreamState, rule: Rule, step: Step, cohort: Cohort) -> bool:
    scope = state.scope
    if "REMEMBERX" not in rule.flags:
        scope.mark = cohort
    scope.merge_with = None
    walled = step.builds_wall or (state.program.options.no_pass_origin and not step.removes_wall)
    return state.contexts.holds(step, cohort, cohort if walled else None)


def _try_in_vain(state: StreamState, rule: Rule, steps: list[Step], cohort: Cohort) -> None:
    """Leave no trace of the tests but the sets that failed."""
    scope = state.scope
    before = vars(scope).copy()
    scope.subject_hits, scope.attach_hits = {}, {}
    for step in steps:
        test_holds(state, rule, step, cohort)
    vars(scope).update(before)
