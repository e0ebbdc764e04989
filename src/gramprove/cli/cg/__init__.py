"""`gramprove cg`."""

import click

from gramprove.cli._groups import PackageGroup


@click.group("cg", cls=PackageGroup, package=__name__)
def command() -> None:
    """Check and run Constraint Grammars."""
