"""A part of a window's clauses as a value. Equal parts, wherever they stand, are solved once."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from gramprove.cg.parallel.logic import Formula, Gate, bits_of


class Problem(NamedTuple):
    """A model is a mask of variables. Of two that keep equally many, the greater is preferred."""

    size: int
    nodes: tuple[int | tuple[int, ...], ...]
    """A mask of variables, some of which are true; or the conjunction of earlier nodes."""
    required: tuple[int, ...]
    wanted: tuple[int, ...]
    """That each application holds, in order. Here and above, `~n` is the negation of node n."""

    def evaluate(
        self,
        variables: Sequence[int],
        any_of: Callable[[list[int]], int],
        all_of: Callable[[list[int]], int],
        negate: Callable[[int], int],
    ) -> tuple[list[int], list[int]]:
        """What is required and what is wanted, in some Boolean algebra."""
        values: list[int] = []

        def look_up(references: Iterable[int]) -> list[int]:
            return [values[each] if each >= 0 else negate(values[~each]) for each in references]

        for node in self.nodes:
            if isinstance(node, tuple):
                values.append(all_of(look_up(node)))
            else:
                values.append(any_of([variables[place] for place in bits_of(node)]))
        return look_up(self.required), look_up(self.wanted)


def pose(places: list[int], required: Iterable[Formula], violations: Iterable[Formula]) -> Problem:
    """`places` are the readings that become variables 0, 1 and so on."""
    variables = {place: 1 << number for number, place in enumerate(places)}
    nodes: dict[int | tuple[int, ...], int] = {}
    by_mask: dict[int, int] = {}
    by_parts: dict[int, int] = {}

    def refer(formula: Formula) -> int:
        if isinstance(formula, Gate):
            number = by_parts.get(id(formula.parts))
            if number is None:
                conjunction = tuple(map(refer, formula.parts))
                number = by_parts[id(formula.parts)] = nodes.setdefault(conjunction, len(nodes))
            return number if formula.positive else ~number
        mask = formula if formula >= 0 else ~formula
        number = by_mask.get(mask)
        if number is None:
            union = sum(map(variables.__getitem__, bits_of(mask)))
            number = by_mask[mask] = nodes.setdefault(union, len(nodes))
        return number if formula >= 0 else ~number

    needs, wants = tuple(map(refer, required)), tuple([~refer(each) for each in violations])
    return Problem(len(places), tuple(nodes), needs, wants)


def readings_of(model: int, places: list[int]) -> int:
    return sum([1 << places[number] for number in bits_of(model)])
