"""Rules out the cohorts where a rule cannot apply, whichever readings are removed."""

from __future__ import annotations

from gramprove.cg.engine.tuned.conditions import Condition, conditions_of
from gramprove.cg.engine.tuned.screen import Screen
from gramprove.cg.syntax.model import Rule, RuleType


def add_leniently(screen: Screen, rule: Rule) -> None:
    """A test can come true if some reading matches, and its negation if some reading does not."""
    circuit, program = screen.circuit, screen.program
    conditions = [Condition(0, circuit.tag(rule.wordform))] if rule.wordform else []
    for test in () if rule.type is RuleType.IFF else rule.tests:
        conditions += [
            condition._replace(every=condition.denied)
            for condition in conditions_of(test, circuit)
            if condition.level == 0 or not condition.denied
        ]
    screen.add_rule(rule, conditions)
    if program.sets.traits[rule.target].pure and not program.plans[rule.index].capturing:
        screen.needs_contrast |= program.bit(rule)
