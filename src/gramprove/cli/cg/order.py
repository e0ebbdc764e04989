"""`gramprove cg order`."""

from __future__ import annotations

import click

from gramprove.cli._options import encoding_option
from gramprove.cli.cg._answers import finish
from gramprove.cli.cg._inputs import format_option, lexicon_option, no_cache_option, read_lexicon


@click.command("order")
@click.argument("grammar", type=click.Path())
@click.argument("names", metavar="[LINE|NAME]...", nargs=-1)
@click.option(
    "--rule", metavar="LINE|NAME", multiple=True, help="The same as naming it after the grammar."
)
@click.option("--corpus", metavar="FILE", help="Count the readings that are left of this text.")
@lexicon_option
@format_option
@no_cache_option
@encoding_option
def command(
    grammar: str,
    names: tuple[str, ...],
    rule: tuple[str, ...],
    corpus: str | None,
    lexicon: str | None,
    output_format: str,
    no_cache: bool,
    encoding: str | None,
) -> None:
    """Compare every order of a handful of rules; by default, of all the grammar's."""
    from gramprove.cg.questions import wording
    from gramprove.cg.questions.orders import compare_orders
    from gramprove.cg.select import find_rules
    from gramprove.cg.syntax.parser import load_grammar
    from gramprove.files import read_text

    parsed = load_grammar(grammar, encoding=encoding)
    report = compare_orders(
        parsed,
        find_rules(parsed, names + rule) or parsed.rules,
        lexicon=read_lexicon(lexicon, encoding, cache=not no_cache),
        corpus=read_text(corpus, encoding) if corpus else None,
    )
    finish(output_format, *wording.orders(report, corpus))
