"""The operations that schemata are compiled to."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from gramprove.lfg.notation.schemata import HIDDEN, Schema, Symbol, Walk
from gramprove.lfg.solver.graph import Unique

ANY_FORM = HIDDEN + "form"
"""As the value that a probe asks for: any semantic form."""


class Place(NamedTuple):
    variable: str
    steps: tuple[str, ...] = ()


Operand = Place | str


class Equate(NamedTuple):
    left: Operand
    right: Operand


class Insert(NamedTuple):
    member: Operand
    container: Operand


class Instantiate(NamedTuple):
    target: Operand
    name: Operand
    form: Unique


class Probe(NamedTuple):
    """The common test: a plain path has (or has not) some value, or this atom."""

    steps: tuple[str, ...]
    atom: str | None
    positive: bool

    @property
    def key(self) -> str:
        return repr(self)


class Require(NamedTuple):
    variable: str
    probe: Probe


class Refuse(NamedTuple):
    reason: str


@dataclass(frozen=True, eq=False)
class Waiting:
    """An operation that may outlive its annotation, with the variables that it needs."""

    variables: tuple[str, ...]

    @cached_property
    def key(self) -> str:
        return repr(self)


@dataclass(frozen=True, eq=False)
class Check(Waiting):
    """Any other test."""

    schema: Schema


@dataclass(frozen=True, eq=False)
class Resolve(Waiting):
    """The second variable is at the end of a walk from the first."""

    walk: Walk
    inserts: bool
    """A last step into a set adds a member, where otherwise it picks one."""
    off_path: dict[Symbol, Program] = field(repr=False)


class Lookup(Waiting):
    """The third variable is the value, in the first, of the attribute that the second names."""


class Join(Waiting):
    """The last variable is the other atoms joined."""


class Subsume(Waiting):
    """The second variable has all the information of the first."""


@dataclass(frozen=True, eq=False)
class Restrict(Waiting):
    """Two variables share all their attributes but some."""

    without: frozenset[str] = field(repr=False)


Test = Probe | Check
Deferred = Resolve | Lookup | Join | Subsume | Restrict
Operation = Equate | Insert | Instantiate | Require | Refuse | Check | Deferred


@dataclass(eq=False)
class Block:
    """A conjunction. Each of its choices is a disjunction of blocks."""

    operations: list[Operation] = field(default_factory=list)
    marks: tuple[str, ...] = ()
    choices: tuple[tuple[Block, ...], ...] = ()

    def blocks(self) -> Iterator[Block]:
        yield self
        for choice in self.choices:
            for branch in choice:
                yield from branch.blocks()

    def survives(self, fatal: frozenset[str]) -> bool:
        """Whether some choice of disjuncts avoids these marks."""
        return fatal.isdisjoint(self.marks) and all(
            any(branch.survives(fatal) for branch in choice) for choice in self.choices
        )


@dataclass(frozen=True, eq=False)
class Program:
    """One annotation or lexical entry."""

    variables: tuple[str, ...]
    body: Block

    def blocks(self) -> Iterator[Block]:
        """All its blocks, those of off-path constraints too."""
        for block in self.body.blocks():
            yield block
            for operation in block.operations:
                if isinstance(operation, Resolve):
                    for program in operation.off_path.values():
                        yield from program.blocks()
