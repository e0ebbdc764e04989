"""Standard input and output, or the files that stand for them, for `cg run` and `cg proc`."""

from __future__ import annotations

import io
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import cast

from gramprove.collector import collecting_rarely
from gramprove.files import atomic_output, decode_stream, open_bytes

STANDARD_INPUT = "<stdin>"


rare_collections = collecting_rarely(1_000_000)
"""Decorates a command whose caches hold many objects and little garbage."""


def pipe(
    convert: Callable[[Iterator[str]], Iterator[str]],
    source: str | None,
    sink: str | None,
    encoding: str | None,
) -> None:
    """Write each part of the output at once. A path of None or `-` means the standard stream."""
    with ExitStack() as stack:
        if source in (None, "-"):
            name, reader = STANDARD_INPUT, cast(io.BufferedIOBase, sys.stdin.buffer)
        else:
            name, reader = str(source), stack.enter_context(open_bytes(str(source)))
        writer = (
            sys.stdout.buffer
            if sink in (None, "-")
            else stack.enter_context(atomic_output(str(sink)))
        )
        for part in convert(decode_stream(reader, name, encoding)):
            writer.write(part.encode(errors="backslashreplace"))
            writer.flush()


def warn(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)


def watch_for_cohorts(pieces: Iterator[str], opening: str, advice: str) -> Iterator[str]:
    """The same text. If it has no cohort at all, it was probably in another format."""
    has_text = has_cohort = False
    last = "\n"
    for piece in pieces:
        if not has_cohort:
            has_text |= bool(piece.strip("\0 \t\n"))
            has_cohort, last = opening in last + piece, (last + piece)[-2:]
        yield piece
    if has_text and not has_cohort:
        warn(f"the input has no cohorts, and is copied as it is; {advice}")
