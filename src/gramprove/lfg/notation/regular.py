"""Regular expressions over symbols, and their automata, built from partial derivatives."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from gramprove.lfg.notation.schemata import FALSE, Automaton, Symbol, conjoin
from gramprove.lfg.notation.tokens import Token

EPSILON = ""
"""The name of the empty category. It is a symbol, since it carries an annotation."""
MAX_AUTOMATON_MOVES = 200_000


@dataclass(frozen=True)
class Chain:
    parts: tuple[Regex, ...]


@dataclass(frozen=True)
class Union:
    parts: tuple[Regex, ...]


@dataclass(frozen=True)
class Star:
    parts: tuple[Regex]


@dataclass(frozen=True)
class Shuffle:
    parts: tuple[Regex, Regex]


@dataclass(frozen=True)
class Ignore:
    """The first part, with any number of the second anywhere in it."""

    parts: tuple[Regex, Regex]


@dataclass(frozen=True)
class Intersection:
    """Matches by name, and conjoins the annotations."""

    parts: tuple[Regex, Regex]


@dataclass(frozen=True)
class Complement:
    """Every string over `alphabet` that none of `excluded` matches."""

    excluded: frozenset[Regex]
    alphabet: tuple[Symbol, ...]


Regex = Symbol | Chain | Union | Star | Shuffle | Ignore | Intersection | Complement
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
    if isinstance(regex, Union):
        return Union(tuple(parts))
    if isinstance(regex, Star):
        return Star((parts[0],))
    return type(regex)((parts[0], parts[1]))


def determinize(regex: Regex, place: Token, finish: Callable[[Symbol], Symbol]) -> Automaton:
    """One path for each string of symbols, as `finish` leaves them."""
    numbers = {frozenset({regex}): 0}
    states = [[regex]]
    arcs = []
    moves = 0
    for state in states:
        targets: dict[Symbol, dict[Regex, None]] = {}
        for member in state:
            for symbol, rest in _moves(member):
                if (moves := moves + 1) > MAX_AUTOMATON_MOVES:
                    raise place.error(
                        f"this expression needs more than {MAX_AUTOMATON_MOVES:,} transitions, "
                        "the limit"
                    )
                if symbol.schema != FALSE:
                    targets.setdefault(finish(symbol), {})[rest] = None
        row = []
        for symbol, target in targets.items():
            number = numbers.setdefault(frozenset(target), len(states))
            if number == len(states):
                states.append(list(target))
            row.append((symbol, number))
        arcs.append(tuple(row))
    finals = (number for number, state in enumerate(states) if any(map(_nullable, state)))
    return Automaton(tuple(arcs), frozenset(finals))


def _nullable(regex: Regex) -> bool:
    if isinstance(regex, Symbol | Star):
        return isinstance(regex, Star)
    if isinstance(regex, Union):
        return any(map(_nullable, regex.parts))
    if isinstance(regex, Ignore):
        return _nullable(regex.parts[0])
    if isinstance(regex, Complement):
        return not any(map(_nullable, regex.excluded))
    return all(map(_nullable, regex.parts))


def _moves(regex: Regex) -> Iterator[tuple[Symbol, Regex]]:
    """Each symbol that can come first, with what may follow it."""
    match regex:
        case Symbol():
            yield regex, EMPTY
        case Chain(parts):
            for index, part in enumerate(parts):
                yield from ((s, chain((rest, *parts[index + 1 :]))) for s, rest in _moves(part))
                if not _nullable(part):
                    break
        case Union(parts):
            for part in parts:
                yield from _moves(part)
        case Star((body,)):
            yield from ((s, chain((rest, regex))) for s, rest in _moves(body))
        case Shuffle((left, right)):
            yield from ((s, Shuffle((rest, right))) for s, rest in _moves(left))
            yield from ((s, Shuffle((left, rest))) for s, rest in _moves(right))
        case Ignore((body, filler)):
            yield from ((s, Ignore((rest, filler))) for s, rest in _moves(body))
            yield from ((s, chain((rest, regex))) for s, rest in _moves(filler))
        case Intersection((left, right)):
            yield from _common_moves(left, right)
        case Complement(excluded, alphabet):
            moves = [move for part in excluded for move in _moves(part)]
            for symbol in alphabet:
                rests = frozenset(rest for s, rest in moves if s.name == symbol.name)
                yield symbol, Complement(rests, alphabet)


def _common_moves(left: Regex, right: Regex) -> Iterator[tuple[Symbol, Regex]]:
    others = list(_moves(right))
    yield from ((s, Intersection((left, rest))) for s, rest in others if s.name == EPSILON)
    for symbol, rest in _moves(left):
        if symbol.name == EPSILON:
            yield symbol, Intersection((rest, right))
            continue
        for other, other_rest in others:
            if other.name == symbol.name:
                both = Symbol(symbol.name, conjoin((symbol.schema, other.schema)))
                yield both, Intersection((rest, other_rest))
