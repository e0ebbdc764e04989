"""What ties the cohorts of a witness to each other. A proof leaves all of it free."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from itertools import combinations, permutations

from gramprove.cg.semantics.circuit import FALSE, Circuit, Lit
from gramprove.cg.syntax.model import Rule


class Links:
    def __init__(
        self,
        circuit: Circuit,
        positions: range,
        exists: Callable[[int], Lit],
        is_word: Callable[[int], Lit],
    ) -> None:
        self._circuit = circuit
        self._positions = positions
        self._exists = exists
        self._is_word = is_word
        self.parents: dict[tuple[int, int], Lit] = {}
        """By the parent and the child, as the input brings them."""
        self.relations: dict[tuple[str, int, int], Lit] = {}
        """By the name, the cohort that has it, and the one that it leads to."""
        self.pins: dict[Hashable, dict[int, Lit]] = {}
        self.blocks: dict[int, Rule] = {}
        """The WITH rules around the goal, by index. The outermost is tried at position 0."""

    def is_parent(self, parent: int, child: int) -> Lit:
        circuit, positions = self._circuit, self._positions
        if not self.parents:
            for head, word in permutations(positions, 2):
                link = circuit.all([circuit.fresh(), self._exists(head), self._is_word(word)])
                self.parents[head, word] = link
            for each in positions:
                circuit.at_most_one([self.parents[p, each] for p in positions if p != each])
            for a, b in combinations(positions, 2):
                circuit.require(-self.parents[a, b], -self.parents[b, a])
        return self.parents.get((parent, child), FALSE)

    def is_above(self, upper: int, lower: int) -> Lit:
        """As parent or grandparent."""
        both, is_parent = self._circuit.both, self.is_parent
        through = (both(is_parent(upper, p), is_parent(p, lower)) for p in self._positions)
        return self._circuit.any([is_parent(upper, lower), *through])

    def are_siblings(self, one: int, other: int) -> Lit:
        both, is_parent = self._circuit.both, self.is_parent
        heads = self._positions if one != other else ()
        return self._circuit.any(both(is_parent(p, one), is_parent(p, other)) for p in heads)

    def relates(self, name: str, source: int, goal: int) -> Lit:
        if (name, source, goal) not in self.relations:
            words = [self._is_word(source), self._is_word(goal)]
            self.relations[name, source, goal] = self._circuit.all([self._circuit.fresh(), *words])
        return self.relations[name, source, goal]

    def pin(self, key: Hashable) -> dict[int, Lit]:
        """Which one position something is at, such as the end of a test."""
        if key not in self.pins:
            circuit = self._circuit
            self.pins[key] = {
                p: circuit.both(circuit.fresh(), self._exists(p)) for p in self._positions
            }
            circuit.at_most_one(list(self.pins[key].values()))
        return self.pins[key]
