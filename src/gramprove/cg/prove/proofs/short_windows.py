"""Proves that a rule's scans contradict each other, on the few cohorts that they can stop at.

Take a window in which some tests hold. Keep the target, the last word, the cohort at which each
step ends, and those that its offset counts over. The scans only passed the others, so the tests
hold without them too. What fails on all windows of that size therefore fails on every window.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from gramprove.cg.prove.model.grammar_model import GrammarModel
from gramprove.cg.prove.model.inputs import InputClass
from gramprove.cg.prove.model.reach import MAX_REACH, reach_of
from gramprove.cg.prove.model.rule_conditions import Trial
from gramprove.cg.prove.model.window import Shape
from gramprove.cg.prove.proofs.dead_rule import (
    Need,
    Proof,
    minimal_core,
    needs_of_target,
    open_window,
    run_steps,
)
from gramprove.cg.prove.proofs.far_steps import unbound_contexts
from gramprove.cg.prove.proofs.solver import ProofSolver
from gramprove.cg.prove.proofs.timeline import timeline_of
from gramprove.cg.semantics.circuit import Budget, Lit
from gramprove.cg.semantics.contexts import Route
from gramprove.cg.semantics.steps import SCANS, is_exact, modifiers_of
from gramprove.cg.syntax.model import Rule, Test


def prove_on_short_windows(
    model: GrammarModel, goal: Rule, inputs: InputClass, budget: Budget | None = None
) -> Proof | None:
    tests = list(filter(_survives_pruning, goal.tests))
    scans = any(modifiers_of(step) & SCANS for test in tests for step in _chain(test))
    if not (scans and model.facts.needs_its_tests(goal)):
        return None
    left, right, _ = reach_of(model.grammar, tests)
    shape = Shape(left + 2, right + 2)
    while max(shape) <= MAX_REACH and (proof := _within(shape, model, goal, tests, inputs, budget)):
        needed = room_for(proof.tests)
        if needed.left <= shape.left and needed.right <= shape.right:
            return proof
        shape = Shape(max(shape.left, needed.left), max(shape.right, needed.right))
    return None


def room_for(tests: Iterable[Test]) -> Shape:
    """Enough for `>>>`, the last word, and all the cohorts that the tests have to keep."""
    room = {-1: 1, 1: 1}
    for test in tests:
        sides = set()
        for offset in (step.position.offset for step in _chain(test) if step.position):
            sides |= {1 if offset > 0 else -1} if offset else set()
            for side in sides:
                room[side] += abs(offset)
    return Shape(room[-1], room[1])


def _within(
    shape: Shape,
    model: GrammarModel,
    goal: Rule,
    tests: list[Test],
    inputs: InputClass,
    budget: Budget | None,
) -> Proof | None:
    timeline = timeline_of(model.facts, goal, ())
    window = open_window(model, inputs, shape, timeline, budget)
    circuit = window.circuit
    for is_so in (
        window.is_word(0),
        -window.is_word(-shape.left),
        -window.is_word(shape.right + 1),
    ):
        circuit.require(is_so)
    moment = run_steps(model, window.input, timeline.steps, {})
    trial = Trial(model.conditions(goal), moment, unbound=True)
    route = Route(wall=0 if model.facts.options.no_pass_origin else None)
    wanted = needs_of_target(trial)
    for test in tests:
        # On the way to its result, a test comes to no step twice at one cohort.
        wanted.append((test, unbound_contexts(trial.moment, {}).holds(test, 0, route)))
    parts: dict[Lit, Need | Test] = {}
    for part, literal in wanted:
        parts[switch := circuit.fresh()] = part
        circuit.require(-switch, literal)
    solver = ProofSolver(window, inputs)
    if solver.is_possible(list(parts)):
        return None
    return Proof.of([parts[each] for each in minimal_core(solver, circuit, list(parts), [])])


def _survives_pruning(test: Test) -> bool:
    is_negated = False
    for step in _chain(test):
        modifiers = modifiers_of(step)
        if not (step.set and step.position and is_exact(step)) or modifiers & set("@<>W"):
            return False
        is_negated = is_negated or step.negated
        # Among fewer cohorts, a link that `**` tried in vain may hold.
        if (is_negated and "**" in modifiers and step.link) or (
            step.position.offset == 0 and modifiers & SCANS
        ):
            return False
    return True


def _chain(test: Test | None) -> Iterator[Test]:
    while test:
        yield test
        test = test.link
