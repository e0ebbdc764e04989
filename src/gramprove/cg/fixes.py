"""The edits that `cg check --fix` makes: those that are proved to leave the output as it is."""

from __future__ import annotations

from collections.abc import Sequence

from gramprove.cg.examples import find_in_comments
from gramprove.cg.prove import Digests
from gramprove.cg.questions.edits import Edit, deleting, edited
from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.report.codes import cg_lint, cg_rules
from gramprove.report.findings import Finding

_NEEDLESS = {"kind": "already-done", "scope": "any-input", "can_be_deleted": True}


def harmless_edits(grammar: Grammar, findings: Sequence[Finding]) -> list[Edit]:
    """Only in the main file, since another grammar may need the rule of an included one.

    A rule with examples stays: they would pass to the rule above.
    """
    rules = {grammar.locate(r.span): r for r in grammar.rules if r.span.file == grammar.file}
    with_examples = {example.rule for example in find_in_comments(grammar)}
    needless = (
        f
        for f in findings
        if f.code is cg_rules.DEAD_RULE and f.details.items() >= _NEEDLESS.items()
    )
    gone = [rules[f.location] for f in needless if f.location in rules]
    gone = [rule for rule in gone if rule not in with_examples and rule.parent is None]
    unended = {
        f.location for f in findings if f.code is cg_lint.MISSING_SEMICOLON and f.is_harmless
    }
    edits = [deleting(grammar, rule) for rule in gone] + [
        Edit(span.file, span.end, span.end, " ;")
        for span in (warning.span for warning in grammar.warnings)
        if span.file == grammar.file
        and grammar.locate(span) in unended
        and not any(rule.span.start <= span.start < rule.span.end for rule in gone)
    ]
    result = edited(grammar, edits) if edits else None
    kept = [rule for rule in grammar.rules if rule not in gone]
    is_same = result and _meaning(result, result.rules) == _meaning(grammar, kept)
    return edits if is_same else []


def _meaning(grammar: Grammar, rules: Sequence[Rule]) -> list[object]:
    """A section that is left empty has no number, so the others go by their order."""
    digests = Digests(grammar)
    sections = sorted({rule.section for rule in rules})
    own = [(sections.index(rule.section), digests.of_rule(rule)) for rule in rules]
    return [digests.of_settings(with_sections=False), *own]
