"""`gramprove cg run`."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import redirect_stderr
from typing import Any

import click

from gramprove.cg.compiled import load_text_or_compiled
from gramprove.cg.engine.api import Engine
from gramprove.cg.engine.options import RunOptions, options_of
from gramprove.cg.syntax.flag_table import given_flags, with_flags
from gramprove.cli._messages import warn
from gramprove.cli._options import cg3_option, encoding_option, jobs_option
from gramprove.cli.cg._release import chosen_release
from gramprove.cli.cg._sat import EngineChoice, with_engine_options
from gramprove.cli.cg._streams import pipe, rare_collections, watch_for_cohorts
from gramprove.errors import InputError
from gramprove.kinds import Kind

_COMPILER_FLAGS = (
    "--grammar-out --grammar-bin --dump-ast --statistics -S --optimize-safe -z --optimize-unsafe "
    "-Z --show-unused-sets --show-tags --show-tag-hashes --show-set-hashes --min-binary-revision "
    "--profile --debug-rules"
)
_OTHER_FORMATS = (
    "--in-niceline --in-fst --in-plain --in-jsonl --in-binary --out-niceline --out-fst --out-plain "
    "--out-jsonl --out-binary --out-matxin"
)


def _refused(flags: str, message: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    def refuse(_context: object, _option: object, is_given: bool) -> None:
        if is_given:
            raise click.UsageError(message)

    return click.option(
        *flags.split(), is_flag=True, hidden=True, expose_value=False, callback=refuse
    )


@click.command("run")
@click.option("--grammar", "-g", required=True, metavar="FILE", help="As text, or compiled.")
@click.option("--stdin", "-I", metavar="FILE", help="Read this file; it may be compressed.")
@click.option("--stdout", "-O", metavar="FILE", help="Write this file.")
@click.option(
    "--stderr", "-E", type=click.File("w", "utf-8", lazy=True), help="Write warnings to this file."
)
@with_flags
@with_engine_options
@click.option("--plain", is_flag=True, help="Use the slow reference interpreter.")
@click.option("--grammar-only", is_flag=True, help="Only check that the grammar can be read.")
@click.option("--quiet", is_flag=True, help="Print no warnings.")
@_refused(
    _COMPILER_FLAGS, "vislcg3's options for compiling and inspecting a grammar are not available"
)
@_refused(
    _OTHER_FORMATS, "only the CG and Apertium formats are available; cg-conv converts the others"
)
@cg3_option
@jobs_option
@encoding_option
@click.pass_context
@rare_collections
def command(context: click.Context, /, **given: Any) -> None:
    """Run a grammar over a text in the CG format, as vislcg3 does."""
    path, source, sink, messages = (
        given.pop(name) for name in ("grammar", "stdin", "stdout", "stderr")
    )
    jobs, encoding = given.pop("jobs"), given.pop("encoding")
    choice = EngineChoice.take(given)

    flags = given_flags(context)
    grammar = load_text_or_compiled(
        path,
        encoding=encoding,
        vislcg_compat=flags.get("vislcg_compat", False),
        mapping_prefix=flags.get("prefix"),
        cg3=chosen_release(path, given["cg3"]),
    ).with_flags(flags)
    for fault, span in grammar.flags.unread:
        raise InputError(f"CMDARGS cannot be read: {fault}", span.file, span.line)
    if given["grammar_only"]:
        return
    is_quiet = given["quiet"]
    options, listener = RunOptions(plain=given["plain"]), None if is_quiet else warn

    def convert(pieces: Iterator[str], name: str) -> Iterator[str]:
        if not is_quiet:
            is_cg = options_of(grammar).input_format == "cg"
            pieces = watch_for_cohorts(
                pieces, Kind.CG_STREAM if is_cg else Kind.APERTIUM_STREAM, name
            )
        if choice.is_sat:
            return choice.stream(grammar, options, listener, pieces, name)
        return Engine(grammar, options, warn=listener).stream(pieces, jobs=jobs, name=name)

    with redirect_stderr(messages or sys.stderr):
        pipe(convert, source, sink, encoding)
