"""Ambiguity classes: the sets of tag sequences that one word form can have.

The transducer is determinised on its input, with case folded. Lemmas are dropped, so all words
that inflect alike come to the same subset of states, and their paradigm is followed only once.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache

from gramprove.cg.lexicon.automata.flags import OPTIONAL, UNSET, FlagMachine
from gramprove.cg.lexicon.automata.generate import STRANGE_LETTER
from gramprove.cg.lexicon.automata.reach import Reach
from gramprove.cg.lexicon.automata.symbols import (
    ANY,
    BOUNDARY,
    EPSILON,
    FIRST_FLAG,
    FIRST_TAG,
)
from gramprove.cg.lexicon.automata.transducer import START, Transducer

OVERLONG = "…"
"""Stands for every tag sequence past the limits, such as those that a cycle builds."""
_MOST_PARTS = 5
_MOST_TAGS = 40
_MAX_WORK = 16_000_000
_LEAST_WORK = 50_000
_WORK_PER_ARC = 2_000
_MOST_KEPT = 1_600_000
"""Threads and subsets, which take about 500 bytes each."""
_LEAST_KEPT = 200_000
_KEPT_PER_ARC = 12
_EXAMPLES = 12
_DETOURS = 3

_Thread = tuple[int, int, str]
"""One path in progress: its state, its flag settings, and its tags and boundaries so far."""
_Subset = tuple[int, ...]


@dataclass
class Classes:
    examples: dict[tuple[str, ...], list[str]] = field(default_factory=dict)
    """For each class, some forms that have it if written in capitals."""
    complete: bool = True
    """False if there were too many: then these are the classes of the shortest forms."""


class _OutOfWorkError(Exception):
    pass


def ambiguity_classes(transducer: Transducer, reach: Reach, *, work: int = _MAX_WORK) -> Classes:
    work = min(work, _LEAST_WORK + _WORK_PER_ARC * len(transducer.targets))
    # Endless analyses need an outline in any case, and then the classes only give examples.
    room = 0 if reach.has_endless_analyses else _KEPT_PER_ARC * len(transducer.targets)
    return _Determiniser(transducer, reach, work, min(_LEAST_KEPT + room, _MOST_KEPT)).run()


class _Determiniser:
    def __init__(self, transducer: Transducer, reach: Reach, work: int, room: int) -> None:
        self._transducer = transducer
        self._work = work
        self._room = room
        flagless = set(transducer.flags) <= {OPTIONAL}
        self._tagless = [flagless and reach.is_tagless(state) for state in range(len(transducer))]
        self._ending = cache(self._find_ending)
        self._endings: dict[int, str] = {}
        self._flags = FlagMachine(transducer.flags, optional_entries=True)
        self._folded = {letter: letter.lower()[0] for letter in set(transducer.inputs)}
        self._threads: list[_Thread] = []
        self._numbers: dict[_Thread, int] = {}
        self._futures: dict[int, tuple[tuple[str, ...], tuple[tuple[str, int], ...]]] = {}
        self._forms: list[str] = [""]
        self._parents: list[int] = [0]
        self._detours: dict[int, list[str]] = defaultdict(list)

    def run(self) -> Classes:
        subsets: list[_Subset] = [(self._number((START, UNSET, "")),)]
        nodes = {subsets[0]: 0}
        ends: dict[tuple[str, ...], list[int]] = defaultdict(list)
        classes = Classes()
        try:
            for node, subset in enumerate(subsets):
                shapes = self._settled(node, subset)
                shapes, moves = (shapes, []) if shapes else self._expand(subset)
                if shapes and len(known := ends[shapes]) < _EXAMPLES:
                    known.append(node)
                for letter, following in moves:
                    form = self._forms[node] + (STRANGE_LETTER if letter == ANY else letter)
                    child = nodes.setdefault(following, len(subsets))
                    if child == len(subsets):
                        subsets.append(following)
                        self._forms.append(form)
                        self._parents.append(node)
                        self._spend(3)
                    elif len(self._detours[child]) < _DETOURS:
                        self._detours[child].append(form)
        except _OutOfWorkError:
            classes.complete = False
        classes.examples = {shapes: self._examples(found) for shapes, found in ends.items()}
        return classes

    def _settled(self, node: int, subset: _Subset) -> tuple[str, ...]:
        """The class of all the subset's words, if they have one. Multiwords' tails end here."""
        threads = self._threads
        if not all(self._tagless[threads[thread][0]] for thread in subset):
            return ()
        states, _, shapes = map(set, zip(*(threads[thread] for thread in subset), strict=True))
        if len(states) * len(shapes) > len(subset):
            return ()
        self._endings[node] = self._ending(min(states))
        return tuple(sorted(shapes))

    def _find_ending(self, start: int) -> str:
        endings = {start: ""}
        for state in (order := [start]):
            if state in self._transducer.finals:
                break
            for letter, _, target in self._transducer.arcs(state):
                if target not in endings:
                    endings[target] = endings[state] + self._folded[letter]
                    order.append(target)
        return endings[state].replace(EPSILON, "").replace(ANY, STRANGE_LETTER)

    def _expand(self, subset: _Subset) -> tuple[tuple[str, ...], list[tuple[str, _Subset]]]:
        shapes: set[str] = set()
        moves: dict[str, set[int]] = defaultdict(set)
        for thread in subset:
            finished, steps = self._futures.get(thread) or self._future(thread)
            shapes.update(finished)
            for letter, following in steps:
                moves[letter].add(following)
            self._work -= len(steps) // 4
        self._spend(1 + len(subset) // 4)
        if anything := moves.get(ANY):
            for threads in moves.values():
                threads |= anything
        letters = sorted(moves, key=lambda letter: (not letter.isalpha(), letter))
        return tuple(sorted(shapes)), [(c, tuple(sorted(moves[c]))) for c in letters]

    def _future(self, number: int) -> tuple[tuple[str, ...], tuple[tuple[str, int], ...]]:
        """The tag sequences with which the thread can end now, and where each letter takes it."""
        finished, steps = [], []
        closure = [self._threads[number]]
        seen = set(closure)
        for state, settings, shape in closure:
            if state in self._transducer.finals:
                finished.append(shape)
            for letter, output, target in self._transducer.arcs(state):
                thread = (target, settings, shape)
                if output >= FIRST_FLAG:
                    if (changed := self._flags[settings, output]) is None:
                        continue
                    thread = (target, changed, shape)
                elif output >= FIRST_TAG or output == BOUNDARY:
                    thread = (target, settings, _extended(shape, output))
                if letter != EPSILON:
                    steps.append((self._folded[letter], self._number(thread)))
                elif thread not in seen:
                    seen.add(thread)
                    closure.append(thread)
                    self._spend(1)
        self._spend(1 + len(steps))
        future = self._futures[number] = (tuple(finished), tuple(steps))
        return future

    def _number(self, thread: _Thread) -> int:
        number = self._numbers.setdefault(thread, len(self._threads))
        if number == len(self._threads):
            self._threads.append(thread)
        return number

    def _spend(self, work: int) -> None:
        self._work -= work
        if self._work < 0 or len(self._threads) + len(self._forms) > self._room:
            raise _OutOfWorkError

    def _examples(self, nodes: list[int]) -> list[str]:
        forms = [self._forms[node] + self._endings.get(node, "") for node in nodes]
        for node, form in zip(nodes, list(forms), strict=True):
            while node and len(forms) < 4 * _EXAMPLES:
                ending = form[len(self._forms[node]) :]
                forms += [other + ending for other in self._detours.get(node, ())]
                node = self._parents[node]
        return sorted(set(forms), key=awkwardness)[:_EXAMPLES]


def awkwardness(form: str) -> tuple[bool, bool, int, str]:
    """Orders forms so that short, plain, lower-case ones come first."""
    return form != form.lower(), not form.isalpha(), max(len(form), 4), form


def _extended(shape: str, symbol: str) -> str:
    if shape == OVERLONG or len(shape) >= _MOST_TAGS:
        return OVERLONG
    if symbol == BOUNDARY and shape.count(BOUNDARY) + 1 >= _MOST_PARTS:
        return OVERLONG
    return shape + symbol
