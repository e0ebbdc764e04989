"""Transducers of HFST, foma and xfst. pyhfst reads and runs the first, pyfoma reads the second."""

from __future__ import annotations

import importlib
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby, islice
from typing import Any

from gramprove.errors import InputError
from gramprove.files import StrPath
from gramprove.kinds import Kind, kind_of_bytes
from gramprove.lfg.morphology.network import ANY, FLAG, Arc, Network
from gramprove.lfg.morphology.table import Analysis

MAX_ANALYSES = 1000

_PYFOMA_SYMBOLS = {".": ANY, "\\.": "."}
_ATT_SYMBOLS = dict.fromkeys(("@0@", "@_EPSILON_SYMBOL_@", "<eps>", "ε"), "") | {
    "@_SPACE_@": " ",
    "@_TAB_@": "\t",
    "@_COLON_@": ":",
    "@_UNKNOWN_SYMBOL_@": ANY,
}
_ATT_START = re.compile(r"\s*\d+[ \t]\d+[ \t].")
_PROLOG_START = re.compile(r"^network\(\w+\)\.", re.MULTILINE)
_QUOTED = r'"((?:\\.|[^"\\])*)"'
_PROLOG_ARC = re.compile(rf"arc\(\w+, *(\d+), *(\d+), *{_QUOTED}(?::{_QUOTED})?[-\d., ]*\)\.")
_PROLOG_FINAL = re.compile(r"final\(\w+, *(\d+)[-\d., ]*\)\.")
_NO_SYMBOL = 0xFFFF
_OPTIMISE = "convert it with `hfst-fst2fst -O -i FILE -o FILE.hfstol`"
# What the libraries raise on a damaged file, of which they check nothing.
_DAMAGE = Exception


class UnknownFormatError(InputError):
    def __init__(self, path: StrPath) -> None:
        super().__init__(
            "this is not a transducer of HFST or foma; Xerox's binary format cannot be read",
            path,
            help="in xfst, `write prolog` gives a text that can",
        )


class Transducer:
    forms = ()

    def __init__(self, look_up: Callable[[str], Iterable[Sequence[str]]], path: StrPath) -> None:
        self._look_up, self._path = look_up, path
        self.analyses: Callable[[str], list[Analysis]] = lru_cache(4096)(self._analyses)

    def _analyses(self, form: str) -> list[Analysis]:
        try:
            results = list(islice(self._look_up(form), MAX_ANALYSES + 1))
        except _DAMAGE:
            raise InputError(
                f"the transducer is damaged, or loops on `{form}`", self._path
            ) from None
        if len(results) > MAX_ANALYSES:
            message = f"`{form}` has more than {MAX_ANALYSES:,} analyses, the limit"
            raise InputError(message, self._path)
        return sorted(filter(None, set(map(_pieces, results))))


def _is_tag(symbol: str) -> bool:
    """A symbol of several letters, such as `ch`, is part of a stem."""
    return len(symbol) > 1 and any(unicodedata.category(c)[0] in "PS" for c in symbol)


def _pieces(symbols: Sequence[str]) -> Analysis:
    pieces: list[str] = []
    plain = (symbol for symbol in symbols if symbol and not FLAG.fullmatch(symbol))
    for are_tags, group in groupby(plain, _is_tag):
        run = list(group)
        pieces += run if are_tags else re.split(r"(?=\+.)", "".join(run))
    return tuple(unicodedata.normalize("NFC", piece.strip()) for piece in pieces if piece.strip())


def _library(name: str, path: StrPath) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        help = "pip install 'gramprove[transducers]'"
        raise InputError(f"this transducer needs {name}", path, help=help) from None


def compiled(data: bytes, path: StrPath) -> Transducer | None:
    """None unless it is one of HFST's."""
    if kind_of_bytes(data) is not Kind.HFST:
        return None
    if b"type\0HFST_OL" not in data[:4096]:
        raise InputError("this HFST transducer is not optimised for lookup", path, help=_OPTIMISE)
    _library("pyhfst", path)
    # The pure Python classes: the compiled ones would crash the process on a damaged file.
    from pyhfst.analyzer import Analyzer
    from pyhfst.transducer import Transducer as Tables
    from pyhfst.transducer_alphabet import TransducerAlphabet
    from pyhfst.transducer_header import TransducerHeader

    try:
        stream = io.BytesIO(data)
        header = TransducerHeader(stream)
        alphabet = TransducerAlphabet(stream, header.get_symbol_count())
        sizes = header.size_of_transition_index_table, header.size_of_transition_target_table
        if (
            6 * sizes[0] + (12 if header.is_weighted() else 8) * sizes[1]
            > len(data) - stream.tell()
        ):
            raise EOFError
        tables = Tables(stream, header, alphabet, is_weighted=header.is_weighted())
    except _DAMAGE:
        raise InputError("the transducer is damaged or cut short", path) from None
    symbols, inputs = alphabet.keyTable, header.number_of_input_symbols
    if _count_tags(symbols[:inputs]) > _count_tags(symbols[inputs:]):
        help = "turn it round with hfst-invert before hfst-fst2fst"
        raise InputError("this transducer generates words; an analyser is needed", path, help=help)

    def look_up(form: str) -> Iterator[Sequence[str]]:
        analyzer = Analyzer(tables, form)
        # It takes a letter that it does not know for the end of the word.
        if analyzer.state.input_string.count(_NO_SYMBOL) == 1:
            yield from (result.get_symbols() for result in analyzer.analyze())

    return Transducer(look_up, path)


def _count_tags(symbols: Iterable[str]) -> int:
    return sum(_is_tag(symbol) and symbol[0] != "@" for symbol in set(symbols))


def from_text(text: str, path: StrPath) -> Transducer | None:
    """None unless it is in foma's format, in AT&T's, or in the Prolog format of xfst."""
    if text.startswith("##foma-net"):
        arcs, finals = _foma(text, path)
    elif _PROLOG_START.search(text[:1000]):
        arcs, finals = _prolog(text, path)
    elif _ATT_START.match(text) and re.search(r"^\d+([ \t]\S+)?\s*$", text, re.MULTILINE):
        arcs, finals = _att(text, path)
    else:
        return None
    if not arcs or not finals:
        raise InputError("the transducer has no arcs, or no final state", path)
    # Tools differ on which side is the analysis, so it is the one with more tags.
    upper, lower = ({arc[side] for arc in arcs} for side in (2, 3))
    if (_count_tags(upper), "+" in upper) > (_count_tags(lower), "+" in lower):
        arcs = [(source, target, read, written) for source, target, written, read in arcs]
    return Transducer(Network(arcs, finals).look_up, path)


def _foma(text: str, path: StrPath) -> tuple[list[Arc], list[str]]:
    library = _library("pyfoma", path)
    if text.count("##foma-net") > 1:
        raise InputError("the file holds several transducers; save only the analyser", path)
    try:
        network = library.FST.from_fomastring(text[: text.index("##end##") + len("##end##")])
    except _DAMAGE:
        raise InputError("the transducer is damaged or cut short", path) from None
    states = dict.fromkeys([network.initialstate, *network.states])
    names = {state: str(number) for number, state in enumerate(states)}
    arcs = []
    for state in states:
        for label, transition in state.all_transitions():
            upper, lower = (_PYFOMA_SYMBOLS.get(side, side) for side in (label[0], label[-1]))
            arcs.append((names[state], names[transition.targetstate], upper, lower))
    return arcs, [names[state] for state in network.finalstates]


def _att(text: str, path: StrPath) -> tuple[list[Arc], list[str]]:
    arcs, finals = [], []
    for number, line in enumerate(text.split("\n"), 1):
        cells = line.rstrip("\t").split("\t") if "\t" in line else line.split()
        fields = [cell.strip() or cell[:1] for cell in cells]  # a blank alone is a symbol
        if fields == ["--"]:
            raise InputError("the file holds several transducers; save only one", path, number)
        if not all(field.isdecimal() for field in fields[: 2 if len(fields) > 2 else 1]):
            raise InputError("in AT&T's format, a line begins with states' numbers", path, number)
        if len(fields) > 2:
            upper, lower = (_ATT_SYMBOLS.get(s, s) for s in (fields[2], fields[2:4][-1]))
            arcs.append((fields[0], fields[1], upper, lower))
        elif fields:
            finals.append(fields[0])
    return arcs, finals


def _prolog(text: str, path: StrPath) -> tuple[list[Arc], list[str]]:
    def symbol(quoted: str) -> str:
        special = {"0": "", "?": ANY, "%0": "0", "%?": "?"}
        return special.get(quoted, re.sub(r"\\(.)", r"\1", quoted))

    arcs, finals = [], []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if arc := _PROLOG_ARC.fullmatch(line):
            arcs.append((arc[1], arc[2], symbol(arc[3]), symbol(arc[4] or arc[3])))
        elif final := _PROLOG_FINAL.fullmatch(line):
            finals.append(final[1])
        elif line and not line.startswith(("#", "network(", "symbol(")):
            raise InputError("this is neither an arc nor a final state", path, number)
    return arcs, finals
