"""Shortens a list of findings for reading."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from textwrap import fill

from gramprove.report.codes import cg_lint, cg_rules
from gramprove.report.findings import Code, Finding, Severity

_EXAMPLES = 3
_MOST_UNCONDENSED = {Severity.NOTE: _EXAMPLES, Severity.WARNING: 10}
_MOST_LINES_LISTED = 60


def condense(findings: Iterable[Finding]) -> list[Finding]:
    """The findings, with a lint that is a habit of a whole file shown by its first few cases,
    and the rules that one earlier rule gets in the way of, or that one test keeps from firing,
    by the first of them.

    The last case shown lists the lines of the rest. It is meant for text that people read: apply
    baselines and suppression comments first, and give other formats the full list.
    """
    findings = list(findings)
    habits: dict[tuple[Code, Severity, object], list[int]] = defaultdict(list)
    for index, finding in enumerate(findings):
        if finding.code in vars(cg_lint).values() or finding.code is cg_rules.SKIPPED_EXAMPLE:
            habits[finding.code, finding.severity, finding.location.file].append(index)
        elif len(finding.related) == 1 and finding.code is not cg_rules.FAILED_EXAMPLE:
            cause = finding.location.file, finding.related[0].location
            habits[finding.code, finding.severity, cause].append(index)
        elif finding.code is cg_rules.DEAD_RULE and not finding.related and _quotes_test(finding):
            habits[finding.code, finding.severity, (finding.location.file, finding.notes)].append(
                index
            )
    shown = dict(enumerate(findings))
    for (_, severity, shared), indexes in habits.items():
        most, examples = _MOST_UNCONDENSED.get(severity, len(indexes)), _EXAMPLES
        if isinstance(shared, tuple):
            most, examples = 2, 1
        if len(indexes) > most:
            last = shown[indexes[examples - 1]]
            rest = [shown.pop(index) for index in indexes[examples:]]
            shown[indexes[examples - 1]] = replace(last, notes=(*last.notes, _summary(rest)))
    return list(shown.values())


def _quotes_test(finding: Finding) -> bool:
    """Only then do equal reasons mean one cause."""
    return any("(" in note for note in finding.notes[:1])


def _summary(rest: list[Finding]) -> str:
    lines = list(dict.fromkeys(str(finding.location.line) for finding in rest))
    listing = ", ".join(lines[:_MOST_LINES_LISTED] + ["..."] * (len(lines) > _MOST_LINES_LISTED))
    hint = f"--select {rest[0].code.name} shows them"
    where = f"on line{'s' * (len(lines) > 1)} {listing}"
    return fill(f"{len(rest)} more like it ({hint}), {where}", 90)
