"""Plain listings about a grammar: the `--show-…` options of `gramprove gf test` and their kin."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from gramprove.errors import InputError
from gramprove.gf import text
from gramprove.gf.abstract import Abstract
from gramprove.gf.grammar import Grammar
from gramprove.gf.pmcfg import LITERAL_FIDS, Concrete
from gramprove.gf.suite.cases import Planner
from gramprove.gf.suite.examples import LITERALS
from gramprove.gf.trees import Tree

MAX_COUNTED_SIZE = 100


def functions_of_arity(abstract: Abstract, arity: int) -> list[str]:
    return [name for name, type_ in abstract.functions.items() if len(type_.arguments) == arity]


def coercions(concrete: Concrete) -> list[tuple[str, int]]:
    """Each concrete category with a coercion that accepts it."""
    return [
        (concrete.describe(member), coercion)
        for coercion, members in concrete.coercions.items()
        for member in members
    ]


def contexts(grammar: Grammar, first: int, last: int, start: str | None) -> dict[str, list[str]]:
    """The contexts, with `_` for the hole, of the concrete categories from `first` to `last`."""
    concrete = grammar.source
    fids = [fid for fid in sorted(concrete.category_of) if first <= fid <= last]
    ranges = (category.fids for category in concrete.categories.values())
    if not fids and not any(r.start <= last and first < r.stop for r in ranges):
        raise InputError(
            f"{concrete.name} has no concrete category {first}",
            help="--show-cats -d and --show-coercions list them",
        )
    planner = Planner(grammar.abstract, concrete, grammar.start_category(start))
    return {
        concrete.describe(fid): [
            context.describe(planner.examples, "_") for context, _ in planner.contexts.cover(fid)
        ]
        for fid in fids
    }


def functions_with_string(concrete: Concrete, words: str) -> list[str]:
    """The functions that themselves bring in these whole words."""
    wanted = f" {' '.join(words.split())} "
    spelling = {text.pre(index): _spell(pre) for index, pre in enumerate(concrete.pres)}
    found = set()
    sequences = {(p.rule.name, s) for p in concrete.productions for s in p.rule.sequences}
    for name, sequence in sequences:
        raw = "".join(
            spelling.get(s, s) if isinstance(s, str) else text.END for s in sequence.symbols
        )
        glued = raw.replace(text.SOFT_BIND, text.BIND).replace(text.BIND + text.TOKEN, "")
        if any(wanted in f"{form.translate(_BOUNDARIES)} " for form in (raw, glued)):
            found.add(name)
    return sorted(found)


_BOUNDARIES = {ord(text.TOKEN): " ", **dict.fromkeys(range(9), " \n")}


def _spell(pre: text.Pre) -> str:
    return text.END.join([pre.default, *(form for form, _ in pre.alternatives)])


class TreeCount(NamedTuple):
    up_to: int
    exactly: int
    examples: list[str]


def count_trees(grammar: Grammar, size: int, start: str | None) -> TreeCount:
    """Abstract trees by number of nodes. All literals of a type count as one."""
    if size > MAX_COUNTED_SIZE:
        raise InputError(f"trees are counted up to size {MAX_COUNTED_SIZE}, the limit")
    category = grammar.start_category(start)
    counter = _Counter(grammar.abstract, size)
    counts = counter.trees[category]
    indices = sorted({0, counts[size] - 1}) if counts[size] else []
    examples = [str(counter.tree(category, size, index)) for index in indices]
    return TreeCount(sum(counts), counts[size], examples)


class _Counter:
    def __init__(self, abstract: Abstract, limit: int) -> None:
        self._abstract = abstract
        self._makers: dict[str, list[tuple[str, tuple[str, ...]]]] = defaultdict(list)
        for name, type_ in abstract.functions.items():
            self._makers[type_.category].append((name, tuple(a.category for a in type_.arguments)))
        for category in LITERAL_FIDS.keys() - set(abstract.categories):
            self._makers[category].append((LITERALS[category][0], ()))
        self.trees: dict[str, list[int]] = defaultdict(lambda: [0] * (limit + 1))
        self._lists: dict[tuple[tuple[str, ...], int], int] = {}
        for size in range(1, limit + 1):
            for category, makers in self._makers.items():
                self.trees[category][size] = sum(self._count(rest, size - 1) for _, rest in makers)

    def _count(self, categories: tuple[str, ...], size: int) -> int:
        """The lists of trees of these categories with `size` nodes in all."""
        if not categories or size < len(categories):
            return int(not categories and size == 0)
        if (categories, size) not in self._lists:
            firsts = self.trees[categories[0]]
            self._lists[categories, size] = sum(
                firsts[own] * self._count(categories[1:], size - own)
                for own in range(1, size + 1)
                if firsts[own]
            )
        return self._lists[categories, size]

    def tree(self, category: str, size: int, index: int) -> Tree:
        for name, categories in self._makers[category]:
            if index < (count := self._count(categories, size - 1)):
                arguments = self._list(categories, size - 1, index)
                types = self._abstract.functions[name].arguments if arguments else ()
                bound = (("_",) * len(type_.arguments) for type_ in types)
                return Tree(name, tuple(a._replace(binders=next(bound)) for a in arguments))
            index -= count
        raise IndexError(index)

    def _list(self, categories: tuple[str, ...], size: int, index: int) -> tuple[Tree, ...]:
        for own in range(1, size + 1):
            rests = self._count(categories[1:], size - own)
            if index < (count := self.trees[categories[0]][own] * rests):
                first = self.tree(categories[0], own, index // rests)
                return first, *self._list(categories[1:], size - own, index % rests)
            index -= count
        return ()
