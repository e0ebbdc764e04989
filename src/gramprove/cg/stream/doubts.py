"""Places in a stream that may not be treated as meant, summed up in one warning for each kind."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

from gramprove.errors import Problem

TOO_HARD = "its clauses are past the limit of work; shorter windows (--hard-limit) would help"
_SHOWN_CHARACTERS = 80


class Doubt(Enum):
    """The wording of the warning, and what it counts."""

    LONE_QUOTE = (
        "a lone {} is read as one more reading of the word before it, "
        "so a rule may remove that word's real readings",
        "lines",
    )
    NOT_A_READING = "{} looks like a reading, but is read as text", "lines"
    NOT_A_COHORT = "{} looks like a cohort, but is read as text", "lines"
    SECOND_SUBREADING = "{} is lost: a reading can have only one subreading", "lines"
    HARD_WINDOW = 'the window "{}" is left as it is: ' + TOO_HARD, "windows"


class _Finding(NamedTuple):
    first_line: int
    first_text: str
    times: int


class Doubts:
    """Those of one stream, or of a part of it."""

    def __init__(self) -> None:
        self.lines_read = 0
        self._found: dict[Doubt, _Finding] = {}

    def note(self, doubt: Doubt, line: int, text: str, times: int = 1) -> None:
        """Each kind must be noted in the order of its lines."""
        found = self._found.get(doubt) or _Finding(line, text.strip()[:_SHOWN_CHARACTERS], 0)
        self._found[doubt] = found._replace(times=found.times + times)

    def extend(self, following: Doubts) -> None:
        """Take in those of the next part of the stream."""
        for doubt, (line, text, times) in following._found.items():
            self.note(doubt, self.lines_read + line, text, times)
        self.lines_read += following.lines_read

    def warnings(self, name: str | None) -> Iterator[str]:
        for doubt, (line, text, times) in sorted(self._found.items(), key=lambda item: item[1]):
            wording, counted = doubt.value
            total = f" (the first of {times:,} such {counted})" if times > 1 else ""
            yield str(Problem(wording.format(text) + total, name or "<input>", line))
