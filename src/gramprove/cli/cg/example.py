"""`gramprove cg example`."""

from __future__ import annotations

import click

from gramprove.cli._options import encoding_option, jobs_option
from gramprove.cli._progress import progress_bar
from gramprove.cli.cg._answers import finish
from gramprove.cli.cg._inputs import (
    format_option,
    lexicon_option,
    no_cache_option,
    read_lexicon,
    remembering,
)


@click.command("example")
@click.argument("grammar", type=click.Path())
@click.option("--fire", metavar="LINE|NAME", multiple=True, help="A rule that must fire.")
@click.option("--avoid", metavar="LINE|NAME", multiple=True, help="A rule that must not.")
@click.option("--count", "-n", type=click.IntRange(min=1), default=1, help="How many sentences.")
@click.option("--suite", is_flag=True, help="Print a sentence for every rule, as a CG stream.")
@lexicon_option
@format_option
@no_cache_option
@jobs_option
@encoding_option
def command(
    grammar: str,
    fire: tuple[str, ...],
    avoid: tuple[str, ...],
    count: int,
    suite: bool,
    lexicon: str | None,
    output_format: str,
    no_cache: bool,
    jobs: int,
    encoding: str | None,
) -> None:
    """Find a sentence that fires some rules and not others."""
    from gramprove.cg.prove.batch import Job, decide_rules
    from gramprove.cg.questions import wording
    from gramprove.cg.questions.example import find_examples
    from gramprove.cg.select import find_rules
    from gramprove.cg.syntax.parser import load_grammar

    if suite == bool(fire) or (suite and avoid):
        raise click.UsageError("give either --fire, with any --avoid, or --suite")
    parsed = load_grammar(grammar, encoding=encoding)
    wanted, unwanted = find_rules(parsed, fire), find_rules(parsed, avoid)
    words = read_lexicon(lexicon, encoding, cache=not no_cache)
    if suite:
        with (
            remembering(grammar, words, cache=not no_cache) as memory,
            progress_bar("Finding sentences", len(parsed.rules)) as advance,
        ):
            verdicts = decide_rules(
                Job(parsed, words), parsed.rules, jobs=jobs, memory=memory, on_verdict=advance
            )
        finish(output_format, *wording.suite(parsed, verdicts))
    answer = find_examples(parsed, wanted, unwanted, lexicon=words, count=count)
    finish(output_format, *wording.examples(answer), yes=answer.result == "found")
