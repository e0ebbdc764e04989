"""For each concrete category, contexts that tell it from its rivals (see `rivals`)."""

from __future__ import annotations

import heapq
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial, reduce
from itertools import chain, count, islice
from operator import or_
from typing import NamedTuple

from gramprove.gf import text
from gramprove.gf.derivation import Node
from gramprove.gf.pmcfg import Rule, bits
from gramprove.gf.rivals import Place, Rivals, Row
from gramprove.gf.suite.contexts import Context, Contexts
from gramprove.gf.suite.examples import MAX_TREE_SIZE, Examples
from gramprove.gf.suite.plainness import Cost

_ANY_WORD = text.token("_")
_MOST_TREES_LOOKED_AT = 1000
_CONTEXTS_FURTHER_UP = 12
_DISAPPOINTMENTS = 6
"""How many contexts are tried in vain around one production, for the same rivals."""


class Probe(NamedTuple):
    context: Context
    told: int
    """The rivals that it tells some tree of the concrete category from."""


@dataclass(slots=True)
class _Subject:
    strings: list[str]
    untold: int


class Probes:
    """A search from the start category down, plainest contexts first.

    An argument's rival can show in two ways: it chooses a concrete function that differs in a
    visible field, or it gives the parent a rival that the parent's context tells. A context that
    promises either is tried. Whether it tells depends on the strings in the hole, so the search
    goes on until each of a few *subjects* is told from the rival.
    """

    def __init__(self, examples: Examples, contexts: Contexts, rivals: Rivals) -> None:
        self._examples = examples
        self._concrete = examples.concrete
        self._contexts = contexts
        self._rivals = rivals
        self._found: dict[int, list[Probe]] = defaultdict(list)
        self._told: dict[int, int] = defaultdict(int)
        self._subjects: dict[int, list[_Subject]] = {}
        self._open: dict[int, int] = {}
        self._places: dict[Context, Place] = {}
        self._differences: dict[tuple[Rule, Rule], int] = {}
        self._varied_above: set[tuple[object, ...]] = set()
        self._failures: Counter[tuple[object, ...]] = Counter()
        self._order = count()
        self._queue: list[tuple[Cost, int, partial[None]]] = []
        for fid, context in contexts.roots:
            self._places[context] = rivals.top(fid)
            self._try(context, fid)
        for fid, context in contexts.places():
            self._later(context, self._look_below, fid, context, 0)

    def of(self, fid: int, wanted: int) -> list[Probe]:
        """The search goes only as far as these rivals need."""
        while self._queue and wanted & self._still_open(fid):
            heapq.heappop(self._queue)[-1]()
        return self._found.get(fid, [])

    def _later(self, context: Context, step: Callable[..., None], *arguments: object) -> None:
        if context.size <= MAX_TREE_SIZE:
            heapq.heappush(
                self._queue, (context.cost, next(self._order), partial(step, *arguments))
            )

    def _follow(self, context: Context, promised: int, is_plainest: bool) -> None:
        assert context.around
        production = context.around.production
        slot = production.arguments[context.position]
        promised &= self._still_open(slot)
        failures = self._failures[production, context.position, promised] if is_plainest else 0
        if not promised or failures >= _DISAPPOINTMENTS:
            return
        self._try(context, slot)
        if is_plainest and (promised := promised & self._still_open(slot)):
            self._failures[production, context.position, promised] += 1
            for other in chain(
                self._with_other_siblings(context, promised), self._further_up(context, promised)
            ):
                self._later(other, self._follow, other, promised, False)

    def _subjects_of(self, fid: int) -> list[_Subject]:
        """One of each shape among the trees that tests use, and one with all its fields alike."""
        if fid not in self._subjects:
            tables = []
            if self._examples.has_trees(fid):
                trees = islice(self._examples.alternatives(fid, 0), _MOST_TREES_LOOKED_AT)
                tables = list({tree.shape(): tree.table() for tree in trees}.values())
                tables.append([_ANY_WORD] * len(tables[0]))
            self._subjects[fid] = [_Subject(table, self._rivals.of(fid)) for table in tables]
        return self._subjects[fid]

    def _still_open(self, slot: int) -> int:
        """The rivals that some subject in the slot is not yet told from."""
        if slot not in self._open:
            subjects = (s for fid in self._concrete.members(slot) for s in self._subjects_of(fid))
            self._open[slot] = reduce(or_, [s.untold for s in subjects], 0) & self._rivals.of(slot)
        return self._open[slot]

    def _try(self, context: Context, slot: int) -> None:
        place = self._place(context)
        for fid in self._concrete.members(slot):
            subjects = self._subjects_of(fid)
            if any(each.untold and place.tells(each.strings, each.untold) for each in subjects):
                told = 0
                for each in subjects:
                    told |= (own := place.tells(each.strings))
                    each.untold &= ~own
                self._found[fid].append(Probe(context, told))
                self._told[fid] |= told
                for accepting in self._concrete.slots(fid):
                    self._open.pop(accepting, None)
                self._later(context, self._look_below, fid, context, told)

    def _place(self, context: Context) -> Place:
        if context not in self._places:
            assert context.parent and context.around
            above = self._place(context.parent)
            self._places[context] = self._rivals.below(above, context.around, context.position)
        return self._places[context]

    def _look_below(self, fid: int, context: Context, told: int) -> None:
        for production in self._examples.productions[fid]:
            for position, slot in enumerate(production.arguments):
                if (wanted := self._still_open(slot)) and (
                    around := self._examples.plainest(production, context.visible)
                ):
                    row = self._rivals.row(around, position)
                    if promised := wanted & self._promise(row, around, context.visible, told):
                        inner = context.below(around, position, self._examples)
                        self._later(inner, self._follow, inner, promised, True)

    def _promise(self, row: Row, around: Node, visible: int, told: int) -> int:
        promised = 0
        own = around.production.rule
        for rule, chosen_by in row.by_rule.items():
            if rule is not own and self._difference(own, rule) & visible:
                promised |= chosen_by
        for (_, result), chosen_by in row.versions.items() if told else ():
            if told >> self._rivals.index[result] & 1:
                promised |= chosen_by
        return promised

    def _difference(self, one: Rule, other: Rule) -> int:
        if (one, other) not in self._differences:
            pairs = enumerate(zip(one.sequences, other.sequences, strict=True))
            fields = sum([1 << k for k, (a, b) in pairs if a is not b and a.symbols != b.symbols])
            self._differences[one, other] = fields
        return self._differences[one, other]

    def _with_other_siblings(self, context: Context, promised: int) -> Iterator[Context]:
        """A verb that does not agree, for one, hides its subject's number."""
        around, above = context.around, context.parent
        assert around and above
        production = around.production
        for position, used in enumerate(production.uses(above.visible)):
            if position != context.position:
                for tree in self._examples.trees(production.arguments[position]):
                    if tree is not around.arguments[position] and not tree.gaps() & used:
                        other = around.replace((position,), tree)
                        if self._may_tell(other, context.position, above.visible, promised):
                            yield above.below(other, context.position, self._examples)

    def _further_up(self, context: Context, promised: int) -> Iterator[Context]:
        """A rival may move words to a neighbouring field, which only a "not" between them shows."""
        around, above = context.around, context.parent
        assert around and above
        slot = around.production.arguments[context.position]
        if not (above.around and promised & self._never_told(slot)):
            return
        parent = above.around.production
        if (key := (slot, around.production.rule, parent.rule.name)) not in self._varied_above:
            self._varied_above.add(key)
            cover = self._contexts.cover(parent.result)
            for outer, _ in cover[:: len(cover) // _CONTEXTS_FURTHER_UP + 1]:
                middle = outer.below(above.around, above.position, self._examples)
                yield middle.below(around, context.position, self._examples)

    def _never_told(self, slot: int) -> int:
        members = filter(self._examples.has_trees, self._concrete.members(slot))
        return reduce(or_, [~self._told[fid] for fid in members])

    def _may_tell(self, around: Node, position: int, visible: int, promised: int) -> bool:
        """Whether a promised rival changes a visible string of the node itself, or its fid."""
        own, slot = around.production.rule, around.production.arguments[position]
        untold = self._never_told(slot) & promised
        row = self._rivals.row(around, position)
        if any(
            r != around.production.result and by & untold for (_, r), by in row.versions.items()
        ):
            return True
        tables = [argument.table() for argument in around.arguments]
        width = range(len(tables[position]))
        for wanted, hole in ((promised, [_ANY_WORD for _ in width]), (untold, [*map(str, width)])):
            tables[position] = hole
            for rule, chosen_by in row.by_rule.items():
                for k in bits(self._difference(own, rule) & visible) if chosen_by & wanted else ():
                    mine, theirs = own.sequences[k].template, rule.sequences[k].template
                    if mine.format(*tables) != theirs.format(*tables):
                        return True
        return False
