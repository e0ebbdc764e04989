"""Options and output that the `gf` commands have in common."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from gramprove.gf import Coverage, Sentence

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def names(_context: object, _option: object, values: tuple[str, ...]) -> list[str]:
    """The names in an option that may be repeated, and may hold several."""
    return [name for value in values for name in value.replace(",", " ").split()]


grammar_option = click.option(
    "--grammar",
    "-g",
    required=True,
    metavar="FILE",
    help="A PGF file, with or without `.pgf`, or a context-free grammar.",
)
start_option = click.option(
    "--start-cat", "-s", "start", metavar="CAT", help="Use CAT as the start category."
)
format_option = click.option(
    "--format", type=click.Choice(["text", "json"]), default="text", help="Text by default."
)


def language_option(help: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    return click.option(
        "--lang", "-l", "languages", metavar="NAMES", multiple=True, callback=names, help=help
    )


translated_option = language_option('The language to test, then any to translate into: "Dut Eng".')


def as_text(lines: Iterable[str]) -> str:
    """The lines, with control characters from the grammar made harmless to a terminal."""
    text = "".join([line.replace("\n", "\\n") + "\n" for line in lines])
    return _CONTROL.sub(lambda match: f"\\x{ord(match[0]):02x}", text)


def print_json(document: dict[str, object]) -> None:
    sys.stdout.write(json_text(document))


def json_text(document: dict[str, object]) -> str:
    """One line for each item of a list: it diffs well, and is much faster than indenting."""
    import json

    encode = json.JSONEncoder(ensure_ascii=False).encode
    members = []
    for key, value in {"version": 1, **document}.items():
        if isinstance(value, list) and value:
            members.append(f'"{key}": [\n    ' + ",\n    ".join(map(encode, value)) + "\n  ]")
        else:
            members.append(f'"{key}": {encode(value)}')
    return "{\n  " + ",\n  ".join(members) + "\n}\n"


def coverage_json(coverage: Coverage) -> dict[str, object]:
    return {key: vars(share) for key, share in vars(coverage).items()}


def sentence_json(test: Sentence) -> dict[str, object]:
    found: dict[str, object] = {
        "function": test.function,
        "tree": test.tree,
        "linearizations": {k: s for k, s in test.linearizations.items() if s is not None},
    }
    if test.subtree:
        found |= {"subtree": test.subtree, "fields": test.fields}
    if test.table is not None:
        found["table"] = test.table
    return found
