"""Prints the answer to a question about rules."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NoReturn

import click

from gramprove.report.json_format import dump
from gramprove.report.text import harmless


def finish(
    output_format: str, as_json: Mapping[str, object], text: str, *, yes: bool = True
) -> NoReturn:
    """The exit status is 1 unless the answer is `yes`."""
    if output_format == "json":
        click.echo(dump({"version": 1, **as_json}), nl=False)
    else:
        lines = (
            "\t".join(map(harmless, line.split("\t"))) for line in text.rstrip("\n").split("\n")
        )
        click.echo("\n".join(lines))
    raise click.exceptions.Exit(0 if yes else 1)
