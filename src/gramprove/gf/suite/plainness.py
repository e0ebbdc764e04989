"""Which of two trees is the plainer, and so fills a place that is not under test."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from operator import add
from typing import NamedTuple

from gramprove.gf import text
from gramprove.gf.derivation import Node, sentence_fields
from gramprove.gf.grammar import Grammar
from gramprove.gf.pmcfg import Concrete, Production, Rule, bits
from gramprove.gf.suite.library import AWKWARD, EVERYDAY, HALLMARKS

_SAMPLED_USES = 8
_LETTERS_OF_A_LONG_WORD = 9
_WORDS_FOR_AN_AWKWARD_FUNCTION = 1.75
_WORDS_FOR_A_MISSING_FORM = 2


class Taste(NamedTuple):
    """Functions to fill places with where they fit, where nothing else does, and never."""

    preferred: frozenset[str] = frozenset()
    avoided: frozenset[str] = frozenset()
    excluded: frozenset[str] = frozenset()
    is_packed: bool = False
    """Whether fewer sentences matter more than shorter ones."""
    counts_nodes: bool = False
    """Whether a small tree matters more than a short sentence, as when a fault is narrowed down."""

    @classmethod
    def named(cls, grammar: Grammar, prefer: Iterable[str], exclude: Iterable[str]) -> Taste:
        """From names, with `*` for any text."""
        preferred, excluded = (frozenset(grammar.select(names, [])) for names in (prefer, exclude))
        return cls(preferred, excluded=excluded)


class Cost(NamedTuple):
    """What a reader pays for a tree or a context. Less is plainer, compared from the left."""

    avoided: int = 0
    words: float = 0
    """A preferred function counts as one at most. Were it free, it would be added everywhere."""
    preferred: int = 0
    """Negative."""
    nodes: int = 0
    """Those of everyday functions are free."""
    length: float = 0
    """Letters, counted coarsely: long words are rare words."""

    def plus(self, other: Cost) -> Cost:
        return Cost._make(map(add, self, other))


class Plainness:
    def __init__(self, concrete: Concrete, start: str, taste: Taste) -> None:
        self._concrete = concrete
        self.taste = taste
        is_library = concrete.versions.keys() >= HALLMARKS
        self._everyday, self._awkward = (EVERYDAY, AWKWARD) if is_library else (frozenset(),) * 2
        self._uses = _sampled_uses(concrete, start)
        self._of_trees: dict[tuple[Node, int], Cost] = {}
        self._of_rules: dict[tuple[Rule, int], Cost] = {}

    def is_preferred(self, node: Node) -> bool:
        return node.production.rule.name in self.taste.preferred

    def usual(self, node: Node) -> Cost:
        """What the tree adds to an average sentence."""
        category = self._concrete.category_of[node.production.result]
        uses = self._uses.get(category.name) or [1 if category.labels else 0]
        costs = [self.of_tree(node, fields) for fields in uses]
        words = sum([cost.words for cost in costs]) / len(uses)
        length = sum([cost.length for cost in costs]) / len(uses)
        return costs[0]._replace(words=words, length=length)

    def rank(self, node: Node, usual: Cost) -> tuple[float, ...]:
        """Among trees of one length, one whose forms differ more makes the others needless."""
        words = int(usual.words + 0.25)  # a word in a few of the forms hardly counts
        plainness = (usual.avoided, words, usual.preferred, usual.nodes)
        poverty = (node.gaps().bit_count(), -len(set(node.shape())))
        return not self.is_preferred(node), *plainness, *poverty, usual.length

    def of_tree(self, node: Node, visible: int) -> Cost:
        """What the tree adds to a sentence in which these fields show."""
        cost = self._of_trees.get((node, visible))
        if cost is None:
            cost = self._of_trees[node, visible] = self.around(node, visible, None)
        return cost

    def around(self, node: Node, visible: int, hole: int | None) -> Cost:
        """The same without one argument."""
        cost = self._of_rule(node.production.rule, visible)
        for position, used in enumerate(node.production.uses(visible)):
            if position != hole:
                cost = cost.plus(self.of_tree(node.arguments[position], used))
        return cost

    def _of_rule(self, rule: Rule, visible: int) -> Cost:
        cost = self._of_rules.get((rule, visible))
        if cost is None:
            symbols = (s for k in bits(visible) for s in rule.sequences[k].symbols)
            own = "".join([symbol for symbol in symbols if isinstance(symbol, str)])
            is_preferred = rule.name in self.taste.preferred
            # Between two words, so that what is glued on counts for nothing.
            between = text.token("_") + own.replace(text.NON_EXIST, "") + text.token("_")
            words: float = max((text.finish(between, self._concrete.pres) or "").count(" ") - 1, 0)
            words += _WORDS_FOR_A_MISSING_FORM * own.count(text.NON_EXIST)
            words += _WORDS_FOR_AN_AWKWARD_FUNCTION * (rule.name in self._awkward)
            cost = self._of_rules[rule, visible] = Cost(
                rule.name in self.taste.avoided,
                1 if self.taste.counts_nodes else min(words, 1) if is_preferred else words,
                -is_preferred,
                rule.name not in self._everyday,
                len(own) // _LETTERS_OF_A_LONG_WORD,
            )
        return cost


def _sampled_uses(concrete: Concrete, start: str) -> dict[str, list[int]]:
    """For each category, a few of the sets of fields that show together in a sentence."""
    makers: dict[str, dict[Rule, Production]] = defaultdict(dict)
    for production in concrete.productions:
        if production.arguments:
            makers[concrete.category_of[production.result].name][production.rule] = production
    uses: dict[str, list[int]] = defaultdict(list)
    shown: dict[str, int] = defaultdict(int)
    agenda = [(start, sentence_fields(concrete, fid)) for fid in concrete.fids(start)[:1]]
    for category, fields in agenda:
        if fields & ~shown[category]:
            shown[category] |= fields
            uses[category].append(fields)
            for production in makers[category].values():
                for fid, used in zip(production.arguments, production.uses(fields), strict=True):
                    agenda.append((concrete.category_of[fid].name, used))
    return {name: found[:: -(-len(found) // _SAMPLED_USES)] for name, found in uses.items()}
