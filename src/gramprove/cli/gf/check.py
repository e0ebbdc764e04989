"""`gramprove gf check`."""

from __future__ import annotations

import click

from gramprove import gf
from gramprove.cli._options import encoding_option
from gramprove.cli._reporting import Reporter, reporting
from gramprove.cli.gf._shared import grammar_option, language_option, start_option


@click.command("check")
@grammar_option
@language_option('The languages to check, such as "Dut Eng"; all by default.')
@start_option
@encoding_option
@reporting("gf.check")
def command(
    grammar: str, languages: list[str], start: str | None, encoding: str | None, reporter: Reporter
) -> None:
    """Find erased arguments, missing linearisations, and idle fields and categories."""
    from gramprove.gf.analysis.check import folded

    loaded = gf.load_grammar(grammar, languages=languages or None, encoding=encoding)
    reporter.finish(
        gf.check(loaded, start=start),
        extra={"languages": loaded.languages},
        summary=f"checked {' '.join(loaded.languages)}",
        shorten=folded,
    )
