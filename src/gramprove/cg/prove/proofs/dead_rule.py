"""Proves that a rule never fires: on an open window, so for every length and every pass."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto

from gramprove.cg.engine.blocks import aiming_contexts
from gramprove.cg.prove.model import actions
from gramprove.cg.prove.model.columns import Setting
from gramprove.cg.prove.model.grammar_facts import GrammarFacts
from gramprove.cg.prove.model.grammar_model import GrammarModel
from gramprove.cg.prove.model.inputs import InputClass
from gramprove.cg.prove.model.left_out import Gap
from gramprove.cg.prove.model.reach import reach_of
from gramprove.cg.prove.model.rule_conditions import Trial
from gramprove.cg.prove.model.window import Moment, Shape, Window
from gramprove.cg.prove.proofs.far_scans import is_refuted_by_scans
from gramprove.cg.prove.proofs.solver import ProofSolver
from gramprove.cg.prove.proofs.timeline import Sweep, Timeline, block_of, gap_of, timeline_of
from gramprove.cg.semantics.circuit import FALSE, Budget, BudgetExceeded, Circuit, Lit
from gramprove.cg.syntax.model import Rule, RuleType, Test

_MAX_MARGIN = 2
_STEPS_TO_EXPLAIN = 300_000
_FEW = 8


class Need(Enum):
    """What a rule needs in order to fire, apart from its tests."""

    WORD_FORM = auto()
    TARGET = auto()
    OTHER_READING = auto()
    FOLLOWING_WORD = auto()
    BLOCK = auto()
    """The WITH around it fires."""
    EVERYTHING = auto()
    """The target and all the tests, where they cannot be taken apart."""
    AMBIGUOUS_WORD = auto()


@dataclass(frozen=True)
class Proof:
    """Either blockers, or needs and tests that cannot all be met."""

    needs: tuple[Need, ...]
    tests: tuple[Test, ...]
    blockers: tuple[Rule, ...]
    is_minimal: bool = True
    """False if the budget ran out before each of them was shown to be needed."""

    @classmethod
    def of(cls, parts: Sequence[Need | Test | Rule], *, is_minimal: bool = True) -> Proof:
        return cls(
            tuple(part for part in parts if isinstance(part, Need)),
            tuple(part for part in parts if isinstance(part, Test)),
            tuple(part for part in parts if isinstance(part, Rule)),
            is_minimal,
        )


def prove(
    model: GrammarModel,
    goal: Rule,
    encoded: Collection[Rule],
    inputs: InputClass,
    budget: Budget | None = None,
    *,
    comparing_scans: bool = False,
) -> Proof | None:
    """Tries with the `encoded` rules modelled exactly, and all others left to do their worst."""
    block = None if goal.parent is None else model.grammar.rules[goal.parent]
    outer = block and prove(model, block, encoded, inputs, budget, comparing_scans=comparing_scans)
    if outer:
        return Proof((Need.BLOCK,), (), outer.blockers, outer.is_minimal)
    timeline = timeline_of(model.facts, goal, reliable_among(model, encoded))
    window, moment, binding = stage(model, [goal, *filter(None, [block])], timeline, inputs, budget)
    circuit = window.circuit
    solver = ProofSolver(window, inputs)
    of_block: list[tuple[Need | Test, Lit]] = []
    if block and shares_cohort(model.facts, goal, block):
        of_block = [(Need.BLOCK, actions.fires(Trial(model.conditions(block), moment), 0))]
        moment = actions.after_gap(moment, gap_of(model.facts, block_of(model.facts, goal)))

    def switches(trial: Trial) -> dict[Lit, Need | Test | Rule]:
        parts: dict[Lit, Need | Test | Rule] = {}
        for need, literal in (
            *_needs(trial),
            *_far_needs(trial),
            *of_block,
            *_ambiguity(trial, inputs),
        ):
            parts[switch := circuit.fresh()] = need
            circuit.require(-switch, literal)
        return parts | {literal: rule for rule, literal in binding.items()}

    earlier_scans = len(window.far_scans)
    parts = switches(Trial(model.conditions(goal), moment))
    if solver.is_possible(list(parts)) and not (
        comparing_scans and is_refuted_by_scans(window, solver, list(parts), earlier_scans)
    ):
        return None
    if Need.EVERYTHING in parts.values() and not binding:
        # Without unification the tests stand alone, and the guilty ones can be named.
        apart = switches(Trial(model.conditions(goal), moment, unbound=True))
        parts = parts if solver.is_possible(list(apart)) else apart
    blockers = [literal for literal, part in parts.items() if isinstance(part, Rule)]
    own = [literal for literal in parts if literal not in blockers]
    circuit.budget = Budget(_STEPS_TO_EXPLAIN)
    blockers = minimal_core(solver, circuit, blockers, own)
    core = [parts[literal] for literal in blockers or minimal_core(solver, circuit, own, [])]
    return Proof.of(core, is_minimal=circuit.budget.left >= 0)


def shares_cohort(facts: GrammarFacts, goal: Rule, block: Rule) -> bool:
    """Whether it is only tried where its WITH was, with the window still in the same shape."""
    members = block_of(facts, goal)
    # After an inner WITH, a slip lets the rest of the outer block go anywhere.
    follows_block = any(
        r.type is RuleType.WITH for r in facts.grammar.rules[block.index + 1 : goal.index]
    )
    moves = any(facts.effect(rule).moves_end for rule in members)
    is_aimed = aiming_contexts(goal) or facts.effect(block).elsewhere
    return not (follows_block or moves or is_aimed or goal.type is RuleType.WITH)


def stage(
    model: GrammarModel,
    goals: Sequence[Rule],
    timeline: Timeline,
    inputs: InputClass,
    budget: Budget | None,
) -> tuple[Window, Moment, dict[Rule, Lit]]:
    """An open window with room for the goals on the word at 0, and its state after the timeline.

    Each encoded rule comes with a literal that binds it to act wherever it can.
    """
    swept = list(dict.fromkeys(step.rule for step in timeline.steps if not isinstance(step, Gap)))
    own = reach_of(
        model.grammar, (test for rule in goals for test in (*rule.tests, *rule.far_tests[:1]))
    )
    theirs = reach_of(model.grammar, (test for rule in swept for test in rule.tests))
    shape = Shape(
        max(own.left + min(theirs.left, _MAX_MARGIN), theirs.left),
        max(own.right + min(theirs.right, _MAX_MARGIN), theirs.right),
    )
    window = open_window(model, inputs, shape, timeline, budget)
    window.circuit.require(window.is_word(0))
    binding = {rule: window.circuit.fresh() for rule in swept}
    return window, run_steps(model, window.input, timeline.steps, binding), binding


def reliable_among(model: GrammarModel, rules: Collection[Rule]) -> set[Rule]:
    """The rules that a proof may count on to act exactly as encoded."""
    encodable = (r for r in rules if actions.is_encodable(model.conditions(r), proving=True))
    return {rule for rule in encodable if not model.caches.may_skip(rule)}


def open_window(
    model: GrammarModel,
    inputs: InputClass,
    shape: Shape,
    timeline: Timeline,
    budget: Budget | None = None,
) -> Window:
    setting = Setting(
        model.facts, Circuit(budget), inputs.ordinary, True, timeline.inserters, inputs.arrivals
    )
    return Window(setting, model.caches, shape, reshaped=timeline.reshaped)


def run_steps(
    model: GrammarModel, moment: Moment, steps: Sequence[Gap | Sweep], binding: dict[Rule, Lit]
) -> Moment:
    for step in steps:
        if isinstance(step, Gap):
            moment = actions.after_gap(moment, step)
        elif step.settled:
            actions.keep_quiet(
                model.conditions(step.rule),
                moment,
                binding[step.rule],
                before_insertions=step.before_insertions,
            )
            # It may last have been tried a pass earlier, before vislcg3 had forgotten as much.
            moment = moment.changed({}, rewritten=True)
        else:
            moment = actions.sweep(
                model.conditions(step.rule),
                moment,
                binding[step.rule],
                before_insertions=step.before_insertions,
            )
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
    if trial.choices or not trial.conditions.facts.needs_its_tests(rule):
        return [(Need.EVERYTHING, actions.fires(trial, 0))]
    return needs_of_target(trial) + [(test, trial.test(test, 0)) for test in rule.tests]


def needs_of_target(trial: Trial) -> list[tuple[Need | Test, Lit]]:
    rule, moment = trial.rule, trial.moment
    readings, cell = trial.readings(0), moment.cells[0]
    needs: list[tuple[Need | Test, Lit]] = [(Need.TARGET, cell.some(readings))]
    if actions.needs_other_reading(trial):
        needs.append((Need.OTHER_READING, cell.some(~readings)))
    if rule.wordform:
        needs.append((Need.WORD_FORM, trial.has_form(0)))
    if rule.type is RuleType.DELIMIT:
        needs.append((Need.FOLLOWING_WORD, moment.is_word(1)))
    return needs


def _ambiguity(trial: Trial, inputs: InputClass) -> list[tuple[Need | Test, Lit]]:
    """Rules that are left out may seem to turn one reading into two that differ."""
    facts, rule, cohort = trial.conditions.facts, trial.rule, trial.moment.window.cohorts[0]
    tells_apart = actions.needs_other_reading(trial) and rule.level is not None
    if not (inputs.lexicon and facts.rewriters and tells_apart and facts.keeps_lone_readings):
        return []
    if trial.conditions.is_loose:
        return []
    if cohort.ambiguous == FALSE:
        cohort.ambiguous = trial.moment.circuit.fresh()
    return [(Need.AMBIGUOUS_WORD, cohort.ambiguous)]


def _far_needs(trial: Trial) -> list[tuple[Need | Test, Lit]]:
    """The tests after TO, FROM or WITH that start from the target."""
    rule, conditions = trial.rule, trial.conditions
    if not rule.far_tests or conditions.facts.effect(rule).elsewhere:
        return []
    unbound = Trial(conditions, trial.moment, unbound=True)
    tests = rule.far_tests if rule.type is RuleType.MERGECOHORTS else rule.far_tests[:1]
    return [(test, unbound.far_test(test)) for test in tests]


def minimal_core(
    solver: ProofSolver, circuit: Circuit, candidates: Sequence[Lit], given: Sequence[Lit]
) -> list[Lit]:
    """Drops the last candidates first. Those that there is no budget left to try, stay."""
    needed: list[Lit] = []
    rest = list(candidates)
    with suppress(BudgetExceeded):
        while rest:
            if solver.is_possible([*given, *rest[:-1], *needed]):
                needed.insert(0, rest.pop())
            else:
                core = circuit.core() if len(rest) > _FEW else rest
                rest = [literal for literal in rest[:-1] if literal in core]
    return rest + needed
