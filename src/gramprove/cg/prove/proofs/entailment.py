"""Proves that one rule cannot fire unless one of some others does."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace

from gramprove.cg.prove.model import actions
from gramprove.cg.prove.model.grammar_model import GrammarModel
from gramprove.cg.prove.model.inputs import InputClass
from gramprove.cg.prove.model.left_out import Gap
from gramprove.cg.prove.model.rule_conditions import Trial
from gramprove.cg.prove.model.rule_effects import RESHAPING
from gramprove.cg.prove.proofs.dead_rule import reliable_among, run_steps, stage
from gramprove.cg.prove.proofs.solver import ProofSolver
from gramprove.cg.prove.proofs.timeline import Sweep, gap_of, timeline_of
from gramprove.cg.semantics.circuit import TRUE, Budget
from gramprove.cg.syntax.model import Phase, Rule, RuleType


def entails(
    model: GrammarModel,
    goal: Rule,
    silent: Collection[Rule],
    encoded: Collection[Rule],
    inputs: InputClass,
    budget: Budget,
) -> bool:
    """Whether no input makes the goal fire while all the `silent` rules stay so."""
    facts = model.facts
    if facts.effect(goal).elsewhere:
        return False
    # A rule that never fires changes nothing, whether or not it can be encoded.
    watched = reliable_among(model, silent)
    timeline = timeline_of(facts, goal, reliable_among(model, {*encoded, *silent}))
    steps = [
        s._replace(settled=True) if isinstance(s, Sweep) and s.rule in silent else s
        for s in timeline.steps
    ]
    ordered = sorted(watched, key=lambda rule: rule.index)
    window, moment, binding = stage(
        model, [goal, *ordered], replace(timeline, steps=tuple(steps)), inputs, budget
    )
    window.circuit.require(actions.fires(Trial(model.conditions(goal), moment), 0))
    later = list(_after(model, goal, watched, silent))
    run_steps(model, moment, later, dict.fromkeys([goal, *watched], TRUE))
    return not ProofSolver(window, inputs).is_possible(list(binding.values()))


def _after(
    model: GrammarModel, goal: Rule, watched: Collection[Rule], silent: Collection[Rule]
) -> Iterator[Gap | Sweep]:
    """From the start of the goal's sweep to the next turn of each watched rule below it."""
    facts = model.facts
    if facts.restarts or facts.loses_order or goal.parent is not None:
        return
    exact = goal in reliable_among(model, [goal])
    gap = [goal] if not exact or "REPEAT" in goal.flags else []
    if exact:
        yield Sweep(goal)
    previous = goal
    for rule in facts.order[facts.rank[goal] + 1 :]:
        if previous.phase is Phase.SECTIONS and rule.section != previous.section:
            if any("ITERATE" in r.flags and not facts.effect(r).removes for r in facts.order):
                return  # the section may loop, and vislcg3 then gives up the rest
            gap += facts.order[facts.sections_start : facts.rank[rule]]
        previous = rule
        if any(each.type is RuleType.PROTECT for each in gap):
            return  # what was open to the goal may be closed to the rules below
        if rule in facts.may_be_cut_off:
            return
        if rule not in watched:
            gap.append(rule)
            continue
        active = [each for each in gap if each not in silent]
        if any(each.type in RESHAPING for each in active):
            return
        yield from (gap_of(facts, active), Sweep(rule, settled=True))
        gap = []
