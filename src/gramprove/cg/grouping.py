"""Shows the rules that one faulty tag or set disables once, at the fault."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from gramprove.cg.prove import Obstacle, Verdict, has_lemma_prefix
from gramprove.cg.select import place_of_rule
from gramprove.cg.semantics.sets import tags_in
from gramprove.cg.semantics.steps import sets_of, steps_of
from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.report.codes import cg_lint, cg_rules
from gramprove.report.findings import Finding, Related

_CAUSES = (
    cg_lint.SET_AS_TAG,
    cg_lint.OPERATOR_AS_TAG,
    cg_lint.MALFORMED_TAG,
    cg_lint.UNKNOWN_TAG,
    cg_lint.UNKNOWN_LEMMA,
    cg_lint.UNMATCHABLE_SET,
    cg_lint.WRONG_SUBREADING,
    cg_lint.NOT_SEEN,
)
_EFFECTS = {
    cg_rules.DEAD_RULE: "can never fire",
    cg_rules.NEEDS_UNUSUAL_INPUT: "can never fire on ordinary input",
    cg_lint.NOT_SEEN: "was not seen to be able to fire",
}
_QUOTED_RULES = 3


def grouped_by_cause(
    grammar: Grammar, lints: Sequence[Finding], about_rules: Sequence[tuple[Verdict, Finding]]
) -> list[Finding]:
    """All the findings, but that several rules with one cause appear under that cause's lint."""
    lints, about_rules = _with_lemma_prefixes_merged(grammar, lints, about_rules)
    suspects: dict[tuple[object, object], list[int]] = defaultdict(list)
    for number, lint in enumerate(lints):
        users = lint.details.get("rules") if lint.code in _CAUSES else None
        for user in users if isinstance(users, list) else ():
            suspects[user["file"], user["line"]].append(number)
    victims: dict[int | None, list[tuple[Rule, Finding]]] = defaultdict(list)
    for verdict, finding in about_rules:
        rule = grammar.rules[verdict.rule]
        obstacle = verdict.obstacle or verdict.on_ordinary_input or verdict.not_seen
        cause = None
        if obstacle and obstacle.has_one_cause and finding.code in _EFFECTS:
            candidates = suspects.get((rule.span.file, rule.line), ())
            guilty = (n for n in candidates if _explains(grammar, lints[n], rule, obstacle))
            cause = next(
                (n for n in guilty if lints[n].code.severity == finding.code.severity), None
            )
        victims[cause].append((rule, finding))
    findings = list(lints)
    for cause, group in victims.items():
        if cause is None or len(group) == 1:
            findings += [finding for _, finding in group]
        else:
            findings[cause] = _with_victims(lints[cause], group)
    return findings


def _with_lemma_prefixes_merged(
    grammar: Grammar, lints: Sequence[Finding], about_rules: Sequence[tuple[Verdict, Finding]]
) -> tuple[list[Finding], list[tuple[Verdict, Finding]]]:
    """A lemma before the keyword is a habit, and some grammars have it in hundreds of rules."""
    prefixed = [
        (v, f) for v, f in about_rules if v.obstacle and has_lemma_prefix(grammar.rules[v.rule])
    ]
    places = {(f.location.file, f.location.line) for _, f in prefixed}
    lints = [
        lint
        for lint in lints
        if lint.code is not cg_lint.MISPLACED_WORDFORM
        or (lint.location.file, lint.location.line) not in places
    ]
    if len(prefixed) < 2:
        return lints, list(about_rules)
    (verdict, first), *others = prefixed
    merged = replace(
        first,
        message=f"this rule and {len(others)} more can never fire, for the same reason",
        related=tuple(Related(finding.location, "") for _, finding in others),
        details={
            **first.details,
            "disabled_rules": _places(grammar.rules[v.rule] for v, _ in prefixed),
        },
    )
    gone = {id(finding) for _, finding in prefixed}
    return lints, [(verdict, merged), *(each for each in about_rules if id(each[1]) not in gone)]


def _places(rules: Iterable[Rule]) -> list[dict[str, object]]:
    return list(map(place_of_rule, rules))


def _explains(grammar: Grammar, lint: Finding, rule: Rule, obstacle: Obstacle) -> bool:
    """Whether the part of the rule that can never match has a tag that the lint blames."""
    blamed = lint.details.get("tags")
    if not isinstance(blamed, list):
        return True
    steps = steps_of(grammar, [rule.tests[number] for number in obstacle.tests])
    used = [each for step in steps for each in sets_of(step)] if steps else [rule.target]
    return any(tag.spelling in blamed for each in used for tag in tags_in(each))


def _with_victims(lint: Finding, group: Sequence[tuple[Rule, Finding]]) -> Finding:
    shown = {related.location for related in lint.related}
    quoted = [f for _, f in group if f.location not in shown][: max(0, _QUOTED_RULES - len(shown))]
    effect = _EFFECTS[group[0][1].code].replace("was ", "were ")
    return replace(
        lint,
        message=f"{lint.message}, so {len(group)} rules {effect}",
        related=(*lint.related, *(Related(f.location, _EFFECTS[f.code]) for f in quoted)),
        details={
            **lint.details,
            "disabled_rules": _places(rule for rule, _ in group),
        },
    )
