"""`gramprove cg check`."""

from __future__ import annotations

import click

from gramprove.cli._options import encoding_option, jobs_option
from gramprove.cli._progress import progress_bar
from gramprove.cli._reporting import Reporter, reporting
from gramprove.cli.cg._html import html_renderer


@click.command("check")
@click.argument("grammar", type=click.Path())
@click.option("--lexicon", metavar="FILE", help="The analyser whose words the grammar will see.")
@click.option(
    "--no-ambiguity-classes",
    is_flag=True,
    help="Let any of the lexicon's readings share a cohort, not only those of one word.",
)
@click.option(
    "--rule", metavar="LINE|NAME", multiple=True, help="Check this rule, and show its witness."
)
@click.option("--paranoid", is_flag=True, help="Also report what is often, but not always, a slip.")
@click.option("--no-cache", is_flag=True, help="Neither read nor write cached results.")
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
    no_cache: bool,
    corpus: str | None,
    jobs: int,
    encoding: str | None,
    reporter: Reporter,
) -> None:
    """Find a sentence that makes each rule fire, or prove that there is none."""
    from gramprove.cg.check import check_grammar
    from gramprove.cg.select import find_rules
    from gramprove.cg.syntax.parser import load_grammar

    parsed = load_grammar(grammar, encoding=encoding)
    rules = find_rules(parsed, rule) if rule else None
    page = html_renderer(parsed, reporter, corpus=corpus, lexicon=lexicon, encoding=encoding)
    words = None
    if lexicon:
        from gramprove.cg.lexicon import load_lexicon

        words = load_lexicon(lexicon, encoding=encoding, cache=not no_cache)
    with progress_bar("Checking rules", len(rules or parsed.rules)) as advance:
        report = check_grammar(
            parsed,
            lexicon=words,
            ambiguity_classes=not no_ambiguity_classes,
            paranoid=paranoid,
            rules=rules,
            wanted=reporter.wants,
            jobs=jobs,
            on_verdict=advance,
        )
    described = "".join(map(report.describe, report.verdicts)) if rule else ""
    reporter.finish(
        report.findings,
        extra={"rules": report.rules_as_json()},
        summary=described + report.summary(),
        renderers={"html": lambda findings, _: page(report, findings)},
    )
