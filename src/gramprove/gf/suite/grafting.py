"""Finding room, in packed sentences, for the cases that reveal inherent parameters."""

from __future__ import annotations

from collections import defaultdict, deque
from dataclasses import dataclass

from gramprove.gf.derivation import Node, Path, sentence_fields
from gramprove.gf.suite.cases import Case, Planner
from gramprove.gf.suite.ledger import Ledger
from gramprove.gf.suite.offers import Demand, meets

_MOST_NODES = 64
_TRIES_FOR_A_PLACE = 8
_TRIES_FOR_A_GRAFT = 40


@dataclass(slots=True)
class _Graft:
    """A subtree of a case's whole tree, with the path from it down to the case's node."""

    case: Case
    subtree: Node
    path: Path
    tries: int = _TRIES_FOR_A_GRAFT


class Grafter:
    def __init__(self, planner: Planner, cases: list[Case], ledger: Ledger) -> None:
        self._planner = planner
        self._ledger = ledger
        self._grafts: dict[int, deque[_Graft]] = defaultdict(deque)
        for case in cases:
            if case.told:
                whole, path = planner.whole(case), case.context.path()
                for depth in range(1, len(path) + 1):
                    graft = _Graft(case, whole.at(path[:depth]), path[depth:])
                    for slot in planner.concrete.slots(graft.subtree.production.result):
                        self._grafts[slot].append(graft)

    def graft(self, root: Node) -> Node:
        """The tree with such cases in place of subtrees that pay nothing off."""
        visible = sentence_fields(self._planner.concrete, root.production.result)
        return self._below(root, (), visible, {}, set())

    def _below(
        self, root: Node, path: Path, visible: int, demand: Demand, placed: set[Case]
    ) -> Node:
        node = root.at(path)
        production = node.production
        if not node.arguments or production.rule.name in self._planner.abstract.dependent:
            return root
        demands = self._ledger.demands(node, visible, demand)
        for position, used in enumerate(production.uses(visible)):
            inner, slot = (*path, position), production.arguments[position]
            grafted = None
            if self._grafts[slot] and self._is_idle(node.arguments[position], used):
                grafted = self._try(root, inner, slot, used, demands[position], placed)
            root = grafted or self._below(root, inner, used, demands[position], placed)
        return root

    def _is_idle(self, subtree: Node, visible: int) -> bool:
        return not any(self._ledger.gains(node, used) for _, node, used in subtree.walk(visible))

    def _try(
        self, root: Node, path: Path, slot: int, visible: int, demand: Demand, placed: set[Case]
    ) -> Node | None:
        grafts = self._grafts[slot]
        room = _MOST_NODES - root.size + root.at(path).size
        tries = min(_TRIES_FOR_A_PLACE, len(grafts))
        while tries and grafts:
            graft = grafts.popleft()
            case, subtree = graft.case, graft.subtree
            wanted = case.told & self._ledger.untold[case.node.production]
            if not wanted or not graft.tries:
                continue
            grafts.append(graft)
            tries -= 1
            if case in placed or subtree.size > room or subtree.gaps() & visible:
                continue
            if meets(subtree, demand):
                graft.tries -= 1
                changed = root.replace(path, subtree)
                if self._planner.rivals.told(changed, path + graft.path, wanted) == wanted:
                    placed.add(case)
                    return changed
        return None
