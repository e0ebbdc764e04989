"""Options that mean the same in every command."""

from __future__ import annotations

import click

cg3_option = click.option(
    "--cg3",
    type=click.Choice(["1.3", "1.6"]),
    help="The CG-3 that runs the grammar. By default 1.3, unless that would refuse it.",
)
encoding_option = click.option(
    "--encoding",
    metavar="NAME",
    help="Encoding of input files that are neither UTF-8 nor UTF-16, such as latin-1.",
)


def _all_cores_by_default(_context: object, _option: object, jobs: int | None) -> int:
    from gramprove.workers import available_cores

    return jobs or available_cores()


jobs_option = click.option(
    "--jobs",
    "-j",
    type=click.IntRange(min=1),
    callback=_all_cores_by_default,
    metavar="N",
    help="Processes to use; all cores by default. The output does not depend on it.",
)
