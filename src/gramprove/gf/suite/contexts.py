"""For each concrete category, trees with a hole that bring its fields into a sentence."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Callable
from itertools import count

from gramprove.gf.derivation import Node, Path, sentence_fields
from gramprove.gf.pmcfg import Production, Rule
from gramprove.gf.suite.examples import MAX_TREE_SIZE, Examples, too_large
from gramprove.gf.suite.plainness import Cost

# A context that shows more fields in one go saves sentences, but makes them harder to read.
_NODES_SPENT_ON_WIDTH = 4
_WORDS_SPENT_ON_WIDTH = 2
# Where forms are missing, a context that shows less may be the only one that gives a sentence.
_SPARE_CONTEXTS = 32


class Context:
    """The hole is argument `position` of `around`, which fills the hole of `parent`."""

    __slots__ = ("around", "blindness", "cost", "parent", "position", "size", "visible")

    def __init__(self, visible: int) -> None:
        self.visible = visible
        """The fields of the hole that reach the sentence."""
        self.parent: Context | None = None
        self.around: Node | None = None
        self.position = 0
        self.size = 0
        self.cost = Cost()
        self.blindness = 0
        """How many of the nodes from the hole upwards leave no string in the sentence."""

    def below(self, around: Node, position: int, examples: Examples) -> Context:
        """The context of one argument of `around`, with that in this one's hole."""
        inner = Context(around.production.uses(self.visible)[position])
        inner.parent, inner.around, inner.position = self, around, position
        inner.size = self.size + around.size - around.arguments[position].size
        inner.cost = self.cost.plus(examples.plainness.around(around, self.visible, position))
        inner.blindness = self.blindness + (not inner.visible)
        return inner

    def rank(self) -> tuple[object, ...]:
        return self.size > MAX_TREE_SIZE, self.blindness, self.cost

    def path(self) -> Path:
        return (*self.parent.path(), self.position) if self.parent else ()

    def fill(self, node: Node, examples: Examples, *, vary: bool = True) -> Node:
        """The whole tree. With `vary`, the context avoids words that are already in it."""
        taken = set(node.words())
        context = self
        while context.parent and context.around:
            production = context.around.production
            if len(production.arguments) == 1:
                node = Node(production, (node,))
            else:
                arguments = list(context.around.arguments)
                for position, slot in enumerate(production.arguments):
                    if vary and position != context.position:
                        arguments[position] = examples.vary(arguments[position], slot, taken)
                arguments[context.position] = node
                node = Node(production, tuple(arguments))
            context = context.parent
        return node

    def describe(self, examples: Examples, hole: str) -> str:
        return str(self.fill(Node(Production(0, Rule(hole, ()))), examples))


class Contexts:
    def __init__(self, examples: Examples, start: str) -> None:
        self._examples = examples
        self._concrete = concrete = examples.concrete
        self._found: dict[int, dict[int, Context]] = defaultdict(dict)
        """The plainest context for each fid and set of visible fields, plainest first."""
        self._covers: dict[int, list[tuple[Context, int]]] = {}
        self.roots = [
            (fid, Context(sentence_fields(concrete, fid)))
            for fid in filter(examples.has_trees, concrete.fids(start))
        ]
        self._search()

    def _search(self) -> None:
        """A least fixpoint, plainest contexts first. Only one that adds something is built on."""
        order = count()
        queue = [(root.rank(), 0, next(order), fid, root) for fid, root in self.roots]
        queued: dict[tuple[int, int], tuple[object, ...]] = {}
        shown: dict[int, int] = {}
        widest: dict[int, int] = {}
        while queue:
            *_, slot, context = heapq.heappop(queue)
            visible = context.visible
            for fid in dict.fromkeys((slot, *self._concrete.members(slot))):
                found = self._found[fid]
                if visible in found or not self._examples.has_trees(fid):
                    continue
                found[visible] = context
                is_needed = fid not in shown or visible & ~shown[fid]
                is_wider = visible.bit_count() > widest.get(fid, 0) and _is_affordable(
                    context, next(iter(found.values()))
                )
                is_spare = self._examples.has_gaps and len(found) <= _SPARE_CONTEXTS
                if fid in self._concrete.coercions or not (is_needed or is_wider or is_spare):
                    continue
                if context.size > MAX_TREE_SIZE:
                    if is_needed:
                        raise too_large(f"the smallest context of {self._concrete.describe(fid)}")
                    continue
                shown[fid] = shown.get(fid, 0) | visible
                widest[fid] = max(widest.get(fid, 0), visible.bit_count())
                for hole, inner in self._below(fid, context):
                    rank = inner.rank()
                    key = (hole, inner.visible)
                    if key not in queued or rank < queued[key]:
                        queued[key] = rank
                        width = inner.visible.bit_count()
                        heapq.heappush(queue, (rank, -width, next(order), hole, inner))

    def _below(self, fid: int, context: Context) -> list[tuple[int, Context]]:
        """The contexts one level down, but for those whose like is already settled."""
        inner = []
        for production in self._examples.productions[fid]:
            around = None
            for position, visible in enumerate(production.uses(context.visible)):
                hole = production.arguments[position]
                if visible not in self._found[hole] and (
                    around := around or self._examples.plainest(production, context.visible)
                ):
                    inner.append((hole, context.below(around, position, self._examples)))
        return inner

    def all(self, fid: int) -> list[Context]:
        """Every context that the search met, plainest first."""
        return list(self._found.get(fid, {}).values())

    def in_each_parent(self, fid: int, is_wanted: Callable[[int], object]) -> list[Context]:
        """For each function that takes the fid, a small context whose visible fields are wanted."""
        best: dict[str, Context] = {}
        for slot in self._concrete.slots(fid):
            for production, position in self._examples.users.get(slot, ()):
                is_usable = self._examples.is_productive(production)
                for outer in self.all(production.result) if is_usable else ():
                    if is_wanted(production.uses(outer.visible)[position]) and (
                        around := self._examples.plainest(production, outer.visible)
                    ):
                        context = outer.below(around, position, self._examples)
                        if context.size < best.setdefault(production.rule.name, context).size:
                            best[production.rule.name] = context
                        break
        return sorted(best.values(), key=lambda context: context.size)

    def places(self) -> list[tuple[int, Context]]:
        """Every ordinary fid with each context of its cover, smallest context first."""
        fids = [fid for fid in self._found if fid not in self._concrete.coercions]
        places = [(fid, context) for fid in fids for context, _ in self.cover(fid)]
        return sorted(places, key=lambda place: place[1].size)

    def cover(self, fid: int) -> list[tuple[Context, int]]:
        """Few contexts that show all that can be shown, each with the fields that it adds."""
        if fid not in self._covers:
            self._covers[fid] = _cover(self.all(fid))
        return self._covers[fid]


def _is_affordable(context: Context, plainest: Context) -> bool:
    return (
        context.size <= plainest.size + _NODES_SPENT_ON_WIDTH
        and context.cost.words <= plainest.cost.words + _WORDS_SPENT_ON_WIDTH
        and context.cost.avoided <= plainest.cost.avoided
    )


def _cover(contexts: list[Context]) -> list[tuple[Context, int]]:
    """Greedy set cover. Gains only fall, so a stale one at the top is merely worked out again."""
    queue = [(-context.visible.bit_count(), rank) for rank, context in enumerate(contexts)]
    heapq.heapify(queue)
    chosen = []
    shown = 0
    while queue and queue[0][0]:
        stale, rank = heapq.heappop(queue)
        gain = (contexts[rank].visible & ~shown).bit_count()
        if gain == -stale:
            chosen.append(rank)
            shown |= contexts[rank].visible
        else:
            heapq.heappush(queue, (-gain, rank))
    cover = []
    shown = 0
    for rank in sorted(chosen):
        if added := contexts[rank].visible & ~shown:
            cover.append((contexts[rank], added))
            shown |= added
    return cover or [(context, 0) for context in contexts[:1]]
