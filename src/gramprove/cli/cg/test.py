"""`gramprove cg test`."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any

import click

from gramprove.cli._options import jobs_option
from gramprove.cli._reporting import Sifted, reporting_options
from gramprove.cli.cg._inputs import analyser_option, pipeline_options
from gramprove.cli.cg._project import members, parsed
from gramprove.collector import collecting_rarely
from gramprove.errors import InputError

if TYPE_CHECKING:
    from gramprove.cg.pipeline.settings import Loaded


def _no_empty_marker(
    _context: object, _option: object, markers: tuple[str, ...]
) -> tuple[str, ...]:
    if not all(markers):
        raise click.BadParameter("a marker cannot be empty; # takes every comment")
    return markers


@click.command("test")
@click.argument("grammars", type=click.Path(), nargs=-1, metavar="[GRAMMAR]...")
@pipeline_options
@analyser_option
@click.option("--rule", metavar="LINE|NAME", multiple=True, help="Only this rule's examples.")
@click.option(
    "--example-marker",
    metavar="TEXT",
    multiple=True,
    callback=_no_empty_marker,
    help="How a comment with an example begins; by default #$ or ##.",
)
@click.option(
    "--counterexample-marker",
    metavar="TEXT",
    multiple=True,
    callback=_no_empty_marker,
    help="How one begins on which the rule must not fire.",
)
@jobs_option
@reporting_options()
@collecting_rarely()
def command(grammars: tuple[str, ...], **values: Any) -> None:
    """Check that each rule fires on the examples in its comments.

    Without GRAMMAR, all the grammars in gramprove.toml are tested. The exit status is 1 if an
    example fails.
    """
    from gramprove.cg.examples import Markers, Result, find_in_comments, try_examples
    from gramprove.cg.lint import condense
    from gramprove.cg.pipeline.feed import HOW_TO_ANALYSE, Feed
    from gramprove.cg.select import find_rules

    project = members(grammars, values, "cg.test")
    if len(project) > 1 and values["rule"]:
        raise click.UsageError("--rule goes with one grammar; name it")
    sifted, trials, lines = Sifted(), [], []
    loaded: Loaded = {}
    for member, grammar in parsed(project, set(), loaded):
        own, reporter = member.values, member.reporter
        markers = Markers(own["example_marker"], own["counterexample_marker"])
        rules = find_rules(grammar, own["rule"])
        examples = [e for e in find_in_comments(grammar, markers) if not rules or e.rule in rules]
        feed = Feed(grammar, member.settings, own["analyser"], loaded)
        done = try_examples(grammar, examples, feed, jobs=own["jobs"])
        counts = Counter(trial.result for trial in done)
        if len(project) == 1 and not feed.has_analyser and 0 < len(done) == counts[Result.SKIPPED]:
            raise InputError("the examples need an analyser", member.file, help=HOW_TO_ANALYSE)
        # So that one baseline can hold the findings of `cg check` too.
        reporter.subject += " (examples)"
        sifted += reporter.sift(trial.finding for trial in done if trial.finding)
        trials += done
        tally = ", ".join(f"{counts[result]:,} {result}" for result in Result)
        found = f"{len(done):,} example{'s' * (len(done) != 1)}: {tally}" if done else "no examples"
        lines.append(f"{member.file}: " * (len(project) > 1) + found)
    extra = {"examples": [trial.as_json() for trial in trials]}
    project[0].reporter.finish(sifted, extra=extra, summary="\n".join(lines), shorten=condense)
