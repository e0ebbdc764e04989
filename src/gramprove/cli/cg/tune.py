"""`gramprove cg tune`."""

from __future__ import annotations

from pathlib import Path

import click

from gramprove.cg.corpus.gold import Granularity
from gramprove.cg.corpus.tune import Round, Tuned, tune_grammar
from gramprove.cg.syntax.model import Grammar
from gramprove.cg.syntax.parser import load_grammar
from gramprove.cli._options import cg3_option, encoding_option
from gramprove.cli._outputs import check_output
from gramprove.cli._progress import progress_bar
from gramprove.cli.cg import _gold
from gramprove.cli.cg._inputs import format_option
from gramprove.cli.cg._release import chosen_release
from gramprove.files import read_bytes, write_atomically


@click.command("tune")
@click.argument("grammar")
@click.argument("corpus")
@click.option("--gold", required=True, metavar="FILE", help="The same text, disambiguated.")
@click.option("--output", "-o", required=True, metavar="FILE", help="Write the new grammar here.")
@click.option("--rounds", type=click.IntRange(min=1), default=5, help="The most rounds (5).")
@click.option(
    "--held-out",
    type=click.IntRange(1, 90),
    default=20,
    metavar="PERCENT",
    help="The part of the corpus that is only scored (20).",
)
@click.option(
    "--threshold",
    type=click.IntRange(0, 100),
    default=25,
    metavar="PERCENT",
    help="The error rate from which a rule is bad (25).",
)
@click.option(
    "--min-gain",
    type=click.IntRange(min=1),
    default=2,
    metavar="TOKENS",
    help="What a change must gain to be kept (2).",
)
@format_option
@cg3_option
@encoding_option
@_gold.with_granularity
def command(
    grammar: str,
    corpus: str,
    gold: str,
    output: str,
    rounds: int,
    held_out: int,
    threshold: int,
    min_gain: int,
    output_format: str,
    cg3: str | None,
    encoding: str | None,
    granularity: Granularity,
) -> None:
    """Move, loosen, tighten and disable rules to fit a gold corpus, and write a new grammar."""
    parsed = load_grammar(grammar, encoding=encoding, cg3=chosen_release(grammar, cg3))
    _check_output(output, parsed, corpus, gold)
    with progress_bar("Tuning", rounds + 1) as advance:
        tuned = tune_grammar(
            parsed,
            corpus,
            gold,
            rounds=rounds,
            held_out=held_out / 100,
            threshold=threshold / 100,
            min_gain=min_gain,
            granularity=granularity,
            encoding=encoding,
            on_round=advance,
        )
    has_crlf = b"\r\n" in read_bytes(grammar).replace(b"\0", b"")
    write_atomically(output, tuned.text.replace("\n", "\r\n") if has_crlf else tuned.text)
    if tuned.error_reduction < 0:
        click.echo("warning: held-out F fell; try a larger corpus or --min-gain", err=True)
    (_print if output_format == "text" else _print_json)(tuned)


def _check_output(output: str, grammar: Grammar, *corpora: str) -> None:
    """Before the work, which may take minutes."""
    check_output("--output", output, (*grammar.sources, *corpora))
    path = Path(output)
    if len(grammar.sources) > 1 and not path.parent.samefile(Path(grammar.file).parent):
        click.echo("warning: the new file's INCLUDE paths are those of the old folder", err=True)


def _print(tuned: Tuned) -> None:
    rows: list[list[object]] = [
        ["round", "changes", "training F", "held-out precision", "recall", "F"]
    ]
    for each in tuned.rounds:
        training, held_out = each.training.per_token, each.held_out.per_token
        rows.append([each.number, each.changes, f"{training.f:.2f}", *_gold.as_cells(held_out)])
    _gold.print_table(">>>>>>", rows)
    click.echo()
    for change in tuned.changes:
        click.echo(f"line {change.rule.line}: {change.description}")
    if not tuned.changes:
        click.echo("No change helped.")
    tokens = tuned.rounds[0].held_out.tokens
    click.echo(f"Error reduction on {tokens:,} held-out tokens: {tuned.error_reduction:.1f}%")


def _print_json(tuned: Tuned) -> None:
    changes = [
        {"line": each.rule.line, "name": each.rule.name, "change": each.description}
        for each in tuned.changes
    ]
    rounds, reduction = list(map(_round_as_json, tuned.rounds)), round(tuned.error_reduction, 4)
    _gold.print_json({"rounds": rounds, "changes": changes, "error_reduction": reduction})


def _round_as_json(each: Round) -> dict[str, object]:
    parts = {"training": each.training, "held_out": each.held_out}
    scores = {name: {"tokens": c.tokens, **_gold.as_json(c.per_token)} for name, c in parts.items()}
    return {"round": each.number, "changes": each.changes, **scores}
