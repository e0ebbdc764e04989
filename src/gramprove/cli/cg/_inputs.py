"""Where a grammar runs, and the cache, for every command that proves something."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from gramprove.cg.pipeline import PipelineSettings
from gramprove.cli._config import configured_values
from gramprove.cli._options import cg3_option, encoding_option
from gramprove.errors import InputError

if TYPE_CHECKING:
    from gramprove.cg.prove import Memory

_Command = Callable[..., None]
_NAMES = ("whole_chain", *vars(PipelineSettings()))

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
analyser_option = click.option(
    "--analyser",
    metavar="COMMAND",
    help="A program that analyses raw text, in the place of the lexicon. No shell is used.",
)
_PIPELINE_OPTIONS = (
    click.option(
        "--no-ambiguity-classes",
        is_flag=True,
        help="Let any of the lexicon's readings share a cohort, not only those of one word.",
    ),
    click.option(
        "--input-tag",
        metavar="TAG",
        multiple=True,
        help="A tag that another program adds, or a pattern such as '@*'.",
    ),
    click.option(
        "--after",
        metavar="FILE",
        multiple=True,
        help="A grammar that runs before this one. Name them in their order.",
    ),
    click.option(
        "--whole-chain",
        is_flag=True,
        help="No other grammar runs first, whatever gramprove.toml says of those in --after.",
    ),
    cg3_option,
    click.option("--unsafe", is_flag=True, help="The grammar is run with vislcg3's --unsafe."),
    click.option(
        "--no-pass-origin", is_flag=True, help="The grammar is run with vislcg3's --no-pass-origin."
    ),
    no_cache_option,
    encoding_option,
)


def pipeline_options(function: _Command, tags_flag: str = "--tags") -> _Command:
    tags_option = click.option(
        tags_flag,
        "tags",
        metavar="FILE",
        multiple=True,
        help="The tags that the analyser can give: a root.lexc, a .dix, or a list.",
    )
    for option in reversed((lexicon_option, tags_option, *_PIPELINE_OPTIONS)):
        function = option(function)
    return function


def configured_pipeline(
    grammar: str, config: Path | None, context: click.Context
) -> dict[str, Any]:
    """What gramprove.toml gives the `pipeline_options` of `cg check` for this grammar."""
    return configured_values(context, config, "cg.check", grammar, _NAMES) if config else {}


def take_settings(
    values: dict[str, Any], grammar: str, config: Path | None, context: click.Context
) -> PipelineSettings:
    """Takes the values of `pipeline_options` out of a command's."""
    own = {name: values.pop(name) for name in _NAMES}
    quiet = click.Context(context.command)  # with nothing given, so that the file has its say

    def chain(file: str, after: Sequence[str], is_whole: bool, later: list[str]) -> list[str]:
        path = [file, *later]
        for each in after:
            if os.path.realpath(each) in map(os.path.realpath, path):
                circle = " after ".join([*path[::-1], each])
                raise InputError(f"the chain of grammars has a cycle: {circle}", config or file)
        if is_whole or not after:
            return list(after)
        first = configured_pipeline(after[0], config, quiet)
        before = chain(after[0], first.get("after", ()), first.get("whole_chain", False), path)
        named = set(map(os.path.realpath, after))
        return [each for each in before if os.path.realpath(each) not in named] + list(after)

    def earlier(file: str) -> tuple[str, PipelineSettings]:
        given = context.params | configured_pipeline(file, config, context)
        flags = {name: given[name] for name in ("cg3", "unsafe", "no_pass_origin", "encoding")}
        return file, PipelineSettings(**flags)

    files = chain(grammar, own.pop("after"), own.pop("whole_chain"), [])
    return PipelineSettings(after=tuple(map(earlier, files)), **own)


def remembering(grammar: str, settings: PipelineSettings) -> AbstractContextManager[Memory | None]:
    from gramprove.cg.prove import stored_memory

    return nullcontext() if settings.no_cache else stored_memory(grammar, settings)
