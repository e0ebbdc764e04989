"""Indexes over a graph that is not being changed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from gramprove.lfg.notation.schemata import MEMBER, Symbol, Walk
from gramprove.lfg.solver.graph import Graph, Value
from gramprove.lfg.solver.relations import Relations

Arc = tuple[Symbol, int]


class View:
    def __init__(self, graph: Graph, relations: Relations) -> None:
        self.graph = graph
        self.relations = relations

    @cached_property
    def patterns(self) -> set[int]:
        """Nodes that only record paths through a set, to be copied into each member."""
        graph, found = self.graph, set()
        values = [
            value
            for node in graph.members
            for attribute, value in graph.arcs[node].items()
            if self.relations.distributes(attribute)
        ]
        while values:
            node = graph.find(values.pop())
            if isinstance(node, int) and node not in graph.named and node not in found:
                found.add(node)
                values += graph.arcs[node].values()
        return found

    @cached_property
    def holders(self) -> dict[Value, list[tuple[str, int]]]:
        """For each node, the steps that lead to it and where from."""
        graph, found = self.graph, defaultdict(list)
        for node in graph.nodes():
            for attribute, value in graph.arcs[node].items():
                found[graph.find(value)].append((attribute, node))
            for member in graph.members_of(node):
                found[member].append((MEMBER, node))
        return found

    def spreads(self, node: int, step: str) -> bool:
        """Whether the step applies to the node's members and not to the node."""
        return node in self.graph.members and self.relations.distributes(step)

    def split_arcs(self, value: Value, walk: Walk, state: int) -> tuple[list[Arc], list[Arc]]:
        """The next steps of a walk: those that apply to the value, and those for its members."""
        own: list[Arc] = []
        spread: list[Arc] = []
        for arc in walk.automaton.arcs[state]:
            spreads = (
                not walk.upward and isinstance(value, int) and self.spreads(value, arc[0].name)
            )
            (spread if spreads else own).append(arc)
        return own, spread

    def neighbours(self, node: int, step: str, upward: bool) -> Sequence[Value]:
        if upward:
            return [
                holder
                for attribute, holder in self.holders.get(node, ())
                if attribute == step and holder not in self.patterns
            ]
        self.graph.touch(node)
        if step == MEMBER:
            return self.graph.members_of(node)
        value = self.graph.arcs[node].get(step)
        return () if value is None else (self.graph.find(value),)
