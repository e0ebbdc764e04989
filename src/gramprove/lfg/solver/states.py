"""States: what the rest of a sentence can observe of a constituent, in a canonical form.

Analyses of a constituent with equal states behave alike in every context, so they are packed.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from gramprove.lfg.solver.access import Access
from gramprove.lfg.solver.graph import Graph, Unique, Value
from gramprove.lfg.solver.program import Deferred, Test
from gramprove.lfg.solver.reach import Reached, reach
from gramprove.lfg.solver.view import View

_Pending = TypeVar("_Pending", bound=Test | Deferred)


class _Node(NamedTuple):
    arcs: tuple[tuple[str, Value], ...]
    members: tuple[Value, ...] | None
    unique: Unique | None
    named: bool
    checked: bool
    stub: bool


class State(NamedTuple):
    roots: tuple[Value, ...]
    nodes: tuple[_Node, ...]
    tests: tuple[tuple[Test, tuple[Value, ...]], ...]
    deferred: tuple[tuple[Deferred, tuple[Value, ...]], ...]
    doomed: bool


def freeze(graph: Graph, roots: Sequence[Value], access: Access) -> State:
    """The state of a settled graph: what its roots and its pending schemata can reach."""
    anchors = [value for _, values in (*graph.deferred, *graph.tests) for value in values]
    view = View(graph, access.relations)
    kept = reach(view, access, roots)
    # Numbering from the roots first keeps it independent of the order of the pending schemata.
    numbers: dict[Value, int] = {node: number for number, node in enumerate(kept)}
    if anchors:
        kept = reach(view, access, (*roots, *anchors))
        for node in kept:
            numbers.setdefault(node, len(numbers))

    def renumber(value: Value) -> Value:
        value = graph.find(value)
        return numbers.get(value, value)

    def pending(
        entries: Sequence[tuple[_Pending, tuple[Value, ...]]],
    ) -> tuple[tuple[_Pending, tuple[Value, ...]], ...]:
        renumbered = [(what, tuple(map(renumber, values))) for what, values in entries]
        return tuple(sorted(renumbered, key=lambda entry: (entry[0].key, str(entry[1]))))

    nodes = []
    for node in sorted(kept, key=numbers.__getitem__):
        mask = kept[node]
        arcs = sorted(arc for arc in graph.arcs[node].items() if mask is None or arc[0] in mask)
        members = None
        if node in graph.members:
            members = tuple(map(renumber, _visible_members(graph, node, kept, access)))
        nodes.append(
            _Node(
                tuple((attribute, renumber(value)) for attribute, value in arcs),
                members,
                graph.unique.get(node),
                node in graph.named,
                node in graph.checked,
                node in graph.stubs,
            )
        )
    return State(
        tuple(map(renumber, roots)),
        tuple(nodes),
        pending(graph.tests),
        pending(graph.deferred),
        graph.doomed,
    )


def _visible_members(graph: Graph, node: int, kept: Reached, access: Access) -> list[Value]:
    """Where nothing can tell how conjuncts are grouped, an inner set gives way to its members."""
    members: Sequence[Value] = graph.members_of(node)
    if not access.sees_nesting:
        sets, others = graph.flatten(node)
        members = [*sets[1:], *others]
    return [member for member in members if isinstance(member, str) or member in kept]


def thaw(state: State, graph: Graph) -> tuple[Value, ...]:
    """Add a fresh copy of the state to the graph, and give its roots."""
    offset = len(graph)

    def shift(values: Sequence[Value]) -> tuple[Value, ...]:
        return tuple(value + offset if isinstance(value, int) else value for value in values)

    for node, (arcs, members, unique, named, checked, stub) in enumerate(state.nodes, offset):
        graph.links.append(node)
        graph.arcs.append({a: v + offset if isinstance(v, int) else v for a, v in arcs})
        if members is not None:
            graph.members[node] = shift(members)
        if unique is not None:
            graph.unique[node] = unique
        if named:
            graph.named.add(node)
        if checked:
            graph.checked.add(node)
        if stub:
            graph.stubs.add(node)
    graph.tests += [(test, shift(values)) for test, values in state.tests]
    graph.deferred += [(operation, shift(values)) for operation, values in state.deferred]
    graph.doomed |= state.doomed
    return shift(state.roots)
