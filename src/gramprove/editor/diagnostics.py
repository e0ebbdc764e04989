"""Syntax errors and findings, as an editor shows them."""

from __future__ import annotations

import re
from collections import defaultdict

from lsprotocol import types

from gramprove.editor.places import Places
from gramprove.editor.revision import Revision
from gramprove.errors import Problem
from gramprove.report.codes import cg_lint, cg_rules
from gramprove.report.findings import Finding, Location, Severity

_SOURCE = "gramprove"
_SEVERITIES = {
    Severity.ERROR: types.DiagnosticSeverity.Error,
    Severity.WARNING: types.DiagnosticSeverity.Warning,
    Severity.NOTE: types.DiagnosticSeverity.Information,
}
_FADED = (cg_rules.DEAD_RULE, cg_lint.UNUSED_SET)
_TOKEN = re.compile(r"[^\s();]+|.?")


def diagnostics_by_uri(
    revision: Revision, root: str, places: Places
) -> dict[str, list[types.Diagnostic]]:
    found = defaultdict(list)
    for problem in revision.problems:
        if (at := problem_location(problem, revision, places)) is None:
            # The fault is in the settings or the lexicon, which need not be open.
            start = types.Range(types.Position(0, 0), types.Position(1, 0))
            found[places.uri_of(root)].append(_error(start, str(problem)))
        else:
            found[places.uri_of(at.file)].append(problem_diagnostic(problem, at, places))
    for finding in (*revision.findings, *revision.failed_examples):
        found[places.uri_of(finding.location.file)].append(finding_diagnostic(finding, places))
    return dict(found)


def problem_location(problem: Problem, revision: Revision, places: Places) -> Location | None:
    """The token at which a syntax error stands; None for a problem outside the grammar."""
    if not revision.grammar or not problem.file or problem.file not in revision.grammar.sources:
        return None
    lines = places.lines(problem.file)
    line, column = min(problem.line or 1, len(lines)), problem.column or 1
    token = _TOKEN.match(lines[line - 1], column - 1)
    return Location(problem.file, line, column, line, column + len(token[0] if token else ""))


def problem_diagnostic(problem: Problem, at: Location, places: Places) -> types.Diagnostic:
    return _error(places.range(at), _joined(problem.message, help=problem.help))


def _error(range: types.Range, message: str) -> types.Diagnostic:
    return types.Diagnostic(range, message, types.DiagnosticSeverity.Error, source=_SOURCE)


def finding_diagnostic(finding: Finding, places: Places) -> types.Diagnostic:
    related = [
        types.DiagnosticRelatedInformation(places.location(each.location), each.message or "also")
        for each in finding.related
    ]
    return types.Diagnostic(
        places.range(finding.location),
        _joined(finding.message, *finding.notes, help=finding.help),
        _SEVERITIES[finding.severity],
        code=finding.code.name,
        source=_SOURCE,
        tags=[types.DiagnosticTag.Unnecessary] if finding.code in _FADED else None,
        related_information=related or None,
    )


def _joined(*lines: str, help: str | None) -> str:
    return "\n".join([*lines, f"help: {help}"] if help else lines)
