"""Shortens a list of findings for reading."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from textwrap import fill

from gramprove.report.findings import Finding, Severity

_MOST_SHOWN = {Severity.NOTE: 3, Severity.WARNING: 10}
_MOST_LINES_LISTED = 60


def condense(findings: Iterable[Finding]) -> list[Finding]:
    """The findings, with a habit of a whole file shown by its first few cases.

    The last case shown lists the lines of the rest. It is meant for text that people read: apply
    baselines and suppression comments first, and give other formats the full list.
    """
    findings = list(findings)
    totals = Counter((finding.code, finding.location.file) for finding in findings)
    shown: list[Finding] = []
    last: dict[object, int] = {}
    counts: Counter[object] = Counter()
    hidden: dict[object, list[int]] = {}
    for finding in findings:
        key = (finding.code, finding.location.file)
        most = _MOST_SHOWN.get(finding.code.severity, totals[key])
        counts[key] += 1
        if totals[key] <= most or counts[key] <= _MOST_SHOWN[Severity.NOTE]:
            last[key] = len(shown)
            shown.append(finding)
        else:
            hidden.setdefault(key, []).append(finding.location.line or 0)
    for group, lines in hidden.items():
        finding = shown[last[group]]
        numbers = list(map(str, dict.fromkeys(lines)))
        listing = ", ".join(numbers[:_MOST_LINES_LISTED]) + ", ..." * (
            len(numbers) > _MOST_LINES_LISTED
        )
        note = f"{len(lines)} more like it (--select {finding.code.name} shows them), on lines {listing}"
        shown[last[group]] = replace(finding, notes=(*finding.notes, fill(note, 90)))
    return shown
