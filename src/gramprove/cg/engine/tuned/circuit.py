"""All the sets of a grammar as one Boolean circuit over tags."""

from __future__ import annotations

import math
from collections.abc import Iterable

from gramprove.cg.engine.traits import TraitTable, alternatives_of, is_pure
from gramprove.cg.semantics.matching import ANY_BASEFORM, ANY_WORDFORM
from gramprove.cg.syntax.model import SetExpression, TagList, TagSet
from gramprove.cg.syntax.tags import Tag, TagKind

FALSE = 0
TRUE = ~FALSE


class Circuit:
    """A literal is a node's number, or `~number` for its negation.

    Every node is false on a reading without tags, and is numbered after its inputs. So the true
    nodes can be found by following a reading's few tags upwards, without a look at the others.
    """

    def __init__(self, traits: TraitTable) -> None:
        self._traits = traits
        self.literals: dict[str, int] = {}
        self.patterns: dict[Tag, int] = {}
        self.no_baseform = FALSE
        """The node for a reading's lack of a baseform, if a set asks."""
        self.unions: list[list[int]] = [[]]
        """For each node, the OR nodes that it feeds."""
        self.watchers: list[list[int]] = [[]]
        """For each node, AND nodes that it feeds. Each AND node watches its rarest input only."""
        self.terms: dict[int, tuple[frozenset[int], frozenset[int]]] = {}
        """What each AND node needs to be true, and to be false."""
        self._commonness = [0]
        self._known: dict[object, int] = {}

    def bound(self, tag_set: TagSet, *, upper: bool) -> int:
        """A literal that holds wherever the set may match; as a lower bound, where it must.

        The two are the same for a pure set.
        """
        key = tag_set if upper or self._traits[tag_set].pure else (tag_set,)
        literal = self._known.get(key)
        if literal is None:
            if isinstance(tag_set, TagList):
                literal = self._list(tag_set, upper)
            elif isinstance(tag_set, SetExpression):
                literal = self._expression(tag_set, upper)
            elif not upper:
                literal = FALSE
            else:
                literal = self._loose(tag_set.base, by_operand=tag_set.by_operand)
            self._known[key] = literal
        return literal

    def _loose(self, base: TagSet, *, by_operand: bool) -> int:
        """Under unification, what is subtracted may fail to match for being bound otherwise."""
        if not isinstance(base, SetExpression):
            return FALSE if by_operand else self.bound(base, upper=True)
        if by_operand:
            return self.any_of(self.bound(operand, upper=True) for operand in base.operands)
        return self.any_of(
            self.all_of(self._loose(part, by_operand=False) for sign, part in parts if sign == "+")
            for parts in alternatives_of(base)
        )

    def _list(self, tag_list: TagList, upper: bool) -> int:
        literals, literal = self.literals, TagKind.LITERAL
        return self.any_of(
            (item[0].kind is literal and literals.get(item[0].text)) or self.tag(item[0], upper)
            if len(item) == 1
            else self.all_of([self.tag(tag, upper) for tag in item])
            for item in tag_list.items
        )

    def _expression(self, expression: SetExpression, upper: bool) -> int:
        alternatives = []
        unvetoed: list[int] = []
        for parts in alternatives_of(expression):
            needs = []
            for sign, part in parts:
                if sign == "+":
                    needs.append(self.bound(part, upper=upper))
                else:
                    (unvetoed if sign == "^" else needs).append(~self.bound(part, upper=not upper))
            alternatives.append(self.all_of(needs + unvetoed))
        return self.any_of(alternatives)

    def tag(self, tag: Tag, upper: bool = True) -> int:
        if tag.kind is TagKind.LITERAL:
            if tag.text not in self.literals:
                self.literals[tag.text] = self._new_node(1 if tag.text[0] == '"' else 1000)
            return self.literals[tag.text]
        if tag.kind is TagKind.ANY or tag.spelling == ANY_WORDFORM:
            return TRUE
        if tag.spelling == ANY_BASEFORM:
            self.no_baseform = self.no_baseform or self._new_node(1)
            return ~self.no_baseform
        if not is_pure(tag):
            return TRUE if upper else FALSE
        if tag not in self.patterns:
            self.patterns[tag] = self._new_node(1 if tag.kind is TagKind.CASELESS else 100)
        return self.patterns[tag]

    def any_of(self, literals: Iterable[int]) -> int:
        inputs = frozenset(literals) - {FALSE}
        if len(inputs) <= 1:
            return next(iter(inputs), FALSE)
        if min(inputs) < 0:
            return ~self.all_of(~literal for literal in inputs)
        node = self._known.get(inputs)
        if node is None:
            node = self._new_node(sum(map(self._commonness.__getitem__, inputs)))
            self._known[inputs] = node
            for source in inputs:
                self.unions[source].append(node)
        return node

    def all_of(self, literals: Iterable[int]) -> int:
        inputs = frozenset(literals) - {TRUE}
        if len(inputs) <= 1:
            return next(iter(inputs), TRUE)
        if FALSE in inputs:
            return FALSE
        needed = frozenset([literal for literal in inputs if literal > 0])
        refused = frozenset([~literal for literal in inputs - needed])
        if not needed:
            return ~self.any_of(refused)
        term = needed, refused
        node = self._known.get(term)
        if node is None:
            rarest = min(needed, key=self._commonness.__getitem__)
            node = self._known[term] = self._new_node(self._commonness[rarest])
            self.watchers[rarest].append(node)
            self.terms[node] = term
        return node

    def commonness(self, literal: int) -> float:
        """A rough guess at how many readings it holds for."""
        return math.inf if literal < 0 else self._commonness[literal]

    def _new_node(self, commonness: int) -> int:
        self.unions.append([])
        self.watchers.append([])
        self._commonness.append(commonness)
        return len(self._commonness) - 1
