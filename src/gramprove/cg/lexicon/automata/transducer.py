"""A transducer from word forms to analyses, and how one is put together."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import zip_longest

from gramprove.cg.lexicon.automata.flags import Flag
from gramprove.cg.lexicon.automata.graph import Grouping, Incoming, sources_of
from gramprove.cg.lexicon.automata.symbols import (
    EPSILON,
    FIRST_FLAG,
    FIRST_TAG,
    MAX_SYMBOLS,
    RESERVED,
    shared_length,
)
from gramprove.errors import InputError

START = 0
MAX_STATES = 20_000_000
_MAX_LABELS = 0x110000

Arc = tuple[str, str, int]
"""Input, output and target. A flag diacritic is the output of an arc without input."""


@dataclass(frozen=True)
class Transducer:
    """State s has the arcs numbered `offsets[s]` to `offsets[s + 1]`, sorted by their input."""

    finals: frozenset[int]
    offsets: array[int]
    inputs: str
    outputs: str
    targets: array[int]
    tags: tuple[str, ...]
    flags: tuple[Flag, ...]

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def arcs(self, state: int) -> Iterator[Arc]:
        low, high = self.offsets[state], self.offsets[state + 1]
        return zip(self.inputs[low:high], self.outputs[low:high], self.targets[low:high])  # noqa: B905

    def incoming(self) -> Incoming:
        return Incoming(sources_of(self.offsets), self.targets, len(self))

    def symbol_of(self, tag: str) -> str | None:
        return chr(ord(FIRST_TAG) + self.tags.index(tag)) if tag in self.tags else None

    def symbol_of_flag(self, flag: Flag) -> str | None:
        return chr(ord(FIRST_FLAG) + self.flags.index(flag)) if flag in self.flags else None


class Draft:
    """Arcs in any order, kept flat so that there is room for millions."""

    def __init__(self, states: int = 0) -> None:
        self.finals: set[int] = set()
        self.sources, self.targets = array("i"), array("i")
        self.inputs: list[str] = []
        self.outputs: list[str] = []
        self.states = states
        self._shared: dict[str, str] = {}

    def state(self) -> int:
        _check_size(self.states, MAX_STATES)
        self.states += 1
        return self.states - 1

    def arc(self, source: int, letter: str, output: str, target: int) -> None:
        self.sources.append(source)
        self.inputs.append(self._shared.setdefault(letter, letter))
        self.outputs.append(self._shared.setdefault(output, output))
        self.targets.append(target)

    def path(self, source: int, inputs: str, outputs: str, target: int) -> None:
        """The two sides in step from the left."""
        if len(inputs) > 1 or len(outputs) > 1:
            *leading, (inputs, outputs) = zip_longest(inputs, outputs, fillvalue=EPSILON)
            for pair in leading:
                self.arc(source, *pair, source := self.state())
        self.arc(source, inputs or EPSILON, outputs or EPSILON, target)

    def build(self, start: int, tags: Iterable[str] = (), flags: Iterable[Flag] = ()) -> Transducer:
        """The states that lie on a path from `start` to a final state, numbered breadth first."""
        useful = Incoming(self.sources, self.targets, self.states).leading_to(self.finals)
        outgoing = Grouping(self.sources, self.states)

        def arcs_of(state: int) -> list[Arc]:
            return [(self.inputs[n], self.outputs[n], self.targets[n]) for n in outgoing[state]]

        numbers, order = array("i", [-1]) * self.states, array("i", [start])
        numbers[start] = START
        offsets, targets = array("i", [0]), array("i")
        inputs, outputs = [], []
        for state in order:
            arcs = self._gathered(start, arcs_of) if state == start else arcs_of(state)
            for letter, output, target in sorted(set(arcs)) if len(arcs) > 1 else arcs:
                if useful[target]:
                    if numbers[target] < 0:
                        numbers[target] = len(order)
                        order.append(target)
                    inputs.append(letter)
                    outputs.append(output)
                    targets.append(numbers[target])
            offsets.append(len(targets))
        finals = frozenset(numbers[state] for state in self.finals if numbers[state] >= 0)
        sides = "".join(inputs), "".join(outputs)
        return Transducer(finals, offsets, *sides, targets, tuple(tags), tuple(flags))

    def _gathered(self, start: int, arcs_of: Callable[[int], list[Arc]]) -> list[Arc]:
        """Every look-up would otherwise first visit each paradigm with which entries begin."""
        states, seen, arcs = [start], {start}, []
        for state in states:
            for arc in arcs_of(state):
                if arc[:2] != (EPSILON, EPSILON) or arc[2] in self.finals:
                    arcs.append(arc)
                elif arc[2] not in seen:
                    seen.add(arc[2])
                    states.append(arc[2])
        return arcs


class Symbols:
    """Gives tags and flag diacritics their characters."""

    def __init__(self) -> None:
        self.tags: dict[str, str] = {}
        self.flags: dict[Flag, str] = {}

    def tag(self, name: str) -> str:
        return self.tags.get(name) or self.tags.setdefault(name, _next(FIRST_TAG, self.tags))

    def flag(self, flag: Flag) -> str:
        return self.flags.setdefault(flag, _next(FIRST_FLAG, self.flags))


Insert = Callable[[int], int]
"""Builds a piece of transducer that leads to the given state, and returns its first state."""


class Builder(Symbols):
    """Collects states. A path is written as a string, with a character for each of its labels."""

    def __init__(self, *, most_states: int = MAX_STATES) -> None:
        super().__init__()
        self._most_states = min(most_states, MAX_STATES)
        self.arcs: list[list[Arc]] = []
        self.finals: set[int] = set()
        self._labels: list[tuple[str, str] | Insert] = []
        self._codes: dict[tuple[str, str] | Insert, str] = {}
        self._inserted: dict[tuple[str, int], int] = {}
        self._shared: dict[tuple[Arc, ...], int] = {}

    def state(self, *, final: bool = False) -> int:
        _check_size(len(self.arcs), self._most_states)
        if final:
            self.finals.add(len(self.arcs))
        self.arcs.append([])
        return len(self.arcs) - 1

    def label(self, label: tuple[str, str] | Insert) -> str:
        """A path of one step: a pair of symbols, or a piece to insert."""
        code = self._codes.get(label)
        if code is None:
            if len(self._labels) == _MAX_LABELS:
                raise InputError(f"the lexicon has over {_MAX_LABELS:,} paradigms, the limit")
            code = self._codes[label] = chr(len(self._labels))
            self._labels.append(label)
        return code

    def path(self, inputs: str, outputs: str) -> str:
        """The two sides in step from the left."""
        length = max(len(inputs), len(outputs))
        pairs = zip(inputs.ljust(length, EPSILON), outputs.ljust(length, EPSILON), strict=True)
        codes = self._codes
        return "".join([codes.get(pair) or self.label(pair) for pair in pairs])

    def union(self, paths: Iterable[str], end: int) -> int:
        """A state from which the paths lead to `end`, with common beginnings and ends shared."""
        unfinished: list[list[Arc]] = [[]]
        previous = ""
        for path in sorted(set(paths)):
            self._finish(unfinished, previous, shared_length(previous, path))
            unfinished += [[] for _ in range(len(path) + 1 - len(unfinished))]
            unfinished[-1].append((EPSILON, EPSILON, end))
            previous = path
        self._finish(unfinished, previous, 0)
        return self._share(unfinished[0])

    def _finish(self, unfinished: list[list[Arc]], path: str, kept: int) -> None:
        for code in reversed(path[kept:]):
            target = self._share(unfinished.pop())
            label = self._labels[ord(code)]
            if isinstance(label, tuple):
                unfinished[-1].append((*label, target))
                continue
            if (code, target) not in self._inserted:
                self._inserted[code, target] = label(target)
            unfinished[-1].append((EPSILON, EPSILON, self._inserted[code, target]))

    def _share(self, arcs: list[Arc]) -> int:
        if len(arcs) == 1 and arcs[0][0] == arcs[0][1] == EPSILON:
            return arcs[0][2]
        key = tuple(arcs)
        state = self._shared.get(key)
        if state is None:
            state = self._shared[key] = self.state()
            self.arcs[state] = arcs
        return state

    def build(self, start: int) -> Transducer:
        """The states that lie on a path from `start` to a final state."""
        draft = Draft(len(self.arcs))
        draft.finals = self.finals
        for source, arcs in enumerate(self.arcs):
            for letter, output, target in arcs:
                draft.arc(source, letter, output, target)
        return draft.build(start, self.tags, self.flags)


def letters(text: str) -> str:
    """The text, which must not hold characters that stand for other symbols."""
    if found := RESERVED.search(text):
        raise InputError(f"the character U+{ord(found[0]):04X} cannot be used in a lexicon")
    return text


def _check_size(states: int, most: int) -> None:
    if states >= most:
        raise InputError(f"the lexicon needs over {most:,} states, the limit")


def _next(first: str, taken: dict[str, str] | dict[Flag, str]) -> str:
    if len(taken) >= MAX_SYMBOLS:
        raise InputError(f"the lexicon has more than {MAX_SYMBOLS:,} tags or flags, the limit")
    return chr(ord(first) + len(taken))
