"""Spreads a long CG stream over several processes, where its windows are independent."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from contextlib import AbstractContextManager, ExitStack
from itertools import chain
from typing import NamedTuple

from gramprove.cg.engine.buffer import WindowBuffer
from gramprove.cg.engine.options import RunOptions
from gramprove.cg.engine.passes import WindowRunner
from gramprove.cg.engine.state import StreamState
from gramprove.cg.engine.streaming import Streamer
from gramprove.cg.stream.doubts import Doubts
from gramprove.cg.syntax.model import Grammar
from gramprove.errors import GramproveError, InputError, Problem

BATCH_CHARACTERS = 2**18
OWN_BATCHES = 4
"""So much is run here, as it arrives: short texts need no more, and forks inherit the caches."""
_MAX_UNCUT_BATCHES = 16

_streamers: dict[bytes, Streamer] = {}


class _Result(NamedTuple):
    output: str
    doubts: Doubts
    problems: list[Problem]


def has_independent_windows(streamer: Streamer) -> bool:
    program = streamer.program
    grammar, options = program.grammar, program.options
    return not (
        options.plain
        or streamer.reader is not streamer.cg_reader
        or options.print_ids
        or options.always_span
        or options.dep_delimit is not None
        or streamer.dialect.ends_window
        or grammar.delimiters is None
        or grammar.uses_dependencies
        or grammar.uses_relations
        or any("VARIABLE" in rule.type for rule in grammar.rules)
        or not program.modifiers.isdisjoint("<>W")
        # With these, the order that earlier windows have left a rule's tests in can show.
        or streamer.tuning.watched
        or streamer.tuning.looks_back
    )


def run_in_parallel(
    streamer: Streamer,
    pieces: Iterable[str],
    jobs: int,
    open_executor: Callable[[], AbstractContextManager[Executor]],
) -> Iterator[str]:
    """From the first stream command on, the rest is run here."""
    batches, reader = _Batches(streamer, pieces), streamer.cg_reader
    with reader.warning_at_end() as doubts:
        yield from _share_out(streamer, batches, doubts, jobs, open_executor)
        yield from streamer.output(reader.events_of_part(batches.rest, doubts))


def _share_out(
    streamer: Streamer,
    batches: _Batches,
    doubts: Doubts,
    jobs: int,
    open_executor: Callable[[], AbstractContextManager[Executor]],
) -> Iterator[str]:
    token = os.urandom(8)
    waiting: deque[tuple[str, Future[_Result | None]]] = deque()
    with ExitStack() as stack:
        _streamers[token] = streamer
        stack.callback(_streamers.pop, token)
        executor = None

        def collect() -> Iterator[str]:
            assert executor
            batch, future = waiting.popleft()
            program = streamer.program
            result = future.result()
            result = (
                result
                or executor.submit(_run, token, batch, program.grammar, program.options).result()
            )
            assert result
            doubts.extend(result.doubts)
            yield result.output
            if result.problems:
                raise InputError.of(result.problems)

        for batch in batches:
            if batches.is_early:
                yield from _output(streamer, batch, doubts)
                continue
            executor = executor or stack.enter_context(open_executor())
            waiting.append((batch, executor.submit(_run, token, batch)))
            while len(waiting) > 2 * jobs or (waiting and waiting[0][1].done()):
                yield from collect()
        while waiting:
            yield from collect()


def _output(streamer: Streamer, batch: str, doubts: Doubts) -> Iterator[str]:
    return streamer.output(streamer.cg_reader.events_of_part([batch], doubts), more_follows=True)


def _run(
    token: bytes, batch: str, grammar: Grammar | None = None, options: RunOptions | None = None
) -> _Result | None:
    """None if this worker has to be sent the grammar first."""
    if token not in _streamers:
        if grammar is None or options is None:
            return None
        _streamers.clear()
        _streamers[token] = Streamer(grammar, options)
    streamer, parts = _streamers[token], list[str]()
    result = _Result("", Doubts(), [])
    try:
        parts += _output(streamer, batch, result.doubts)
    except GramproveError as error:
        result.problems.extend(
            error.problems if isinstance(error, InputError) else [Problem(str(error))]
        )
    return result._replace(output="".join(parts))


class _Batches:
    """Parts of the text that each end with a delimiter and are followed by a cohort."""

    def __init__(self, streamer: Streamer, pieces: Iterable[str]) -> None:
        self._streamer = streamer
        self._pieces = iter(pieces)
        self._buffer = WindowBuffer(WindowRunner(StreamState(streamer.program)), lambda _: None)
        self.rest: Iterable[str] = ()
        self.is_early = True
        """Whether the text read so far is short. Until then, parts are not made to wait."""

    def __iter__(self) -> Iterator[str]:
        text, length = "", 0
        for piece in self._pieces:
            # The last two cohorts may have been incomplete when they were last looked at.
            searched = text.rfind('\n"<', 0, max(text.rfind('\n"<'), 0))
            text += piece
            self.is_early = length < BATCH_CHARACTERS * OWN_BATCHES
            length += len(piece)
            if "<STREAMCMD:" in text or len(text) > BATCH_CHARACTERS * _MAX_UNCUT_BATCHES:
                break
            is_due = self.is_early or len(text) >= BATCH_CHARACTERS
            if is_due and (end := self._last_window_end(text, max(searched, 0))):
                yield text[:end]
                text = text[end:]
        self.rest = chain([text], self._pieces)

    def _last_window_end(self, text: str, searched: int) -> int:
        end, cohort_follows = text.rfind("\n") + 1, False
        while (start := text.rfind('\n"<', searched, end) + 1) > 0:
            events = list(self._streamer.cg_reader.events_of_part([text[start:end]], Doubts()))
            word = events[0][0] if events and isinstance(events[0], list) else None
            if word and cohort_follows and self._buffer.is_delimiter(word):
                return end
            end, cohort_follows = start, word is not None
        return 0
