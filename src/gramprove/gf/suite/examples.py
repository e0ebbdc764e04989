"""For each concrete category, a few small trees that between them tell its fields apart."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from gramprove.errors import InputError
from gramprove.gf.abstract import Abstract
from gramprove.gf.derivation import Node
from gramprove.gf.pmcfg import LITERAL_FIDS, Concrete, Production, bits
from gramprove.gf.trees import META, literal_text

MAX_TREE_SIZE = 120
"""For an argument, and again for a context. Keeps recursion and output in bounds."""

LITERALS = {
    "String": ('"Foo"', '"Bar"', '"Baz"'),
    "Int": ("42", "7", "365"),
    "Float": ("3.14", "0.5", "98.6"),
}
# A tree that tells more apart in one go saves sentences, but makes them harder to read.
_NODES_SPENT_ON_RICHNESS = 14

_Candidate = tuple[Production, tuple[Node, ...]]


class _Stock:
    """The examples of one fid, smallest first."""

    def __init__(self, first: Node) -> None:
        self.trees = [first]
        self.richest = first
        self._richness = len(set(first.shape()))
        self._classes = first.shape()
        self._class_count = self._richness

    def offer(self, node: Node) -> bool:
        """Keep the tree if those so far do not subsume it."""
        shape = node.shape()
        first: dict[tuple[int, int], int] = {}
        pairs = zip(self._classes, shape, strict=True)
        classes = tuple(map(first.setdefault, pairs, range(len(shape))))
        richness = len(set(shape))
        is_richer = richness > self._richness
        if not (
            len(first) > self._class_count
            or (is_richer and node.size <= self.trees[0].size + _NODES_SPENT_ON_RICHNESS)
            or all(tree.gaps() & ~node.gaps() for tree in self.trees)
        ):
            return False
        self.trees.append(node)
        self._classes, self._class_count = classes, len(first)
        if is_richer:
            self.richest, self._richness = node, richness
        return True


class Examples:
    def __init__(self, abstract: Abstract, concrete: Concrete) -> None:
        self.concrete = concrete
        self.has_gaps = any(production.rule.gaps for production in concrete.productions)
        self._plainest: dict[Production, Node] = {}
        self._applied: set[Production] = set()
        self._stocks: dict[int, _Stock] = {}
        self._leaves: dict[Production, Node] = {}
        self._alike_words: dict[tuple[int, tuple[int, ...]], list[Node]] = defaultdict(list)
        self._picks: dict[tuple[int, int, int], list[Node]] = {}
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
        """A least fixpoint, by rising size: each new example is tried wherever it fits."""
        waiting: dict[int, dict[_Candidate, None]] = {1: {(leaf, ()): None for leaf in leaves}}
        sizes = [1]
        while sizes:
            size = heapq.heappop(sizes)
            candidates = waiting.pop(size)
            if size > MAX_TREE_SIZE:
                self._refuse_if_needed(candidates)
                continue
            nodes = [self._build(*candidate) for candidate in candidates]
            nodes.sort(key=lambda node: (node.gaps().bit_count(), -len(set(node.shape()))))
            accepted = [(fid, node) for node in nodes for fid in self._offer(node)]
            for fid, node in accepted:
                for production, arguments in self._uses(fid, node):
                    total = 1 + sum([argument.size for argument in arguments])
                    if total not in waiting:
                        waiting[total] = {}
                        heapq.heappush(sizes, total)
                    waiting[total][production, arguments] = None

    def _refuse_if_needed(self, candidates: Iterable[_Candidate]) -> None:
        for production, _ in candidates:
            if not self.has_trees(production.result):
                raise too_large(f"the smallest tree of {production.rule.name}")

    def _build(self, production: Production, arguments: tuple[Node, ...]) -> Node:
        if arguments:
            return Node(production, self.varied(arguments, production.arguments, set()))
        leaf = self._leaves[production] = Node(production)
        for slot in self.concrete.slots(production.result):
            self._alike_words[slot, leaf.shape()].append(leaf)
        return leaf

    def _offer(self, node: Node) -> Iterator[int]:
        for slot in self.concrete.slots(node.production.result):
            if slot not in self._stocks:
                self._stocks[slot] = _Stock(node)
            elif not self._stocks[slot].offer(node):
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
        """The smallest example in which the visible fields exist."""
        for tree in self._stocks[fid].trees:
            if not tree.gaps() & visible:
                return tree
        return None

    def plainest(self, production: Production, visible: int) -> Node | None:
        """The production with its smallest arguments, if the visible fields can exist."""
        if not self.has_gaps:
            if production not in self._plainest:
                smallest = tuple([self.trees(fid)[0] for fid in production.arguments])
                self._plainest[production] = self.apply(production, smallest)
            return self._plainest[production]
        fillers = tuple(map(self.smallest, production.arguments, production.uses(visible)))
        arguments = tuple([filler for filler in fillers if filler])
        if production.rule.gaps & visible or len(arguments) < len(fillers):
            return None
        return self.apply(production, arguments)

    def apply(self, production: Production, arguments: tuple[Node, ...]) -> Node:
        return Node(production, arguments) if arguments else self._leaves[production]

    def alternatives(self, fid: int, visible: int) -> Iterator[Node]:
        """Different small trees: the examples, then one for each production."""
        yield from (tree for tree in self.trees(fid) if not tree.gaps() & visible)
        for production in self.productions[fid]:
            if node := self.plainest(production, visible):
                yield node

    def telling(self, fid: int, tested: int, visible: int) -> list[Node]:
        """The fewest examples that tell each tested field from every field that can differ."""
        key = (fid, tested, visible)
        if key not in self._picks:
            usable = [tree for tree in self.trees(fid) if not tree.gaps() & visible]
            if len(usable) > 1 and tested:
                usable = _cover(usable, tested)
            self._picks[key] = usable if tested else usable[:1]
        return self._picks[key]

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


def _cover(trees: list[Node], tested: int) -> list[Node]:
    width = len(trees[0].shape())
    powers = []
    wanted = 0
    for tree in trees:
        power = 0
        for field in bits(tested):
            power = power << width | tree.unlike()[field]
        powers.append(power)
        wanted |= power
    chosen = []
    while wanted:
        gains = [(power & wanted).bit_count() for power in powers]
        best = gains.index(max(gains))
        chosen.append(trees[best])
        wanted &= ~powers[best]
    return chosen


def _literals(concrete: Concrete) -> list[Production]:
    return [
        concrete.placeholder(LITERAL_FIDS[category], head, literal_text(head))
        for category, heads in LITERALS.items()
        if LITERAL_FIDS[category] in concrete.category_of
        for head in heads
    ]


def too_large(what: str) -> InputError:
    return InputError(f"{what} has more than {MAX_TREE_SIZE} nodes, the limit")
