"""lttoolbox's XML dictionaries, read as `lt-comp lr` does."""

from __future__ import annotations

import re
import unicodedata
from functools import partial
from xml.parsers import expat

from gramprove.cg.lexicon.automata.flags import OPTIONAL
from gramprove.cg.lexicon.automata.symbols import EPSILON
from gramprove.cg.lexicon.automata.transducer import Builder, letters
from gramprove.cg.lexicon.formats.errors import located
from gramprove.cg.lexicon.formats.patterns import Patterns, as_output
from gramprove.cg.lexicon.source import Source, Style
from gramprove.errors import InputError
from gramprove.files import read_text

_MAX_NESTING = 100
# Paradigms that call each other twice over can make a tiny file describe a vast transducer.
_SPARE_STATES = 200_000
_STATES_PER_CHARACTER = 10
_EXTERNAL_DTD = re.compile(
    r"""(<!DOCTYPE\s++\S++\s++)((?:SYSTEM|PUBLIC)(?:\s++(?:"[^"]*"|'[^']*'))++)"""
)
_UNDEFINED_ENTITY = expat.errors.codes[expat.errors.XML_ERROR_UNDEFINED_ENTITY]
_INLINE = {"b": " ", "j": "+", "a": "~", "m": "", "g": "#"}
_TEXT_HOLDERS = ("l", "r", "i", "ig", "g", "re", "alphabet")
_OUTER = ("dictionary", "alphabet", "sdefs", "sdef", "pardefs", "pardef", "section")
_CHILDREN = {
    "": {"dictionary"},
    # lt-comp does not check how these nest.
    **{holder: {"e", *_OUTER} for holder in _OUTER if holder != "alphabet"},
    "e": {"i", "ig", "p", "par", "re"},
    "p": {"l", "r"},
    **{holder: {"s", *_INLINE} for holder in ("l", "r", "i", "ig", "g")},
}


def read_dix(path: str, encoding: str | None) -> Source:
    text = read_text(path, encoding, xml=True)
    # It is never fetched. While it is named, expat drops unknown entities from attributes.
    text = _EXTERNAL_DTD.sub(lambda dtd: dtd[1] + "\n" * dtd[2].count("\n"), text, count=1)
    reader = _Reader(Builder(most_states=_SPARE_STATES + _STATES_PER_CHARACTER * len(text)))
    with located(path, lambda: reader.parser.CurrentLineNumber):
        try:
            reader.parser.Parse(text, True)
        except expat.ExpatError as error:
            raise InputError(_explained(error, text), path, error.lineno) from None
    return reader.source()


def _explained(error: expat.ExpatError, text: str) -> str:
    if error.code == _UNDEFINED_ENTITY:
        return "XML entities are not expanded; write the character itself"
    message = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
    found = text.split("\n", error.lineno)[error.lineno - 1][error.offset :][:1]
    if not (found.isascii() and found.isprintable()):
        return f"{message}, at U+{ord(found):04X} {unicodedata.name(found, '')}".rstrip()
    return message


class _Reader:
    def __init__(self, builder: Builder) -> None:
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._characters
        self.parser.EntityDeclHandler = self.parser.SkippedEntityHandler = self._refuse_entity
        self._builder = builder
        self._patterns = Patterns(builder)
        self._open = [""]
        self._alphabet = ""
        self._paradigms: dict[str, list[str]] = {}
        self._calls: dict[tuple[str, int], str] = {}
        self._words: list[str] = []
        self._paradigm: str | None = None
        self._section: str | None = None
        self._shared_calls: dict[tuple[str | None, str, bool], str] = {}
        self._entry: list[str] = []
        self._called: dict[int, str] = {}
        """The paradigms that the entry calls, by their place in it."""
        self._is_optional = False
        self._skipped_depth = 0
        self._text = ""
        self._left: str | None = None
        self._nesting = 0

    def source(self) -> Source:
        start = self._builder.union(self._words, self._builder.state(final=True))
        return Source(self._builder.build(start), Style.APERTIUM, None, self._alphabet)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if self._skipped_depth:
            self._skipped_depth += 1
            return
        if name not in _CHILDREN.get(self._open[-1], ()):
            if not self._open[-1]:
                raise InputError(f"this XML is a <{name}>, not an lttoolbox <dictionary>")
            raise InputError(
                f"<{name}> cannot stand inside <{self._open[-1]}>",
                help="if this is a metadix, give the .dix or the analyser that is built from it",
            )
        self._open.append(name)
        if name == "s":
            self._text += self._builder.tag(_name_in(attributes, name))
        elif name in _INLINE:
            self._text += _INLINE[name]
        elif name in _TEXT_HOLDERS:
            self._text = ""
        elif name == "e":
            self._start_entry(attributes)
        elif name == "par":
            self._start_call(_name_in(attributes, name))
        elif name == "pardef":
            self._paradigm = _name_in(attributes, name)
            self._paradigms.setdefault(self._paradigm, [])
        elif name == "section":
            self._section = f"{attributes.get('id')}@{attributes.get('type')}"

    def _start_entry(self, attributes: dict[str, str]) -> None:
        if attributes.get("r", "") not in ("", "LR") or attributes.get("i") == "yes":
            self._open.pop()
            self._skipped_depth = 1
        elif self._paradigm is None and self._section is None:
            raise InputError("this <e> belongs to no <section> or <pardef>")
        self._entry, self._called = [], {}
        self._is_optional = any(map(attributes.get, ("alt", "v", "vr")))

    def _start_call(self, name: str) -> None:
        if name not in self._paradigms:
            raise InputError(f"the paradigm {name!r} is not defined above")
        if name == self._paradigm:
            raise InputError(f"the paradigm {name!r} refers to itself")
        # lt-comp copies the paradigm as it stands: a later <pardef> of that name adds nothing here.
        key = name, len(self._paradigms[name])
        if key not in self._calls:
            self._calls[key] = self._builder.label(partial(self._insert, *key))
        self._called[len(self._entry)] = name
        self._entry.append(self._calls[key])

    def _insert(self, paradigm: str, entries: int, end: int) -> int:
        if self._nesting == _MAX_NESTING:
            raise InputError(f"paradigms nest over {_MAX_NESTING} deep at {paradigm!r}, the limit")
        self._nesting += 1
        start = self._builder.union(self._paradigms[paradigm][:entries], end)
        self._nesting -= 1
        return start

    def _end(self, name: str) -> None:
        if self._skipped_depth:
            self._skipped_depth -= 1
            return
        self._open.pop()
        if name == "l":
            self._left = self._text
        elif name in ("r", "i", "ig"):
            left, self._left = self._left if name == "r" else self._text, None
            if left is None:
                raise InputError("this <r> has no <l> before it")
            right = "#" + self._text if name == "ig" else self._text
            self._entry.append(self._builder.path(left, as_output(right)))
        elif name == "re":
            self._entry.append(self._patterns.path(self._text))
        elif name == "e":
            self._end_entry()
        elif name == "pardef":
            self._paradigm = None
        elif name == "section":
            self._section = None
        elif name == "alphabet":
            self._alphabet = self._text.strip()

    def _end_entry(self) -> None:
        if not all(map(self._paradigms.get, self._called.values())):
            return  # it calls a paradigm without entries
        if self._paradigm is None:
            self._share_outer_calls()
        if self._is_optional:
            self._entry.insert(0, self._builder.path(EPSILON, self._builder.flag(OPTIONAL)))
        entries = self._words if self._paradigm is None else self._paradigms[self._paradigm]
        entries.append("".join(self._entry))

    def _share_outer_calls(self) -> None:
        """The entries of a section that begin with a paradigm, or end with it, share one copy."""
        for place, name in self._called.items():
            is_last = place == len(self._entry) - 1
            if is_last or place == 0:
                key = self._section, name, is_last
                self._entry[place] = self._shared_calls.get(key, self._entry[place])
                if not self._is_optional:
                    self._shared_calls[key] = self._entry[place]

    def _characters(self, text: str) -> None:
        if self._open[-1] in _TEXT_HOLDERS:
            self._text += letters(text)

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise InputError(f"XML entities such as {name!r} are not expanded")


def _name_in(attributes: dict[str, str], element: str) -> str:
    if not attributes.get("n"):
        raise InputError(f'<{element}> needs a name, as in n="..."')
    return attributes["n"]
