"""Runs programs on a graph, and draws the consequences that need no choice."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from gramprove.lfg.budget import Budget
from gramprove.lfg.notation.schemata import ARGUMENT, CATEGORY, EMBEDDED, FORM_NAME, is_instantiated
from gramprove.lfg.solver import program as p
from gramprove.lfg.solver.access import Access
from gramprove.lfg.solver.graph import ClashError, Graph, Unique, Value
from gramprove.lfg.solver.judge import FAILS, UNKNOWN, Judge
from gramprove.lfg.solver.view import View


class UnsupportedError(Exception):
    """The sentence needs a construct that has no meaning here."""

    def __init__(self, refusal: p.Refuse) -> None:
        super().__init__(f"{refusal.file}:{refusal.line}: " * bool(refusal.file) + refusal.reason)
        self.refusal = refusal


class Branch(NamedTuple):
    graph: Graph
    marks: tuple[str, ...] = ()
    choices: tuple[int, ...] = ()
    """The disjunct taken at each disjunction, in the order in which they were met."""


class Executor:
    """`fatal` marks end a branch at once. Unless `printable`, forms keep only what is needed."""

    def __init__(
        self, access: Access, fatal: frozenset[str], budget: Budget, *, printable: bool
    ) -> None:
        self.relations, self.budget = access.relations, budget
        self._fatal, self._printable = fatal, printable
        self._names = printable or FORM_NAME in access.attributes
        self._links_arguments = access.links_arguments

    def run(
        self,
        program: p.Program,
        start: Branch,
        given: Mapping[str, Value],
        only: Sequence[int] | None = None,
    ) -> Iterator[Branch]:
        """Each consistent choice of disjuncts, or `only` one. The graph of `start` is used up."""
        names = dict(given)
        for variable in program.variables:
            if variable not in names:
                names[variable] = start.graph.add_named()
        stack: list[tuple[Branch, bool, p.Block, tuple[tuple[p.Block, ...], ...]]]
        stack = [(start, False, program.body, ())]
        while stack:
            (graph, marks, choices), shared, block, later = stack.pop()
            if not self._fatal.isdisjoint(block.marks):
                continue
            self.budget.spend(2 + len(block.operations) + shared * len(graph) // 4)
            graph = graph.copy() if shared else graph
            try:
                for index, operation in enumerate(block.operations):
                    if graph.traces:
                        graph.running(program, operation, block.origins[index])
                    self._apply(operation, graph, names)
            except ClashError:
                continue
            marks += block.marks
            if not (later := block.choices + later):
                yield Branch(graph, marks, choices)
                continue
            taken = range(len(later[0])) if only is None else [only[len(choices)]]
            for index in reversed(taken):
                branch = Branch(graph, marks, (*choices, index))
                stack.append((branch, index != taken[-1], later[0][index], later[1:]))

    def _apply(self, operation: p.Operation, graph: Graph, names: Mapping[str, Value]) -> None:
        if isinstance(operation, p.Equate):
            graph.equate(
                _value(operation.left, graph, names), _value(operation.right, graph, names)
            )
        elif isinstance(operation, p.Require):
            anchor = graph.anchored((names[operation.variable],))
            judge = Judge(View(graph, self.relations), None, self.budget)
            verdict = judge.verdict(operation.probe, anchor)
            if verdict == FAILS:
                graph.unmet(operation.probe, anchor)
            elif verdict == UNKNOWN:
                graph.tests.append((operation.probe, anchor))
        elif isinstance(operation, p.Instantiate):
            self._instantiate(operation, graph, names)
        elif isinstance(operation, p.Insert):
            member = _value(operation.member, graph, names)
            graph.name(member)
            graph.insert([member], _value(operation.container, graph, names))
        elif isinstance(operation, p.Embed):
            argument = _value(operation.argument, graph, names)
            if graph.atom(argument) is None:
                graph.equate(graph.follow(argument, (EMBEDDED,)), "+")
        elif isinstance(operation, p.Refuse):
            raise UnsupportedError(operation)
        else:
            values = graph.anchored(tuple(names[name] for name in operation.variables))
            if isinstance(operation, p.Check):
                graph.tests.append((operation, values))
            else:
                graph.deferred.append((operation, values))

    def _instantiate(
        self, operation: p.Instantiate, graph: Graph, names: Mapping[str, Value]
    ) -> None:
        form = operation.form
        if not self._printable:
            form = Unique("", form.governs, (), form.arity * self._links_arguments, form.open_slots)
        node = graph.add_named(form)
        if self._names:
            graph.arcs[node][FORM_NAME] = _value(operation.name, graph, names)
        for number, argument in enumerate(operation.arguments if self._links_arguments else (), 1):
            value = graph.arcs[node][f"{ARGUMENT}{number}"] = _value(argument, graph, names)
            graph.name(value)
        graph.equate(_value(operation.target, graph, names), node)

    def saturate(self, graph: Graph) -> None:
        """Distribute over sets and run deferred operations, until nothing changes."""
        changes = -1
        while changes != graph.changes:
            changes = graph.changes
            self.budget.spend(len(graph.members) + len(graph.deferred) + len(graph) // 32)
            for node in list(graph.members):
                for attribute, value in list(graph.arcs[node].items()):
                    if self.relations.distributes(attribute):
                        for member in graph.members_of(node):
                            self._distribute(graph, value, graph.follow(member, (attribute,)))
            graph.deferred = [
                waiting for waiting in graph.deferred if not self._advance(graph, *waiting)
            ]

    def _distribute(self, graph: Graph, value: Value, target: Value) -> None:
        """The end of a path is shared by all members; the way there is built in each."""
        self.budget.spend(1)
        value = graph.find(value)
        if isinstance(value, str) or value in graph.named:
            graph.equate(target, value)
            return
        graph.touch(value)
        if value in graph.members:
            graph.insert(graph.members[value], target)
        for attribute, inner in list(graph.arcs[value].items()):
            self._distribute(graph, inner, graph.follow(target, (attribute,)))

    def _advance(self, graph: Graph, operation: p.Deferred, values: tuple[Value, ...]) -> bool:
        """Do what can be done of an operation, and say whether that finishes it."""
        if isinstance(operation, p.Lookup):
            if (attribute := graph.atom(values[1])) is not None:
                graph.equate(graph.follow(values[0], (attribute,)), values[2])
            return attribute is not None
        if isinstance(operation, p.Join):
            atoms = [atom for value in values[:-1] if (atom := graph.atom(value)) is not None]
            if len(atoms) == len(values) - 1:
                self.budget.spend(sum(map(len, atoms)))
                graph.equate(values[-1], "".join(atoms))
            return len(atoms) == len(values) - 1
        if isinstance(operation, p.Subsume):
            self._subsume(graph, *values)
        elif isinstance(operation, p.Restrict):
            for source, target in (values, values[::-1]):
                for attribute, value in _share_members(graph, source, target):
                    if attribute not in operation.without:
                        graph.equate(graph.follow(target, (attribute,)), value)
        return False

    def _subsume(self, graph: Graph, general: Value, specific: Value) -> None:
        images: dict[int, Value] = {}
        pairs = [(general, specific)]
        while pairs:
            self.budget.spend(5)
            source, target = map(graph.find, pairs.pop())
            if isinstance(source, str) or source in graph.unique:
                graph.equate(target, source)
            elif source in images:
                graph.equate(target, images[source])
            elif source != target:
                images[source] = target
                arcs = _share_members(graph, source, target)
                pairs += ((value, graph.follow(target, (attribute,))) for attribute, value in arcs)


def _share_members(graph: Graph, source: Value, target: Value) -> list[tuple[str, Value]]:
    """Put the members of `source` into `target`, and give the attributes still to be passed on."""
    source = graph.find(source)
    if isinstance(source, str):
        raise ClashError
    graph.touch(source)
    if source in graph.members:
        graph.insert(graph.members[source], target)
    return [arc for arc in graph.arcs[source].items() if not arc[0].startswith(CATEGORY)]


def _value(operand: p.Operand, graph: Graph, names: Mapping[str, Value]) -> Value:
    if not isinstance(operand, str):
        return graph.follow(names[operand.variable], operand.steps)
    return graph.add_named(Unique(operand)) if is_instantiated(operand) else operand
