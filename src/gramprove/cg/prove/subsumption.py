"""Whether an earlier rule does, on any one state, at least all that a later one would."""

from __future__ import annotations

from collections.abc import Iterable

from gramprove.cg.prove import actions
from gramprove.cg.prove.conditions import Trial
from gramprove.cg.prove.proof import open_window
from gramprove.cg.prove.reach import reach_of
from gramprove.cg.prove.theory import ORDINARY_INPUT, Refiner, World
from gramprove.cg.prove.timeline import Timeline
from gramprove.cg.prove.workbench import Workbench
from gramprove.cg.semantics.circuit import Budget
from gramprove.cg.syntax.model import Rule


def find_subsumer(
    bench: Workbench, later: Rule, suspects: Iterable[Rule], budget: Budget
) -> Rule | None:
    """A rule in another phase is not redundant in this sense: it runs at another time."""
    rank = bench.facts.rank
    for rule in sorted(suspects, key=rank.__getitem__):
        if (
            rule.phase is later.phase
            and rank[rule] < rank[later]
            and subsumes(bench, rule, later, budget=budget)
        ):
            return rule
    return None


def subsumes(
    bench: Workbench,
    earlier: Rule,
    later: Rule,
    *,
    world: World = ORDINARY_INPUT,
    budget: Budget | None = None,
) -> bool:
    """Whether `earlier` would remove every reading that `later` would."""
    pair = [bench.conditions(rule) for rule in (earlier, later)]
    if not all(
        bench.facts.effect(c.rule).removes and actions.is_encodable(c, proving=True) for c in pair
    ):
        return False
    shape = reach_of(bench.grammar, (*earlier.tests, *later.tests))
    window = open_window(bench, world, shape, Timeline(()), budget)
    trials = [Trial(conditions, window.input) for conditions in pair]
    by_earlier, by_later = (actions.doomed(trial, 0, trial.at(0)) for trial in trials)
    spared = window.input.cells[0].some(by_later & ~by_earlier)
    return not Refiner(window, world).is_possible([spared])
