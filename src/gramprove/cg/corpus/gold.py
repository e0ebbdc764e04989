"""What counts as the right reading of a token."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import lru_cache
from typing import Literal

from gramprove.cg.corpus.alignment import align
from gramprove.cg.stream.cg_reader import Dialect
from gramprove.cg.stream.cg_writer import is_annotation
from gramprove.cg.stream.model import END, LONE_QUOTE, Reading, Word
from gramprove.cg.stream.texts import Text, words_of
from gramprove.errors import InputError

_KEPT_READINGS = 2**17
_REMOVED_IN_APERTIUM_TRACE = '"¬'


@dataclass(frozen=True, kw_only=True)
class Granularity:
    """Which differences between readings count. Those that differ in no other way are one."""

    lemmas: Literal["exact", "folded", "ignored"] = "exact"
    tags: tuple[str, ...] = ()
    """If any are given, only these tags count. `*` and `?` are wildcards."""
    ignored_tags: tuple[str, ...] = ()
    depth: int | None = None
    """Of the tags that are left, only the first so many count."""
    punctuation: bool = True
    """Whether tokens without a letter or digit are scored."""


@dataclass(frozen=True, slots=True)
class Analysis:
    """A reading as it is compared: for each level, the lemma and the set of tags."""

    levels: tuple[tuple[str, frozenset[str]], ...]
    tags: str = field(compare=False)
    """In written order, for display."""


Analyses = frozenset[Analysis]


class Gold:
    """A gold corpus, lined up with another version of its text."""

    def __init__(
        self,
        text: Text,
        words: Sequence[Word],
        name: str,
        granularity: Granularity,
        dialect: Dialect,
    ) -> None:
        """`words` are those of the other version, whose file is `name`."""
        self._granularity = granularity
        self._analyse = lru_cache(_KEPT_READINGS)(self._analysis)
        self.analyses = lru_cache(_KEPT_READINGS)(self._analyses)
        own = words_of(text.events(dialect))
        pairs = list(align(list(map(_spelling, words)), list(map(_spelling, own))))
        if len(pairs) * 2 < min(len(own), len(words)) or not pairs:
            raise InputError(
                f"only {len(pairs):,} of its {len(own):,} tokens are found in {name}",
                text.name,
                help="the gold corpus must be the same text, in the same order",
            )
        self.unaligned_gold = len(own) - len(pairs)
        self.unaligned_output = len(words) - len(pairs)
        self.right: dict[int, Analyses] = {
            place: self.analyses(_without_lone_quotes(own[partner]))
            for place, partner in pairs
            if granularity.punctuation or any(map(str.isalnum, own[partner].form))
        }
        """The right readings of each token that is scored, by its place among `words`."""

    def analysis(self, reading: Reading) -> Analysis:
        return self._analyse(tuple((level.baseform, level.line) for level in reading.levels()))

    def _analyses(self, word: Word) -> Analyses:
        readings = word.readings + word.ignored
        return frozenset(self.analysis(each) for each in readings if not _was_removed(each))

    def _analysis(self, levels: tuple[tuple[str | None, tuple[str, ...]], ...]) -> Analysis:
        chosen, compared, shown = self._granularity, [], []
        for baseform, line in levels:
            tags = [tag for tag in line[1:] if tag != baseform and self._counts(tag)]
            tags = list(map(_normalised, tags[: chosen.depth]))
            lemma = "" if chosen.lemmas == "ignored" else _normalised(baseform or "")
            lemma = lemma.casefold() if chosen.lemmas == "folded" else lemma
            compared.append((lemma, frozenset(tags)))
            shown.append(" ".join(tags) or "(no tags)")
        return Analysis(tuple(compared), " + ".join(shown))

    def _counts(self, tag: str) -> bool:
        chosen = self._granularity
        if tag == END or is_annotation(tag):
            return False
        return (not chosen.tags or _fits(tag, chosen.tags)) and not _fits(tag, chosen.ignored_tags)


def _fits(tag: str, patterns: Sequence[str]) -> bool:
    return any(tag == pattern or fnmatchcase(tag, pattern) for pattern in patterns)


def _without_lone_quotes(word: Word) -> Word:
    """A rule that leaves only such a reading must not count as right."""
    real = word.doubts and [each for each in word.readings if each.baseform != LONE_QUOTE]
    return word.having(real) if real else word


def _was_removed(reading: Reading) -> bool:
    lemmas = (level.baseform or "" for level in reading.levels())
    return any(text.startswith(_REMOVED_IN_APERTIUM_TRACE) and len(text) > 3 for text in lemmas)


def _normalised(text: str) -> str:
    """With one way to write each accent and each space."""
    return " ".join(unicodedata.normalize("NFC", text).split())


def _spelling(word: Word) -> str:
    return _normalised(word.form).casefold()
