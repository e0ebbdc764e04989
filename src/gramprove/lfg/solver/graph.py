"""F-structures as a graph under unification."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from gramprove.lfg.notation.schemata import FORM_NAME

if TYPE_CHECKING:
    from gramprove.lfg.solver.program import Deferred, Test

Value = int | str
"""A node, or an atom."""


class ClashError(Exception):
    """The schemata have no solution."""


class BeyondHorizonError(Exception):
    """A schema needs part of a structure that was cut off in the hope that none would."""


class Unique(NamedTuple):
    """What never unifies with another of its kind: a semantic form or an instantiated atom."""

    atom: str = ""
    governs: tuple[str, ...] = ()
    arguments: str = ""
    """A form's arguments as they are printed."""


class Graph:
    """Nodes are numbers, which stay valid in copies. Only a representative's entries count."""

    __slots__ = (
        "arcs",
        "changes",
        "checked",
        "deferred",
        "doomed",
        "links",
        "members",
        "named",
        "stubs",
        "tests",
        "unique",
    )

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
        self.changes = 0

    def copy(self) -> Graph:
        other = Graph()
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
                if value in self.unique and not _fits_a_form(step):
                    raise ClashError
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
        if target in self.unique and (target in self.members or not all(map(_fits_a_form, arcs))):
            raise ClashError
        return shared

    def insert(self, members: Iterable[Value], container: Value) -> None:
        """Make `container` a set that has `members`."""
        container = self.find(container)
        if isinstance(container, str) or container in self.unique:
            raise ClashError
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


def _fits_a_form(attribute: str) -> bool:
    return attribute == FORM_NAME or attribute.endswith("::")
