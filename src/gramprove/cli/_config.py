"""`gramprove.toml`: a project's defaults for the options of its checks."""

from __future__ import annotations

import difflib
import os
from collections.abc import Callable, Container
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from gramprove.cli._messages import warn
from gramprove.errors import InputError
from gramprove.report.settings_files import parse_toml, read_settings_file

MAX_BYTES = 2**20

FILE_NAME = "gramprove.toml"
_VERSION = 1
_FORMALISMS = ("cg", "gf", "lfg")
_TABLES = (
    *("cg.check", "cg.test", "lfg.check"),
    *("gf.check", "gf.diff", "gf.review", "gf.snapshot", "gf.test"),
)
_EXAMPLE = 'a line holds a table such as [cg.check], or a setting such as lexicon = "spa.dix"'
# A file that came with a grammar must not choose what gets overwritten, or run.
_COMMAND_LINE_ONLY = (
    "config",
    "no-config",
    "output",
    "write-baseline",
    "write-to-file",
    "old-grammar",
    "analyser",
    "fix",
    "diff",
    "help",
)


def find_config(grammar: str) -> Path | None:
    """The nearest file above the grammar, which need not exist."""
    for folder in Path(os.path.abspath(grammar)).parents:
        if os.path.isfile(folder / FILE_NAME):
            return Path(_nearby(folder / FILE_NAME))
    return None


def chosen_config(grammar: str, config: str | None, no_config: bool) -> Path | None:
    return None if no_config else Path(config) if config else find_config(grammar)


def config_options(function: Callable[..., None]) -> Callable[..., None]:
    function = click.option("--no-config", is_flag=True, help="Read no gramprove.toml.")(function)
    help = "Read defaults from FILE, not from the nearest gramprove.toml."
    return click.option("--config", metavar="FILE", help=help)(function)


def configured_values(
    context: click.Context, path: Path, table: str, grammar: str, only: Container[str] | None = None
) -> dict[str, Any]:
    """The file's values for the options that the command line leaves open, by parameter name.

    A command that borrows another's table names the `only` parameters that it takes from there.
    """
    options = {
        flag[2:]: option
        for option in context.command.params
        if isinstance(option, click.Option)
        for flag in option.opts
        if flag.startswith("--")
    }
    if only is not None:  # the borrower may have another flag for one of them
        options = {str(option.name).replace("_", "-"): option for option in options.values()}
    values = {}
    for key, value in _settings(path, table, grammar).items():
        if only is not None and key.replace("-", "_") not in only:
            continue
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


def configured_grammars(path: Path, table: str) -> list[str]:
    """Those that have a table of their own, and exist."""
    named = (name for name, own in _table(path, table).items() if isinstance(own, dict))
    files = (os.path.normpath(path.parent / name) for name in named)
    return list(filter(os.path.exists, files))


def _settings(path: Path, table: str, grammar: str) -> dict[str, Any]:
    settings = _table(path, table)
    merged = {key: value for key, value in settings.items() if not isinstance(value, dict)}
    for name, own in settings.items():
        if not isinstance(own, dict):
            continue
        if not os.path.exists(path.parent / name):
            example = f'[{table}."{os.path.basename(grammar)}"]'
            _warn_once(
                f"{path}: no grammar is named {name!r}", f"; its table would be like {example}"
            )
        elif os.path.realpath(path.parent / name) == os.path.realpath(grammar):
            merged |= own
    return merged


def _warn_once(message: str, advice: str = "") -> None:
    """The file is read once for each grammar of a project."""
    context = click.get_current_context(silent=True)
    told = context.meta.setdefault(__name__, set()) if context else set()
    if message not in told:
        told.add(message)
        warn(message + advice)


def _table(path: Path, table: str) -> dict[str, Any]:
    settings, advice = _parse(path), f"settings go under [{table}]"
    if (version := settings.pop("version", _VERSION)) != _VERSION:
        is_later = isinstance(version, int) and version > _VERSION
        raise InputError(
            f"these settings have version {version!r}",
            path,
            help="upgrade gramprove" if is_later else f"write version = {_VERSION}",
        )
    for key in settings:
        if key not in _FORMALISMS:
            raise InputError(f"unknown key {key!r}", path, help=advice)
    formalism, command = table.split(".")
    for part in (formalism, command):
        if stray := [key for key, value in settings.items() if not isinstance(value, dict)]:
            raise InputError(f"{stray[0]!r} is misplaced", path, help=advice)
        for key in settings if part == command else ():
            if f"{formalism}.{key}" not in _TABLES:
                _warn_once(f"{path}: [{formalism}.{key}] is not read; {advice}")
        settings = settings.get(part, {})
    return settings


def _parse(path: Path) -> dict[str, Any]:
    return parse_toml(read_settings_file(path, limit=MAX_BYTES), path, "settings", _EXAMPLE)


def _convert(context: click.Context, option: click.Option, key: str, value: Any, path: Path) -> Any:
    items = value if isinstance(value, list) and option.multiple else [value]
    if any(isinstance(i, list | dict) or isinstance(i, bool) != option.is_flag for i in items):
        expected = "true or false" if option.is_flag else "a string or a number"
        raise InputError(f"{key} must be {expected}", path)
    if any(abs(i) >= 2**63 if isinstance(i, int) else "\0" in str(i) for i in items):
        raise InputError(f"{key} has a number that is too large, or a NUL character", path)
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
