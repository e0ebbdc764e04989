"""Everything that may happen to a window before a rule first fires, as a sequence of steps."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

from gramprove.cg.prove.model.grammar_facts import GrammarFacts
from gramprove.cg.prove.model.left_out import Gap
from gramprove.cg.prove.model.rule_effects import DISAMBIGUATING, RESHAPING, Effect
from gramprove.cg.semantics.steps import stays_put
from gramprove.cg.syntax.model import Phase, Rule, RuleType


class Sweep(NamedTuple):
    """One rule, encoded exactly. If `settled`, it is known to have found nothing to do."""

    rule: Rule
    settled: bool = False
    before_insertions: bool = False
    """Cohorts may come, go and move after it, so it is one that sees only its own."""


@dataclass(frozen=True)
class Timeline:
    steps: tuple[Gap | Sweep, ...]
    reshaped: bool = False
    """The cohorts at its start may have been moved or dropped since they were read."""
    inserters: tuple[Effect, ...] = ()
    """The rules that may have made some of those cohorts."""


def timeline_of(
    facts: GrammarFacts, goal: Rule, encoded: Collection[Rule], *, first_time: bool = True
) -> Timeline:
    """Up to the goal's sweep, in any pass. The `first_time`, the goal has not yet acted."""
    earlier = [rule for rule in may_precede(facts, goal) if rule is not goal or not first_time]
    steps: list[Gap | Sweep] = []
    reshaped = False
    for part in _parts(facts, goal, earlier, encoded):
        if isinstance(part, Sweep):
            steps.append(part)
        elif any(map(_reshapes, part)):
            steps, reshaped = _in_any_arrangement(facts, [*steps, gap_of(facts, part)]), True
        elif part:
            steps.append(gap_of(facts, part))
    return Timeline(tuple(steps), reshaped, _inserters(facts, earlier))


def _reshapes(rule: Rule) -> bool:
    """After a DELIMIT inside a WITH, the block goes on in the window that was cut."""
    return rule.type in RESHAPING or (rule.type is RuleType.DELIMIT and rule.parent is not None)


def _in_any_arrangement(facts: GrammarFacts, steps: list[Gap | Sweep]) -> list[Gap | Sweep]:
    """What is still known once cohorts have come, gone or moved."""
    kept: list[Gap | Sweep] = []
    for step in steps:
        if isinstance(step, Sweep) and all(map(stays_put, facts.steps(step.rule))):
            kept.append(step._replace(before_insertions=True))
            continue
        gap = gap_of(facts, [step.rule]) if isinstance(step, Sweep) else step
        if kept and isinstance(last := kept[-1], Gap):
            kept[-1] = Gap(last.removes or gap.removes, last.rewriters | gap.rewriters)
        else:
            kept.append(gap)
    return kept


def any_time(facts: GrammarFacts, rules: Collection[Rule]) -> Timeline:
    """Up to any moment of any run in which only these rules have acted."""
    return Timeline(
        (gap_of(facts, rules),),
        any(rule.type in RESHAPING for rule in rules),
        _inserters(facts, rules),
    )


def _inserters(facts: GrammarFacts, rules: Collection[Rule]) -> tuple[Effect, ...]:
    effects = (facts.effect(rule) for rule in rules if rule.type in RESHAPING)
    return tuple(effect for effect in effects if effect.inserts)


def gap_of(facts: GrammarFacts, rules: Collection[Rule]) -> Gap:
    members = set(rules)
    return Gap(
        any(map(facts.may_remove, rules)),
        frozenset(effect for effect in facts.rewriters if effect.rule in members),
    )


def may_precede(facts: GrammarFacts, goal: Rule) -> list[Rule]:
    if facts.restarts or _is_out_of_turn(facts, goal):
        return facts.order
    if goal.phase is Phase.SECTIONS:
        return facts.order[: facts.sections_end]
    if goal.parent is None:
        return facts.order[: facts.rank[goal]]
    return facts.order[: facts.rank[block_of(facts, goal)[-1]] + 1]


def block_of(facts: GrammarFacts, rule: Rule) -> list[Rule]:
    """The outermost WITH around it, and all the rules inside that."""
    rules = facts.grammar.rules
    while rule.parent is not None:
        rule = rules[rule.parent]
    return [rule, *takewhile(lambda inner: inner.parent is not None, rules[rule.index + 1 :])]


def _is_out_of_turn(facts: GrammarFacts, goal: Rule) -> bool:
    """Whether the goal may be tried without the rules above it having run just before."""
    outermost = goal if goal.parent is None else block_of(facts, goal)[0]
    return "ENCL_FINAL" in outermost.flags or facts.loses_order


def _parts(
    facts: GrammarFacts, goal: Rule, earlier: list[Rule], encoded: Collection[Rule]
) -> Iterator[Sweep | list[Rule]]:
    if goal.parent is not None:
        block = block_of(facts, goal)
        yield from _parts(facts, block[0], earlier, encoded)
        yield [rule for rule in block if rule in earlier]
        return
    if facts.restarts or _is_out_of_turn(facts, goal):
        yield earlier
    if _is_out_of_turn(facts, goal):
        return
    order, rank, start, end = (
        facts.order,
        facts.rank[goal],
        facts.sections_start,
        facts.sections_end,
    )
    # What ends the goal's own pass early keeps the goal from its turn too.
    sure = [rule for rule in encoded if rule not in facts.may_be_cut_off]
    if goal.phase is Phase.BEFORE:
        yield from _one_pass(order[:rank], encoded)
        return
    yield from _one_pass(order[:start], sure)
    sections = [rule for rule in earlier if rule.phase is Phase.SECTIONS]
    yield sections
    if goal.phase is Phase.AFTER:
        yield from _one_pass(sections, sure, settled=True)
        yield from _one_pass(order[end:rank], encoded)
    elif sections and all(r.section < goal.section and would_iterate(r) for r in sections):
        # The sections above have settled, and only the goal can stir them again.
        yield from _one_pass(sections, encoded, settled=True)
    else:
        yield from _one_pass(order[start:rank], encoded)


def _one_pass(
    rules: list[Rule], encoded: Collection[Rule], *, settled: bool = False
) -> Iterator[Sweep | list[Rule]]:
    gap: list[Rule] = []
    for rule in rules:
        idle = settled and would_iterate(rule)
        if rule in encoded:
            yield gap
            yield Sweep(rule, idle)
            gap = [rule] if "REPEAT" in rule.flags and not idle else []
        elif not idle:
            gap.append(rule)
    yield gap


def would_iterate(rule: Rule) -> bool:
    """Whether a pass in which this rule changes anything is never the last."""
    plain = not rule.flags & {"NOITERATE", "UNMAPLAST"} and rule.parent is None
    return rule.type in DISAMBIGUATING and plain
