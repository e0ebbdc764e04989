"""Regular expressions over symbols."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from gramprove.lfg.notation.schemata import Symbol

EPSILON = ""
"""The name of the empty category. It is a symbol, since it carries an annotation."""


class _Compound:
    """Its hash is kept, since the states of an automaton share large parts."""

    __slots__ = ("_hash", "parts")
    __match_args__ = ("parts",)

    def __init__(self, parts: tuple[Regex, ...]) -> None:
        self.parts = parts
        self._hash = hash((type(self).__name__, parts))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.parts == other.parts


class Chain(_Compound):
    __slots__ = ()


class Union(_Compound):
    __slots__ = ()


class Star(_Compound):
    __slots__ = ()


class Shuffle(_Compound):
    __slots__ = ()


class Ignore(_Compound):
    """The first part, with any number of the second anywhere in it."""

    __slots__ = ()


class Intersection(_Compound):
    """Matches by name, and conjoins the annotations."""

    __slots__ = ()


class Solid(_Compound):
    """The strings of its one part that do not begin with an epsilon."""

    __slots__ = ()


class Silent(_Compound):
    """The strings of its one part that have only epsilons."""

    __slots__ = ()


class Turn(_Compound):
    """A `Shuffle` or an `Ignore` after an epsilon, whose operand must give the next daughter.

    The place of an epsilon among the daughters of the other operand is thus no choice.
    """

    __slots__ = ()


class SecondTurn(_Compound):
    """The same for the second operand of a `Shuffle`."""

    __slots__ = ()


@dataclass(frozen=True)
class Complement:
    """Every string over `alphabet` that none of `excluded` matches."""

    excluded: frozenset[Regex]
    alphabet: tuple[Symbol, ...] = field(hash=False)


Regex = Symbol | _Compound | Complement
EMPTY = Chain(())


def chain(parts: Iterable[Regex]) -> Regex:
    flat = tuple(p for part in parts for p in (part.parts if isinstance(part, Chain) else (part,)))
    return flat[0] if len(flat) == 1 else Chain(flat)


def optional(body: Regex) -> Regex:
    return Union((body, EMPTY))


def repeat(body: Regex, least: int, most: int | None) -> Regex:
    tail: Regex = Star((body,)) if most is None else EMPTY
    for _ in range(least, most or 0):
        tail = optional(chain((body, tail)))
    return chain((*[body] * least, tail))


def complement(body: Regex, alphabet: tuple[Symbol, ...]) -> Regex:
    bare = map_symbols(body, lambda symbol: Symbol(symbol.name) if symbol.name else EMPTY)
    return Complement(frozenset({bare}), alphabet)


def map_symbols(regex: Regex, change: Callable[[Symbol], Regex], *, reverse: bool = False) -> Regex:
    if isinstance(regex, Symbol):
        return change(regex)
    if isinstance(regex, Complement):
        changed = map(change, regex.alphabet)
        return Complement(regex.excluded, tuple(s for s in changed if isinstance(s, Symbol)))
    parts = [map_symbols(part, change, reverse=reverse) for part in regex.parts]
    if isinstance(regex, Chain):
        return chain(reversed(parts) if reverse else parts)
    return type(regex)(tuple(parts))


def size(regex: Regex) -> int:
    """Its nodes, when written out in full."""
    if isinstance(regex, Complement):
        return 1 + len(regex.alphabet)
    return 1 if isinstance(regex, Symbol) else 1 + sum(map(size, regex.parts))
