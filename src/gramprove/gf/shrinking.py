"""Narrowing a bad sentence down to the function that spoils it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, islice
from operator import or_

from gramprove.errors import InputError
from gramprove.gf.derivation import Node, Path, sentence_fields
from gramprove.gf.generate import Sentence
from gramprove.gf.grammar import Grammar
from gramprove.gf.linearizer import Linearizer, checked_tree, translations
from gramprove.gf.pmcfg import Production, bits
from gramprove.gf.suite.cases import Planner
from gramprove.gf.suite.contexts import Context
from gramprove.gf.suite.plainness import Taste
from gramprove.gf.trees import Tree

_STAND_INS = 3
"""How many other trees are tried in a suspect's place, and how many contexts around it."""

_Parts = frozenset[tuple[Production, int]]
"""The productions in a sentence, each with every field that shows, and with -1 for being there.

From -2 down come the rivals that it is told from. A sentence that reads well says nothing of a
word's number unless the number decides a form in it.
"""


@dataclass(frozen=True)
class Step:
    """A sentence, and the functions to suspect if it is the smallest one that is wrong."""

    sentence: Sentence
    suspects: tuple[str, ...]


def shrink(
    grammar: Grammar,
    tree: Tree | str,
    *,
    is_bad: Callable[[Sentence], bool] | None = None,
    changed: Collection[str] = (),
) -> list[Step]:
    """Smaller sentences than that of `tree`, in the grammar's first language.

    Without `is_bad`, a list to read from the top, in which each step brings in a little more of
    the tree. With it, a single step: the smallest bad sentence found. `is_bad` is asked about no
    sentence twice. If any of the `changed` functions is in that sentence, only they are suspected.
    """
    shrinker = _Shrinker(grammar, checked_tree(grammar, tree))
    return [shrinker.search(is_bad, changed)] if is_bad else shrinker.ladder()


class _Shrinker:
    def __init__(self, grammar: Grammar, tree: Tree) -> None:
        self._concrete = concrete = grammar.source
        category = grammar.abstract.category_of(tree)
        grammar.require_fields(concrete, category)
        self._planner = Planner(grammar.abstract, concrete, category, Taste(counts_nodes=True))
        self._known_parts: dict[Node, _Parts] = {}
        self._source, *self._targets = (
            Linearizer(grammar.abstract, language) for language in grammar.concretes.values()
        )
        self._variants = self._source.spoken(tree)
        if not self._variants:
            raise InputError(f"`{tree}` has no sentence in {concrete.name}")

    def ladder(self) -> list[Step]:
        root = self._variants[0]
        wanted = self._parts(root)
        seen: _Parts = frozenset()
        steps: list[Node] = []
        rest = {n: self._parts(n) for n in self._sorted(self._smaller(root)) if n.size < root.size}
        varied: set[Node] = set()
        while (rest := {node: parts for node, parts in rest.items() if parts & wanted - seen}) or (
            rest := self._last_doubts(root, wanted - seen, varied)
        ):
            # The step that brings in the fewest functions leaves the least doubt.
            node = min(rest, key=lambda n: (*_doubt(rest[n] - seen, wanted), n.size))
            if len(_functions(rest[node] - seen)) > 1 and node not in varied:
                # With another word in it, the tree may bring in only one of them.
                siblings = [n for n in self._sorted(self._siblings(node)) if n.size < root.size]
                varied.update([node, *siblings])
                rest |= {sibling: self._parts(sibling) for sibling in siblings}
                continue
            steps.append(node)
            seen |= rest[node]
        steps.append(root)
        for node in steps[:-1]:
            # A step is needless if no later one has more suspects without it.
            now, without = self._news(steps), self._news([n for n in steps if n is not node])
            if all(_functions(new) == _functions(now[n]) for n, new in without.items()):
                steps.remove(node)
        return [self._step(node, new or wanted) for node, new in self._news(steps).items()]

    def _news(self, steps: list[Node]) -> dict[Node, _Parts]:
        """What each step is the first to bring in."""
        seen: Iterator[_Parts] = accumulate(map(self._parts, steps), or_, initial=frozenset())
        return {node: self._parts(node) - before for node, before in zip(steps, seen, strict=False)}

    def _last_doubts(self, root: Node, unseen: _Parts, varied: set[Node]) -> dict[Node, _Parts]:
        """Where no smaller tree sets the last functions apart, one of the same size may."""
        if root in varied or len(_functions(unseen)) < 2:
            return {}
        siblings = [node for node in self._sorted(self._siblings(root)) if node.size <= root.size]
        varied.update([root, *siblings])
        parts = {node: self._parts(node) for node in siblings}
        return {node: own for node, own in parts.items() if own & unseen and unseen - own}

    def search(self, is_bad: Callable[[Sentence], bool], changed: Collection[str]) -> Step:
        verdicts: dict[tuple[str, str | None], tuple[bool, _Parts]] = {}

        def ask(node: Node) -> bool:
            key = (str(node), node.sentence(self._concrete))
            if key not in verdicts:
                verdicts[key] = is_bad(self._sentence(node)), self._parts(node)
            return verdicts[key][0]

        root = next(filter(ask, self._variants), None)
        if root is None:
            raise InputError("the sentence of this tree is not bad, so there is nothing to shrink")
        while True:
            smaller = (node for node in self._sorted(self._smaller(root)) if node.size < root.size)
            if not (found := next(filter(ask, smaller), None)):
                break
            root = found
        suspects = self._parts(root)
        suspects = frozenset(part for part in suspects if part[0].rule.name in changed) or suspects
        for bad, parts in sorted(verdicts.values(), key=lambda verdict: verdict[0]):
            suspects = _narrowed(suspects, parts, bad)
        for node in self._sorted(self._smaller(root), self._siblings(root)):
            parts = self._parts(node)
            if len(_functions(suspects)) > 1 and suspects & parts and suspects - parts:
                suspects = _narrowed(suspects, parts, ask(node))
        return self._step(root, suspects)

    def _walk(self, root: Node) -> Iterator[tuple[Path, Node, int]]:
        return root.walk(sentence_fields(self._concrete, root.production.result))

    def _parts(self, root: Node) -> _Parts:
        if root not in self._known_parts:
            self._known_parts[root] = frozenset(
                (node.production.origin or node.production, part)
                for path, node, visible in self._walk(root)
                if node.production.rule.name in self._planner.abstract.functions
                for told in [self._planner.rivals.told(root, path)]
                for part in (-1, *bits(visible), *(-2 - rival for rival in bits(told)))
            )
        return self._known_parts[root]

    def _smaller(self, root: Node) -> Iterator[Node]:
        """Each part in a smallest context, and the tree with each part made simpler."""
        examples = self._planner.examples
        for path, node, visible in self._walk(root):
            production = node.production
            forms = [node]
            if node.arguments and examples.is_productive(production):
                forms += filter(None, [examples.plainest(production, visible)])
            for context in self._contexts(production.result, visible):
                yield from (context.fill(form, examples, vary=False) for form in forms)
            if (
                self._concrete.category_of[production.result]
                is self._concrete.category_of[root.production.result]
            ):
                yield from forms
            slot = root.at(path[:-1]).production.arguments[path[-1]] if path else production.result
            fitting = self._concrete.members(slot)
            forms += [below for _, below, _ in node.walk(0) if below.production.result in fitting]
            if examples.has_trees(slot):
                forms += filter(None, [examples.smallest(slot, visible)])
            yield from (root.replace(path, form) for form in forms)

    def _contexts(self, fid: int, visible: int) -> list[Context]:
        """A few that show these fields, and a few in which the parameters decide a form."""
        showing = self._planner.contexts.in_each_parent(fid, lambda shown: not visible & ~shown)
        return showing[:_STAND_INS] + self._planner.telling_contexts(fid)[:_STAND_INS]

    def _siblings(self, root: Node) -> Iterator[Node]:
        """The tree with one part exchanged for another of the same kind."""
        examples = self._planner.examples
        for path, node, visible in islice(self._walk(root), 1, None):
            # A word of another concrete category also changes the versions above it.
            for word in islice(self._unlike_words(node), _STAND_INS):
                yield from self._source.derivations(root.replace(path, word).tree())[:1]
            slot = root.at(path[:-1]).production.arguments[path[-1]]
            others = examples.alternatives(slot, visible) if examples.has_trees(slot) else iter(())
            distinct = {str(other): other for other in islice(others, 4 * _STAND_INS)}
            yield from (root.replace(path, o) for o in islice(distinct.values(), _STAND_INS + 1))

    def _unlike_words(self, node: Node) -> Iterator[Node]:
        examples, own = self._planner.examples, node.production.result
        for fid in (
            () if node.arguments else self._concrete.fids(self._concrete.category_of[own].name)
        ):
            if fid != own and examples.has_trees(fid):
                yield examples.trees(fid)[0]

    def _sorted(self, *groups: Iterator[Node]) -> list[Node]:
        abstract = self._planner.abstract
        distinct = {
            (str(node), sentence): node
            for group in groups
            for node in group
            if (sentence := node.sentence(self._concrete)) is not None
        }
        typed = (node for node in distinct.values() if abstract.accepts(node.tree()))
        return sorted(typed, key=lambda node: node.size)

    def _sentence(self, node: Node) -> Sentence:
        linearizations = {self._concrete.name: node.sentence(self._concrete)}
        linearizations |= translations(self._targets, node.tree())
        return Sentence(node.production.rule.name, str(node), linearizations)

    def _step(self, node: Node, suspects: _Parts) -> Step:
        names = _functions(suspects)
        sentence = self._sentence(node)
        return Step(replace(sentence, function=names[0]) if names else sentence, names)


def _functions(parts: _Parts) -> tuple[str, ...]:
    return tuple(sorted({production.rule.name for production, _ in parts}))


def _doubt(new: _Parts, wanted: _Parts) -> tuple[int, int, int]:
    return len(_functions(new & wanted)), len(_functions(new)), -len(new & wanted)


def _narrowed(suspects: _Parts, parts: _Parts, bad: bool) -> _Parts:
    """A single fault is in every bad sentence and in no good one; other evidence is ignored."""
    if not bad:
        return suspects - parts or suspects
    # A fault may spoil several versions and fields of its function.
    present = _functions(parts)
    return frozenset(part for part in suspects if part[0].rule.name in present) or suspects
