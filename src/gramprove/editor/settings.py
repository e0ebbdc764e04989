"""How a grammar is to be checked."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from gramprove.cg.pipeline import PipelineSettings
from gramprove.cg.syntax.model import Grammar
from gramprove.report.baseline import new_findings
from gramprove.report.findings import Finding
from gramprove.report.selection import Selection, unsuppressed
from gramprove.report.sources import Sources


@dataclass(frozen=True)
class Settings:
    """The options of `cg check` that bear on what an editor shows."""

    pipeline: PipelineSettings = field(default_factory=PipelineSettings)
    paranoid: bool = False
    selection: Selection = field(default_factory=Selection)
    baseline: str | None = None

    def shown(self, grammar: Grammar, findings: Iterable[Finding]) -> list[Finding]:
        """Those that `cg check` would report. Comments count as they stand in the editor."""
        sources = Sources(texts=grammar.sources)
        wanted = (finding for finding in findings if self.selection.wants(finding.code))
        kept = unsuppressed(wanted, sources)
        if self.baseline:
            return new_findings(self.baseline, kept, sources, subject=grammar.file)
        return kept


SettingsFinder = Callable[[str], Settings]
"""Gives the settings for a grammar's path, or raises InputError."""
