"""The operations that schemata are compiled to."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from gramprove.lfg.notation.origins import Origin
from gramprove.lfg.notation.schemata import HIDDEN, Labels, Mark, Schema, Symbol, Unsupported, Walk
from gramprove.lfg.solver.graph import Unique

ANY_FORM = HIDDEN + "form"
"""As the value that a probe asks for: any semantic form."""
ANY_ARGUMENT = HIDDEN + "argument"
"""Likewise: a semantic form, or a structure that has one."""


class Place(NamedTuple):
    variable: str
    steps: tuple[str, ...] = ()

    @property
    def is_open_slot(self) -> bool:
        """As the argument of a semantic form: it is a local name, which others must fill."""
        return not self.steps and self.variable[0] == "%"


Operand = Place | str


class Equate(NamedTuple):
    left: Operand
    right: Operand


class Insert(NamedTuple):
    member: Operand
    container: Operand


class Embed(NamedTuple):
    """If there is a semantic form here, it is part of a complex predicate."""

    argument: Place


class Instantiate(NamedTuple):
    target: Operand
    name: Operand
    form: Unique
    arguments: tuple[Operand, ...]
    """The thematic ones. They are linked to the form only if the sentence needs it."""


class Probe(NamedTuple):
    """The common test: a plain path has (or has not) some value, or this atom."""

    steps: tuple[str, ...]
    atom: str | None
    positive: bool

    @property
    def key(self) -> str:
        return repr(self)


HAS_PRED = Probe(("PRED",), ANY_FORM, True)


class Require(NamedTuple):
    variable: str
    probe: Probe
    predicate: Operand | None = None
    """If it tests completeness: the name of the semantic form."""


class Refuse(NamedTuple):
    reason: str
    file: str = ""
    line: int = 0
    only_tests: bool = False

    @classmethod
    def of(cls, schema: Unsupported) -> Refuse:
        return cls(f"{schema.what} is not supported", schema.file, schema.line, schema.only_tests)

    @classmethod
    def at(cls, origin: Origin | None, reason: str) -> Refuse:
        return cls(reason, origin.at.file, origin.at.line) if origin else cls(reason)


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
    origin: Origin | None = field(repr=False)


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
Operation = Equate | Insert | Embed | Instantiate | Require | Refuse | Check | Deferred


@dataclass(eq=False)
class Block:
    """A conjunction. Each of its choices is a disjunction of blocks."""

    operations: list[Operation] = field(default_factory=list)
    marks: tuple[str, ...] = ()
    choices: tuple[tuple[Block, ...], ...] = ()
    origins: list[Origin | None] = field(default_factory=list)
    """One for each operation."""
    written_marks: tuple[Mark, ...] = ()
    labels: Labels = ()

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

    def taken(self, choices: Iterator[int]) -> list[Block]:
        """The blocks that a row of choices leads through, in the order in which they run."""
        blocks, later = [self.body], self.body.choices
        while later:
            blocks.append(later[0][next(choices)])
            later = blocks[-1].choices + later[1:]
        return blocks
