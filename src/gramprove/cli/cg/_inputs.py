"""Where a grammar runs, and the cache, for every command that proves something."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import click

from gramprove.cg.pipeline import PipelineSettings
from gramprove.cli._options import encoding_option

if TYPE_CHECKING:
    from gramprove.cg.prove import Memory

_Command = Callable[..., None]

format_option = click.option(
    "--format",
    "output_format",
    type=click.Choice(["text", "json"]),
    default="text",
    help="Text by default.",
)
lexicon_option = click.option(
    "--lexicon", metavar="FILE", help="The analyser whose words the grammar will see."
)
no_cache_option = click.option(
    "--no-cache", is_flag=True, help="Neither read nor write cached results."
)
_PIPELINE_OPTIONS = (
    lexicon_option,
    click.option(
        "--no-ambiguity-classes",
        is_flag=True,
        help="Let any of the lexicon's readings share a cohort, not only those of one word.",
    ),
    click.option("--unsafe", is_flag=True, help="The grammar is run with vislcg3's --unsafe."),
    click.option(
        "--no-pass-origin", is_flag=True, help="The grammar is run with vislcg3's --no-pass-origin."
    ),
    no_cache_option,
    encoding_option,
)


def pipeline_options(function: _Command) -> _Command:
    for option in reversed(_PIPELINE_OPTIONS):
        function = option(function)
    return function


def take_settings(values: dict[str, Any]) -> PipelineSettings:
    """Takes the values of `pipeline_options` out of a command's."""
    return PipelineSettings(**{f.name: values.pop(f.name) for f in fields(PipelineSettings)})


def remembering(grammar: str, settings: PipelineSettings) -> AbstractContextManager[Memory | None]:
    from gramprove.cg.prove import stored_memory

    return nullcontext() if settings.no_cache else stored_memory(grammar, settings)
