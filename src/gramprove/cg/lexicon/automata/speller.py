"""Reads lemmas off a transducer's output side, or forms off its input side. Ignores flags."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gramprove.cg.lexicon.automata.reach import LETTER, NO_LETTER, Reach, joint_bit
from gramprove.cg.lexicon.automata.symbols import (
    ANY,
    BOUNDARY,
    SOME,
    Alphabet,
    Case,
    is_letter,
    is_tag,
)
from gramprove.cg.lexicon.automata.transducer import START, Transducer

_Place = tuple[int, int, str, int]
"""A state, followed by the fields of an `Entrance`."""
_Frontier = frozenset[_Place]
_WIDE = 6
"""Steps from frontiers this large, or near the start, are remembered."""


class Entrance(NamedTuple):
    """One way in which a lemma occurs."""

    joint: int
    """The bit of the state where its part begins; 0 in a first part."""
    first_tag: str
    """Empty if it has no tags."""
    reach: int
    """What may follow that tag."""


class Speller:
    def __init__(self, transducer: Transducer, reach: Reach, *, lemmas: bool) -> None:
        self._transducer = transducer
        self._reach = reach
        self._side = transducer.outputs if lemmas else transducer.inputs
        self.alphabet = Alphabet(self._side)
        starts = {(START, 0, "", 0)}
        arc = -1
        while (arc := self._side.find(BOUNDARY, arc + 1)) >= 0:
            starts.add((transducer.targets[arc], joint_bit(transducer.targets[arc]), "", 0))
        self._start = self._closure(starts)
        self._steps: dict[tuple[_Frontier, str], _Frontier] = {}

    def entrances(self, text: str, case: Case) -> set[Entrance]:
        choices = self.alphabet.choices(text, case)
        frontiers: list[_Frontier] = [self._start, *[frozenset()] * (len(choices) - 1)]
        for position, options in enumerate(choices):
            for symbol, after in options if frontiers[position] else ():
                reached = self._step(frontiers[position], symbol, position)
                frontiers[after] = frontiers[after] | reached if frontiers[after] else reached
        return set(self._endings(frontiers[-1]))

    def similar(self, text: str) -> list[str]:
        """What is spelt with one letter added, dropped, changed or moved, or in another case."""
        found = [
            other
            for other in (text.lower(), text.capitalize(), text.upper())
            if self._accepts(self._start, other, 0)
        ]
        frontier, position = self._start, 0
        while frontier and position <= len(text):
            head, rest = text[:position], text[position:]
            tails = [rest[1:], rest[1:2] + rest[:1] + rest[2:]]
            for letter in self._letters(frontier):
                tails += [letter + rest[1:], letter + rest]
            found += [head + tail for tail in tails if self._accepts(frontier, tail, position)]
            frontier = self._step(frontier, rest[0], position) if rest else frozenset()
            position += 1
        return [other for other in dict.fromkeys(found) if other and other != text]

    def _accepts(self, frontier: _Frontier, text: str, position: int) -> bool:
        for offset, letter in enumerate(text, position):
            if not (frontier := self._step(frontier, letter, offset)):
                return False
        return any(self._endings(frontier))

    def _arcs(self, state: int) -> Iterator[tuple[str, int]]:
        low, high = self._transducer.offsets[state], self._transducer.offsets[state + 1]
        return zip(self._side[low:high], self._transducer.targets[low:high])  # noqa: B905

    def _letters(self, frontier: _Frontier) -> list[str]:
        symbols = {symbol for state, *_ in frontier for symbol, _ in self._arcs(state)}
        return sorted(filter(is_letter, symbols - {ANY, SOME}))

    def _step(self, frontier: _Frontier, letter: str, position: int) -> _Frontier:
        if (known := self._steps.get((frontier, letter))) is not None:
            return known
        offsets, targets, find = self._transducer.offsets, self._transducer.targets, self._side.find
        places = []
        for state, joint, first_tag, reach in frontier:
            arc, end = offsets[state] - 1, offsets[state + 1]
            while (arc := find(letter, arc + 1, end)) >= 0:
                places.append((targets[arc], joint, first_tag, reach))
        reached = self._closure(places)
        if position < 3 or len(frontier) >= _WIDE:
            self._steps[frontier, letter] = reached
        return reached

    def _closure(self, places: Iterable[_Place]) -> _Frontier:
        closed = set(places)
        pending = list(closed)
        while pending:
            state, joint, first_tag, reach = pending.pop()
            if first_tag and not self._reach[state] & LETTER:
                continue
            for symbol, target in self._arcs(state):
                if is_letter(symbol) or symbol == BOUNDARY:
                    continue
                place = (target, joint, first_tag, reach)
                if is_tag(symbol) and not first_tag:
                    place = (target, joint, symbol, self._reach[target])
                if place not in closed:
                    closed.add(place)
                    pending.append(place)
        return frozenset(closed)

    def _endings(self, frontier: _Frontier) -> Iterator[Entrance]:
        for state, joint, first_tag, reach in frontier:
            if (
                self._reach[state] & NO_LETTER
                if first_tag
                else state in self._transducer.finals
                or any(symbol == BOUNDARY for symbol, _ in self._arcs(state))
            ):
                yield Entrance(joint, first_tag, reach)
