"""AT&T text, as lt-print and hfst-fst2txt write it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from gramprove.cg.lexicon.automata.flags import OPTIONAL, parse_flag
from gramprove.cg.lexicon.automata.symbols import ANY, BOUNDARY, EPSILON, FIRST_FLAG, SOME
from gramprove.cg.lexicon.automata.transducer import START, Draft, Symbols, Transducer, letters
from gramprove.cg.lexicon.formats.angle_tags import join_angle_tags
from gramprove.cg.lexicon.formats.odd_entries import odd_entries
from gramprove.cg.lexicon.formats.patterns import as_output
from gramprove.cg.lexicon.formats.plus_tags import cut_plus_tags
from gramprove.cg.lexicon.source import Source, Style
from gramprove.errors import InputError

EMPTY = ("@0@", "@_EPSILON_SYMBOL_@", "<eps>", "")
_IDENTITY, _UNKNOWN = "@_IDENTITY_SYMBOL_@", "@_UNKNOWN_SYMBOL_@"
NAMED = {"@_SPACE_@": " ", "@_TAB_@": "\t", "@_COLON_@": ":"}
SPECIAL = re.compile(r"@(?:I\.|L\.|X\.|PMATCH|_)[^@]*@")
_CONTROLS = (ANY, BOUNDARY, SOME)
"""A negated class takes in these characters, which stand for other symbols here."""
_ANGLE_TAG = re.compile(r"<[^<>]+>")
_PLUS_TAG = re.compile(r"\+([^+].*?)(#?)|([^+]+)\+")
_SPACED_TAG = re.compile(r"(?:@_SPACE_@| )(?=[^\W_])")
"""A GiellaLT build respells `+N` as ` N` for its tokeniser."""
WEIGHT = re.compile(r"[-+]?(?:[\d.,]+(?:e[-+]?\d+)?|inf|nan)", re.IGNORECASE)
TOKENISER_HELP = (
    "give the analyser itself, not a tokeniser that is built on it; in a GiellaLT build, that is "
    "src/fst/analyser-pmatchdisamb-gt-desc.hfst"
)


def read_att(lines: Iterable[str]) -> Source:
    """The union of the file's transducers. A generator is turned round."""
    symbols = Symbols()
    written, style, is_spelt = _read_as_written(lines, symbols)
    if style is Style.APERTIUM:
        return Source(join_angle_tags(written, symbols) if is_spelt else written, style)
    cut, unlisted_tags = cut_plus_tags(written, symbols)
    examples = () if is_spelt else odd_entries(written, cut)
    return Source(cut, style, odd_entries=examples, unlisted_tags=unlisted_tags)


def _read_as_written(lines: Iterable[str], symbols: Symbols) -> tuple[Transducer, Style, bool]:
    """The last value says that no tag is a symbol of its own."""
    raw = _read_arcs(lines)
    inputs, outputs = set(raw.inputs), set(raw.outputs)
    if _tag_count(inputs) > _tag_count(outputs):
        raw.inputs, raw.outputs, inputs, outputs = raw.outputs, raw.inputs, outputs, inputs
    angles = sum(bool(_ANGLE_TAG.fullmatch(symbol)) for symbol in outputs)
    pluses = _tag_count(outputs) - angles
    is_spelt = not angles and not pluses
    apertium = {"<", ">"} <= outputs if is_spelt else angles >= pluses
    # lt-print writes ε for nothing; where @0@ is used, it is a Greek letter.
    empty = EMPTY if "@0@" in inputs | outputs else (*EMPTY, "ε")
    read = {symbol: "" if symbol in empty else _input(symbol) for symbol in inputs}
    written = {
        symbol: [""] if symbol in empty else _outputs(symbol, symbols, apertium=apertium)
        for symbol in sorted(outputs)
    }
    flags = {symbol: symbols.flag(f) for symbol in sorted(inputs) if (f := parse_flag(symbol))}
    draft = Draft(raw.states)
    draft.finals = raw.finals
    arcs = zip(raw.sources, raw.inputs, raw.outputs, raw.targets, strict=True)
    for source, letter, output, target in arcs:
        for right in written[output]:
            left = read[letter]
            if letter in flags:
                left, right = "", flags[letter] + right
            elif right >= FIRST_FLAG:
                left = EPSILON + left
            elif right == ANY and apertium and "+" not in inputs:
                draft.arc(source, "+", BOUNDARY, target)
            draft.path(source, left, right, target)
    style = Style.APERTIUM if apertium else Style.PLUS
    return draft.build(START, symbols.tags, symbols.flags), style, is_spelt


def _read_arcs(lines: Iterable[str]) -> Draft:
    """With the file's own names for symbols."""
    raw = Draft(START + 1)
    states: dict[str, int] = {}

    def state(name: str) -> int:
        if name not in states:
            if not name.strip().isdecimal():
                raise InputError(f"{name[:40]!r} is no state number of AT&T text", line=number)
            states[name] = raw.state()
            # lttoolbox starts at the first state that is named, and HFST at state 0.
            if len(states) == 1 or name == "0":
                raw.arc(START, "", "", states[name])
        return states[name]

    for number, line in _records(lines):
        fields = line.rstrip("\t").split("\t") if "\t" in line else line.split()
        if len(fields) > 2:
            letter, output = fields[2], fields[3 if len(fields) > 3 else 2]
            source = state(fields[0])
            if letter != output or letter not in _CONTROLS:
                raw.arc(source, letter, output, state(fields[1]))
        elif line.strip() == "--":
            states = {}
        elif line.strip():
            if len(fields) == 2 and not WEIGHT.fullmatch(fields[1].strip()):
                raise InputError("this is neither an arc nor a final state", line=number)
            raw.finals.add(state(fields[0].strip()))
    return raw


def _records(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """The numbered lines, joined where lt-print wrote a line break as a symbol."""
    begun, record = 0, ""
    for number, line in enumerate(lines, 1):
        if line[:1] == "\t" == record[-1:] and record.count("\t") in (2, 3):
            record += "\n" + line
        else:
            yield begun, record
            begun, record = number, line
    yield begun, record


def _tag_count(symbols: set[str]) -> int:
    return sum(bool(_ANGLE_TAG.fullmatch(s) or _plus_tag(s)) for s in symbols - {*EMPTY})


def _plus_tag(symbol: str) -> re.Match[str] | None:
    spaced = _SPACED_TAG.match(symbol)
    return _PLUS_TAG.fullmatch("+" + symbol[spaced.end() :] if spaced else symbol)


def _input(symbol: str) -> str:
    return ANY if symbol in (_IDENTITY, _UNKNOWN) else _plain(symbol)


def _outputs(symbol: str, symbols: Symbols, *, apertium: bool) -> list[str]:
    """Each way in which the symbol may be taken."""
    if symbol in (_IDENTITY, _UNKNOWN):
        return [ANY if symbol == _IDENTITY else SOME]
    if parse_flag(symbol):
        return [""]
    text = _plain(symbol)
    if apertium:
        pieces = re.split(r"<([^<>]+)>", text)
        return ["".join(symbols.tag(p) if n % 2 else as_output(p) for n, p in enumerate(pieces))]
    if not (found := _plus_tag(text)):
        return [text]
    tags = "".join(map(symbols.tag, (found[1] or found[3]).replace("+", " ").split()))
    if text.endswith("+"):  # a prefix to the pipelines that have them, but not to cg-conv
        return [text, symbols.flag(OPTIONAL) + tags]
    return [tags + found[2]]


def _plain(symbol: str) -> str:
    for name, text in NAMED.items():
        symbol = symbol.replace(name, text)
    if SPECIAL.fullmatch(symbol):
        raise InputError(f"the symbol {symbol} is not supported", help=TOKENISER_HELP)
    return letters(symbol)
