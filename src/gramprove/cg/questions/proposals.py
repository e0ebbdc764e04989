"""Changes that might improve a grammar, found by their look. Nothing here is yet proved."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from gramprove.cg.prove import DISAMBIGUATING, GrammarFacts, Verdict, duplicates, name_lines
from gramprove.cg.questions.edits import Edit, deleting, moving
from gramprove.cg.semantics.steps import is_exact, modifiers_of
from gramprove.cg.syntax.model import Grammar, Rule, RuleType, Test

_FEEDING_DISTANCE = 5


class Proposal(NamedTuple):
    kind: str
    """`implied`, `dead`, `revive`, `merge` or `feed`."""
    message: str
    rules: tuple[Rule, ...]
    """Those whose text it changes or moves."""
    edits: tuple[Edit, ...]


def propose(grammar: Grammar, verdicts: Sequence[Verdict]) -> list[Proposal]:
    facts = GrammarFacts(grammar)
    needless = list(_deletions(facts, verdicts))
    gone = {rule for proposal in needless for rule in proposal.rules}
    rules = [grammar.rules[verdict.rule] for verdict in verdicts]
    kept = [r for r in rules if r not in gone and r.type in DISAMBIGUATING and r.parent is None]
    proposals = [*needless, *_merges(grammar, kept), *_feeding(grammar, kept)]
    return sorted(proposals, key=lambda proposal: proposal.rules[0].index)


def _deletions(facts: GrammarFacts, verdicts: Sequence[Verdict]) -> Iterator[Proposal]:
    grammar, copies = facts.grammar, duplicates(facts)
    for verdict in verdicts:
        rule = grammar.rules[verdict.rule]
        if rule not in facts.rank:
            continue
        delete = (deleting(grammar, rule),)
        blockers = (
            [grammar.rules[index] for index in verdict.obstacle.blockers]
            if verdict.obstacle
            else []
        )
        broader = (
            copies.get(rule) if verdict.subsumed_by is None else grammar.rules[verdict.subsumed_by]
        )
        if verdict.obstacle:
            message = f"delete line {rule.line}: {verdict.obstacle.reason}"
            yield Proposal("implied" if blockers else "dead", message, (rule,), delete)
        elif broader:
            message = f"delete line {rule.line}, which {name_lines([broader], rule)} implies"
            yield Proposal("implied", message, (rule,), delete)
        if blockers and rule not in copies:
            message = (
                f"move line {rule.line} above {name_lines(blockers[:1], rule)}, so that it can fire"
            )
            yield Proposal("revive", message, (rule,), tuple(moving(grammar, rule, blockers[0])))


def _merges(grammar: Grammar, rules: Sequence[Rule]) -> Iterator[Proposal]:
    """Neighbours that differ only in the set of one test. With C, the merged rule is broader."""
    taken = None
    for a, b in pairwise(rules):
        same = ("type", "phase", "section", "target", "wordform", "flags", "level")
        if (
            a is taken
            or b.index != a.index + 1
            or any(getattr(a, n) != getattr(b, n) for n in same)
        ):
            continue
        differing = [(x, y) for x, y in zip(a.tests, b.tests, strict=False) if x != y]
        if len(a.tests) != len(b.tests) or len(differing) != 1 or a.type is RuleType.IFF:
            continue
        ((x, y),) = differing
        plain = (
            not (x.inverted or x.negated or x.link or "C" in modifiers_of(x))
            and replace(x, set=y.set) == y
        )
        if plain and x.set_span and y.set_span:
            join = Edit(
                x.set_span.file,
                x.set_span.end,
                x.set_span.end,
                f" OR {grammar.text_of(y.set_span)}",
            )
            yield Proposal(
                "merge", f"merge {name_lines([a, b], a)}", (a, b), (join, deleting(grammar, b))
            )
            taken = b


def _feeding(grammar: Grammar, rules: Sequence[Rule]) -> Iterator[Proposal]:
    """A rule that waits a whole pass for one just below it to disambiguate its context."""
    taken: set[Rule] = set()
    for number, rule in enumerate(rules):
        below = rules[number + 1 : number + 1 + _FEEDING_DISTANCE]
        near = (r for r in below if r.section == rule.section > 0 and r not in taken)
        if feeder := next((r for r in near if any(_feeds(r, test) for test in rule.tests)), None):
            taken.add(feeder)
            message = f"move line {feeder.line} above line {rule.line}, which waits a pass for it"
            yield Proposal("feed", message, (feeder,), tuple(moving(grammar, feeder, rule)))


def _feeds(rule: Rule, test: Test) -> bool:
    if test.set is not rule.target or test.negated or not is_exact(test) or rule.wordform:
        return False
    if test.inverted:
        return rule.type is RuleType.REMOVE
    return rule.type is RuleType.SELECT and "C" in modifiers_of(test)
