"""`gramprove.toml`: a project's defaults for the options of its checks."""

from __future__ import annotations

import difflib
import os
import tomllib
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from gramprove.errors import InputError
from gramprove.files import read_text

_FILE_NAME = "gramprove.toml"
_TABLES = ("cg", "gf", "lfg")
# A file that came with a grammar must not choose what gets overwritten.
_COMMAND_LINE_ONLY = ("config", "no-config", "output", "write-baseline", "help")


def find_config(grammar: str) -> Path | None:
    """The nearest file above the grammar."""
    for folder in Path(os.path.abspath(grammar)).parents:
        if os.path.isfile(folder / _FILE_NAME):
            return Path(_nearby(folder / _FILE_NAME))
    return None


def configured_values(
    context: click.Context, path: Path, table: str, grammar: str
) -> dict[str, Any]:
    """The file's values for the options that the command line leaves open, by parameter name."""
    options = {
        flag[2:]: option
        for option in context.command.params
        if isinstance(option, click.Option)
        for flag in option.opts
        if flag.startswith("--")
    }
    values = {}
    for key, value in _settings(path, table, grammar).items():
        if key in _COMMAND_LINE_ONLY:
            raise InputError(f"{key} can only be given on the command line", path)
        if key not in options:
            close = difflib.get_close_matches(key, options, n=1)
            advice = f"did you mean {close[0]}?" if close else "keys are the long options' names"
            raise InputError(f"[{table}] has no setting {key!r}", path, help=advice)
        name = str(options[key].name)
        if context.get_parameter_source(name) is not ParameterSource.COMMANDLINE:
            values[name] = _convert(context, options[key], key, value, path)
    return values


def _settings(path: Path, table: str, grammar: str) -> dict[str, Any]:
    try:
        settings = tomllib.loads(read_text(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"this is not valid TOML: {error}", path) from None
    for key in settings:
        if key not in _TABLES:
            raise InputError(f"unknown key {key!r}", path, help=f"settings go under [{table}]")
    for part in table.split("."):
        if stray := [key for key, value in settings.items() if not isinstance(value, dict)]:
            raise InputError(f"{stray[0]} is misplaced", path, help=f"settings go under [{table}]")
        settings = settings.get(part, {})
    merged = {key: value for key, value in settings.items() if not isinstance(value, dict)}
    for name, own in settings.items():
        if isinstance(own, dict) and os.path.realpath(path.parent / name) == os.path.realpath(
            grammar
        ):
            merged |= own
    return merged


def _convert(context: click.Context, option: click.Option, key: str, value: Any, path: Path) -> Any:
    items = value if isinstance(value, list) and option.multiple else [value]
    if any(isinstance(i, list | dict) or isinstance(i, bool) != option.is_flag for i in items):
        expected = "true or false" if option.is_flag else "a string or a number"
        raise InputError(f"{key} must be {expected}", path)
    if option.is_flag:
        # `no-cache = true` means `--no-cache`, whichever value that flag stores.
        items = [value == bool(option.flag_value)]
    elif isinstance(option.type, click.Path) or option.metavar == "FILE":
        items = [os.path.normpath(path.parent / str(item)) for item in items]
    else:
        items = [str(item) for item in items]
    try:
        return option.process_value(context, items if option.multiple else items[0])
    except click.BadParameter as error:
        raise InputError(f"{key}: {error.message}", path) from None
    except InputError as error:
        problem = error.problems[0]
        raise InputError(f"{key}: {problem.message}", path, help=problem.help) from None


def _nearby(path: Path) -> str:
    try:
        return os.path.relpath(path)
    except ValueError:  # on another drive
        return str(path)
