"""How a grammar is to be checked."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from gramprove.cg.examples import Markers
from gramprove.cg.pipeline import PipelineSettings
from gramprove.report.baseline import new_findings
from gramprove.report.findings import Finding
from gramprove.report.selection import Selection, unsuppressed
from gramprove.report.sources import Sources


@dataclass(frozen=True)
class _CommonSettings:
    pipeline: PipelineSettings = field(default_factory=PipelineSettings)
    selection: Selection = field(default_factory=Selection)
    baseline: str | None = None

    def shown(
        self, subject: str, texts: dict[str, str], findings: Iterable[Finding]
    ) -> list[Finding]:
        """Those that the command would report. Comments count as they stand in the editor."""
        sources = Sources(texts=texts)
        wanted = (finding for finding in findings if self.selection.wants(finding.code))
        kept = unsuppressed(wanted, sources)
        if self.baseline:
            return new_findings(self.baseline, kept, sources, subject=subject)
        return kept


@dataclass(frozen=True)
class ExampleSettings(_CommonSettings):
    """The options of `cg test` that bear on what an editor shows."""

    markers: Markers = field(default_factory=Markers)


@dataclass(frozen=True)
class Settings(_CommonSettings):
    """The options of `cg check` that bear on what an editor shows."""

    paranoid: bool = False
    for_examples: ExampleSettings = field(default_factory=ExampleSettings)


SettingsFinder = Callable[[str], Settings]
"""Gives the settings for a grammar's path, or raises InputError."""
