"""How far from its target a rule looks."""

from __future__ import annotations

from collections.abc import Iterable

from gramprove.cg.prove.model.window import Shape
from gramprove.cg.semantics.contexts import MAX_TEMPLATE_DEPTH
from gramprove.cg.semantics.steps import GRAPH_MODIFIERS, SCANS, alternatives_of, is_exact
from gramprove.cg.syntax.model import Grammar, Test

MAX_REACH = 30


def reach_of(grammar: Grammar, tests: Iterable[Test]) -> Shape:
    """The positions that the tests need if every scan ends at its first cohort."""
    seen = [0]

    def walk(test: Test | None, origins: set[int], depth: int) -> set[int]:
        while test is not None:
            if test.set is None or test.position is None:
                options = alternatives_of(grammar, test) if depth < MAX_TEMPLATE_DEPTH else ()
                ends = [walk(each, origins, depth + bool(test.template)) for each in options]
                origins = set().union(*ends) or origins
            else:
                offset, modifiers = test.position.offset, test.position.modifiers
                wanders = modifiers & GRAPH_MODIFIERS or (offset == 0 and modifiers & SCANS)
                moves = (-1, 1) if wanders else (offset, -offset) if "@" in modifiers else (offset,)
                origins = {origin + move for origin in origins for move in moves}
                seen.extend(origins)
            test = test.link
        return origins

    for test in tests:
        walk(test, {0}, 0)
    return Shape(min(-min(seen), MAX_REACH), min(max(seen), MAX_REACH))


def span_of(tests: Iterable[Test]) -> tuple[int, int]:
    """The leftmost and rightmost offsets at which the tests need a cohort to exist."""
    needed = [0]
    for test in tests:
        if test.set and test.position and is_exact(test) and not (test.inverted or test.negated):
            needed += [test.position.offset] * test.position.modifiers.isdisjoint("@<>W")
    return min(needed), max(needed)
