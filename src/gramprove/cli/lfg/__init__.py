"""`gramprove lfg`."""

import click

from gramprove.cli._groups import PackageGroup


@click.group("lfg", cls=PackageGroup, package=__name__)
def command() -> None:
    """Parse with XLE grammars and rank by optimality marks."""
