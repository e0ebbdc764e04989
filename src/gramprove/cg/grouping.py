"""Shows the rules that one faulty tag or set disables once, at the fault."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from gramprove.cg.prove import Obstacle, Verdict, has_lemma_prefix
from gramprove.cg.select import place_of_rule
from gramprove.cg.semantics.needed_tags import NeededTags
from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.report.codes import cg_lint, cg_rules
from gramprove.report.findings import Finding, Related

_CAUSES = (
    cg_lint.SET_AS_TAG,
    cg_lint.OPERATOR_AS_TAG,
    cg_lint.TEST_AS_TAGS,
    cg_lint.MALFORMED_TAG,
    cg_lint.UNKNOWN_TAG,
    cg_lint.UNKNOWN_LEMMA,
    cg_lint.UNMATCHABLE_SET,
    cg_lint.WRONG_SUBREADING,
    cg_lint.PATTERN_FOR_FORM,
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
    """All the findings, but that rules that a faulty tag or set disables appear under its lint."""
    lints, about_rules = _with_lemma_prefixes_merged(grammar, lints, about_rules)
    suspects: dict[tuple[object, object], list[int]] = defaultdict(list)
    for number, lint in enumerate(lints):
        users = lint.details.get("rules") if lint.code in _CAUSES else None
        for user in users if isinstance(users, list) else ():
            suspects[user["file"], user["line"]].append(number)
    blamed = {tag for lint in lints if lint.code in _CAUSES for tag in _tags_of(lint)}
    needed = NeededTags(grammar, lambda tag: tag.spelling in blamed)
    victims: dict[int | None, list[tuple[Rule, Finding]]] = defaultdict(list)
    for verdict, finding in about_rules:
        rule = grammar.rules[verdict.rule]
        obstacle = verdict.obstacle or verdict.on_ordinary_input or verdict.not_seen
        cause = None
        if obstacle and not obstacle.blockers and finding.code in _EFFECTS:
            missing = {tag.spelling for tag in needed.of_rule(rule)}
            guilty = (
                number
                for number in suspects.get((rule.span.file, rule.line), ())
                if lints[number].severity == finding.severity
                and _explains(lints[number], obstacle, missing)
            )
            cause = next(guilty, None)
        victims[cause].append((rule, finding))
    findings = list(lints)
    for cause, group in victims.items():
        if cause is None:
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


def _tags_of(lint: Finding) -> list[str]:
    tags = lint.details.get("tags")
    return tags if isinstance(tags, list) else []


def _explains(lint: Finding, obstacle: Obstacle, missing: set[str]) -> bool:
    """A rule may use a faulty tag, and be dead for another reason."""
    if "stops_rule" in lint.details:
        return bool(lint.details["stops_rule"])
    return not missing.isdisjoint(tags) if (tags := _tags_of(lint)) else obstacle.has_one_cause


def _is_inside(lint: Finding, about_rule: Finding) -> bool:
    at, rule = lint.location, about_rule.location
    return at.file == rule.file and (rule.line or 0) <= (at.line or 0) <= (rule.end_line or 0)


def _with_victims(lint: Finding, group: Sequence[tuple[Rule, Finding]]) -> Finding:
    shown = {related.location for related in lint.related}
    elsewhere = [f for _, f in group if f.location not in shown and not _is_inside(lint, f)]
    quoted = elsewhere[: max(0, _QUOTED_RULES - len(shown))]
    effect = _EFFECTS[group[0][1].code]
    if len(group) > 1:
        effect = f"{len(group)} rules {effect.replace('was ', 'were ')}"
    else:
        effect = f"{'this' if _is_inside(lint, group[0][1]) else 'a'} rule {effect}"
    return replace(
        lint,
        message=f"{lint.message}, so {effect}",
        related=(*lint.related, *(Related(f.location, _EFFECTS[f.code]) for f in quoted)),
        details={
            **lint.details,
            "disabled_rules": _places(rule for rule, _ in group),
        },
    )
