"""The sentences that show most, for a speaker who has time for only so many."""

from __future__ import annotations

import heapq
from collections.abc import Hashable, Iterable, Sequence

from gramprove.gf.derivation import Node, sentence_fields
from gramprove.gf.grammar import Grammar
from gramprove.gf.linearizer import Linearizer
from gramprove.gf.pmcfg import Concrete, Production, bits
from gramprove.gf.trees import parse_tree


class Shown:
    """Numbers for the things that coverage counts, so that sets of them are cheap."""

    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = {}
        self._of_use: dict[tuple[Production, int], list[int]] = {}

    def number(self, thing: Hashable) -> int:
        return self._numbers.setdefault(thing, len(self._numbers))

    def in_tree(self, concrete: Concrete, root: Node) -> set[int]:
        """Its productions, and the visible fields of their concrete functions and categories."""
        found = set()
        agenda = [(root, sentence_fields(concrete, root.production.result))]
        for node, visible in agenda:
            production = node.production.origin or node.production
            agenda += zip(node.arguments, production.uses(visible), strict=True)
            if production.rule.name not in concrete.versions:
                continue
            if (production, visible) not in self._of_use:
                owners = (production.rule, (concrete, production.result))
                things = [production, *((owner, k) for owner in owners for k in bits(visible))]
                self._of_use[production, visible] = list(map(self.number, things))
            found.update(self._of_use[production, visible])
        return found


def best_first(
    shown: Sequence[Iterable[int]], sentences: Sequence[str], limit: int, known: Iterable[int] = ()
) -> list[int]:
    """The positions of the best sentences: each adds most to those before it, or is shorter."""
    seen = set(known)
    left = [tuple(things) for things in shown]
    queue = [(-len(left[n]), len(text.split()), n) for n, text in enumerate(sentences)]
    heapq.heapify(queue)
    chosen: list[int] = []
    # Gains only fall, so a stale one at the top is merely worked out again.
    while queue and len(chosen) < limit:
        stale, words, number = heapq.heappop(queue)
        left[number] = new = tuple([thing for thing in left[number] if thing not in seen])
        if len(new) == -stale:
            chosen.append(number)
            seen.update(new)
        else:
            heapq.heappush(queue, (-len(new), words, number))
    return chosen


def most_varied(
    trees: Sequence[str], sentences: Sequence[str], limit: int, known: Iterable[tuple[str, str]]
) -> list[int]:
    """Without a grammar, the best guess: most new functions, pairs of them, and word forms."""
    numbers = Shown()

    def shown_by(notation: str, sentence: str) -> set[int]:
        nodes = list(parse_tree(notation).subtrees())
        pairs = [(n.head, d, each.head) for n in nodes for d, each in enumerate(n.arguments)]
        return set(map(numbers.number, [*((n.head,) for n in nodes), *pairs, *sentence.split()]))

    seen = {thing for each in known for thing in shown_by(*each)}
    return best_first(list(map(shown_by, trees, sentences)), sentences, limit, seen)


def most_showing(
    grammar: Grammar,
    trees: Sequence[str],
    limit: int,
    *,
    known: Iterable[str] = (),
    telling: Iterable[str] = (),
) -> list[str]:
    """The trees that add most to the known ones, in all loaded languages together.

    Those in `telling` get a point for the parameters that they are there to reveal.
    """
    numbers = Shown()
    linearizers = [Linearizer(grammar.abstract, each) for each in grammar.concretes.values()]
    bonus = {notation: [numbers.number(notation)] for notation in telling}

    def shown_by(notation: str) -> tuple[int, ...]:
        tree = parse_tree(notation)
        roots = [(each.concrete, root) for each in linearizers for root in each.spoken(tree)]
        return tuple(set(bonus.get(notation, ())).union(*(numbers.in_tree(*r) for r in roots)))

    seen = {thing for notation in known for thing in shown_by(notation)}
    sentences = [linearizers[0].first(parse_tree(notation)) or "" for notation in trees]
    return [trees[n] for n in best_first(list(map(shown_by, trees)), sentences, limit, seen)]
