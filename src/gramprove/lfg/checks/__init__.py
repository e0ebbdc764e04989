"""Mistakes that can be found without a sentence, and what a test suite leaves out."""

from __future__ import annotations

from collections.abc import Sequence

from gramprove.lfg.budget import DEFAULT_BUDGET
from gramprove.lfg.checks import categories, coverage, definitions, features
from gramprove.lfg.grammar import Grammar
from gramprove.lfg.suite import Item
from gramprove.report.findings import Finding, Severity


def check(
    grammar: Grammar, items: Sequence[Item] = (), *, budget: int = DEFAULT_BUDGET
) -> list[Finding]:
    """The findings of `gramprove lfg check`, the gravest first. `items` are test sentences."""
    compiled = grammar.compiled
    prefixes = (item.text.partition(":")[0] for item in items)
    roots = [*compiled.roots, *(prefix for prefix in prefixes if prefix in grammar.categories)]
    findings = [
        *features.check(grammar),  # first, since it expands every entry
        *definitions.check(grammar),
        *categories.check(compiled, roots),
        *(coverage.check(grammar, items, budget) if items else ()),
    ]
    order = list(reversed(Severity))
    return sorted(findings, key=lambda each: (order.index(each.severity), _position(each)))


def _position(finding: Finding) -> tuple[str, int, int]:
    at = finding.location
    return at.file, at.line or 0, at.column or 0
