"""`gramprove cg order`."""

from __future__ import annotations

import click

from gramprove.cli.cg._question import Question, asking


@click.command("order")
@click.argument("grammar", type=click.Path())
@click.argument("names", metavar="[LINE|NAME]...", nargs=-1)
@click.option(
    "--rule", metavar="LINE|NAME", multiple=True, help="The same as naming it after the grammar."
)
@click.option("--corpus", metavar="FILE", help="Count the readings that are left of this text.")
@asking()
def command(
    grammar: str,
    names: tuple[str, ...],
    rule: tuple[str, ...],
    corpus: str | None,
    question: Question,
) -> None:
    """Compare every order of a handful of rules; by default, of all the grammar's."""
    from gramprove.cg.questions import wording
    from gramprove.cg.questions.orders import compare_orders
    from gramprove.cg.select import find_rules
    from gramprove.files import read_text

    parsed = question.read_grammar(grammar)
    report = compare_orders(
        parsed,
        find_rules(parsed, names + rule) or parsed.rules,
        pipeline=question.settings.load(),
        corpus=read_text(corpus, question.settings.encoding) if corpus else None,
    )
    question.answer(*wording.orders(report, corpus))
