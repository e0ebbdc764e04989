"""A check's report as one page. Its script draws only the part that is in sight."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING

from gramprove.cg.check import CheckReport
from gramprove.cg.page.scenes import Scene, Stage
from gramprove.cg.prove import Status, Verdict
from gramprove.cg.syntax.model import Grammar, Rule, Span
from gramprove.report.findings import Finding, Location
from gramprove.report.html import render_page
from gramprove.report.text import tally

if TYPE_CHECKING:
    from gramprove.cg.corpus.coverage import Coverage


def check_page(
    report: CheckReport,
    findings: Sequence[Finding],
    *,
    lexicon: str | None = None,
    coverage: Coverage | None = None,
) -> str:
    """`findings` are those to show, and `lexicon` names the file that the check used."""
    grammar = report.grammar
    writer = _Writer(grammar)
    verdicts = {verdict.rule: verdict for verdict in report.verdicts}
    fired = [entry.fired for entry in coverage.rules] if coverage else None
    data = {
        "files": [writer.file(name) for name in grammar.sources],
        "rules": [writer.rule(rule, verdicts.get(rule.index)) for rule in grammar.rules],
        "findings": [writer.finding(finding) for finding in findings],
        "fired": fired,
    }
    counts = Counter(verdict.status for verdict in report.verdicts)
    return render_page(
        __package__,
        data=data,
        name=PurePath(grammar.file).name,
        rules=len(grammar.rules),
        checked=len(verdicts),
        counts={str(status): counts[status] for status in Status},
        findings=len(findings),
        tally=tally(findings),
        codes=sorted(Counter(finding.code.name for finding in findings).items()),
        lexicon=lexicon and PurePath(lexicon).name,
        tokens=coverage.tokens if coverage else None,
        idle=fired.count(0) if fired else 0,
    )


class _Writer:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._stage = Stage(grammar)
        self._files = {name: number for number, name in enumerate(grammar.sources)}

    def file(self, name: str) -> dict[str, object]:
        grammar, outline = self._grammar, self._grammar.outline
        statements = [each.span for each in outline.statements if each.span.file == name]
        return {
            "name": name,
            "text": grammar.sources[name].removesuffix("\n"),
            "statements": {span.line: self._last_line(span) for span in statements},
            # By length from the line's end, in the UTF-16 units that JavaScript counts.
            "comments": {
                span.line: len(self._to_line_end(span).encode("utf-16-le")) // 2
                for span in outline.comments
                if span.file == name
            },
        }

    def _last_line(self, span: Span) -> int:
        return span.line + self._grammar.text_of(span).count("\n")

    def _to_line_end(self, span: Span) -> str:
        source = self._grammar.sources[span.file]
        end = source.find("\n", span.start)
        return source[span.start : end if end >= 0 else None]

    def rule(self, rule: Rule, verdict: Verdict | None) -> dict[str, object]:
        entry: dict[str, object] = {"file": self._files[rule.span.file], "line": rule.line}
        if verdict is None:
            return entry
        entry["verdict"] = str(verdict.status)
        if verdict.witness:
            entry["witness"] = verdict.witness.stream()
            if verdict.witness.raw:
                entry |= {"text": verdict.witness.raw, "evidence": str(verdict.evidence)}
        elif obstacle := verdict.obstacle:
            entry |= {
                "scope": str(verdict.scope),
                "reason": obstacle.reason,
                "blockers": obstacle.blockers,
                "alone": obstacle.example_needs_more,
            }
        else:
            entry["reason"] = verdict.doubt
        if scene := self._stage.scene(verdict):
            entry["scene"] = _compact(scene)
        return entry

    def finding(self, finding: Finding) -> dict[str, object]:
        return {
            **self._place(finding.location),
            "code": finding.code.name,
            "severity": str(finding.severity),
            "message": finding.message,
            "related": [
                {**self._place(each.location), "message": each.message} for each in finding.related
            ],
            "notes": finding.notes,
            "help": finding.help,
        }

    def _place(self, location: Location) -> dict[str, int]:
        return {"file": self._files.get(location.file, 0), "line": location.line or 1}


def _compact(scene: Scene) -> dict[str, object]:
    """A cohort that stays as it is comes once, and afterwards as its number."""
    after = [view.number if view in scene.before else view for view in scene.after]
    return {**scene._asdict(), "after": after}
