"""`gramprove lfg`."""

import click

from gramprove.cli._groups import PackageGroup


@click.group("lfg", cls=PackageGroup, package=__name__)
def command() -> None:
    """Check XLE grammars, parse with them, and rank by optimality marks."""
