"""Runs a grammar over a corpus, and reports what happened in each window."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from gramprove.cg.engine import passes
from gramprove.cg.engine.buffer import WindowBuffer
from gramprove.cg.engine.state import StreamState
from gramprove.cg.engine.tuned.runner import TunedRunner
from gramprove.cg.engine.tuned.tuning import Tuning
from gramprove.cg.stream.model import Event, Word
from gramprove.cg.stream.windows import Cohort, Window
from gramprove.cg.syntax.model import Rule


class Firing(NamedTuple):
    rule: Rule
    cohort: Cohort
    word: Word
    """What the rule left of the cohort."""


Watcher = Callable[[Window, list[Firing]], None]


def watch(
    tuning: Tuning, events: Iterable[Event], watcher: Watcher, *, apertium: bool, allowed: int = -1
) -> None:
    """Calls `watcher` once the `allowed` rules are done with a window."""
    runner = _WatchedRunner(tuning, watcher, allowed)
    buffer = WindowBuffer(runner, lambda finished: None, apertium=apertium)
    buffer.finish(events)


class _WatchedRunner(TunedRunner):
    def __init__(self, tuning: Tuning, watcher: Watcher, allowed: int) -> None:
        self._watcher = watcher
        self._firings: list[Firing] = []
        super().__init__(
            StreamState(tuning.program),
            tuning,
            allowed=allowed,
            listener=self._hear,
            forget_window=self._firings.clear,
        )

    def _hear(self, event: passes.Event) -> None:
        self._firings.append(Firing(event.rule, event.cohort, event.cohort.word))

    def run(self, window: Window) -> None:
        super().run(window)
        self._watcher(window, self._firings)
        self._firings.clear()
