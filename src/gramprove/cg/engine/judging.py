"""Whether one cohort passes one step of a test, or is a barrier to it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from gramprove.cg.engine.scope import Aim, Scope
from gramprove.cg.engine.sets import Sets
from gramprove.cg.engine.steps import Step
from gramprove.cg.stream.model import Reading
from gramprove.cg.stream.windows import Cohort
from gramprove.cg.syntax.model import TagSet

FollowLink = Callable[[Step | None, Cohort, Cohort | None], bool]


@dataclass(slots=True)
class _Probe:
    """One set being tried on one cohort."""

    step: Step
    set: TagSet
    cohort: Cohort
    wall: Cohort | None
    is_barrier: bool = False
    matched: bool = False
    """Whether any reading has matched, whatever NOT and LINK made of it."""
    link_settled: bool = False
    link_holds: bool = False


class Judge:
    def __init__(
        self, sets: Sets, scope: Scope, pending: list[Step], follow_link: FollowLink
    ) -> None:
        self._sets = sets
        self._scope = scope
        self._pending = pending
        self._follow_link = follow_link

    def passes(self, step: Step, cohort: Cohort, wall: Cohort | None) -> tuple[bool, bool]:
        """Whether the cohort is good, and whether any reading matched the set."""
        assert step.set
        if self._is_excluded(step, step.set, step.level, cohort):
            return False, False
        probe = _Probe(step, step.set, cohort, wall)
        if not step.careful:
            return self._any_reading(probe), probe.matched
        good = self._every_reading(probe)
        if step.stops_at_first and not probe.matched:
            probe.link_settled = True
            self._any_reading(probe)
        return good, probe.matched

    def is_barrier(self, step: Step, cohort: Cohort) -> bool:
        plain, careful = step.test.barrier, step.test.careful_barrier
        if plain and self._is_excluded(step, plain, 0, cohort):
            plain = None
        if careful and self._is_excluded(step, careful, 0, cohort):
            careful = None
        barred = plain is not None and self._any_reading(_Probe(step, plain, cohort, None, True))
        if careful is not None:
            barred |= self._every_reading(_Probe(step, careful, cohort, None, True))
        return barred

    def _is_excluded(self, step: Step, tag_set: TagSet, level: int | None, cohort: Cohort) -> bool:
        scope = self._scope
        if scope.excludes is None or step.inverted or step.sees_removed:
            return False
        traits = self._sets.traits[tag_set]
        binds_in_failing = traits.unifies and (scope.keeps_failed_bindings or not traits.closed)
        return not binds_in_failing and scope.excludes(tag_set, level, cohort)

    def _is_written_off(self, probe: _Probe) -> bool:
        step, overlooks = probe.step, self._scope.overlooks
        if step.inverted or step.sees_removed:
            return False
        if overlooks and step.level != 0 and not probe.is_barrier:
            return overlooks(probe.set, probe.cohort)
        return probe.set in probe.cohort.failed_sets

    def _any_reading(self, probe: _Probe) -> bool:
        step, cohort = probe.step, probe.cohort
        if self._is_written_off(probe):
            return False
        static = cohort.word.static
        good = static is not None and not probe.is_barrier and self._try(probe, static, static)
        if good and probe.link_settled:
            return True
        may_rebind = step.link is not None and not probe.is_barrier
        for whole, reading in self._visible_readings(probe):
            good |= self._try(probe, whole, reading)
            if good and (probe.link_settled or not may_rebind):
                return True
        if probe.matched:
            return good
        good = step.inverted and self._link_holds(probe)
        if step.sees_one_side and self._sets.release.tests_each_reading:
            return good
        if (probe.is_barrier or step.level == 0) and self._sets.traits[probe.set].plain:
            cohort.failed_sets |= {probe.set}
        return good

    def _every_reading(self, probe: _Probe) -> bool:
        step = probe.step
        if self._is_written_off(probe):
            return False
        good = False
        for whole, reading in self._visible_readings(probe):
            # vislcg3 only goes on to the removed readings if one that is left has passed.
            if step.sees_removed and not good and whole not in probe.cohort.word.readings:
                break
            good = self._try(probe, whole, reading)
            if not good:
                break
        return self._link_holds(probe) if step.inverted and not probe.matched else good

    def _visible_readings(self, probe: _Probe) -> Iterator[tuple[Reading, Reading]]:
        """Each reading, and its level that the step looks at."""
        step, word, scope = probe.step, probe.cohort.word, self._scope
        readings = word.readings
        if step.sees_removed:
            for letter, removed in ("D", word.deleted), ("d", word.delayed), ("I", word.ignored):
                if letter in step.modifiers:
                    readings += removed
        level = 0 if probe.is_barrier else step.level
        for whole in readings:
            if step.sees_one_side:
                is_active = whole is scope.active and probe.cohort is scope.subject
                if ("t" if is_active else "T") in step.modifiers:
                    continue
            if reading := whole if level == 0 else whole.at(level):
                yield whole, reading

    def _try(self, probe: _Probe, whole: Reading, reading: Reading) -> bool:
        scope, step = self._scope, probe.step
        bindings, captures = scope.bindings, scope.captures
        good = self._sets.matches(probe.set, reading, probe.cohort, scope)
        if good:
            probe.matched = True
            hits, aims = scope.attach_hits, self._sets.release.aims_at_match
            if aims:
                hits = scope.subject_hits if probe.cohort is scope.subject else {}
            good = not step.inverted and (probe.is_barrier or self._link_holds(probe))
            if step.attaches and reading is (whole.at(scope.level) or whole):
                is_decided = not (probe.is_barrier or step.inverted)
                hits[whole] = good if is_decided else hits.get(whole, False)
            if step.attaches and aims and good and not probe.is_barrier:
                scope.attach, scope.aim = probe.cohort, Aim(probe.cohort, whole, step.level)
        if not good:
            scope.captures = captures
            if self._sets.traits[probe.set].unifies and not scope.keeps_failed_bindings:
                scope.bindings = bindings
        return good

    def _link_holds(self, probe: _Probe) -> bool:
        link = None if probe.is_barrier else probe.step.link
        if link is None and not self._pending:
            return True
        if not probe.link_settled:
            probe.link_holds = self._follow_link(link, probe.cohort, probe.wall)
            # Under unification, each reading gives the rest of the chain other bindings.
            probe.link_settled = not self._sets.traits[probe.set].unifies
        return probe.link_holds
