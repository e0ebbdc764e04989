"""`--format html` and `--corpus` of `gramprove cg check`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import click

from gramprove.cg.pipeline import PipelineSettings
from gramprove.cli._reporting import Reporter
from gramprove.report.findings import Finding

if TYPE_CHECKING:
    from gramprove.cg.check import CheckReport
    from gramprove.cg.syntax.model import Grammar


def html_renderer(
    grammar: Grammar, reporter: Reporter, corpus: str | None, settings: PipelineSettings
) -> Callable[[CheckReport, Sequence[Finding]], str]:
    """Runs the corpus now, so that a bad one is refused before the long work."""
    coverage = None
    source = click.get_current_context().get_parameter_source("corpus")
    if corpus and reporter.format == "html":
        from gramprove.cg.corpus.coverage import measure_coverage

        coverage = measure_coverage(grammar, corpus, encoding=settings.encoding)
    elif source is click.core.ParameterSource.COMMANDLINE:
        raise click.UsageError("--corpus goes with --format html")

    def render(report: CheckReport, findings: Sequence[Finding]) -> str:
        from gramprove.cg.page.render import check_page

        return check_page(report, findings, lexicon=settings.lexicon, coverage=coverage)

    return render
