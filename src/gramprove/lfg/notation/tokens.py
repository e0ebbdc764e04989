"""Text to tokens. Brackets nest: a bracket token holds what stands between it and its partner."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from gramprove.errors import InputError

MAX_NESTING = 60
TOO_DEEP = "brackets, operators and calls nest too deeply"

_LETTER = r"""(?:`\S|`[ ]|-(?!-?>)|[^\s`()\[\]{}|;:,.=~^!$@*+?\\/&<>\#'"-])"""
# `=c-` is `=c` and a minus, `=count` is `=` and a name, and `=c.` equates with the atom c.
_CONSTRAINING = rf"[cC](?:(?!{_LETTER})(?!\s*[.;|)\]}}])|(?=-(?!{_LETTER})))"
_TOKEN = re.compile(
    rf"""(?P<blank>(?:\s|`(?=\n|\Z))*)
    (?: (?P<symbol>-->|->|<-|\$<h[<>]s|[<>][hs](?!{_LETTER})|<<|>>|~=|~\$|[=$]{_CONSTRAINING})
      | (?P<projection>\w+)::
      | (?P<name>\d+\.\d+|(?:\+|{_LETTER})(?:{_LETTER}|')*)
      | '(?P<form>(?:`.|[^'`.]|\.(?![ \t]*\n))*)'
      | (?P<other>.)
      | \Z)""",
    re.VERBOSE,
)
_COMMENT = re.compile(r'`.|"[^"]*"|"')
_ESCAPE = re.compile(r"`(.)")
_FORM_NAME = re.compile(r"(?:`.|[^<`])*", re.DOTALL)
_HEADWORD = re.compile(r"((?:\s|`(?=\n|\Z))*)((?:`.|[^\s`])*)")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Spot(NamedTuple):
    """Where a token begins. The column is 0 inside a semantic form."""

    file: str
    line: int
    column: int


class Token(NamedTuple):
    kind: str
    """`name`, `form`, `projection`, or the symbol or opening bracket itself."""
    text: str
    file: str
    line: int
    glued: bool = False
    """No blank stands before it."""
    children: tuple[Token, ...] = ()
    column: int = 0

    @property
    def spot(self) -> Spot:
        return Spot(self.file, self.line, self.column)

    def error(self, message: str, help: str | None = None) -> InputError:
        return InputError(message, self.file, self.line, help=help)


class Statement(NamedTuple):
    """What stands before a period. With a `fault`, the tokens are only its beginning."""

    tokens: tuple[Token, ...]
    fault: InputError | None


def blank_comments(text: str, file: str) -> str:
    """The text without its comments, every other character in its place."""

    def blank(match: re.Match[str]) -> str:
        if match[0] == '"':
            raise InputError(
                "this comment is never closed",
                file,
                text.count("\n", 0, match.start()) + 1,
                help="the missing double quote may belong to an earlier comment",
            )
        return match[0] if match[0][0] == "`" else re.sub(".", " ", match[0])

    return _COMMENT.sub(blank, text)


def unescape(text: str) -> str:
    return _ESCAPE.sub(r"\1", text) if "`" in text else text


class Scanner:
    """Reads statements from text that has no comments. Without a `column`, tokens have none."""

    def __init__(self, text: str, file: str, line: int, column: int = 0) -> None:
        self._text, self._file, self._line = text, file, line
        self._position = 0
        self._has_columns, self._line_break = bool(column), -column

    def _pass(self, start: int, end: int) -> int:
        """Count the lines of some text, and give the column after it."""
        if breaks := self._text.count("\n", start, end):
            self._line += breaks
            self._line_break = self._text.rindex("\n", start, end)
        return end - self._line_break if self._has_columns else 0

    def headword(self) -> Token | None:
        """Everything up to the next blank; None at the end of the text."""
        match = _HEADWORD.match(self._text, self._position)
        assert match
        self._position = match.end()
        column = self._pass(*match.span(1))
        word = Token("name", unescape(match[2]), self._file, self._line, column=column)
        return word if match[2] else None

    def statement(self, *, needs_period: bool = True) -> Statement | None:
        """The next statement; None at the end of the text."""
        levels: list[list[Token]] = [[]]
        fault = None
        while (token := self._token()) and token.kind != ".":
            if fault:
                continue
            if token.kind in _CLOSERS:
                levels[-1].append(token)
                levels.append([])
                if len(levels) > MAX_NESTING:
                    fault = token.error(f"brackets nest deeper than {MAX_NESTING}, the limit")
            elif token.kind in (")", "]", "}"):
                fault = _close(levels, token)
            elif token.kind == "'":
                fault = token.error("this semantic form has no closing quote")
            else:
                levels[-1].append(token)
        if not fault and len(levels) > 1:
            opener = levels[-2][-1]
            fault = opener.error(f"this `{opener.text}` is never closed")
        if not token and not levels[0] and not fault:
            return None
        if not token and not fault and needs_period:
            fault = levels[0][0].error("the period that ends this definition is missing")
        return Statement(tuple(levels[0]), fault)

    def _token(self) -> Token | None:
        match = _TOKEN.match(self._text, self._position)
        assert match
        self._position = match.end()
        column = self._pass(*match.span("blank"))
        group, line, glued = match.lastgroup, self._line, not match["blank"]
        if group is None or group == "blank":
            return None
        text = match[group]
        if group == "form":
            self._pass(*match.span(group))
            return self._form(text, line)._replace(glued=glued, column=column)
        if group in ("name", "projection"):
            return Token(group, unescape(text), self._file, line, glued, (), column)
        return Token(text.replace("C", "c"), text, self._file, line, glued, (), column)

    def _form(self, text: str, line: int) -> Token:
        """A semantic form. Its children are its name and then the tokens of its arguments."""
        head = _FORM_NAME.match(text)
        assert head
        name = Token("name", unescape(head[0].strip()), self._file, line)
        rest = text[head.end() :].replace("<", "< ").replace(">", " > ")
        arguments = Scanner(rest, self._file, line).statement(needs_period=False)
        if arguments and arguments.fault:
            return Token("'", text, self._file, line)
        children = (name, *(arguments.tokens if arguments else ()))
        return Token("form", f"'{text}'", self._file, line, False, children)


def _close(levels: list[list[Token]], closer: Token) -> InputError | None:
    if len(levels) == 1:
        return closer.error(f"this `{closer.text}` closes nothing")
    opener = levels[-2][-1]
    if _CLOSERS[opener.kind] != closer.kind:
        return closer.error(
            f"found `{closer.text}`, but the `{opener.text}` of line {opener.line} is still open"
        )
    children = tuple(levels.pop())
    levels[-1][-1] = opener._replace(children=children)
    return None


def spelled(tokens: Sequence[Token]) -> str:
    """The tokens as text on one line."""
    parts: list[str] = []
    for token in tokens:
        text = token.text + "::" * (token.kind == "projection")
        if token.kind in _CLOSERS:
            text += spelled(token.children) + _CLOSERS[token.kind]
        elif token.kind == "form":
            arguments = re.sub(" ?([<>]) ?", r"\1", spelled(token.children[1:]))
            text = f"'{token.children[0].text.strip(token.text[0])}{arguments}'"
        parts.append(text if token.glued or not parts else f" {text}")
    return "".join(parts)


def split(tokens: Sequence[Token], separator: str) -> list[Sequence[Token]]:
    cuts = [-1, *(i for i, token in enumerate(tokens) if token.kind == separator), len(tokens)]
    return [tokens[start + 1 : end] for start, end in pairwise(cuts)]


class Cursor:
    """A position in a row of tokens. Past the end stands a token of the kind `end`."""

    def __init__(self, tokens: Sequence[Token], place: Token) -> None:
        self.tokens = tokens
        self.position = 0
        last = tokens[-1] if tokens else place
        self._end = Token("end", "", last.file, last.line)

    def peek(self, ahead: int = 0) -> Token:
        index = self.position + ahead
        return self.tokens[index] if index < len(self.tokens) else self._end

    def take(self) -> Token:
        token = self.peek()
        self.position += 1
        return token

    def accept(self, *kinds: str) -> Token | None:
        return self.take() if self.peek().kind in kinds else None

    def rest(self) -> Sequence[Token]:
        return self.tokens[self.position :]

    def unexpected(self, wanted: str, help: str | None = None) -> InputError:
        token = self.peek()
        found = "nothing" if token.kind == "end" else f"`{token.text}`"
        return token.error(f"expected {wanted}, found {found}", help)

    def name(self, wanted: str) -> Token:
        if self.peek().kind != "name":
            raise self.unexpected(wanted)
        return self.take()

    def category(self) -> str:
        """A name, with the parameters of a complex category if it has any."""
        name = self.name("a category").text
        if self.peek().kind != "[" or not self.peek().glued:
            return name
        values = split(self.take().children, ",")
        return f"{name}[{','.join(''.join(token.text for token in value) for value in values)}]"

    def finish(self, wanted: str, help: str | None = None) -> None:
        if self.peek().kind != "end":
            raise self.unexpected(wanted, help)
