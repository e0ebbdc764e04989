"""The grammars that one command works on, each with its own settings."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from gramprove.cg.checkouts.generated import missing_generated_file
from gramprove.cg.pipeline import PipelineSettings
from gramprove.cg.pipeline.settings import Loaded
from gramprove.cli._config import FILE_NAME, chosen_config, configured_grammars
from gramprove.cli._messages import warn
from gramprove.cli._outputs import check_output
from gramprove.cli._reporting import Reporter, reporter_for
from gramprove.cli.cg._inputs import configured_pipeline, take_settings
from gramprove.errors import InputError
from gramprove.report.sources import Sources

if TYPE_CHECKING:
    from gramprove.cg.syntax.model import Grammar


_CHECK = "cg.check"


@dataclass(frozen=True)
class Member:
    file: str
    settings: PipelineSettings
    reporter: Reporter
    values: dict[str, Any]
    """Of the command's other options."""


def members(grammars: Sequence[str], values: dict[str, Any], table: str = _CHECK) -> list[Member]:
    """Without `grammars`, those that have a table in gramprove.toml.

    The pipeline is that of `cg check`, unless the command's own `table` says otherwise.
    """
    if not grammars:
        config = chosen_config(FILE_NAME, values["config"], values["no_config"])
        grammars = [*(g for t in (_CHECK, table) if config for g in configured_grammars(config, t))]
        if not grammars:
            raise click.UsageError(f"Missing argument 'GRAMMAR'. {_advice(config)}")
        values = values | {"config": str(config)}
    found = {}
    for file in grammars:
        config = chosen_config(file, values["config"], values["no_config"])
        own = values | configured_pipeline(file, config, context := click.get_current_context())
        reporter = reporter_for(file, table, own)
        settings = take_settings(own, file, config, context)
        check_output("--output", reporter.output, settings.files)
        found[os.path.realpath(file)] = Member(file, settings, reporter, own)
    return list(found.values())


def _advice(config: Path | None) -> str:
    if os.environ.get("PRE_COMMIT"):
        return "In .pre-commit-config.yaml, give the hook `args: [spa.rlx]`."
    if config:
        return f'Name a .rlx or .cg3 file. Or give each a table in {config}: [cg.check."spa.rlx"].'
    return "Name a .rlx or .cg3 file. Or run `gramprove init` once, to check the whole project."


def parsed(
    project: Sequence[Member], read: set[str], shared: Loaded
) -> list[tuple[Member, Grammar]]:
    """`read` gets the names of the grammars' files."""
    usable = []
    for member in project:
        settings = member.settings
        read.update([member.file, *settings.files])
        try:
            chain = [own.read_grammar(file, shared) for file, own in settings.after]
            chain.append(settings.read_grammar(member.file, shared))
        except InputError as error:
            if len(project) == 1 or not (name := missing_generated_file(error)):
                raise
            warn(f"{member.file} is left out: it needs {name}, which only the build makes")
            continue
        read.update(file for grammar in chain for file in grammar.sources)
        check_output("--output", member.reporter.output, read)
        member.reporter.sources = Sources(encoding=settings.encoding)
        usable.append((member, chain[-1]))
    if not usable:
        raise InputError("no grammar is left to work on; build the project first")
    return usable
