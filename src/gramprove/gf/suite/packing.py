"""A suite for the whole grammar, in which one sentence does the work of many cases."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator

from gramprove.errors import InputError
from gramprove.gf.derivation import Node, Path, sentence_fields
from gramprove.gf.suite.cases import Case, Planner
from gramprove.gf.suite.contexts import Context
from gramprove.gf.suite.grafting import Grafter
from gramprove.gf.suite.ledger import Ledger
from gramprove.gf.suite.offers import MAX_DETOUR, Demand, Offers, meets

_SENTENCE_NODES = 36
"""A sentence grows to this size at most, unless the case that it starts from is larger."""
_PAIR_NODES = 56
"""The most for a sentence made to hold two cases of one category."""
_CASES_WORTH_PAIRING = 0.02
"""The least share of all cases for which a category gets a search for pairs."""
_STRIKES = 2
"""How often a subtree is searched in vain for something to improve, before it is left alone."""


def pack(
    planner: Planner, cases: list[Case], *, sparse: bool = False, given: Iterable[Node] = ()
) -> list[tuple[str, Node]]:
    """Whole trees that, with those given, show all that the cases show.

    Each comes with the function that it was begun for.
    """
    given = list(given)
    of_fields = [case for case in cases if case.tested or not case.told]
    packer = _Packer(planner, of_fields, _ledger_after(planner, of_fields, given, sparse))
    by_category = defaultdict(list)
    for case in of_fields:
        by_category[planner.concrete.category_of[case.node.production.result].name].append(case)
    trees: list[tuple[str, Node]] = []
    # The category with the most cases sets the number of sentences; the others ride along.
    for group in sorted(by_category.values(), key=_load, reverse=True):
        if len(group) >= _CASES_WORTH_PAIRING * len(of_fields):
            trees += packer.in_pairs(group)
        for case in group:
            trees += [(case.node.production.rule.name, tree) for tree in packer.settle(case)]
    try:
        return _finished(planner, cases, trees, _ledger_after(planner, cases, given, sparse))
    except InputError:
        # Where a grammar copies strings, a deep tree can pass their limit. Checking is costly.
        ledger = _ledger_after(planner, cases, given, sparse)
        return _finished(planner, cases, trees, ledger, is_usable=Node.fits)


def _finished(
    planner: Planner,
    cases: list[Case],
    trees: list[tuple[str, Node]],
    ledger: Ledger,
    is_usable: Callable[[Node], bool] = bool,
) -> list[tuple[str, Node]]:
    """Without the early trees that later ones made needless, and with the cases for parameters."""
    grafter = Grafter(planner, cases, ledger)
    grafted = ((name, grafter.graft(tree)) for name, tree in reversed(trees) if is_usable(tree))
    kept = [pair for pair in grafted if is_usable(pair[1]) and ledger.credit_sentence(pair[1])]
    rest = _paying(planner, cases, ledger)
    return kept[::-1] + [(case.node.production.rule.name, tree) for case, tree in rest]


def _load(cases: list[Case]) -> tuple[int, int]:
    """Words count last, since they find room in any sentence."""
    return sum(bool(case.node.arguments) for case in cases), len(cases)


def leftover(planner: Planner, cases: list[Case], given: Iterable[Node]) -> list[tuple[Case, Node]]:
    """The cases, with their trees, that show something which no given or earlier tree shows."""
    return _paying(planner, cases, _ledger_after(planner, cases, given, sparse=False))


def _paying(planner: Planner, cases: list[Case], ledger: Ledger) -> list[tuple[Case, Node]]:
    wanted = ((case, planner.whole(case)) for case in cases if ledger.wants(case))
    return [(case, tree) for case, tree in wanted if ledger.credit_sentence(tree)]


def _ledger_after(
    planner: Planner, cases: list[Case], given: Iterable[Node], sparse: bool
) -> Ledger:
    ledger = Ledger(cases, planner.rivals, sparse=sparse)
    for tree in given:
        ledger.credit_sentence(tree)
    return ledger


class _Packer:
    """Takes the tree of one case, and swaps its idle subtrees for those of other cases."""

    def __init__(self, planner: Planner, cases: list[Case], ledger: Ledger) -> None:
        self._planner = planner
        self._ledger = ledger
        self._offers = Offers(planner, cases, ledger)
        self._strikes: Counter[tuple[Node, int]] = Counter()
        self._room = 0
        self._gains = 0
        self._taken: set[str] = set()
        self._guests: set[Node] = set()

    def in_pairs(self, cases: list[Case]) -> Iterator[tuple[str, Node]]:
        """Trees with two or more of the cases side by side, for as long as they can be paired."""
        examples = self._planner.examples
        offers = Offers(self._planner, cases, self._ledger)
        for fid, context in self._planner.contexts.places():
            for production in examples.productions[fid]:
                while len(production.arguments) > 1:
                    offers.routes, offers.claimed = set(), set()
                    fork = offers.fork(production, context.visible, _PAIR_NODES - context.size)
                    if fork is None:
                        break
                    plain = context.fill(fork, examples)
                    if self._planner.abstract.dependent and self._is_dependent(plain, context):
                        break
                    gains = self._gains
                    tree = self._sentence(plain, context.path(), offers.routes, offers.claimed)
                    if self._gains == gains:
                        break
                    yield min(node.production.rule.name for node, _ in offers.claimed), tree

    def _is_dependent(self, tree: Node, context: Context) -> bool:
        """Whether a type above the hole of the context has indices."""
        path = context.path()
        above = (tree.at(path[:depth]).production.rule.name for depth in range(len(path)))
        return not self._planner.abstract.dependent.isdisjoint(above)

    def settle(self, case: Case) -> list[Node]:
        """Trees that leave the case with nothing to add."""
        ledger, visible = self._ledger, case.context.visible
        if not ledger.gains(case.node, visible):
            return []
        plain = self._planner.whole(case)
        trees = [self._sentence(plain, case.context.path(), set(), {(case.node, visible)})]
        # Swapped words can happen to be alike where the case's own are not.
        if ledger.gains(case.node, visible):
            ledger.credit_sentence(plain)
            trees.append(plain)
        return trees

    def _sentence(
        self, plain: Node, kept: Path, routes: set[Node], claimed: set[tuple[Node, int]]
    ) -> Node:
        self._offers.routes = routes | {plain.at(kept[:depth]) for depth in range(len(kept) + 1)}
        self._offers.claimed = set(claimed)
        self._room = _SENTENCE_NODES - plain.size
        self._taken = set()
        self._guests = set()
        fid = plain.production.result
        return self._improve(plain, fid, sentence_fields(self._planner.concrete, fid), {})

    def _improve(self, node: Node, slot: int, visible: int, demand: Demand) -> Node:
        """A tree for the place that meets the demand as `node` does, entered in the ledger."""
        offers = self._offers
        is_idle = node not in offers.routes and not self._ledger.gains(node, visible)
        key = (node, visible)
        if is_idle and self._strikes[key] >= _STRIKES:
            return self._planner.examples.vary(node, slot, self._taken)
        gains, size = self._gains, node.size
        limit = size + max(self._room, 0)
        if is_idle:
            node = self._stand_in(node, slot, visible, limit, demand) or node
        offers.claimed.add((node, visible))
        if visible and node not in self._guests and self._room > 0:
            host = offers.host(node, slot, visible, limit)
            if host and meets(host, demand):
                self._guests.add(node)
                node = host
        self._room -= node.size - size
        node = self._improve_arguments(node, visible, demand)
        if self._gains == gains and not node.arguments:
            node = self._planner.examples.vary(node, slot, self._taken)
        elif not node.arguments:
            self._taken.add(node.production.rule.name)
        if self._gains == gains and self._room > _SENTENCE_NODES // 4:
            self._strikes[key] += 1
        return node

    def _stand_in(
        self, old: Node, slot: int, visible: int, size: int, demand: Demand
    ) -> Node | None:
        for depth in range(MAX_DETOUR + 1):
            if depth and self._offers.leads_on(old.production, visible, depth):
                break
            if found := self._offers.find(slot, visible, size, demand, depth):
                return found
        return None

    def _improve_arguments(self, node: Node, visible: int, demand: Demand) -> Node:
        production = node.production
        if production.rule.name in self._planner.abstract.dependent:
            self._gains += self._ledger.credit_tree(node, visible)
            return node
        if node.arguments:
            demands = self._ledger.demands(node, visible, demand)
            places = node.arguments, production.arguments, production.uses(visible), demands
            arguments = tuple(map(self._improve, *places))
            if arguments != node.arguments:
                node = Node(production, arguments)
        self._gains += self._ledger.credit(node, visible)
        return node
