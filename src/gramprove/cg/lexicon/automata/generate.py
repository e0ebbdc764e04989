"""The word forms that have a part with a given lemma and tags."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from gramprove.cg.lexicon.automata.flags import UNSET, FlagMachine
from gramprove.cg.lexicon.automata.reach import JOINTS, LETTER, NO_LETTER, Reach, tag_bit
from gramprove.cg.lexicon.automata.symbols import (
    ANY,
    BOUNDARY,
    EPSILON,
    FIRST_FLAG,
    FIRST_TAG,
    Choices,
    is_letter,
)
from gramprove.cg.lexicon.automata.transducer import START, Arc, Transducer

STRANGE_LETTER = "ǂ"
"""Stands in a form for a letter outside the alphabet."""

_MISSED, _MET = -1, -2
_LONGEST_FORM = 60
_VISITS = 12
_REMEMBERED_TURNS = 2**16


class Goal(NamedTuple):
    """What one part of the analysis must be like. Tags are given by their bits in a `Reach`."""

    needed: tuple[int, ...] = ()
    """Some tag of each."""
    forbidden: int = 0
    lemma: Choices | None = None
    joints: int = JOINTS
    """Where the part may begin, besides at the start."""


class _Path(NamedTuple):
    state: int
    settings: int
    position: int
    """In the lemma; or whether this part has missed the goal, or some part has met it."""
    needed: tuple[int, ...]
    form: str


class Generator:
    def __init__(self, transducer: Transducer, reach: Reach, flags: FlagMachine) -> None:
        self._transducer = transducer
        self._reach = reach
        self._flags = flags
        self._next_letters = cache(self._find_next_letters)
        self._arcs_towards = lru_cache(_REMEMBERED_TURNS)(self._find_arcs_towards)

    def some(self, goal: Goal, *, steps: int) -> Iterator[str]:
        """Forms with plain letters and short endings first."""
        visits: Counter[tuple[object, ...]] = Counter()
        hopeful = [_Path(START, UNSET, 0, goal.needed, "")]
        missed: list[_Path] = []
        distances = self._reach.distances
        while (hopeful or missed) and (steps := steps - 1):
            path = (hopeful or missed).pop()
            # Without a cap, all steps could be spent inside one cycle.
            visits[place := path[:4]] += 1
            if visits[place] > _VISITS or len(path.form) > _LONGEST_FORM:
                continue
            if self._completes(path, goal):
                yield path.form.replace(ANY, STRANGE_LETTER)
            following = self._following(path, goal)
            if len(following) > 1:
                following.sort(key=lambda p: (p.form.islower(), -distances[p.state] - len(p.form)))
            for longer in following:
                (missed if longer.position == _MISSED else hopeful).append(longer)

    def every(self, goal: Goal, *, most: int) -> set[str] | None:
        """All the forms, or None if they are more than `most` or hard to list."""
        forms: set[str] = set()
        pending = [_Path(START, UNSET, 0, goal.needed, "")]
        for _ in range(most * 40):
            if not pending:
                return None if any(ANY in form for form in forms) else forms
            path = pending.pop()
            if self._completes(path, goal):
                forms.add(path.form)
            if len(forms) > most or len(path.form) > _LONGEST_FORM:
                break
            pending += self._following(path, goal)
        return None

    def _completes(self, path: _Path, goal: Goal) -> bool:
        return path.state in self._transducer.finals and self._has_met(path, goal)

    @staticmethod
    def _has_met(path: _Path, goal: Goal) -> bool:
        end = len(goal.lemma) - 1 if goal.lemma else 0
        return path.position == _MET or (path.position == end and not path.needed)

    def _following(self, path: _Path, goal: Goal) -> list[_Path]:
        following = []
        for letter, output, target in self._arcs(path, goal):
            _, settings, position, needed, form = path
            if output >= FIRST_FLAG:
                if (changed := self._flags[settings, output]) is None:
                    continue
                settings = changed
            elif position == _MET or output == EPSILON:
                pass
            elif output == BOUNDARY:
                position, needed = (_MET, ()) if self._has_met(path, goal) else (0, goal.needed)
            elif position == _MISSED:
                pass
            elif output >= FIRST_TAG:
                bit = tag_bit(output)
                needed = tuple(tags for tags in needed if not tags & bit)
                position = _MISSED if bit & goal.forbidden else position
            elif goal.lemma:
                fitting = [after for symbol, after in goal.lemma[position] if symbol == output]
                if not fitting and not goal.joints:
                    continue
                position = fitting[0] if fitting else _MISSED
            ahead = self._reach[target]
            if position >= 0 and not self._may_meet(ahead, position, needed, goal):
                position = _MISSED
            if position == _MISSED:
                needed, later = (), ahead >> self._reach.later
                if not ahead & goal.joints or not all(later & tags for tags in goal.needed):
                    continue
            form = form if letter == EPSILON else form + letter
            following.append(_Path(target, settings, position, needed, form))
        return following

    def _arcs(self, path: _Path, goal: Goal) -> Iterable[Arc]:
        if goal.lemma and not goal.joints and 0 <= path.position < len(goal.lemma) - 1:
            letters = "".join([symbol for symbol, _ in goal.lemma[path.position]])
            return self._arcs_towards(path.state, letters)
        return self._transducer.arcs(path.state)

    def _find_arcs_towards(self, state: int, letters: str) -> list[Arc]:
        """Those by which one of the letters can be the next in this part's lemma."""
        return [
            (letter, output, target)
            for letter, output, target in self._transducer.arcs(state)
            if output in letters
            or (_keeps_lemma_open(output) and not self._next_letters(target).isdisjoint(letters))
        ]

    def _find_next_letters(self, start: int) -> frozenset[str]:
        states, seen, letters = [start], {start}, set()
        for state in states:
            for _, output, target in self._transducer.arcs(state):
                if is_letter(output):
                    letters.add(output)
                elif (
                    _keeps_lemma_open(output)
                    and target not in seen
                    and self._reach[target] & LETTER
                ):
                    seen.add(target)
                    states.append(target)
        return frozenset(letters)

    @staticmethod
    def _may_meet(ahead: int, position: int, needed: tuple[int, ...], goal: Goal) -> bool:
        if goal.lemma and not ahead & (NO_LETTER if position == len(goal.lemma) - 1 else LETTER):
            return False
        return all(ahead & tags for tags in needed)


def _keeps_lemma_open(output: str) -> bool:
    return output == EPSILON or output >= FIRST_TAG
