"""Contextual tests without side effects, as small functions over the profiles of a window."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from gramprove.cg.engine.program import sets_of
from gramprove.cg.engine.traits import TraitTable
from gramprove.cg.engine.tuned.screen import Profile, Screen
from gramprove.cg.syntax.model import TagSet, Test

MARGIN = 8
"""How many edge profiles stand at each end of a window's list of profiles."""

Check = Callable[[list[Profile], int], object]
"""Whether a test holds from the cohort at that place in the list."""

Overlooks = Callable[[TagSet, int], bool]
"""Whether vislcg3 would miss that the set matches a subreading at that place in the list."""

_QUICK_MODIFIERS = frozenset(("*", "**", "C"))
_MAX_DEPTH = 30
_MAX_STEPS = 300


class _NotQuickError(Exception):
    pass


def compile_test(
    test: Test, screen: Screen, overlooks: Overlooks, *, exactly: bool = True
) -> Check | None:
    """None if the test needs the plain interpreter."""
    options = screen.program.options
    if options.no_pass_origin or options.always_span:
        return None
    try:
        return _Compiler(screen, overlooks, exactly).chain(test, None, 0)
    except _NotQuickError:
        return None


def compile_loosely(test: Test, screen: Screen) -> Check | None:
    """For a test with unification or varstrings, a check that holds wherever the test may."""
    loose = _loosened(test, screen.program.sets.traits)
    if loose is None:
        return None
    return compile_test(loose, screen, lambda tag_set, at: False, exactly=False)


def _loosened(test: Test | None, traits: TraitTable) -> Test | None:
    """The chain as far as more matches can only help it. A set's bit shows where it may match."""
    if not (test and test.set and test.position) or test.negated or test.quantifier:
        return None
    position, modifiers = test.position, test.position.modifiers
    link = _loosened(test.link, traits)
    if position.relation or not modifiers <= _QUICK_MODIFIERS:
        return None
    if test.inverted:
        is_exact = all(traits[part].pure for part in sets_of(test)) and (link or not test.link)
        return replace(test, link=link) if is_exact else None
    if "*" in modifiers and (position.level != 0 or not traits[test.set].pure):
        position = replace(position, modifiers=modifiers - {"*"} | {"**"})
    barrier, careful = (
        b if b and traits[b].pure else None for b in (test.barrier, test.careful_barrier)
    )
    return replace(test, position=position, link=link, barrier=barrier, careful_barrier=careful)


class _Compiler:
    def __init__(self, screen: Screen, overlooks: Overlooks, exactly: bool) -> None:
        self._exactly = exactly
        self._overlooks = overlooks
        self._screen = screen
        self._steps = 0

    def chain(self, test: Test, after: Check | None, depth: int) -> Check:
        """`after` is what follows the template that the chain is part of."""
        self._steps += 1
        if depth > _MAX_DEPTH or self._steps > _MAX_STEPS or test.quantifier:
            raise _NotQuickError
        link = self.chain(test.link, after, depth + 1) if test.link else after
        check = self._step(test, link, after) if test.set else self._group(test, link, depth)
        return (lambda profiles, at: not check(profiles, at)) if test.negated else check

    def _group(self, test: Test, link: Check | None, depth: int) -> Check:
        if test.position or test.inverted:
            raise _NotQuickError
        tests = test.alternatives or [self._screen.program.grammar.templates[test.template or ""]]
        checks = [self.chain(inner, link, depth + 1) for inner in tests]

        def any_holds(profiles: list[Profile], at: int) -> bool:
            for check in checks:  # noqa: SIM110 (a generator takes twice as long)
                if check(profiles, at):
                    return True
            return False

        return checks[0] if len(checks) == 1 else any_holds

    def _step(self, test: Test, link: Check | None, after: Check | None) -> Check:
        position, bits, edge = test.position, self._screen.set_bits, self._screen.edge
        assert position
        traits = self._screen.program.sets.traits
        sets = ((test.set, position.level), (test.barrier, 0), (test.careful_barrier, 0))
        if (
            position.relation
            or not position.modifiers <= _QUICK_MODIFIERS
            or abs(position.offset) > MARGIN
            or (self._exactly and not all(traits[part].pure for part in sets_of(test)))
        ):
            raise _NotQuickError
        bit, barrier, careful_barrier = (bits[part, level] if part else 0 for part, level in sets)
        careful, offset = "C" in position.modifiers, position.offset
        stops_at_first = "*" in position.modifiers
        scans = stops_at_first or "**" in position.modifiers
        if test.inverted:
            if not scans:
                return _not_at(offset, bit, careful, link, test.link is None, edge)
            if after and (barrier or careful_barrier):
                raise _NotQuickError
            stops = (bit if stops_at_first else 0), barrier, careful_barrier
            last_holds = _not_at(0, bit, careful, link, False, edge)
            if offset:
                return _not_scan(offset, stops, last_holds, test.link is None, edge)
            if link:
                raise _NotQuickError
            return _not_outwards(stops, last_holds, edge)
        if position.level != 0 and test.set and self._exactly:
            if scans:
                raise _NotQuickError
            link = _unless_overlooked(test.set, self._overlooks, link)
        if not scans:
            return _at(offset, bit, careful, link)
        sides = [
            _scan(start, bit, barrier, careful_barrier, careful, stops_at_first, link, edge)
            for start in ([offset] if offset else [-1, 1])
        ]
        if offset:
            return sides[0]
        left, right = sides
        return lambda profiles, at: left(profiles, at) or right(profiles, at)


def _at(offset: int, bit: int, careful: bool, link: Check | None) -> Check:
    if link is None:
        if careful:
            return lambda profiles, at: profiles[at + offset].every & bit
        return lambda profiles, at: profiles[at + offset].some & bit
    if careful:
        return lambda profiles, at: (
            profiles[at + offset].every & bit and link(profiles, at + offset)
        )
    return lambda profiles, at: profiles[at + offset].some & bit and link(profiles, at + offset)


def _not_at(
    offset: int, bit: int, careful: bool, link: Check | None, if_absent: bool, edge: Profile
) -> Check:
    if link is None and not careful:
        return lambda profiles, at: not profiles[at + offset].some & bit

    def check(profiles: list[Profile], at: int) -> object:
        profile = profiles[at + offset]
        if profile is edge:
            return if_absent
        if (profile.first if careful else profile.some) & bit:
            return False
        return link is None or link(profiles, at + offset)

    return check


def _scan(
    offset: int,
    bit: int,
    barrier: int,
    careful_barrier: int,
    careful: bool,
    stops_at_first: bool,
    link: Check | None,
    edge: Profile,
) -> Check:
    direction = 1 if offset > 0 else -1

    def check(profiles: list[Profile], at: int) -> bool:
        at += offset
        while (profile := profiles[at]) is not edge:
            if profile.some & bit:
                passes = not careful or profile.every & bit
                if passes and (link is None or link(profiles, at)):
                    return True
                if stops_at_first:
                    return False
            if barrier and profile.some_reading & barrier:
                return False
            if careful_barrier and profile.every & careful_barrier:
                return False
            at += direction
        return False

    return check


def _not_scan(
    offset: int, stops: tuple[int, int, int], last_holds: Check, if_absent: bool, edge: Profile
) -> Check:
    """Under NOT, a barrier stops the scan where it does not match, and the last cohort decides."""
    direction = 1 if offset > 0 else -1
    bit, barrier, careful_barrier = stops

    def check(profiles: list[Profile], at: int) -> object:
        at += offset
        profile = profiles[at]
        if profile is edge:
            return if_absent
        while not (
            profile.some & bit
            or (barrier and not profile.some_reading & barrier)
            or (careful_barrier and not profile.first & careful_barrier)
            or (profile := profiles[at + direction]) is edge
        ):
            at += direction
        return last_holds(profiles, at)

    return check


def _not_outwards(stops: tuple[int, int, int], last_holds: Check, edge: Profile) -> Check:
    bit, barrier, careful_barrier = stops

    def check(profiles: list[Profile], at: int) -> object:
        if profiles[at - 1] is edge:
            return True
        left, right, last = at - 1, at + 1, at
        while profiles[left] is not edge or profiles[right] is not edge:
            for place in (left, right):
                profile = profiles[place]
                if profile is edge:
                    if place == at + 1:
                        return True
                    continue
                last = place
                if (
                    profile.some & bit
                    or (barrier and not profile.some_reading & barrier)
                    or (careful_barrier and not profile.first & careful_barrier)
                ):
                    return last_holds(profiles, last)
            left -= profiles[left] is not edge
            right += profiles[right] is not edge
        return last_holds(profiles, last)

    return check


def _unless_overlooked(tag_set: TagSet, overlooks: Overlooks, link: Check | None) -> Check:
    return lambda profiles, at: not overlooks(tag_set, at) and (link is None or link(profiles, at))
