"""Rules that might change a window after a blocker has looked at it, and so let the goal fire."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import partial
from itertools import islice

from gramprove.cg.prove.model import actions
from gramprove.cg.prove.model.grammar_facts import GrammarFacts
from gramprove.cg.prove.model.grammar_model import GrammarModel
from gramprove.cg.prove.model.inputs import InputClass
from gramprove.cg.prove.model.rule_conditions import Trial
from gramprove.cg.prove.proofs.dead_rule import reliable_among, stage
from gramprove.cg.prove.proofs.solver import ProofSolver
from gramprove.cg.prove.proofs.timeline import timeline_of
from gramprove.cg.semantics.circuit import Budget
from gramprove.cg.semantics.formulas import Has, leaves
from gramprove.cg.syntax.model import Rule, RuleType

LONG_GAP = 70
"""The most rules between a blocker and the goal that a proof will encode."""

_PER_BATCH = 3
_REMOVING_BATCHES = 4
_REWRITING_BATCHES = 2


def gap_after(facts: GrammarFacts, blockers: Sequence[Rule], goal: Rule) -> list[Rule]:
    """The rules between the goal and the first blocker that runs in the same pass."""
    same_pass = [rule for rule in blockers if rule.phase is goal.phase] or blockers
    first = min(facts.rank[rule] for rule in same_pass)
    return [rule for rule in facts.order[first : facts.rank[goal]] if rule not in blockers]


def rules_below(facts: GrammarFacts, goal: Rule) -> list[Rule]:
    """The rules that can only prepare a later pass for the goal."""
    return facts.order[facts.rank[goal] + 1 : facts.sections_end] if goal.section else []


def enablers_among(
    model: GrammarModel, rules: Sequence[Rule], goal: Rule, blockers: Sequence[Rule]
) -> Iterator[list[Rule]]:
    """The likeliest of the rules, a few at a time, since each one encoded slows the search."""
    facts = model.facts

    def batches(candidates: list[Rule], count: int) -> list[list[Rule]]:
        simplest = sorted(candidates, key=partial(_complexity, facts, goal))
        usable = (r for r in simplest if actions.is_encodable(model.conditions(r), proving=False))
        return list(filter(None, (list(islice(usable, _PER_BATCH)) for _ in range(count))))

    atoms = {
        leaf.atom
        for rule in (goal, *blockers)
        for tagset in facts.sets_used(rule)
        for leaf, _ in leaves(facts.sets.of(tagset))
        if isinstance(leaf, Has)
    }
    relevant = {e.rule for atom in atoms for e in (*facts.adders(atom), *facts.deleters(atom))}
    removing = batches([r for r in rules if facts.effect(r).removes], _REMOVING_BATCHES)
    rewriting = batches([rule for rule in rules if rule in relevant], _REWRITING_BATCHES)
    yield from (*removing[:1], *rewriting, *removing[1:])


def rewriters_needed(
    model: GrammarModel,
    goal: Rule,
    encoded: Collection[Rule],
    inputs: InputClass,
    avoided: Collection[Rule],
    budget: Budget,
) -> list[Rule]:
    """A few rules whose new tags are what defeats a proof; none if something else does."""
    timeline = timeline_of(model.facts, goal, reliable_among(model, encoded))
    window, moment, binding = stage(model, [goal], timeline, inputs, budget)
    circuit, solver = window.circuit, ProofSolver(window, inputs)
    circuit.require(actions.fires(Trial(model.conditions(goal), moment), 0))
    given = [*binding.values(), *[-window.permit_to_remove] * (inputs.lexicon is None)]
    needed: list[Rule] = []
    while len(needed) <= _PER_BATCH:
        barred = {e.rule: -permit for e, permit in window.permits.items() if e.rule not in needed}
        known = len(window.permits)
        if not solver.is_possible([*given, *barred.values()]):
            core = circuit.core()
            wanted = [r for r, literal in barred.items() if literal in core and r not in avoided]
            usable = [r for r in wanted if actions.is_encodable(model.conditions(r), proving=False)]
            if not usable:
                break
            needed.append(min(usable, key=partial(_complexity, model.facts, goal)))
        elif len(window.permits) == known:
            return needed
    return []


def _complexity(facts: GrammarFacts, goal: Rule, rule: Rule) -> tuple[bool, bool, int, int]:
    settled = rule.section < goal.section or rule.phase is not goal.phase
    extras = (rule.wordform is not None) + (rule.type is not RuleType.REMOVE)
    size = len(facts.steps(rule)) + extras
    return settled, rule.section > goal.section, size, abs(rule.index - goal.index)
