"""Findings as SARIF 2.1.0, for code-scanning services."""

from __future__ import annotations

import hashlib
import os
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from gramprove import __version__
from gramprove.report.baseline import identity
from gramprove.report.codes import page_of
from gramprove.report.findings import Code, Finding, Location
from gramprove.report.json_format import dump
from gramprove.report.sources import Sources


def render_sarif(findings: Sequence[Finding], sources: Sources) -> str:
    codes = sorted({finding.code for finding in findings}, key=lambda code: code.name)
    seen: Counter[str] = Counter()
    results = []
    for finding in findings:
        digest = hashlib.sha256(ascii(identity(finding, sources)).encode()).hexdigest()[:32]
        seen[digest] += 1
        advice = [f"help: {finding.help}"] if finding.help else []
        results.append(
            {
                "ruleId": finding.code.name,
                "ruleIndex": codes.index(finding.code),
                "level": finding.severity.value,
                "message": _message("\n".join([finding.message, *finding.notes, *advice])),
                "locations": [_location(finding.location)],
                "relatedLocations": [
                    {"id": index, **_location(r.location), "message": _message(r.message)}
                    for index, r in enumerate(finding.related, 1)
                ],
                "partialFingerprints": {"gramprove/v1": f"{digest}:{seen[digest]}"},
            }
        )
    driver = {"name": "gramprove", "version": __version__, "rules": [_rule(c) for c in codes]}
    run = {"tool": {"driver": driver}, "columnKind": "unicodeCodePoints", "results": results}
    schema = "https://json.schemastore.org/sarif-2.1.0.json"
    return dump({"$schema": schema, "version": "2.1.0", "runs": [run]})


def _rule(code: Code) -> dict[str, object]:
    page = page_of(code)
    return {
        "id": code.name,
        "shortDescription": {"text": code.summary},
        "help": {"text": page, "markdown": page},
        "defaultConfiguration": {"level": code.severity.value, "enabled": code.on_by_default},
    }


def _message(text: str) -> dict[str, str]:
    """SARIF reads `[text](target)` as a link, and `{0}` as a placeholder."""
    return {"text": re.sub(r"[][\\]", r"\\\g<0>", text).replace("{", "{{").replace("}", "}}")}


def _location(location: Location) -> dict[str, object]:
    path = Path(os.path.abspath(location.file))
    inside = path.is_relative_to(Path.cwd())
    uri = quote(os.fsencode(path.relative_to(Path.cwd()).as_posix())) if inside else path.as_uri()
    physical: dict[str, object] = {"artifactLocation": {"uri": uri}}
    if location.line:
        region = {
            "startLine": location.line,
            "startColumn": location.column,
            "endLine": location.end_line,
            "endColumn": location.end_column,
        }
        physical["region"] = {key: value for key, value in region.items() if value}
    return {"physicalLocation": physical}
