"""What happened in recent windows, and the order in which that has left each rule's tests.

vislcg3 moves a test that fails to the front of its rule, and keeps that order from window to
window. The fast path does not, so it works the order out afterwards in the rare case that it shows.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from gramprove.cg.engine.tuned.checks import MARGIN, Check
from gramprove.cg.engine.tuned.quick import compile_test
from gramprove.cg.engine.tuned.screen import Profile
from gramprove.cg.engine.tuned.tuning import Tuning
from gramprove.cg.stream.model import Word
from gramprove.cg.syntax.model import Rule

KEPT_WINDOWS = 2**13
_MAX_ORDERS = 200

Moment = tuple[int, int, int]
"""The number of a pass, the index of a rule, and the place of the cohort that it is tried at."""

Order = tuple[int, ...]
"""The numbers of the tests that are known to come first."""


class Change(NamedTuple):
    moment: Moment
    place: int
    after: Word
    renewed: Collection[str] = ()


@dataclass(slots=True)
class Record:
    words: list[Word]
    """As they were before the first pass."""
    passes: list[int] = field(default_factory=list)
    """The rules of each pass."""
    changes: list[Change] = field(default_factory=list)
    is_whole: bool = True
    """False once cohorts have come, gone or moved, which it does not tell."""


class History:
    def __init__(self, tuning: Tuning) -> None:
        self._tuning = tuning
        self._records: deque[Record] = deque(maxlen=KEPT_WINDOWS)
        self._count = 0
        self._known: dict[Rule, tuple[int, Order]] = {}
        """The order of a rule's tests before the window of that number."""
        self._checks: dict[Rule, list[Check | None]] = {}

    def add(self, record: Record) -> None:
        self._records.append(record)
        self._count += 1

    def comes_first(self, rule: Rule, these: set[int], those: set[int], moment: Moment) -> bool:
        """Whether one of `these` tests stands before all of `those`, in the latest window."""
        written = tuple(range(len(rule.tests)))
        start, order = self._known.get(rule, (0, written))
        latest = self._count - 1
        span = 0
        # Recent windows often settle it, whatever the order was before them.
        while span < min(latest - start, len(self._records) - 1):
            orders = self._advance(rule, {()}, self._failures(rule, span, moment))
            answers = {_first_among(possible, these, those) for possible in orders}
            if answers in ({True}, {False}):
                return answers == {True}
            span = span * 8 + 4
        span = min(latest - start, len(self._records) - 1)
        (order,) = self._advance(rule, {order}, self._failures(rule, span, (0, 0, 0)))
        self._known[rule] = latest, order
        (order,) = self._advance(rule, {order}, self._failures(rule, 0, moment))
        return bool(_first_among(order, these, those))

    def _advance(self, rule: Rule, orders: set[Order], failures: Iterable[list[int]]) -> set[Order]:
        for failed in failures:
            if failed:
                orders = {after for order in orders for after in _moved_to_front(order, failed)}
                orders = orders if len(orders) <= _MAX_ORDERS else {()}
        return orders

    def _failures(self, rule: Rule, span: int, until: Moment) -> Iterator[list[int]]:
        """The tests that fail at each try, from `span` windows before the latest on."""
        if rule not in self._checks:
            screen = self._tuning.screen
            self._checks[rule] = [compile_test(t, screen, lambda *_: False) for t in rule.tests]
        checks = list(enumerate(self._checks[rule]))
        for record in islice(self._records, len(self._records) - 1 - span, None):
            for moment, profiles in self._tries(rule, record) if record.is_whole else ():
                if record is self._records[-1] and moment >= until:
                    return
                at = moment[2] + MARGIN
                yield [number for number, check in checks if check and not check(profiles, at)]

    def _tries(self, rule: Rule, record: Record) -> Iterator[tuple[Moment, list[Profile]]]:
        """When vislcg3 came to the rule's tests, and the window as it then was."""
        program, screen = self._tuning.program, self._tuning.screen
        bit = program.bit(rule)
        fewest = 1 if bit & program.for_lone_readings else 2

        def is_target(word: Word) -> bool:
            return (
                len(word.readings) >= fewest
                and bool((word.profile or screen.profile(word)).targets & bit)
                and program.fits_form(rule, word)
            )

        places = {place for place, word in enumerate(record.words) if is_target(word)}
        places.update(change.place for change in record.changes if is_target(change.after))
        if not places:
            return
        words, future = record.words.copy(), record.changes[::-1]
        margin = [screen.edge] * MARGIN
        profiles = margin + [word.profile or screen.profile(word) for word in words] + margin
        tried: set[int] = set()
        for number, rules in enumerate(record.passes):
            for place in sorted(places - {0}) if rules & bit else ():
                moment = number, rule.index, place
                while future and future[-1].moment < moment:
                    _, changed, word, _ = future.pop()
                    words[changed] = word
                    profiles[changed + MARGIN] = word.profile or screen.profile(word)
                    tried.clear()
                if place not in tried and is_target(words[place]):
                    tried.add(place)
                    yield moment, profiles


def _moved_to_front(order: Order, failed: list[int]) -> list[Order]:
    for place, test in enumerate(order):
        if test in failed:
            return [(test, *order[:place], *order[place + 1 :])]
    return [(test, *order) for test in failed]


def _first_among(order: Order, these: set[int], those: set[int]) -> bool | None:
    return next((test in these for test in order if test in these or test in those), None)
