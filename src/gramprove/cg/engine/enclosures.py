"""Hiding bracketed cohorts, and putting them back."""

from __future__ import annotations

from collections.abc import Collection, Sequence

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
                cohorts[start - 1].enclosed = (
                    *cohorts[start : end + 1],
                    *cohorts[start - 1].enclosed,
                )
                del cohorts[start : end + 1]
                window.has_enclosures = True
        window.renumber()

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


def _last_among(cohort: Cohort, tags: Collection[str]) -> str | None:
    word = cohort.word
    levels = [level for whole in word.deleted + word.readings for level in whole.levels()]
    lines = [word.static.line] if word.static else []
    found = [
        tag for line in lines + [level.line for level in levels] for tag in line if tag in tags
    ]
    return found[-1] if found else None
