"""`gramprove cg from-automaton`."""

from __future__ import annotations

import os
from typing import Literal

import click

from gramprove.cli._options import encoding_option


@click.command("from-automaton")
@click.argument("file", type=click.Path(), required=False)
@click.option("--regex", metavar="EXPRESSION", help="Instead of a file, as in 'det adj* n'.")
@click.option("--letters", is_flag=True, help="Each character of the expression is a symbol.")
@click.option("--side", type=click.Choice(["input", "output"]), help="Of a transducer.")
@click.option("--delimiter", metavar="SYMBOL", multiple=True, help="It ends a sentence.")
@click.option("--keep-rejected", is_flag=True, help="Leave a sentence without a path as it is.")
@click.option("--output", "-o", metavar="FILE", help="Write the grammar here, not to stdout.")
@encoding_option
def command(
    file: str | None,
    regex: str | None,
    letters: bool,
    side: Literal["input", "output"] | None,
    delimiter: tuple[str, ...],
    keep_rejected: bool,
    output: str | None,
    encoding: str | None,
) -> None:
    """Turn an automaton in AT&T text, or a regular expression, into a grammar."""
    from gramprove.cg.generative.att import load_automaton
    from gramprove.cg.generative.expressions import parse_expression
    from gramprove.cg.generative.translation import grammar_of
    from gramprove.files import write_atomically

    if file is not None and regex is None and not letters:
        automaton = load_automaton(file, side=side, encoding=encoding)
        if output and os.path.exists(output) and os.path.samefile(file, output):
            raise click.UsageError("--output would overwrite the automaton")
    elif regex is not None and file is None and side is None:
        automaton = parse_expression(regex, letters=letters)
    else:
        raise click.UsageError(
            "give either a FILE, with any --side, or --regex, with any --letters"
        )
    text = grammar_of(automaton, delimiters=delimiter, keep_rejected=keep_rejected)
    if output is None:
        click.echo(text, nl=False)
    else:
        write_atomically(output, text)
