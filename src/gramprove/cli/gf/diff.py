"""`gramprove gf diff`."""

from __future__ import annotations

import sys
from typing import Any

import click

from gramprove import gf
from gramprove.cli._options import encoding_option
from gramprove.cli._outputs import check_output
from gramprove.cli.gf import _settings, _shared
from gramprove.collector import without_collector
from gramprove.files import write_atomically


@click.command("diff")
@click.argument("old")
@click.argument("new")
@_shared.language_option('The language to compare, then any to translate into: "Dut Eng".')
@_shared.start_option
@_settings.taste_options
@click.option(
    "--format",
    type=click.Choice(["text", "json", "markdown"]),
    default="text",
    help="Text by default.",
)
@click.option("--output", metavar="FILE", help="Write the report to FILE.")
@encoding_option
@_settings.configured("gf.diff", subject="new")
def command(
    old: str,
    new: str,
    languages: list[str],
    format: str,
    output: str | None,
    encoding: str | None,
    **options: Any,
) -> None:
    """Name the functions that changed between two versions, with sentences that show it.

    The exit status is 0 whatever has changed.
    """
    from gramprove.gf.changes import formats

    output = None if output == "-" else output
    with without_collector():
        after = gf.load_grammar(new, languages=languages, encoding=encoding)
        before = gf.load_grammar(old, languages=languages[:1], encoding=encoding)
        check_output("--output", output, [before.path, after.path])
        diff = gf.diff(before, after, **options)
    if format == "json":
        report = _shared.json_text(formats.as_json(diff))
    else:
        report = formats.as_markdown(diff) if format == "markdown" else formats.as_text(diff)
    if output:
        write_atomically(output, report)
    else:
        sys.stdout.write(report)
