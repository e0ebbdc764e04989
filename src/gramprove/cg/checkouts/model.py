"""What was learnt about a checkout."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

from gramprove.errors import InputError
from gramprove.files import read_text

MAX_XML_BYTES = 4 * 2**20


@dataclass(frozen=True)
class Origin:
    """What is known of the cohorts at one point of a pipeline. By default, nothing."""

    lexicon: Path | None = None
    tags: Path | None = None
    input_tags: tuple[str, ...] = ()
    after: tuple[Path, ...] = ()
    unknown_because: str | None = None
    """Why neither a lexicon nor tags say what arrives."""
    lacks_grammar: bool = False


@dataclass(frozen=True)
class Use:
    """One grammar at its place in one pipeline."""

    grammar: Path
    pipeline: str
    origin: Origin
    flags: frozenset[str] = frozenset()
    """As gramprove.toml names them."""


@dataclass
class Checkout:
    root: Path
    uses: list[Use] = field(default_factory=list)
    read: list[str] = field(default_factory=list)
    guessed: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)

    def name_of(self, file: Path) -> str:
        return Path(os.path.relpath(file, self.root)).as_posix()

    def read_xml(self, file: Path) -> ElementTree.Element:
        text = read_text(file, limit=MAX_XML_BYTES, xml=True)
        if "<!ENTITY" in text:
            raise InputError("XML entities are not expanded; write the text itself", file)
        try:
            tree = ElementTree.fromstring(text)
        except ElementTree.ParseError as error:
            cause = str(error).partition(":")[0]
            raise InputError(
                f"this is not well-formed XML: {cause}", file, error.position[0]
            ) from None
        self.read.append(self.name_of(file))
        return tree
