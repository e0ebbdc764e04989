"""`gramprove cg check`."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from gramprove.cli._messages import warn
from gramprove.cli._options import jobs_option
from gramprove.cli._outputs import check_output
from gramprove.cli._progress import progress_bar
from gramprove.cli._reporting import Reporter, reporting
from gramprove.cli.cg._html import html_renderer
from gramprove.cli.cg._inputs import pipeline_options, remembering, take_settings
from gramprove.cli.cg._watch import keep_checking
from gramprove.report.codes import all_codes, cg_lint, cg_rules
from gramprove.report.findings import Code
from gramprove.report.selection import Selection
from gramprove.report.sources import Sources

if TYPE_CHECKING:
    from gramprove.cg.syntax.model import Grammar

_WHY_UNKNOWN = " (`--select undecided-rule` says why)"
_NEED_LEXICON = (cg_lint.UNKNOWN_TAG, cg_lint.UNKNOWN_LEMMA, cg_lint.UNKNOWN_FORM, cg_lint.NOT_SEEN)
_NEED_PARANOID = (cg_lint.LEMMA_FOR_FORM, cg_lint.OTHER_READING)


def _explain_if_missing(context: click.Context, _argument: object, grammar: str | None) -> str:
    if grammar is None:
        hook = "In .pre-commit-config.yaml, give the hook `args: [spa.rlx]`."
        advice = hook if os.environ.get("PRE_COMMIT") else "Name a .rlx or .cg3 file."
        raise click.UsageError(f"Missing argument 'GRAMMAR'. {advice}", context)
    return grammar


@click.command("check")
@click.argument(
    "grammar", type=click.Path(), required=False, metavar="GRAMMAR", callback=_explain_if_missing
)
@pipeline_options
@click.option(
    "--rule", metavar="LINE|NAME", multiple=True, help="Check this rule, and show its witness."
)
@click.option("--paranoid", is_flag=True, help="Also report what is often, but not always, a slip.")
@click.option("--watch", is_flag=True, help="Check again whenever the grammar is saved.")
@click.option("--corpus", metavar="FILE", help="With --format html, count firings on this text.")
@jobs_option
@reporting("cg.check", formats=["html"])
def command(
    grammar: str,
    rule: tuple[str, ...],
    paranoid: bool,
    watch: bool,
    corpus: str | None,
    jobs: int,
    reporter: Reporter,
    **values: Any,
) -> None:
    """Find a sentence that makes each rule fire, or prove that there is none.

    GRAMMAR is the text of a Constraint Grammar, such as spa.rlx. The exit status is 0 if it is
    clean, 1 if there are findings (see --fail-on), and 2 if it could not be checked.
    """
    from gramprove.cg.check import check_grammar
    from gramprove.cg.lint import condense
    from gramprove.cg.select import find_rules
    from gramprove.cg.syntax.parser import load_grammar

    settings = take_settings(values)
    lexicon, encoding = settings.lexicon, settings.encoding

    def check(parsed: Grammar) -> None:
        check_output("--output", reporter.output, [*parsed.sources, corpus])
        pipeline = settings.load()
        parsed = pipeline.place(parsed)
        rules = find_rules(parsed, rule) if rule else None
        page = html_renderer(parsed, reporter, corpus=corpus, lexicon=lexicon, encoding=encoding)
        with (
            remembering(grammar, settings) as memory,
            progress_bar("Checking rules", len(rules or parsed.rules)) as advance,
        ):
            report = check_grammar(
                parsed,
                pipeline=pipeline,
                paranoid=paranoid,
                rules=rules,
                wanted=reporter.wants,
                jobs=jobs,
                memory=memory,
                on_verdict=advance,
            )
        described = "".join(map(report.describe, report.verdicts)) if rule else ""
        has_doubts = any(verdict.status == "unknown" for verdict in report.verdicts)
        hides_doubts = has_doubts and not rule and not reporter.wants(cg_rules.UNDECIDED_RULE)
        reporter.sources = Sources(encoding=encoding)
        reporter.finish(
            report.findings,
            extra={"rules": report.rules_as_json()},
            summary=described + report.summary() + (_WHY_UNKNOWN if hides_doubts else ""),
            renderers={"html": lambda findings, _: page(report, findings)},
            shorten=condense,
        )

    if not lexicon:
        _warn_if_selected(reporter.selection, _NEED_LEXICON, "--lexicon")
    if not paranoid:
        _warn_if_selected(reporter.selection, _NEED_PARANOID, "--paranoid")
    if watch:
        keep_checking(grammar, lexicon, encoding, check)
    check(load_grammar(grammar, encoding=encoding))


def _warn_if_selected(selection: Selection, codes: Sequence[Code], option: str) -> None:
    """Otherwise "no findings" would pass for a clean bill."""
    named = selection.only | selection.also
    if named != all_codes().keys():
        for code in codes:
            if code.name in named:
                warn(f"{code.name} is only looked for with {option}")
