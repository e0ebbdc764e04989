"""Whether one tag of a reading satisfies one tag of a grammar."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from gramprove.cg.syntax.arithmetic import Expression, parse_arithmetic
from gramprove.cg.syntax.regex_check import RegexError
from gramprove.cg.syntax.tags import Tag, TagKind, parse_tag
from gramprove.errors import InputError

if TYPE_CHECKING:
    import regex

    from gramprove.cg.syntax.regex_model import Group

REGEX_SECONDS = 2.0
"""The longest that one regex may take on one text."""

_SHORT_TEXT = 80
_DOTTED_I, _DOTLESS_I = "\u0130", "\u0131"
_BOUNDARY_ESCAPE = re.compile(r"\\[bB]")
_SETS_CASE = re.compile(r"\(\?[a-z-]*i")
_FOLDS_OTHERWISE = re.compile(r"\\[uUxN]|[\u0130\u0131]|" + _SETS_CASE.pattern)
"""Whatever may stand for a Turkish i, and a change of case within the pattern."""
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
def searcher_of(tag: Tag, *, bare: bool = False) -> Callable[[str], regex.Match[str] | None]:
    """`search` for one tag, for a caller with many texts.

    `bare` lets a `"..."r` or `<...>r` tag see texts without quotes or brackets too.
    """
    anchored, folds = _is_anchored(tag) and not bare, tag.ignore_case or _SETS_CASE.search(tag.text)
    exact = _BOUNDARY_ESCAPE.search(tag.text) or (folds and _FOLDS_OTHERWISE.search(tag.text))
    usual = regex_of(tag, exact=bool(exact)).search
    only = tag.text if tag.ignore_case and f"{tag.text}r" in WILDCARDS else None
    # Reading the clock takes longer than most matches.
    untimed_length = _SHORT_TEXT if _backtracks_little(tag.text) else 0

    def searcher(text: str) -> regex.Match[str] | None:
        if not text or (anchored and text[0] + text[-1] not in _ENCLOSURES):
            return None
        if only and fold_case(text) != only:
            return None
        find = usual
        if folds and (_DOTTED_I in text or _DOTLESS_I in text):
            find = regex_of(tag, exact=True).search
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


def slash_tags(tags: Iterable[Tag]) -> list[Tag]:
    """Those like `/x/r`. A bare tag that any of a grammar's matches counts as text."""
    patterns = (TagKind.REGEX, TagKind.CASELESS, TagKind.LINE_REGEX, TagKind.META)
    return [t for t in dict.fromkeys(tags) if t.kind in patterns and not is_enclosed(t.text)]


@lru_cache(maxsize=2**15)
def slips_anchors(tag: Tag) -> bool:
    """Whether a `"..."r` or `<...>r` tag can match a text that lacks its quotes or brackets."""
    if not _is_anchored(tag):
        return False
    if tag.text[1:2] in ("?", "*", "{"):
        return True
    return "|" in tag.text and len(_parse(f"^{tag.text}$", tag.text).branches) > 1


def regex_of(tag: Tag, *, exact: bool = False) -> regex.Pattern[str]:
    """The tag's pattern, to be used with `search`: anchors are part of it.

    `exact` adds ICU's word boundaries and case folding, which few texts can tell from those of
    `regex`. Such a pattern is slow to compile and hard to read.
    """
    is_line = tag.kind is TagKind.LINE_REGEX
    return _compile(tag.text, _is_anchored(tag), is_line, tag.ignore_case, exact)


@lru_cache(maxsize=2**15)
def _compile(
    text: str, anchored: bool, line: bool, ignore_case: bool, exact: bool
) -> regex.Pattern[str]:
    from gramprove.cg.semantics.regex_translation import compile_icu

    source = text.replace("__", "(?:^|$| | .+? )") if line else text
    whole = _parse(f"^{source}$" if anchored else source, text, ignore_case=ignore_case)
    return compile_icu(whole, ignore_case=ignore_case, exact=exact)


def _parse(source: str, written: str, *, ignore_case: bool = False) -> Group:
    from gramprove.cg.syntax.regex_parser import parse_regex

    try:
        return parse_regex(source, ignore_case=ignore_case)
    except RegexError as error:
        # The grammar's parser has not seen a regex that a varstring or an option made.
        raise InputError(f"{written[:60]} is not a valid regex: it {error.cause}") from None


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
        if math.isnan(self.value):
            return self.operator == "!="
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
_NUMBER = re.compile(r"-?(?:\d+\.?\d*|\.\d+)")
_TWO_SIGN_OPERATORS = {">=": ">=", "=>": ">=", "<=": "<=", "=<": "<=", "<>": "!=", "><": "!="}


@lru_cache(maxsize=2**14)
def parse_numeric(text: str) -> Numeric | None:
    """The comparison that a tag spells, if any. Arithmetic is for `relative_numeric`."""
    found = _NUMERIC.match(text)
    if found is None or parse_tag(text).kind is not TagKind.NUMERIC:
        return None
    name, operator, digits = found[1], _operator(found[2]), found[3]
    if digits in ("MIN", "MAX"):
        return Numeric(name, operator, NUMERIC_MIN if digits == "MIN" else NUMERIC_MAX)
    number = _NUMBER.match(digits)
    value = float(number[0]) if number else 0.0
    return Numeric(name, operator, min(max(value, NUMERIC_MIN), NUMERIC_MAX))


@lru_cache(maxsize=2**14)
def relative_numeric(tag: Tag) -> tuple[str, str, Expression] | None:
    """The name, operator and value of a tag whose value is worked out from its cohort."""
    if tag.kind is not TagKind.NUMERIC:
        return None
    if (plain := parse_numeric(tag.text)) is None:
        parts = parse_arithmetic(tag.text)
        return parts and (parts[0], _operator(parts[1]), parts[2])
    if NUMERIC_MIN < plain.value < NUMERIC_MAX:
        return None
    return plain.name, plain.operator, min if plain.value == NUMERIC_MIN else max


def _operator(signs: str) -> str:
    signs = signs[:2].replace(":", "=")
    return _TWO_SIGN_OPERATORS.get(signs) or ("!=" if signs[0] == "!" else signs[0])
