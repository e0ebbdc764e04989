"""Test suites: trees with their sentences."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from gramprove.collector import without_collector
from gramprove.errors import InputError
from gramprove.gf.budget import Shown, best_first
from gramprove.gf.derivation import Node
from gramprove.gf.grammar import Grammar
from gramprove.gf.linearizer import Linearizer, checked_tree, inflection_table, translations
from gramprove.gf.pmcfg import Concrete, bits
from gramprove.gf.suite.cases import Case, Planner
from gramprove.gf.suite.plainness import Taste
from gramprove.gf.trees import Tree, parse_tree


@dataclass(frozen=True, slots=True)
class Sentence:
    """One test."""

    function: str
    """The function under test; in a minimal suite, the one that the tree was begun for."""
    tree: str
    linearizations: Mapping[str, str | None]
    """By language. None for a translation that has no such form."""
    subtree: str | None = None
    """The part of the tree that is under test, unless all of it is."""
    version: str | None = None
    """The type of the concrete version of the function at the top of `subtree`."""
    fields: tuple[str, ...] = ()
    """The fields of `subtree` that the sentence is there to show."""
    table: Mapping[str, str | None] | None = None
    """With `debug`, every field of `subtree`."""


@dataclass
class Suite:
    """What `generate_tests` gives."""

    tests: list[Sentence] = field(default_factory=list)
    untested: dict[str, str] = field(default_factory=dict)
    """The functions that got no test, each with the reason."""
    pruned: list[Sentence] = field(default_factory=list)
    """With `debug`, the tests left out because another version of the function shows the same."""


@without_collector()
def generate_tests(
    grammar: Grammar,
    *,
    functions: Sequence[str] = (),
    categories: Sequence[str] = (),
    trees: Sequence[Tree | str] = (),
    treebank: Sequence[Tree | str] = (),
    start: str | None = None,
    minimal: bool = False,
    sparse: bool = False,
    debug: bool = False,
    only_lexicon: bool = False,
    prefer: Sequence[str] = (),
    exclude: Sequence[str] = (),
    limit: int | None = None,
) -> Suite:
    """Tests for the grammar's first language, translated into the others.

    `functions` and `categories` (names, with `*` for any text) choose the functions to test.
    `trees` are put into each of their contexts, and `treebank` trees are taken as they are. With
    none of these four, every function is tested. `minimal` packs the same coverage into fewer,
    longer sentences. `sparse` packs them too, but shows each version and each field only once.

    `only_lexicon` tests only functions without arguments. The functions in `prefer` fill the places
    that are not under test. Those in `exclude` are in no test, unless `functions` names them in
    full. `limit` keeps that many tests: those that show most, best first.
    """
    chosen = grammar.select(functions, categories)
    if not (functions or categories or trees or treebank):
        chosen = list(grammar.abstract.functions)
    taste = Taste.named(grammar, prefer, exclude)
    named = taste.excluded.intersection(functions)
    taste = taste._replace(
        avoided=named, excluded=taste.excluded - named, is_packed=minimal or sparse
    )
    types = grammar.abstract.functions
    chosen = [
        f for f in chosen if f not in taste.excluded and not (only_lexicon and types[f].arguments)
    ]
    given = [checked_tree(grammar, tree) for tree in trees]
    banked = [checked_tree(grammar, tree) for tree in treebank]
    writer = _Writer(grammar, debug, limit)
    if chosen or given:
        planner = planner_for(grammar, grammar.source, start, taste)
        if minimal or sparse:
            writer.add_packed(planner, chosen, sparse)
        else:
            for function in chosen:
                writer.add_function(planner, function)
        for tree in given:
            writer.add_in_contexts(planner, tree)
    for tree in banked:
        writer.add_as_it_is(tree)
    return writer.finish()


def planner_for(grammar: Grammar, concrete: Concrete, start: str | None, taste: Taste) -> Planner:
    category = grammar.start_category(start)
    planner = Planner(grammar.abstract, concrete, category, taste)
    if taste.excluded and not planner.contexts.roots:
        raise InputError(f"without the excluded functions, {category} has no trees", grammar.path)
    return planner


class _Writer:
    def __init__(self, grammar: Grammar, debug: bool, limit: int | None) -> None:
        self._limit = limit
        self._numbers = Shown()
        self._shown: dict[tuple[str, str | None], tuple[int, ...]] = {}
        """With a limit, what each tree and sentence shows."""
        self.suite = Suite()
        self._concrete = grammar.source
        self._debug = debug
        self._source, *self._targets = (
            Linearizer(grammar.abstract, concrete) for concrete in grammar.concretes.values()
        )

    def finish(self) -> Suite:
        if self._limit is not None:
            tests = {(t.tree, t.linearizations[self._concrete.name]): t for t in self.suite.tests}
            keys = list(tests)
            shown = [self._shown.get(key, ()) for key in keys]
            best = best_first(shown, [sentence or "" for _, sentence in keys], self._limit)
            self.suite.tests = [self._translated(tests[keys[number]]) for number in best]
        return self.suite

    def _translated(self, test: Sentence) -> Sentence:
        others = translations(self._targets, parse_tree(test.tree))
        return replace(test, linearizations={**test.linearizations, **others})

    def add_function(self, planner: Planner, function: str) -> None:
        pruned: list[Case] = []
        tests = self._tests(
            planner, planner.cases(function, pruned.append if self._debug else None)
        )
        self.suite.tests += tests
        self.suite.pruned += self._tests(planner, pruned)
        if not tests:
            self.suite.untested[function] = _why_untested(planner, function)

    def add_packed(self, planner: Planner, functions: list[str], sparse: bool) -> None:
        from gramprove.gf.suite.packing import pack

        cases = []
        for function in functions:
            own = planner.cases(function)
            cases += own
            if not own:
                self.suite.untested[function] = _why_untested(planner, function)
        seen = set()
        for function, root in pack(planner, cases, sparse=sparse):
            sentence = root.sentence(self._concrete)
            if sentence is not None and (str(root), sentence) not in seen:
                seen.add((str(root), sentence))
                self.suite.tests.append(Sentence(function, str(root), self._in_all(root, sentence)))

    def add_in_contexts(self, planner: Planner, tree: Tree) -> None:
        cases = [c for node in self._source.derivations(tree) for c in planner.cases_of_tree(node)]
        if tests := self._tests(planner, cases):
            self.suite.tests += tests
        else:
            self.add_as_it_is(tree)

    def add_as_it_is(self, tree: Tree) -> None:
        translated = translations(self._targets, tree)
        table = None
        if self._debug and (nodes := self._source.derivations(tree)):
            table = inflection_table(nodes[0], self._concrete)
        variants: Sequence[str | None] = self._source.variants(tree)
        for node in self._source.derivations(tree) if self._limit else ():
            self._note(node, node.sentence(self._concrete))
        for sentence in variants or [None]:
            linearizations = {self._concrete.name: sentence, **translated}
            self.suite.tests.append(Sentence(tree.head, str(tree), linearizations, table=table))

    def _tests(self, planner: Planner, cases: Iterable[Case]) -> list[Sentence]:
        concrete = self._concrete
        tests = {}
        production, version = None, ""
        for case in cases:
            root = planner.whole(case)
            sentence = root.sentence(concrete)
            tree = str(root)
            if sentence is None or (tree, sentence) in tests:
                continue
            if case.node.production is not production:
                production = case.node.production
                version = concrete.signature(production)
            labels = concrete.category_of[production.result].labels
            tests[tree, sentence] = Sentence(
                production.rule.name,
                tree,
                self._in_all(root, sentence, case),
                str(case.node),
                version,
                tuple([labels[k] for k in bits(case.tested)]),
                inflection_table(case.node, concrete) if self._debug else None,
            )
        return list(tests.values())

    def _in_all(self, root: Node, sentence: str, case: Case | None = None) -> dict[str, str | None]:
        """With a limit, translation waits until the tests are chosen."""
        linearizations: dict[str, str | None] = {self._concrete.name: sentence}
        if self._limit is not None:
            self._note(root, sentence, case)
        elif self._targets:
            linearizations |= translations(self._targets, root.tree())
        return linearizations

    def _note(self, root: Node, sentence: str | None, case: Case | None = None) -> None:
        shown = self._numbers.in_tree(self._concrete, root)
        if case and case.told:
            shown.add(self._numbers.number((case.node.production, "told from", case.told)))
        key = (str(root), sentence)
        self._shown[key] = tuple(shown.union(self._shown.get(key, ())))


def _why_untested(planner: Planner, function: str) -> str:
    concrete = planner.concrete
    versions = concrete.versions.get(function, [])
    arguments = planner.abstract.functions[function].arguments
    # An optimised file also drops the functions that could never be applied.
    if not versions and all(
        any(map(planner.examples.has_trees, concrete.fids(a.category))) for a in arguments
    ):
        return "no linearisation"
    productive = list(filter(planner.examples.is_productive, versions))
    if not productive:
        return "an argument has no trees"
    if not any(planner.contexts.all(production.result) for production in productive):
        return "not reachable from the start category"
    return "found no well-typed sentence in which its forms exist"
