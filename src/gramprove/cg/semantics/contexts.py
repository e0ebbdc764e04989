"""What a contextual test means, as a circuit over a row of cohorts that may be unknown."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import NamedTuple, Protocol

from gramprove.cg.semantics.circuit import FALSE, TRUE, Circuit, Lit
from gramprove.cg.semantics.formulas import Formula
from gramprove.cg.semantics.steps import (
    GRAPH_MODIFIERS,
    SCANS,
    alternatives_of,
    goes_on,
    has_barrier,
    is_exact,
    modifiers_of,
    spans,
    stays_put,
)
from gramprove.cg.syntax.model import Grammar, TagSet, Test

MAX_TEMPLATE_DEPTH = 3


class Probe(NamedTuple):
    """A set as one step asks for it. `formula` has no holes."""

    tagset: TagSet
    formula: Formula
    level: int | None = 0
    inverted: bool = False
    """Under NOT."""
    barrier: bool = False


class Row(Protocol):
    """The cohorts of one window at one moment. The `>>>` cohort exists, but is no word."""

    circuit: Circuit

    @property
    def positions(self) -> Iterable[int]:
        """Those that can be asked about. Others may exist all the same."""

    def covers(self, position: int) -> bool: ...

    def exists(self, position: int) -> Lit: ...

    def is_word(self, position: int) -> Lit: ...

    def some(self, position: int, probe: Probe) -> Lit:
        """Some reading matches."""

    def every(self, position: int, probe: Probe) -> Lit:
        """Some reading has the level, and all those match."""

    def first(self, position: int, probe: Probe) -> Lit:
        """The first reading that has the level matches."""

    def beyond(self, direction: int, probe: Probe) -> Lit:
        """Some reading matches in some cohort past the covered positions."""

    def doubt(self, guess: Lit) -> Lit:
        """A value that is not modelled exactly: free in a proof, else the guess."""


class Route(NamedTuple):
    """What a step inherits from the steps before it."""

    wall: int | None = None
    mark: int | None = None
    pending: tuple[Test, ...] = ()
    """The links that follow the templates we are in, innermost first."""
    depth: int = 0
    ends: tuple[Hashable, ...] = ()
    """For a witness: what is to be told where the test ends."""


class Contexts:
    """Evaluates tests on one row, with the sets read as `formula_of(set, position)` says."""

    def __init__(
        self,
        grammar: Grammar,
        row: Row,
        formula_of: Callable[[TagSet, int | None], Formula],
        far_scans: dict[Hashable, Lit] | None,
    ) -> None:
        """`far_scans` is shared by all rules on this row. None says that a step may come out
        differently each time it is reached, so that no result may be remembered."""
        self.row = row
        self.circuit = row.circuit
        self._grammar = grammar
        self._formula_of = formula_of
        self._far_scans = far_scans
        self._known: dict[Hashable, tuple[Lit, Test, Route]] = {}

    def holds(self, test: Test, origin: int, route: Route) -> Lit:
        """Whether the chain from `test` on holds, counted from a cohort that exists."""
        modifiers = modifiers_of(test)
        if "x" in modifiers and route.mark is not None:
            origin = route.mark
        if "o" in modifiers:
            route = route._replace(wall=None)
        elif "O" in modifiers:
            route = route._replace(wall=origin)
        if test.set is None:
            value = self._template(test, origin, route)
        else:
            value = self._step(test, origin, route)
        if not is_exact(test) or (route.pending and test.inverted and has_barrier(test)):
            value = self.row.doubt(value)
        return -value if test.negated else value

    def along_links(self, test: Test, origin: int, route: Route) -> Lit:
        """A step to a parent, a child or a related cohort, of which a row knows nothing."""
        return FALSE

    def across(self, test: Test, side: int, route: Route, otherwise: Lit) -> Lit:
        """A step that runs off the window on this side, and may go on in the next."""
        return self.row.doubt(otherwise)

    def probe(self, test: Test, position: int | None) -> Probe:
        assert test.set is not None and test.position is not None
        formula = self._formula_of(test.set, position)
        return Probe(test.set, formula, test.position.level, test.inverted)

    def judge(self, test: Test, position: int, route: Route) -> tuple[Lit, Lit]:
        """Whether the cohort is good, and whether it ends a scan by its own readings."""
        row, probe, modifiers = self.row, self.probe(test, position), modifiers_of(test)
        found = row.some(position, probe) if "C" not in modifiers or "*" in modifiers else FALSE
        if "C" not in modifiers:
            passes = -found if test.inverted else found
        else:
            passes = -row.first(position, probe) if test.inverted else row.every(position, probe)
        good = passes
        if passes != FALSE:
            good = self.circuit.both(passes, self.continuation(test, position, route))
        if "*" in modifiers:
            return good, found
        return good, FALSE if test.inverted else good

    def visit_alone(self, test: Test, route: Route, position: int) -> tuple[Lit, Lit]:
        """Whether a cohort with unknown neighbours is good, and whether it ends the scan."""
        good, stops = self.judge(test, position, route)
        return good, self.circuit.either(stops, self._barrier(test, position))

    def continuation(self, test: Test, position: int, route: Route) -> Lit:
        if not self.row.covers(position) and (test.link or route.pending):
            if test.link is None or not stays_put(test.link):
                return self.row.doubt(FALSE)
            good = self.judge(test.link, position, route)[0]
            return -good if test.link.negated else good
        if "X" in modifiers_of(test):
            route = route._replace(mark=position)
        if test.link is not None:
            return self.holds(test.link, position, route)
        if route.pending:
            return self.holds(route.pending[0], position, route._replace(pending=route.pending[1:]))
        return TRUE

    def _step(self, test: Test, origin: int, route: Route) -> Lit:
        assert test.position is not None
        row, circuit = self.row, self.circuit
        offset, modifiers = test.position.offset, test.position.modifiers
        if modifiers & GRAPH_MODIFIERS or test.position.relation:
            return self.along_links(test, origin, route)
        if "B" in modifiers:
            probe = self.probe(test, None)
            seen = circuit.any(
                circuit.both(row.exists(p), row.some(p, probe)) for p in row.positions
            )
            return -seen if test.inverted else seen
        if modifiers & {"L", "R"}:
            return absent(test)
        if "@" in modifiers:
            value = self._from_edge(test, route)
        elif offset == 0 and modifiers & SCANS:
            value = self._both_ways(test, origin, route)
        else:
            value = self.enter(test, origin + offset, _sign(offset), route)
        if "S" in modifiers:
            barred = FALSE if "N" in modifiers else self._barrier(test, origin)
            value = circuit.either(self.judge(test, origin, route)[0], circuit.both(-barred, value))
        return -value if test.quantifier == "NONE" else value

    def enter(self, test: Test, position: int, direction: int, route: Route) -> Lit:
        """The result of a step whose first visit is to `position`."""
        exists = self.row.exists(position)
        missing = absent(test)
        if spans(test):
            missing = self.across(test, _sign(position), route, missing)
        if exists == FALSE:
            return missing
        return self.circuit.choose(exists, self._visit(test, position, direction, route), missing)

    def _visit(self, test: Test, position: int, direction: int, route: Route) -> Lit:
        if self._far_scans is None:
            return self._visit_afresh(test, position, direction, route)
        key = (
            id(test),
            position,
            direction,
            route.wall,
            route.mark,
            route.ends,
            *map(id, route.pending),
        )
        known = self._known.get(key)
        if known is None:
            # The entry holds the tests, so that their ids stay theirs.
            value = self._visit_afresh(test, position, direction, route)
            known = self._known[key] = (value, test, route)
        return known[0]

    def _visit_afresh(self, test: Test, position: int, direction: int, route: Route) -> Lit:
        row, circuit = self.row, self.circuit
        scans = bool(direction and modifiers_of(test) & SCANS)
        if not row.covers(position):
            if scans and row.covers(position - direction):
                return self.far_scan(test, direction, route)
            return self._ends_afar(test, direction, route)
        value, stops = self.judge(test, position, route)
        if scans and stops != TRUE:
            ahead = position + direction
            more = row.exists(ahead)
            onward = self.across(test, direction, route, value) if spans(test) else value
            if more != FALSE:
                onward = circuit.choose(more, self._visit(test, ahead, direction, route), onward)
            stops = circuit.either(stops, self._barrier(test, position))
            value = circuit.choose(stops, value, onward)
        if direction and position == route.wall:
            value = circuit.choose(row.is_word(position), absent(test), value)
        return value

    def far_scan(self, test: Test, direction: int, route: Route) -> Lit:
        """The rest of a scan that has left the covered positions, with cohorts still to visit."""
        row, modifiers = self.row, modifiers_of(test)
        if spans(test) or not is_exact(test):
            return row.doubt(FALSE)
        found = row.beyond(direction, self.probe(test, None))
        simple = not (test.link or route.pending or has_barrier(test) or "C" in modifiers)
        if simple and not test.inverted:
            return found
        if simple and "*" in modifiers:
            return -found
        if (
            test.inverted
            and modifiers - {"O"} == {"*"}
            and not has_barrier(test)
            and goes_on(test.link, direction)
        ):
            return FALSE  # it ends on a match, or at the edge of the window
        assert test.position is not None
        position = replace(test.position, offset=direction)
        key = (replace(test, position=position, negated=False), route)
        known = {} if self._far_scans is None else self._far_scans
        if key not in known:
            known[key] = self._ends_afar(test, direction, route)
        return known[key]

    def _ends_afar(self, test: Test, side: int, route: Route) -> Lit:
        """A step whose last visit is to some cohort past the covered positions."""
        row = self.row
        value = row.doubt(FALSE)
        if spans(test) or not is_exact(test) or not side:
            return value
        found = TRUE if test.inverted else row.beyond(side, self.probe(test, None))
        return self.circuit.all([value, found, self._from_afar(test, side, route)])

    def _from_afar(self, hit: Test, side: int, route: Route) -> Lit:
        """The link after `hit`, counted from some cohort past the covered positions on that side.

        Choices that depend on the unknown distance are free, so the true value is among its values.
        """
        row, circuit, test = self.row, self.circuit, hit.link
        if test is None and not route.pending:
            return TRUE
        modifiers = modifiers_of(test) if test else frozenset()
        if test is None or test.set is None or test.position is None or route.pending:
            return row.doubt(FALSE)
        offset = test.position.offset
        if not is_exact(test) or modifiers - SCANS - {"C"} or (offset == 0 and modifiers & SCANS):
            return row.doubt(FALSE)
        inwards = offset * side < 0
        if not test.inverted:
            value = circuit.both(row.doubt(FALSE), row.beyond(side, self.probe(test, None)))
        elif inwards and modifiers == {"*"} and not has_barrier(test):
            value = FALSE  # out there, only a match can end this scan
        else:
            value = row.doubt(FALSE)
        value = circuit.both(value, self._from_afar(test, side, route))
        edge = max(row.positions) if side > 0 else min(row.positions)
        for depth in range(abs(offset) if inwards else 0):
            inside = self.enter(test, edge - side * depth, -side, route)
            value = circuit.choose(row.doubt(FALSE), inside, value)
        return -value if test.negated else value

    def _barrier(self, test: Test, position: int) -> Lit:
        row, fires = self.row, FALSE
        for tagset, careful in ((test.barrier, False), (test.careful_barrier, True)):
            if tagset is not None:
                probe = Probe(tagset, self._formula_of(tagset, position), 0, test.inverted, True)
                if test.inverted:
                    met = -(row.first if careful else row.some)(position, probe)
                else:
                    met = (row.every if careful else row.some)(position, probe)
                fires = self.circuit.either(fires, met)
        return fires

    def _both_ways(self, test: Test, origin: int, route: Route) -> Lit:
        if test.inverted:
            value = self._both_ways_inverted(test, origin, route)
        else:
            sides = [self.enter(test, origin + side, side, route) for side in (-1, 1)]
            value = self.circuit.any(sides)
        meets_wall = route.wall not in (None, origin)
        return self.row.doubt(value) if meets_wall or spans(test) else value

    def _both_ways_inverted(self, test: Test, origin: int, route: Route) -> Lit:
        """Under NOT the sides are visited in turn, and any stop ends the whole test."""
        row, circuit = self.row, self.circuit
        value, running, distance = FALSE, TRUE, 0
        while running != FALSE:
            distance += 1
            sides = (origin - distance, origin + distance)
            if distance > 1 and all(row.exists(position) == FALSE for position in sides):
                break
            for position in sides:
                exists = row.exists(position)
                visits = running if distance == 1 else circuit.both(running, exists)
                if exists == FALSE or not row.covers(position):
                    good, stops = FALSE if exists == FALSE else row.doubt(FALSE), TRUE
                else:
                    good, stops = self.judge(test, position, route)
                    stops = circuit.any([stops, self._barrier(test, position), -exists])
                value = circuit.choose(visits, circuit.choose(exists, good, absent(test)), value)
                running = circuit.both(running, -circuit.both(visits, stops))
            if not any(map(row.covers, sides)):
                break
        return value

    def _from_edge(self, test: Test, route: Route) -> Lit:
        assert test.position is not None
        row, circuit, offset = self.row, self.circuit, test.position.offset
        if spans(test):
            return absent(test)
        value = row.doubt(absent(test))
        for edge in row.positions:
            if offset >= 0:
                is_edge, start = circuit.both(row.exists(edge), -row.is_word(edge)), edge + offset
            else:
                is_edge, start = (
                    circuit.both(row.exists(edge), -row.exists(edge + 1)),
                    edge + offset + 1,
                )
            if is_edge != FALSE:
                value = circuit.choose(
                    is_edge, self.enter(test, start, _sign(offset), route), value
                )
        return value

    def _template(self, test: Test, origin: int, route: Route) -> Lit:
        if route.depth >= MAX_TEMPLATE_DEPTH and test.template:
            return self.row.doubt(FALSE)
        pending = (test.link, *route.pending) if test.link else route.pending
        inner = route._replace(pending=pending, depth=route.depth + bool(test.template))
        options = alternatives_of(self._grammar, test)
        value = self.circuit.any([self.holds(option, origin, inner) for option in options])
        if any("O" in modifiers_of(option) for option in options):
            value = self.row.doubt(value)
        return self.circuit.either(value, absent(test))


def absent(test: Test) -> Lit:
    return TRUE if test.inverted and test.link is None else FALSE


def _sign(offset: int) -> int:
    return (offset > 0) - (offset < 0)
