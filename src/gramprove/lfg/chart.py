"""The context-free chart: every tree, packed, before any schema is solved."""

from __future__ import annotations

from collections import defaultdict
from functools import cache

from gramprove.lfg.backbone import Backbone, RuleState
from gramprove.lfg.budget import Budget
from gramprove.lfg.solver.steps import Step
from gramprove.lfg.words import Lattice, Word

_NO_CHAIN: frozenset[str] = frozenset()


class Item:
    """A constituent, or the first daughters of one.

    Each of its `ways` is the item for the earlier daughters, a step, and the daughter or the word
    that the step takes.
    """

    __slots__ = ("chain", "start", "ways")

    def __init__(self, start: int, chain: frozenset[str]) -> None:
        self.start = start
        self.chain = chain
        """The categories on its spine of only daughters that could come round again."""
        self.ways: list[tuple[Item | None, Step, Item | Word | None]] = []


class Chart:
    """A left-corner chart. Steps that cannot avoid a fatal mark are never taken.

    Without a `root`, it builds every constituent, wherever it begins.
    """

    def __init__(
        self,
        backbone: Backbone,
        lattice: Lattice,
        root: str | None,
        fatal: frozenset[str],
        budget: Budget,
    ) -> None:
        self._backbone, self._budget = backbone, budget
        self._allowed = cache(lambda step: all(p.body.survives(fatal) for p in step.programs))
        self._expected: defaultdict[int, set[str]] = defaultdict(set)
        if root:
            self._expected[0] |= backbone.left_corners(root)
        else:
            anything = {*backbone.starts, *(str(word.step.category) for word in lattice.words)}
            self._expected.default_factory = lambda: anything
        self.waiting: defaultdict[tuple[int, str], list[tuple[Item, RuleState]]]
        self.waiting = defaultdict(list)
        """For a position and a category, the items that such a daughter would continue."""
        self.ending: dict[int, list[tuple[str, Item]]] = {}
        """The constituents that end at a position, each after its daughters."""
        self._items: dict[tuple[str | RuleState, int, frozenset[str]], Item] = {}
        self._agenda: list[tuple[str, Item]] = []
        ending_at = defaultdict(list)
        for word in lattice.words:
            ending_at[word.end].append(word)
        for end in range(1, lattice.end + 1):
            self._items, self._agenda = {}, []
            for word in ending_at[end]:
                start, step = word.start, word.step
                if step.category in self._expected[start] and self._allowed(step):
                    item = self._constituent(str(step.category), start, _NO_CHAIN)
                    item.ways.append((None, step, word))
            for category, item in self._agenda:
                self._attach(category, item, end)
            self.ending[end] = self._agenda
        self.roots = [
            item for category, item in self._agenda if (category, item.start) == (root, 0)
        ]

    def _constituent(self, category: str, start: int, chain: frozenset[str]) -> Item:
        if (item := self._items.get((category, start, chain))) is None:
            item = self._items[category, start, chain] = Item(start, chain)
            self._agenda.append((category, item))
        return item

    def _attach(self, category: str, daughter: Item, end: int) -> None:
        for mother, state in self.waiting.get((daughter.start, category), ()):
            self._extend(mother, state.arcs[category], daughter, _NO_CHAIN, end)
        cycle_of = self._backbone.cycle_of
        for state in self._backbone.begun_by.get(category, ()):
            if state.category in self._expected[daughter.start]:
                cyclic = cycle_of[state.category] == cycle_of.get(category)
                chain = daughter.chain | {category} if cyclic else _NO_CHAIN
                self._extend(None, state.arcs[category], daughter, chain, end)

    def _extend(
        self,
        mother: Item | None,
        arcs: list[tuple[Step, RuleState]],
        daughter: Item,
        chain: frozenset[str],
        end: int,
    ) -> None:
        start = (mother or daughter).start
        self._budget.spend(len(arcs))
        for step, state in arcs:
            if not self._allowed(step):
                continue
            if (item := self._items.get((state, start, chain))) is None:
                item = self._items[state, start, chain] = Item(start, chain)
                self._announce(item, state, end)
            item.ways.append((mother, step, daughter))

    def _announce(self, item: Item, state: RuleState, end: int) -> None:
        self._budget.spend(2 + len(state.arcs))
        for category in state.arcs:
            self.waiting[end, category].append((item, state))
            if category not in self._expected[end]:
                self._expected[end] |= self._backbone.left_corners(category)
        for step in state.endings if state.category not in item.chain else ():
            if self._allowed(step):
                whole = self._constituent(state.category, item.start, item.chain)
                whole.ways.append((item, step, None))

    def useful_items(self) -> list[Item]:
        """The items of complete trees, each after its parts."""
        ordered: dict[Item, None] = {}
        stack = [(root, False) for root in self.roots]
        while stack:
            item, expanded = stack.pop()
            if expanded:
                ordered[item] = None
            elif item not in ordered:
                stack.append((item, True))
                for mother, _, daughter in item.ways:
                    stack += (
                        (part, False) for part in (mother, daughter) if isinstance(part, Item)
                    )
        return list(ordered)
