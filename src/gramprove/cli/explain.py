"""`gramprove explain`."""

from __future__ import annotations

import click

from gramprove.report.codes import all_codes, code_named, page_of


@click.command("explain")
@click.argument("code", required=False)
def command(code: str | None) -> None:
    """Explain the finding CODE, or list all codes."""
    if code is not None:
        click.echo(page_of(code_named(code)), nl=False)
        return
    width = max(map(len, all_codes()), default=0)
    for name, known in all_codes().items():
        default = "" if known.on_by_default else " (off by default)"
        click.echo(f"{name:<{width}}  {known.severity:<7}  {known.summary}{default}")
