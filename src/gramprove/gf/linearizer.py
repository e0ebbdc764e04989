"""From abstract trees to sentences, in any language of the grammar."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice, product

from gramprove.gf import text
from gramprove.gf.abstract import Abstract
from gramprove.gf.derivation import Node
from gramprove.gf.grammar import Grammar
from gramprove.gf.pmcfg import Concrete, Production
from gramprove.gf.trees import META, Tree, literal_category, literal_text, parse_tree, unquote

MAX_VARIANTS = 256
"""For each subtree and concrete category."""
_MAX_REMEMBERED = 200_000

_Derivations = dict[int, list[Node]]


class Linearizer:
    """Remembers subtrees, since the trees of a suite share most of theirs."""

    def __init__(self, abstract: Abstract, concrete: Concrete, limit: int = MAX_VARIANTS) -> None:
        self._limit = limit
        self._abstract = abstract
        self.concrete = concrete
        self._known: dict[tuple[Tree, str, frozenset[str]], _Derivations] = {}
        self._by_first_argument: dict[str, dict[int, list[Production]]] = {}

    def derivations(self, tree: Tree) -> list[Node]:
        """One for each variant of a well-typed tree."""
        if len(self._known) > _MAX_REMEMBERED:
            self._known.clear()
        category = literal_category(tree.head) or self._abstract.functions[tree.head].category
        by_fid = self._derive(tree, category, frozenset())
        return [node for nodes in by_fid.values() for node in nodes]

    def spoken(self, tree: Tree) -> list[Node]:
        """The derivations that have a sentence."""
        return [node for node in self.derivations(tree) if node.sentence(self.concrete) is not None]

    def first(self, tree: Tree) -> str | None:
        return next(self._sentences(tree), None)

    def variants(self, tree: Tree) -> list[str]:
        """Sorted, since the order of productions in a file is arbitrary."""
        return sorted(set(self._sentences(tree)))

    def _sentences(self, tree: Tree) -> Iterator[str]:
        if self._is_missing(tree.head):
            yield _bracketed(tree.head)
            return
        for node in self.derivations(tree):
            if (sentence := node.sentence(self.concrete)) is not None:
                yield sentence

    def _is_missing(self, head: str) -> bool:
        return head not in self.concrete.versions and head in self._abstract.functions

    def _derive(self, tree: Tree, category: str, scope: frozenset[str]) -> _Derivations:
        key = (tree, category, scope)
        found = self._known.get(key)
        if found is None:
            scope = scope.union(tree.binders)
            if tree.head not in scope and tree.head in self.concrete.versions:
                found = self._apply(tree, scope)
            else:
                found = self._placeholders(tree.head, category)
            self._known[key] = found
        return found

    def _apply(self, tree: Tree, scope: frozenset[str]) -> _Derivations:
        types = self._abstract.functions[tree.head].arguments
        offers = []
        for argument, type_ in zip(tree.arguments, types, strict=True):
            by_slot: _Derivations = {}
            for fid, nodes in self._derive(argument, type_.category, scope).items():
                for slot in self.concrete.slots(fid):
                    by_slot[slot] = by_slot[slot] + nodes if slot in by_slot else nodes
            offers.append(by_slot)
        found: _Derivations = {}
        for production in self._candidates(tree.head, offers):
            if not all(map(dict.__contains__, offers, production.arguments)):
                continue
            if production.binders:
                binders = tuple(argument.binders for argument in tree.arguments)
                if binders != production.binders:
                    production = replace(production, binders=binders, origin=production)
            nodes = found.setdefault(production.result, [])
            choices = product(*map(dict.__getitem__, offers, production.arguments))
            nodes += [Node(production, c) for c in islice(choices, self._limit - len(nodes))]
        return found

    def _candidates(self, function: str, offers: list[_Derivations]) -> list[Production]:
        versions = self.concrete.versions[function]
        if not offers or len(versions) == 1:
            return versions
        index = self._by_first_argument.get(function)
        if index is None:
            index = self._by_first_argument[function] = {}
            for production in versions:
                index.setdefault(production.arguments[0], []).append(production)
        return [production for slot in offers[0] for production in index.get(slot, ())]

    def _placeholders(self, head: str, category: str) -> _Derivations:
        if literal_category(head):
            word = literal_text(head)
        else:
            word = META if head == META else _bracketed(head)
        fids = self.concrete.fids(category)
        if self._is_missing(head) and self.concrete.lindefs:
            # An optimised file has dropped most lindefs, and GF's runtimes then give no sentence.
            fids = [fid for fid in fids if fid in self.concrete.lindefs]
        return {fid: [Node(self.concrete.placeholder(fid, head, word))] for fid in fids}


def _bracketed(name: str) -> str:
    return f"[{unquote(name)}]"


def translations(linearizers: Iterable[Linearizer], tree: Tree) -> dict[str, str | None]:
    """By language, the first variant."""
    return {each.concrete.name: each.first(tree) for each in linearizers}


def checked_tree(grammar: Grammar, tree: Tree | str) -> Tree:
    """A user's tree, parsed if need be, and known to be well typed."""
    parsed = parse_tree(tree) if isinstance(tree, str) else tree
    grammar.abstract.category_of(parsed)
    return parsed


def linearize(grammar: Grammar, tree: Tree | str) -> dict[str, list[str]]:
    """The tree's variants in each loaded language; none where the form does not exist."""
    parsed = checked_tree(grammar, tree)
    return {
        name: Linearizer(grammar.abstract, concrete).variants(parsed)
        for name, concrete in grammar.concretes.items()
    }


def inflection_table(node: Node, concrete: Concrete) -> dict[str, str | None]:
    labels = concrete.category_of[node.production.result].labels
    return {k: text.finish(raw, concrete.pres) for k, raw in zip(labels, node.table(), strict=True)}
