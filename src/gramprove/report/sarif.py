"""Findings as SARIF 2.1.0, for code-scanning services."""

from __future__ import annotations

import hashlib
import os
import re
import struct
import textwrap
from collections import Counter
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from urllib.parse import quote

from gramprove import __version__
from gramprove.errors import Problem
from gramprove.report.baseline import identity
from gramprove.report.codes import page_of
from gramprove.report.findings import Code, Finding, Location
from gramprove.report.json_format import dump
from gramprove.report.sources import Sources
from gramprove.report.text import place

_LONGEST_DESCRIPTION = 1000
_HASHED_UNITS = 100


def render_sarif(findings: Sequence[Finding], sources: Sources) -> str:
    codes = sorted({finding.code for finding in findings}, key=lambda code: code.name)
    seen: Counter[str] = Counter()
    results = []
    files = {finding.location.file for finding in findings}
    windows = {file: _line_windows(file, sources) for file in files}
    for finding in findings:
        digest = hashlib.sha256(ascii(identity(finding, sources)).encode()).hexdigest()[:32]
        seen[digest] += 1
        fingerprint = f"{digest}:{seen[digest]}"
        window = windows[finding.location.file].get(finding.location.line or 0)
        results.append(
            {
                "ruleId": finding.code.name,
                "ruleIndex": codes.index(finding.code),
                "level": finding.severity.value,
                "message": _linked_message(finding),
                "locations": [_location(finding.location)],
                "relatedLocations": [
                    {"id": index, **_location(r.location), "message": _message(r.message)}
                    for index, r in enumerate(finding.related, 1)
                ],
                "partialFingerprints": {
                    "gramprove/v1": fingerprint,
                    "primaryLocationLineHash": _line_hash(*window) if window else fingerprint,
                },
            }
        )
    return _log(codes, results=results)


def render_sarif_failure(problems: Sequence[Problem]) -> str:
    """The log of a check that could not run."""
    notifications = [
        {
            "level": "error",
            "message": _message(each.message + (f"\nhelp: {each.help}" if each.help else "")),
            "locations": [_location(Location(each.file, each.line, each.column))]
            if each.file
            else [],
        }
        for each in problems
    ]
    invocation = {"executionSuccessful": False, "toolExecutionNotifications": notifications}
    return _log([], invocations=[invocation], results=[])


def _log(codes: Sequence[Code], **parts: object) -> str:
    driver = {"name": "gramprove", "version": __version__, "rules": [_rule(c) for c in codes]}
    run = {"tool": {"driver": driver}, "columnKind": "unicodeCodePoints", **parts}
    schema = "https://json.schemastore.org/sarif-2.1.0.json"
    return dump({"$schema": schema, "version": "2.1.0", "runs": [run]})


def _rule(code: Code) -> dict[str, object]:
    page = page_of(code)
    return {
        "id": code.name,
        "shortDescription": {"text": code.summary},
        "fullDescription": {"text": _description(page) or code.summary},
        "help": {"text": page, "markdown": page},
        "defaultConfiguration": {"level": code.severity.value, "enabled": code.on_by_default},
    }


def _description(page: str) -> str:
    """The page's prose, up to its first example, table or further heading."""
    prose = re.split(r"(?m)^(?:```|[|#])", re.sub(r"\A# .*", "", page))[0]
    paragraphs = [each for each in prose.strip().split("\n\n") if not each.endswith(":")]
    return textwrap.shorten(" ".join(paragraphs), _LONGEST_DESCRIPTION, placeholder=" ...")


def _line_windows(file: str, sources: Sources) -> dict[int, tuple[bytes, int]]:
    """By line, the UTF-16 text that GitHub hashes, and how often that has occurred so far."""
    text, starts = bytearray(), []
    for number in count(1):
        if (line := sources.line(file, number)) is None:
            break
        starts.append(len(text))
        text += (re.sub("[ \t]", "", line) + "\n").encode("utf-16-le", "surrogatepass")
    text[-2:] = b"\xff\xff" + bytes(2 * _HASHED_UNITS)  # its mark for the end of the file
    seen: Counter[bytes] = Counter()
    windows = {}
    for number, start in enumerate(starts, 1):
        window = bytes(text[start : start + 2 * _HASHED_UNITS])
        seen[window] += 1
        windows[number] = window, seen[window]
    return windows


def _line_hash(window: bytes, occurrence: int) -> str:
    """As GitHub's upload action computes it, since that warns of any other value."""
    value = 0
    for (unit,) in struct.iter_unpack("<H", window):
        value = (value * 37 + unit) % 2**64
    return f"{value:x}:{occurrence}"


def _linked_message(finding: Finding) -> dict[str, str]:
    """GitHub shows a related location only where the message links to it."""
    lines = [_escape(finding.message)]
    for index, related in enumerate(finding.related, 1):
        at = related.location
        label = f"line {at.line}" if at.line and at.file == finding.location.file else place(at)
        lines.append(f"[{_escape(label)}]({index}) {_escape(related.message)}".rstrip())
    advice = [f"help: {finding.help}"] if finding.help else []
    return {"text": "\n".join([*lines, *map(_escape, [*finding.notes, *advice])])}


def _message(text: str) -> dict[str, str]:
    return {"text": _escape(text)}


def _escape(text: str) -> str:
    """SARIF reads `[text](target)` as a link, and `{0}` as a placeholder."""
    return re.sub(r"[][\\]", r"\\\g<0>", text).replace("{", "{{").replace("}", "}}")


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
