"""`gramprove gf snapshot`."""

from __future__ import annotations

import os

import click

from gramprove import gf
from gramprove.cli._options import encoding_option
from gramprove.cli._reporting import Reporter, reporting
from gramprove.cli.gf._shared import grammar_option, language_option, print_json, start_option
from gramprove.errors import InputError
from gramprove.gf.snapshot_file import read_snapshot


@click.command("snapshot")
@click.argument("file")
@grammar_option
@language_option("The languages to check or to add; by default those in FILE, or else all.")
@start_option
@click.option("--update", is_flag=True, help="Approve today's sentences, and write FILE.")
@click.option("--minimal", is_flag=True, help="With --update, add fewer, longer sentences.")
@encoding_option
@reporting("gf.snapshot", subject="file")
def command(
    file: str,
    grammar: str,
    languages: list[str],
    start: str | None,
    update: bool,
    minimal: bool,
    encoding: str | None,
    reporter: Reporter,
) -> None:
    """Fail if a sentence differs from the approved one in FILE."""
    source = click.get_current_context().get_parameter_source
    if update and source("update") is not click.core.ParameterSource.COMMANDLINE:
        raise InputError("update can only be given on the command line")
    if start and not update:
        raise click.UsageError("-s goes with --update; a snapshot remembers its start category")
    if not update and not os.path.exists(file):
        raise InputError("there is no such snapshot", file, help="create it with --update")
    if os.path.isfile(file) and os.path.getsize(file) and (update or not languages):
        languages = [*read_snapshot(file, encoding).languages, *languages]
    loaded = gf.load_grammar(grammar, languages=languages or None, encoding=encoding)
    if not update:
        findings = gf.check_snapshot(loaded, file, encoding=encoding)
        reporter.finish(findings, summary=f"checked {' '.join(loaded.languages)}")
    done = gf.update_snapshot(loaded, file, start=start, minimal=minimal, encoding=encoding)
    if reporter.format == "json":
        print_json(vars(done))
    click.echo(
        f"wrote {file}: {done.total} trees "
        f"({done.added} added, {done.changed} changed, {done.removed} removed)",
        err=True,
    )
