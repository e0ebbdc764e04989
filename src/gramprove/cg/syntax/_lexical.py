"""The tokens of CG-3 as regular expressions, and a cursor over one file."""

from __future__ import annotations

import re
from bisect import bisect_right
from itertools import accumulate

from gramprove.cg.syntax.model import Span

SPACE = "\t-\r \xa0\u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000"
LINE_END = "\n\v\f\u2028\u2029"
COMMENT = f"#[^{LINE_END}]*"
GAP = f"(?>[{SPACE}]*(?:{COMMENT}[{SPACE}]*)*)"
QUOTED = rf'"[^"\\{LINE_END}]*(?:\\.[^"\\{LINE_END}]*)*"'


def run_until(stops: str) -> str:
    """Characters up to unescaped white space, `;` or one of `stops`."""
    plain = rf"[^{SPACE};\\{stops}]*"
    return rf"{plain}(?:\\[\s\S]?{plain})*"


WORD = run_until("")
TAG = rf'(?>{QUOTED}{WORD}|(?=[^{SPACE};()"#]){WORD})'
INNER_TAG = rf'(?>(?:{QUOTED}|(?=[^{SPACE};()"#])){run_until(")")})'
TAG_GROUP = rf"\((?>{GAP}(?:{INNER_TAG}{GAP})+)\)"

_GAP = re.compile(GAP)
_WORD = re.compile(f"({WORD}){GAP}")
_INNER_TAG = re.compile(f"{GAP}({INNER_TAG})")
_TAG = re.compile(rf"({TAG}|\){WORD}){GAP}")
_SHOWN = re.compile(rf"{QUOTED}|[^{SPACE};()]{{1,40}}|.")


def inner_tags(text: str, start: int) -> list[re.Match[str]]:
    """The tags that follow the `(` at `start`, each as group 1 of a match."""
    found, position = [], start + 1
    while match := _INNER_TAG.match(text, position):
        found.append(match)
        position = match.end()
    return found


def skip_gap(text: str, position: int) -> int:
    match = _GAP.match(text, position)
    assert match is not None
    return match.end()


class Slip(Exception):
    """A syntax error. It ends the statement; `offset` is None if the cursor shows the place."""

    def __init__(self, message: str, offset: int | None = None, help: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.offset = offset
        self.help = help


class Lines:
    """Turns offsets in a file into spans."""

    def __init__(self, file: str, text: str) -> None:
        self.file = file
        self.text = text
        self.starts = [0, *accumulate([len(line) + 1 for line in text.split("\n")])]

    def span(self, start: int, end: int) -> Span:
        return Span(self.file, bisect_right(self.starts, start), start, end)


class Cursor(Lines):
    """`at` is always the start of a token, and `end` the end of the token before it."""

    def __init__(self, file: str, text: str) -> None:
        super().__init__(file, text)
        self.end = 0
        self.at = skip_gap(text, 0)

    def move(self, end: int) -> None:
        self.end = end
        self.at = skip_gap(self.text, end)

    def sees(self, literal: str) -> bool:
        return self.text.startswith(literal, self.at)

    def take(self, keyword: str) -> bool:
        """Pass a keyword, in any case. As in vislcg3, no word boundary need follow."""
        end = self.at + len(keyword)
        if self.text[self.at : end].upper() != keyword:
            return False
        self.move(end)
        return True

    def take_one_of(self, *keywords: str) -> str | None:
        return next((keyword for keyword in keywords if self.take(keyword)), None)

    def expect(self, *keywords: str, help: str | None = None) -> str:
        found = self.take_one_of(*keywords)
        if found is None:
            raise self.expected(" or ".join(f"`{keyword}`" for keyword in keywords), help)
        return found

    def token(self, pattern: re.Pattern[str]) -> str | None:
        """Pass `pattern`, which is a token as group 1 and then a gap."""
        match = pattern.match(self.text, self.at)
        if match is None:
            return None
        self.end, self.at = match.end(1), match.end()
        return match[1]

    def word(self, what: str) -> str:
        word = self.token(_WORD)
        if not word:
            raise self.expected(what)
        return word

    def tag(self) -> str:
        spelling = self.token(_TAG)
        if spelling is None:
            raise self.bad_tag(self.at)
        return spelling

    def shown(self, offset: int | None = None) -> str:
        """The token at `offset` or at the cursor, for a message."""
        match = _SHOWN.match(self.text, self.at if offset is None else offset)
        if match is None:
            return "the end of the file"
        if not match[0][0].isprintable():
            return f"the invisible character U+{ord(match[0][0]):04X}"
        return f"`{match[0]}`"

    def expected(self, what: str, help: str | None = None) -> Slip:
        # What is missing belongs after the last token, even if the next one is lines away.
        apart = "\n" in self.text[self.end : self.at]
        return Slip(f"expected {what}, found {self.shown()}", self.end if apart else self.at, help)

    def bad_tag(self, offset: int) -> Slip:
        if self.text.startswith('"', offset):
            return Slip(
                "this quotation mark is not closed on its line",
                offset,
                'a quotation mark inside a lemma or word form is written \\"',
            )
        return Slip(f"expected a tag, found {self.shown(offset)}", offset)

    def bad_group(self, start: int) -> Slip:
        """Why the `(` at `start` opens no group of tags."""
        tags = inner_tags(self.text, start)
        offset = skip_gap(self.text, tags[-1].end() if tags else start + 1)
        if self.text.startswith(")", offset):
            return Slip("empty parentheses", start, "write (*) for any reading, or for no tags")
        if self.text.startswith('"', offset):
            return self.bad_tag(offset)
        if self.text.startswith("(", offset):
            return Slip(
                "`(` inside the parentheses of a group of tags",
                offset,
                "a `)` may be missing before it; parentheses hold tags and cannot group sets, "
                "so name the inner part with SET",
            )
        return Slip("this `(` is not closed", start)
