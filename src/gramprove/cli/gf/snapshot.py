"""`gramprove gf snapshot`."""

from __future__ import annotations

import os

import click

from gramprove import gf
from gramprove.cli._options import encoding_option
from gramprove.cli._reporting import Reporter, reporting
from gramprove.cli.gf._settings import limit_option, taste_of_tests, taste_options
from gramprove.cli.gf._shared import (
    as_text,
    coverage_json,
    grammar_option,
    language_option,
    print_json,
    start_option,
)
from gramprove.errors import InputError
from gramprove.gf.org import coverage_summary
from gramprove.gf.review.complaints import approved_complaints, tally_complaints
from gramprove.gf.review.importing import require_languages
from gramprove.gf.snapshot import snapshot_coverage
from gramprove.gf.snapshot_file import is_begun, read_snapshot
from gramprove.report.sources import Sources


@click.command("snapshot")
@click.argument("file")
@grammar_option
@language_option("The languages to check or to add; by default those in FILE, or else all.")
@start_option
@click.option("--update", is_flag=True, help="Approve today's sentences, and write FILE.")
@click.option("--minimal", is_flag=True, help="With --update, add fewer, longer sentences.")
@taste_options
@limit_option
@click.option(
    "--import",
    "imported",
    metavar="REVIEW",
    multiple=True,
    help="Note in FILE the judgements that a speaker saved from a `gf review` page.",
)
@encoding_option
@reporting("gf.snapshot", subject="file")
def command(
    file: str,
    grammar: str,
    languages: list[str],
    start: str | None,
    update: bool,
    minimal: bool,
    prefer: list[str],
    exclude: list[str],
    limit: int | None,
    imported: tuple[str, ...],
    encoding: str | None,
    reporter: Reporter,
) -> None:
    """Fail if a sentence differs from the approved one in FILE."""
    source = click.get_current_context().get_parameter_source
    for key, name, given in (("update", "update", update), ("import", "imported", imported)):
        if given and source(name) is not click.core.ParameterSource.COMMANDLINE:
            raise InputError(f"{key} can only be given on the command line")
    if start and not update:
        raise click.UsageError("-s goes with --update; a snapshot remembers its start category")
    if not update and source("limit") is click.core.ParameterSource.COMMANDLINE:
        raise click.UsageError("--limit goes with --update")
    borrowed = taste_of_tests(reporter.config, grammar)
    prefer, exclude = prefer or borrowed.get("prefer", []), exclude or borrowed.get("exclude", [])
    if not update and not os.path.exists(file):
        raise InputError("there is no such snapshot", file, help="create it with --update")
    reviews = [gf.read_review(path, encoding=encoding) for path in imported]
    if is_begun(file) and (update or reviews or not languages):
        languages = [*read_snapshot(file, encoding).languages, *languages]
    loaded = gf.load_grammar(grammar, languages=languages or None, encoding=encoding)
    require_languages(reviews, loaded.languages)
    if update:
        done = gf.update_snapshot(
            loaded,
            file,
            start=start,
            minimal=minimal,
            encoding=encoding,
            prefer=prefer,
            exclude=exclude,
            limit=limit,
        )
        encoding = None  # The file is UTF-8 from now on.
        reached = snapshot_coverage(loaded, read_snapshot(file)) if limit else {}
        if reporter.format == "json":
            shares = {name: coverage_json(coverage) for name, coverage in reached.items()}
            print_json(vars(done) | ({"coverage": shares} if limit else {}))
        click.echo(
            f"wrote {file}: {done.total} trees "
            f"({done.added} added, {done.changed} changed, {done.removed} removed)",
            err=True,
        )
        lines = (f"{name} {coverage_summary(coverage)}" for name, coverage in reached.items())
        click.echo(as_text(lines), err=True, nl=False)
    if reviews:
        gf.import_reviews(loaded, file, reviews, encoding=encoding)
        encoding, reporter.sources = None, Sources()
        count = sum(len(review.judgements) for review in reviews)
        click.echo(f"wrote {file}: {count} judgement{'s' * (count != 1)} imported", err=True)
    if not update:
        findings = gf.check_snapshot(
            loaded, file, encoding=encoding, prefer=prefer, exclude=exclude
        )
        summary = f"checked {' '.join(loaded.languages)}\n{tally_complaints(findings)}"
        reporter.finish(findings, summary=summary)
    if complaints := tally_complaints(approved_complaints(file)):
        click.echo(f"{complaints}; run without --update to list them", err=True)
