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
from gramprove.cg.engine.streaming import Pipeline
from gramprove.cg.stream.doubts import Doubts
from gramprove.cg.syntax.model import Grammar
from gramprove.errors import GramproveError, InputError, Problem

BATCH_CHARACTERS = 2**18
OWN_BATCHES = 4
"""So much is run here, as it arrives: short texts need no more, and forks inherit the caches."""
_MAX_UNCUT_BATCHES = 16

_pipelines: dict[bytes, Pipeline] = {}


class _Result(NamedTuple):
    output: str
    doubts: Doubts
    problems: list[Problem]


def has_independent_windows(pipeline: Pipeline) -> bool:
    program = pipeline.program
    grammar, options = program.grammar, program.options
    return not (
        options.plain
        or options.always_span
        or options.dep_delimit is not None
        or pipeline.dialect.ends_window
        or grammar.delimiters is None
        or grammar.uses_dependencies
        or grammar.uses_relations
        or any("VARIABLE" in rule.type for rule in grammar.rules)
        or not program.modifiers.isdisjoint("<>W")
        # With these, the order that earlier windows have left a rule's tests in can show.
        or pipeline.tuning.watched
        or pipeline.tuning.looks_back
    )


def run_in_parallel(
    pipeline: Pipeline,
    pieces: Iterable[str],
    jobs: int,
    open_executor: Callable[[], AbstractContextManager[Executor]],
) -> Iterator[str]:
    """From the first stream command on, the rest is run here."""
    batches, reader = _Batches(pipeline, pieces), pipeline.cg_reader
    with reader.warning_at_end() as doubts:
        yield from _share_out(pipeline, batches, doubts, jobs, open_executor)
        yield from pipeline.output(reader.events_of_part(batches.rest, doubts))


def _share_out(
    pipeline: Pipeline,
    batches: _Batches,
    doubts: Doubts,
    jobs: int,
    open_executor: Callable[[], AbstractContextManager[Executor]],
) -> Iterator[str]:
    token = os.urandom(8)
    waiting: deque[tuple[str, Future[_Result | None]]] = deque()
    with ExitStack() as stack:
        _pipelines[token] = pipeline
        stack.callback(_pipelines.pop, token)
        executor = None

        def collect() -> Iterator[str]:
            assert executor
            batch, future = waiting.popleft()
            program = pipeline.program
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
                yield from _output(pipeline, batch, doubts)
                continue
            executor = executor or stack.enter_context(open_executor())
            waiting.append((batch, executor.submit(_run, token, batch)))
            while len(waiting) > 2 * jobs or (waiting and waiting[0][1].done()):
                yield from collect()
        while waiting:
            yield from collect()


def _output(pipeline: Pipeline, batch: str, doubts: Doubts) -> Iterator[str]:
    return pipeline.output(pipeline.cg_reader.events_of_part([batch], doubts), more_follows=True)


def _run(
    token: bytes, batch: str, grammar: Grammar | None = None, options: RunOptions | None = None
) -> _Result | None:
    """None if this worker has to be sent the grammar first."""
    if token not in _pipelines:
        if grammar is None or options is None:
            return None
        _pipelines.clear()
        _pipelines[token] = Pipeline(grammar, options)
    pipeline, parts = _pipelines[token], list[str]()
    result = _Result("", Doubts(), [])
    try:
        parts += _output(pipeline, batch, result.doubts)
    except GramproveError as error:
        result.problems.extend(
            error.problems if isinstance(error, InputError) else [Problem(str(error))]
        )
    return result._replace(output="".join(parts))


class _Batches:
    """Parts of the text that each end with a delimiter and are followed by a cohort."""

    def __init__(self, pipeline: Pipeline, pieces: Iterable[str]) -> None:
        self._pipeline = pipeline
        self._pieces = iter(pieces)
        self._buffer = WindowBuffer(WindowRunner(StreamState(pipeline.program)), lambda _: None)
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
            events = list(self._pipeline.cg_reader.events_of_part([text[start:end]], Doubts()))
            word = events[0][0] if events and isinstance(events[0], list) else None
            if word and cohort_follows and self._buffer.is_delimiter(word):
                return end
            end, cohort_follows = start, word is not None
        return 0
