"""The lexicon and the cache, for every command that proves something."""

from __future__ import annotations

from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from gramprove.cg.lexicon import Lexicon
    from gramprove.cg.prove import Memory

lexicon_option = click.option(
    "--lexicon", metavar="FILE", help="The analyser whose words the grammar will see."
)
no_cache_option = click.option(
    "--no-cache", is_flag=True, help="Neither read nor write cached results."
)
format_option = click.option(
    "--format",
    "output_format",
    type=click.Choice(["text", "json"]),
    default="text",
    help="Text by default.",
)


def read_lexicon(path: str | None, encoding: str | None, *, cache: bool = True) -> Lexicon | None:
    if path is None:
        return None
    from gramprove.cg.lexicon import load_lexicon

    return load_lexicon(path, encoding=encoding, cache=cache)


def remembering(
    grammar: str, lexicon: Lexicon | None, *, cache: bool
) -> AbstractContextManager[Memory | None]:
    from gramprove.cg.prove import stored_memory

    return stored_memory(grammar, lexicon) if cache else nullcontext()
