"""What a set means: a formula about one reading."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property

from gramprove.cg.semantics.atoms import (
    Atom,
    Place,
    may_match_relation,
    place_of,
    with_plain_brackets,
)
from gramprove.cg.semantics.formulas import ALWAYS, NEVER, Formula, Has, Hole, all_of, any_of
from gramprove.cg.semantics.matching import (
    ANY_BASEFORM,
    ANY_SECONDARY,
    ANY_WORDFORM,
    relative_numeric,
    slash_tags,
    slips_anchors,
)
from gramprove.cg.syntax.model import Grammar, SetExpression, TagList, TagSet, UnifiedSet
from gramprove.cg.syntax.tags import Tag, TagKind, parse_tag

Item = tuple[Tag, ...]

WINDOW_START = ">>>"
WINDOW_END = "<<<"
_CONTEXT_DEPENDENT = (TagKind.VARSTRING, TagKind.VARIABLE, TagKind.CONTEXT)
_PATTERNS = (TagKind.REGEX, TagKind.LINE_REGEX, TagKind.META)
_UNSURE_REGEX = re.compile(r"\[:|\[(?:[^\]]|\[[^\]]*\])*[-&]\[|\\[bB]")
"""POSIX classes, operations on classes and word boundaries, where ICU has its own ways."""
_STANDS_ALONE = (WINDOW_START, WINDOW_END, ANY_BASEFORM)


class SetFormulas:
    """The formulas of one grammar's sets, built as they are asked for."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._sets: dict[TagSet, Formula] = {}
        self._tags: dict[Tag, Formula] = {}
        self._items: dict[Item, Formula] = {}
        self._atoms: dict[frozenset[Tag], Has] = {}
        self._subsets: dict[tuple[SetExpression, int], tuple[Formula, Formula]] = {}
        self._expanding: set[Tag] = set()
        self.window_start = self.atom([parse_tag(WINDOW_START)])
        self.window_end = self.atom([parse_tag(WINDOW_END)])
        self.any_lemma = self.atom([parse_tag(ANY_BASEFORM)])
        any_mapping = "^" + re.escape(grammar.mapping_prefix)
        self.any_mapping = self.atom([Tag(f"/{any_mapping}/r", TagKind.REGEX, any_mapping)])

    def of(self, tagset: TagSet) -> Formula:
        formula = self._sets.get(tagset)
        if formula is None:
            formula = self._sets[tagset] = self._translate(tagset)
        return formula

    def of_item(self, item: Item) -> Formula:
        if item not in self._items:
            self._items[item] = all_of(map(self.of_tag, item))
        return self._items[item]

    def of_tag(self, tag: Tag) -> Formula:
        formula = self._tags.get(tag)
        if formula is None:
            formula = self._tags[tag] = self._translate_tag(tag)
        return formula

    def subset(self, union: SetExpression, bits: int) -> tuple[Formula, Formula]:
        """For `&&`: a reading matches one of these operands; and it matches just these."""
        if (union, bits) not in self._subsets:
            parts = [(self.of(each), bits >> n & 1) for n, each in enumerate(union.operands)]
            self._subsets[union, bits] = (
                any_of(part for part, is_in in parts if is_in),
                all_of(part if is_in else ~part for part, is_in in parts),
            )
        return self._subsets[union, bits]

    def atom(self, tags: Iterable[Tag]) -> Atom:
        return self._has(tags).atom

    def is_mapping(self, text: str) -> bool:
        return text.startswith(self._grammar.mapping_prefix)

    def is_textual(self, tag: Tag) -> bool:
        """Whether `matches_text` surely says what vislcg3 makes of this tag."""
        if tag in self._grammar.newer_tags:
            return False
        if tag.kind not in _PATTERNS:
            return tag.kind in (TagKind.LITERAL, TagKind.CASELESS, TagKind.NUMERIC)
        if _UNSURE_REGEX.search(tag.text) or (tag.ignore_case and "\\p" in tag.text.lower()):
            return False
        if place_of(tag) is Place.FORM and (
            slips_anchors(tag) or with_plain_brackets(tag)[2] in "?*{"
        ):
            return False  # it can match a lemma, and so tell the readings of a cohort apart
        # Anchored regexes are also tried on a bare tag that some `/x/r` matches.
        unanchored = tag.spelling == ANY_SECONDARY or slips_anchors(tag)
        return not (unanchored and self._has_slash_tags)

    @cached_property
    def sees_relations(self) -> bool:
        return any(map(may_match_relation, self._grammar.outline.tags_by_token.values()))

    @cached_property
    def _has_slash_tags(self) -> bool:
        return bool(slash_tags(self._grammar.outline.tags_by_token.values()))

    def _has(self, tags: Iterable[Tag]) -> Has:
        key = frozenset(tags)
        has = self._atoms.get(key)
        if has is None:
            # Sorted, so that nothing depends on which rule asked first.
            has = self._atoms[key] = Has(Atom(sorted(key, key=_plainest_first)))
        return has

    def _translate(self, tagset: TagSet) -> Formula:
        if isinstance(tagset, UnifiedSet):
            return self._unified(tagset)
        if isinstance(tagset, TagList):
            return self._any_item(tagset.items) & ~any_of(map(self.of_tag, tagset.vetoes))
        items = plain_items(tagset)
        return self._expression(tagset) if items is None else self._any_item(items)

    def _expression(self, expression: SetExpression) -> Formula:
        alternatives: list[tuple[list[Formula], list[Formula]]] = []
        for operator, operand in zip(
            ("|", *expression.operators), expression.operands, strict=True
        ):
            if operator == "|":
                alternatives.append(([], []))
            parts, vetoes = alternatives[-1]
            formula = self.of(operand)
            parts.append(formula if operator in "|+" else ~formula)
            if operator == "^":
                vetoes.append(formula)
        options: list[Formula] = []
        vetoed = NEVER
        for parts, vetoes in alternatives:
            options.append(all_of([*parts, ~vetoed]))
            vetoed = any_of([vetoed, *vetoes])
        return any_of(options)

    def _unified(self, unified: UnifiedSet) -> Formula:
        base = unified.base
        if unified.by_operand:
            if isinstance(base, TagList):
                return NEVER
            operands = base.operands if isinstance(base, SetExpression) else ()
            bound = any_of(map(self.of, operands)) if operands else ALWAYS
            return Hole(unified, ALWAYS if bound.has_holes else bound)
        # Binding narrows each list inside, which can widen a set that subtracts one.
        narrows = isinstance(base, TagList) or plain_items(base) is not None
        return Hole(unified, self.of(base) if narrows else ALWAYS)

    def _any_item(self, items: Iterable[Item]) -> Formula:
        """Items that differ in one tag share an atom for it."""
        groups: dict[tuple[frozenset[Tag], Hashable], list[Tag]] = defaultdict(list)
        for item in items:
            varying = item[0] if len(item) == 1 else min(item, key=lambda t: place_of(t).value)
            rest = frozenset(item) - {varying} if len(item) > 1 else frozenset()
            groups[rest, self._family(varying)].append(varying)
        return any_of(
            (self.of_tag(tags[0]) if len(tags) == 1 else self._has_any(tags))
            & self.of_item(tuple(sorted(rest, key=_plainest_first)))
            for (rest, _), tags in groups.items()
        )

    def _has_any(self, tags: Sequence[Tag]) -> Formula:
        return self.of_tag(tags[0]) if len(set(tags)) == 1 else self._has(tags)

    def _family(self, tag: Tag) -> Hashable:
        """Tags of one family may share an atom."""
        if tag.kind in (TagKind.LITERAL, TagKind.CASELESS):
            if tag.spelling in _STANDS_ALONE or tag in self._grammar.newer_tags:
                return tag
            return place_of(tag), tag.kind is TagKind.LITERAL and self.is_mapping(tag.text)
        if tag.spelling in _STANDS_ALONE or not isinstance(self.of_tag(tag), Has):
            return tag
        return tag if tag.kind is TagKind.SET else place_of(tag)

    def _translate_tag(self, tag: Tag) -> Formula:
        if tag.kind is TagKind.ANY or tag.spelling == ANY_WORDFORM:
            return ALWAYS
        if tag.kind in _CONTEXT_DEPENDENT:
            return Hole(tag, ALWAYS)
        if tag.kind is TagKind.SET:
            return self._named_set(tag)
        if relative := relative_numeric(tag):
            return Hole(tag, self._has([parse_tag(f"<{relative[0]}>=MIN>")]))
        if not self.is_textual(tag):
            return Hole(tag, ALWAYS, guess=self._has([tag]))
        may_capture = tag.kind in (TagKind.REGEX, TagKind.LINE_REGEX) and "(" in tag.text
        if may_capture and place_of(tag) is not Place.TEXT:
            return Hole(tag, self._has([tag]), exact=True)
        return self._has([tag])

    def _named_set(self, tag: Tag) -> Formula:
        named = self._grammar.static_sets.get(tag.text)
        if named is None or tag in self._expanding:
            return Hole(tag, ALWAYS)
        self._expanding.add(tag)
        formula = self._translate(named)
        self._expanding.remove(tag)
        return Hole(tag, ALWAYS) if formula.has_holes else Hole(tag, formula, exact=True)


def plain_items(tagset: TagSet) -> list[Item] | None:
    """The items of a list, or of lists joined by OR; None for any other set."""
    if isinstance(tagset, TagList):
        return None if tagset.vetoes else list(tagset.items)
    if isinstance(tagset, UnifiedSet) or any(operator != "|" for operator in tagset.operators):
        return None
    items: list[Item] = []
    for operand in tagset.operands:
        if (more := plain_items(operand)) is None:
            return None
        items += more
    return list(dict.fromkeys(items))


def tags_in(tagset: TagSet) -> list[Tag]:
    """Every tag that the set mentions, for it or against it."""
    found: dict[Tag, None] = {}
    seen, stack = set(), [tagset]
    while stack:
        each = stack.pop()
        if each in seen:
            continue
        seen.add(each)
        if isinstance(each, TagList):
            found.update(dict.fromkeys(tag for item in (*each.items, each.vetoes) for tag in item))
        else:
            stack += [each.base] if isinstance(each, UnifiedSet) else each.operands[::-1]
    return list(found)


def _plainest_first(tag: Tag) -> tuple[bool, int, str]:
    return not tag.text.strip('"<>').isalpha(), len(tag.spelling), tag.spelling
