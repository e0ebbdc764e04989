"""The interpreter, for Python programs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from gramprove.cg.engine.options import RunOptions
from gramprove.cg.engine.streaming import Streamer
from gramprove.cg.stream.cg_writer import Links
from gramprove.cg.stream.windows import Window
from gramprove.cg.syntax.model import Grammar

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from gramprove.cg.stream.apertium import ApertiumOptions
    from gramprove.cg.stream.tokens import Token

_PIECE_CHARACTERS = 2**18


class Engine:
    """Runs one grammar over any number of texts, each as a fresh vislcg3 would.

    It gets quicker as it meets the same words again. It is not for several threads at once.
    """

    def __init__(
        self,
        grammar: Grammar,
        options: RunOptions | None = None,
        *,
        warn: Callable[[str], None] | None = None,
    ) -> None:
        """When a text ends, `warn` gets one message for each kind of doubtful line in it."""
        self.grammar = grammar
        self.options = options or RunOptions()
        self._warn = warn
        self._apertium: dict[tuple[ApertiumOptions, str], Streamer] = {}

    def _new_streamer(self, options: RunOptions) -> Streamer:
        streamer = Streamer(self.grammar, options)
        streamer.warn = self._warn or streamer.warn
        return streamer

    @cached_property
    def _streamer(self) -> Streamer:
        return self._new_streamer(self.options)

    @cached_property
    def _tracing(self) -> Streamer:
        if self.options.traces:
            return self._streamer
        return self._new_streamer(replace(self.options, trace=True))

    def run(self, text: str) -> str:
        """What vislcg3 prints for a text in the CG format."""
        return "".join(self.stream(_pieces(text)))

    def stream(
        self,
        pieces: Iterable[str],
        *,
        jobs: int = 1,
        executor: Executor | None = None,
        name: str = "<input>",
    ) -> Iterator[str]:
        """`run` for a text of any length, cut anywhere. Output follows as soon as it can.

        Where windows are independent, `jobs` processes share them: new ones, or `executor`'s.
        Errors and warnings call the text `name`.
        """
        self._streamer.reader.name = name
        if jobs == 1:
            return self._streamer.run(pieces)
        from gramprove.cg.engine.jobs import has_independent_windows, run_in_parallel

        def open_executor() -> AbstractContextManager[Executor]:
            from gramprove.workers import executor_for

            return nullcontext(executor) if executor else executor_for(jobs)

        if not has_independent_windows(self._streamer):
            return self._streamer.run(pieces)
        return run_in_parallel(self._streamer, pieces, jobs, open_executor)

    def run_apertium(self, text: str, options: ApertiumOptions | None = None) -> str:
        """What cg-proc prints for a text in the Apertium format."""
        return "".join(self.stream_apertium(_pieces(text), options))

    def stream_apertium(
        self,
        pieces: Iterable[str],
        options: ApertiumOptions | None = None,
        *,
        name: str = "<input>",
    ) -> Iterator[str]:
        """`run_apertium` for a text of any length. A NUL flushes. Errors call the text `name`."""
        from gramprove.cg.stream.apertium import ApertiumOptions, ApertiumReader, ApertiumWriter

        key = options or ApertiumOptions(), name
        if key not in self._apertium:
            streamer = self._apertium[key] = self._new_streamer(self.options)
            streamer.reader = ApertiumReader(streamer.dialect, name)
            streamer.writer = ApertiumWriter(streamer.program.style(), key[0], streamer.dialect)
        return self._apertium[key].run(pieces)

    def analyse(self, source: str | Iterable[Token]) -> Iterator[list[Token]]:
        """The windows of a text in the CG format, or of tokens, with each reading's trace.

        Readings are not merged, so each has one mapping tag at most. Removed cohorts are left out.
        """
        from gramprove.cg.stream.tokens import token_of, word_of

        def render(window: Window, links: Links) -> list[Token]:
            cohorts = (cohort for cohort in window.in_print_order() if not cohort.is_removed)
            return [token_of(cohort, self.grammar.rules, links) for cohort in cohorts]

        streamer = self._tracing
        if isinstance(source, str):
            streamer.reader.name = "<input>"
            events = streamer.reader.events(_pieces(source))
        else:
            events = ([word_of(token, streamer.dialect)] for token in source)
        for parts in streamer.finish(events, render):
            yield from (part for part in parts if not isinstance(part, str))


def _pieces(text: str) -> Iterator[str]:
    text = text.removeprefix("\ufeff").replace("\r\n", "\n")
    return (text[at : at + _PIECE_CHARACTERS] for at in range(0, len(text), _PIECE_CHARACTERS))
