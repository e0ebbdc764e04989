"""What has changed between two versions of a grammar."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from gramprove.collector import without_collector
from gramprove.gf.changes.functions import changes_between, has_other_linref
from gramprove.gf.changes.grouping import ChangedFunction, Difference, by_cause
from gramprove.gf.generate import Sentence, generate_tests
from gramprove.gf.grammar import Grammar
from gramprove.gf.linearizer import Linearizer, translations
from gramprove.gf.pmcfg import Concrete
from gramprove.gf.suite.plainness import Taste
from gramprove.gf.trees import Tree, parse_tree


@dataclass(frozen=True)
class CategoryChange:
    """A category that has gained or lost parameters or fields."""

    category: str
    old_count: int
    """The number of concrete categories."""
    new_count: int
    old_fields: tuple[str, ...]
    new_fields: tuple[str, ...]


@dataclass(frozen=True)
class Comparison:
    """What `compare` gives."""

    compared: int
    """The number of trees that both versions have."""
    differences: list[Difference]
    categories: list[CategoryChange]
    added: list[str]
    """Functions that are new, or have a new type. Their trees cannot be compared."""
    removed: list[str]
    functions: list[ChangedFunction] = field(default_factory=list)
    """The functions that changed, with the differences that each causes."""


@without_collector()
def compare(
    old: Grammar,
    new: Grammar,
    *,
    functions: Sequence[str] = (),
    categories: Sequence[str] = (),
    trees: Sequence[Tree | str] = (),
    treebank: Sequence[Tree | str] = (),
    start: str | None = None,
    only_changed_categories: bool = False,
    minimal: bool = False,
    only_lexicon: bool = False,
    prefer: Sequence[str] = (),
    exclude: Sequence[str] = (),
) -> Comparison:
    """Compare the first languages, on the tests of both versions. See `generate_tests`."""
    changes = category_changes(old.source, new.source)
    chosen = new.select(functions, categories)
    if only_changed_categories:
        chosen += new.select(
            [], [c.category for c in changes if c.category in new.abstract.categories]
        )
    if not (functions or categories or trees or treebank or chosen):
        chosen = list(new.abstract.functions)
    start = new.start_category(start) if chosen or trees else start
    taste = Taste.named(new, prefer, exclude)
    excluded = taste.excluded.difference(functions)
    types = new.abstract.functions
    chosen = [f for f in chosen if f not in excluded and not (only_lexicon and types[f].arguments)]

    def tests_of(
        grammar: Grammar, trees: Sequence[Tree | str] = (), treebank: Sequence[Tree | str] = ()
    ) -> list[Sentence]:
        known = grammar.abstract.functions
        kept = [function for function in chosen if function in known]
        if not (kept or trees or treebank):
            return []
        return generate_tests(
            grammar.only(grammar.source.name),
            functions=kept,
            trees=trees,
            treebank=treebank,
            start=start,
            minimal=minimal,
            prefer=sorted(taste.preferred & known.keys()),
            exclude=sorted(excluded & known.keys()),
        ).tests

    tests = tests_of(new, trees, treebank)
    # A distinction that the new version has lost shows only in the old version's tests.
    tests += tests_of(old) if start in old.abstract.categories else []
    comparer = Comparer(old, new)
    found = (comparer.difference(test.function, parse_tree(test.tree)) for test in tests)
    differences = list(filter(None, found))
    linref = comparer.changed_linref(start or new.abstract.start)
    causes = by_cause(new, changes_between(old, new), differences, linref)
    added, removed = retyped(old, new), retyped(new, old)
    return Comparison(comparer.compared, differences, changes, added, removed, causes)


def retyped(old: Grammar, new: Grammar) -> list[str]:
    """The functions of `new` that `old` lacks, or has with another type."""
    before = old.abstract.functions
    return [name for name, type_ in new.abstract.functions.items() if before.get(name) != type_]


class Comparer:
    """Compares each tree once."""

    def __init__(self, old: Grammar, new: Grammar) -> None:
        self._old, self._new = old, new
        self._before = Linearizer(old.abstract, old.source)
        self._after, *self._targets = (Linearizer(new.abstract, c) for c in new.concretes.values())
        self._has_same_trees = old.abstract.functions == new.abstract.functions
        self._seen: set[Tree] = set()
        self.compared = 0

    def difference(self, function: str, tree: Tree) -> Difference | None:
        """`tree` is a test of `function` in one of the versions."""
        abstracts = () if self._has_same_trees else (self._old.abstract, self._new.abstract)
        if tree in self._seen or not all(abstract.accepts(tree) for abstract in abstracts):
            return None
        self._seen.add(tree)
        self.compared += 1
        was, now = self._before.variants(tree), self._after.variants(tree)
        if was == now:
            return None
        return Difference(function, str(tree), (*was,), (*now,), translations(self._targets, tree))

    def changed_linref(self, start: str) -> str | None:
        """What to call the start category's `linref`, if it has changed."""
        is_shared = all(start in each.source.categories for each in (self._old, self._new))
        is_changed = is_shared and has_other_linref(self._old, self._new, start)
        return f"linref {start}" if is_changed else None


def category_changes(old: Concrete, new: Concrete) -> list[CategoryChange]:
    changes = []
    for name in sorted({*old.categories, *new.categories}):
        (old_count, old_fields), (new_count, new_fields) = (
            (len(category.fids), category.labels) if category else (0, ())
            for category in (old.categories.get(name), new.categories.get(name))
        )
        if (old_count, old_fields) != (new_count, new_fields):
            changes.append(CategoryChange(name, old_count, new_count, old_fields, new_fields))
    return changes
