"""Regular expressions to automata, by partial derivatives."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from gramprove.lfg.notation.allowance import Allowance
from gramprove.lfg.notation.regular import (
    EMPTY,
    EPSILON,
    Chain,
    Complement,
    Ignore,
    Intersection,
    Regex,
    SecondTurn,
    Shuffle,
    Silent,
    Solid,
    Star,
    Turn,
    Union,
    chain,
)
from gramprove.lfg.notation.schemata import FALSE, Automaton, Symbol
from gramprove.lfg.notation.tokens import Token

MAX_TRANSITIONS = 200_000

_Move = tuple[Symbol, Regex]
"""A symbol that can come first, with what may follow it."""


def determinize(
    regex: Regex, place: Token, allowance: Allowance, finish: Callable[[Symbol], Symbol]
) -> Automaton:
    """One path for each string of symbols, as `finish` leaves them."""
    derivatives = _Derivatives(place, allowance)
    numbers = {frozenset({regex}): 0}
    states = [[regex]]
    arcs = []
    transitions = 0
    for state in states:
        targets: dict[Symbol, dict[Regex, None]] = {}
        written: defaultdict[Symbol, dict[Token, None]] = defaultdict(dict)
        for member in state:
            moves = derivatives.moves(member)
            allowance.build(len(moves), place)
            if (transitions := transitions + len(moves)) > MAX_TRANSITIONS:
                raise place.error(
                    f"this expression needs more than {MAX_TRANSITIONS:,} transitions, the limit"
                )
            for symbol, rest in moves:
                if symbol.schema != FALSE:
                    finished = finish(symbol)
                    targets.setdefault(finished, {})[rest] = None
                    written[finished] |= dict.fromkeys(symbol.written)
        row = []
        for symbol, target in targets.items():
            number = numbers.setdefault(frozenset(target), len(states))
            if number == len(states):
                states.append(list(target))
            places = tuple(written[symbol])
            row.append((replace(symbol, written=places) if places else symbol, number))
        arcs.append(tuple(row))
    finals = (n for n, state in enumerate(states) if any(map(derivatives.nullable, state)))
    return Automaton(tuple(arcs), frozenset(finals))


class _Derivatives:
    def __init__(self, place: Token, allowance: Allowance) -> None:
        self._place, self._allowance = place, allowance
        self._moves: dict[Regex, list[_Move]] = {}
        self._nullable: dict[Regex, bool] = {}

    def nullable(self, regex: Regex) -> bool:
        if isinstance(regex, Symbol | Star):
            return isinstance(regex, Star)
        if (found := self._nullable.get(regex)) is None:
            if isinstance(regex, Union):
                found = any(map(self.nullable, regex.parts))
            elif isinstance(regex, Ignore):
                found = self.nullable(regex.parts[0])
            elif isinstance(regex, Complement):
                found = not any(map(self.nullable, regex.excluded))
            else:
                found = all(map(self.nullable, regex.parts))
            self._nullable[regex] = found
        return found

    def moves(self, regex: Regex) -> list[_Move]:
        if isinstance(regex, Symbol):
            return [(regex, EMPTY)]
        if (found := self._moves.get(regex)) is None:
            found = []
            for move in self._derive(regex):
                found.append(move)
                length = len(move[1].parts) if isinstance(move[1], Chain) else 0
                self._allowance.build(1 + length // 8, self._place)
            self._moves[regex] = found
        return found

    def _derive(self, regex: Regex) -> Iterator[_Move]:
        moves = self.moves
        match regex:
            case Chain(parts):
                for index, part in enumerate(parts):
                    yield from ((s, chain((rest, *parts[index + 1 :]))) for s, rest in moves(part))
                    if not self.nullable(part):
                        break
            case Union(parts):
                for part in parts:
                    yield from moves(part)
            case Star((body,)):
                yield from ((s, chain((rest, regex))) for s, rest in moves(body))
            case Shuffle():
                yield from self._first_operand(regex)
                yield from self._second_operand(regex)
            case Ignore((_, filler)):
                yield from self._first_operand(regex)
                yield from ((s, chain((rest, regex))) for s, rest in moves(filler))
            case Turn((Shuffle((left, right)) as shuffle,)):
                yield from self._first_operand(shuffle)
                yield from moves(Silent((right,))) if self.nullable(left) else ()
            case Turn((Ignore() as ignoring,)):
                yield from self._first_operand(ignoring)
            case SecondTurn((Shuffle() as shuffle,)):
                yield from self._second_operand(shuffle)
            case Silent((body,)):
                yield from ((s, Silent((rest,))) for s, rest in moves(body) if s.name == EPSILON)
            case Solid((body,)):
                yield from (move for move in moves(body) if move[0].name != EPSILON)
            case Intersection((left, right)):
                yield from self._common(left, right)
            case Complement(excluded, alphabet):
                barred = _by_name([move for part in excluded for move in moves(part)])
                for symbol in alphabet:
                    rests = frozenset(rest for _, rest in barred.get(symbol.name, ()))
                    yield symbol, Complement(rests, alphabet)

    def _first_operand(self, regex: Shuffle | Ignore) -> Iterator[_Move]:
        for symbol, rest in self.moves(regex.parts[0]):
            after = type(regex)((rest, regex.parts[1]))
            yield symbol, Turn((after,)) if symbol.name == EPSILON else after

    def _second_operand(self, regex: Shuffle) -> Iterator[_Move]:
        for symbol, rest in self.moves(regex.parts[1]):
            after = Shuffle((regex.parts[0], rest))
            yield symbol, SecondTurn((after,)) if symbol.name == EPSILON else after

    def _common(self, left: Regex, right: Regex) -> Iterator[_Move]:
        """Between two daughters, the epsilons of the left side come first."""
        solid = left if isinstance(left, Solid) else Solid((left,))
        others = _by_name(self.moves(right))
        yield from ((s, Intersection((solid, rest))) for s, rest in others.get(EPSILON, ()))
        for symbol, rest in self.moves(left):
            if symbol.name == EPSILON:
                yield symbol, Intersection((rest, right))
                continue
            for other, other_rest in others.get(symbol.name, ()):
                yield symbol.joined(other), Intersection((rest, other_rest))


def _by_name(moves: Sequence[_Move]) -> dict[str, list[_Move]]:
    found = defaultdict(list)
    for move in moves:
        found[move[0].name].append(move)
    return found
