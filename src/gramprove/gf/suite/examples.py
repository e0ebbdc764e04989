"""For each concrete category, a few plain trees that between them tell its fields apart."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import count

from gramprove.errors import InputError
from gramprove.gf.abstract import Abstract
from gramprove.gf.derivation import Node
from gramprove.gf.pmcfg import LITERAL_FIDS, Concrete, Production
from gramprove.gf.suite.plainness import Cost, Plainness
from gramprove.gf.suite.selection import Selection
from gramprove.gf.trees import META, literal_text

MAX_TREE_SIZE = 120
"""For an argument, and again for a context. Keeps recursion and output in bounds."""

LITERALS = {
    "String": ('"Foo"', '"Bar"', '"Baz"'),
    "Int": ("42", "7", "365"),
    "Float": ("3.14", "0.5", "98.6"),
}
# A tree that tells more apart in one go saves sentences, but makes them harder to read.
_WORDS_SPENT_ON_RICHNESS = 3
_NODES_SPENT_ON_RICHNESS = 14

_Candidate = tuple[Production, tuple[Node, ...]]


class _Stock:
    """The examples of one fid, plainest first."""

    def __init__(self, first: Node, cost: Cost, *, is_packed: bool) -> None:
        self._first_cost = cost
        self._is_packed = is_packed
        self.trees = [first]
        self.richest = first
        self.by_shape = {first.shape(): (first, cost)}
        """The plainest tree met of each shape, kept or not."""
        self._richness = len(set(first.shape()))
        self._classes = first.shape()
        self._class_count = self._richness

    def put_first(self, node: Node, cost: Cost) -> None:
        self.offer(node, cost)
        self.trees = list(dict.fromkeys([node, *self.trees]))
        del self.by_shape[node.shape()]
        self.by_shape = {node.shape(): (node, cost), **self.by_shape}

    def offer(self, node: Node, cost: Cost) -> bool:
        """Keep the tree if those so far do not subsume it."""
        shape = node.shape()
        self.by_shape.setdefault(shape, (node, cost))
        first: dict[tuple[int, int], int] = {}
        pairs = zip(self._classes, shape, strict=True)
        classes = tuple(map(first.setdefault, pairs, range(len(shape))))
        richness = len(set(shape))
        is_richer = richness > self._richness
        is_affordable = (
            cost.avoided <= self._first_cost.avoided
            and (self._is_packed or cost.words <= self._first_cost.words + _WORDS_SPENT_ON_RICHNESS)
            and node.size <= self.trees[0].size + _NODES_SPENT_ON_RICHNESS
        )
        if not (
            len(first) > self._class_count
            or (is_richer and is_affordable)
            or all(tree.gaps() & ~node.gaps() for tree in self.trees)
        ):
            return False
        self.trees.append(node)
        self._classes, self._class_count = classes, len(first)
        if is_richer and is_affordable:
            self.richest, self._richness = node, richness
        return True


class Examples:
    def __init__(self, abstract: Abstract, concrete: Concrete, plainness: Plainness) -> None:
        self.concrete = concrete
        self.plainness = plainness
        self.has_gaps = any(production.rule.gaps for production in concrete.productions)
        self._plainest: dict[_Candidate, Node] = {}
        self._applied: set[Production] = set()
        self._stocks: dict[int, _Stock] = {}
        self._leaves: dict[Production, Node] = {}
        self._alike_words: dict[tuple[int, tuple[int, ...]], list[Node]] = defaultdict(list)
        self._selections: dict[int, Selection] = {}
        self.users: dict[int, list[tuple[Production, int]]] = defaultdict(list)
        for production in concrete.productions:
            for position, fid in enumerate(production.arguments):
                self.users[fid].append((production, position))
        self._grow([p for p in concrete.productions if not p.arguments] + _literals(concrete))
        self._grow(
            concrete.placeholder(fid, META, META)
            for category in sorted(abstract.bound_categories)
            if not any(map(self.has_trees, concrete.fids(category)))
            for fid in concrete.fids(category)[:1]
        )

    def _grow(self, leaves: Iterable[Production]) -> None:
        """A least fixpoint, plainest trees first: each new example is tried wherever it fits."""
        order = count()
        tried: set[_Candidate] = set()
        queue: list[tuple[object, int, Node, Cost]] = []
        oversized = []

        def add(production: Production, arguments: tuple[Node, ...]) -> None:
            if (production, arguments) in tried:
                return
            tried.add((production, arguments))
            node = self._build(production, arguments)
            if node.size > MAX_TREE_SIZE:
                oversized.append(production)
                return
            cost = self.plainness.usual(node)
            heapq.heappush(queue, (self.plainness.rank(node, cost), next(order), node, cost))

        for leaf in leaves:
            add(leaf, ())
        for *_, word, _ in sorted(queue):
            for slot in self.concrete.slots(word.production.result):
                self._alike_words[slot, word.shape()].append(word)
        while queue:
            *_, node, cost = heapq.heappop(queue)
            for fid in list(self._offer(node, cost)):
                for candidate in self._uses(fid, node):
                    add(*candidate)
        for production in oversized:
            if not self.has_trees(production.result):
                raise too_large(f"the smallest tree of {production.rule.name}")

    def _build(self, production: Production, arguments: tuple[Node, ...]) -> Node:
        if arguments:
            return Node(production, self.varied(arguments, production.arguments, set()))
        leaf = self._leaves[production] = Node(production)
        return leaf

    def _offer(self, node: Node, cost: Cost) -> Iterator[int]:
        is_preferred = self.plainness.is_preferred
        for slot in self.concrete.slots(node.production.result):
            if slot not in self._stocks:
                self._stocks[slot] = _Stock(node, cost, is_packed=self.plainness.taste.is_packed)
            elif is_preferred(node) and not is_preferred(self._stocks[slot].trees[0]):
                self._stocks[slot].put_first(node, cost)
            elif not self._stocks[slot].offer(node, cost):
                # What is nothing new to a category is nothing new to its coercions.
                if slot == node.production.result:
                    return
                continue
            yield slot

    def _uses(self, fid: int, node: Node) -> Iterator[_Candidate]:
        for production, position in self.users.get(fid, ()):
            if not self.is_productive(production):
                continue
            stocks = [self._stocks[argument] for argument in production.arguments]
            news = [(position, node)]
            if production not in self._applied:
                # The examples of the other arguments have been waiting for this one.
                self._applied.add(production)
                news = [(place, tree) for place, stock in enumerate(stocks) for tree in stock.trees]
            for place, tree in news:
                for others in ([s.trees[0] for s in stocks], [s.richest for s in stocks]):
                    others[place] = tree
                    yield production, tuple(others)

    def has_trees(self, fid: int) -> bool:
        return fid in self._stocks

    def is_productive(self, production: Production) -> bool:
        return all(map(self._stocks.__contains__, production.arguments))

    @cached_property
    def productions(self) -> dict[int, list[Production]]:
        """The productions that give a tree, under every fid that accepts it."""
        found = defaultdict(list)
        for production in dict.fromkeys([*self.concrete.productions, *self._leaves]):
            if self.is_productive(production):
                for slot in self.concrete.slots(production.result):
                    found[slot].append(production)
        return dict(found)

    def trees(self, fid: int) -> list[Node]:
        return self._stocks[fid].trees

    def smallest(self, fid: int, visible: int) -> Node | None:
        """The plainest example in which the visible fields exist."""
        for tree in self._stocks[fid].trees:
            if not tree.gaps() & visible:
                return tree
        return None

    def plainest(self, production: Production, visible: int) -> Node | None:
        """The production with its plainest arguments, if the visible fields can exist."""
        if self.has_gaps:
            fillers = tuple(map(self.smallest, production.arguments, production.uses(visible)))
            arguments = tuple([filler for filler in fillers if filler])
            if production.rule.gaps & visible or len(arguments) < len(fillers):
                return None
        else:
            arguments = tuple([self._stocks[fid].trees[0] for fid in production.arguments])
        node = self._plainest.get((production, arguments))
        if node is None:
            node = self._plainest[production, arguments] = self.apply(production, arguments)
        return node

    def apply(self, production: Production, arguments: tuple[Node, ...]) -> Node:
        return Node(production, arguments) if arguments else self._leaves[production]

    def alternatives(self, fid: int, visible: int) -> Iterator[Node]:
        """Different small trees: the examples, then one for each production."""
        yield from (tree for tree in self.trees(fid) if not tree.gaps() & visible)
        for production in self.productions[fid]:
            if node := self.plainest(production, visible):
                yield node

    def telling(self, fid: int, tested: int, visible: int) -> list[Node]:
        """Few and short examples that tell each tested field from every field that can differ."""
        if fid not in self._selections:
            self._selections[fid] = Selection(
                list(self._stocks[fid].by_shape.values()), is_packed=self.plainness.taste.is_packed
            )
        return self._selections[fid].telling(tested, visible)

    def alike_words(self, word: Node, slot: int) -> list[Node]:
        """The words that fit the slot and have the same fields equal, empty and missing."""
        return self._alike_words[slot, word.shape()]

    def varied(
        self, nodes: Iterable[Node], slots: Iterable[int], taken: set[str]
    ) -> tuple[Node, ...]:
        return tuple(
            [self.vary(node, slot, taken) for node, slot in zip(nodes, slots, strict=True)]
        )

    def vary(self, node: Node, slot: int, taken: set[str]) -> Node:
        """The tree with other words in place of those already taken, which it adds to."""
        words = node.words()
        if taken.isdisjoint(words):
            taken.update(words)
            return node
        if node.arguments:
            arguments = self.varied(node.arguments, node.production.arguments, taken)
            return node if arguments == node.arguments else Node(node.production, arguments)
        for other in self.alike_words(node, slot):
            if other.production.rule.name not in taken:
                taken.add(other.production.rule.name)
                return other
        return node


def _literals(concrete: Concrete) -> list[Production]:
    return [
        concrete.placeholder(LITERAL_FIDS[category], head, literal_text(head))
        for category, heads in LITERALS.items()
        if LITERAL_FIDS[category] in concrete.category_of
        for head in heads
    ]


def too_large(what: str) -> InputError:
    return InputError(f"{what} has more than {MAX_TREE_SIZE} nodes, the limit")
