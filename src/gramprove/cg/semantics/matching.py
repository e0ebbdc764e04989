"""Whether one tag of a reading satisfies one tag of a grammar."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from gramprove.cg.syntax.tags import Tag, TagKind
from gramprove.errors import InputError

if TYPE_CHECKING:
    import regex

REGEX_SECONDS = 2.0
"""The longest that one regex may take on one text."""

_SHORT_TEXT = 80
_ENCLOSURES = ('""', "<>")

NUMERIC_MIN = -float(2**48)
NUMERIC_MAX = float(2**48 - 1)
ANY_BASEFORM = '".*"r'
ANY_WORDFORM = '"<.*>"r'
ANY_SECONDARY = "<.*>r"
WILDCARDS = (ANY_BASEFORM, ANY_WORDFORM, ANY_SECONDARY)
"""vislcg3 does not treat these as regexes. With `i` added they match only their own text."""


def fold_case(text: str) -> str:
    """Unicode's full default case folding, which ICU uses too."""
    return text.casefold()


def is_enclosed(text: str) -> bool:
    """Whether this is a word form, a baseform or a `<secondary>` tag."""
    return text[:1] + text[-1:] in _ENCLOSURES


def matches_text(tag: Tag, text: str) -> bool:
    """Whether a reading's tag spelt `text` satisfies `tag`.

    For LINE_REGEX, `text` is all the tags joined; for META, the text after the cohort. MIN and MAX
    are taken as the ends of the number range: only the interpreter knows a cohort's extremes.
    """
    kind = tag.kind
    if kind is TagKind.LITERAL:
        return text == tag.text
    if kind is TagKind.CASELESS:
        return fold_case(text) == fold_case(tag.text)
    if kind is TagKind.NUMERIC:
        wanted, found = parse_numeric(tag.text), parse_numeric(text)
        return wanted is not None and found is not None and wanted.overlaps(found)
    if text == ">>>" and tag.spelling in (ANY_BASEFORM, ANY_WORDFORM):
        return True
    return search(tag, text) is not None


def search(tag: Tag, text: str) -> regex.Match[str] | None:
    """The match of a REGEX, LINE_REGEX or META tag in `text`, found within the time limit."""
    return searcher_of(tag)(text)


@lru_cache(maxsize=2**15)
def searcher_of(tag: Tag) -> Callable[[str], regex.Match[str] | None]:
    """`search` for one tag, for a caller with many texts."""
    find, anchored = regex_of(tag).search, _is_anchored(tag)
    only = tag.text if tag.ignore_case and f"{tag.text}r" in WILDCARDS else None
    # Reading the clock takes longer than most matches.
    untimed_length = _SHORT_TEXT if _backtracks_little(tag.text) else 0

    def searcher(text: str) -> regex.Match[str] | None:
        if not text or (anchored and text[0] + text[-1] not in _ENCLOSURES):
            return None
        if only and fold_case(text) != only:
            return None
        try:
            return find(text) if len(text) < untimed_length else find(text, timeout=REGEX_SECONDS)
        except TimeoutError:
            raise InputError(
                f"the regex {tag.spelling} takes over {REGEX_SECONDS:g} s on {text[:60]}",
                help="avoid a repetition inside a repetition, as in (a+)+",
            ) from None

    return searcher


def _backtracks_little(pattern: str) -> bool:
    repeats = sum(map(pattern.count, ("*", "+", "{", "__"))) - pattern.count("\\p{")
    choices = pattern.count("?") + pattern.count("(") + pattern.count("|")
    return repeats <= 3 and choices <= 6 and not re.search(r"\)[*+{]|\(\?", pattern)


def _is_anchored(tag: Tag) -> bool:
    return tag.kind is TagKind.REGEX and tag.spelling[0] != "/"


def regex_of(tag: Tag) -> regex.Pattern[str]:
    """The tag's pattern, to be used with `search`: anchors are part of it."""
    return _compile(tag.text, _is_anchored(tag), tag.kind is TagKind.LINE_REGEX, tag.ignore_case)


@lru_cache(maxsize=2**15)
def _compile(text: str, anchored: bool, line: bool, ignore_case: bool) -> regex.Pattern[str]:
    import regex

    source = text.replace("__", "(?:^|$| | .+? )") if line else text
    source = translate_icu(f"^{source}$" if anchored else source)
    try:
        return regex.compile(source, regex.V1 | (regex.IGNORECASE if ignore_case else 0))
    except (regex.error, RecursionError, OverflowError) as error:
        raise InputError(f"{text} is not a valid regex: {error}") from None


_ICU_PIECE = re.compile(
    r"\\Q.*?(?:\\E|$)|\\x\{\w+\}|\\0[0-7]{1,3}|\\c.|\\k<\w+>|\\[pPN]\{[^}]*\}|\\."
    r"|\[:\^?[\w= ]+:\]|\[\^?\]?|.",
    re.DOTALL,
)
_VERTICAL = r"\n-\r\x85\u2028\u2029"
_ICU_ESCAPES = {
    "e": r"\x1b",
    "h": r"[\t\p{Zs}]",
    "H": r"[^\t\p{Zs}]",
    "v": f"[{_VERTICAL}]",
    "V": f"[^{_VERTICAL}]",
    "z": r"\Z",
    "Z": r"(?=\n?\Z)",
}
_SHARED_ESCAPES = frozenset("aAbBdDfGnNpPrRsStuUwWxX")


def translate_icu(pattern: str) -> str:
    """An ICU pattern in the syntax of the `regex` package, version 1."""
    pieces, depth = [], 0
    for piece in _ICU_PIECE.findall(pattern):
        if piece[0] == "\\" and len(piece) > 1:
            piece = _translate_escape(piece)
        elif piece.startswith("[:"):
            piece = piece if depth else f"[{piece}]"
        elif piece[0] == "[":
            depth += 1
            piece = piece.replace("]", r"\]")
        elif depth and piece == "]":
            depth -= 1
        elif depth and piece in "|~":
            piece = "\\" + piece  # doubled, these are operators only in `regex`
        pieces.append(piece)
    return "".join(pieces)


def _translate_escape(escape: str) -> str:
    letter = escape[1]
    if letter == "Q":
        return re.escape(escape[2:].removesuffix("\\E"))
    if escape.startswith("\\x{"):
        return "\\U" + escape[3:-1].zfill(8)
    if letter == "0" and len(escape) > 2:
        return f"\\u{int(escape[2:], 8):04x}"
    if letter == "c" and len(escape) == 3:
        return f"\\x{ord(escape[2]) & 31:02x}"
    if letter == "k" and len(escape) > 2:
        return "\\g" + escape[2:]
    if letter.isalpha() and letter not in _SHARED_ESCAPES:
        return _ICU_ESCAPES.get(letter, letter)
    return escape


class Numeric(NamedTuple):
    """`<name operator value>`."""

    name: str
    operator: str
    """`=`, `!=`, `<`, `<=`, `>` or `>=`."""
    value: float
    """NUMERIC_MIN for MIN, and NUMERIC_MAX for MAX."""

    def overlaps(self, other: Numeric) -> bool:
        """Whether some number satisfies both; but two `!=` match only on equal values."""
        if self.name != other.name:
            return False
        operators = (self.operator, other.operator)
        if "!=" in operators:
            if operators == ("!=", "!="):
                return self.value == other.value
            return "=" not in operators or self.value != other.value
        (low, high), (other_low, other_high) = self._range(), other._range()
        return max(low, other_low) <= min(high, other_high)

    def _range(self) -> tuple[tuple[float, int], tuple[float, int]]:
        """Each end with a nudge, which is inwards if the end is open."""
        nudge = {"<": -1, ">": 1}.get(self.operator, 0)
        low = (-math.inf, 0) if "<" in self.operator else (self.value, nudge)
        high = (math.inf, 0) if ">" in self.operator else (self.value, nudge)
        return low, high


_NUMERIC = re.compile(r"<+([^<>=:!]+)([<>=:!]+)([-.MAXIN0-9]+)")
_NUMBER = re.compile(r"-?(?:\d+\.?\d*|\.\d+)(?=[-.\d]*$)")
_TWO_SIGN_OPERATORS = {">=": ">=", "=>": ">=", "<=": "<=", "=<": "<=", "<>": "!=", "><": "!="}


@lru_cache(maxsize=2**14)
def parse_numeric(text: str) -> Numeric | None:
    """The comparison that a tag spells, if any."""
    found = _NUMERIC.match(text) if text.endswith(">") and len(text) < 256 else None
    if found is None:
        return None
    name, signs, digits = found.groups()
    signs = signs[:2].replace(":", "=")
    operator = _TWO_SIGN_OPERATORS.get(signs) or ("!=" if signs[0] == "!" else signs[0])
    if digits in ("MIN", "MAX"):
        return Numeric(name, operator, NUMERIC_MIN if digits == "MIN" else NUMERIC_MAX)
    number = _NUMBER.match(digits)
    if number is None:
        return None
    return Numeric(name, operator, min(max(float(number[0]), NUMERIC_MIN), NUMERIC_MAX))
