"""The options of `cg run` that choose and steer a SAT engine."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from typing import Any

import click

from gramprove.cg.engine.options import RunOptions
from gramprove.cg.syntax.model import Grammar

_DEFAULT_MODELS = 20
_OPTIONS = (
    click.option(
        "--engine",
        type=click.Choice(["sequential", "sat-ordered", "sat-max"]),
        default="sequential",
        help="Run the rules one by one, as vislcg3 does, or together as clauses.",
    ),
    click.option(
        "--assign",
        type=click.Choice(["none", "unaffected", "untargeted"]),
        help="SAT: the readings that are kept from the start (untargeted).",
    ),
    click.option(
        "--all-models",
        is_flag=False,
        flag_value=_DEFAULT_MODELS,
        default=None,
        type=click.IntRange(1, 10**6),
        metavar="[N]",
        help=f"SAT: print each window once for each model, up to N ({_DEFAULT_MODELS}).",
    ),
    click.option(
        "--export",
        type=click.Choice(["dimacs", "wcnf"]),
        help="SAT: print the clauses of one window instead of the text.",
    ),
    click.option(
        "--window", type=click.IntRange(1), metavar="N", help="The window to export (the first)."
    ),
)


def with_engine_options(function: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_OPTIONS):
        function = option(function)
    return function


@dataclass(frozen=True)
class EngineChoice:
    engine: str
    assign: str | None
    all_models: int | None
    export: str | None
    window: int | None

    @classmethod
    def take(cls, given: dict[str, Any]) -> EngineChoice:
        """Takes its options out of `given`."""
        choice = cls(**{field.name: given.pop(field.name) for field in fields(cls)})
        if not choice.is_sat and (choice.assign or choice.all_models or choice.export):
            raise click.UsageError(
                "--assign, --all-models and --export need --engine sat-ordered or sat-max"
            )
        if choice.window and not choice.export:
            raise click.UsageError("--window needs --export")
        if choice.export and choice.all_models:
            raise click.UsageError("--export and --all-models exclude each other")
        return choice

    @property
    def is_sat(self) -> bool:
        return self.engine != "sequential"

    def stream(
        self,
        grammar: Grammar,
        options: RunOptions,
        warn: Callable[[str], None] | None,
        pieces: Iterator[str],
        name: str,
    ) -> Iterator[str]:
        """The output of the chosen SAT engine."""
        from gramprove.cg.parallel.engine import SatEngine

        ordered, assign = self.engine == "sat-ordered", self.assign or "untargeted"
        engine = SatEngine(grammar, options, ordered=ordered, assign=assign, warn=warn)
        if self.export:
            window, weighted = self.window or 1, self.export == "wcnf"
            yield engine.export(pieces, window=window, weighted=weighted, name=name)
        else:
            yield from engine.stream(pieces, models=self.all_models, name=name)
