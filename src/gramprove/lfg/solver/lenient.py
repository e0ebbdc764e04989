"""Graphs that note a fault and go on, for finding the analysis that comes nearest.

Here atoms are nodes too. So two values that clash can still be merged, and the clash is met once.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple, Self

from gramprove.lfg.notation.origins import Origin
from gramprove.lfg.notation.schemata import FORM_NAME, LICENCE, is_instantiated
from gramprove.lfg.solver.graph import ClashError, Graph, Unique, Value
from gramprove.lfg.solver.program import ANY_FORM, Deferred, Operation, Probe, Program, Test

# Of two analyses with one fault each, that with the lighter is more likely the one meant.
ATOMS_CLASH, WRONG_VALUE, ARGUMENTS, NO_VALUE, SHAPES_CLASH = 10, 11, 12, 13, 16


class Side(NamedTuple):
    """A value that clashes: an atom or a form, or else a structure with this attribute."""

    unique: Unique | None
    born: tuple[int, ...]
    text: str


class Clash(NamedTuple):
    weight: int
    node: int
    sides: tuple[Side, Side]


class Unmet(NamedTuple):
    weight: int
    what: Test | Deferred
    values: tuple[Value, ...]


class Ungoverned(NamedTuple):
    weight: int
    node: int
    attribute: str


Fault = Clash | Unmet | Ungoverned
_DISPUTED = ("",)
"""In the place of what an atom governs: it has clashed, and now agrees with any other."""


class LenientGraph(Graph):
    """Gives up like any graph after `allowance` faults."""

    __slots__ = ("allowance", "faults")

    def __init__(self, allowance: int = 0) -> None:
        super().__init__()
        self.allowance = allowance
        self.faults: tuple[Fault, ...] = ()

    def copy(self) -> Self:
        other = super().copy()
        other.allowance, other.faults = self.allowance, self.faults
        return other

    def weights(self) -> tuple[int, ...]:
        return tuple(fault.weight for fault in self.faults)

    def _note(self, fault: Fault) -> None:
        if len(self.faults) >= self.allowance:
            raise ClashError
        self.faults += (fault,)

    def _node(self, value: Value) -> int:
        value = self.find(value)
        return self.add_named(Unique(value)) if isinstance(value, str) else value

    def equate(self, left: Value, right: Value) -> None:
        for atom, other in (left, right), (right, left):
            # A new node would be a change, and distribution goes on until nothing changes.
            if isinstance(atom, str) and (self.atom(other) == atom or self._is_disputed(other)):
                return
        super().equate(self._node(left), self._node(right))

    def insert(self, members: Iterable[Value], container: Value) -> None:
        super().insert([self._node(member) for member in members], container)

    def _is_disputed(self, value: Value) -> bool:
        node = self.find(value)
        return isinstance(node, int) and self.unique.get(node, Unique()).governs == _DISPUTED

    def _side(self, node: int) -> Side:
        if unique := self.unique.get(node):
            name = self.atom(self.arcs[node].get(FORM_NAME, ""))
            return Side(unique, unique.born, unique.atom or f"'{name}'")
        attribute, value = next(iter(self.arcs[node].items()), ("", node))
        return Side(None, (value if isinstance(value, int) else node,), attribute)

    def _merge(self, source: int, target: int) -> list[tuple[Value, Value]]:
        if source in self.unique and target in self.unique:
            self._reconcile(source, target)
        for one, other in ((source, target), (target, source)):
            unique = self.unique.get(one)
            if unique and (other in self.members or not all(map(unique.fits, self.arcs[other]))):
                self._note(Clash(SHAPES_CLASH, one, (self._side(one), self._side(other))))
                self._forget(one)
        return [(self._node(a), self._node(b)) for a, b in super()._merge(source, target)]

    def _reconcile(self, source: int, target: int) -> None:
        first, second = self.unique[source], self.unique[target]
        are_atoms = bool(first.atom and second.atom)
        agree = are_atoms and first.atom == second.atom and not is_instantiated(first.atom)
        if not agree and _DISPUTED not in (first.governs, second.governs):
            weight = ATOMS_CLASH if are_atoms else SHAPES_CLASH
            self._note(Clash(weight, target, (self._side(source), self._side(target))))
        if not are_atoms:
            governs = tuple(sorted({*first.governs, *second.governs}))
            self.unique[target] = second._replace(governs=governs)
        elif not agree or first.governs:
            self.unique[target] = second._replace(governs=_DISPUTED)
        elif first.born:
            self.unique[target] = second._replace(born=tuple(sorted(first.born + second.born)))
        self._forget(source)

    def _forget(self, node: int) -> None:
        del self.unique[node]
        self.arcs[node].clear()

    def misfit(self, node: int, step: str) -> None:
        self._note(Clash(SHAPES_CLASH, node, (self._side(node), Side(None, (self.add(),), step))))
        self._forget(node)

    def unmet(self, what: Test | Deferred, values: tuple[Value, ...]) -> None:
        weight = NO_VALUE
        if isinstance(what, Probe):
            ends = [end for _, _, end in self.ends(values[0], what.steps) if end is not None]
            if what.atom and any(map(self._is_disputed, ends)):
                return
            has_atom = any(map(self.atom, ends))
            weight = ARGUMENTS if what.atom == ANY_FORM else WRONG_VALUE if has_atom else NO_VALUE
        self._note(Unmet(weight, what, values))

    def ungoverned(self, node: int, attribute: str) -> None:
        self._note(Ungoverned(ARGUMENTS, node, attribute))
        # A new dictionary, since the caller is going through the old one.
        self.arcs[node] = {**self.arcs[node], LICENCE + attribute: "+"}

    def ends(self, start: Value, steps: tuple[str, ...]) -> Iterator[tuple[int, str, Value | None]]:
        """The last step that a path takes or tries, in each conjunct: holder, attribute, value."""
        node = self.find(start)
        if isinstance(node, str) or not steps:
            return
        value = self.arcs[node].get(steps[0])
        if node in self.members and value is None:
            for member in self.flatten(node)[1]:
                yield from self.ends(member, steps)
        elif value is None or len(steps) == 1 or self.atom(value):
            yield node, steps[0], value
        else:
            yield from self.ends(value, steps[1:])


class Cue(NamedTuple):
    """What was being done when a node was made."""

    scene: int
    program: Program
    operation: Operation
    origin: Origin | None


class TracedGraph(LenientGraph):
    """Its user numbers the steps of the derivation, in `scene`."""

    __slots__ = ("cue", "cues", "scene")
    traces = True

    def __init__(self, allowance: int = 0) -> None:
        super().__init__(allowance)
        self.scene = 0
        self.cue: Cue | None = None
        self.cues: list[Cue | None] = []

    def copy(self) -> Self:
        other = super().copy()
        other.cues = self.cues.copy()
        return other

    def running(self, program: Program, operation: Operation, origin: Origin | None) -> None:
        self.cue = Cue(self.scene, program, operation, origin)

    def add(self) -> int:
        self.cues.append(self.cue)
        return super().add()

    def add_named(self, unique: Unique | None = None) -> int:
        return super().add_named(unique and unique._replace(born=(len(self),)))

    def anchored(self, values: tuple[Value, ...]) -> tuple[Value, ...]:
        """The first becomes a node of its own, whose cue says who asked."""
        if not values:
            return values
        alias = self.add()
        self.links[alias] = values[0]
        return alias, *values[1:]
