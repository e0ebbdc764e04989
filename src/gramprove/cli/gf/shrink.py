"""`gramprove gf shrink`."""

from __future__ import annotations

import sys
from collections.abc import Callable

import click

from gramprove import gf
from gramprove.cli._options import encoding_option
from gramprove.cli.gf import _shared
from gramprove.gf import org


@click.command("shrink")
@_shared.grammar_option
@_shared.translated_option
@click.option("--tree", "-t", required=True, metavar="TREE", help="The tree of a bad sentence.")
@click.option("--ask", is_flag=True, help="Ask whether each sentence is right.")
@click.option("--containing", metavar="TEXT", help="A sentence is bad if it contains TEXT.")
@click.option(
    "--old-grammar", "-o", metavar="FILE", help="A sentence is bad if FILE does not give it."
)
@_shared.format_option
@encoding_option
def command(
    grammar: str,
    languages: list[str],
    tree: str,
    ask: bool,
    containing: str | None,
    old_grammar: str | None,
    format: str,
    encoding: str | None,
) -> None:
    """Narrow a bad sentence down to one function.

    Lists smaller sentences to read from the top. With --ask, --containing or -o, searches for the
    smallest bad one.
    """
    if ask + (containing is not None) + (old_grammar is not None) > 1:
        raise click.UsageError("give only one of --ask, --containing and -o")
    loaded = gf.load_grammar(grammar, languages=languages, encoding=encoding)
    is_bad: Callable[[gf.Sentence], bool] | None = _ask if ask else None
    changed: list[str] = []
    if containing is not None:
        is_bad = _contains(containing)
    elif old_grammar is not None:
        from gramprove.gf.changes.functions import changes_between

        old = gf.load_grammar(old_grammar, languages=languages[:1], encoding=encoding)
        is_bad, changed = _unknown_to(old), list(changes_between(old, loaded))
    steps = gf.shrink(loaded, tree, is_bad=is_bad, changed=changed)
    if format == "json":
        found = [_shared.sentence_json(s.sentence) | {"suspects": s.suspects} for s in steps]
        _shared.print_json({"steps": found})
        return
    lines = []
    for number, step in enumerate(steps, 1):
        lines += [f"* {'' if is_bad else f'{number}) '}{step.sentence.tree}"]
        lines += org.sentences(step.sentence.linearizations)
        advice = "Look at" if is_bad else "If this is the first that is wrong, look at"
        lines += [f"{advice}: {', '.join(step.suspects)}", ""]
    sys.stdout.write(_shared.as_text(lines))


def _text(sentence: gf.Sentence) -> str:
    return next(iter(sentence.linearizations.values())) or ""


def _ask(sentence: gf.Sentence) -> bool:
    click.echo(_shared.as_text(["", *org.sentences(sentence.linearizations)]), err=True, nl=False)
    while True:
        click.echo("Is it right? [y/n] ", err=True, nl=False)
        answer = sys.stdin.readline()
        if not answer:
            raise click.UsageError("the answers ended before the questions")
        if answer.strip().lower() in ("y", "yes", "n", "no"):
            return answer.strip().lower().startswith("n")


def _contains(part: str) -> Callable[[gf.Sentence], bool]:
    return lambda sentence: part in _text(sentence)


def _unknown_to(old: gf.Grammar) -> Callable[[gf.Sentence], bool]:
    def is_bad(sentence: gf.Sentence) -> bool:
        tree = gf.parse_tree(sentence.tree)
        return old.abstract.accepts(tree) and (
            _text(sentence) not in gf.linearize(old, tree)[old.source.name]
        )

    return is_bad
