"""What can be told about a set without a reading."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gramprove.cg.semantics.matching import WILDCARDS, relative_numeric
from gramprove.cg.syntax.model import SetExpression, TagList, TagSet
from gramprove.cg.syntax.tags import Tag, TagKind

_PATTERNS = (TagKind.REGEX, TagKind.LINE_REGEX, TagKind.META, TagKind.VARIABLE)
_PURE = (TagKind.LITERAL, TagKind.ANY, TagKind.CASELESS, TagKind.REGEX, TagKind.LINE_REGEX)


class Traits(NamedTuple):
    plain: bool
    """It has only literal tags. vislcg3 indexes and caches such sets."""
    pure: bool
    """A reading's tags alone decide whether it matches."""
    unifies: bool
    captures: bool
    """It may have regex groups."""
    expands: bool
    """It has a varstring."""
    closed: bool = True
    """A reading's tags and the bindings of `$$` and `&&` decide whether it matches."""


_PLAIN = Traits(True, True, False, False, False)


def is_pure(tag: Tag) -> bool:
    return not relative_numeric(tag) if tag.kind is TagKind.NUMERIC else tag.kind in _PURE


class TraitTable(dict[TagSet, Traits]):
    def __missing__(self, tag_set: TagSet) -> Traits:
        traits = self[tag_set] = self._examine(tag_set)
        return traits

    def _examine(self, tag_set: TagSet) -> Traits:
        if isinstance(tag_set, TagList):
            literal = TagKind.LITERAL
            special = [tag for item in tag_set.items for tag in item if tag.kind is not literal]
            special += tag_set.vetoes
            if not (special or tag_set.has_void_items):
                return _PLAIN
            indirect = any(tag.kind is TagKind.SET for tag in special)
            return Traits(
                False,
                all(map(is_pure, special)),
                False,
                indirect or any(tag.kind in _PATTERNS and "(" in tag.text for tag in special),
                indirect or any(tag.kind is TagKind.VARSTRING for tag in special),
                all(is_pure(tag) and tag.spelling not in WILDCARDS for tag in special),
            )
        if isinstance(tag_set, SetExpression):
            plain, pure, unifies, captures, expands, closed = zip(
                *map(self.__getitem__, tag_set.operands), strict=True
            )
            return Traits(
                all(plain), all(pure), any(unifies), any(captures), any(expands), all(closed)
            )
        return self[tag_set.base]._replace(plain=False, pure=False, unifies=True)


def lists_of(tag_set: TagSet) -> Iterator[TagList]:
    """Each list that the set is made of, once, in written order."""
    seen, pending = set(), [tag_set]
    while pending:
        part = pending.pop()
        if part not in seen:
            seen.add(part)
            if isinstance(part, TagList):
                yield part
            else:
                pending += part.operands[::-1] if isinstance(part, SetExpression) else [part.base]


def tags_of(tag_set: TagSet) -> list[Tag]:
    return [tag for part in lists_of(tag_set) for item in part.items for tag in item]


def alternatives_of(expression: SetExpression) -> list[list[tuple[str, TagSet]]]:
    """The parts between the ORs, each as operators and operands. The first operator is `+`."""
    alternatives: list[list[tuple[str, TagSet]]] = []
    for operator, operand in zip(("|", *expression.operators), expression.operands, strict=True):
        if operator == "|":
            alternatives.append([("+", operand)])
        else:
            alternatives[-1].append((operator, operand))
    return alternatives
