"""`gramprove cg suggest`."""

from __future__ import annotations

import click

from gramprove.cli._messages import warn
from gramprove.cli._options import jobs_option
from gramprove.cli._outputs import check_output
from gramprove.cli._progress import progress_bar
from gramprove.cli.cg._inputs import remembering
from gramprove.cli.cg._question import Question, asking


@click.command("suggest")
@click.argument("grammar", type=click.Path())
@click.option("--rule", metavar="LINE|NAME", multiple=True, help="Look only at these rules.")
@click.option("--write", metavar="FILE", help="Write the grammar with the proved changes to FILE.")
@click.option("--by-target", is_flag=True, help="List the rules by target, simplest tests first.")
@jobs_option
@asking()
def command(
    grammar: str,
    rule: tuple[str, ...],
    write: str | None,
    by_target: bool,
    jobs: int,
    question: Question,
) -> None:
    """Suggest rules to delete, merge or move, and say what each change would do."""
    from gramprove.cg.questions import suggestions, wording
    from gramprove.cg.select import find_rules
    from gramprove.files import read_bytes, with_edits, write_atomically

    if by_target and write:
        raise click.UsageError("--by-target only lists rules; it cannot go with --write")
    original = read_bytes(grammar) if write else b""
    parsed = question.read_grammar(grammar)
    included = (file for file in parsed.sources if file != parsed.file)
    check_output("--write", write, [*included, *question.settings.files])
    rules = find_rules(parsed, rule)
    if by_target:
        question.answer(*wording.groups(parsed, suggestions.by_target(parsed, rules)))
    pipeline = question.settings.load()
    with (
        remembering(grammar, question.settings) as memory,
        progress_bar("Weighing rules and changes", None) as advance,
    ):
        found = suggestions.suggest(
            parsed, rules=rules, pipeline=pipeline, jobs=jobs, memory=memory, on_progress=advance
        )
    if write:
        taken, left_out = suggestions.joinable(parsed, found, pipeline)
        edits = [(edit.start, edit.end, edit.text) for each in taken for edit in each.edits]
        write_atomically(write, with_edits(original, edits, grammar, question.settings.encoding))
        for each, why in left_out:
            warn(f"not written, since {why}: {each.message}")
    question.answer(*wording.suggestions(found))
