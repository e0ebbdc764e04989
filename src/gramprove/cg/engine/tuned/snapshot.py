"""Lets a window be run again from the start."""

from __future__ import annotations

from copy import copy

from gramprove.cg.engine.state import StreamState
from gramprove.cg.stream.windows import Window


class Snapshot:
    def __init__(self, state: StreamState, window: Window, *, whole: bool) -> None:
        """Unless `whole`, the rules can change nothing but the words of this window."""
        self._state = state
        self._window = window
        self.words = [cohort.word for cohort in window.cohorts]
        self._orders = state.test_orders
        self._attributes: list[tuple[object, dict[str, object]]] = []
        if whole:
            self._save_all()

    def _save_all(self) -> None:
        state, first = self._state, self._window
        while first.previous:
            first = first.previous
        self._save(state.scope, variables=dict(state.scope.variables))
        self._save(state, links=copy(state.links))
        window: Window | None = first
        while window:
            self._save(window, cohorts=list(window.cohorts))
            cohorts = list(window.everyone())
            while cohorts:
                self._save(cohort := cohorts.pop())
                cohorts += cohort.enclosed
            window = window.next

    def _save(self, holder: object, **copies: object) -> None:
        self._attributes.append((holder, vars(holder) | copies))

    def restore(self) -> None:
        for holder, attributes in self._attributes:
            vars(holder).clear()
            vars(holder).update(attributes)
        self._state.test_orders = self._orders
        if not self._attributes:
            for cohort, word in zip(self._window.cohorts, self.words, strict=True):
                cohort.word, cohort.failed_sets, cohort.measured = word, frozenset(), None
