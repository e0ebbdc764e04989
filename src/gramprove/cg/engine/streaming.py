"""Takes one stream from text to text."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator
from functools import cached_property
from typing import Protocol, TypeVar

from gramprove.cg.engine.buffer import WindowBuffer
from gramprove.cg.engine.options import RunOptions
from gramprove.cg.engine.passes import WindowRunner
from gramprove.cg.engine.program import Program
from gramprove.cg.engine.state import StreamState
from gramprove.cg.engine.tuned.runner import TunedRunner
from gramprove.cg.engine.tuned.tuning import Tuning
from gramprove.cg.stream.cg_reader import CgReader
from gramprove.cg.stream.cg_writer import CgWriter, Links
from gramprove.cg.stream.model import Event
from gramprove.cg.stream.windows import Window
from gramprove.cg.syntax.model import Grammar
from gramprove.errors import GramproveError

T = TypeVar("T")


class Reader(Protocol):
    name: str | None

    def events(self, pieces: Iterable[str]) -> Iterator[Event]: ...


class Writer(Protocol):
    def window(self, window: Window, links: Links) -> str: ...


class Streamer:
    """A program with a reader and a writer, of the CG format unless they are replaced.

    Words remember how they match and print, so the three always go together.
    """

    program_type: type[Program] = Program

    def __init__(self, grammar: Grammar, options: RunOptions) -> None:
        self.program = self.program_type(grammar, options)
        self.warn: Callable[[str], None] = lambda message: None
        self.dialect = self.program.dialect(lambda message: self.warn(message))
        self.cg_reader = CgReader(self.dialect)
        self.reader: Reader = self.cg_reader
        self.writer: Writer = CgWriter(self.program.style())
        formats = self.program.options.input_format, self.program.options.output_format
        if "apertium" in formats:
            from gramprove.cg.stream.apertium import ApertiumOptions, ApertiumReader, ApertiumWriter

            if formats[0] == "apertium":
                self.reader = ApertiumReader(self.dialect, "<input>")
            if formats[1] == "apertium":
                self.writer = ApertiumWriter(self.program.style(), ApertiumOptions(), self.dialect)

    @cached_property
    def tuning(self) -> Tuning:
        return Tuning(self.program)

    def new_runner(self, state: StreamState) -> WindowRunner:
        plain = self.program.options.plain
        return WindowRunner(state) if plain else TunedRunner(state, self.tuning)

    def run(self, pieces: Iterable[str]) -> Iterator[str]:
        """The output, in parts that each follow as soon as the input allows."""
        return self.output(self.reader.events(pieces))

    def output(self, events: Iterable[Event], *, more_follows: bool = False) -> Iterator[str]:
        for parts in self.finish(events, self.writer.window, more_follows=more_follows):
            yield "".join(parts)

    def finish(
        self,
        events: Iterable[Event],
        render: Callable[[Window, Links], T],
        *,
        more_follows: bool = False,
    ) -> Iterator[list[T | str]]:
        """Each window as `render` gives it, and the text between them."""
        state = StreamState(self.program)
        runner = self.new_runner(state)
        parts: list[T | str] = []

        def deliver(finished: Window | str) -> None:
            parts.append(finished if isinstance(finished, str) else render(finished, state.links))

        buffer = WindowBuffer(runner, deliver, apertium=not isinstance(self.reader, CgReader))
        try:
            for event in events:
                buffer.take([event])
                if parts:
                    yield parts
                    parts = []
                if buffer.has_exited:
                    return
            buffer.finish(delimited=more_follows)
        except GramproveError:
            buffer.release(0)
            yield parts
            raise
        finally:
            if isinstance(events, Generator):
                events.close()  # a reader that is stopped early gives its warnings now
        yield parts
