"""The smallest question about a reading: does it have any tag of this group?"""

from __future__ import annotations

import re
from collections.abc import Iterable
from enum import Enum, auto

from gramprove.cg.semantics.matching import fold_case, matches_text, slash_tags
from gramprove.cg.syntax.tags import Tag, TagKind, is_wordform

_HIDES_END = re.compile(r"\||\(\?[^:]|\\(?:x3[eE]|u003[eE]|U0000003[eE]|\d)")
"""Alternatives, lookarounds and codes for `>`: the last letter written may not be the last read."""


class Place(Enum):
    """Where in a cohort a tag is normally found."""

    FORM = auto()
    LEMMA = auto()
    TAG = auto()
    LINE = auto()
    """A `/.../l` regex, which sees the reading's tags joined."""
    TEXT = auto()
    """A META regex, which sees the text after the cohort."""


def place_of_text(text: str) -> Place:
    # vislcg3 takes "<>" for a word form once a grammar names it, and otherwise for a baseform.
    if is_wordform(text) or text == '"<>"':
        return Place.FORM
    if len(text) > 1 and text.startswith('"') and text.endswith('"'):
        return Place.LEMMA
    return Place.TAG


def place_of(tag: Tag) -> Place:
    if tag.kind is TagKind.LINE_REGEX:
        return Place.LINE
    return Place.TEXT if tag.kind is TagKind.META else place_of_text(with_plain_brackets(tag))


def with_plain_brackets(tag: Tag) -> str:
    """Its text. A regex may spell the brackets of a word form `\\<` and `\\>`."""
    if tag.kind is TagKind.REGEX and tag.text.startswith('"\\<'):
        return '"<' + tag.text[3:]
    return tag.text


def may_match_form(tag: Tag) -> bool:
    """False for a lemma regex that ends in a letter, where a word form has its `>`."""
    ends_in_letter = re.search(r'(?<!\\)\w\)?"$', tag.text) and not _HIDES_END.search(tag.text)
    return place_of(tag) is not Place.LEMMA or not ends_in_letter


def is_for_lemmas_alone(tag: Tag) -> bool:
    return tag.kind is TagKind.REGEX and not may_match_form(tag)


def may_match_relation(tag: Tag) -> bool:
    """Whether it may see the tag `R:name:id` that a relation rule leaves in each reading."""
    if tag.kind is TagKind.REGEX:
        return bool(slash_tags([tag]))
    return tag.kind is TagKind.LINE_REGEX or tag.text[:2] in ("R:", "r:")


class Atom:
    """Tags of one place, any of which will do. Atoms are interned, and compared by identity.

    A list of a thousand lemmas is one atom, and so one variable for the solver. `patterns` (regexes
    and numeric comparisons) are tried on every tag, whatever their place: `"[^a-z].*"r` also
    matches any word form.
    """

    __slots__ = ("_verdicts", "folded", "literals", "patterns", "place", "tags")

    def __init__(self, tags: Iterable[Tag]) -> None:
        self.tags = tuple(tags)
        self.place = place_of(self.tags[0])
        self.literals = frozenset(t.text for t in self.tags if t.kind is TagKind.LITERAL)
        self.folded = frozenset(fold_case(t.text) for t in self.tags if t.kind is TagKind.CASELESS)
        self.patterns = tuple(
            t for t in self.tags if t.kind not in (TagKind.LITERAL, TagKind.CASELESS)
        )
        self._verdicts: dict[str, bool] = {}

    def matches(self, text: str) -> bool:
        """Whether one tag of a reading, spelt `text`, is in the group."""
        if text in self.literals or (self.folded and fold_case(text) in self.folded):
            return True
        if not self.patterns:
            return False
        verdict = self._verdicts.get(text)
        if verdict is None:
            verdict = self._verdicts[text] = any(matches_text(t, text) for t in self.patterns)
        return verdict

    def __repr__(self) -> str:
        return "|".join(tag.spelling for tag in self.tags[:4]) + "|..." * (len(self.tags) > 4)
