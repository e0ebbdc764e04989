"""Strings that a regex or a numeric tag matches, for use in witnesses."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from random import Random

import regex

from gramprove.cg.semantics.matching import NUMERIC_MAX, matches_text, parse_numeric, regex_of
from gramprove.cg.syntax.tags import Tag, TagKind

_VARIANTS = 14
_MAX_REPEATS = 200
_PLAIN_CHARACTERS = "xX1aA-.,_ åÅбБ!"
_ESCAPE = r"\\[pP]\{[^}]*\}|\\g<\d+>|\\x[0-9a-fA-F]{2}|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8}|\\."
_TOKEN = re.compile(
    rf"(?P<open>\((?:\?(?:<?[=!]|[a-z-]*:|>))?(?!\?))|(?P<flags>\(\?[a-z-]+\))"
    rf"|(?P<set>\[(?:\\.|\[(?:\\.|[^\]])*\]|[^\]])+\])|(?P<escape>{_ESCAPE})"
    r"|(?P<repeat>(?:[*+?]|\{\d+(?:,\d*)?\})[?+]?)|.",
    re.DOTALL,
)


class _Choices:
    """Variant 0 takes every plain choice, variant 1 leaves out what it can, the rest vary."""

    def __init__(self, variant: int) -> None:
        self._variant = variant
        self._random = Random(variant)

    def index(self, count: int) -> int:
        return 0 if self._variant < 2 else self._random.randrange(count)

    def repeats(self, least: int, most: int, *, filler: bool) -> int:
        if self._variant < 2:
            return least or int(filler and self._variant == 0)
        return min(most, least + self._random.randrange(3))


_Writer = Callable[[_Choices], str]


@lru_cache(maxsize=4096)
def samples(tag: Tag) -> tuple[str, ...]:
    """Some texts that the tag matches, the plainest first. There may be none."""
    if tag.kind is TagKind.LITERAL:
        return (tag.text,)
    return tuple(text for text in dict.fromkeys(_candidates(tag)) if matches_text(tag, text))


def _candidates(tag: Tag) -> Iterator[str]:
    text = tag.text
    if tag.kind is TagKind.CASELESS:
        start = len(text) - len(text.lstrip('"<'))
        yield from (text, text.lower(), text[:start] + text[start:].capitalize(), text.upper())
        yield text[:start] + text[start:].capitalize().swapcase()
    elif tag.kind is TagKind.NUMERIC:
        if numeric := parse_numeric(text):
            near = numeric.value if abs(numeric.value) < NUMERIC_MAX else 1
            for step in (0, 1, -1, 0.5, -0.5, 1000, -1000):
                yield f"<{numeric.name}:{near + step:.15g}>"
    else:
        pattern = regex_of(tag).pattern
        tokens = [(found.lastgroup, found[0]) for found in _TOKEN.finditer(pattern)]
        write = _alternatives(tokens[::-1])
        for variant in range(_VARIANTS):
            sample = write(_Choices(variant))
            yield sample
            if tag.ignore_case and variant == 0:
                yield from (sample.lower(), sample.upper(), sample.title())


def _alternatives(tokens: list[tuple[str | None, str]]) -> _Writer:
    """Reads up to the closing parenthesis, from the end of the list."""
    branches: list[list[_Writer]] = [[]]
    last = ""
    while tokens:
        kind, text = tokens.pop()
        sequence = branches[-1]
        if text == ")":
            break
        if text == "|":
            branches.append([])
        elif kind == "open":
            inner = _alternatives(tokens)
            sequence.append(_fixed("") if text[-1] in "=!" else inner)
        elif kind == "repeat" and sequence:
            sequence[-1] = _repeated(sequence[-1], text, filler=last == ".")
        elif kind in ("set", "escape") or text == ".":
            sequence.append(_one_of(_members(text)))
        elif kind != "flags" and text not in "^$":
            sequence.append(_fixed(text))
        last = text
    return lambda choices: "".join(w(choices) for w in branches[choices.index(len(branches))])


def _fixed(text: str) -> _Writer:
    return lambda _: text


def _one_of(characters: str) -> _Writer:
    return lambda choices: characters[choices.index(len(characters))] if characters else ""


def _repeated(writer: _Writer, quantifier: str, *, filler: bool) -> _Writer:
    bounds = [int(number) for number in re.findall(r"\d+", quantifier)]
    least = min(bounds[0], _MAX_REPEATS) if bounds else int(quantifier[0] == "+")
    most = bounds[-1] if bounds and ",}" not in quantifier else least + 2
    most = 1 if quantifier[0] == "?" else min(most, _MAX_REPEATS)

    def write(choices: _Choices) -> str:
        part = ""
        for _ in range(choices.repeats(least, most, filler=filler)):
            if len(part) <= _MAX_REPEATS:
                part += writer(choices)
        return part

    return write


@lru_cache(maxsize=4096)
def _members(source: str) -> str:
    """A few characters of a class or an escape."""
    try:
        pattern = regex.compile(source, regex.V1)
    except regex.error:
        return ""
    found = "".join(c for c in dict.fromkeys(_PLAIN_CHARACTERS + source) if pattern.fullmatch(c))
    if not found and (match := pattern.search("".join(map(chr, range(0x21, 0x3100))))):
        return match[0]
    return found[:5]
