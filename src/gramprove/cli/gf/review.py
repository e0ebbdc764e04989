"""`gramprove gf review`."""

from __future__ import annotations

import sys
from statistics import mode

import click
from click.core import ParameterSource

from gramprove import gf
from gramprove.cli._options import encoding_option
from gramprove.cli._outputs import check_output
from gramprove.cli.gf._settings import configured, limit_option, taste_options
from gramprove.cli.gf._shared import language_option, names, start_option
from gramprove.errors import InputError
from gramprove.files import write_atomically
from gramprove.gf.grammar import language_named
from gramprove.gf.org import coverage_summary
from gramprove.gf.snapshot_file import Snapshot, read_snapshot


@click.command("review")
@click.argument("snapshot", required=False)
@click.option("--grammar", "-g", metavar="FILE", help="Take today's sentences from this grammar.")
@language_option('The language to judge, then any to translate into: "Dut Eng".')
@click.option("--output", metavar="FILE", help="Write the page to FILE.")
@click.option("--all", "judged_too", is_flag=True, help="Also ask what has been judged before.")
@click.option("--trees", is_flag=True, help="Show each sentence's tree.")
@click.option(
    "--function",
    "-f",
    "functions",
    metavar="NAMES",
    multiple=True,
    callback=names,
    help="Without SNAPSHOT, test only these functions; * matches any text.",
)
@start_option
@click.option("--minimal", is_flag=True, help="Without SNAPSHOT, make fewer, longer sentences.")
@taste_options
@limit_option
@encoding_option
@configured("gf.review")
def command(
    snapshot: str | None,
    grammar: str | None,
    languages: list[str],
    output: str | None,
    judged_too: bool,
    trees: bool,
    functions: list[str],
    start: str | None,
    minimal: bool,
    prefer: list[str],
    exclude: list[str],
    limit: int | None,
    encoding: str | None,
) -> None:
    """Make a page on which a speaker judges sentences.

    It asks about those in SNAPSHOT that have no judgement yet, or without SNAPSHOT about the
    grammar's tests. `gramprove gf snapshot --import` takes in the answers.
    """
    from gramprove.gf.review import choosing
    from gramprove.gf.review.page import review_page

    loaded = gf.load_grammar(grammar, languages=languages, encoding=encoding) if grammar else None
    if output != "-":
        check_output("--output", output, [snapshot, loaded.path if loaded else None])
    if loaded:
        languages = [loaded.source.name, *loaded.languages[1:]]
    wish = choosing.Wish(judged_too, prefer, exclude, limit)
    if snapshot:
        if functions or start or minimal:
            raise click.UsageError("-f, -s and --minimal do not go with a snapshot")
        given = click.get_current_context().get_parameter_source
        if not loaded and ParameterSource.COMMANDLINE in (given("prefer"), given("exclude")):
            raise click.UsageError("--prefer and --exclude go with -g")
        stored = read_snapshot(snapshot, encoding)
        languages = languages if loaded else _languages_in(stored, snapshot, languages)
        questions, reached = choosing.from_snapshot(stored, loaded, languages, wish)
    elif loaded:
        questions, reached = choosing.from_grammar(loaded, functions, start, minimal, wish)
    else:
        raise click.UsageError("give a snapshot, or a grammar with -g")
    page = review_page(questions, languages, shows_trees=trees)
    if output in (None, "-"):
        sys.stdout.write(page)
    elif output:
        write_atomically(output, page)
    count = f"{len(questions):,} sentence{'s' * (len(questions) != 1)}"
    click.echo(f"{count} of {languages[0]} to judge", err=True)
    if reached:
        click.echo(coverage_summary(reached), err=True)
    elif limit:
        click.echo("with -g, the choice is better, and its coverage is measured", err=True)


def _languages_in(snapshot: Snapshot, path: str, wanted: list[str]) -> list[str]:
    available = snapshot.languages
    if not wanted and len(available) > 1:
        advice = f"give -l with one of: {' '.join(available)}"
        raise InputError("no language is chosen", path, help=advice)
    # A snapshot does not name its abstract syntax, but most languages are that and a code.
    stem = mode(name[:-3] for name in available)
    found = (language_named(name, stem, available, path, "snapshot") for name in wanted)
    return list(dict.fromkeys(found)) or available
