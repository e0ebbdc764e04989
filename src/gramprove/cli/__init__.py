"""The `gramprove` command. Its modules parse options and call the library; they hold no logic."""

from __future__ import annotations

import gc
import io
import os
import sys

import click

from gramprove import __version__
from gramprove.cli._groups import PackageGroup
from gramprove.errors import GramproveError, InputError

EXIT_UNUSABLE = 2
EXIT_INTERRUPTED = 130
EXIT_CLOSED_PIPE = 141


@click.group(cls=PackageGroup, package=__name__)
@click.version_option(__version__, prog_name="gramprove")
def command() -> None:
    """Test and verify computational grammars."""


def main() -> None:
    """Run the command line and exit with its status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    status = run(sys.argv[1:])
    gc.freeze()  # spares the last collection, which would walk all that was loaded
    sys.exit(status)


def run(arguments: list[str]) -> int:
    """The exit status of one command line. What a user can cause ends without a traceback."""
    try:
        try:
            settings = {"help_option_names": ["-h", "--help"]}
            with command.make_context("gramprove", list(arguments), None, **settings) as context:
                command.invoke(context)
        finally:
            sys.stdout.flush()
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.ClickException as error:
        error.show()
        return EXIT_UNUSABLE
    except GramproveError as error:
        for problem in error.problems if isinstance(error, InputError) else [error]:
            click.echo(f"error: {problem}", err=True)
        return EXIT_UNUSABLE
    except (KeyboardInterrupt, click.Abort):
        return EXIT_INTERRUPTED
    except OSError as error:
        # Python flushes standard output again at exit, and would fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return EXIT_CLOSED_PIPE
        click.echo(f"error: {error}", err=True)
        return EXIT_UNUSABLE
    return 0
