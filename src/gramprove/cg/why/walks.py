"""A record of where a contextual test went, and the place at which it failed."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import NamedTuple

from gramprove.cg.engine.contexts import Contexts, Visit
from gramprove.cg.engine.scope import Bindings, Scope
from gramprove.cg.engine.sets import Sets
from gramprove.cg.engine.steps import Step
from gramprove.cg.stream.model import Reading, Word
from gramprove.cg.stream.windows import Cohort
from gramprove.cg.syntax.model import TagSet, Test


class Seen(NamedTuple):
    """A cohort as it was at the time."""

    place: int
    """In the input, from 0; -1 for `>>>`, and for a cohort that a rule inserted."""
    word: Word


class Kind(Enum):
    NO_WORD = auto()
    NO_MATCH = auto()
    NOT_FOUND = auto()
    """A scan looked at every word."""
    AMBIGUOUS = auto()
    BARRIER = auto()
    FORBIDDEN = auto()
    NEGATED = auto()
    UNIFICATION = auto()
    OWN_TARGET = auto()
    """The scan may not pass it."""
    UNCLEAR = auto()


@dataclass(frozen=True)
class Fault:
    kind: Kind
    step: Test
    start: Seen
    """Where the step counts from."""
    at: Seen | None = None
    readings: tuple[Reading, ...] = ()
    """Those of `at` that are to blame."""
    bindings: Bindings = field(default_factory=dict)
    route: tuple[tuple[Test, Seen], ...] = ()
    """The earlier steps of the chain, with the words that they came to."""
    is_one_of_several: bool = False
    """It is in the alternative that came furthest."""
    looked_at: frozenset[int] = frozenset()


@dataclass
class _Stop:
    cohort: Cohort
    bindings: Bindings
    links: list[_Walk] = field(default_factory=list)
    visit: Visit | None = None


@dataclass
class _Walk:
    step: Step
    start: Cohort
    stops: list[_Stop] = field(default_factory=list)
    alternatives: list[_Walk] = field(default_factory=list)
    holds: bool = False


def seen(cohort: Cohort) -> Seen:
    return Seen(cohort.origin, cohort.word)


class RecordingContexts(Contexts):
    def __init__(self, sets: Sets, scope: Scope, *, always_span: bool) -> None:
        super().__init__(sets, scope, always_span=always_span)
        self._walks: list[_Walk] = []
        self._last: _Walk | None = None
        self._places: set[int] = set()

    def holds(self, step: Step, start: Cohort, wall: Cohort | None = None) -> bool:
        self._walks, self._places = [], set()
        return super().holds(step, start, wall)

    def run(self, step: Step, start: Cohort, wall: Cohort | None) -> Cohort | None:
        walk = _Walk(step, start)
        for outer in self._walks[-1:]:
            (outer.stops[-1].links if outer.stops else outer.alternatives).append(walk)
        self._walks.append(walk)
        found = super().run(step, start, wall)
        self._last, walk.holds = self._walks.pop(), found is not None
        return found

    def visit(
        self, step: Step, cohort: Cohort, wall: Cohort | None, *, is_self: bool = False
    ) -> Visit:
        self._walks[-1].stops.append(stop := _Stop(cohort, self._scope.bindings))
        self._places.add(cohort.origin)
        stop.visit = super().visit(step, cohort, wall, is_self=is_self)
        return stop.visit

    def fault(self) -> Fault:
        """Of the test that has just failed."""
        assert self._last
        bindings, captures = self._scope.bindings, self._scope.captures
        fault = self._fault_of(self._last, ())
        self._scope.bindings, self._scope.captures = bindings, captures
        return replace(fault, looked_at=frozenset(self._places))

    def _fault_of(self, walk: _Walk, route: tuple[tuple[Test, Seen], ...]) -> Fault:
        step, start = walk.step, seen(walk.start)

        def fault(
            kind: Kind, stop: _Stop | None = None, readings: list[Reading] | None = None
        ) -> Fault:
            at, bound = (seen(stop.cohort), stop.bindings) if stop else (None, {})
            return Fault(kind, step.test, start, at, tuple(readings or ()), bound, route)

        if step.negated:
            found = _successes(walk)
            if not found or found[0][0].inverted:
                return fault(Kind.NEGATED)
            first, stop = found[0]
            rest = tuple((each.test, seen(at.cohort)) for each, at in found if not each.inverted)
            negated = fault(Kind.NEGATED, stop, self._matching(first.set, stop, first.level))
            return replace(negated, route=route + rest)
        deeper = [self._fault_of(each, route) for each in walk.alternatives if not each.holds]
        if deeper:
            nearest = max(deeper, key=_progress)
            return replace(nearest, is_one_of_several=True) if deeper[1:] else nearest
        if not walk.stops:
            is_absent = step.set is not None and step.kinship != "B"
            return fault(Kind.NO_WORD if is_absent else Kind.UNCLEAR)
        matches = [(s, self._matching(step.set, s, step.level, step.careful)) for s in walk.stops]
        if step.inverted or step.needs_none:
            for stop, matching in matches:
                if matching and (
                    not stop.links if step.inverted else stop.visit and stop.visit.good
                ):
                    return fault(Kind.FORBIDDEN, stop, matching)
        deeper = [
            self._fault_of(link, (*route, (step.test, seen(stop.cohort))))
            for stop in walk.stops
            for link in stop.links
            if not link.holds
        ]
        if deeper:
            return max(deeper, key=_progress)
        if step.inverted or step.needs_none:
            return fault(Kind.UNCLEAR, walk.stops[-1])
        for stop, matching in matches if step.careful else ():
            if matching and (others := [r for r in self._all(stop, step) if r not in matching]):
                return fault(Kind.AMBIGUOUS, stop, others)
        for stop, matching in matches:
            if stop.visit and stop.visit.cohort is None:
                return fault(Kind.OWN_TARGET, stop)
            unbound = _Stop(stop.cohort, {})
            if not matching and stop.bindings and self._matching(step.set, unbound, step.level):
                return fault(Kind.UNIFICATION, stop)
        for stop in walk.stops:
            if stop.visit and stop.visit.barred and step.goes_on:
                barriers = step.test.barrier, step.test.careful_barrier
                found_there = (self._matching(each, stop, 0) for each in barriers)
                return fault(Kind.BARRIER, stop, next(filter(None, found_there), None))
        if step.needs_all:
            return fault(Kind.NO_MATCH, walk.stops[-1])
        if any(matching for _, matching in matches):
            return fault(Kind.UNCLEAR, walk.stops[-1])
        is_single = len(walk.stops) == 1 and not step.goes_on
        return fault(Kind.NO_MATCH, walk.stops[0]) if is_single else fault(Kind.NOT_FOUND)

    def _all(self, stop: _Stop, step: Step) -> list[Reading]:
        return [each for each in _visible(stop.cohort.word, step) if each.at(step.level)]

    def _matching(
        self, tag_set: TagSet | None, stop: _Stop, level: int | None, alike: bool = False
    ) -> list[Reading]:
        """With `alike`, what the first match binds holds for the others."""
        found: list[Reading] = []
        word = stop.cohort.word
        for whole in (*word.readings, *filter(None, [word.static])) if tag_set else ():
            if not (alike and found):
                self._scope.bindings = stop.bindings
            reading = whole.at(level)
            if (
                tag_set
                and reading
                and self._sets.matches(tag_set, reading, stop.cohort, self._scope)
            ):
                found.append(whole)
        return found


def _visible(word: Word, step: Step) -> tuple[Reading, ...]:
    removed = {"D": word.deleted, "d": word.delayed, "I": word.ignored}
    return sum(
        (each for letter, each in removed.items() if letter in step.modifiers), word.readings
    )


def _successes(walk: _Walk) -> list[tuple[Step, _Stop]]:
    """The steps by which a chain came to hold."""
    for each in walk.alternatives:
        if each.holds:
            return _successes(each)
    for stop in reversed(walk.stops):
        if stop.visit and stop.visit.good:
            onward = (
                _successes(link) for link in stop.links if link.holds and not link.step.negated
            )
            return [(walk.step, stop), *next(onward, [])]
    return []


def _progress(fault: Fault) -> tuple[int, bool]:
    return len(fault.route), fault.kind not in (Kind.NO_WORD, Kind.NO_MATCH, Kind.NOT_FOUND)
