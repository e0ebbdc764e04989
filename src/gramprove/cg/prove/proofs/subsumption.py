"""Whether an earlier rule does, on any one state, at least all that a later one would."""

from __future__ import annotations

from collections.abc import Iterable

from gramprove.cg.prove.model import actions
from gramprove.cg.prove.model.grammar_model import GrammarModel
from gramprove.cg.prove.model.inputs import ORDINARY_INPUT, InputClass
from gramprove.cg.prove.model.reach import reach_of
from gramprove.cg.prove.model.rule_conditions import Trial
from gramprove.cg.prove.proofs.dead_rule import open_window
from gramprove.cg.prove.proofs.solver import ProofSolver
from gramprove.cg.prove.proofs.timeline import Timeline
from gramprove.cg.semantics.circuit import Budget
from gramprove.cg.syntax.model import Rule


def find_subsumer(
    model: GrammarModel, later: Rule, suspects: Iterable[Rule], budget: Budget
) -> Rule | None:
    """A rule in another phase is not redundant in this sense: it runs at another time."""
    rank = model.facts.rank
    for rule in sorted(suspects, key=rank.__getitem__):
        if (
            rule.phase is later.phase
            and rank[rule] < rank[later]
            and subsumes(model, rule, later, budget=budget)
        ):
            return rule
    return None


def subsumes(
    model: GrammarModel,
    earlier: Rule,
    later: Rule,
    *,
    inputs: InputClass = ORDINARY_INPUT,
    budget: Budget | None = None,
) -> bool:
    """Whether `earlier` would remove every reading that `later` would."""
    pair = [model.conditions(rule) for rule in (earlier, later)]
    if not all(
        model.facts.effect(c.rule).removes and actions.is_encodable(c, proving=True) for c in pair
    ):
        return False
    shape = reach_of(model.grammar, (*earlier.tests, *later.tests))
    window = open_window(model, inputs, shape, Timeline(()), budget)
    trials = [Trial(conditions, window.input) for conditions in pair]
    by_earlier, by_later = (actions.doomed(trial, 0, trial.at(0)) for trial in trials)
    spared = window.input.cells[0].some(by_later & ~by_earlier)
    return not ProofSolver(window, inputs).is_possible([spared])
