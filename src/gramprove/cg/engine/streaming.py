"""Takes one stream from text to text."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Protocol

from gramprove.cg.engine.buffer import WindowBuffer
from gramprove.cg.engine.passes import WindowRunner
from gramprove.cg.engine.program import Program
from gramprove.cg.engine.state import StreamState
from gramprove.cg.stream.apertium import ApertiumOptions, ApertiumReader, ApertiumWriter
from gramprove.cg.stream.cg_reader import CgReader
from gramprove.cg.stream.cg_writer import CgWriter, Links
from gramprove.cg.stream.model import Event
from gramprove.cg.stream.windows import Window
from gramprove.errors import GramproveError


class Reader(Protocol):
    def events(self, pieces: Iterable[str]) -> Iterator[Event]: ...


class Writer(Protocol):
    def window(self, window: Window, links: Links) -> str: ...


class Pipeline:
    """A reader, a program and a writer. Words remember how they print, so the three go together."""

    def __init__(
        self,
        program: Program,
        apertium: ApertiumOptions | None = None,
        *,
        name: str = "<input>",
        warn: Callable[[str], None] = lambda message: None,
    ) -> None:
        self.program = program
        self.is_apertium = apertium is not None
        dialect, style = program.dialect(warn), program.style()
        self.reader: Reader = ApertiumReader(dialect, name) if apertium else CgReader(dialect)
        self.writer: Writer = (
            ApertiumWriter(style, apertium, dialect) if apertium else CgWriter(style)
        )

    def new_runner(self) -> WindowRunner:
        return WindowRunner(StreamState(self.program))

    def run(self, pieces: Iterable[str]) -> Iterator[str]:
        """The output, in parts that each follow as soon as the input allows."""
        runner, parts = self.new_runner(), []

        def deliver(finished: Window | str) -> None:
            is_text = isinstance(finished, str)
            parts.append(finished if is_text else self.writer.window(finished, runner.state.links))

        buffer = WindowBuffer(runner, deliver, apertium=self.is_apertium)
        try:
            for event in self.reader.events(pieces):
                buffer.take([event])
                if parts:
                    yield "".join(parts)
                    parts.clear()
                if buffer.has_exited:
                    return
            buffer.flush()
        except GramproveError:
            buffer.release(0)
            yield "".join(parts)
            raise
        yield "".join(parts)
