"""The options that choose a suite's words and size, and their defaults in gramprove.toml."""

from __future__ import annotations

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from gramprove.cli._config import chosen_config, config_options, configured_values
from gramprove.cli.gf._shared import names
from gramprove.gf.grammar import grammar_file

_Command = Callable[..., None]
_TASTE = ("prefer", "exclude")

limit_option = click.option(
    "--limit", type=click.IntRange(1), metavar="N", help="Only the N sentences that show most."
)


def taste_options(function: _Command) -> _Command:
    for flag, help in (
        ("--exclude", "Keep these functions out of the sentences; * matches any text."),
        ("--prefer", "Fill the places that are not under test with these functions."),
    ):
        option = click.option(flag, metavar="NAMES", multiple=True, callback=names, help=help)
        function = option(function)
    return function


def taste_of_tests(config: Path | None, grammar: str) -> dict[str, Any]:
    """What `[gf.test]` prefers and excludes, unless the command line says otherwise."""
    context = click.get_current_context()
    return (
        configured_values(context, config, "gf.test", grammar_file(grammar), _TASTE)
        if config
        else {}
    )


def configured(table: str, *, subject: str = "grammar") -> Callable[[_Command], _Command]:
    """Fills in options from the command's own table, and from `[gf.test]`."""

    def decorate(function: _Command) -> _Command:
        @functools.wraps(function)
        def command(config: str | None, no_config: bool, **values: Any) -> None:
            file = grammar_file(values[subject] or values.get("snapshot") or "")
            if file and (path := chosen_config(file, config, no_config)):
                values |= taste_of_tests(path, file)
                values |= configured_values(click.get_current_context(), path, table, file)
            function(**values)

        return config_options(command)

    return decorate
