"""Runs short texts in isolation, and tells which rules fire."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from typing import NamedTuple

from gramprove.cg.engine.buffer import WindowBuffer
from gramprove.cg.engine.options import RunOptions, printing_plainly
from gramprove.cg.engine.passes import Event, WindowRunner
from gramprove.cg.engine.state import StreamState
from gramprove.cg.engine.streaming import Streamer
from gramprove.cg.engine.tuned.runner import TunedRunner
from gramprove.cg.stream.windows import Window
from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.errors import InputError

_FEW_RULES = 12
"""So few are tried sooner than new readings are classified for the fast path."""


class Firing(NamedTuple):
    """A rule left a mark in the trace, or cut the window."""

    rule: Rule
    cohort: int
    """The place in the input, from 0, of the cohort acted on; -1 for one that a rule inserted."""
    pass_number: int
    """Counts every pass over the window from 0. A stage without rules makes none."""
    changed: bool = True
    """False for a SELECT, REMOVE or IFF that left its mark and removed nothing."""


class _ReachedError(Exception):
    pass


class Replayer:
    """Cheap to make. The first run of a large part of the grammar prepares the fast path."""

    def __init__(self, grammar: Grammar) -> None:
        self._streamer = Streamer(printing_plainly(grammar), RunOptions())
        self._program = self._streamer.program

    def firings(
        self,
        text: str,
        *,
        until: Rule | None = None,
        only: Collection[Rule] | None = None,
        without: Collection[Rule] = (),
        every_test: bool = False,
        plain: bool = False,
        output: list[str] | None = None,
    ) -> list[Firing]:
        """What a fresh vislcg3 would do with this CG stream, in time order.

        The list ends early with the first firing of `until`. `only` and `without` leave rules out
        of the grammar. A grammar that loops raises LoopError, and one that displaces `>>>`
        InputError.

        With `every_test`, a rule's other tests are tried even after one has failed, so the caches
        remember each set that any order of the tests could fail. vislcg3 carries that order over
        from earlier text: firings that this option changes depend on what came before.
        `plain` does without the fast path. What vislcg3 would print is appended to `output`.
        """
        program = self._program
        allowed = (-1 if only is None else program.group(only)) & ~program.group(without)
        firings: list[Firing] = []
        windows: list[Window] = []

        def listen(event: Event) -> None:
            if event.cohort.window.start_in_doubt:
                rule = event.rule
                raise InputError("a cohort is put before `>>>` here", rule.span.file, rule.line)
            firings.append(
                Firing(event.rule, event.cohort.origin, event.pass_number, event.changed)
            )
            windows.append(runner.window)
            if event.rule is until:
                raise _ReachedError

        def forget_window() -> None:
            firings[:] = [
                f for f, w in zip(firings, windows, strict=True) if w is not runner.window
            ]
            del windows[len(firings) :]

        runner: WindowRunner
        state = StreamState(program, every_test=every_test)
        if plain or (only is not None and len(only) <= _FEW_RULES):
            runner = WindowRunner(state, allowed=allowed, listener=listen)
        else:
            tuning = self._streamer.tuning
            runner = TunedRunner(
                state, tuning, allowed=allowed, listener=listen, forget_window=forget_window
            )

        def deliver(done: Window | str) -> None:
            if output is not None:
                writer = self._streamer.writer
                output.append(done if isinstance(done, str) else writer.window(done, state.links))

        buffer = WindowBuffer(runner, deliver)
        with suppress(_ReachedError):
            buffer.finish(self._streamer.reader.events([text]))
        return firings
