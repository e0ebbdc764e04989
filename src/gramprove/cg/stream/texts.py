"""Reads analysed text, in the CG or the Apertium stream format."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

from gramprove.cg.stream.apertium import ApertiumReader
from gramprove.cg.stream.cg_reader import CgReader, Dialect
from gramprove.cg.stream.model import Event, Word
from gramprove.errors import InputError
from gramprove.files import StrPath, decode_stream, open_bytes
from gramprove.kinds import Kind, kind_of_text

_SAMPLE_CHARACTERS = 2**20
_COHORT = re.compile(r'^"<(?>.*>").*+\n(?:[^\S\n]*+\n)*+;?[^\S\n]++"', re.MULTILINE)
_UNIT = re.compile(r"\^[^\^$/\n]++/[^\^$\n<]*+<[^\^$\n]++\$")
_BARE_UNIT = re.compile(r"\^[^\^$/\n][^\^$/\n<]*+<[^\^$/\n]++\$")
_FORMATS = 'a corpus has cohorts such as "<cats>" with indented readings, or ^cats/cat<n><pl>$'


@dataclass(frozen=True, eq=False)
class Text:
    name: str
    pieces: Iterable[str]
    is_apertium: bool

    def events(self, dialect: Dialect) -> Iterator[Event]:
        reader = ApertiumReader if self.is_apertium else CgReader
        return reader(dialect, self.name).events(self.pieces)

    def held(self) -> Text:
        """The text in memory, so that it can be read more than once."""
        return Text(self.name, list(self.pieces), self.is_apertium)

    @property
    def whole(self) -> str:
        return "".join(self.pieces)


def text_of(stream: str, name: str = "<input>") -> Text:
    """Of a string in either format."""
    return Text(name, [stream], is_apertium=not _COHORT.search(stream) and "^" in stream)


def open_text(path: StrPath, encoding: str | None = None) -> Text:
    """A text that is read as it is needed, and only once. `-` is standard input."""
    name = "<stdin>" if path == "-" else str(path)
    pieces, head = _pieces(path, name, encoding), ""
    for piece in pieces:
        head += piece
        if len(head) > _SAMPLE_CHARACTERS:
            break
    cohort, unit = _COHORT.search(head), _UNIT.search(head)
    kind = None if cohort else kind_of_text(head)
    # A grammar's comments may quote analysed words.
    if cohort or (unit and kind is not Kind.CG_GRAMMAR):
        return Text(name, chain([head], pieces), is_apertium=cohort is None)
    if kind and kind is not Kind.APERTIUM_STREAM:
        raise kind.instead_of("a corpus", name)
    if _BARE_UNIT.search(head):
        advice = "keep them, as apertium-tagger does with -p"
        raise InputError("the words of this Apertium stream have no word forms", name, help=advice)
    raise InputError("the file holds no analysed words", name, help=_FORMATS)


def _pieces(path: StrPath, name: str, encoding: str | None) -> Iterator[str]:
    with open_bytes("/dev/stdin" if path == "-" else path) as stream:
        yield from decode_stream(stream, name, encoding)


def words_of(events: Iterable[Event]) -> list[Word]:
    return [word for event in events if isinstance(event, list) for word in event]
