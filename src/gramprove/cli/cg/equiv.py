"""`gramprove cg equiv`."""

from __future__ import annotations

import click

from gramprove.cli._options import encoding_option
from gramprove.cli.cg._answers import finish
from gramprove.cli.cg._inputs import format_option, lexicon_option, no_cache_option, read_lexicon


@click.command("equiv")
@click.argument("first", type=click.Path())
@click.argument("second", type=click.Path(), required=False)
@click.option(
    "--old", metavar="LINE|NAME", multiple=True, help="With one grammar: a rule of the old version."
)
@click.option(
    "--new", metavar="LINE|NAME", multiple=True, help="With one grammar: a rule of the new version."
)
@lexicon_option
@format_option
@no_cache_option
@encoding_option
def command(
    first: str,
    second: str | None,
    old: tuple[str, ...],
    new: tuple[str, ...],
    lexicon: str | None,
    output_format: str,
    no_cache: bool,
    encoding: str | None,
) -> None:
    """Do two grammars, or two versions of a few rules, give the same output on every input?"""
    from gramprove.cg.questions import wording
    from gramprove.cg.questions.equivalence import compare_grammars
    from gramprove.cg.questions.merging import on_their_own
    from gramprove.cg.select import find_rules
    from gramprove.cg.syntax.parser import load_grammar

    if (old or new) if second else not (old and new):
        raise click.UsageError("give either two grammars, or one with --old and --new")
    grammar = load_grammar(first, encoding=encoding)
    if second:
        versions, names = [grammar, load_grammar(second, encoding=encoding)], (first, second)
    else:
        versions = [on_their_own(grammar, find_rules(grammar, each)) for each in (old, new)]
        names = ("the old version", "the new version")
    answer = compare_grammars(
        *versions, lexicon=read_lexicon(lexicon, encoding, cache=not no_cache)
    )
    finish(output_format, *wording.comparison(answer, names), yes=answer.result == "equivalent")
