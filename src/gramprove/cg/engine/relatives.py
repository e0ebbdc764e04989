"""The cohorts that dependency positions stand for, and attaching one cohort to another."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from gramprove.cg.engine.steps import Step
from gramprove.cg.stream.windows import Cohort


def is_present(cohort: Cohort) -> bool:
    return not (cohort.is_removed or cohort.is_ignored or cohort.window.released)


def within_reach(step: Step, start: Cohort, other: Cohort) -> bool:
    if other.window is start.window:
        return True
    return step.spans_left if other.window.number < start.window.number else step.spans_right


def lineage(cohort: Cohort) -> Iterator[Cohort]:
    """The parent, its parent and so on. In a loop, the last is one that closes it."""
    seen = set()
    while cohort.parent and is_present(cohort.parent) and cohort.parent not in seen:
        cohort = cohort.parent
        seen.add(cohort)
        yield cohort


def _is_below(cohort: Cohort, ancestor: Cohort) -> bool:
    """vislcg3 looks no higher than the stream's first `>>>`, even if a rule gave that a parent."""
    for above in lineage(cohort):
        if cohort.is_read_as_root:
            return ancestor.number == 0
        if above is ancestor or above.number == 0:
            return above is ancestor
        cohort = above
    return False


def descends_from(cohort: Cohort, ancestor: Cohort) -> bool:
    return cohort is ancestor or _is_below(cohort, ancestor)


def parents(step: Step, start: Cohort, *, always_span: bool) -> Iterator[Cohort]:
    """`p`: nearest first, as far as the step may go."""
    child = start
    for parent in lineage(start):
        if parent is start and child is not start:
            return
        if not (always_span or within_reach(step, child, parent)):
            return
        yield parent
        child = parent


def ancestors(step: Step, start: Cohort) -> list[Cohort]:
    """`pp`."""
    found = [cohort for cohort in lineage(start) if within_reach(step, start, cohort)]
    return _ordered(step, start, found)


def descendants(step: Step, start: Cohort) -> list[Cohort]:
    """`cc`."""
    found, pending = set(), [start]
    while pending:
        head = pending.pop()
        for child in (child for child in head.children if child.parent is head):
            if child not in found and is_present(child) and within_reach(step, start, child):
                found.add(child)
                pending.append(child)
    return _ordered(step, start, found)


def related(step: Step, start: Cohort, cohorts: Iterable[Cohort]) -> list[Cohort]:
    """`r:name`, of which `ll` and `rr` try only one."""
    found = _ordered(step, start, filter(is_present, cohorts))
    return found[:1] if "ll" in step.modifiers or "rr" in step.modifiers else found


def _ordered(step: Step, start: Cohort, cohorts: Iterable[Cohort]) -> list[Cohort]:
    found = set(cohorts)
    if "l" in step.modifiers:
        found = {cohort for cohort in found if cohort.place() < start.place()}
    if "r" in step.modifiers:
        found = {cohort for cohort in found if cohort.place() >= start.place()}
    if step.tries_self:
        found.add(start)
    return sorted(found, key=Cohort.place, reverse="rr" in step.modifiers)


def is_sided(step: Step) -> bool:
    return not step.modifiers.isdisjoint(("l", "r", "ll", "rr"))


def next_of_kin(step: Step, start: Cohort) -> list[Cohort]:
    """`c` and `s`, in the order of their IDs."""
    head = start if step.kinship == "c" else start.parent
    if head is None or not is_present(head):
        return []
    found = {cohort for cohort in head.children if is_present(cohort)}
    if "l" in step.modifiers:
        found = {cohort for cohort in found if cohort.place() < start.place()}
    elif "r" in step.modifiers:
        found = {cohort for cohort in found if cohort.place() > start.place()}
    if not step.tries_self:
        found.discard(start)
    elif is_sided(step):
        found.add(start)
    return sorted(found, key=lambda cohort: cohort.number, reverse="rr" in step.modifiers)


def would_loop(parent: Cohort, child: Cohort) -> bool:
    return parent is child or (parent is not child.parent and _is_below(parent, child))


def would_cross(parent: Cohort, child: Cohort) -> bool:
    """vislcg3's test, which looks only at where the new parent's parent is attached."""
    low, high = sorted((parent.number, child.number))
    above = parent.parent and parent.parent.parent
    return high - low > 1 and above is not None and not low <= above.number <= high


def set_parent(child: Cohort, parent: Cohort | None) -> None:
    if child.parent:
        child.parent.children -= {child}
    child.parent, child.is_read_as_root = parent, False
    if parent:
        parent.children |= {child}
