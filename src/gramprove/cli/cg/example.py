"""`gramprove cg example`."""

from __future__ import annotations

import click

from gramprove.cli._options import jobs_option
from gramprove.cli._progress import progress_bar
from gramprove.cli.cg._inputs import remembering
from gramprove.cli.cg._question import Question, asking


@click.command("example")
@click.argument("grammar", type=click.Path())
@click.option("--fire", metavar="LINE|NAME", multiple=True, help="A rule that must fire.")
@click.option("--avoid", metavar="LINE|NAME", multiple=True, help="A rule that must not.")
@click.option(
    "--count", "-n", type=click.IntRange(min=1), default=1, metavar="N", help="How many sentences."
)
@click.option("--suite", is_flag=True, help="Print a sentence for every rule, as a CG stream.")
@jobs_option
@asking()
def command(
    grammar: str,
    fire: tuple[str, ...],
    avoid: tuple[str, ...],
    count: int,
    suite: bool,
    jobs: int,
    question: Question,
) -> None:
    """Find a sentence that fires some rules and not others."""
    from gramprove.cg.prove import decide_rules, find_examples
    from gramprove.cg.questions import wording
    from gramprove.cg.select import find_rules

    if suite == bool(fire) or (suite and avoid):
        raise click.UsageError("give either --fire, with any --avoid, or --suite")
    parsed = question.read_grammar(grammar)
    wanted, unwanted = find_rules(parsed, fire), find_rules(parsed, avoid)
    pipeline = question.settings.load()
    if suite:
        with (
            remembering(grammar, question.settings) as memory,
            progress_bar("Finding sentences", len(parsed.rules)) as advance,
        ):
            verdicts = decide_rules(
                parsed, parsed.rules, pipeline, jobs=jobs, memory=memory, on_verdict=advance
            )
        question.answer(*wording.suite(parsed, verdicts))
    answer = find_examples(parsed, wanted, unwanted, pipeline=pipeline, count=count)
    question.answer(*wording.examples(answer), yes=answer.result == "found")
