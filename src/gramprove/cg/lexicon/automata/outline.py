"""The tag sequences of single parts, for a transducer whose whole analyses are too many."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator
from functools import cache, reduce
from operator import or_
from typing import NamedTuple

from gramprove.cg.lexicon.automata.reach import Reach
from gramprove.cg.lexicon.automata.symbols import BOUNDARY, is_tag
from gramprove.cg.lexicon.automata.transducer import START, Transducer

_MOST_SKETCHES = 40_000
_SKETCHES_PER_ARC = 200
_MOST_TAGS = 30
_VISITS_PER_STATE = 8
"""After each sequence of prefixes, all the stems are gone through again."""
_SPARE_VISITS = 1_000_000


class Sketch(NamedTuple):
    """Parts that begin with `tags`, and go on with any of `maybe`."""

    tags: str
    maybe: tuple[str, ...]
    first: bool
    last: bool


def outline(
    transducer: Transducer, reach: Reach, *, most: int = _MOST_SKETCHES
) -> Iterator[Sketch]:
    """Covers every part but those in the middle of an analysis. Flags are not obeyed."""
    most = min(most, _SKETCHES_PER_ARC * len(transducer.targets))
    visits = _SPARE_VISITS + _VISITS_PER_STATE * len(transducer)

    @cache
    def expand(states: frozenset[int]) -> tuple[bool, bool, list[tuple[str, frozenset[int]]]]:
        nonlocal visits
        closure, seen = list(states), set(states)
        moves: dict[str, set[int]] = defaultdict(set)
        for state in closure:
            for _, output, target in transducer.arcs(state):
                if output == BOUNDARY or is_tag(output):
                    moves[output].add(target)
                elif target not in seen:
                    seen.add(target)
                    closure.append(target)
        visits -= len(closure)
        goes_on = bool(moves.pop(BOUNDARY, None))
        following = [(tag, frozenset(moves[tag])) for tag in sorted(moves)]
        return not transducer.finals.isdisjoint(seen), goes_on, following

    @cache
    def tags_ahead(states: frozenset[int]) -> tuple[str, ...]:
        return reach.tags_of(reduce(or_, (reach[state] for state in states)))

    arcs = zip(transducer.outputs, transducer.targets, strict=True)
    joints = frozenset(target for output, target in arcs if output == BOUNDARY)
    pending = deque([("", True, frozenset([START]))] + [("", False, joints)] * bool(joints))
    while pending and most > len(pending) and visits > 0 and len(pending[0][0]) < _MOST_TAGS:
        tags, first, states = pending.popleft()
        ends, goes_on, following = expand(states)
        for last in [True] * ends + [False] * (goes_on and first):
            most -= 1
            yield Sketch(tags, (), first, last)
        pending += [(tags + tag, first, after) for tag, after in following]
    for tags, first, states in pending:
        for last in (True, False) if first and joints else (True,):
            yield Sketch(tags, tags_ahead(states), first, last)
