"""A window as a row of bits, and which of them a set matches."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from itertools import accumulate
from typing import TypeVar

from gramprove.cg.engine.scope import Binding, Scope
from gramprove.cg.engine.tuned.screen import Screen
from gramprove.cg.parallel.logic import TRUE, Formula, bits_of, given
from gramprove.cg.semantics.circuit import Budget
from gramprove.cg.stream.model import Word
from gramprove.cg.stream.windows import Cohort
from gramprove.cg.syntax.model import TagSet

K = TypeVar("K")
V = TypeVar("V")

MAX_STEPS = 1_000_000
"""The most work for one window, in cohorts scanned, gates and the like."""
_KEPT = 2**15


class Memo(dict[K, V]):
    """Computes what it lacks, and starts afresh when it is full."""

    def __init__(self, compute: Callable[[K], V], size: int = _KEPT) -> None:
        super().__init__()
        self._compute = compute
        self._size = size

    def __missing__(self, key: K) -> V:
        if len(self) >= self._size:
            self.clear()
        value = self[key] = self._compute(key)
        return value


class Seek(Enum):
    MATCH = auto()
    MATCH_OR_STATIC = auto()
    """A cohort's static tags count as a reading that is never removed."""
    MISMATCH = auto()
    """A reading that has the level, and does not match there."""


@dataclass(frozen=True, slots=True, eq=False)
class Probe:
    set: TagSet
    level: int | None
    seek: Seek
    captures: bool
    """Whether its rule has a use for regex groups."""
    binds: bool
    """Whether it may set or read bindings."""


@dataclass(frozen=True, slots=True, eq=False)
class Bindings:
    """What unification and regex groups have settled so far."""

    items: Mapping[TagSet, Binding]
    wildcards: Mapping[str, str]
    captures: tuple[str, ...]


UNBOUND = Bindings({}, {}, ())

Groups = list[tuple[Bindings, int]]
"""The readings of a cohort that match a set, by the bindings that they leave."""


class View(dict[Probe, int]):
    """For all words that the grammar cannot tell apart: the readings that each probe finds."""

    __slots__ = ("_screen", "_sets", "_word", "full", "width")

    def __init__(self, screen: Screen, word: Word) -> None:
        self._screen = screen
        self._word = word
        self._sets: list[int] = []
        """For each reading, the screen's bits of the sets that it matches."""
        count = len(word.readings)
        self.full = (1 << count) - 1
        self.width = count + 1 if count > 1 else 0
        """An unambiguous cohort needs no bits. Any other has a spare one after its readings."""

    def __missing__(self, probe: Probe) -> int:
        word, profile = self._word, self._word.profile
        bit = self._screen.set_bits[probe.set, probe.level]
        if not profile.some_reading & bit:
            mask = 0
        elif profile.every & bit and probe.level == 0:
            mask = self.full
        else:
            alone = (self._screen.profile(word.having([each])) for each in word.readings)
            self._sets = self._sets or [each.some_reading for each in alone]
            mask = sum([1 << place for place, sets in enumerate(self._sets) if sets & bit])
        if probe.seek is Seek.MATCH_OR_STATIC and word.static and probe.level == 0:
            (is_static,) = self._screen.matching(probe.set, 0, [word.static])
            mask = self.full if is_static else mask
        found = self[probe] = self.sought(probe, mask)
        return found

    def sought(self, probe: Probe, matching: int) -> int:
        """A mask within the cohort, or TRUE for all of it: one reading is sure to survive."""
        if probe.seek is Seek.MISMATCH:
            readings = enumerate(self._word.readings)
            matching ^= sum(1 << place for place, whole in readings if whole.at(probe.level))
        return TRUE if matching == self.full else matching


class Matcher:
    """Remembers, from window to window, what each word matches."""

    def __init__(self, screen: Screen) -> None:
        self._screen = screen
        self._scope = Scope()
        self._by_kind: dict[Hashable, View] = {}
        self._groups: dict[tuple[Probe, Word, Bindings], Groups] = {}
        self._bindings: dict[Hashable, Bindings] = {}
        self.views = Memo(self._view)

    def _view(self, word: Word) -> View:
        depths = tuple(len(list(whole.levels())) if whole.sub else 1 for whole in word.readings)
        kind = word.profile, depths
        if kind not in self._by_kind:
            if len(self._by_kind) > _KEPT:
                self._by_kind.clear()
            self._by_kind[kind] = View(self._screen, word)
        return self._by_kind[kind]

    def groups(self, probe: Probe, cohort: Cohort, bindings: Bindings) -> Groups:
        key = probe, cohort.word, bindings
        if key not in self._groups:
            if len(self._groups) > _KEPT:
                self._groups.clear()
                self._bindings.clear()
            self._groups[key] = self._match(probe, cohort, bindings)
        return self._groups[key]

    def _match(self, probe: Probe, cohort: Cohort, before: Bindings) -> Groups:
        scope, sets = self._scope, self._screen.program.sets
        scope.capturing = probe.captures
        groups: dict[Bindings, int] = {}
        for place, whole in enumerate(cohort.word.readings):
            scope.bindings, scope.wildcards = before.items, before.wildcards
            scope.captures = before.captures
            reading = whole.at(probe.level)
            if reading and sets.matches(probe.set, reading, cohort, scope):
                key = (*scope.bindings.items(),), (*scope.wildcards.items(),), scope.captures
                after = Bindings(scope.bindings, scope.wildcards, scope.captures)
                after = self._bindings.setdefault(key, after)
                groups[after] = groups.get(after, 0) | 1 << place
        return list(groups.items())


class Row:
    """The cohorts of a window, from `>>>` on."""

    def __init__(self, matcher: Matcher, cohorts: list[Cohort]) -> None:
        self._matcher = matcher
        self.cohorts = cohorts
        self.length = len(cohorts)
        self.budget = Budget(MAX_STEPS)
        known = matcher.views
        self.views = views = [known[cohort.word] for cohort in cohorts]
        self.shifts = shifts = [0, *accumulate([view.width for view in views])]
        self._by_spare_bit = {
            shifts[position + 1] - 1: view.full << shifts[position]
            for position, view in enumerate(views)
            if view.width
        }
        self.readings = sum(self._by_spare_bit.values())
        """Those of the ambiguous cohorts."""
        self._firsts = self.readings & ~(self.readings << 1)
        self.scans: dict[Hashable, Formula] = {}
        """The results of scans, which many targets may ask for."""

    def some(self, probe: Probe, position: int, bindings: Bindings) -> int:
        """That a reading which the probe finds survives."""
        if probe.binds:
            matching = sum(mask for _, mask in self.groups(probe, position, bindings))
            found = self.views[position].sought(probe, matching)
        else:
            found = self.views[position][probe]
        return found << self.shifts[position] if found > 0 else found

    def groups(self, probe: Probe, position: int, bindings: Bindings) -> Groups:
        return self._matcher.groups(probe, self.cohorts[position], bindings)

    def placed(self, mask: int, position: int) -> int:
        """That one of these readings of a cohort survives."""
        return TRUE if mask == self.views[position].full else mask << self.shifts[position]

    def holds(self, formula: Formula, kept: int) -> bool:
        """Whether it is true if just these readings survive."""
        known: dict[int, Formula] = {}
        value = given(formula, kept, self.readings & ~kept, known)
        self.budget.spend(len(known))
        return value == TRUE

    def position_of(self, place: int) -> int:
        return bisect_right(self.shifts, place) - 1

    def cohorts_within(self, mask: int) -> list[int]:
        """The cohorts that have all their readings in the mask: adding 1 to those overflows."""
        overflow = (mask + self._firsts) & ~self.readings
        return [self._by_spare_bit[place] for place in bits_of(overflow)] if overflow else []
