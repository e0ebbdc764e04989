"""Findings as people read them in a terminal."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence

from gramprove.report.findings import Code, Explanation, Finding, Location, Severity
from gramprove.report.sources import Sources

_MOST_LINES = 12
_MOST_CHARACTERS = 160
_MOST_CHARACTERS_OF_A_WHOLE_LINE = 400
"""Any test of a rule may be the one that matters, and no caret needs to stay in line."""
_MOST_RELATED = 8
_CONTEXT_CHARACTERS = 40
_COLOURS = {Severity.ERROR: "1;31", Severity.WARNING: "1;33", Severity.NOTE: "1;36"}
_BOLD, _FRAME = "1", "34"
# Control characters, and those that break a line or reorder its text.
_HARMFUL = re.compile("[\0-\x08\n-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def harmless(text: str) -> str:
    """One line that cannot steer a terminal."""
    return _HARMFUL.sub(lambda match: ascii(match[0])[1:-1], text).replace("\t", " ")


def render_text(findings: Sequence[Finding], sources: Sources, *, colour: bool = False) -> str:
    """Each finding with its source lines, and a blank line after it."""
    return "".join(
        "\n".join(_Diagnostic(finding, sources, colour).lines()) + "\n\n" for finding in findings
    )


def render_titled(title: str, answer: Explanation, sources: Sources, *, colour: bool) -> str:
    """Laid out like a note."""
    finding = Finding(Code(title, Severity.NOTE, ""), **vars(answer))
    return "\n".join(_Diagnostic(finding, sources, colour).lines(title)) + "\n\n"


def tally(findings: Sequence[Finding]) -> str:
    """For instance `1 error, 2 warnings`."""
    counts = Counter(finding.severity for finding in findings)
    parts = [
        f"{counts[severity]} {severity}{'s' * (counts[severity] != 1)}"
        for severity in reversed(Severity)
        if counts[severity]
    ]
    return ", ".join(parts) or "no findings"


def place(location: Location) -> str:
    return f"{location.file}:{location.line}" if location.line else location.file


def columns(text: str) -> int:
    """How wide a terminal shows the text."""
    return sum(
        1 + (unicodedata.east_asian_width(character) in "WF")
        for character in text
        if unicodedata.category(character) not in ("Mn", "Me", "Cf")
    )


class _Diagnostic:
    def __init__(self, finding: Finding, sources: Sources, colour: bool) -> None:
        self._finding = finding
        self._sources = sources
        self._colour = colour
        self._related = finding.related[:_MOST_RELATED]
        places = [finding.location, *(related.location for related in self._related)]
        self._gutter = 1 + max(len(str(at.end_line or at.line or 0)) for at in places)

    def lines(self, title: str = "") -> Iterator[str]:
        finding = self._finding
        title = title or f"{finding.severity}[{finding.code.name}]"
        message, *continued = finding.message.split("\n")
        yield (
            self._paint(title, _COLOURS[finding.severity])
            + self._paint(f": {harmless(message)}", _BOLD)
        )
        yield from (self._framed("", "|", harmless(line)) for line in continued)
        yield from self._quote(finding.location) if finding.location.file else ()
        for related in self._related:
            yield from self._quote(related.location)
            if related.message:
                yield from self._remark("|", related.message)
        if left_out := finding.related[_MOST_RELATED:]:
            places = ", ".join(self._brief_place(related.location) for related in left_out)
            yield from self._remark("=", f"and {len(left_out)} more: {places}")
        for note in finding.notes:
            yield from self._remark("=", note)
        if finding.help:
            yield from self._remark("=", f"help: {finding.help}")

    def _brief_place(self, location: Location) -> str:
        same_file = location.line and location.file == self._finding.location.file
        return str(location.line) if same_file else place(location)

    def _quote(self, location: Location) -> Iterator[str]:
        yield f"  {self._paint('-->', _FRAME)} {harmless(place(location))}"
        lines = self._sources.lines(location)
        if len(lines) == 1 and location.column and location.end_column:
            yield from self._marked(*lines[0], location.column - 1, location.end_column - 1)
            return
        omitted = lines[_MOST_LINES - 2 : -1] if len(lines) > _MOST_LINES else []
        for number, text in lines:
            if not omitted or not omitted[0][0] <= number <= omitted[-1][0]:
                yield self._framed(str(number), "|", harmless(_abridged(text, whole=True)))
            elif number == omitted[0][0]:
                yield self._framed("", ":", f"({len(omitted)} more lines)")

    def _marked(self, number: int, text: str, start: int, end: int) -> Iterator[str]:
        """The line, with carets unless the place is all of it but for a comment."""
        whole = not text[:start].strip() and text[end:].lstrip(" \t;")[:1] in ("", "#")
        if end > _MOST_CHARACTERS and start > _CONTEXT_CHARACTERS:
            cut = start - _CONTEXT_CHARACTERS
            text, start, end = "…" + text[cut:], start - cut + 1, end - cut + 1
        text = _abridged(text, whole=whole)
        yield self._framed(str(number), "|", harmless(text))
        if not whole:
            carets = "^" * max(1, columns(harmless(text[start:end])))
            painted = self._paint(carets, _COLOURS[self._finding.severity])
            yield self._framed("", "|", " " * columns(harmless(text[:start])) + painted)

    def _remark(self, sign: str, text: str) -> Iterator[str]:
        for index, line in enumerate(text.rstrip("\n").split("\n")):
            shown = harmless(line.replace("\t", "    "))
            yield self._framed("", " " if index and sign == "=" else sign, shown)

    def _framed(self, label: str, sign: str, text: str) -> str:
        return f"{self._paint(f'{label:>{self._gutter}} {sign}', _FRAME)} {text}".rstrip()

    def _paint(self, text: str, style: str) -> str:
        return f"\x1b[{style}m{text}\x1b[0m" if self._colour else text


def _abridged(text: str, *, whole: bool) -> str:
    text, most = text.rstrip(), _MOST_CHARACTERS_OF_A_WHOLE_LINE if whole else _MOST_CHARACTERS
    return text if len(text) <= most else text[: most - 1] + "…"
