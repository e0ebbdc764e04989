"""Reads the `[...]` classes of a regular expression as ICU does."""

from __future__ import annotations

import re

from gramprove.cg.syntax._regex_properties import property_members
from gramprove.cg.syntax._regex_scanner import Scanner
from gramprove.cg.syntax.regex_check import RegexError
from gramprove.cg.syntax.regex_model import Class, Member, Operation, Range

MAX_NESTING = 50
CLASS_ESCAPES = {
    **{letter: "\\" + letter for letter in "dDsSwW"},
    "h": r"[\t\p{Zs}]",
    "H": r"[^\t\p{Zs}]",
    "v": r"[\n-\r\x85\u2028\u2029]",
    "V": r"[^\n-\r\x85\u2028\u2029]",
}
_POSIX_NAME = re.compile(r"(\^?)(.[^:]*):\]", re.DOTALL)


def check_nesting(depth: int) -> None:
    if depth > MAX_NESTING:
        raise RegexError(f"nests more than {MAX_NESTING} deep, the limit")


def read_property(scanner: Scanner) -> Class:
    """`\\p{...}` or `\\P{...}`, whose letter is the token."""
    letter = scanner.token
    return _property(scanner.braced(letter), letter == "P", scanner)


def _property(name: str, is_negated: bool, scanner: Scanner) -> Class:
    return Class([property_members(name)], is_negated, "i" in scanner.flags)


class ClassReader:
    """For the classes of one pattern."""

    def __init__(self, scanner: Scanner) -> None:
        self._scanner = scanner
        self._literal = ""
        """The one read last, even in an earlier class, from which a range would begin."""

    def read(self, depth: int = 1) -> Class:
        """The token is the `[`."""
        check_nesting(depth)
        scanner = self._scanner
        scanner.advance()
        if scanner.token == ":" and (posix := scanner.accept_raw(_POSIX_NAME)):
            return _property(posix[2], bool(posix[1]), scanner)
        is_negated = scanner.accept("^")
        members = self._operand(depth, is_first=True)
        while (operator := scanner.advance()) != "]":
            if scanner.token == "]":
                raise RegexError(f"has a `{operator * 2}` with nothing after it")
            members = [Operation(members, operator * 2, self._operand(depth, is_first=False))]
        return Class(members, is_negated, "i" in scanner.flags)

    def _operand(self, depth: int, *, is_first: bool) -> list[Member]:
        """Up to the closing `]`, or to the second sign of `--` or `&&`."""
        scanner = self._scanner
        members: list[Member] = []
        # Until a literal or a class follows, ICU adds to the right side of a single `-` or `&`.
        latest = members
        previous: Member | None = None
        while (token := scanner.token) != "]" or (is_first and not members):
            if not token:
                raise RegexError("has a `[` that is not closed")
            if token in "-&" and (members or is_first):
                scanner.advance()
                if scanner.token == token:
                    if not members:
                        raise RegexError(f"has a `{token * 2}` with nothing before it")
                    break
                if isinstance(previous, Class) and scanner.token == "[":
                    latest = [previous := self.read(depth + 1)]
                    members = [Operation(members, token * 2, latest)]
                elif token == "-" and isinstance(previous, Range) and scanner.token not in "[]":
                    latest.append(self._range())
                    previous = None
                else:
                    latest.append(previous := Range(token, token))
                continue
            previous = self.read(depth + 1) if token == "[" else self._member()
            if token == "[":
                members.append(Class(latest := [previous]))
            elif isinstance(previous, Range):
                (latest := members).append(previous)
            else:
                latest.append(previous)
        return members

    def _member(self) -> Member:
        scanner = self._scanner
        is_escaped = scanner.accept("\\")
        if is_escaped and scanner.token in ("p", "P"):
            return read_property(scanner)
        if is_escaped and scanner.token in CLASS_ESCAPES:
            return CLASS_ESCAPES[scanner.advance()]
        self._literal = self._character(is_escaped)
        return Range(self._literal, self._literal)

    def _range(self) -> Range:
        scanner = self._scanner
        is_escaped = scanner.accept("\\")
        if is_escaped and scanner.token in tuple("dDsSwW"):
            raise RegexError(f"has a range that ends in `\\{scanner.token}`")
        is_named = is_escaped and scanner.token == "N"
        first, last = self._literal, self._character(is_escaped)
        if not first or first > last:
            raise RegexError(f"has the backward range `{first}-{last}`")
        self._literal = last if is_named else first
        return Range(first, last)

    def _character(self, is_escaped: bool) -> str:
        if not self._scanner.token:
            raise RegexError("has a `[` that is not closed")
        if is_escaped and self._scanner.token == "N":
            return self._scanner.named_character()
        return self._scanner.advance()[-1]
