"""The parts of a regular expression in ICU's syntax, which is that of vislcg3."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

Flags: TypeAlias = frozenset[str]
"""The letters of `(?dimswx)` that are in force."""


class Text(NamedTuple):
    text: str
    ignores_case: bool


class Sign(NamedTuple):
    """`.`, `^`, `$`, or the letter of an escape such as `\\b` or `\\w`."""

    name: str
    flags: Flags


class Reference(NamedTuple):
    group: int
    ignores_case: bool


class Range(NamedTuple):
    first: str
    last: str


class Class(NamedTuple):
    """A union. A `str` member is a property or a class, in the syntax of the `regex` package."""

    members: list[Member]
    is_negated: bool = False
    ignores_case: bool = False
    """The other cases of its members join it, before it is negated."""


class Operation(NamedTuple):
    left: list[Member]
    operator: str
    """`--` or `&&`."""
    right: list[Member]


class Group(NamedTuple):
    opening: str
    """`(`, `(?:`, `(?>` or that of a look-around."""
    branches: list[list[Part]]


class Repeat(NamedTuple):
    part: Part
    least: int
    most: int | None
    manner: str
    """`?` if it is lazy, `+` if it is possessive."""


Member: TypeAlias = Range | Class | Operation | str
Part: TypeAlias = Text | Sign | Reference | Class | Group | Repeat


def parts_within(part: Part) -> Iterator[Part]:
    """The part itself first."""
    yield part
    if isinstance(part, Repeat):
        yield from parts_within(part.part)
    elif isinstance(part, Group):
        yield from (each for parts in part.branches for p in parts for each in parts_within(p))
