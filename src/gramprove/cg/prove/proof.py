"""Proves that a rule never fires: on an open window, so for every length and every pass."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from gramprove.cg.prove import actions
from gramprove.cg.prove.columns import Setting
from gramprove.cg.prove.conditions import Trial
from gramprove.cg.prove.reach import reach_of
from gramprove.cg.prove.theory import Refiner, World
from gramprove.cg.prove.timeline import Gap, Sweep, Timeline, any_time, timeline_of
from gramprove.cg.prove.verdict import Need
from gramprove.cg.prove.window import Moment, Shape, Window
from gramprove.cg.prove.workbench import Workbench
from gramprove.cg.semantics.circuit import Budget, BudgetExceeded, Circuit, Lit
from gramprove.cg.semantics.contexts import Contexts, Route
from gramprove.cg.semantics.formulas import Formula, Free, Hole, fill
from gramprove.cg.semantics.steps import SCANS, is_exact, may_leave_window, modifiers_of
from gramprove.cg.syntax.model import Position, Rule, RuleType, Test

_MAX_MARGIN = 2
_STEPS_TO_EXPLAIN = 300_000
_FEW = 8


@dataclass(frozen=True)
class Proof:
    """Either blockers, or needs and tests that cannot all be met. None is superfluous."""

    needs: tuple[Need, ...]
    tests: tuple[Test, ...]
    blockers: tuple[Rule, ...]


def prove(
    bench: Workbench,
    goal: Rule,
    encoded: Collection[Rule],
    world: World,
    budget: Budget | None = None,
) -> Proof | None:
    """Tries with the `encoded` rules modelled exactly, and all others left to do their worst."""
    timeline = timeline_of(bench.facts, goal, reliable_among(bench, encoded))
    window, moment, binding = stage(bench, [goal], timeline, world, budget)
    circuit = window.circuit
    refiner = Refiner(window, world)

    def switches(trial: Trial) -> dict[Lit, Need | Test | Rule]:
        parts: dict[Lit, Need | Test | Rule] = {}
        for need, literal in _needs(trial):
            parts[switch := circuit.fresh()] = need
            circuit.require(-switch, literal)
        return parts | {literal: rule for rule, literal in binding.items()}

    parts = switches(Trial(bench.conditions(goal), moment))
    if refiner.is_possible(list(parts)):
        return None
    if Need.EVERYTHING in parts.values() and not binding:
        # Without unification the tests stand alone, and the guilty ones can be named.
        apart = switches(Trial(bench.conditions(goal), moment, unbound=True))
        parts = parts if refiner.is_possible(list(apart)) else apart
    blockers = [literal for literal, part in parts.items() if isinstance(part, Rule)]
    own = [literal for literal in parts if literal not in blockers]
    circuit.budget = Budget(_STEPS_TO_EXPLAIN)
    blockers = _minimal_core(refiner, circuit, blockers, own)
    core = [parts[literal] for literal in blockers or _minimal_core(refiner, circuit, own, [])]
    return Proof(
        tuple(part for part in core if isinstance(part, Need)),
        tuple(part for part in core if isinstance(part, Test)),
        tuple(part for part in core if isinstance(part, Rule)),
    )


def stage(
    bench: Workbench, goals: Sequence[Rule], timeline: Timeline, world: World, budget: Budget | None
) -> tuple[Window, Moment, dict[Rule, Lit]]:
    """An open window with room for the goals on the word at 0, and its state after the timeline.

    Each encoded rule comes with a literal that binds it to act wherever it can.
    """
    swept = list(dict.fromkeys(step.rule for step in timeline.steps if not isinstance(step, Gap)))
    own = reach_of(bench.grammar, (test for rule in goals for test in rule.tests))
    theirs = reach_of(bench.grammar, (test for rule in swept for test in rule.tests))
    shape = Shape(
        max(own.left + min(theirs.left, _MAX_MARGIN), theirs.left),
        max(own.right + min(theirs.right, _MAX_MARGIN), theirs.right),
    )
    window = open_window(bench, world, shape, timeline, budget)
    window.circuit.require(window.is_word(0))
    binding = {rule: window.circuit.fresh() for rule in swept}
    return window, run_steps(bench, window.input, timeline.steps, binding), binding


def reliable_among(bench: Workbench, rules: Collection[Rule]) -> set[Rule]:
    """The rules that a proof may count on to act exactly as encoded."""
    encodable = (r for r in rules if actions.is_encodable(bench.conditions(r), proving=True))
    return {rule for rule in encodable if not bench.caches.may_skip(rule)}


def open_window(
    bench: Workbench, world: World, shape: Shape, timeline: Timeline, budget: Budget | None = None
) -> Window:
    setting = Setting(bench.facts, Circuit(budget), world.ordinary, True, timeline.inserters)
    return Window(setting, bench.caches, shape, reshaped=timeline.reshaped)


def run_steps(
    bench: Workbench, moment: Moment, steps: Sequence[Gap | Sweep], binding: dict[Rule, Lit]
) -> Moment:
    for step in steps:
        if isinstance(step, Gap):
            moment = actions.disturb(moment, step)
        elif step.settled:
            actions.keep_quiet(bench.conditions(step.rule), moment, binding[step.rule])
            # It may last have been tried a pass earlier, before vislcg3 had forgotten as much.
            moment = moment.changed({}, rewritten=True)
        else:
            moment = actions.sweep(bench.conditions(step.rule), moment, binding[step.rule])
    return moment.changed({}, rewritten=False)


def _needs(trial: Trial) -> list[tuple[Need | Test, Lit]]:
    rule, moment = trial.rule, trial.moment
    if trial.conditions.facts.effect(rule).elsewhere:
        # With `A`, vislcg3 may act on what a failing test has matched.
        return (
            [(Need.TARGET, moment.cells[0].some(trial.readings(0)))]
            if not trial.choices and RuleType.PROTECT not in trial.conditions.facts.types
            else []
        )
    if (
        trial.choices
        or rule.type is RuleType.IFF
        or RuleType.PROTECT in trial.conditions.facts.types
    ):
        return [(Need.EVERYTHING, actions.fires(trial, 0))]
    readings, cell = trial.readings(0), moment.cells[0]
    needs: list[tuple[Need | Test, Lit]] = [(Need.TARGET, cell.some(readings))]
    if actions.needs_other_reading(trial):
        needs.append((Need.OTHER_READING, cell.some(~readings)))
    if rule.wordform:
        needs.append((Need.WORD_FORM, trial.has_form(0)))
    if rule.type is RuleType.DELIMIT:
        needs.append((Need.FOLLOWING_WORD, moment.is_word(1)))
    return needs + [(test, trial.test(test, 0)) for test in rule.tests]


def _minimal_core(
    refiner: Refiner, circuit: Circuit, candidates: Sequence[Lit], given: Sequence[Lit]
) -> list[Lit]:
    """Drops the last candidates first. Those that there is no budget left to try, stay."""
    needed: list[Lit] = []
    rest = list(candidates)
    with suppress(BudgetExceeded):
        while rest:
            if refiner.is_possible([*given, *rest[:-1], *needed]):
                needed.insert(0, rest.pop())
            else:
                core = circuit.core() if len(rest) > _FEW else rest
                rest = [literal for literal in rest[:-1] if literal in core]
    return rest + needed


def prove_by_far_step(
    bench: Workbench, goal: Rule, world: World, budget: Budget | None = None
) -> Proof | None:
    """A scan may end anywhere, but cannot succeed if no cohort at all would satisfy it."""
    facts = bench.facts
    if goal.type is RuleType.IFF or RuleType.PROTECT in facts.types or facts.effect(goal).elsewhere:
        return None
    timeline = any_time(facts, [rule for rule in facts.order if rule is not goal])
    if any(map(may_leave_window, facts.steps(goal))):
        timeline = replace(timeline, reshaped=True)  # that window may not have been read to its end

    def unbound(hole: Hole) -> Formula:
        bound = fill(hole.bound, unbound)
        return bound if hole.exact else bound & Free()

    for test in goal.tests:
        for step in _far_steps(test):
            window = open_window(bench, world, reach_of(facts.grammar, [step]), timeline, budget)
            moment = run_steps(bench, window.input, timeline.steps, {})
            unsteady = frozenset(facts.sets_used(goal))
            contexts = Contexts(
                facts.grammar,
                moment.with_unsteady(unsteady),
                lambda tagset, _: fill(facts.sets.of(tagset), unbound),
                None,
            )
            if not Refiner(window, world).is_possible([contexts.holds(step, 0, Route())]):
                return Proof((), (test,), ())
    return None


def _far_steps(test: Test | None) -> Iterator[Test]:
    """The steps that must hold at some unknown distance, each moved to position 0."""
    far = walled = False
    while test is not None and test.set is not None and test.position is not None:
        modifiers = modifiers_of(test)
        if test.negated or test.inverted or test.quantifier or "B" in modifiers:
            return
        walled = walled or "O" in modifiers
        leaps = not is_exact(test) or bool(modifiers & {*SCANS, *"@<>W"})
        if leaps or (far and walled):
            careful = modifiers & {"C"} if is_exact(test) else frozenset()
            link = test.link if is_exact(test) and not walled else None
            position = Position(0, careful, test.position.level)
            yield replace(test, position=position, barrier=None, careful_barrier=None, link=link)
        far = far or leaps
        test = test.link
