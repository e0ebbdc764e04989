"""Which functions compile to something else, found without making any sentence.

Fields are matched by their labels, and concrete categories by their place in their category.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from gramprove.gf import text
from gramprove.gf.analysis.reach import productive
from gramprove.gf.derivation import Node, sentence_fields
from gramprove.gf.grammar import Grammar
from gramprove.gf.pmcfg import LITERAL_FIDS, Production, Rule, Sequence

_Cell = list[Production]
"""The productions of a function that take the same arguments: one, or its variants."""


@dataclass
class Change:
    """How one function differs, in terms of the productions of the newer side."""

    kinds: set[str] = field(default_factory=set)
    """`strings`, `parameters`, or `linearization` where only one side has any."""
    can_show: bool = True
    """False if only versions differ whose arguments have no trees."""
    fields: dict[Production, int] = field(default_factory=lambda: defaultdict(int))
    former_fids: dict[Production, set[int]] = field(default_factory=lambda: defaultdict(set))
    """What a production gave before, where that was another concrete category."""


def changes_between(old: Grammar, new: Grammar) -> dict[str, Change]:
    """For the first languages, and the functions that have the same type in both."""
    pair = _Pair(old, new)
    found = {function: pair.change(function) for function in pair.functions}
    return {function: change for function, change in found.items() if change.kinds}


def changes_shown(root: Node, grammar: Grammar, changes: dict[str, Change]) -> set[str]:
    """The functions whose changes can reach the tree's sentence."""
    found = set()
    agenda = [(root, sentence_fields(grammar.source, root.production.result))]
    for node, visible in agenda:
        production = node.production.origin or node.production
        agenda += zip(node.arguments, production.uses(visible), strict=True)
        if (change := changes.get(production.rule.name)) and (
            change.fields.get(production, 0) & visible
            or production in change.former_fids
            or "linearization" in change.kinds
        ):
            found.add(production.rule.name)
    return found


def has_other_linref(old: Grammar, new: Grammar, category: str) -> bool:
    """Whether a whole tree of the category becomes a sentence in another way."""
    before, after = (
        {side.spelt(side.concrete.linref(fid).sequences[0], (category,)) for fid in fids}
        for side in _sides(old, new)
        for fids in [side.concrete.fids(category)]
    )
    return before != after


class _Side:
    """One version, in terms that do not depend on the numbering in its file."""

    def __init__(self, grammar: Grammar, labels: dict[str, tuple[str, ...]]) -> None:
        self.concrete = grammar.source
        self._abstract = grammar.abstract
        self._labels = labels
        self._spellings: dict[tuple[str, ...], dict[Sequence, str]] = defaultdict(dict)
        self._tables: dict[Rule, dict[str, str]] = {}
        self._offsets: dict[int, frozenset[int]] = {}

    @cached_property
    def inhabited(self) -> set[int]:
        bound = self._abstract.bound_categories
        return {
            *productive(self.concrete, bound),
            *LITERAL_FIDS.values(),
            *(fid for category in bound for fid in self.concrete.fids(category)),
        }

    def spelt(self, sequence: Sequence, categories: tuple[str, ...]) -> str:
        parts = []
        for symbol in sequence.symbols:
            if not isinstance(symbol, str):
                label = self._labels[categories[symbol[0]]][symbol[1]]
                parts.append(f"{text.VARIABLE}{symbol[0]}.{label}{text.END}")
            elif symbol.startswith(text.PRE):
                parts.append(f"{text.PRE}{self.concrete.pres[int(symbol[1:-1])]}{text.END}")
            else:
                parts.append(symbol.replace(" ", text.TOKEN))
        return "".join(parts)

    def table(self, rule: Rule) -> dict[str, str]:
        """By label."""
        if rule not in self._tables:
            type_ = self._abstract.functions[rule.name]
            categories = tuple(argument.category for argument in type_.arguments)
            known = self._spellings[categories]
            for sequence in set(rule.sequences).difference(known):
                known[sequence] = self.spelt(sequence, categories)
            spellings = map(known.__getitem__, rule.sequences)
            self._tables[rule] = dict(zip(self._labels[type_.category], spellings, strict=True))
        return self._tables[rule]

    def offsets(self, slot: int) -> frozenset[int]:
        if slot not in self._offsets:
            first = self.concrete.category_of[slot].fids.start
            self._offsets[slot] = frozenset(fid - first for fid in self.concrete.members(slot))
        return self._offsets[slot]

    def outline(self, function: str) -> dict[tuple[frozenset[int], ...], list[dict[str, str]]]:
        found = defaultdict(list)
        for each in self.concrete.versions.get(function, ()):
            fids = tuple(map(self.offsets, (each.result, *each.arguments)))
            found[fids].append(self.table(each.rule))
        return found

    def uses(self, fid: int) -> set[tuple[object, ...]]:
        """What the functions that take the fid make of it."""
        slots = set(self.concrete.slots(fid))
        return {
            (each.rule.name, position, *self.table(each.rule).values())
            for each in self.concrete.productions
            for position, slot in enumerate(each.arguments)
            if slot in slots
        }

    def cells(self, function: str) -> list[_Cell]:
        found = defaultdict(list)
        for production in self.concrete.versions.get(function, ()):
            found[production.arguments].append(production)
        return list(found.values())


def _sides(old: Grammar, new: Grammar) -> tuple[_Side, _Side]:
    labels = {name: category.labels for name, category in new.source.categories.items()}
    renamed = {n: _renamed(c.labels, labels.get(n, ())) for n, c in old.source.categories.items()}
    return _Side(old, renamed), _Side(new, labels)


class _Pair:
    def __init__(self, old: Grammar, new: Grammar) -> None:
        before, after = old.source.categories, new.source.categories
        self.old, self.new = _sides(old, new)
        self._types = types = new.abstract.functions
        self.functions = [f for f in types if old.abstract.functions.get(f) == types[f]]
        common = before.keys() & after.keys()
        self._resized = {n for n in common if len(before[n].fids) != len(after[n].fids)}
        self._partners: dict[int, set[int]] = defaultdict(set)
        """For a new fid, the old ones that it stands for."""
        for name in common - self._resized:
            for fid in new.source.fids(name):
                self._partners[fid].add(fid - after[name].fids.start + before[name].fids.start)
        self._settled: set[tuple[bool, int]] = set()
        while self._learn_partners():
            pass

    def _learn_partners(self) -> bool:
        """Where a category has gained or lost parameters, a fid goes with most of its functions.

        Each fid of the finer side gets one partner. In a tie, that is the one which is used alike.
        """
        votes: dict[tuple[bool, int], Counter[int]] = defaultdict(Counter)
        for function in self.functions:
            category = self._types[function].category
            if category in self._resized:
                sizes = [len(s.concrete.categories[category].fids) for s in (self.old, self.new)]
                is_new = sizes[0] < sizes[1]
                meetings = self._meetings(function)
                for old, new in {(o[0].result, n[0].result) for olds, n in meetings for o in olds}:
                    votes[is_new, new if is_new else old][old if is_new else new] += 1
        fresh = votes.keys() - self._settled
        for is_new, fid in fresh:
            counts = votes[is_new, fid]
            tied = [other for other in sorted(counts) if counts[other] == max(counts.values())]
            pairs = [(other, fid) if is_new else (fid, other) for other in tied]
            old, new = max(pairs, key=self._likeness) if len(pairs) > 1 else pairs[0]
            self._partners[new].add(old)
        self._settled |= fresh
        return bool(fresh)

    def _likeness(self, fids: tuple[int, int]) -> int:
        return len(self.old.uses(fids[0]) & self.new.uses(fids[1]))

    def _meetings(self, function: str) -> Iterator[tuple[list[_Cell], _Cell]]:
        """Each new cell, with the old ones that take some of the same trees."""
        olds = self.old.cells(function)
        takers: dict[tuple[int, int], set[int]] = defaultdict(set)
        for number, cell in enumerate(olds):
            for position, slot in enumerate(cell[0].arguments):
                for fid in self.old.concrete.members(slot):
                    takers[position, fid].add(number)
        fitting: dict[tuple[int, int], set[int]] = {}
        for cell in self.new.cells(function):
            places = list(enumerate(cell[0].arguments))
            for position, slot in places:
                if (position, slot) not in fitting:
                    members = self.new.concrete.members(slot)
                    fids = (old for fid in members for old in self._partners[fid])
                    fitting[position, slot] = set().union(*(takers[position, f] for f in fids))
            numbers = set.intersection(*map(fitting.__getitem__, places)) if places else None
            yield olds if numbers is None else [olds[n] for n in sorted(numbers)], cell

    def change(self, function: str) -> Change:
        change = Change()
        type_ = self._types[function]
        categories = [each.category for each in (type_, *type_.arguments)]
        before, after = self.old.outline(function), self.new.outline(function)
        if before == after and self._resized.isdisjoint(categories):
            return change
        if not (before and after):
            # An optimised file also drops the functions that could never be applied.
            lacking = self.new if before else self.old
            if all(
                lacking.inhabited.intersection(lacking.concrete.fids(c)) for c in categories[1:]
            ):
                change.kinds |= {"linearization"} if before or after else set()
            return change
        met = set()
        change.can_show = False
        for olds, new in self._meetings(function):
            for old in olds:
                met.add(old[0])
                self._compare(old, new, change)
            if not olds and self._had_trees(new[0]):
                self._note(change, new, -1)
                change.can_show = True
        for old in self.old.cells(function):
            if old[0] not in met and self._has_trees(old[0]):
                change.kinds.add("strings")
                change.can_show = True
        return change

    def _had_trees(self, new: Production) -> bool:
        """Whether the old version lacks the production although it has its arguments."""
        return all(
            any(self._partners[fid] & self.old.inhabited for fid in self.new.concrete.members(slot))
            for slot in new.arguments
        )

    def _has_trees(self, old: Production) -> bool:
        kept = {partner for fid in self.new.inhabited for partner in self._partners[fid]}
        return not any(kept.isdisjoint(self.old.concrete.members(slot)) for slot in old.arguments)

    def _share_trees(self, old: Production, new: Production) -> bool:
        return all(
            any(
                not self._partners[fid].isdisjoint(self.old.concrete.members(theirs))
                for fid in self.new.inhabited.intersection(self.new.concrete.members(mine))
            )
            for theirs, mine in zip(old.arguments, new.arguments, strict=True)
        )

    def _compare(self, olds: _Cell, news: _Cell, change: Change) -> None:
        differences = {(old, new): self._difference(old, new) for old in olds for new in news}
        same = [pair for pair, difference in differences.items() if not any(difference)]
        kept = {production for pair in same for production in pair}
        for (old, new), (fields, is_moved) in differences.items():
            if old in kept and new in kept:
                continue
            change.can_show = change.can_show or self._share_trees(old, new)
            if fields:
                self._note(change, [new], fields)
            if is_moved:
                change.kinds.add("parameters")
                change.former_fids[new] |= self._successors[old.result]

    @cached_property
    def _successors(self) -> dict[int, set[int]]:
        found = defaultdict(set)
        for fid, partners in list(self._partners.items()):
            for partner in partners:
                found[partner].add(fid)
        return found

    def _note(self, change: Change, cell: _Cell, fields: int) -> None:
        change.kinds.add("strings")
        for production in cell:
            change.fields[production] |= fields

    def _difference(self, old: Production, new: Production) -> tuple[int, bool]:
        """The fields that both have and that differ, and whether the results do."""
        before, after = self.old.table(old.rule), self.new.table(new.rule)
        spellings = enumerate(after.items()) if before != after else ()
        fields = sum([1 << k for k, (label, now) in spellings if before.get(label, now) != now])
        return fields, old.result not in self._partners[new.result]


def _renamed(old: tuple[str, ...], new: tuple[str, ...]) -> tuple[str, ...]:
    """If as many labels came as went, they are taken to be new names for the same fields."""
    shared = set(old).intersection(new)
    gone, come = [k for k in old if k not in shared], [k for k in new if k not in shared]
    names = dict(zip(gone, come, strict=True)) if len(gone) == len(come) else {}
    return tuple(names.get(label, label) for label in old)
