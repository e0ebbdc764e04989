"""`gramprove lfg parse`."""

from __future__ import annotations

import os
import sys

import click

from gramprove.cli._outputs import check_output
from gramprove.cli.lfg._shared import chosen_ranking, format_option, ranking_option, with_grammar
from gramprove.errors import InputError
from gramprove.files import decode, write_atomically
from gramprove.lfg import Grammar, Ranking, Result, parse
from gramprove.lfg.notation.source import MAX_FILE_BYTES
from gramprove.lfg.output import records, text
from gramprove.report.text import harmless


@click.command("parse")
@with_grammar
@click.argument("sentences", nargs=-1)
@ranking_option
@click.option(
    "--max-readings",
    "-n",
    type=click.IntRange(0, 100_000),
    default=10,
    show_default=True,
    metavar="N",
    help="Readings to show for each sentence, the best first. All are counted.",
)
@format_option("text", "json", "html")
@click.option("--output", "-o", metavar="FILE", help="Write there, not to standard output.")
def command(
    grammar: Grammar,
    sentences: tuple[str, ...],
    ranking: str | None,
    max_readings: int,
    format: str,
    output: str | None,
    budget: int,
    encoding: str | None,
) -> None:
    """Show the c- and f-structures of SENTENCES, or of each line of standard input.

    A sentence without a reading gets its causes, and one with several gets its choices.
    Exits with status 1 if a sentence has no reading.
    """
    check_output("--output", output, grammar.compiled.files)
    chosen = chosen_ranking(ranking, grammar)
    lines = list(map(_as_typed, sentences)) or _standard_input(encoding)
    results = [
        parse(grammar, line.strip(), ranking=chosen, max_readings=max_readings, budget=budget)
        for line in lines
        if line.strip()
    ]
    if not results:
        raise InputError("there is no sentence to parse")
    try:
        report = _report(results, format, grammar.path, chosen, structures=max_readings > 0)
    except RecursionError:
        raise InputError("a reading nests too deeply to be shown", help="count with -n 0") from None
    if output:
        write_atomically(output, report + "\n")
    else:
        click.echo(report)
    if not all(result.optimal for result in results):
        if any(map(os.path.isfile, sentences)):
            click.echo(
                "help: that is a file's name; `gramprove lfg test` reads test files", err=True
            )
        raise click.exceptions.Exit(1)


def _standard_input(encoding: str | None) -> list[str]:
    data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"there is more than {MAX_FILE_BYTES // 2**20} MB, the limit", "<stdin>")
    return decode(data, "<stdin>", encoding).split("\n")


def _as_typed(argument: str) -> str:
    """Python leaves those bytes of an argument undecoded that the locale does not know."""
    return argument.encode(errors="surrogateescape").decode(errors="replace")


def _report(
    results: list[Result], format: str, grammar: str, ranking: Ranking, *, structures: bool
) -> str:
    if format == "html":
        from gramprove.lfg.output.page import parse_page

        return parse_page(results, grammar, str(ranking))
    if format == "json":
        return records.parse_json(results)
    blocks = (text.parse_lines(result, structures=structures) for result in results)
    return "\n\n".join("\n".join(map(harmless, lines)) for lines in blocks)
