"""`gramprove gf`."""

import click

from gramprove.cli._groups import PackageGroup


@click.group("gf", cls=PackageGroup, package=__name__)
def command() -> None:
    """Test and check Grammatical Framework grammars."""
