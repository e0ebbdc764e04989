"""`gramprove lsp`."""

from __future__ import annotations

import os
import sys
from typing import TYPE_CHECKING

import click

from gramprove.cli._signals import end_at_once_on_signals

if TYPE_CHECKING:
    from gramprove.editor.settings import Settings


@click.command("lsp")
@click.option(
    "--stdio",
    is_flag=True,
    expose_value=False,
    help="Talk over standard input and output, as it always does. Some editors pass this.",
)
def command() -> None:
    """Serve Constraint Grammars to an editor, by the Language Server Protocol."""
    from gramprove.editor.server import Server

    # pygls would catch an interruption, and then wait for the editor's next message.
    end_at_once_on_signals()
    # pygls closes the stream that it is given.
    with open(sys.stdout.fileno(), "wb", closefd=False) as output:
        server = Server(_settings_for)
        server.start_io(stdout=output)
    raise click.exceptions.Exit(server.protocol.exit_status)


def _settings_for(grammar: str) -> Settings:
    """What `cg check` would take from gramprove.toml."""
    from gramprove.cli._config import configured_values, find_config
    from gramprove.cli.cg._inputs import take_settings
    from gramprove.cli.cg.check import command as check
    from gramprove.editor.settings import Settings
    from gramprove.report.selection import Selection

    # A buffer without a file has no folder to look in.
    path = find_config(grammar) if os.path.isabs(grammar) else None
    if path is None:
        return Settings()
    context = check.make_context("check", [])
    values = context.params | configured_values(context, path, "cg.check", grammar)
    return Settings(
        pipeline=take_settings(values, grammar, path, context),
        paranoid=values["paranoid"],
        selection=Selection(values["select"], values["extend_select"], values["ignore"]),
        baseline=values["baseline"],
    )
