"""Proves a rule dead by one step of a test, wherever that step may land."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import replace

from gramprove.cg.prove.model.grammar_model import GrammarModel
from gramprove.cg.prove.model.inputs import InputClass
from gramprove.cg.prove.model.reach import reach_of
from gramprove.cg.prove.model.window import Moment
from gramprove.cg.prove.proofs.dead_rule import Proof, open_window, run_steps
from gramprove.cg.prove.proofs.solver import ProofSolver
from gramprove.cg.prove.proofs.timeline import any_time
from gramprove.cg.semantics.circuit import Budget, Lit
from gramprove.cg.semantics.contexts import Contexts, Route
from gramprove.cg.semantics.formulas import Formula, Free, Hole, fill
from gramprove.cg.semantics.steps import (
    SCANS,
    is_exact,
    may_leave_window,
    modifiers_of,
    stays_put,
    steps_of,
)
from gramprove.cg.syntax.model import Position, Rule, Test


def prove_by_far_step(
    model: GrammarModel, goal: Rule, inputs: InputClass, budget: Budget | None = None
) -> Proof | None:
    """A scan may end anywhere, but cannot succeed if no cohort at all would satisfy it."""
    facts = model.facts
    if not facts.needs_its_tests(goal):
        return None
    timeline = any_time(facts, [rule for rule in facts.order if rule is not goal])
    if any(map(may_leave_window, facts.steps(goal))):
        timeline = replace(timeline, reshaped=True)  # that window may not have been read to its end

    for number, test in enumerate(goal.all_tests):
        is_far = number > len(goal.tests)
        if is_far and goal.far_tests[0] in steps_of(facts.grammar, [test]):
            continue  # equal tests are one object, whose offset changes as the search goes on
        for step in _far_steps(test, walled=facts.options.no_pass_origin, far=is_far):
            window = open_window(model, inputs, reach_of(facts.grammar, [step]), timeline, budget)
            moment = run_steps(model, window.input, timeline.steps, {})
            contexts = unbound_contexts(
                moment.with_unsteady(frozenset(facts.sets_used(goal))), None
            )
            if not ProofSolver(window, inputs).is_possible([contexts.holds(step, 0, Route())]):
                return Proof((), (test,), ())
    return None


def unbound_contexts(moment: Moment, far_scans: dict[Hashable, Lit] | None) -> Contexts:
    """For tests on their own: whatever the rule has bound, a set may match or not."""
    facts = moment.window.setting.facts

    def unbound(hole: Hole) -> Formula:
        bound = fill(hole.bound, unbound)
        return bound if hole.exact else bound & Free()

    return Contexts(
        facts.grammar, moment, lambda tagset, _: fill(facts.sets.of(tagset), unbound), far_scans
    )


def _far_steps(test: Test | None, *, walled: bool, far: bool) -> Iterator[Test]:
    """The steps that must hold at some unknown distance, each moved to position 0.

    If `far`, the test itself starts at such a distance.
    """
    unplaced = far
    while test is not None and test.set is not None and test.position is not None:
        modifiers = modifiers_of(test)
        if test.negated or test.inverted or test.quantifier or "B" in modifiers:
            return
        walled = walled or "O" in modifiers
        leaps = not is_exact(test) or bool(modifiers & {*SCANS, *"@<>W"})
        if leaps or unplaced or (far and walled):
            careful = modifiers & {"C"} if is_exact(test) else frozenset()
            link = _whatever_the_wall(test.link) if walled else test.link
            link = link if is_exact(test) else None
            position = Position(0, careful, test.position.level)
            yield replace(test, position=position, barrier=None, careful_barrier=None, link=link)
        far, unplaced = far or leaps, False
        test = test.link


def _whatever_the_wall(test: Test | None) -> Test | None:
    """As much of the chain as must hold without a wall, if it holds with one out of sight."""
    if test is None or not modifiers_of(test).isdisjoint("Oo"):
        return test
    if test.negated or test.set is None or test.position is None or not is_exact(test):
        return None
    both_ways = test.position.offset == 0 and modifiers_of(test) & SCANS
    if test.inverted and (both_ways or (test.link is None and not stays_put(test))):
        return None
    return replace(test, link=_whatever_the_wall(test.link))
