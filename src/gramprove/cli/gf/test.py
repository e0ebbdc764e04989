"""`gramprove gf test`, with the options of gftest."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import click

from gramprove import __version__, gf
from gramprove.cli._options import encoding_option
from gramprove.cli.gf import _settings, _shared
from gramprove.cli.gf._test_run import Request, Run
from gramprove.collector import without_collector

_Command = Callable[..., None]


def _flag(*flags: str, help: str) -> Callable[[_Command], _Command]:
    return click.option(*flags, is_flag=True, help=help)


def _names(*flags: str, help: str) -> Callable[[_Command], _Command]:
    return click.option(*flags, metavar="NAMES", multiple=True, callback=_shared.names, help=help)


def _fid_range(_context: object, _option: object, value: str | None) -> tuple[int, int] | None:
    if value is None:
        return None
    try:
        fids = [int(part.rpartition("_")[2]) for part in value.split()]
    except ValueError:
        fids = []
    if len(fids) not in (1, 2):
        raise click.BadParameter('give a number, or a first and a last: "7 10"')
    return min(fids), max(fids)


@click.command("test", context_settings={"help_option_names": ["-h", "-?", "--help"]})
@_shared.grammar_option
@_shared.translated_option
@_names("--function", "-f", "functions", help="Test these functions; * matches any text.")
@_names("--category", "-c", "categories", help="Test the functions that give these categories.")
@click.option("--tree", "-t", "trees", metavar="TREE", multiple=True, help="Test this tree.")
@click.option("--treebank", "-b", metavar="FILE", help="Linearise the trees in FILE.")
@_flag("--only-lexicon", help="Test only the functions that take no arguments.")
@_shared.start_option
@_settings.taste_options
@_settings.limit_option
@_flag("--minimal", help="Pack the same coverage into fewer, longer sentences.")
@_flag("--sparse", help="Fewer still: show each version and each field once, not every pair.")
@_flag("--coverage", help="Measure how much of the grammar the tests show.")
@click.option("--old-grammar", "-o", metavar="FILE", help="Compare with this earlier version.")
@_flag("--only-changed-cats", help="With -o, test only the categories that have changed.")
@_flag("--empty-fields", "-e", help="Show fields that are always empty.")
@_flag("--equal-fields", "-q", help="Show fields that are always equal.")
@_flag("--unused-fields", "-u", help="Show fields that never reach the start category.")
@_flag("--erased-trees", "-r", help="Show arguments that are erased.")
@_flag("--show-cats", help="Show the categories; with -d, their concrete categories too.")
@_flag("--show-funs", help="Show the functions; with -d, their concrete versions too.")
@_flag("--show-coercions", help="Show the coercions.")
@click.option(
    "--show-contexts",
    metavar="FID",
    callback=_fid_range,
    help='Show the contexts of a concrete category, or of a range: "7 10".',
)
@click.option(
    "--funs-of-arity", type=click.IntRange(0), metavar="N", help="Show functions of N arguments."
)
@click.option(
    "--count-trees", type=click.IntRange(0), metavar="N", help="Count the trees up to size N."
)
@click.option("--concr-string", metavar="WORD", help="Show the functions that bring in WORD.")
@_flag("--debug", "-d", help="Show inflection tables, and the tests that were pruned.")
@_flag("--write-to-file", "-w", help="Write the results to <GRAMMAR>_<FUN>.org.")
@_shared.format_option
@encoding_option
@click.version_option(__version__, "--version", "-V", prog_name="gramprove")
@_settings.configured("gf.test")
def command(grammar: str, **options: Any) -> None:
    """Generate the sentences that show every form a function can take.

    With no option that asks for something else, tests all functions.
    """
    request = Request(**options)
    if request.only_changed_cats and not request.old_grammar:
        raise click.UsageError("--only-changed-cats goes with -o")
    if request.old_grammar and (request.sparse or request.coverage):
        raise click.UsageError("--sparse and --coverage do not go with -o")
    source = click.get_current_context().get_parameter_source("limit")
    if request.old_grammar and source is click.core.ParameterSource.COMMANDLINE:
        raise click.UsageError("--limit does not go with -o; `gramprove gf diff` is brief")
    with without_collector():
        loaded = gf.load_grammar(grammar, languages=request.languages, encoding=request.encoding)
        Run(loaded, request).finish()
