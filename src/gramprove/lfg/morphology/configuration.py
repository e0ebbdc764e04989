"""The MORPHOLOGY section: which analysers a grammar uses, and how they work together."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, Protocol

from gramprove.errors import InputError, Problem
from gramprove.files import StrPath, read_bytes
from gramprove.lfg.morphology import english, finite_state
from gramprove.lfg.morphology.table import Analysis, Table, table_in
from gramprove.lfg.notation.lexicon import Entry
from gramprove.lfg.notation.sections import Section, Sources, beside
from gramprove.lfg.notation.source import MAX_FILE_BYTES, decode_source

ENGLISH = "english"
"""In place of a file's name, it asks for the built-in English inflection."""
_PARC_ENGLISH = re.compile(r"english[.-](infl|morph)\S*\.fst", re.IGNORECASE)


class Analyser(Protocol):
    @property
    def forms(self) -> Collection[str]:
        """Those that it can list. Only these can be several words long."""

    def analyses(self, form: str) -> list[Analysis]: ...


class Line(NamedTuple):
    """Files whose transducers are applied one after the other."""

    names: list[str]
    always: bool
    """It stands under USEALL."""
    file: str
    number: int


@dataclass
class Morphology:
    cascades: list[tuple[list[Analyser], bool]] = field(default_factory=list)
    """Each with whether it applies even if an earlier one has a result."""
    files: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    """The analysers that cannot be run."""
    line: Line | None = None
    """The first that names one of those, or one for which something stands in."""
    stands_in: bool = False
    """The grammar's own analyser may know words that these do not."""

    @property
    def forms(self) -> set[str]:
        return {form for cascade, _ in self.cascades for form in cascade[0].forms}

    def analyses(self, form: str) -> list[Analysis]:
        found: list[Analysis] = []
        settled = False
        for (first, *later), always in self.cascades:
            results = first.analyses(form) if always or not settled else []
            for analyser in later:
                results = [new for old in results for new in analyser.analyses("".join(old))]
            settled |= bool(results) and not always
            found += results
        return list(dict.fromkeys(found))


def configured(
    sources: Sources, entries: Mapping[str, Entry], replacement: StrPath | None
) -> Morphology:
    """What the grammar names, unless there is a `replacement` for all of it."""
    lines = list(_lines(sources.active("MORPHOLOGY"), "ANALYZE"))
    if replacement == ENGLISH and not os.path.isfile(ENGLISH):
        english.require_library()
        inflection = english.Inflection(entries)
        return Morphology([([inflection], False)], line=next(iter(lines), None), stands_in=True)
    if replacement:
        analyser = _read(replacement, sources)
        return Morphology([([analyser], False)], [os.fspath(replacement)])
    morphology = Morphology()
    for line in lines:
        found = [_named(name, line, sources, entries, morphology) for name in line.names]
        if all(found):
            morphology.cascades.append((list(filter(None, found)), line.always))
    morphology.missing = list(dict.fromkeys(morphology.missing))
    return morphology


def _named(
    name: str, line: Line, sources: Sources, entries: Mapping[str, Entry], morphology: Morphology
) -> Analyser | None:
    # The name may count from the file with the section, or from the main file.
    paths = (beside(Path(file), name) for file in (line.file, sources.files[0]))
    if path := next(filter(os.path.isfile, paths), None):
        morphology.files.append(str(path))
        try:
            return _read(path, sources)
        except finite_state.UnknownFormatError:
            pass
        except InputError as error:
            sources.warnings += error.problems
    morphology.line = morphology.line or line
    if is_parc_english(name) and english.has_library():
        morphology.stands_in = True
        message = f"{name} cannot be run, so English inflection from LemmInflect stands in for it"
        sources.notes.append(Problem(message, line.file, line.number))
        return english.Inflection(entries)
    morphology.missing.append(name)
    return None


def is_parc_english(name: str) -> bool:
    return bool(_PARC_ENGLISH.fullmatch(os.path.basename(name)))


def _read(path: StrPath, sources: Sources) -> Analyser:
    data = read_bytes(path)
    if compiled := finite_state.compiled(data, path):
        return compiled
    if len(data) > MAX_FILE_BYTES:
        read_bytes(path, limit=MAX_FILE_BYTES)  # raises, in the usual words
    try:
        text = decode_source(data, path, sources.encoding, sources.declared_encoding)
    except InputError:
        if os.fspath(path).endswith(".fst"):
            raise finite_state.UnknownFormatError(path) from None
        raise
    return finite_state.from_text(text, path) or Table(table_in(text, path))


def transducers(sections: Sequence[Section], block: str) -> list[str]:
    """The files that the last MORPHOLOGY section names for parsing under a heading."""
    return list(dict.fromkeys(name for line in _lines(sections, block) for name in line.names))


def _lines(sections: Sequence[Section], block: str) -> Iterator[Line]:
    for section in sections[-1:]:
        heading: list[str] = []
        for number, line in enumerate(section.text.split("\n"), section.line):
            text = line.partition("#")[0]
            if match := re.match(r"\s*([A-Za-z][A-Za-z ]+):", text):
                heading, text = match[1].split(), text[match.end() :]
            words = (word for word in text.rstrip().removesuffix(".").split() if word[:2] != "G!")
            if heading[:1] == [block] and (names := [word.removeprefix("P!") for word in words]):
                yield Line(names, "USEALL" in heading, section.file, number)
