"""`gramprove cg check`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from gramprove.cli._options import encoding_option, jobs_option
from gramprove.cli._progress import progress_bar
from gramprove.cli._reporting import Reporter, reporting
from gramprove.cli.cg._html import html_renderer
from gramprove.cli.cg._inputs import lexicon_option, no_cache_option, read_lexicon, remembering
from gramprove.cli.cg._watch import keep_checking
from gramprove.report.sources import Sources

if TYPE_CHECKING:
    from gramprove.cg.syntax.model import Grammar


@click.command("check")
@click.argument("grammar", type=click.Path())
@lexicon_option
@click.option(
    "--no-ambiguity-classes",
    is_flag=True,
    help="Let any of the lexicon's readings share a cohort, not only those of one word.",
)
@click.option(
    "--rule", metavar="LINE|NAME", multiple=True, help="Check this rule, and show its witness."
)
@click.option("--paranoid", is_flag=True, help="Also report what is often, but not always, a slip.")
@click.option("--watch", is_flag=True, help="Check again whenever the grammar is saved.")
@no_cache_option
@click.option("--corpus", metavar="FILE", help="With --format html, count firings on this text.")
@jobs_option
@encoding_option
@reporting("cg.check", formats=["html"])
def command(
    grammar: str,
    lexicon: str | None,
    no_ambiguity_classes: bool,
    rule: tuple[str, ...],
    paranoid: bool,
    watch: bool,
    no_cache: bool,
    corpus: str | None,
    jobs: int,
    encoding: str | None,
    reporter: Reporter,
) -> None:
    """Find a sentence that makes each rule fire, or prove that there is none."""
    from gramprove.cg.check import check_grammar
    from gramprove.cg.lint import condense
    from gramprove.cg.select import find_rules
    from gramprove.cg.syntax.parser import load_grammar

    def check(parsed: Grammar) -> None:
        rules = find_rules(parsed, rule) if rule else None
        page = html_renderer(parsed, reporter, corpus=corpus, lexicon=lexicon, encoding=encoding)
        words = read_lexicon(lexicon, encoding, cache=not no_cache)
        with (
            remembering(grammar, words, cache=not no_cache) as memory,
            progress_bar("Checking rules", len(rules or parsed.rules)) as advance,
        ):
            report = check_grammar(
                parsed,
                lexicon=words,
                ambiguity_classes=not no_ambiguity_classes,
                paranoid=paranoid,
                rules=rules,
                wanted=reporter.wants,
                jobs=jobs,
                memory=memory,
                on_verdict=advance,
            )
        described = "".join(map(report.describe, report.verdicts)) if rule else ""
        reporter.sources = Sources(encoding=encoding)
        reporter.finish(
            report.findings,
            extra={"rules": report.rules_as_json()},
            summary=described + report.summary(),
            renderers={"html": lambda findings, _: page(report, findings)},
            shorten=condense,
        )

    if watch:
        keep_checking(grammar, lexicon, encoding, check)
    check(load_grammar(grammar, encoding=encoding))
