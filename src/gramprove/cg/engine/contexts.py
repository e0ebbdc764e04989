"""Contextual tests of every kind, with the side effects that they have in vislcg3."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gramprove.cg.engine import relatives
from gramprove.cg.engine.judging import Judge
from gramprove.cg.engine.scope import Scope
from gramprove.cg.engine.sets import Sets
from gramprove.cg.engine.steps import Step
from gramprove.cg.stream.model import Reading
from gramprove.cg.stream.windows import Cohort, Window
from gramprove.errors import InputError

MAX_TEST_STEPS = 1_000_000
"""How often one test, tried once, may begin a step or look at a cohort."""
_STEPS_PER_UNFOLDING = 25
"""Taking a new way through the templates costs more, as its steps are made and kept."""


class Visit(NamedTuple):
    cohort: Cohort | None
    """None where the cohort is the wall, or missing."""
    good: bool
    stop: bool
    barred: bool = False


_ABSENT = Visit(None, False, True)


class Contexts:
    def __init__(self, sets: Sets, scope: Scope, *, always_span: bool) -> None:
        self._sets = sets
        self._scope = scope
        self._always_span = always_span
        self._pending: list[Step] = []
        """The links that follow the templates being tried."""
        self._judge = Judge(sets, scope, self._pending, self._follow_link)
        self.visited: set[Cohort] = set()
        """Every cohort looked at since this was last replaced."""
        self._reset()

    def _reset(self) -> None:
        self.reached: Cohort | None = None
        """The cohort that the test came to last."""
        self.met_barrier = False
        self._steps = 0
        self._pending.clear()
        self._edges: tuple[Cohort, ...] | None = None
        """Inside a template, the cohorts on which its steps have landed."""
        self._descents: set[tuple[object, Cohort]] = set()

    def holds(self, step: Step, start: Cohort, wall: Cohort | None = None) -> bool:
        self._reset()
        return self.run(step, start, wall) is not None

    def run(self, step: Step, start: Cohort, wall: Cohort | None) -> Cohort | None:
        """Some cohort, if the test holds."""
        self._steps += 1
        if self._steps > MAX_TEST_STEPS:
            raise InputError(
                f"this test takes over {MAX_TEST_STEPS:,} steps at one word, the limit",
                step.test.span.file,
                step.test.span.line,
                help="each linked ** scan, and each template that branches, multiplies the work",
            )
        origin = self._jump_origin(step.jump) if step.jump else start
        start = origin or start
        if origin is None:
            cohort = None
        elif step.set is None:
            cohort = self._try_alternatives(step, start, wall)
            good = cohort is not None
        else:
            if "?" in step.modifiers:
                span = step.test.span
                raise InputError(
                    "a template with position ? needs a position", span.file, span.line
                )
            cohort, good = _land(step, start), False
            if cohort:
                self.reached = cohort
                if self._edges is not None:
                    self._edges += (cohort,)
                cohort, good = self._search(
                    step, start, cohort, None if step.removes_wall else wall
                )
        if cohort is None:
            good = step.inverted and step.link is None
        if good == step.negated:
            return None
        return cohort or start.window.cohorts[0]

    def _jump_origin(self, jump: str) -> Cohort | None:
        scope = self._scope
        if jump[1] == "C":
            return scope.context(int(jump[2]))
        return {"jM": scope.mark, "jA": scope.attach}.get(jump, scope.with_target)

    def _try_alternatives(self, step: Step, start: Cohort, wall: Cohort | None) -> Cohort | None:
        self.reached = None
        if not step.is_unfolded:
            self._steps += _STEPS_PER_UNFOLDING * len(step.alternatives)
        for alternative in step.alternatives:
            edges = self._edges
            self._edges = edges or ()
            self._descents.clear()
            if step.link:
                self._pending.append(step.link)
            cohort = self.run(alternative, start, wall)
            if step.link:
                self._pending.pop()
            if cohort and (not step.offset or self._fits_offset(step, start, cohort)):
                return cohort
            self._edges = edges
        return None

    def _fits_offset(self, step: Step, start: Cohort, first: Cohort) -> bool:
        """Whether a template that was given a position matched where that position says."""
        if self.reached is None:
            return True
        if self.reached.window is not start.window and not (step.spans_left or step.spans_right):
            return False
        nearest = min if step.offset > 0 else max
        edge = nearest((first, self.reached, *(self._edges or ())), key=Cohort.place)
        distance = edge.index - start.index
        if not (step.scans or step.absolute) and distance != step.offset:
            return False
        return step.removes_wall or distance * step.offset >= 0

    def _follow_link(self, link: Step | None, cohort: Cohort, wall: Cohort | None) -> bool:
        if link:
            good = self.run(link, cohort, cohort if link.builds_wall else wall) is not None
            if not good and self._edges:
                self._edges = ()
            return good
        link, edges = self._pending.pop(), self._edges
        good = self.run(link, cohort, cohort if link.builds_wall else wall) is not None
        self._pending.append(link)
        if not good:
            self._edges = edges
        return good

    def _search(
        self, step: Step, start: Cohort, first: Cohort, wall: Cohort | None
    ) -> tuple[Cohort | None, bool]:
        kinship = step.kinship
        cohorts: Iterable[Cohort]
        if not kinship:
            if step.scans and step.offset == 0:
                return self._scan_outwards(step, first, wall)[:2]
            cohorts = self._onwards(step, first, step.offset) if step.offset else (first,)
        elif kinship == "p":
            cohorts = relatives.parents(step, first, always_span=self._always_span)
        elif kinship == "pp":
            cohorts = relatives.ancestors(step, first)
        elif kinship == "cc":
            cohorts = relatives.descendants(step, first)
        elif kinship == "B":
            if self._is_in_bag(step, first) == step.inverted:
                return first, False
            return self.run(step.link, start, wall) if step.link else first, True
        elif kinship in "LR":
            enclosure = self._scope.enclosure
            if enclosure is None or not enclosure.left <= first.index <= enclosure.right:
                return first, False
            edge = first.window.cohorts[enclosure.left if kinship == "L" else enclosure.right :]
            return (
                (edge[0], True) if edge and self.visit(step, edge[0], wall).good else (first, False)
            )
        else:
            if kinship == "r:":
                found = self._find_related(step, first, wall)
            else:
                found = self._find_kin(step, first, first, wall)
            return found or first, (found is not None) != step.needs_none
        return self._walk(step, start, first, cohorts, wall)

    def _walk(
        self,
        step: Step,
        start: Cohort,
        first: Cohort,
        cohorts: Iterable[Cohort],
        wall: Cohort | None,
    ) -> tuple[Cohort | None, bool]:
        found, good, stop = None, False, False
        sided = relatives.is_sided(step)
        if step.tries_self and (not sided or step.kinship == "p"):
            found, good, stop, _ = self.visit(step, start, wall, is_self=True)
        previous = first
        for cohort in () if stop else cohorts:
            if sided and ("l" if previous.place() < cohort.place() else "r") in step.modifiers:
                found, good = None, False
                break
            found, good, stop, _ = self.visit(step, cohort, wall)
            if step.needs_none if good else step.needs_all:
                found = None
                break
            if stop:
                break
            previous = cohort
        return (first, True) if step.needs_none and not good else (found, good)

    def _onwards(self, step: Step, first: Cohort, direction: int) -> Iterator[Cohort]:
        spans = self._always_span or (step.spans_right if direction > 0 else step.spans_left)
        window: Window | None = first.window
        cohorts = first.window.cohorts
        yield from cohorts[first.index :] if direction > 0 else cohorts[first.index :: -1]
        while spans and window and (window := window.next if direction > 0 else window.previous):
            yield from window.cohorts if direction > 0 else reversed(window.cohorts)

    def _scan_outwards(self, step: Step, origin: Cohort, wall: Cohort | None) -> Visit:
        visit = Visit(origin, True, False)
        if step.tries_self:
            visit = self.visit(step, origin, wall, is_self=True)
            if visit.stop and visit.good:
                return visit
        sides = [self._onwards(step, origin, -1), self._onwards(step, origin, 1)]
        for side in sides:
            next(side)
        # Starting at the window's edge is a visit to nothing, even where the scan may cross it.
        at_edge = {sides[0]: origin.index == 0, sides[1]: origin is origin.window.cohorts[-1]}
        while sides:
            for side in sides[:]:
                cohort = None if at_edge[side] else next(side, None)
                if cohort is None and not at_edge[side]:
                    sides.remove(side)
                    continue
                visit = self.visit(step, cohort, wall) if cohort else _ABSENT
                if visit.stop:
                    if visit.good or step.inverted:
                        return visit
                    sides.remove(side)
        return visit

    def _find_kin(
        self, step: Step, head: Cohort, origin: Cohort, wall: Cohort | None
    ) -> Cohort | None:
        if step.scans:
            if (step, head) in self._descents:
                return None
            self._descents.add((step, head))
        if step.tries_self and not relatives.is_sided(step):
            visit = self.visit(step, head, wall, is_self=True)
            if visit.good or visit.barred:
                return visit.cohort if visit.good else None
        found = None
        for cohort in relatives.next_of_kin(step, head):
            reachable = relatives.within_reach(step, head, cohort)
            visit = self.visit(step, cohort, wall) if reachable else _ABSENT
            if step.needs_all:
                if not visit.good:
                    return None
                found = cohort
            elif visit.good:
                return cohort
            elif step.scans and not visit.barred and cohort is not origin:
                found = self._find_kin(step, cohort, origin, wall)
                if found:
                    break
        return found

    def _find_related(self, step: Step, start: Cohort, wall: Cohort | None) -> Cohort | None:
        if not start.relations:
            return None
        assert step.relation
        scope, tags = self._scope, self._sets.tags
        wanted, captures = tags.expand(step.relation, scope), scope.captures
        cohorts: set[Cohort] = set()
        for name, others in start.relations.items():
            if wanted.spelling == "*" or (others and tags.first_match(wanted, [name], scope)):
                cohorts |= others
        found = None
        for cohort in relatives.related(step, start, cohorts):
            good = self.visit(step, cohort, wall).good
            found = cohort if good else None
            if good != step.needs_all:
                break
        if found is None:
            scope.captures = captures
        return found

    def _is_in_bag(self, step: Step, start: Cohort) -> bool:
        assert step.set
        windows = [start.window]
        while step.spans_left and windows[0].previous:
            windows.insert(0, windows[0].previous)
        while step.spans_right and windows[-1].next:
            windows.append(windows[-1].next)
        bags = (Reading(tuple(sorted(window.bag)), None, 0) for window in windows)
        nowhere = Cohort(start.word, start.window, -1, -1)
        return any(self._sets.matches(step.set, bag, nowhere, self._scope) for bag in bags)

    def visit(
        self, step: Step, cohort: Cohort, wall: Cohort | None, *, is_self: bool = False
    ) -> Visit:
        scope = self._scope
        captures = scope.captures
        if step.sets_mark:
            scope.mark = cohort
        if step.attaches and not self._sets.release.aims_at_match:
            scope.move_attachment(cohort)
        elif step.attaches and cohort is scope.subject is not scope.attach and scope.level == 0:
            scope.subject_hits.clear()
        if step.merges:
            scope.merge_with = cohort
        self.reached = cohort
        self.visited.add(cohort)
        self._steps += 1
        good, matched = self._judge.passes(step, cohort, wall)
        is_wall = cohort is wall and (step.scans or step.offset != 0) and cohort.index != 0
        ends_anyway = is_wall or (matched and step.stops_at_first)
        stop = ends_anyway or (matched and good) or not (step.goes_on or (is_self and not good))
        barred = False
        if not is_wall and (step.test.barrier or step.test.careful_barrier):
            reached = self.reached
            barred = self._judge.is_barrier(step, cohort)
            self.reached = reached
            self.met_barrier |= barred
            if (
                barred
                and step.ignores_barriers
                and (not stop or (step.goes_on and not ends_anyway))
            ):
                barred = stop = False  # even a good cohort does not end the scan then
        if not good:
            scope.captures = captures
        return Visit(None if is_wall else cohort, good, stop or barred, barred)


def _land(step: Step, start: Cohort) -> Cohort | None:
    """The cohort at the step's offset."""
    window: Window | None = start.window
    if step.absolute and step.spans_left != step.spans_right:
        window = start.window.previous if step.spans_left else start.window.next
    if window is None:
        return None
    cohorts = window.cohorts
    if step.absolute:
        index = step.offset + (len(cohorts) if step.offset < 0 else 0)
    else:
        index = start.index + step.offset
    if index < 0:
        return window.previous.cohorts[-1] if step.spans_left and window.previous else None
    if index >= len(cohorts):
        return window.next.cohorts[0] if step.spans_right and window.next else None
    return cohorts[index]
