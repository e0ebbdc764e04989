"""Which nodes the rest of a sentence can get at."""

from __future__ import annotations

from collections.abc import Iterable

from gramprove.lfg.notation.schemata import HIDDEN, MEMBER
from gramprove.lfg.solver.access import Access, Mask
from gramprove.lfg.solver.graph import Value
from gramprove.lfg.solver.view import View

Reached = dict[int, Mask]
CUT_OFF = frozenset({"PRED", HIDDEN})
"""The mask of a structure at the horizon."""
_NOTHING: frozenset[str] = frozenset()


def reach(
    view: View, access: Access, seeds: Iterable[Value], horizon: int | None = None
) -> Reached:
    """The nodes that schemata can get at from `seeds`, each with what they can get of it."""
    graph = view.graph
    find, member_mask_of = graph.find, access.member_mask
    reached: Reached = {}
    seen = set()
    queue: list[tuple[Value, Mask, Mask, int]] = [(seed, None, None, 0) for seed in seeds]
    for value, mask, member_mask, depth in queue:
        node = find(value)
        if isinstance(node, str) or (node, mask, member_mask) in seen:
            continue
        seen.add((node, mask, member_mask))
        arcs = graph.arcs[node]
        if horizon and depth >= horizon and _can_be_cut(view, node):
            mask = CUT_OFF
        known = reached.get(node, mask)
        reached[node] = None if known is None or mask is None else known | mask
        for attribute in sorted(arcs) if arcs else ():
            if isinstance(inner := arcs[attribute], int) and (mask is None or attribute in mask):
                queue.append((inner, None, member_mask_of(attribute), depth + 1))
        if node in graph.members and member_mask != _NOTHING:
            members = graph.members[node] if access.sees_nesting else graph.flatten(node)[1]
            # What distributes over a set is applied to its members again and again.
            below = min(depth + 1, horizon - 1) if horizon and arcs else depth + 1
            queue += ((member, member_mask, member_mask, below) for member in members)
        if access.upward and mask is None:
            for step, holder in view.holders.get(node, ()):
                if step in access.upward:
                    siblings = access.sibling_mask if step == MEMBER else None
                    queue.append((holder, None, siblings, depth))
    return reached


def _can_be_cut(view: View, node: int) -> bool:
    graph = view.graph
    return "PRED" in graph.arcs[node] and node not in graph.members and node not in view.patterns
