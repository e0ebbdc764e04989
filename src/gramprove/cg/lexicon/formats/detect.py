"""Tells a lexicon's format by its content, and reads it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

from gramprove.cg.lexicon.formats.att import read_att
from gramprove.cg.lexicon.formats.compiled import HFST, LTTOOLBOX, read_compiled
from gramprove.cg.lexicon.formats.corpus import APERTIUM_UNIT, read_apertium_corpus, read_cg_corpus
from gramprove.cg.lexicon.formats.dix import read_dix
from gramprove.cg.lexicon.formats.errors import located
from gramprove.cg.lexicon.formats.expanded import ENTRY, read_expanded
from gramprove.cg.lexicon.formats.readings import read_readings
from gramprove.cg.lexicon.source import Source
from gramprove.errors import InputError
from gramprove.files import open_bytes, read_lines

_SAMPLE_LINES = 400
_FORMATS = (
    "a lexicon is a .dix, lt-expand output, AT&T text, a compiled analyser, a list of readings or "
    "an analysed corpus"
)
_XML = re.compile(r"\s*<(?:\?xml|!--|!DOCTYPE|dictionary[\s>]|\w+\s+[\w:]+=)")
_ATT_ARC = re.compile(r"\d+[\t ]+\d+(?:\t.|[\t ]+\S)")
_READING = re.compile(
    r'.*<[^<>\s]+>.*|[^\s+]*(?:\+[^\s+]+)+|(?:".*" )?[^\s,;{}=]+(?: [^\s,;{}=]+)*'
)
_OTHER_FILES = {
    re.compile(r"\s*(?:Multichar_Symbols|LEXICON\s+\S+\s*(?:!|$)|PATTERNS\s*$)"): (
        "this is the source of an analyser; give the compiled analyser, or its AT&T text"
    ),
    re.compile(r"\s*(?:(?:LIST|SET)\s+\S+\s+=|DELIMITERS\s*=|(?:SELECT|REMOVE)\b.*;)"): (
        "this is a Constraint Grammar, not a lexicon"
    ),
    re.compile(r"[^\t]+\t[^\t]+\+[^\t]+(?:\t\S+)?$"): (
        "this is lookup output; make a corpus of it with `cg-conv -f`"
    ),
}


def read_source(path: str, encoding: str | None) -> Source:
    with located(path):
        source = _read(path, encoding)
        if not source.transducer.finals:
            raise InputError("the lexicon has no entries", help=_FORMATS)
        if not source.transducer.tags:
            raise InputError("the lexicon has no tags of the form <n> or +N", help=_FORMATS)
        return source


def _read(path: str, encoding: str | None) -> Source:
    with open_bytes(path) as stream:
        head = stream.read(4096)
    if head.startswith((b"HFST\0", b"HFST3\0")):
        return read_compiled(path, HFST)
    if head.startswith(b"CG3B"):
        raise InputError("this is a compiled Constraint Grammar, not a lexicon")
    # Before version 3.5, lttoolbox wrote no signature.
    if head.startswith(b"LTTB") or (".automorf.bin" in path and b"\0" in head):
        return read_compiled(path, LTTOOLBOX)
    if head.lstrip().startswith(b"<?xml"):  # it may declare its encoding
        return read_dix(path, encoding)
    sample = list(islice(filter(str.strip, _lines(path, encoding)), _SAMPLE_LINES))
    if sample and _XML.match(sample[0]):
        return read_dix(path, encoding)
    lines = _lines(path, encoding)

    def mostly(fitting: list[bool]) -> bool:
        return sum(fitting) * 2 >= len(fitting)

    if sample and _ATT_ARC.match(sample[0]):
        return read_att(lines)
    if any(line.startswith('"<') for line in sample) and any(
        line[0].isspace() and line.lstrip().startswith('"') for line in sample
    ):
        return read_cg_corpus(lines)
    for pattern, complaint in _OTHER_FILES.items():
        if any(map(pattern.match, sample)):
            raise InputError(complaint)
    if any(map(APERTIUM_UNIT.search, sample)):
        return read_apertium_corpus(lines)
    if mostly([_is_expansion(line) for line in sample]):
        return read_expanded(lines, path)
    if mostly([_is_reading(line.strip()) for line in sample]):
        return read_readings(lines)
    raise InputError("this is in no format that is known for a lexicon", help=_FORMATS)


def _lines(path: str, encoding: str | None) -> Iterator[str]:
    for number, line in enumerate(read_lines(path, encoding), 1):
        if "\0" in line:
            raise InputError(
                "this binary file is no compiled analyser", path, number, help=_FORMATS
            )
        yield line


def _is_expansion(line: str) -> bool:
    entry = ENTRY.fullmatch(line)
    return bool(entry and entry[1] and not entry[1].startswith("<") and "<" in entry[3])


def _is_reading(line: str) -> bool:
    """Tags alone look like any text, but for its full stops."""
    return len(line) < 500 and bool(_READING.fullmatch(line)) and not line.endswith((".", "!"))
