"""`gramprove cg suggest`."""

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


@click.command("suggest")
@click.argument("grammar", type=click.Path())
@click.option("--rule", metavar="LINE|NAME", multiple=True, help="Look only at these rules.")
@click.option("--write", metavar="FILE", help="Write the grammar with the proved changes to FILE.")
@click.option("--by-target", is_flag=True, help="List the rules by target, simplest tests first.")
@lexicon_option
@format_option
@no_cache_option
@jobs_option
@encoding_option
def command(
    grammar: str,
    rule: tuple[str, ...],
    write: str | None,
    by_target: bool,
    lexicon: str | None,
    output_format: str,
    no_cache: bool,
    jobs: int,
    encoding: str | None,
) -> None:
    """Suggest rules to delete, merge or move, and say what each change would do."""
    from gramprove.cg.questions import suggestions, wording
    from gramprove.cg.select import find_rules
    from gramprove.cg.syntax.parser import load_grammar
    from gramprove.files import write_atomically

    if by_target and write:
        raise click.UsageError("--by-target only lists rules; it cannot go with --write")
    parsed = load_grammar(grammar, encoding=encoding)
    rules = find_rules(parsed, rule)
    if by_target:
        finish(output_format, *wording.groups(parsed, suggestions.by_target(parsed, rules)))
    words = read_lexicon(lexicon, encoding, cache=not no_cache)
    with (
        remembering(grammar, words, cache=not no_cache) as memory,
        progress_bar("Weighing rules and changes", None) as advance,
    ):
        found = suggestions.suggest(
            parsed, rules=rules, lexicon=words, jobs=jobs, memory=memory, on_progress=advance
        )
    if write:
        write_atomically(write, suggestions.apply_proved(parsed, found))
    finish(output_format, *wording.suggestions(found))
