"""`gramprove cg proc`."""

from __future__ import annotations

from collections.abc import Iterator

import click

from gramprove.cg.compiled import load_text_or_compiled
from gramprove.cg.engine.api import Engine
from gramprove.cg.engine.options import RunOptions, section_numbers
from gramprove.cg.stream.apertium import ApertiumOptions
from gramprove.cli._messages import warn
from gramprove.cli._options import cg3_option, encoding_option
from gramprove.cli.cg._release import chosen_release
from gramprove.cli.cg._streams import pipe, rare_collections, watch_for_cohorts
from gramprove.kinds import Kind


@click.command("proc")
@click.argument("path", metavar="GRAMMAR")
@click.argument("source", metavar="[INPUT]", required=False)
@click.argument("sink", metavar="[OUTPUT]", required=False)
@click.option("--disambiguation", "-d", is_flag=True, expose_value=False, help="The default.")
@click.option(
    "--sections", "-s", type=click.IntRange(0), default=0, metavar="N", help="Run sections 1 to N."
)
@click.option(
    "--stream-format",
    "-f",
    type=click.Choice(["0", "1"]),
    default="1",
    help="0 for the CG format, 1 for Apertium's (the default).",
)
@click.option("--rule", "-r", metavar="NAME", help="Run only this rule.")
@click.option("--trace", "-t", is_flag=True, help="Show which rules acted.")
@click.option("--wordform-case", "-w", is_flag=True, help="Give lemmas the case of the word form.")
@click.option("--no-word-forms", "-n", is_flag=True, help="Leave out word forms.")
@click.option("--generation", "-g", is_flag=True, help="Print lemmas without tags, ^ or $.")
@click.option("--first", "-1", is_flag=True, help="Print only the first reading.")
@click.option(
    "--null-flush",
    "-z",
    is_flag=True,
    expose_value=False,
    help="Flush at each NUL, which is always done.",
)
@cg3_option
@encoding_option
@rare_collections
def command(
    path: str,
    source: str | None,
    sink: str | None,
    sections: int,
    stream_format: str,
    rule: str | None,
    trace: bool,
    cg3: str | None,
    encoding: str | None,
    **printing: bool,
) -> None:
    """Run a grammar over a text in the Apertium format, as cg-proc does."""
    grammar = load_text_or_compiled(path, encoding=encoding, cg3=chosen_release(path, cg3))
    chosen = section_numbers([range(1, sections + 1)], grammar) or None
    engine = Engine(grammar, RunOptions(trace=trace, sections=chosen, rule=rule), warn=warn)

    def convert(pieces: Iterator[str], name: str) -> Iterator[str]:
        if stream_format == "0":
            return engine.stream(watch_for_cohorts(pieces, Kind.CG_STREAM, name), name=name)
        pieces = watch_for_cohorts(pieces, Kind.APERTIUM_STREAM, name)
        return engine.stream_apertium(pieces, ApertiumOptions(**printing), name=name)

    pipe(convert, source, sink, encoding)
