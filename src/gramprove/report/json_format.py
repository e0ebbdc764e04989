"""Findings as JSON, for scripts."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict

from gramprove.report.findings import Finding

_UNPRINTABLE = re.compile("[\x7f-\x9f\ud800-\udfff]")


def render_json(findings: Sequence[Finding], extra: Mapping[str, object] | None = None) -> str:
    """One object: `version`, the keys of `extra`, and `findings`."""
    return dump({"version": 1, **(extra or {}), "findings": [as_json(f) for f in findings]})


def as_json(finding: Finding) -> dict[str, object]:
    fixed = {
        "code": finding.code.name,
        "severity": finding.severity.value,
        **asdict(finding.location),
        "message": finding.message,
        "related": [{**asdict(r.location), "message": r.message} for r in finding.related],
        "notes": list(finding.notes),
        "help": finding.help,
    }
    return fixed | {key: value for key, value in finding.details.items() if key not in fixed}


def dump(document: object) -> str:
    """JSON with letters left readable, and always valid as UTF-8."""
    text = json.dumps(document, ensure_ascii=False, indent=2)
    return _UNPRINTABLE.sub(lambda match: f"\\u{ord(match[0]):04x}", text) + "\n"
