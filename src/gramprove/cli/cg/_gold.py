"""What the commands that use a gold corpus have in common."""

from __future__ import annotations

import functools
import json
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import click

from gramprove.cg.corpus.gold import Granularity
from gramprove.cg.corpus.score import Figures


def with_granularity(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the options on how readings are compared. The command gets `granularity`."""

    @click.option(
        "--lemmas",
        type=click.Choice(["exact", "folded", "ignored"]),
        default="exact",
        help="Compare lemmas exactly (the default), whatever their case, or not at all.",
    )
    @click.option(
        "--tags", "only_tags", multiple=True, metavar="TAGS", help="Compare only these: 'n v* adj'."
    )
    @click.option("--ignore-tags", multiple=True, metavar="TAGS", help="Leave these out: '@*'.")
    @click.option(
        "--depth", type=click.IntRange(min=1), metavar="N", help="Compare the first N tags only."
    )
    @click.option("--no-punctuation", is_flag=True, help="Skip tokens without a letter or digit.")
    @functools.wraps(command)
    def gather(**given: Any) -> None:
        granularity = Granularity(
            lemmas=given.pop("lemmas"),
            tags=tuple(" ".join(given.pop("only_tags")).split()),
            ignored_tags=tuple(" ".join(given.pop("ignore_tags")).split()),
            depth=given.pop("depth"),
            punctuation=not given.pop("no_punctuation"),
        )
        command(granularity=granularity, **given)

    return gather


def as_json(figures: Figures) -> dict[str, float]:
    values = {"precision": figures.precision, "recall": figures.recall, "f": figures.f}
    return {name: round(value, 4) for name, value in values.items()}


def as_cells(figures: Figures) -> list[str]:
    return [f"{value:.2f}" for value in (*figures, figures.f)]


def print_json(content: dict[str, object]) -> None:
    click.echo(json.dumps({"version": 1, **content}, ensure_ascii=False, indent=2))


def print_table(alignment: str, rows: Iterable[Sequence[object]]) -> None:
    """`alignment` has a `<` or `>` for each column."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = map("{:{}{}}".format, row, alignment, widths)
        click.echo("  ".join(padded).rstrip())
