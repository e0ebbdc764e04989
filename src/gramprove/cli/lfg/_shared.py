"""What the `lfg` commands have in common."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable
from typing import Any

import click

from gramprove.cli import _messages
from gramprove.cli._options import encoding_option
from gramprove.errors import InputError, Problem
from gramprove.lfg import Grammar, Ranking, Suite, read_suite
from gramprove.lfg.budget import DEFAULT_BUDGET
from gramprove.lfg.comparison import unused_marks
from gramprove.lfg.morphology.configuration import is_parc_english
from gramprove.lfg.morphology.english import INSTALL
from gramprove.report.text import harmless

_MAX_WARNINGS = 20
_STRICT = "lfg.strict"


def warn(problems: Iterable[Problem]) -> None:
    found = list(problems)
    if found and click.get_current_context().meta[_STRICT]:
        raise InputError.of(found)
    for problem in found[:_MAX_WARNINGS]:
        _messages.warn(str(problem))
    if len(found) > _MAX_WARNINGS:
        _messages.warn(f"{len(found) - _MAX_WARNINGS} more; --strict lists all")


def show(lines: Iterable[str]) -> None:
    click.echo("\n".join(map(harmless, lines)))


def tell(notes: Iterable[Problem]) -> None:
    for note in notes:
        click.echo(f"note: {harmless(str(note))}", err=True)


morphology_option = click.option(
    "--morphology",
    metavar="FILE",
    help="In place of the grammar's analyser: a table of forms, a transducer, or `english`.",
)
budget_option = click.option(
    "--budget",
    type=click.IntRange(min=1),
    default=DEFAULT_BUDGET,
    show_default=True,
    metavar="STEPS",
    help="The most work to spend on one sentence.",
)


def with_grammar(command: Callable[..., None]) -> Callable[..., None]:
    """Adds GRAMMAR and the options about it. The command gets `grammar`, `encoding`, `budget`."""

    @click.argument("grammar")
    @morphology_option
    @budget_option
    @click.option("--strict", is_flag=True, help="Treat warnings about the input as errors.")
    @encoding_option
    @functools.wraps(command)
    def load(grammar: str, morphology: str | None, strict: bool, **options: Any) -> None:
        click.get_current_context().meta[_STRICT] = strict
        loaded = Grammar(grammar, encoding=options["encoding"], morphology=morphology)
        tell(loaded.notes)
        warn(loaded.warnings)
        if loaded.missing_analysers:
            warn([needs_morphology(loaded)])
        command(loaded, **options)

    return load


def needs_morphology(grammar: Grammar) -> Problem:
    help = "give a table of forms, or a transducer of HFST or foma, with --morphology FILE"
    if any(map(is_parc_english, grammar.missing_analysers)):
        help = f"for English inflection with the same tags, {INSTALL}"
    return Problem(
        f"the grammar needs a binary morphology ({', '.join(grammar.missing_analysers)}) "
        "that is missing or cannot be run, so its words are not covered",
        grammar.path,
        help=help,
    )


def load_suite(path: str, grammar: Grammar, encoding: str | None) -> Suite:
    suite = read_suite(path, encoding=encoding, grammar=grammar)
    warn(suite.warnings)
    return suite


def chosen_ranking(text: str | None, grammar: Grammar) -> Ranking:
    if text is None:
        return grammar.ranking
    ranking = Ranking.parse(text)
    warn(unused_marks(grammar, {"--ranking": ranking}))
    return ranking


def format_option(*formats: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    return click.option("--format", type=click.Choice(formats), default="text", show_default=True)


ranking_option = click.option(
    "--ranking",
    metavar="TEXT",
    help='Use this in place of the grammar\'s, as in "OPTIMALITYORDER Off NOGOOD Rare +Usual".',
)
