"""Evaluates the circuit on readings. Readings that it cannot tell apart form a class."""

from __future__ import annotations

from collections import defaultdict
from heapq import heapify, heappop, heappush

from gramprove.cg.engine.tag_search import TagSearch
from gramprove.cg.engine.tuned.circuit import Circuit
from gramprove.cg.engine.tuned.patterns import PatternIndex
from gramprove.cg.stream.model import Reading, joined

KEPT_TEXTS = 2**17

Outputs = dict[int, dict[int, int]]
"""For a node, the bits that it sets in each slot when it is true."""

_Consequences = tuple[frozenset[int], tuple[int, ...], tuple[tuple[int, int], ...]]
"""The nodes that a node makes true through OR, the AND nodes to look at, and the outputs."""


class ReadingClass:
    __slots__ = ("slots",)

    def __init__(self, slots: list[int]) -> None:
        self.slots = slots


class Classifier:
    def __init__(
        self, circuit: Circuit, outputs: Outputs, slot_count: int, search: TagSearch
    ) -> None:
        self._circuit = circuit
        self._outputs = outputs
        self._slot_count = slot_count
        self._patterns = PatternIndex(circuit.patterns, search)
        self._consequences: dict[int, _Consequences] = {}
        self._by_text: dict[str, tuple[int, ...]] = {}
        self._by_nodes: dict[frozenset[int], ReadingClass] = {}

    def size(self) -> int:
        return len(self._by_nodes)

    def forget(self) -> None:
        self._by_text.clear()
        self._by_nodes.clear()

    def classify(self, reading: Reading) -> ReadingClass:
        by_text, line = self._by_text, reading.line
        nodes: list[int] = []
        for text in line:
            nodes += by_text[text] if text in by_text else self._nodes_of(text)
        if self._patterns.reads_lines:
            nodes += self._patterns.line_nodes(joined(line))
        if reading.baseform is None and self._circuit.no_baseform:
            nodes.append(self._circuit.no_baseform)
        key = frozenset(nodes)
        found = self._by_nodes.get(key)
        if found is None:
            found = self._by_nodes[key] = self._evaluate(key)
        return found

    def _nodes_of(self, text: str) -> tuple[int, ...]:
        if len(self._by_text) > KEPT_TEXTS:
            self._by_text.clear()
        nodes = self._patterns.nodes(text)
        if text in self._circuit.literals:
            nodes.append(self._circuit.literals[text])
        found = self._by_text[text] = tuple(nodes)
        return found

    def _evaluate(self, atoms: frozenset[int]) -> ReadingClass:
        known, terms = self._consequences, self._circuit.terms
        slots = [0] * self._slot_count
        true: set[int] = set()
        waiting: list[int] = []
        for node in atoms:
            implied, watchers, outputs = known.get(node) or self._follow(node)
            true |= implied
            waiting += watchers
            for slot, bits in outputs:
                slots[slot] |= bits
        heapify(waiting)
        previous = 0
        while waiting:
            node = heappop(waiting)
            if node == previous:
                continue
            previous = node
            needed, refused = terms[node]
            if needed <= true and true.isdisjoint(refused):
                implied, watchers, outputs = known.get(node) or self._follow(node)
                true |= implied
                for watcher in watchers:
                    heappush(waiting, watcher)
                for slot, bits in outputs:
                    slots[slot] |= bits
        return ReadingClass(slots)

    def _follow(self, node: int) -> _Consequences:
        circuit = self._circuit
        implied, pending = {node}, [node]
        watchers: list[int] = []
        outputs: dict[int, int] = defaultdict(int)
        while pending:
            source = pending.pop()
            watchers += circuit.watchers[source]
            for slot, bits in self._outputs.get(source, {}).items():
                outputs[slot] |= bits
            fresh = [union for union in circuit.unions[source] if union not in implied]
            implied.update(fresh)
            pending += fresh
        found = self._consequences[node] = (
            frozenset(implied),
            tuple(watchers),
            tuple(outputs.items()),
        )
        return found
