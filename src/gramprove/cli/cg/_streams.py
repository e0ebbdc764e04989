"""Standard input and output, or the files that stand for them, for `cg run` and `cg proc`."""

from __future__ import annotations

import io
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from itertools import chain
from typing import cast

from gramprove.cli._messages import warn
from gramprove.collector import collecting_rarely
from gramprove.files import atomic_output, decode_stream, open_bytes
from gramprove.kinds import Kind, kind_of_text

_GLANCE_CHARACTERS = 4000
_COHORTS = {
    Kind.CG_STREAM: ('\n"<', 'cohorts such as "<word>"'),
    Kind.APERTIUM_STREAM: ("^", "cohorts such as ^word/reading$"),
}


rare_collections = collecting_rarely(1_000_000)
"""Decorates a command whose caches hold many objects and little garbage."""


def pipe(
    convert: Callable[[Iterator[str], str], Iterator[str]],
    source: str | None,
    sink: str | None,
    encoding: str | None,
) -> None:
    """Write each part of the output at once. A path of None or `-` means the standard stream.

    `convert` gets the text and its name.
    """
    with ExitStack() as stack:
        if source in (None, "-"):
            name, reader = "<stdin>", cast(io.BufferedIOBase, sys.stdin.buffer)
        else:
            name, reader = str(source), stack.enter_context(open_bytes(str(source)))
        writer = (
            sys.stdout.buffer
            if sink in (None, "-")
            else stack.enter_context(atomic_output(str(sink)))
        )
        for part in convert(decode_stream(reader, name, encoding), name):
            writer.write(part.encode(errors="backslashreplace"))
            writer.flush()


def watch_for_cohorts(pieces: Iterator[str], wanted: Kind, name: str) -> Iterator[str]:
    """The same text, with a warning if it seems to be in another format."""
    opening, example = _COHORTS[wanted]
    head = next(pieces, "")
    kind = kind_of_text(head[:_GLANCE_CHARACTERS])
    # Markup may hold cohorts further on, but these do not, and may be refused before their end.
    if kind and kind is not wanted and kind in (*_COHORTS, Kind.CG_GRAMMAR):
        mismatch = f"looks like {kind.description}, not {example}"
        warn(f"{name}: the input {mismatch}; {kind.advice}")
        yield from chain([head], pieces)
        return
    has_text = has_cohort = False
    last = "\n"
    for piece in chain([head], pieces):
        if not has_cohort:
            has_text |= bool(piece.strip("\0 \t\n"))
            has_cohort, last = opening in last + piece, (last + piece)[-2:]
        yield piece
    if has_text and not has_cohort:
        kind = kind_of_text(head)
        what = f"looks like {kind.description}, with" if kind else "has"
        warn(f"{name}: the input {what} no {example}, and is copied as it is")
