"""Which of some tags a set or rule cannot do without, going by how it is written."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache

from gramprove.cg.syntax.model import Grammar, Rule, SetExpression, TagList, TagSet, Test
from gramprove.cg.syntax.tags import Tag

Tags = tuple[Tag, ...]


class NeededTags:
    """Each answer is some absent tags that together rule the thing out, or none.

    With `b` and `c` absent, `(a b) OR (c)` gives both, and `(a) OR (c)` gives nothing.
    """

    def __init__(self, grammar: Grammar, is_absent: Callable[[Tag], bool]) -> None:
        self._templates = grammar.templates
        self._is_absent = is_absent
        self.of_set = cache(self._of_set)

    def of_rule(self, rule: Rule) -> Tags:
        return self.of_set(rule.target) or _first(map(self._of_test, rule.tests))

    def _of_set(self, tag_set: TagSet) -> Tags:
        if isinstance(tag_set, TagList):
            return _each(tuple(filter(self._is_absent, item))[:1] for item in tag_set.items)
        if not isinstance(tag_set, SetExpression):
            return self.of_set(tag_set.base)
        alternatives: list[list[TagSet]] = []
        for operator, operand in zip(("|", *tag_set.operators), tag_set.operands, strict=True):
            if operator == "|":
                alternatives.append([operand])
            elif operator == "+":
                alternatives[-1].append(operand)
        return _each(_first(map(self.of_set, parts)) for parts in alternatives)

    def _of_test(self, test: Test, within: tuple[str, ...] = ()) -> Tags:
        if test.inverted or test.negated or test.quantifier == "NONE" or test.template in within:
            return ()
        if test.set:
            own = self.of_set(test.set)
        elif test.template:
            own = self._of_test(self._templates[test.template], (*within, test.template))
        else:
            own = _each(self._of_test(option, within) for option in test.alternatives)
        return own or (self._of_test(test.link, within) if test.link else ())


def _first(answers: Iterable[Tags]) -> Tags:
    return next(filter(None, answers), ())


def _each(answers: Iterable[Tags]) -> Tags:
    found: dict[Tag, None] = {}
    for tags in answers:
        if not tags:
            return ()
        found |= dict.fromkeys(tags)
    return tuple(found)
