"""`--cg3`, for the commands that take nothing else from gramprove.toml."""

from __future__ import annotations

import click

from gramprove.cli._config import configured_values, find_config


def chosen_release(grammar: str, given: str | None) -> str | None:
    """That of the command line, or else the one that `cg check` has for this grammar."""
    if given or not (config := find_config(grammar)):
        return given
    values = configured_values(click.get_current_context(), config, "cg.check", grammar, ["cg3"])
    return values.get("cg3")
