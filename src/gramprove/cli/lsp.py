"""`gramprove lsp`."""

from __future__ import annotations

import gc
import os
import sys
from typing import TYPE_CHECKING

import click

from gramprove.cli._signals import end_at_once_on_signals
from gramprove.collector import collecting_rarely

if TYPE_CHECKING:
    from gramprove.editor.settings import Settings

_OBJECTS_PER_EDIT = 1_000_000
"""More than it takes to parse and lint a large grammar."""


@click.command("lsp")
@click.option(
    "--stdio",
    is_flag=True,
    expose_value=False,
    help="Talk over standard input and output, as it always does. Some editors pass this.",
)
@click.option(
    "--jobs",
    "-j",
    type=click.IntRange(min=1),
    metavar="N",
    help="Processes to prove with; all cores but one by default.",
)
def command(jobs: int | None) -> None:
    """Serve Constraint Grammars to an editor, by the Language Server Protocol."""
    from gramprove.editor.server import Server
    from gramprove.workers import available_cores

    # A worker is started with `python -c`, which would import modules from the grammar's folder.
    os.environ["PYTHONSAFEPATH"] = "1"
    # pygls would catch an interruption, and then wait for the editor's next message.
    end_at_once_on_signals()
    # Collections then skip the modules, and none is forced between an edit and its lints.
    gc.freeze()
    # pygls closes the stream that it is given.
    with (
        open(sys.stdout.fileno(), "wb", closefd=False) as output,
        collecting_rarely(_OBJECTS_PER_EDIT),
    ):
        server = Server(_settings_for, jobs or max(available_cores() - 1, 1))
        try:
            server.start_io(stdout=output)
        finally:
            # If the editor just goes away, Python would wait for the workers to finish the check.
            server.files.shut_down()
    raise click.exceptions.Exit(server.protocol.exit_status)


def _settings_for(grammar: str) -> Settings:
    """What `cg check` and `cg test` would take from gramprove.toml."""
    from gramprove.cg.examples import Markers
    from gramprove.cli._config import configured_values, find_config
    from gramprove.cli.cg._inputs import configured_pipeline, take_settings
    from gramprove.cli.cg.check import command as check
    from gramprove.cli.cg.test import command as test
    from gramprove.editor.settings import ExampleSettings, Settings
    from gramprove.report.selection import Selection

    # A buffer without a file has no folder to look in.
    path = find_config(grammar) if os.path.isabs(grammar) else None
    if path is None:
        return Settings()
    context = check.make_context("check", [])
    values = context.params | configured_values(context, path, "cg.check", grammar)
    testing = test.make_context("test", [])
    own = testing.params | configured_pipeline(grammar, path, testing)
    own |= configured_values(testing, path, "cg.test", grammar)
    return Settings(
        pipeline=take_settings(values, grammar, path, context),
        paranoid=values["paranoid"],
        selection=Selection(values["select"], values["extend_select"], values["ignore"]),
        baseline=values["baseline"],
        for_examples=ExampleSettings(
            pipeline=take_settings(own, grammar, path, testing),
            selection=Selection(own["select"], own["extend_select"], own["ignore"]),
            baseline=own["baseline"],
            markers=Markers(own["example_marker"], own["counterexample_marker"]),
        ),
    )
