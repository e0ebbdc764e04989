"""Hiding bracketed cohorts, and putting them back."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import takewhile

from gramprove.cg.engine.scope import Enclosure
from gramprove.cg.stream.windows import Cohort, Window
from gramprove.cg.syntax.tags import Tag


class Brackets:
    def __init__(self, pairs: Sequence[tuple[Tag, Tag]]) -> None:
        self._closers = {left.text: right.text for left, right in pairs}
        self._rights = frozenset(self._closers.values())

    def hide(self, window: Window) -> None:
        """Innermost and rightmost pairs first."""
        cohorts = window.cohorts
        for start in range(len(cohorts) - 1, 0, -1):
            closer = self._closers.get(_last_among(cohorts[start], self._closers) or "")
            ends = range(start, len(cohorts)) if closer else ()
            end = next((i for i in ends if _last_among(cohorts[i], self._rights) == closer), None)
            if end is not None:
                self._enclose(window, start, end)
                del cohorts[start : end + 1]
                window.has_enclosures = True
        window.renumber()

    def _enclose(self, window: Window, start: int, end: int) -> None:
        before = window.cohorts[start - 1]
        before.enclosed = (*window.cohorts[start : end + 1], *before.enclosed)

    def reveal_next(self, window: Window) -> Enclosure | None:
        for index, cohort in enumerate(window.cohorts):
            if hidden := cohort.enclosed:
                cohort.enclosed = ()
                window.cohorts[index + 1 : index + 1] = hidden
                window.renumber()
                left, right = (
                    _last_among(hidden[0], self._closers),
                    _last_among(hidden[-1], self._rights),
                )
                return Enclosure(left, right, index + 1, index + len(hidden))
        return None


class PlacedBrackets(Brackets):
    """For a release in which hidden cohorts keep their places."""

    def _enclose(self, window: Window, start: int, end: int) -> None:
        order = window.order = tuple(window.everyone())
        first, last = (order.index(window.cohorts[index]) for index in (start, end))
        for cohort in order[first : last + 1]:
            cohort.depth += 1

    def reveal_next(self, window: Window) -> Enclosure | None:
        """The outermost brackets of the first gap that has any."""
        shown, order = set(window.cohorts), window.order
        start = next((at for at, cohort in enumerate(order) if cohort.depth == 1), None)
        if start is None:
            return None
        before = next(at for at in range(start, -1, -1) if order[at] in shown)
        hidden = list(takewhile(lambda cohort: cohort not in shown, order[start:]))
        for cohort in hidden:
            cohort.depth -= 1
        window.show_unhidden()
        left, right = (
            _last_among(order[before + 1], self._closers),
            _last_among(hidden[-1], self._rights),
        )
        index = order[before].index
        return Enclosure(left, right, index + 1, index + len(window.cohorts) - len(shown))


def _last_among(cohort: Cohort, tags: Collection[str]) -> str | None:
    word = cohort.word
    levels = [level for whole in word.deleted + word.readings for level in whole.levels()]
    lines = [word.static.line] if word.static else []
    found = [
        tag for line in lines + [level.line for level in levels] for tag in line if tag in tags
    ]
    return found[-1] if found else None
