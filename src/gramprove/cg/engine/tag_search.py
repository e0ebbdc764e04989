"""Finds the tag of a reading that satisfies one tag of a grammar."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from gramprove.cg.engine.scope import Scope
from gramprove.cg.semantics.matching import (
    ANY_SECONDARY,
    ANY_WORDFORM,
    NUMERIC_MAX,
    NUMERIC_MIN,
    WILDCARDS,
    Numeric,
    fold_case,
    is_enclosed,
    parse_numeric,
    relative_numeric,
    search,
    searcher_of,
    slash_tags,
    slips_anchors,
)
from gramprove.cg.semantics.varstrings import expansion
from gramprove.cg.stream.model import Reading, is_baseform, joined
from gramprove.cg.stream.windows import Cohort
from gramprove.cg.syntax.model import Grammar, SetExpression, TagList, TagSet, UnifiedSet
from gramprove.cg.syntax.tags import Tag, TagKind, is_wordform, parse_tag, tag_hash

_KEPT_RESULTS = 2**17
_MAX_EXPANSIONS = 20


class TagSearch:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._release = grammar.release
        self._named_sets = grammar.static_sets
        self._groups: dict[tuple[str, str], tuple[str, ...] | None] = {}
        self._expanded: dict[tuple[str, tuple[str, ...]], Tag] = {}
        self._parsed: dict[tuple[str, bool], Tag] = {}

    def find(
        self, tag: Tag, reading: Reading, cohort: Cohort, scope: Scope, *, unify: bool = False
    ) -> str | None:
        """The text that matched. Regex groups are added to the scope's captures."""
        kind = tag.kind
        if kind is TagKind.LITERAL:
            return tag.text if tag.text in reading.line else None
        if kind is TagKind.REGEX and tag.spelling in WILDCARDS:
            if tag.spelling == ANY_SECONDARY:
                texts = sorted(filter(self.is_secondary, reading.line), key=tag_hash)
            else:
                form = cohort.word.form if tag.spelling == ANY_WORDFORM else reading.baseform
                texts = [form] if form else []
            return _find_wildcard(tag.spelling, texts, scope, unify)
        if kind is TagKind.REGEX or kind is TagKind.CASELESS:
            return self.first_match(tag, reading.line, scope)
        if kind is TagKind.LINE_REGEX:
            is_bag = reading.baseform is None and cohort.index < 0  # its tags are in no order
            return None if is_bag else self.first_match(tag, [joined(reading.line)], scope)
        if kind is TagKind.META:
            return self.first_match(tag, [cohort.word.text], scope)
        if kind is TagKind.NUMERIC:
            return self._find_numeric(tag, reading, cohort)
        if kind is TagKind.VARSTRING:
            return self.find(self.expand(tag, scope), reading, cohort, scope, unify=unify)
        if kind is TagKind.VARIABLE:
            return self._find_variable(tag, cohort, scope)
        holds = kind is TagKind.CONTEXT and _holds_in_context(tag.text, reading, cohort, scope)
        return "*" if holds else None

    def every_match(self, tag: Tag, reading: Reading, cohort: Cohort, scope: Scope) -> list[str]:
        """Each of the reading's tags that it stands for, in their order."""
        if tag.kind is TagKind.NUMERIC:
            return self._fitting_numbers(tag, reading, cohort)
        if tag.spelling == ANY_SECONDARY:
            return [text for text in reading.line if text[0] + text[-1] == "<>"]
        if tag.spelling in WILDCARDS:
            is_kind = is_wordform if tag.spelling == ANY_WORDFORM else is_baseform
            return list(filter(is_kind, reading.line))
        if tag.kind in (TagKind.REGEX, TagKind.CASELESS, TagKind.LITERAL):
            return [text for text in reading.line if self.first_match(tag, [text], scope)]
        return []

    def _find_numeric(self, tag: Tag, reading: Reading, cohort: Cohort) -> str | None:
        pick = max if self._release.takes_last_number else min
        return pick(self._fitting_numbers(tag, reading, cohort), key=tag_hash, default=None)

    def _fitting_numbers(self, tag: Tag, reading: Reading, cohort: Cohort) -> list[str]:
        wanted, relative = parse_numeric(tag.text), relative_numeric(tag)
        name = relative[0] if relative else wanted and wanted.name
        own = _numbers_named(name, [reading])
        if own and relative:
            readings = cohort.measured or cohort.word.readings
            if self._release.keeps_extremes:
                cohort.measured = readings
            values = [numeric.value for numeric in _numbers_named(name, readings).values()]
            low, high = min(values, default=NUMERIC_MIN), max(values, default=NUMERIC_MAX)
            wanted = Numeric(*relative[:2], relative[2](low, high))
        return [text for text, numeric in own.items() if wanted and wanted.overlaps(numeric)]

    def _find_variable(self, tag: Tag, cohort: Cohort, scope: Scope) -> str | None:
        name, has_value, wanted = tag.text.partition("=")
        is_elsewhere = scope.subject is not None and cohort.window is not scope.subject.window
        variables = cohort.window.variables if tag.local and is_elsewhere else scope.variables
        is_newer = self._release.newer_syntax
        if is_newer:
            name = self.variable_named(self.parse(name, escaped=False), variables, scope)
        value = variables.get(name)
        if value is None or not has_value:
            return value
        return self.first_match(self.parse(wanted, escaped=not is_newer), [value], scope)

    def variable_named(self, name: Tag, variables: Mapping[str, str | None], scope: Scope) -> str:
        """Of those that a pattern fits, the first."""
        if name.kind not in (TagKind.REGEX, TagKind.CASELESS):
            return name.text
        names = [each for each, value in variables.items() if value is not None]
        return self.first_match(name, names, scope) or ""

    def is_secondary(self, text: str) -> bool:
        """What `<.*>r` matches: also any bare tag that a `/.../` tag of the grammar matches."""
        if is_enclosed(text):
            return text[0] == "<"
        return any(self.groups(tag, text) is not None for tag in self._unanchored)

    @cached_property
    def _unanchored(self) -> list[Tag]:
        return slash_tags(self._grammar.outline.tags_by_token.values())

    def first_match(self, tag: Tag, texts: Iterable[str], scope: Scope) -> str | None:
        """Of several texts that match, vislcg3 takes the one with the lowest hash."""
        found = [text for text in texts if self.groups(tag, text) is not None]
        if not found:
            return None
        text = min(found, key=tag_hash) if len(found) > 1 else found[0]
        if scope.capturing:
            scope.captures += self.groups(tag, text) or ()
        return text

    def groups(self, tag: Tag, text: str) -> tuple[str, ...] | None:
        """The regex groups, if `text` matches."""
        if tag.kind is TagKind.CASELESS:
            return () if fold_case(text) == fold_case(tag.text) else None
        if tag.kind in (TagKind.LITERAL, TagKind.NUMERIC):
            return () if text == tag.text else None
        key = tag.spelling, text
        try:
            return self._groups[key]
        except KeyError:
            if len(self._groups) > _KEPT_RESULTS:
                self._groups.clear()
            match = search(tag, text)
            if not is_enclosed(text) and slips_anchors(tag) and self.is_secondary(text):
                match = searcher_of(tag, bare=True)(text)
            groups = self._groups[key] = match.groups("") if match else None
            return groups

    def parse(self, text: str, *, escaped: bool = True) -> Tag:
        """A tag made while the grammar runs."""
        tag = self._parsed.get((text, escaped))
        if tag is None:
            if len(self._parsed) > _KEPT_RESULTS:
                self._parsed.clear()
            tag = parse_tag(text, escaped=escaped, newer=self._release.newer_syntax)
            self._parsed[text, escaped] = tag
        return tag

    def expand(self, tag: Tag, scope: Scope) -> Tag:
        """What a varstring stands for now; any other tag as it is."""
        for _ in range(_MAX_EXPANSIONS):
            if tag.kind is not TagKind.VARSTRING:
                return tag
            key = tag.spelling, scope.captures
            if key in self._expanded:
                tag = self._expanded[key]
                continue
            text = source = tag.text
            for piece in text.split("{")[1:]:
                name = piece.partition("}")[0]
                if name in self._named_sets:
                    tags = listed_tags(self._named_sets[name], scope)
                    text = text.replace(f"{{{name}}}", "_".join(tag.text for tag in tags))
            text = expansion(tag, text, scope.captures, once=self._release.fills_varstrings_once)
            tag = self.parse(text, escaped=not tag.keeps_escapes)
            if "{" not in source:
                if len(self._expanded) > _KEPT_RESULTS:
                    self._expanded.clear()
                self._expanded[key] = tag
        return Tag(tag.text, TagKind.LITERAL, tag.text)


def listed_tags(tag_set: TagSet, scope: Scope, *, bound: bool = False) -> list[Tag]:
    """The tags that a set stands for where a rule writes it."""
    if isinstance(tag_set, TagList):
        if not bound:
            return without_repeats([tag for item in tag_set.items for tag in item])
        binding = scope.bindings.get(tag_set)
        return list(binding.tags) if binding and binding.source is tag_set else []
    parts: Sequence[TagSet]
    if isinstance(tag_set, SetExpression):
        parts = tag_set.operands
    elif tag_set.by_operand:
        binding = scope.bindings.get(tag_set)
        parts, bound = binding.operands if binding else (), False
    else:
        parts, bound = [tag_set.base], True
    return without_repeats([tag for part in parts for tag in listed_tags(part, scope, bound=bound)])


def written_tags(entries: Iterable[Tag | UnifiedSet], scope: Scope) -> list[Tag]:
    tags: list[Tag] = []
    for entry in entries:
        tags += [entry] if isinstance(entry, Tag) else listed_tags(entry, scope)
    return without_repeats(tags)


def without_repeats(tags: list[Tag]) -> list[Tag]:
    return [tag for index, tag in enumerate(tags) if index == 0 or tag != tags[index - 1]]


def _find_wildcard(spelling: str, texts: list[str], scope: Scope, unify: bool) -> str | None:
    if not texts or not unify:
        return texts[0] if texts else None
    if spelling not in scope.wildcards:
        scope.wildcards = {**scope.wildcards, spelling: texts[0]}
    return scope.wildcards[spelling] if scope.wildcards[spelling] in texts else None


def _numbers_named(name: str | None, readings: Iterable[Reading]) -> dict[str, Numeric]:
    texts = (text for reading in readings for text in reading.line if text[0] == "<")
    return {text: n for text in texts if (n := parse_numeric(text)) and n.name == name}


def _holds_in_context(name: str, reading: Reading, cohort: Cohort, scope: Scope) -> bool:
    enclosure = scope.enclosure
    if name in ("_LEFT_", "_RIGHT_"):
        if enclosure is None:
            return False
        if name == "_LEFT_":
            return cohort.index == enclosure.left and enclosure.left_tag in reading.line
        return cohort.index == enclosure.right and enclosure.right_tag in reading.line
    if name == "_ENCL_":
        order = cohort.window.order
        following = order[order.index(cohort) + 1 :][:1] if cohort in order else ()
        return bool(cohort.enclosed) or any(other.depth for other in following)
    if name == "_SAME_BASIC_":
        return scope.basic is not None and reading.plain_tags() == scope.basic.plain_tags()
    if name[2].isdigit():
        return cohort is scope.context(int(name[2]))
    return cohort is {"_TARGET_": scope.target, "_MARK_": scope.mark}.get(name, scope.attach)
