"""Writes a grammar again with some rules changed, and all else as it was."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gramprove.cg.engine.program import NARROWING_RULES
from gramprove.cg.syntax.model import Grammar, Phase, Rule, RuleType, Test

_PLAIN_MODIFIERS = frozenset(("*", "**", "C", "@", "<", ">", "W", "O"))
_REDEFINING = frozenset(("UNDEF-SETS", "STRICT-TAGS", "LIST-TAGS", "OPTIONS"))
# A rule's own comments: on its last line, and on the indented lines right below.
_TAIL = re.compile(r"[^\S\n]*(?:#.*)?(?=\n|\Z)(?:\n[^\S\n]+#.*)*")
_NOTE = "# tuned: "


class Version(NamedTuple):
    """A rule as it may stand in a tuned grammar."""

    rule: Rule
    section: int
    toggled: frozenset[int] = frozenset()
    """The steps that have gained or lost a C, by the start of their position."""
    disabled: bool = False

    @classmethod
    def original(cls, rule: Rule) -> Version:
        return cls(rule, rule.section)


class Rewriter:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._text = grammar.sources[grammar.file]
        outline = grammar.outline
        jumps = any(rule.type is RuleType.JUMP for rule in grammar.rules)
        outer = [rule for rule in grammar.rules if rule.parent is None]
        self.rules = [
            rule
            for rule in outer
            if rule.type in NARROWING_RULES
            and rule.span.file == grammar.file
            and rule.phase is not Phase.NULL
            and not (jumps and rule.name)
        ]
        """Those that may be changed."""
        last = {rule.section: rule for rule in outer if rule.phase is Phase.SECTIONS}
        if last:
            last[grammar.section_count + 1] = last[grammar.section_count]
        if jumps or any(":" in grammar.text_of(header.span) for header in outline.headers):
            last = {}
        self._last_rules = {n: rule for n, rule in last.items() if rule.span.file == grammar.file}
        """For each section that rules can move to, the rule after which they go."""
        self._order = {statement: n for n, statement in enumerate(outline.statements)}
        self._rule_order = {s.rule: n for s, n in self._order.items() if s.rule is not None}
        self._redefinitions = [
            n for s, n in self._order.items() if s.extends or s.keyword in _REDEFINING
        ]
        self._last_definition: dict[int, int] = defaultdict(int)
        for use in outline.set_uses:
            user = outline.statement_at(use.span.file, use.span.start)
            if user and user.rule is not None and use.definition:
                latest = max(self._last_definition[user.rule], self._order[use.definition])
                self._last_definition[user.rule] = latest

    def can_stand_in(self, rule: Rule, section: int) -> bool:
        """Whether its names would mean the same there."""
        if section == rule.section:
            return True
        if rule.phase is not Phase.SECTIONS or section not in self._last_rules:
            return False
        here, there = (self._rule_order[each.index] for each in (rule, self._last_rules[section]))
        crossed = bisect_left(self._redefinitions, here) != bisect_left(self._redefinitions, there)
        return not crossed and self._last_definition[rule.index] < there

    def toggles(self, rule: Rule) -> Iterator[tuple[int, bool]]:
        """The steps that can gain or lose a C, and whether each is written with one.

        No NOT gains one, as vislcg3 would then look at the first reading only. Nor does position
        0, where that mostly kills the rule unseen.
        """
        for step in _written_steps(rule.tests):
            position, span = step.position, step.position_span
            if position and span and step.set and not position.relation:
                is_careful = "C" in position.modifiers
                may_gain = position.offset != 0 and not step.inverted
                if position.modifiers <= _PLAIN_MODIFIERS and (is_careful or may_gain):
                    yield span.start, is_careful

    def describe(self, version: Version) -> str:
        """How it differs from the rule as written."""
        rule = version.rule
        if version.disabled:
            return "disabled"
        parts = [f"{old} -> {new}" for _, old, new in self._positions(version)]
        if version.section != rule.section:
            parts.append(f"moved from section {rule.section} to {version.section}")
        return ", ".join(parts)

    def write(self, versions: Iterable[Version]) -> tuple[str, dict[int, Version]]:
        """The text with these in place of their rules; and the version at each offset in it.

        A rule may have several versions, and then stands there once for each.
        """
        text = self._text
        edits: dict[tuple[int, int], list[str | Version]] = defaultdict(list)
        moved: dict[int, list[Version]] = defaultdict(list)
        for version in sorted(versions, key=lambda version: version.rule.index):
            rule = version.rule
            parts = edits[self._extent(rule)]
            parts += ["\n"] * bool(parts)
            if version.disabled:
                lines = text[rule.span.start : rule.span.end].split("\n")
                parts += [f"{_NOTE}disabled", *(f"\n# {line}" for line in lines)]
                parts.append(self._tail(rule))
            elif version.section != rule.section:
                parts += [f"{_NOTE}a rule moved from here to section {version.section}"]
                parts += ["\n"] * (not _TAIL.match(text, rule.span.end))
                moved[version.section].append(version)
            else:
                parts += self._noted(version)
        for section in sorted(moved):
            end = self._extent(self._last_rules[section])[1]
            parts = edits[end, end]
            parts += ["\n\nSECTION"] * (section > self._grammar.section_count)
            for version in moved[section]:
                parts += ["\n\n", *self._noted(version)]
            parts += ["\n"] * (self._text[end : end + 1] not in ("\n", ""))
        return self._apply(edits)

    def _apply(
        self, edits: dict[tuple[int, int], list[str | Version]]
    ) -> tuple[str, dict[int, Version]]:
        written: list[str] = []
        starts, done, length = {}, 0, 0
        for start, end in sorted(edits):
            for part in (self._text[done:start], *edits[start, end]):
                if isinstance(part, Version):
                    starts[length], part = part, self._rule_text(part)
                written.append(part)
                length += len(part)
            done = end
        return "".join(written) + self._text[done:], starts

    def _noted(self, version: Version) -> list[str | Version]:
        rule = version.rule
        if version == Version.original(rule):
            return [version, self._tail(rule)]
        margin = self._text[self._text.rfind("\n", 0, rule.span.start) + 1 : rule.span.start]
        indent = margin if margin.isspace() and version.section == rule.section else ""
        return [f"{_NOTE}{self.describe(version)}\n{indent}", version, self._tail(rule)]

    def _extent(self, rule: Rule) -> tuple[int, int]:
        tail = _TAIL.match(self._text, rule.span.end)
        return rule.span.start, tail.end() if tail else rule.span.end

    def _tail(self, rule: Rule) -> str:
        """Its comments; or a line end, if another statement follows on its line."""
        tail = _TAIL.match(self._text, rule.span.end)
        return tail[0] if tail else "\n"

    def _rule_text(self, version: Version) -> str:
        span = version.rule.span
        text = self._text[span.start : span.end]
        for start, old, new in reversed(self._positions(version)):
            text = text[: start - span.start] + new + text[start - span.start + len(old) :]
        return text

    def _positions(self, version: Version) -> list[tuple[int, str, str]]:
        """Where each toggled position starts, with its old and its new text."""
        found = []
        for step in _written_steps(version.rule.tests):
            if step.position_span and step.position_span.start in version.toggled:
                old = self._grammar.text_of(step.position_span)
                head, slash, level = old.partition("/")
                head = head.replace("C", "") or "0" if "C" in head else head + "C"
                found.append((step.position_span.start, old, head + slash + level))
        return sorted(set(found))


def _written_steps(tests: Iterable[Test | None]) -> Iterator[Test]:
    """Those of named templates belong to other rules too, and are left out."""
    for test in filter(None, tests):
        yield test
        yield from _written_steps((*test.alternatives, test.link))
