"""`gramprove cg diff`."""

from __future__ import annotations

import sys
from typing import Any

import click

from gramprove.cli._config import chosen_config, config_options, configured_values
from gramprove.cli._options import jobs_option
from gramprove.cli._outputs import check_output
from gramprove.cli.cg._inputs import (
    analyser_option,
    configured_pipeline,
    pipeline_options,
    take_settings,
)
from gramprove.cli.cg.test import command as test
from gramprove.files import write_atomically

_MARKERS = ("example_marker", "counterexample_marker")


@click.command("diff")
@click.argument("first", type=click.Path(), metavar="OLD|GRAMMAR")
@click.argument("second", type=click.Path(), required=False, metavar="[NEW]")
@click.option("--since", metavar="REVISION", help="Take the old version from git, such as HEAD.")
@click.option("--corpus", metavar="FILE", help="Count the words of this text that change.")
@click.option("--gold", metavar="FILE", help="The same text, disambiguated: better or worse?")
@click.option("--all-rules", is_flag=True, help="Compare every rule's verdict, not the nearest.")
@click.option(
    "--format",
    type=click.Choice(["text", "json", "markdown", "html"]),
    default="text",
    help="Text by default.",
)
@click.option("--output", metavar="FILE", help="Write the report to FILE.")
@pipeline_options
@analyser_option
@jobs_option
@config_options
def command(first: str, second: str | None, since: str | None, **values: Any) -> None:
    """Show what each edit between two versions of a grammar does.

    Give two files, or one with --since. The exit status is 0 whatever has changed.
    """
    from gramprove.cg.changes import diff_grammars
    from gramprove.cg.changes.formats import FORMATS
    from gramprove.cg.changes.git import grammar_at
    from gramprove.cg.examples import Markers
    from gramprove.cg.pipeline.feed import Feed
    from gramprove.cg.pipeline.settings import Loaded
    from gramprove.cg.stream.texts import open_text

    if bool(second) == bool(since):
        raise click.UsageError("give either two grammars, or one with --since REVISION")
    if values["gold"] and not values["corpus"]:
        raise click.UsageError("--gold goes with --corpus")
    file, context = second or first, click.get_current_context()
    config = chosen_config(file, values["config"], values["no_config"])
    values |= configured_pipeline(file, config, context)
    settings = take_settings(values, file, config, context)
    loaded: Loaded = {}
    new = settings.read_grammar(file, loaded)
    old = (
        grammar_at(since, new, settings.encoding) if since else settings.read_grammar(first, loaded)
    )
    corpus, gold, output = values["corpus"], values["gold"], values["output"]
    check_output("--output", output, [*old.sources, *new.sources, *settings.files, corpus, gold])
    markers = (
        configured_values(click.Context(test), config, "cg.test", file, _MARKERS) if config else {}
    )
    feed = Feed(new, settings, values["analyser"], loaded)
    report = diff_grammars(
        old,
        new,
        pipeline=settings.load(loaded),
        feed=feed,
        markers=Markers(*(markers.get(name, ()) for name in _MARKERS)),
        corpus=feed.of_file(corpus) if corpus else None,
        gold=open_text(gold, settings.encoding).held() if gold else None,
        all_rules=values["all_rules"],
        jobs=values["jobs"],
    )
    text = FORMATS[values["format"]](report)
    if output and output != "-":
        write_atomically(output, text.encode(errors="backslashreplace"))
    else:
        sys.stdout.write(text)
