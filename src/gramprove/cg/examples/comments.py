"""Finds the examples in comments, and the rule that each belongs to."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from itertools import groupby
from typing import NamedTuple

from gramprove.cg.syntax.model import Grammar, Rule, RuleType, Span
from gramprove.cg.syntax.outline import Statement

_MOST_LINES = 5
_LONGEST = 1000
_NO = r"(?:men |but )?(?:ikkje|ikke|not)\b"
_SAY = r"(?:t\.d\.|f\.eks\.|e\.g\.|døme|ex\.?|example)"
_QUOTED = re.compile(rf"(?:({_NO})[:,]? ?)?(?:{_SAY}:? ?)?((?:«[^«»]+»[ ,./]*)+)", re.IGNORECASE)
_NEGATED = re.compile(r"(?:Ikkje|Ikke|NOT): ?(.+)")
_RULE = re.compile(rf"""(?:"\S+ )?(?:{"|".join(RuleType)}|LIST|SET)[ :(]""")
_NOT_A_SENTENCE = re.compile(
    r"[=_|#*/]|^[A-Z]{4}|->|://|[:;]$|\b(?:TODO|FIXME|LINK|BARRIER|NEGATE|NOT|OR|IF)\b|\([-*]*\d|gramprove:"
)
_REMARK = re.compile(r"\s(?:#|<=|\([^()]* > ).*")
_CORRECTION = re.compile(r"(?<=\})[$¢€£¥∞‰§]\{[^{}]*\}")
_MARKED = re.compile(r"\{([^{}]+)\}|([^\s<>]+)(?:<[^\s<>]+>)+|(?<=\S\s\s)\s*(\S+)(?=\s\s+\S)")


class Expect(StrEnum):
    """What an example says of its rule."""

    FIRES = "fires"
    QUIET = "quiet"


class Certainty(Enum):
    """That the comment is a sentence to try, and not prose."""

    MARKED = auto()
    LIKELY = auto()
    """Its marker is used for prose too."""
    POSSIBLE = auto()
    """It is a bare comment after the rule's `;`."""


@dataclass(frozen=True)
class Markers:
    """How comments with an example begin. Quotations in «» count whatever the markers."""

    example: tuple[str, ...] = ()
    counterexample: tuple[str, ...] = ()


@dataclass(frozen=True)
class Example:
    """A sentence in a comment."""

    rule: Rule
    span: Span
    text: str
    expect: Expect
    marked: tuple[str, ...] = ()
    """The words that the writer has set off."""
    certainty: Certainty = Certainty.MARKED


class _Comment(NamedTuple):
    span: Span
    text: str
    is_alone: bool
    """On its line."""

    @property
    def body(self) -> str:
        return self.text.lstrip("#").strip()


def find_in_comments(grammar: Grammar, markers: Markers | None = None) -> list[Example]:
    """In written order."""
    found: list[Example] = []
    for file, spans in groupby(grammar.outline.comments, key=lambda span: span.file):
        reader = _FileReader(grammar, file, markers or Markers())
        found += reader.examples(list(spans))
    return found


class _FileReader:
    def __init__(self, grammar: Grammar, file: str, markers: Markers) -> None:
        self._grammar = grammar
        self._source = grammar.sources[file]
        self._statements = [each for each in grammar.outline.statements if each.span.file == file]
        self._starts = [each.span.start for each in self._statements]
        given = dict.fromkeys(markers.example, Expect.FIRES)
        given |= dict.fromkeys(markers.counterexample, Expect.QUIET)
        self._given = given
        self._takes_bare = not markers.example
        usual = dict.fromkeys(() if markers.example else ("#$", "##"), Expect.FIRES)
        self._markers = sorted((usual | given).items(), key=lambda entry: -len(entry[0]))

    def examples(self, spans: Sequence[Span]) -> Iterator[Example]:
        for number, run in groupby(self._joined(spans), key=self._statements_before):
            previous = self._statements[number - 1] if number else None
            following = self._statements[number] if number < len(self._statements) else None
            has_owner = True
            for comment in run:
                inside = self._grammar.outline.statement_at(comment.span.file, comment.span.start)
                # What follows a rule that is commented out, or a heading, is not about this rule.
                is_heading = comment.is_alone and comment.text.startswith(("#!!", "###"))
                if inside is None and (is_heading or _RULE.match(comment.body)):
                    has_owner = has_owner and not comment.is_alone
                    continue
                owner = previous if has_owner else None
                if inside and not (previous and self._touch(previous.span.end, comment.span.start)):
                    owner = inside
                yield from self._in_comment(comment, owner, following)

    def _statements_before(self, comment: _Comment) -> int:
        return bisect_right(self._starts, comment.span.start)

    def _joined(self, spans: Sequence[Span]) -> list[_Comment]:
        """A quotation may run over several lines."""
        comments: list[_Comment] = []
        for span in spans:
            before = self._source[self._source.rfind("\n", 0, span.start) + 1 : span.start]
            new = _Comment(span, self._source[span.start : span.end].rstrip(), not before.strip())
            last = comments[-1] if comments else new
            is_open = last.text.count("«") > last.text.count("»") and last is not new
            goes_on = new.is_alone and self._source[last.span.end : span.start].count("\n") == 1
            if is_open and goes_on and span.line - last.span.line < _MOST_LINES:
                whole = Span(span.file, last.span.line, last.span.start, span.end)
                comments[-1] = _Comment(whole, f"{last.text} {new.body}", last.is_alone)
            else:
                comments.append(new)
        return comments

    def _touch(self, end: int, start: int) -> bool:
        """Whether no empty line lies between."""
        return not re.search(r"\n[^\S\n]*\n", self._source[end:start])

    def _in_comment(
        self, comment: _Comment, owner: Statement | None, following: Statement | None
    ) -> Iterator[Example]:
        is_inside = owner is not None and comment.span.start < owner.span.end
        body, expect, certainty = comment.body, Expect.FIRES, Certainty.POSSIBLE
        for marker, meaning in self._markers:
            text = comment.text if marker.startswith("#") else comment.body
            if text.startswith(marker):
                body, expect = text[len(marker) :].strip(), meaning
                is_sure = marker != "##" or marker in self._given
                certainty = Certainty.MARKED if is_sure else Certainty.LIKELY
                break
        texts = [_REMARK.sub("", body)]
        if quoted := _QUOTED.fullmatch(texts[0].strip()):
            texts = re.findall("«(.*?)»", quoted[2])
            is_below = owner and self._touch(owner.span.end, comment.span.start)
            if certainty is Certainty.POSSIBLE and not (is_inside or is_below):
                is_above = following and self._touch(comment.span.end, following.span.start)
                owner = following if is_above else None
            expect, certainty = Expect.QUIET if quoted[1] else expect, Certainty.MARKED
        elif certainty is Certainty.POSSIBLE and (negated := _NEGATED.fullmatch(texts[0])):
            texts, expect, certainty = [negated[1]], Expect.QUIET, Certainty.LIKELY
        elif certainty is Certainty.POSSIBLE and (is_inside or comment.is_alone):
            return
        if owner is None or owner.rule is None:
            return
        if certainty is Certainty.POSSIBLE and not self._takes_bare:
            return
        rule = self._grammar.rules[owner.rule]
        if is_inside and not comment.is_alone and self._is_beside_a_guard(rule, comment.span):
            expect = Expect.QUIET
        for written in texts:
            text, marked = _without_markup(written)
            is_prose = certainty is not Certainty.MARKED and (
                _NOT_A_SENTENCE.search(text) or "«" in text
            )
            if re.search(r"\w", text) and len(text) <= _LONGEST and not is_prose:
                yield Example(rule, comment.span, text, expect, marked, certainty)

    def _is_beside_a_guard(self, rule: Rule, comment: Span) -> bool:
        """Beside a NOT or NEGATE, a sentence shows what that test keeps out."""
        ended = [test for test in rule.tests if test.span.end <= comment.start]
        if not ended or "\n" in self._source[ended[-1].span.end : comment.start]:
            return False
        return ended[-1].negated or ended[-1].inverted


def _without_markup(written: str) -> tuple[str, tuple[str, ...]]:
    marked: list[str] = []

    def plain(found: re.Match[str]) -> str:
        marked.append(found[1] or found[2] or found[3])
        return marked[-1]

    text = _MARKED.sub(plain, _CORRECTION.sub("", written))
    text = re.sub(r"^\s*(?:…|\.\.\.)|(?:…|\.\.\.)\s*$", "", text)
    return " ".join(text.split()), tuple(word.strip(".,;:!?") for word in marked)
