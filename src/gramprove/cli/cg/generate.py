"""`gramprove cg generate`."""

from __future__ import annotations

from functools import partial

import click

from gramprove.cg.pipeline import PipelineSettings
from gramprove.cli._options import cg3_option, encoding_option, jobs_option
from gramprove.cli._progress import progress_bar
from gramprove.cli.cg._answers import finish
from gramprove.cli.cg._inputs import format_option, lexicon_option, no_cache_option
from gramprove.cli.cg._release import chosen_release


@click.command("generate")
@click.argument("grammar", type=click.Path())
@click.option(
    "--max-length",
    type=int,
    metavar="N",
    help="The most words in a sentence; 6 by default, or fewer for a large alphabet.",
)
@click.option(
    "--alphabet", metavar="TAGS", help="Symbols between spaces; by default, the LIST Alphabet."
)
@click.option("--standing", is_flag=True, help="Show the readings left of ambiguous words.")
@lexicon_option
@format_option
@no_cache_option
@jobs_option
@cg3_option
@encoding_option
def command(
    grammar: str,
    max_length: int | None,
    alphabet: str | None,
    standing: bool,
    lexicon: str | None,
    output_format: str,
    no_cache: bool,
    jobs: int,
    cg3: str | None,
    encoding: str | None,
) -> None:
    """List what a grammar accepts, or leaves standing, up to a length."""
    from gramprove.cg.generative.language import generate
    from gramprove.cg.generative.wording import as_json, as_text
    from gramprove.cg.syntax.parser import load_grammar

    language = generate(
        load_grammar(grammar, encoding=encoding, cg3=chosen_release(grammar, cg3)),
        max_length=max_length,
        alphabet=alphabet,
        lexicon=PipelineSettings(lexicon, no_cache=no_cache, encoding=encoding).load().lexicon,
        standing=standing,
        jobs=jobs,
        progress=partial(progress_bar, "Trying sentences"),
    )
    finish(output_format, as_json(language), as_text(language), yes=bool(language.sentences))
