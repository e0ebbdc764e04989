"""Every symbol of a transducer is one character, so that a path's output is a string.

Letters stand for themselves. Tags and flag diacritics are numbered in Unicode's private planes.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from enum import Enum, auto

EPSILON = "\0"
ANY = "\1"
"""As input, a letter outside the alphabet; as output, the letter that was read."""
BOUNDARY = "\2"
"""Ends one part of an analysis, and so one subreading."""
SOME = "\3"
"""As output, a letter that is not known."""
FIRST_TAG = "\U000f0000"
FIRST_FLAG = "\U00100000"
MAX_SYMBOLS = 65_000

RESERVED = re.compile("[\0-\3\U000f0000-\U0010ffff]")
_TAGS = re.compile("[\U000f0000-\U000fffff]")


def is_tag(symbol: str) -> bool:
    return FIRST_TAG <= symbol < FIRST_FLAG


def is_letter(symbol: str) -> bool:
    return symbol < FIRST_TAG and symbol not in (EPSILON, BOUNDARY)


def is_silent(output: str) -> bool:
    return output == EPSILON or output >= FIRST_FLAG


def tag_number(symbol: str) -> int:
    return ord(symbol) - 0xF0000


def lemma_in(part: str) -> str:
    """Letters after the tags, such as a `# queue`, belong to the lemma too."""
    return _TAGS.sub("", part)


def tags_in(part: str) -> list[str]:
    return _TAGS.findall(part)


def shared_length(one: str, other: str) -> int:
    """Of the beginning that they have in common."""
    length = 0
    for left, right in zip(one, other):  # noqa: B905
        if left != right:
            break
        length += 1
    return length


def fold(text: str) -> str:
    """The same for all texts that an analyser or a caseless tag may take for one another."""
    return text.casefold().replace("i\u0307", "i").replace("ı", "i")


def upper(text: str) -> str:
    """Letter by letter, as lt-proc does it: ß stays."""
    if len(whole := text.upper()) == len(text):
        return whole
    return "".join(next(r for r in (c.upper(), c.title(), c) if len(r) == 1) for c in text)


def capitalised(text: str) -> str:
    """As lt-proc does it, which passes over the `~` that wakes a post-generator."""
    length = 1 + text.startswith("~")
    return upper(text[:length]) + text[length:]


def casings(text: str) -> tuple[str, ...]:
    """The text as it is, capitalised, and in capitals."""
    return tuple(dict.fromkeys((text, capitalised(text), upper(text))))


class Case(Enum):
    """Which letters of the transducer a letter of a text stands for."""

    EXACT = auto()
    LOWERED = auto()
    """Itself and its lower case, as in lt-proc."""
    RAISED = auto()
    """A capital stands for any letter that it may be the capital of."""
    ANY = auto()


Choices = list[list[tuple[str, int]]]
"""For each position of a text, and its end: the symbols that fit, with the position after."""


class Alphabet:
    """The letters on one side of a transducer."""

    def __init__(self, symbols: Iterable[str]) -> None:
        self._letters = {symbol for symbol in set(symbols) if is_letter(symbol)}
        self._wildcards = sorted(self._letters & {ANY, SOME})
        self._by_fold: dict[str, list[str]] = defaultdict(list)
        for letter in sorted(self._letters):
            self._by_fold[fold(letter)].append(letter)

    def choices(self, text: str, case: Case) -> Choices:
        if RESERVED.search(text):
            return [[], []]
        if case is not Case.ANY:
            return [*(self._for(c, after, case) for after, c in enumerate(text, 1)), []]
        text = fold(text)
        return [
            [
                (symbol, end)
                for end in range(start + 1, min(start + 3, len(text)) + 1)
                for symbol in (*self._by_fold.get(text[start:end], ()), *self._wildcards)
            ]
            for start in range(len(text) + 1)
        ]

    def _for(self, letter: str, after: int, case: Case) -> list[tuple[str, int]]:
        symbols = [letter]
        if case is not Case.EXACT and (lower := letter.lower()[0]) != letter:
            same = self._by_fold.get(fold(letter), [])
            symbols = [letter, lower] if case is Case.LOWERED else list(same)
        if self._wildcards and (case is Case.RAISED or letter not in self._letters):
            symbols += self._wildcards
        return [(symbol, after) for symbol in symbols]
