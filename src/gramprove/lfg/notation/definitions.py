"""Rules, macros and templates as written, and calls to them.

A call is expanded on tokens, and the result is parsed where the call stands. So one mechanism
serves schemata, designators, paths and right-hand sides, and an unused template is never parsed.
"""

from __future__ import annotations

import difflib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from gramprove.errors import InputError, Problem
from gramprove.lfg.notation.allowance import Allowance
from gramprove.lfg.notation.sections import Section
from gramprove.lfg.notation.tokens import Cursor, Spot, Statement, Token

MAX_CALL_DEPTH = 50
_MAX_SEARCHES = 100
"""For a similar name. Each reads all names, and a whole lexicon may call what is missing."""
RELATIONS = frozenset(
    {"=", "=c", "~=", "$", "$c", "~$", "$<h<s", "$<h>s", "<<", ">>", "-->", "<h", ">h", "<s", ">s"}
)


class Definition(NamedTuple):
    name: Token
    parameters: Sequence[Token]
    body: Sequence[Token]
    fault: InputError | None = None

    def end(self) -> Spot:
        """Of its last token."""
        last = self.body[-1] if self.body else self.name
        while last.children and last.kind != "form":
            last = last.children[-1]
        return last.spot

    def parameter_names(self) -> list[str]:
        return [token.text for token in self.parameters if token.kind == "name"]


class Call(NamedTuple):
    name: Token
    arguments: list[Sequence[Token]]


def read_definitions(
    sections: Sequence[Section], problems: list[Problem], warnings: list[Problem]
) -> tuple[dict[str, Definition], dict[str, Definition]]:
    """The rules (`-->`) and the abbreviations (`=`) of some sections, by name."""
    rules: dict[str, Definition] = {}
    abbreviations: dict[str, Definition] = {}
    origins: dict[tuple[bool, str], tuple[str, str]] = {}
    for section in sections:
        scanner = section.scanner()
        while statement := scanner.statement():
            if not statement.tokens and not statement.fault:
                continue
            try:
                name, is_rule, definition = _definition(statement)
            except InputError as error:
                (problems if section.type == "RULES" else warnings).extend(error.problems)
                continue
            table = rules if is_rule else abbreviations
            if origins.get((is_rule, name)) == section.name:
                warnings.append(redefinition(definition.name, table[name].name))
            origins[is_rule, name] = section.name
            table[name] = definition
    return rules, abbreviations


def redefinition(later: Token, earlier: Token) -> Problem:
    where = f"line {earlier.line}" + ("" if earlier.file == later.file else f" of {earlier.file}")
    return Problem(
        f"this replaces the definition of {later.text} on {where}", later.file, later.line
    )


def _definition(statement: Statement) -> tuple[str, bool, Definition]:
    try:
        if statement.fault and not statement.tokens:
            raise statement.fault
        cursor = Cursor(statement.tokens, statement.tokens[0])
        first = cursor.peek()
        name = cursor.category()
        brackets = statement.tokens[1] if cursor.position == 2 else cursor.accept("(")
        arrow = cursor.accept("-->", "=", "=c")
        if not arrow:
            raise cursor.unexpected(f"`-->` or `=` after {name}", "is a period too early?")
    except InputError as error:
        raise statement.fault or error from None
    parameters = brackets.children if brackets else ()
    return name, arrow.kind == "-->", Definition(first, parameters, cursor.rest(), statement.fault)


def read_call(cursor: Cursor) -> Call:
    """What follows an `@`."""
    if brackets := cursor.accept("("):
        inner = Cursor(brackets.children, brackets)
        name = inner.name("the name of a template or macro")
        arguments = []
        while inner.peek().kind != "end":
            start = inner.position
            _skip_argument(inner)
            arguments.append(inner.tokens[start : inner.position])
        return Call(name, arguments)
    return Call(cursor.name("the name of a template or macro"), [])


def _skip_argument(cursor: Cursor) -> None:
    """Arguments are read greedily: a whole equation is one, and so is an annotated category."""
    _skip_operand(cursor)
    if cursor.accept(*RELATIONS):
        _skip_operand(cursor)
    elif cursor.accept(":"):
        while cursor.take().kind not in (";", "end"):
            pass


def _skip_operand(cursor: Cursor) -> None:
    while cursor.accept("~", "@", "projection"):
        pass
    last = cursor.take()
    while True:
        token = cursor.peek()
        if token.kind in ("\\", "#"):
            cursor.position += 2
        elif token.glued and (token.text in ("*", "+") or (token.kind, last.kind) == ("[", "name")):
            cursor.take()
        else:
            return


class _Frame(NamedTuple):
    """A call that is being expanded, with the extent of its definition."""

    name: str
    start: Spot
    end: Spot
    chain: tuple[Token, ...]


class Expander:
    """Substitutes arguments, and keeps the expansion of one rule or entry within limits.

    If `lenient`, a call to what is not defined is noted in `undefined`, and stands for nothing,
    unless something is `needed` there.
    """

    def __init__(self, warnings: list[Problem], *, lenient: bool = False) -> None:
        self.warnings, self._lenient = warnings, lenient
        self.undefined: dict[Token, str] = {}
        self.called: set[Token] = set()
        """The names of the definitions that have been used."""
        self._calls: list[_Frame] = []
        self.allowance = Allowance()
        self._advice: dict[tuple[str, str], str | None] = {}

    def look_up(
        self, call: Call, table: Mapping[str, Definition], kind: str, *, needed: bool = False
    ) -> Definition:
        name = call.name
        definition = table.get(name.text)
        if definition is None and self._lenient and not needed:
            self.undefined[name] = kind
            return Definition(name, (), ())
        if definition is None:
            key = (kind, name.text)
            if key not in self._advice and len(self._advice) < _MAX_SEARCHES:
                close = difflib.get_close_matches(name.text, sorted(table), 1, 0.8)
                self._advice[key] = f"did you mean {close[0]}?" if close else None
            raise name.error(f"the {kind} {name.text} is not defined", self._advice.get(key))
        self.called.add(definition.name)
        if definition.fault:
            raise definition.fault
        wanted, given = len(definition.parameter_names()), len(call.arguments)
        if wanted != given:
            message = f"{name.text} has {wanted} parameters, but this call fills {given}"
            self.warnings.append(Problem(message, name.file, name.line))
        return definition

    @contextmanager
    def expand(
        self, call: Call, table: Mapping[str, Definition], kind: str, *, needed: bool = False
    ) -> Iterator[Cursor]:
        """The body of what is called, with the arguments in place."""
        name = call.name
        definition = self.look_up(call, table, kind, needed=needed)
        if len(self._calls) >= MAX_CALL_DEPTH:
            if any(name.text == outer.name for outer in self._calls):
                raise name.error(f"the {kind} {name.text} calls itself")
            raise name.error(f"calls nest deeper than {MAX_CALL_DEPTH}, the limit")
        values = dict(zip(definition.parameter_names(), call.arguments, strict=False))
        body = self.substitute(definition.body, values, name)
        # METARULEMACRO is called by no one, and so its call bears its own name.
        chain = () if name is definition.name else (*self.calls_to(name), name)
        self._calls.append(_Frame(name.text, definition.name.spot, definition.end(), chain))
        try:
            yield Cursor(body, definition.name)
        finally:
            self._calls.pop()

    def calls_to(self, token: Token) -> tuple[Token, ...]:
        """The calls that lead to where a token is written: not those that only pass it on."""
        spot = token.spot
        for frame in reversed(self._calls):
            if frame.start <= spot <= frame.end:
                return frame.chain
        return ()

    def substitute(
        self, tokens: Sequence[Token], values: Mapping[str, Sequence[Token]], place: Token
    ) -> tuple[Token, ...]:
        result: list[Token] = []
        for token in tokens:
            if token.children:
                result.append(
                    token._replace(children=self.substitute(token.children, values, place))
                )
            elif token.kind == "name" and (value := values.get(token.text)):
                self.allowance.expand(_count(value) - 1, place)
                result += (value[0]._replace(glued=token.glued), *value[1:])
            else:
                result.append(token)
        self.allowance.expand(len(tokens) + 1, place)
        return tuple(result)


def _count(tokens: Sequence[Token]) -> int:
    """An argument in brackets is copied as one token, but read in full wherever it stands."""
    return len(tokens) + sum([_count(token.children) for token in tokens if token.children])
