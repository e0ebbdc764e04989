"""The lines of users' files that findings point at."""

from __future__ import annotations

import os
from collections.abc import Mapping

from gramprove.errors import InputError
from gramprove.files import read_text
from gramprove.report.findings import Location


class Sources:
    """Reads each file once, when first asked. `texts` stands in for files, by name."""

    def __init__(
        self, *, encoding: str | None = None, texts: Mapping[str, str] | None = None
    ) -> None:
        self._encoding = encoding
        self._lines = {name: text.split("\n") for name, text in (texts or {}).items()}

    def line(self, file: str, number: int) -> str | None:
        """None if the file has no such line, or is not text."""
        if file not in self._lines:
            try:
                # A pipe cannot be read a second time.
                text = read_text(file, self._encoding) if os.path.isfile(file) else None
            except InputError:
                text = None
            self._lines[file] = [] if text is None else text.split("\n")
        lines = self._lines[file]
        return lines[number - 1] if 1 <= number <= len(lines) else None

    def lines(self, location: Location) -> list[tuple[int, str]]:
        """The whole lines that `location` touches, with their numbers."""
        if location.line is None:
            return []
        numbers = range(location.line, max(location.line, location.end_line or 0) + 1)
        return [(n, text) for n in numbers if (text := self.line(location.file, n)) is not None]

    def excerpt(self, location: Location) -> str:
        """The text at `location`, on one line, with its white space folded."""
        lines = [text for _, text in self.lines(location)]
        if lines and location.column and location.end_column:
            lines[-1] = lines[-1][: location.end_column - 1]
            lines[0] = lines[0][location.column - 1 :]
        return " ".join(" ".join(lines).split())
