"""Reads a regular expression as ICU 72 does, and refuses what ICU refuses."""

from __future__ import annotations

import math
import re

from gramprove.cg.syntax._regex_classes import (
    CLASS_ESCAPES,
    ClassReader,
    check_nesting,
    read_property,
)
from gramprove.cg.syntax._regex_scanner import Scanner
from gramprove.cg.syntax.regex_check import RegexError
from gramprove.cg.syntax.regex_model import (
    Class,
    Group,
    Part,
    Reference,
    Repeat,
    Sign,
    Text,
    parts_within,
)

MAX_UNROLLED = 100_000
"""The length of a pattern in which each `{n}` is written out, as compiling does."""

_MAX_ICU_NUMBER = 2**24 - 1
_DIGITS = frozenset("0123456789")
_FLAGS = frozenset("dimsuwx-")
_ASSERTIONS = frozenset("AbBGzZ")
_LOOK_BEHINDS = ("(?<=", "(?<!")
_LOOK_AROUNDS = ("(?=", "(?!", *_LOOK_BEHINDS)
_COUNTS = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_GROUP_NAME = re.compile("[A-Za-z][A-Za-z0-9]*")
_COMMENT = re.compile(r"\?#")
_ESCAPING = "the grammar uses up one backslash: write \\\\{0} for a literal {0}"


def parse_regex(pattern: str, *, ignore_case: bool = False) -> Group:
    """The whole as a group that captures nothing. Raises `RegexError`."""
    whole = _Parser(Scanner(pattern, frozenset("i" * ignore_case))).parse()
    if _unrolled_length(whole) > MAX_UNROLLED:
        raise RegexError(
            f"has over {MAX_UNROLLED:,} parts once its counts are written out, the limit"
        )
    return whole


def _misplaced(cause: str, sign: str) -> RegexError:
    return RegexError(cause, help=_ESCAPING.format(sign))


class _Parser:
    def __init__(self, scanner: Scanner) -> None:
        self._scanner = scanner
        self._classes = ClassReader(scanner)
        self._groups = 0
        self._names: dict[str, int] = {}

    def parse(self) -> Group:
        whole = Group("(?:", self._branches(0))
        if self._scanner.token:
            raise _misplaced("has a `)` that closes nothing", ")")
        if (highest := _highest_reference(whole)) > self._groups:
            raise RegexError(f"refers to group {highest}, which it does not have")
        return whole

    def _branches(self, depth: int) -> list[list[Part]]:
        check_nesting(depth)
        scanner = self._scanner
        branches: list[list[Part]] = [[]]
        can_repeat = False
        while (token := scanner.token) not in ("", ")"):
            parts = branches[-1]
            if token in _COUNTS or token == "{":
                if not can_repeat:
                    raise _misplaced(f"has a `{token}` with nothing to repeat", token)
                self._repeat_last(parts)
                can_repeat = False
            elif scanner.accept("|"):
                branches.append([])
                can_repeat = False
            elif token == "(" and scanner.accept_raw(_COMMENT):
                while scanner.token not in ("", ")"):
                    scanner.advance()
                self._close()
            elif part := self._part(depth):
                parts.append(part)
                can_repeat = _can_repeat(part)
            else:
                parts.append(Text("", ignores_case=False))
                can_repeat = False
        return branches

    def _part(self, depth: int) -> Part | None:
        """None for a change of flags."""
        scanner = self._scanner
        if scanner.token == "[":
            return self._classes.read()
        if scanner.token in (".", "^", "$"):
            return Sign(scanner.advance(), scanner.flags)
        if scanner.token == "}":
            raise _misplaced("has a misplaced `}`", "}")
        if scanner.accept("("):
            return self._group(depth + 1)
        if scanner.accept("\\"):
            return self._escape()
        return Text(scanner.literal_run(), "i" in scanner.flags)

    def _escape(self) -> Part:
        scanner = self._scanner
        letter, ignores_case = scanner.token, "i" in scanner.flags
        if not letter:
            raise _misplaced("ends in a `\\`", "\\\\")
        if letter in CLASS_ESCAPES:
            return Class([CLASS_ESCAPES[scanner.advance()]])
        if letter in _ASSERTIONS or letter in "RX":
            return Sign(scanner.advance(), scanner.flags)
        if letter in "pP":
            return read_property(scanner)
        if letter == "N":
            return Text(scanner.named_character(), ignores_case)
        if letter in _DIGITS:
            return Reference(self._group_number(), ignores_case)
        if scanner.accept("k"):
            name = self._name() if scanner.accept("<") else ""
            if name not in self._names:
                raise RegexError("has a `\\k` without the <name> of an earlier group")
            return Reference(self._names[name], ignores_case)
        return Text(scanner.advance(), ignores_case)

    def _group_number(self) -> int:
        """It takes as many digits as the groups so far could need."""
        scanner = self._scanner
        number = int(scanner.advance())
        while number < self._groups and scanner.token in _DIGITS:
            number = number * 10 + int(scanner.advance())
        return number

    def _name(self) -> str:
        scanner, name = self._scanner, ""
        while len(scanner.token) == 1 and scanner.token.isalnum():
            name += scanner.advance()
        if not (_GROUP_NAME.fullmatch(name) and scanner.accept(">")):
            raise RegexError("has a group name that is not like <name1>")
        return name

    def _group(self, depth: int) -> Group | None:
        scanner = self._scanner
        outer_flags, opening = scanner.flags, "("
        if not scanner.accept("?"):
            self._groups += 1
        elif scanner.token in (":", ">", "=", "!"):
            opening = "(?" + scanner.advance()
        elif scanner.token in _FLAGS:
            self._set_flags()
            if scanner.advance() == ")":
                return None
            opening = "(?:"
        elif not scanner.accept("<"):
            raise _misplaced(f"has the unknown kind of group `(?{scanner.token[-1:]}`", "(")
        elif scanner.token in ("=", "!"):
            opening = "(?<" + scanner.advance()
        else:
            self._groups += 1
            if self._names.setdefault(name := self._name(), self._groups) != self._groups:
                raise RegexError(f"has two groups named `{name}`")
        group = Group(opening, self._branches(depth))
        scanner.flags = outer_flags
        self._close()
        if opening in _LOOK_BEHINDS and _longest_branch(group) > _MAX_ICU_NUMBER:
            help = "give each repetition in it a bound, as in a{1,20}"
            raise RegexError("has a look-behind of unbounded length", help=help)
        return group

    def _close(self) -> None:
        if not self._scanner.accept(")"):
            raise _misplaced("has a `(` that is not closed", "(")

    def _set_flags(self) -> None:
        scanner, letters = self._scanner, ""
        while scanner.token in _FLAGS:
            letters += scanner.advance()
        if scanner.token not in (":", ")"):
            raise RegexError(f"has an unknown flag after `(?{letters}`")
        added, _, removed = letters.partition("-")
        scanner.flags = scanner.flags.union(added).difference(removed)

    def _repeat_last(self, parts: list[Part]) -> None:
        scanner, part = self._scanner, parts.pop()
        if isinstance(part, Text) and len(part.text) > 1:
            parts.append(part._replace(text=part.text[:-1]))
            part = part._replace(text=part.text[-1])
        least, most = _COUNTS.get(scanner.advance()) or self._counts()
        manner = scanner.advance() if scanner.token in ("?", "+") else ""
        if most == 0 and not manner:
            part = _bare_captures(part)
        parts.append(Repeat(part, least, most, manner))

    def _counts(self) -> tuple[int, int | None]:
        least = self._count()
        most = self._count() if self._scanner.accept(",") else least
        if least is None or not self._scanner.accept("}"):
            raise _misplaced("has a misplaced `{`", "{")
        if most is not None and most < least:
            raise RegexError(f"has the impossible count `{{{least},{most}}}`")
        return least, most

    def _count(self) -> int | None:
        count = None
        while self._scanner.token in _DIGITS:
            count = (count or 0) * 10 + int(self._scanner.advance())
            if count > _MAX_ICU_NUMBER:
                raise RegexError(f"has a count of over {_MAX_ICU_NUMBER:,}, the limit")
        return count


def _can_repeat(part: Part) -> bool:
    if isinstance(part, Group):
        return part.opening not in _LOOK_AROUNDS
    return not (isinstance(part, Sign) and part.name in _ASSERTIONS)


def _bare_captures(part: Part) -> Group:
    """ICU drops what stands before `{0}` unchecked, but its groups keep their numbers."""
    count = sum(isinstance(each, Group) and each.opening == "(" for each in parts_within(part))
    return Group("(?:", [[Group("(", [[]])] * count])


def _highest_reference(whole: Group) -> int:
    return max((p.group for p in parts_within(whole) if isinstance(p, Reference)), default=0)


def _longest_branch(group: Group) -> float:
    return max(sum(map(_longest_match, parts)) for parts in group.branches)


def _longest_match(part: Part) -> float:
    """As ICU reckons it, in UTF-16 units. A look-ahead counts as if it were matched."""
    match part:
        case Text(text):
            return len(text)
        case Group(opening):
            return 0 if opening in _LOOK_BEHINDS else _longest_branch(part)
        case Repeat(inner, _, most):
            return math.inf if most is None else most and most * _longest_match(inner)
        case Reference() | Sign("X"):
            return math.inf
        case Sign(name) if name not in ".R":
            return 0
    return 2


def _unrolled_length(part: Part) -> int:
    if isinstance(part, Repeat):
        return max(part.least, 1) * _unrolled_length(part.part)
    if isinstance(part, Group):
        return 1 + sum(_unrolled_length(each) for parts in part.branches for each in parts)
    return 1
