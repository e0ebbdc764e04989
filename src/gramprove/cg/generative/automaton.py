"""Finite automata over symbols of any text."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from gramprove.errors import InputError

MAX_STATES = 1_000
MAX_ARCS = 20_000
MAX_DRAFT_ARCS = 50_000
MAX_EMPTY_STEPS = 1_000_000

ANY_WORD = ""
"""The symbol of an arc that any reading can take."""


class Arc(NamedTuple):
    source: str
    symbol: str
    target: str


@dataclass(frozen=True)
class Automaton:
    """Every state lies on a path from a start to a final state, and no arc is empty."""

    states: tuple[str, ...]
    starts: frozenset[str]
    finals: frozenset[str]
    arcs: tuple[Arc, ...]
    alphabet: tuple[str, ...]
    """Sorted, with the symbols that lie on no path."""


class Draft:
    """An automaton that is being read. It may have empty arcs and useless states."""

    def __init__(self) -> None:
        self.starts: list[str] = []
        self.finals: set[str] = set()
        self._arcs: dict[str, list[Arc]] = defaultdict(list)
        self._empty_arcs: dict[str, list[str]] = defaultdict(list)
        self._size = 0

    def add(self, source: str, symbol: str | None, target: str) -> None:
        """Without a symbol, the arc is empty."""
        self._size += 1
        _refuse_over(MAX_DRAFT_ARCS, self._size, "arcs, counting empty and useless ones")
        if symbol is None:
            self._empty_arcs[source].append(target)
        else:
            self._arcs[source].append(Arc(source, symbol, target))

    def finish(self) -> Automaton:
        useful = self._leading_to_finals()
        states = [state for state in self.starts if state in useful]
        starts, known = frozenset(states), set(states)
        finals, steps = set(), 0
        arcs: dict[Arc, None] = {}
        for state in states:
            for other in _reachable([state], self._empty_arcs):
                steps += len(self._empty_arcs[other]) + len(self._arcs[other])
                if other in self.finals:
                    finals.add(state)
                for _, symbol, target in self._arcs[other]:
                    if target in useful:
                        arcs[Arc(state, symbol, target)] = None
                        if target not in known:
                            known.add(target)
                            states.append(target)
            _refuse_over(MAX_STATES, len(states), "states")
            _refuse_over(MAX_ARCS, len(arcs), "arcs")
            _refuse_over(MAX_EMPTY_STEPS, steps, "steps along empty arcs")
        if not arcs:
            raise InputError("the automaton accepts no sentence of one word or more")
        symbols = {arc.symbol for leaving in self._arcs.values() for arc in leaving} - {ANY_WORD}
        return Automaton(
            tuple(states), starts, frozenset(finals), tuple(arcs), tuple(sorted(symbols))
        )

    def _leading_to_finals(self) -> set[str]:
        sources = defaultdict(list)
        for source, leaving in self._arcs.items():
            for arc in leaving:
                sources[arc.target].append(source)
        for source, targets in self._empty_arcs.items():
            for target in targets:
                sources[target].append(source)
        return set(_reachable(self.finals, sources))


def _reachable(origins: Iterable[str], steps: Mapping[str, list[str]]) -> Iterator[str]:
    found = list(origins)
    seen = set(found)
    for state in found:
        yield state
        for other in steps.get(state, ()):
            if other not in seen:
                seen.add(other)
                found.append(other)


def _refuse_over(limit: int, count: int, things: str) -> None:
    if count > limit:
        raise InputError(f"the automaton has over {limit:,} {things}, the limit")


def merge_twins(automaton: Automaton) -> Automaton:
    """States with the same arcs out become one, and all are numbered afresh from 0."""
    while len((merged := _merge_once(automaton)).states) < len(automaton.states):
        automaton = merged
    return merged


def _merge_once(automaton: Automaton) -> Automaton:
    leader = {state: state for state in automaton.states}
    leaving = defaultdict(list)
    for arc in automaton.arcs:
        leaving[arc.source].append(arc)
    first: dict[tuple[bool, frozenset[tuple[str, str]]], str] = {}
    # From the end, so that a merge lets the states before it merge too.
    for state in reversed(automaton.states):
        exits = frozenset((symbol, leader[target]) for _, symbol, target in leaving[state])
        leader[state] = first.setdefault((state in automaton.finals, exits), state)
    numbers: dict[str, str] = {}
    name = {s: numbers.setdefault(leader[s], str(len(numbers))) for s in automaton.states}
    return Automaton(
        tuple(numbers.values()),
        frozenset(name[state] for state in automaton.starts),
        frozenset(name[state] for state in automaton.finals),
        tuple(dict.fromkeys(Arc(name[s], symbol, name[t]) for s, symbol, t in automaton.arcs)),
        automaton.alphabet,
    )
