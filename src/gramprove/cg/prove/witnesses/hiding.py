"""Witnesses that rest on a quirk: a failed barrier hides static tags from its set."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gramprove.cg.prove.model import actions
from gramprove.cg.prove.model.grammar_facts import GrammarFacts
from gramprove.cg.prove.model.rule_conditions import Application, Conditions, Trial
from gramprove.cg.prove.model.window import Window
from gramprove.cg.semantics.circuit import FALSE
from gramprove.cg.semantics.contexts import Probe
from gramprove.cg.semantics.steps import SCANS, modifiers_of
from gramprove.cg.syntax.model import Rule, Test

_RULES_PER_SET = 3


class Hiding(NamedTuple):
    """A rule, and the test of it whose barrier is to do the hiding."""

    rule: Rule
    scan: Test


def hidings(facts: GrammarFacts, blockers: Sequence[Rule]) -> Iterator[Hiding]:
    """The simplest ways to keep a blocker from seeing what one of its tests asks for."""
    for blocker in blockers:
        earlier = sorted(facts.order[: facts.rank[blocker]], key=lambda r: len(facts.steps(r)))
        for tagset in dict.fromkeys(step.set for step in facts.steps(blocker) if step.set):
            if facts.sets.of(tagset).has_holes:
                continue
            yield from [
                Hiding(rule, test)
                for rule in earlier
                for test in rule.tests
                if test.barrier is tagset and _is_plain_scan(facts, test)
            ][:_RULES_PER_SET]


def _is_plain_scan(facts: GrammarFacts, test: Test) -> bool:
    if test.set is None or test.position is None or facts.sets.of(test.set).has_holes:
        return False
    return bool(test.position.offset) and modifiers_of(test) <= {*SCANS, "C"}


def hide(window: Window, conditions: Conditions, scan: Test) -> None:
    """Wherever the rule gets as far as this scan, the first cohort that it passes is affected."""
    assert scan.set and scan.barrier and scan.position
    moment, circuit, sets = window.input, window.circuit, conditions.facts.sets
    trial = Trial(conditions, moment)
    others = [test for test in trial.rule.tests if test is not scan]
    for position in window.positions:
        origin = position - scan.position.offset
        if not moment.covers(origin) or FALSE in map(moment.is_word, (origin, position)):
            continue
        holds = circuit.all([trial.has_form(origin), *(trial.test(t, origin) for t in others)])
        tried = actions.changes(trial, origin, Application(holds, trial.readings(origin)))
        found = moment.some(position, Probe(scan.set, sets.of(scan.set)))
        barred = moment.cells[position].some(sets.of(scan.barrier))
        window.hidden[position, scan.barrier] = circuit.all([tried, -found, -barred])
