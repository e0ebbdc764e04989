"""Tries out the edits that findings suggest, so that none is offered that does not parse.

A large grammar takes long to parse, so edits that cannot disturb each other are tried together, and
without the rules that they leave alone.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from gramprove.cg.questions.edits import deleting, edited, moving
from gramprove.cg.syntax.model import Grammar, Rule, RuleType
from gramprove.cg.syntax.outline import Statement
from gramprove.collector import without_collector
from gramprove.report.codes.cg_rules import DEAD_RULE
from gramprove.report.findings import Edit, Finding, Location, Suggestion

_MOST_RULES_SHOWN = 3


@dataclass(frozen=True)
class Trial:
    """What an edit that parses makes of the first few rules that it touches."""

    grammar: Grammar
    rules: tuple[tuple[Rule, Rule], ...]
    """Each as it is written, and as it stands in `grammar`."""
    has_all_rules: bool


@dataclass(frozen=True)
class _Candidate:
    suggestion: Suggestion
    users: Sequence[Rule]
    """The rules that it changes, directly or through a definition."""
    needed: frozenset[Rule]
    claims: frozenset[Hashable]
    """What no other edit that is tried with it may touch."""


def trials(grammar: Grammar, suggestions: Iterable[Suggestion]) -> dict[Suggestion, Trial]:
    """Of those that parse."""
    batches: list[tuple[bool, set[Hashable], list[_Candidate]]] = []
    for suggestion in dict.fromkeys(suggestions):
        candidate, is_shown = _candidate(grammar, suggestion), suggestion.meaning is not None
        fitting = (b for b in batches if b[0] == is_shown and b[1].isdisjoint(candidate.claims))
        if (batch := next(fitting, None)) is None:
            batches.append(batch := (is_shown, set(), []))
        batch[1].update(candidate.claims)
        batch[2].append(candidate)
    with without_collector():
        return dict(each for _, _, batch in batches for each in _tried(grammar, batch))


def with_checked_advice(finding: Finding, parsing: Mapping[Suggestion, Trial]) -> Finding:
    """Its help speaks of all its edits, so it goes if one of them does."""
    kept = tuple(each for each in finding.suggestions if each in parsing)
    if kept == finding.suggestions:
        return finding
    advice = "; ".join(each.title[0].lower() + each.title[1:] for each in kept)
    return replace(finding, suggestions=kept, help=advice or None)


def with_rule_edits(grammar: Grammar, findings: Iterable[Finding]) -> Iterator[Finding]:
    """Spells out the advice to move or delete a dead rule."""
    by_line = {(rule.span.file, rule.span.line): rule for rule in grammar.rules}

    def rule_at(place: Location) -> Rule | None:
        rule = by_line.get((place.file, place.line or 0))
        return rule if rule and grammar.locate(rule.span) == place else None

    for finding in findings:
        is_about_one = finding.code is DEAD_RULE and "disabled_rules" not in finding.details
        rule = rule_at(finding.location) if is_about_one and finding.help else None
        if rule is None or rule.parent is not None:
            yield finding
            continue
        offered = []
        blockers = [each for related in finding.related if (each := rule_at(related.location))]
        if finding.details["kind"] == "overruled" and len(blockers) == len(finding.related):
            first = min(blockers, key=lambda each: each.index)
            if later := _defined_after(grammar, rule, first):
                notes = (*finding.notes, f"`{later}` is defined further down, and must move too")
                finding = replace(finding, notes=notes)
            elif first.parent is None and first.index < rule.index:
                edits = tuple(moving(grammar, rule, first))
                offered.append(Suggestion(f"Move this rule above line {first.line}", edits))
        if finding.details["can_be_deleted"]:
            offered.append(Suggestion("Delete this rule", (deleting(grammar, rule),)))
        yield replace(finding, suggestions=tuple(offered))


def _defined_after(grammar: Grammar, rule: Rule, blocker: Rule) -> str | None:
    """A set that the rule names, and that is not yet known where the blocker stands."""
    outline = grammar.outline
    first, own = (outline.statement_at(each.span.file, each.span.start) for each in (blocker, rule))
    assert first
    later = outline.statements[outline.statements.index(first) :]
    return next((each.name for each in later if each.set and own in outline.users[each]), None)


def _candidate(grammar: Grammar, suggestion: Suggestion) -> _Candidate:
    outline = grammar.outline
    found = (outline.statement_at(edit.file, edit.start) for edit in suggestion.edits)
    statements: set[Statement] = set(filter(None, found))
    users = [grammar.rules[index] for index in outline.rules_using(statements)]
    own = {each.rule for each in statements}
    # Only a rule that writes a set's tags can fail to parse through a change of that set.
    needed = {rule for rule in users if rule.index in own or rule.tags or rule.other_tags}
    claims: set[Hashable] = {(e.file, at) for e in suggestion.edits for at in range(e.start, e.end)}
    if suggestion.meaning:
        needed.update(users[:_MOST_RULES_SHOWN])
        claims.update(statements, users)
    return _Candidate(suggestion, users, frozenset(needed), frozenset(claims))


def _tried(grammar: Grammar, batch: Sequence[_Candidate]) -> Iterator[tuple[Suggestion, Trial]]:
    needed = {rule.span for each in batch for rule in each.needed}
    # Any rule's name may be the target of a jump.
    jumps = any(rule.type in (RuleType.JUMP, RuleType.EXECUTE) for rule in grammar.rules)
    plain = (r for r in grammar.rules if r.parent is None and r.type is not RuleType.WITH)
    gone = set() if jumps else {rule.span for rule in plain} - needed
    edits = [edit for each in batch for edit in each.suggestion.edits]
    result = edited(grammar, [*edits, *(Edit(at.file, at.start, at.end, "") for at in gone)])
    if result is None or dict(result.newer_syntax).keys() - dict(grammar.newer_syntax).keys():
        half = len(batch) // 2
        for part in (batch[:half], batch[half:]) if half else ():
            yield from _tried(grammar, part)
        return
    result = replace(result, flags=grammar.flags)
    kept = [rule for rule in grammar.rules if rule.span not in gone]
    twins = dict(zip(kept, result.rules, strict=True)) if len(kept) == len(result.rules) else {}
    for each in batch:
        pairs = tuple((r, twins[r]) for r in each.users[:_MOST_RULES_SHOWN] if r in twins)
        yield each.suggestion, Trial(result, pairs, len(pairs) == len(each.users))
