"""Between the grammar's offsets and columns, and the editor's positions and URIs."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from functools import cache

from lsprotocol import types
from pygls.workspace import PositionCodec

from gramprove.cg.syntax.model import Span
from gramprove.report.findings import Location


class Places:
    """`sources` have `\\n` line ends. `codec` counts characters as the editor does."""

    def __init__(
        self, sources: Mapping[str, str], codec: PositionCodec, uri_of: Callable[[str], str]
    ) -> None:
        self._sources = sources
        self._codec = codec
        self.uri_of = cache(uri_of)
        # Not `splitlines`: to an editor, a form feed ends no line.
        self.lines: Callable[[str], list[str]] = cache(lambda file: sources[file].split("\n"))

    def file_named(self, path: str) -> str | None:
        """The grammar's own name for the file at `path`."""
        real = os.path.realpath(path)
        return next((file for file in self._sources if os.path.realpath(file) == real), None)

    def offset(self, file: str, position: types.Position) -> int:
        lines = self.lines(file)
        if position.line >= len(lines):
            return len(self._sources[file])
        line, column, units = lines[position.line], 0, 0
        while column < len(line) and units < position.character:
            units += self._codec.client_num_units(line[column])
            column += 1
        return sum(map(len, lines[: position.line])) + position.line + column

    def position(self, file: str, line: int, column: int) -> types.Position:
        """`line` and `column` count from 1."""
        lines = self.lines(file)
        row = min(line, len(lines)) - 1
        return types.Position(row, self.units(lines[row][: column - 1]))

    def units(self, text: str) -> int:
        return len(text) if text.isascii() else self._codec.client_num_units(text)

    def range(self, place: Span | Location) -> types.Range:
        """A location without an end takes the rest of its line."""
        file, line = place.file, place.line or 1
        if isinstance(place, Span):
            source = self._sources[file]
            column, end_column = (at - source.rfind("\n", 0, at) for at in (place.start, place.end))
            end_line = line + source.count("\n", place.start, place.end)
        else:
            column, end_line = place.column or 1, place.end_line or line
            end_column = place.end_column or len(self._sources[file]) + 1
        return types.Range(
            self.position(file, line, column), self.position(file, end_line, end_column)
        )

    def location(self, place: Span | Location) -> types.Location:
        return types.Location(self.uri_of(place.file), self.range(place))
