"""Reads regular expressions: the right-hand sides of rules, and uncertain paths."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable

from gramprove.lfg.notation import regular
from gramprove.lfg.notation.allowance import Allowance
from gramprove.lfg.notation.regular import Regex
from gramprove.lfg.notation.schemata import Annotation, Schema, Symbol
from gramprove.lfg.notation.tokens import Cursor, Token

MAX_REPETITIONS = 50
_ENDS_SEQUENCE = frozenset({"end", "|", ",", "/", "&", "<", ">"})


class RegexParser(ABC):
    """From the loosest operator to the tightest: `|`, `&` and `-`, `,`, `/`, `<` and `>`."""

    def __init__(
        self,
        annotation: Callable[[Cursor], Schema],
        alphabet: tuple[Symbol, ...],
        allowance: Allowance,
    ) -> None:
        self._allowance = allowance
        self._any = regular.Union(alphabet)
        self._annotation = annotation
        self._alphabet = alphabet

    @abstractmethod
    def symbol(self, cursor: Cursor) -> Regex:
        """A name or a call."""

    def whole(self, cursor: Cursor) -> Regex:
        branches = [self._intersection(cursor)]
        while cursor.accept("|"):
            branches.append(self._intersection(cursor))
        cursor.finish("the end of the expression")
        return branches[0] if len(branches) == 1 else regular.Union(tuple(branches))

    def _intersection(self, cursor: Cursor) -> Regex:
        regex = self._shuffle(cursor)
        while cursor.peek().text in ("&", "-"):
            subtract = cursor.take().text == "-"
            other = self._shuffle(cursor)
            regex = regular.Intersection(
                (regex, self._without(other, cursor) if subtract else other)
            )
        return regex

    def _shuffle(self, cursor: Cursor) -> Regex:
        regex = self._ignoring(cursor)
        while cursor.accept(","):
            regex = regular.Shuffle((regex, self._ignoring(cursor)))
        return regex

    def _ignoring(self, cursor: Cursor) -> Regex:
        regex = self._precedence(cursor)
        while cursor.accept("/"):
            regex = regular.Ignore((regex, self._precedence(cursor)))
        return regex

    def _precedence(self, cursor: Cursor) -> Regex:
        first = self._sequence(cursor)
        if not (operator := cursor.accept("<", ">")):
            return first
        second = self._sequence(cursor)
        early, late = (first, second) if operator.kind == "<" else (second, first)
        anything = regular.Star((self._any,))
        return self._without(regular.chain((anything, late, anything, early, anything)), cursor)

    def _sequence(self, cursor: Cursor) -> Regex:
        parts = []
        while cursor.peek().kind not in _ENDS_SEQUENCE and cursor.peek().text != "-":
            if not cursor.accept(";"):
                parts.append(self._annotated(cursor))
        return regular.chain(parts)

    def _annotated(self, cursor: Cursor) -> Regex:
        regex = self._operand(cursor)
        while cursor.peek().text in ("*", "+", "#"):
            least, most = _bounds(cursor)
            self._copy(regex, least + 1 if most is None else most, cursor)
            regex = regular.repeat(regex, least, most)
        if not (colon := cursor.accept(":")):
            return regex
        schema = self._annotation(cursor)
        self._copy(regex, 1, cursor)
        added = Symbol("", schema, self.identify(colon, schema))
        return regular.map_symbols(regex, lambda symbol: symbol.joined(added))

    def identify(self, colon: Token, schema: Schema) -> tuple[Annotation, ...]:
        """What tells an annotation from others that read alike; in a path, nothing."""
        return ()

    def _operand(self, cursor: Cursor) -> Regex:
        if brackets := cursor.accept("(", "[", "{"):
            inner = self.whole(Cursor(brackets.children, brackets))
            return regular.optional(inner) if brackets.kind == "(" else inner
        if cursor.accept("~"):
            return self._without(self._operand(cursor), cursor)
        if cursor.accept("?"):
            return self._any
        if cursor.accept("\\"):
            others = self._without(self._operand(cursor), cursor)
            return regular.Intersection((self._any, others))
        return self.symbol(cursor)

    def _without(self, regex: Regex, cursor: Cursor) -> Regex:
        self._copy(regex, 1, cursor)
        return regular.complement(regex, self._alphabet)

    def _copy(self, regex: Regex, times: int, cursor: Cursor) -> None:
        self._allowance.build(regular.size(regex) * max(times, 1), cursor.peek())


def _bounds(cursor: Cursor) -> tuple[int, int | None]:
    operator = cursor.take()
    if operator.text != "#":
        return (0 if operator.text == "*" else 1), None
    least = _number(cursor.take())
    if not cursor.accept("#"):
        return least, least
    if cursor.accept("*"):
        return least, None
    most = _number(cursor.take())
    if most < least:
        raise operator.error(f"#{least}#{most} allows no number of repetitions")
    return least, most


def _number(token: Token) -> int:
    if not token.text.isdecimal() or len(token.text) > 9 or int(token.text) > MAX_REPETITIONS:
        raise token.error(f"expected a number up to {MAX_REPETITIONS} after `#`")
    return int(token.text)
