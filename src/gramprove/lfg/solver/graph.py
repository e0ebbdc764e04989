"""F-structures as a graph under unification."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple, Self

from gramprove.lfg.notation.schemata import EMBEDDED, FORM_NAME, MEMBER, argument_number

if TYPE_CHECKING:
    from gramprove.lfg.notation.origins import Origin
    from gramprove.lfg.solver.program import Deferred, Operation, Program, Resolve, Test

Value = int | str
"""A node, or an atom."""
Paths = tuple[tuple["Resolve", str], ...]
"""How uncertainties were resolved."""


class ClashError(Exception):
    """The schemata have no solution."""


class BeyondHorizonError(Exception):
    """A schema needs part of a structure that was cut off in the hope that none would."""


class Unique(NamedTuple):
    """What never unifies with another of its kind: a semantic form or an instantiated atom."""

    atom: str = ""
    governs: tuple[str, ...] = ()
    arguments: tuple[str, ...] = ()
    """A form's arguments as they are printed."""
    arity: int = 0
    """How many of them are thematic."""
    open_slots: tuple[str, ...] = ()
    """The steps to those that are local names."""
    born: tuple[int, ...] = ()
    """In a graph that traces, the nodes as which it was made: one for each schema that gave it."""

    def fits(self, attribute: str) -> bool:
        """Whether it can have the attribute."""
        if attribute in (FORM_NAME, EMBEDDED) or attribute.endswith("::"):
            return True
        return 0 < argument_number(attribute) <= self.arity


class Graph:
    """Nodes are numbers, which stay valid in copies. Only a representative's entries count.

    The methods at the end are there for a lenient graph to override.
    """

    __slots__ = (
        "arcs",
        "changes",
        "checked",
        "deferred",
        "doomed",
        "links",
        "members",
        "named",
        "paths",
        "stubs",
        "tests",
        "unique",
    )
    traces = False

    def __init__(self) -> None:
        self.links: list[Value] = []
        self.arcs: list[dict[str, Value]] = []
        self.members: dict[int, tuple[Value, ...]] = {}
        self.unique: dict[int, Unique] = {}
        self.named: set[int] = set()
        """Nodes at which some equation ends. The others only lie on the way of a path."""
        self.checked: set[int] = set()
        """Nodes whose coherence has been established for good."""
        self.stubs: set[int] = set()
        """Nodes of which only the PRED is left."""
        self.doomed = False
        """What was cut off is ill formed. It matters only whether something comes to mend it."""
        self.tests: list[tuple[Test, tuple[Value, ...]]] = []
        self.deferred: list[tuple[Deferred, tuple[Value, ...]]] = []
        self.paths: Paths = ()
        self.changes = 0

    def copy(self) -> Self:
        other = type(self)()
        other.links = self.links.copy()
        other.arcs = [arcs.copy() for arcs in self.arcs]
        other.members = self.members.copy()
        other.unique = self.unique.copy()
        other.named = self.named.copy()
        other.checked = self.checked.copy()
        other.stubs = self.stubs.copy()
        other.doomed = self.doomed
        other.tests = self.tests.copy()
        other.deferred = self.deferred.copy()
        other.paths = self.paths
        return other

    def __len__(self) -> int:
        return len(self.links)

    def nodes(self) -> Iterator[int]:
        return (node for node, link in enumerate(self.links) if link == node)

    def add(self) -> int:
        node = len(self.links)
        self.links.append(node)
        self.arcs.append({})
        self.changes += 1
        return node

    def add_named(self, unique: Unique | None = None) -> int:
        node = self.add()
        self.named.add(node)
        if unique is not None:
            self.unique[node] = unique
        return node

    def find(self, value: Value) -> Value:
        links = self.links
        while isinstance(value, int) and (link := links[value]) != value:
            value = link
        return value

    def atom(self, value: Value) -> str | None:
        """The name of an atom, instantiated or not."""
        value = self.find(value)
        if isinstance(value, str):
            return value
        return (self.unique[value].atom or None) if value in self.unique else None

    def touch(self, node: Value) -> None:
        """Whatever needs more of a node than its PRED says so first."""
        if node in self.stubs:
            raise BeyondHorizonError

    def follow(self, value: Value, steps: Iterable[str]) -> Value:
        """The end of a path, which is built where it is missing."""
        value = self.find(value)
        for step in steps:
            if isinstance(value, str):
                raise ClashError
            arcs = self.arcs[value]
            if step not in arcs:
                self.touch(value)
                if value in self.unique and not self.unique[value].fits(step):
                    self.misfit(value, step)
                arcs[step] = self.add()
            value = self.find(arcs[step])
        return value

    def equate(self, left: Value, right: Value) -> None:
        pairs = [(left, right)]
        while pairs:
            first, second = map(self.find, pairs.pop())
            if first == second:
                continue
            if isinstance(first, str):
                first, second = second, first
            if isinstance(first, str):
                raise ClashError
            if isinstance(second, int):
                pairs += self._merge(first, second)
            elif not self.is_blank(first):
                raise ClashError
            self.links[first] = second
            self.changes += 1
        self.name(left)

    def name(self, value: Value) -> None:
        value = self.find(value)
        if isinstance(value, int) and value not in self.named:
            self.named.add(value)
            self.changes += 1

    def is_blank(self, node: int) -> bool:
        return not (self.arcs[node] or node in self.members or node in self.unique)

    def _merge(self, source: int, target: int) -> list[tuple[Value, Value]]:
        self.touch(source)
        self.touch(target)
        arcs, shared = self.arcs[target], []
        for attribute, value in self.arcs[source].items():
            if attribute in arcs:
                shared.append((value, arcs[attribute]))
            else:
                arcs[attribute] = value
        self.arcs[source] = {}
        if source in self.named:
            self.named.add(target)
        if source in self.members:
            self.members[target] = self.members.get(target, ()) + self.members.pop(source)
        if source in self.unique:
            if target in self.unique:
                raise ClashError
            self.unique[target] = self.unique.pop(source)
        if (unique := self.unique.get(target)) and (
            target in self.members or not all(map(unique.fits, arcs))
        ):
            raise ClashError
        return shared

    def insert(self, members: Iterable[Value], container: Value) -> None:
        """Make `container` a set that has `members`."""
        container = self.find(container)
        if isinstance(container, str):
            raise ClashError
        if container in self.unique:
            self.misfit(container, MEMBER)
        self.touch(container)
        old = self.members_of(container)
        new = tuple(dict.fromkeys((*old, *map(self.find, members))))
        self.changes += len(new) - len(old) + (container not in self.members)
        self.members[container] = new

    def members_of(self, node: int) -> tuple[Value, ...]:
        return tuple(dict.fromkeys(map(self.find, self.members.get(node, ()))))

    def flatten(self, node: int) -> tuple[list[int], list[Value]]:
        """A set with the sets nested in it, and the members of all these that are not sets."""
        sets: dict[int, None] = {}
        others: dict[Value, None] = {}
        stack: list[Value] = [node]
        while stack:
            value = self.find(stack.pop())
            if isinstance(value, str) or value not in self.members:
                others[value] = None
            elif value not in sets:
                sets[value] = None
                stack += reversed(self.members[value])
        return list(sets), list(others)

    def running(self, program: Program, operation: Operation, origin: Origin | None) -> None:
        """Told before each operation, if the graph `traces`."""

    def anchored(self, values: tuple[Value, ...]) -> tuple[Value, ...]:
        """The values as a test or a deferred operation should hold them."""
        return values

    def weights(self) -> tuple[int, ...]:
        """Of the faults that were let pass."""
        return ()

    def misfit(self, node: int, step: str) -> None:
        """An atom or a semantic form is asked for an attribute or a member."""
        raise ClashError

    def unmet(self, what: Test | Deferred, values: tuple[Value, ...]) -> None:
        """A test fails, or an operation can never be carried out."""
        raise ClashError

    def ungoverned(self, node: int, attribute: str) -> None:
        raise ClashError
