"""What the schemata of one sentence can see and change, which decides what packing may forget.

The members of a set such as ADJUNCT are out of reach for good unless some path leads through the
attribute, or some equation ends at it and so gives the set another name.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import pairwise

from gramprove.lfg.notation import schemata as s
from gramprove.lfg.solver import program as p
from gramprove.lfg.solver.relations import Relations

Mask = frozenset[str] | None
"""The attributes of a structure that can be reached; None if the structure itself can."""


class Access:
    def __init__(self, programs: Iterable[p.Program], relations: Relations) -> None:
        self.relations = relations
        self.attributes: set[str] = set()
        """Every attribute that is mentioned."""
        self.upward: set[str] = set()
        """The steps of inside-out paths."""
        self.uses_tree = False
        self.refusals: list[p.Refuse] = []
        self._aliased: set[str] = set()
        self._inside: defaultdict[str, set[str]] = defaultdict(set)
        self._atoms: set[str] = set()
        self._selects = self._joins = self._sees_siblings = self._names_forms = False
        self._arguments: list[p.Operand] = []
        for program in programs:
            self.uses_tree |= "*" in program.variables or "M*" in program.variables
            for block in program.blocks():
                for operation in block.operations:
                    self._operation(operation)
        inside_forms = self.attributes if self._names_forms else self._inside["PRED"]
        self.links_arguments = any(map(s.argument_number, inside_forms)) or any(
            isinstance(each, p.Place) and each.is_open_slot for each in self._arguments
        )
        """Whether semantic forms lead to their arguments, as complex predicates need."""
        for argument in self._arguments if self.links_arguments else ():
            self._operand(argument, whole=True)
        if self._selects:
            self._aliased |= self._atoms
        self._sees_all = self._sees_siblings or (self._selects and self._joins)
        self.member_mask = cache(self._member_mask)
        self.sees_nesting = s.MEMBER in self.attributes
        """Whether a set in a set can be told from its members."""
        self.sibling_mask: Mask = None if self._sees_all else frozenset()
        """What an inside-out path can reach of the other members of a set on its way."""

    def _member_mask(self, attribute: str) -> Mask:
        """What can be reached of the members of a set that is the value of `attribute`."""
        if self._sees_all or attribute in self._aliased:
            return None
        return frozenset(self._inside.get(attribute, ()))

    def _operation(self, operation: p.Operation) -> None:
        match operation:
            case p.Equate(left, right):
                self._operand(left, whole=True)
                self._operand(right, whole=True)
                ends = {end.steps[-1:] for end in operation if isinstance(end, p.Place)}
                self._names_forms |= ends == {("PRED",), ()}
            case p.Instantiate(target, name):
                self._operand(target, whole=True)
                self._operand(name, whole=True)
                self._arguments += operation.arguments
            case p.Embed():
                self.attributes.add(s.EMBEDDED)
            case p.Refuse(only_tests=False):
                self.refusals.append(operation)  # without what it defines, a failure proves nothing
            case p.Insert(member, container):
                self._operand(member, whole=True)
                self._operand(container, whole=False)
            case p.Require(_, probe):
                self._steps(probe.steps, whole=False, writes=False)
            case p.Check():
                self._test(operation.schema)
            case p.Resolve():
                self._walk(operation.walk, whole=True, writes=True)
                if any(
                    block.marks for off in operation.off_path.values() for block in off.blocks()
                ):
                    reason = "a mark on a path of unbounded length is not supported"
                    self.refusals.append(p.Refuse.at(operation.origin, reason))
            case p.Lookup():
                self._selects = True
            case p.Join():
                self._joins = True

    def _operand(self, operand: p.Operand, *, whole: bool) -> None:
        if isinstance(operand, str):
            self._atoms.add(operand)
        else:
            self._steps(operand.steps, whole=whole, writes=True)

    def _steps(self, steps: tuple[str, ...], *, whole: bool, writes: bool) -> None:
        self.attributes.update(steps)
        for outer, inner in pairwise(steps):
            self._enter(outer, inner, writes)
        if whole and steps:
            self._aliased.add(steps[-1])

    def _enter(self, outer: str, inner: str, writes: bool) -> None:
        self._inside[outer].add(inner)
        bears_on_wellformedness = (
            inner == "PRED"
            or inner.startswith(s.LICENCE)
            or self.relations.governable(inner)
            or self.relations.semantic(inner)
        )
        if writes and bears_on_wellformedness:
            self._aliased.add(outer)

    def _test(self, schema: s.Schema) -> None:
        for leaf in s.leaves(schema):
            if isinstance(leaf, s.Unsupported):
                self.refusals.append(p.Refuse.of(leaf))
            if not isinstance(leaf, s.Relation):
                continue
            if leaf.operator not in ("=", "$", "exists") or any(
                isinstance(term, s.Restricted) for term in leaf.terms
            ):
                reason = "subsumption, restriction and CONCAT cannot be tested"
                self.refusals.append(p.Refuse.at(leaf.origin, reason))
            if leaf.operator == "$":
                self.attributes.add(s.MEMBER)
            paths = [term for term in leaf.terms if isinstance(term, s.Path)]
            for term in leaf.terms:
                if isinstance(term, s.Form):
                    self.attributes.add(s.FORM_NAME)
            for path in paths:
                self._path(path, whole=len(paths) > 1 or leaf.operator == "$")

    def _path(self, path: s.Path, *, whole: bool) -> None:
        self._steps(path.steps, whole=whole, writes=False)
        start = path.start
        if isinstance(start, str):
            return
        self._path(start.origin, whole=True)
        if isinstance(start, s.Select):
            self._selects = True
            self._path(start.attribute, whole=False)
            return
        stays_on_set = start.upward and path.steps and not self.relations.distributes(path.steps[0])
        self._walk(start, whole=not stays_on_set and (whole or bool(path.steps)), writes=False)
        for symbol in start.automaton.symbols():
            self._test(symbol.schema)

    def _walk(self, walk: s.Walk, *, whole: bool, writes: bool) -> None:
        automaton = walk.automaton
        names = {symbol.name for symbol in automaton.symbols()}
        self.attributes |= names
        off_path = any(symbol.schema != s.TRUE for symbol in automaton.symbols())
        if off_path:
            self._aliased |= names
        for symbol, state in (arc for arcs in automaton.arcs for arc in arcs):
            if walk.upward:
                self.upward.add(symbol.name)
                at_set = off_path or (whole and state in automaton.finals)
                self._sees_siblings |= symbol.name == s.MEMBER and at_set
                continue
            # Steps into sets do not count: what follows them applies to the members.
            states = [state]
            for later in states:
                if whole and later in automaton.finals:
                    self._aliased.add(symbol.name)
                for inner, target in automaton.arcs[later]:
                    self._enter(symbol.name, inner.name, writes)
                    if inner.name == s.MEMBER and target not in states:
                        states.append(target)
