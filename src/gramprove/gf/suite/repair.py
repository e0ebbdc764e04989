"""Mending trees whose dependent types disagree, which the productions know nothing of."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from gramprove.gf.abstract import Abstract
from gramprove.gf.derivation import Node, Path, sentence_fields
from gramprove.gf.suite.examples import Examples

_MAX_TRIES = 2000
_ALTERNATIVES_PER_PLACE = 100


def well_typed(root: Node, kept: Path, abstract: Abstract, examples: Examples) -> Node | None:
    """A tree like `root` with the same productions along `kept`, if a short search finds one."""
    if not abstract.dependent:
        return root
    clashes = abstract.index_clashes(root.tree())
    frontier = [root]
    seen = {str(root)}
    while clashes and frontier:
        for tree in _neighbours(frontier.pop(0), kept, abstract, examples):
            if str(tree) in seen:
                continue
            seen.add(str(tree))
            if len(seen) > _MAX_TRIES:
                return None
            left = abstract.index_clashes(tree.tree())
            if left < clashes:
                root, clashes, frontier = tree, left, [tree]
                break
            frontier.append(tree)
    return None if clashes else root


def _neighbours(root: Node, kept: Path, abstract: Abstract, examples: Examples) -> Iterator[Node]:
    for path, _, visible in root.walk(sentence_fields(examples.concrete, root.production.result)):
        if path == kept[: len(path)]:
            continue
        above = (root.at(path[:depth]).production.rule.name for depth in range(len(path)))
        if not abstract.dependent.isdisjoint(above):
            slot = root.at(path[:-1]).production.arguments[path[-1]]
            for other in islice(examples.alternatives(slot, visible), _ALTERNATIVES_PER_PLACE):
                yield root.replace(path, other)
