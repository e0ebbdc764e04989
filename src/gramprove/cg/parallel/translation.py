"""The parallel meaning of a rule: at each cohort, a formula for the ways to violate it.

This meaning is the thesis's. Unlike vislcg3's it cannot depend on the order of readings, so NOT is
plain negation, and a scan is satisfied by any cohort before its barrier.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from gramprove.cg.engine.tuned.screen import Screen
from gramprove.cg.parallel.logic import FALSE, TRUE, Formula, all_of, any_of, both
from gramprove.cg.parallel.rows import UNBOUND, Bindings, Probe, Row, Seek
from gramprove.cg.syntax.model import Rule, RuleType, TagSet, Test


class Frame(NamedTuple):
    """What a chain of steps carries along."""

    bindings: Bindings = UNBOUND
    later: tuple[Check, ...] = ()
    """The rule's remaining tests, which need the bindings that this one ends with."""
    target: int = 0
    wall: int | None = None
    """The cohort that `O` forbids the chain to visit."""


Check = Callable[[Row, int, Frame], Formula]
"""Takes a position: for a test, the one that it counts from."""

Violations = list[tuple[int, Formula]]
"""Readings that a rule may remove, each with the case that they survive although they must go."""

_EMPTY = Frame()


def _finish(row: Row, position: int, frame: Frame) -> Formula:
    bindings, later, target, _ = frame
    return later[0](row, target, Frame(bindings, later[1:], target)) if later else TRUE


class Probes:
    """Makes one probe for each question, and tells the screen of its set."""

    def __init__(self, screen: Screen) -> None:
        self.program = screen.program
        self._screen = screen
        self._known: dict[tuple[TagSet, int | None, Seek, bool], Probe] = {}

    def get(self, tag_set: TagSet, level: int | None, seek: Seek, captures: bool) -> Probe:
        key = tag_set, level, seek, captures
        if key not in self._known:
            traits = self.program.sets.traits[tag_set]
            binds = not traits.pure or (captures and traits.captures)
            self._known[key] = Probe(*key, binds)
            if not binds:
                self._screen.add_set(tag_set, level)
        return self._known[key]


class ParallelRule:
    def __init__(self, rule: Rule, probes: Probes) -> None:
        self.rule = rule
        self._probes = probes
        self._captures = probes.program.plans[rule.index].capturing
        self._binds = False
        self._target = self._probe(rule.target, rule.level, Seek.MATCH)
        self._tests = tuple(self._chain(test, _finish) for test in rule.tests)

    def violations(self, row: Row, position: int) -> Violations:
        """Nothing where all the readings, or none, are alike to the rule."""
        rule, full, shift = self.rule, row.views[position].full, row.shifts[position]
        if self._target.binds:
            groups = row.groups(self._target, position, UNBOUND)
        else:
            matching = row.views[position][self._target]
            groups = [(UNBOUND, matching)] if matching > 0 else []
        if not groups or groups[0][1] == full:
            return []
        cases = [(mask << shift, self._holds(row, position, bound)) for bound, mask in groups]
        if rule.type is RuleType.REMOVE:
            return [(mask, both(holds, mask)) for mask, holds in cases]
        selects = cases[0][1] if len(cases) == 1 else any_of(holds for _, holds in cases)
        others = (full << shift) - sum(mask for mask, _ in cases)
        found = [(others, both(selects, others))]
        if rule.type is RuleType.IFF:
            found += [(mask, both(~holds, mask)) for mask, holds in cases]
        elif len(cases) > 1:
            found += [(mask, all_of((selects, ~holds, mask))) for mask, holds in cases]
        return found

    def _holds(self, row: Row, position: int, bindings: Bindings) -> Formula:
        if self._binds:
            return _finish(row, position, Frame(bindings, self._tests, position))
        parts = []
        for test in self._tests:
            part = test(row, position, _EMPTY)
            if part == FALSE:
                return FALSE
            if part != TRUE:
                parts.append(part)
        return parts[0] if len(parts) == 1 else all_of(parts)

    def _probe(self, tag_set: TagSet, level: int | None, seek: Seek) -> Probe:
        probe = self._probes.get(tag_set, level, seek, self._captures)
        self._binds |= probe.binds
        return probe

    def _chain(self, test: Test, then: Check) -> Check:
        """`then` is counted from where the chain ends."""
        if test.link:
            then = self._chain(test.link, then)
        if test.set is not None:
            check = self._step(test, then)
            check = _walled(check) if test.position and "O" in test.position.modifiers else check
        else:
            templates = self._probes.program.grammar.templates
            options = test.alternatives or (templates[test.template or ""],)
            check = _either(
                [self._chain(each, _finish if test.inverted else then) for each in options]
            )
            check = _negation(check, then) if test.inverted else check
        return _negation(check, _finish) if test.negated else check

    def _step(self, test: Test, then: Check) -> Check:
        assert test.set is not None and test.position is not None
        offset, modifiers = test.position.offset, test.position.modifiers
        passes = self._cohort_test(test.set, test.position.level, careful="C" in modifiers)
        scans = "*" in modifiers or "**" in modifiers
        if test.inverted:
            passes = self._judge(test, passes, _finish)
        judge = _negation(passes, then) if test.inverted else self._judge(test, passes, then)
        absent = _finish if test.inverted and not test.link else _never
        if "@" in modifiers:
            visit = self._scan(test, passes, judge, then, offset) if scans and offset else judge
            return _from_edge(_at_offset(offset, visit, absent), offset)
        if not scans:
            return _at_offset(offset, judge, absent)
        if offset:
            return _at_offset(offset, self._scan(test, passes, judge, then, offset), absent)
        sought, barrier = passes if test.inverted else judge, self._barrier(test)
        sides = [_at_offset(side, _search(sought, barrier, side), _never) for side in (-1, 1)]
        return _negation(_either(sides), then) if test.inverted else _either(sides)

    def _scan(self, test: Test, passes: Check, judge: Check, then: Check, offset: int) -> Check:
        barrier, direction = self._barrier(test), 1 if offset > 0 else -1
        if not test.inverted:
            return _search(judge, barrier, direction)
        if then is _finish:
            return _negation(_search(passes, barrier, direction), then)

        def is_end(row: Row, position: int, frame: Frame) -> Formula:
            is_last = not 0 <= position + direction < row.length
            ends = TRUE if is_last else barrier(row, position, frame)
            return FALSE if ends == FALSE else both(ends, then(row, position, frame))

        return _negation(_search(passes, barrier, direction), _search(is_end, barrier, direction))

    def _cohort_test(
        self,
        tag_set: TagSet,
        level: int | None,
        *,
        careful: bool,
        seek: Seek = Seek.MATCH_OR_STATIC,
    ) -> Check:
        match = self._probe(tag_set, level, Seek.MATCH if careful else seek)
        if not careful:
            return lambda row, position, frame: row.some(match, position, frame.bindings)
        other = self._probe(tag_set, level, Seek.MISMATCH)
        if level == 0:
            return lambda row, position, frame: ~row.some(other, position, frame.bindings)
        return lambda row, position, frame: both(
            row.some(match, position, frame.bindings), ~row.some(other, position, frame.bindings)
        )

    def _barrier(self, test: Test) -> Check:
        kinds = (test.barrier, False), (test.careful_barrier, True)
        return _either(
            [self._cohort_test(s, 0, careful=careful, seek=Seek.MATCH) for s, careful in kinds if s]
        )

    def _judge(self, test: Test, passes: Check, then: Check) -> Check:
        """That the cohort passes, and that what follows holds from there."""
        assert test.set is not None and test.position is not None
        probe = self._probe(test.set, test.position.level, Seek.MATCH)
        careful = "C" in test.position.modifiers

        def plain(row: Row, position: int, frame: Frame) -> Formula:
            found = passes(row, position, frame)
            return FALSE if found == FALSE else both(found, then(row, position, frame))

        def binding(row: Row, position: int, frame: Frame) -> Formula:
            options = []
            for bindings, mask in row.groups(probe, position, frame.bindings):
                bound = Frame(bindings, *frame[1:])
                rest = (plain if careful else then)(row, position, bound)
                options.append(both(row.placed(mask, position), rest))
            return any_of(options)

        return binding if probe.binds else plain


def _never(row: Row, position: int, frame: Frame) -> Formula:
    return FALSE


def _either(checks: list[Check]) -> Check:
    if len(checks) < 2:
        return checks[0] if checks else _never
    return lambda row, position, frame: any_of(check(row, position, frame) for check in checks)


def _negation(check: Check, then: Check) -> Check:
    """What `check` binds stays inside it."""

    def negation(row: Row, position: int, frame: Frame) -> Formula:
        fails = ~check(row, position, frame._replace(later=()) if frame.later else frame)
        return FALSE if fails == FALSE else both(fails, then(row, position, frame))

    return negation


def _at_offset(offset: int, visit: Check, absent: Check) -> Check:
    def at_offset(row: Row, origin: int, frame: Frame) -> Formula:
        position = origin + offset
        if 0 <= position < row.length and not (offset and position == frame.wall):
            return visit(row, position, frame)
        return absent(row, position, frame)

    return at_offset


def _from_edge(check: Check, offset: int) -> Check:
    return lambda row, _, frame: check(row, row.length * (offset < 0), frame)


def _walled(check: Check) -> Check:
    return lambda row, origin, frame: check(row, origin, frame._replace(wall=origin))


def _search(judge: Check, barrier: Check, direction: int) -> Check:
    """That some cohort from here on is good, with no barrier before it."""

    def hits(row: Row, start: int, frame: Frame) -> Iterator[Formula]:
        reached: Formula = TRUE
        for position in range(start, row.length if direction > 0 else -1, direction):
            if position == frame.wall:
                return
            good = judge(row, position, frame)
            if good != FALSE:
                row.budget.spend(1)
                yield both(reached, good)
                if good == TRUE:
                    return
            if barrier is not _never and (bars := barrier(row, position, frame)) != FALSE:
                if bars == TRUE:
                    return
                reached = both(reached, ~bars)

    def search(row: Row, start: int, frame: Frame) -> Formula:
        key = hits, start, frame
        if key not in row.scans:
            row.scans[key] = any_of(hits(row, start, frame))
        return row.scans[key]

    return search
