"""Proves that a rule never fires: on an open window, so for every length and every pass."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto

from gramprove.cg.prove.model import actions
from gramprove.cg.prove.model.columns import Setting
from gramprove.cg.prove.model.grammar_model import GrammarModel
from gramprove.cg.prove.model.inputs import InputClass
from gramprove.cg.prove.model.left_out import Gap
from gramprove.cg.prove.model.reach import reach_of
from gramprove.cg.prove.model.rule_conditions import Trial
from gramprove.cg.prove.model.window import Moment, Shape, Window
from gramprove.cg.prove.proofs.far_scans import is_refuted_by_scans
from gramprove.cg.prove.proofs.solver import ProofSolver
from gramprove.cg.prove.proofs.timeline import Sweep, Timeline, timeline_of
from gramprove.cg.semantics.circuit import Budget, BudgetExceeded, Circuit, Lit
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
    EVERYTHING = auto()
    """The target and all the tests, where they cannot be taken apart."""


@dataclass(frozen=True)
class Proof:
    """Either blockers, or needs and tests that cannot all be met."""

    needs: tuple[Need, ...]
    tests: tuple[Test, ...]
    blockers: tuple[Rule, ...]
    is_minimal: bool = True
    """False if the budget ran out before each of them was shown to be needed."""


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
    timeline = timeline_of(model.facts, goal, reliable_among(model, encoded))
    window, moment, binding = stage(model, [goal], timeline, inputs, budget)
    circuit = window.circuit
    solver = ProofSolver(window, inputs)

    def switches(trial: Trial) -> dict[Lit, Need | Test | Rule]:
        parts: dict[Lit, Need | Test | Rule] = {}
        for need, literal in _needs(trial):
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
    blockers = _minimal_core(solver, circuit, blockers, own)
    core = [parts[literal] for literal in blockers or _minimal_core(solver, circuit, own, [])]
    return Proof(
        tuple(part for part in core if isinstance(part, Need)),
        tuple(part for part in core if isinstance(part, Test)),
        tuple(part for part in core if isinstance(part, Rule)),
        is_minimal=circuit.budget.left >= 0,
    )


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
    own = reach_of(model.grammar, (test for rule in goals for test in rule.tests))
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
            actions.keep_quiet(model.conditions(step.rule), moment, binding[step.rule])
            # It may last have been tried a pass earlier, before vislcg3 had forgotten as much.
            moment = moment.changed({}, rewritten=True)
        else:
            moment = actions.sweep(model.conditions(step.rule), moment, binding[step.rule])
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
