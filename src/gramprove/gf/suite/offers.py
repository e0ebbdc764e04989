"""Finding, for a place in a sentence, a subtree that pays off something in the ledger."""

from __future__ import annotations

from gramprove.gf.derivation import Node
from gramprove.gf.pmcfg import Production
from gramprove.gf.suite.cases import Case, Planner
from gramprove.gf.suite.ledger import Ledger

MAX_DETOUR = 3
"""How many needless nodes may lead to a needed one."""
_TRIES = 12

Demand = dict[int, int]
"""For some fields of a subtree, the fields that they must differ from."""


def meets(node: Node, demand: Demand) -> bool:
    unlike = node.unlike() if demand else ()
    for field, wanted in demand.items():  # noqa: SIM110 (the hottest loop of packing)
        if wanted & ~unlike[field]:
            return False
    return True


class Offers:
    """A place is a fid with its visible fields.

    Debts only shrink. So each place has stacks of what may still be of use there, and whatever is
    found useless is dropped for good. This keeps the time linear in the size of the suite.
    """

    def __init__(self, planner: Planner, cases: list[Case], ledger: Ledger) -> None:
        self._planner = planner
        self._examples = planner.examples
        self._ledger = ledger
        self._nodes: dict[Production, dict[Node, None]] = {}
        for case in cases:
            self._nodes.setdefault(case.node.production, {})[case.node] = None
        self._stacks: dict[tuple[int, int, int], list[Production]] = {}
        self._hosts: dict[tuple[int, int, int], list[tuple[Production, int]]] = {}
        self._failed: dict[tuple[object, ...], int] = {}
        self.claimed: set[tuple[Node, int]] = set()
        """Nodes, with their visible fields, that the sentence in hand already has."""
        self.routes: set[Node] = set()
        """Nodes of the sentence in hand that stay for the sake of what is below them."""

    def find(self, slot: int, visible: int, size: int, demand: Demand, depth: int) -> Node | None:
        """A tree of at most `size` nodes, with the node of a case `depth` levels down."""
        if size <= depth or not (stack := self._stack(slot, visible, depth)):
            return None
        # The same search is not repeated until the stack has changed.
        search = (slot, visible, depth, size, *demand.items())
        if self._failed.get(search) == len(stack):
            return None
        index = len(stack)
        tries = _TRIES if depth == 0 else 2
        while index and tries:
            index -= 1
            production = stack[index]
            if not self._is_useful(production, visible, depth):
                del stack[index]
                continue
            tries -= 1
            if depth == 0:
                found = self._case_node(production, visible, size, demand)
            else:
                route = self._examples.plainest(production, visible)
                found = route and self._with_case_below(route, visible, size, depth, None)
            if found and meets(found, demand):
                return found
        self._failed[search] = len(stack)
        return None

    def fork(self, production: Production, visible: int, size: int) -> Node | None:
        """The production with cases below two or more of its arguments, as in a conjunction."""
        depths = range(MAX_DETOUR + 1)
        places = list(zip(production.arguments, production.uses(visible), strict=True))
        live = [
            position
            for position, (slot, used) in enumerate(places)
            if any(self._stack(slot, used, depth) for depth in depths)
        ]
        if len(live) < 2 or not self._is_free(production):
            return None
        node = self._examples.plainest(production, visible)
        filled = 0
        for position in live if node else ():
            assert node
            room = size - node.size + node.arguments[position].size
            found = (self.find(*places[position], room, {}, depth) for depth in depths)
            if argument := next(filter(None, found), None):
                node = node.replace((position,), argument)
                filled += 1
        return node if filled > 1 else None

    def host(self, guest: Node, slot: int, visible: int, size: int) -> Node | None:
        """A larger tree that shows `guest` just as it is shown now, and a case besides."""
        stack = self._host_stack(slot, visible, guest.production.result)
        while stack:
            production, position = stack[-1]
            if plain := self._examples.plainest(production, visible):
                host = plain.replace((position,), guest)
                if self._ledger.gains(host, visible):
                    return host if host.size <= size else None
                for depth in range(1, MAX_DETOUR + 1):
                    if self.leads_on(production, visible, depth, position):
                        return self._with_case_below(host, visible, size, depth, position)
            stack.pop()
        return None

    def leads_on(
        self, production: Production, visible: int, depth: int, ignored: int | None = None
    ) -> bool:
        """Whether a debt can be paid exactly `depth` levels below the production."""
        for position, used in enumerate(production.uses(visible)):
            if position != ignored and self._stack(production.arguments[position], used, depth - 1):
                return True
        return False

    def _case_node(
        self, production: Production, visible: int, size: int, demand: Demand
    ) -> Node | None:
        for node in self._nodes[production]:
            if (
                node.size <= size
                and (node, visible) not in self.claimed
                and not node.gaps() & visible
                and meets(node, demand)
                and self._ledger.gains(node, visible)
            ):
                self.claimed.add((node, visible))
                return node
        return None

    def _with_case_below(
        self, route: Node, visible: int, size: int, depth: int, ignored: int | None
    ) -> Node | None:
        for position, used in enumerate(route.production.uses(visible)):
            slot = route.production.arguments[position]
            room = size - route.size + route.arguments[position].size
            if position != ignored and (found := self.find(slot, used, room, {}, depth - 1)):
                route = route.replace((position,), found)
                self.routes.add(route)
                return route
        return None

    def _is_useful(self, production: Production, visible: int, depth: int) -> bool:
        if depth == 0:
            return production in self._nodes and self._ledger.is_open(production, visible)
        return self._is_free(production) and self.leads_on(production, visible, depth)

    def _is_free(self, production: Production) -> bool:
        return production.rule.name not in self._planner.abstract.dependent

    def _stack(self, slot: int, visible: int, depth: int) -> list[Production]:
        stack = self._stacks.get((slot, visible, depth))
        if stack is None:
            productions = reversed(self._examples.productions[slot])
            stack = [p for p in productions if p.arguments or not depth]
            self._stacks[slot, visible, depth] = stack
        while stack and not self._is_useful(stack[-1], visible, depth):
            stack.pop()
        return stack

    def _host_stack(self, slot: int, visible: int, guest: int) -> list[tuple[Production, int]]:
        if (slot, visible, guest) not in self._hosts:
            accepting = self._planner.concrete.slots(guest)
            self._hosts[slot, visible, guest] = [
                (production, position)
                for production in reversed(self._examples.productions[slot])
                if production.arguments and self._is_free(production)
                for position, used in enumerate(production.uses(visible))
                if used == visible and production.arguments[position] in accepting
            ]
        return self._hosts[slot, visible, guest]
