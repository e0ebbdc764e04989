"""The steps of tests, as small functions over the profiles of a window."""

from __future__ import annotations

from collections.abc import Callable

from gramprove.cg.engine.tuned.screen import Profile
from gramprove.cg.syntax.model import TagSet

MARGIN = 8
"""How many edge profiles stand at each end of a window's list of profiles."""

Check = Callable[[list[Profile], int], object]
"""Whether a test holds from the cohort at that place in the list."""

Overlooks = Callable[[TagSet, int], bool]
"""Whether vislcg3 would miss that the set matches a subreading at that place in the list."""


def behind_wall(check: Check, wall: list[int]) -> Check:
    def walled(profiles: list[Profile], at: int) -> object:
        outer, wall[0] = wall[0], at if at > MARGIN else 0
        try:
            return check(profiles, at)
        finally:
            wall[0] = outer

    return walled


def negated(check: Check) -> Check:
    return lambda profiles, at: not check(profiles, at)


def at_offset(offset: int, bit: int, careful: bool, link: Check | None) -> Check:
    if link is None:
        if careful:
            return lambda profiles, at: profiles[at + offset].every & bit
        return lambda profiles, at: profiles[at + offset].some & bit
    if careful:
        return lambda profiles, at: (
            profiles[at + offset].every & bit and link(profiles, at + offset)
        )
    return lambda profiles, at: profiles[at + offset].some & bit and link(profiles, at + offset)


def not_at_offset(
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


def scan(
    offset: int,
    bit: int,
    barrier: int,
    careful_barrier: int,
    careful: bool,
    stops_at_first: bool,
    link: Check | None,
    edge: Profile,
    wall: list[int],
) -> Check:
    direction = 1 if offset > 0 else -1

    def check(profiles: list[Profile], at: int) -> bool:
        at += offset
        end = wall[0]
        while (profile := profiles[at]) is not edge and at != end:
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


def not_scan(
    offset: int,
    stops: tuple[int, int, int],
    last_holds: Check,
    if_absent: bool,
    edge: Profile,
    wall: list[int],
) -> Check:
    """Under NOT, a barrier stops the scan where it does not match, and the last cohort decides."""
    direction = 1 if offset > 0 else -1
    bit, barrier, careful_barrier = stops

    def check(profiles: list[Profile], at: int) -> object:
        at += offset
        profile = profiles[at]
        if profile is edge:
            return if_absent
        end = wall[0]
        while not (
            at == end
            or profile.some & bit
            or (barrier and not profile.some_reading & barrier)
            or (careful_barrier and not profile.first & careful_barrier)
            or (profile := profiles[at + direction]) is edge
        ):
            at += direction
        return if_absent if at == end else last_holds(profiles, at)

    return check


def not_outwards(stops: tuple[int, int, int], last_holds: Check, edge: Profile) -> Check:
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


def unless_overlooked(tag_set: TagSet, overlooks: Overlooks, link: Check | None) -> Check:
    return lambda profiles, at: not overlooks(tag_set, at) and (link is None or link(profiles, at))
