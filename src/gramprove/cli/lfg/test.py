"""`gramprove lfg test`."""

from __future__ import annotations

import click

from gramprove.cli._options import jobs_option
from gramprove.cli._outputs import check_output
from gramprove.cli.lfg._shared import (
    chosen_ranking,
    format_option,
    load_suite,
    ranking_option,
    show,
    with_grammar,
)
from gramprove.files import write_atomically
from gramprove.lfg import Grammar, ambiguities, failure, run_suite
from gramprove.lfg.output import explanations, records, text
from gramprove.workers import executor_for


@click.command("test")
@with_grammar
@click.argument("testfile")
@ranking_option
@click.option("--write", metavar="FILE", help="Save the test file there, with the counts found.")
@click.option("--explain", is_flag=True, help="Show the causes and choices of every sentence.")
@format_option("text", "json")
@jobs_option
def command(
    grammar: Grammar,
    testfile: str,
    ranking: str | None,
    write: str | None,
    explain: bool,
    format: str,
    jobs: int,
    budget: int,
    encoding: str | None,
) -> None:
    """Parse an XLE test file and check its counts.

    Exits with status 1 if a sentence does not come out as the file expects.
    """
    check_output("--write", write, grammar.compiled.files)
    suite = load_suite(testfile, grammar, encoding)
    chosen = chosen_ranking(ranking, grammar)
    results = []
    with executor_for(min(jobs, len(suite.items))) as executor:
        found = run_suite(
            grammar,
            suite.items,
            ranking=chosen,
            budget=budget,
            executor=executor,
            explain=lambda item: explain or format == "json" or item.expected != "0",
        )
        for item, result in zip(suite.items, found, strict=True):
            results.append(result)
            if format == "text":
                show(text.item_lines(item, result, explain=explain))
    if format == "json":
        click.echo(records.suite_json(suite.items, results))
    else:
        sources = ambiguities(result.choices for result in results)
        if lines := list(explanations.ambiguity_lines(sources, everything=explain)):
            show([*lines, ""])
        show(text.suite_lines(suite.items, results))
    if write:
        write_atomically(write, suite.with_counts(results))
    if any(map(failure, suite.items, results)):
        raise click.exceptions.Exit(1)
