"""`gramprove cg equiv`."""

from __future__ import annotations

import click

from gramprove.cli.cg._question import Question, asking


@click.command("equiv")
@click.argument("first", type=click.Path())
@click.argument("second", type=click.Path(), required=False)
@click.option(
    "--old", metavar="LINE|NAME", multiple=True, help="With one grammar: a rule of the old version."
)
@click.option(
    "--new", metavar="LINE|NAME", multiple=True, help="With one grammar: a rule of the new version."
)
@asking("first")
def command(
    first: str, second: str | None, old: tuple[str, ...], new: tuple[str, ...], question: Question
) -> None:
    """Do two grammars, or two versions of a few rules, give the same output on every input?"""
    from gramprove.cg.prove import compare_grammars, on_their_own
    from gramprove.cg.questions import wording
    from gramprove.cg.select import find_rules

    if (old or new) if second else not (old and new):
        raise click.UsageError("give either two grammars, or one with --old and --new")
    grammar = question.read_grammar(first)
    if second:
        versions, names = [grammar, question.read_grammar(second)], (first, second)
    else:
        versions = [on_their_own(grammar, find_rules(grammar, each)) for each in (old, new)]
        names = ("the old version", "the new version")
    answer = compare_grammars(*versions, pipeline=question.settings.load())
    question.answer(*wording.comparison(answer, names), yes=answer.result == "equivalent")
