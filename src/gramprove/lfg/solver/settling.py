"""Decides whatever the rest of the sentence can no longer change.

A node is open if it can be reached from the roots of its constituent. Closed nodes have their
uncertainties resolved and their coherence checked, and tests that read only closed nodes get
their verdict. With no roots, this finishes a whole analysis.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gramprove.lfg.notation.schemata import EMBEDDED, LICENCE, argument_number
from gramprove.lfg.solver.access import Access
from gramprove.lfg.solver.executor import Executor
from gramprove.lfg.solver.graph import ClashError, Graph, Value
from gramprove.lfg.solver.judge import FAILS, UNKNOWN, Judge
from gramprove.lfg.solver.program import HAS_PRED, Join, Lookup, Probe, Resolve, Test
from gramprove.lfg.solver.reach import CUT_OFF, Reached, reach
from gramprove.lfg.solver.uncertainty import resolve_round
from gramprove.lfg.solver.view import View


class Settler:
    def __init__(self, executor: Executor, access: Access) -> None:
        self._executor, self._access = executor, access
        self._relations = executor.relations

    def settle(self, graph: Graph, roots: Sequence[Value]) -> Iterator[Graph]:
        """The graphs that survive: one for each way to resolve the uncertainties that are due."""
        stack = [] if graph.doomed and not roots else [graph]
        while stack:
            graph = stack.pop()
            self._executor.budget.spend(10 + 2 * len(graph))
            try:
                self._executor.saturate(graph)
                view = View(graph, self._relations)
                open_nodes, due = self._open_nodes(view, roots)
                waiting = [graph.deferred[index] for index in due]
                tasks = [(task, values) for task, values in waiting if isinstance(task, Resolve)]
                if tasks:
                    graph.deferred = [
                        entry
                        for index, entry in enumerate(graph.deferred)
                        if index not in due or not isinstance(entry[0], Resolve)
                    ]
                    stack += reversed(list(resolve_round(self._executor, graph, tasks)))
                    continue
                for operation, values in waiting:
                    if isinstance(operation, Lookup | Join):
                        graph.unmet(operation, values)  # the atom that it needs can no longer come
                graph.deferred = [e for index, e in enumerate(graph.deferred) if index not in due]
                self._check_wellformedness(view, open_nodes)
                self._decide_tests(view, open_nodes)
            except ClashError:
                continue
            yield graph

    def cut(self, graph: Graph, roots: Sequence[Value], horizon: int) -> Graph:
        """A settled graph without what lies `horizon` steps deep."""
        if graph.deferred:
            return graph
        view = View(graph.copy(), self._relations)
        self._executor.budget.spend(2 * len(graph))
        open_nodes = reach(view, self._access, roots, horizon)
        stubs = [node for node, mask in open_nodes.items() if mask and mask >= CUT_OFF]
        if not stubs:
            return graph
        try:
            self._check_wellformedness(view, open_nodes)
            self._decide_tests(view, open_nodes)
        except ClashError:
            view.graph.doomed, view.graph.tests = True, []
            view.graph.checked.update(stubs)
        for node in stubs:
            view.graph.arcs[node] = {"PRED": view.graph.arcs[node]["PRED"]}
            view.graph.stubs.add(node)
        return view.graph

    def _open_nodes(self, view: View, roots: Sequence[Value]) -> tuple[Reached, list[int]]:
        """What is open, and which deferred operations touch none of it. The others open more."""
        seeds, deferred = list(roots), view.graph.deferred
        areas = {i: reach(view, self._access, values) for i, (_, values) in enumerate(deferred)}
        self._executor.budget.spend(sum(map(len, areas.values())))
        while True:
            open_nodes = reach(view, self._access, seeds)
            stuck = [i for i, area in areas.items() if not area.keys().isdisjoint(open_nodes)]
            if not stuck:
                return open_nodes, list(areas)
            for index in stuck:
                seeds += deferred[index][1]
                del areas[index]

    def _check_wellformedness(self, view: View, open_nodes: Reached) -> None:
        graph = view.graph
        for node in graph.nodes():
            if node in graph.checked or node in view.patterns:
                continue
            closing = node not in open_nodes or open_nodes[node] is not None
            for attribute, value in graph.arcs[node].items() if node not in graph.members else ():
                if self._relations.governable(attribute):
                    self._check_governed(graph, node, attribute, closing)
                if self._relations.semantic(attribute):
                    self._ask_for_preds(graph, attribute, graph.find(value), closing)
        graph.checked.update(n for n in graph.nodes() if n not in open_nodes or open_nodes[n])

    def _check_governed(self, graph: Graph, node: int, attribute: str, closing: bool) -> None:
        arcs = graph.arcs[node]
        pred = graph.find(arcs.get("PRED", ""))
        form = graph.unique.get(pred) if isinstance(pred, int) else None
        if (form and attribute in form.governs) or LICENCE + attribute in arcs:
            return
        if self._access.links_arguments:
            if closing and not _in_complex_predicate(graph, pred, arcs[attribute]):
                graph.ungoverned(node, attribute)
        elif closing or (form and LICENCE + attribute not in self._access.attributes):
            graph.ungoverned(node, attribute)

    def _ask_for_preds(self, graph: Graph, attribute: str, value: Value, closing: bool) -> None:
        """Members that are about to be forgotten are asked at once."""
        if value in graph.members and self._access.member_mask(attribute) is not None:
            assert isinstance(value, int)
            unchecked = (m for m in graph.members_of(value) if m not in graph.checked)
            graph.tests += ((HAS_PRED, (member,)) for member in unchecked)
        elif closing:
            graph.tests.append((HAS_PRED, (value,)))

    def _decide_tests(self, view: View, open_nodes: Reached) -> None:
        graph = view.graph
        judge = Judge(view, open_nodes, self._executor.budget)
        self._executor.budget.spend(2 * len(graph.tests))
        undecided: dict[tuple[Test, tuple[Value, ...]], None] = {}
        tests = graph.tests
        for test, values in tests:
            verdict = judge.verdict(test, values)
            if verdict == FAILS:
                graph.unmet(test, values)
            if verdict != UNKNOWN:
                continue
            values = tuple(map(graph.find, values))
            if isinstance(test, Probe) and (nearer := _advance(view, open_nodes, test, values[0])):
                tests += nearer
            else:
                undecided[test, values] = None
        graph.tests = list(undecided)


def _in_complex_predicate(graph: Graph, pred: Value, value: Value) -> bool:
    """Whether the value fills a slot that the form leaves open, or one of an embedded form.

    The structure of an embedded form is judged as part of the whole, with which it shares.
    """
    if isinstance(pred, str) or pred not in graph.unique:
        return False
    if EMBEDDED in graph.arcs[pred]:
        return True
    forms, open_slots = [pred], graph.unique[pred].open_slots
    for form in forms:
        for step, held in graph.arcs[form].items():
            if argument_number(step):
                argument = graph.find(held)
                if argument == graph.find(value) and (form != pred or step in open_slots):
                    return True
                if isinstance(argument, int) and argument in graph.unique and argument not in forms:
                    forms.append(argument)
    return False


def _advance(
    view: View, open_nodes: Reached, probe: Probe, node: Value
) -> list[tuple[Test, tuple[Value, ...]]]:
    """The same probe one step further on, if that step is final. It frees the node behind."""
    if isinstance(node, str) or not probe.steps or open_nodes.get(node, frozenset()) is None:
        return []
    if view.spreads(node, probe.steps[0]):
        sets, members = view.graph.flatten(node)
        grows = any(open_nodes.get(inner, frozenset()) is None for inner in sets)
        return [] if grows else [(probe, (member,)) for member in members]
    rest = probe._replace(steps=probe.steps[1:])
    return [(rest, (value,)) for value in view.neighbours(node, probe.steps[0], False)]
