"""Findings as GitHub Actions workflow commands, which annotate a pull request."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

from gramprove.errors import Problem
from gramprove.report.findings import Finding, Severity
from gramprove.report.text import harmless, place

_COMMANDS = {Severity.ERROR: "error", Severity.WARNING: "warning", Severity.NOTE: "notice"}
_SHOWN_PER_LEVEL = 10


def render_github(findings: Sequence[Finding]) -> str:
    annotations = "".join(_annotation(finding) + "\n" for finding in findings)
    return annotations + _overflow(Counter(finding.severity for finding in findings))


def render_github_failure(problems: Sequence[Problem]) -> str:
    """The problems that kept a check from running."""
    report = ""
    for problem in problems:
        properties = {"file": problem.file, "line": problem.line, "col": problem.column}
        advice = [f"help: {problem.help}"] if problem.help else []
        report += _command(Severity.ERROR, properties, [problem.message, *advice]) + "\n"
    return report + _overflow(Counter({Severity.ERROR: len(problems)}))


def _overflow(counts: Counter[Severity]) -> str:
    """GitHub drops the rest without a word."""
    return "".join(
        f"{counts[severity]} {severity}s; GitHub shows the first {_SHOWN_PER_LEVEL}\n"
        for severity in reversed(Severity)
        if counts[severity] > _SHOWN_PER_LEVEL
    )


def _annotation(finding: Finding) -> str:
    at = finding.location
    one_line = at.end_line in (None, at.line)  # GitHub takes columns only then
    properties = {
        "file": at.file,
        "line": at.line,
        "endLine": at.end_line,
        "col": one_line and at.column,
        "endColumn": one_line and at.end_column,
        "title": finding.code.name,
    }
    lines = [
        finding.message,
        *(f"{place(related.location)}: {related.message}" for related in finding.related),
        *finding.notes,
        *([f"help: {finding.help}"] if finding.help else []),
    ]
    return _command(finding.severity, properties, lines)


def _command(severity: Severity, properties: Mapping[str, object], lines: Sequence[str]) -> str:
    listed = ",".join(
        f"{key}={_escape(str(value)).replace(':', '%3A').replace(',', '%2C')}"
        for key, value in properties.items()
        if value
    )
    return f"::{_COMMANDS[severity]} {listed}::" + _escape("\n".join(lines))


def _escape(text: str) -> str:
    return "%0A".join(harmless(line).replace("%", "%25") for line in text.split("\n"))
