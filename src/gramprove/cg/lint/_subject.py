"""The grammar under scrutiny, with what several lints need to know about it."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby

from gramprove.cg.lint._readings import Readings
from gramprove.cg.lint._wording import lines_of
from gramprove.cg.lint._writes import Writes
from gramprove.cg.pipeline import Pipeline
from gramprove.cg.prove import Arrivals
from gramprove.cg.semantics.atoms import Atom
from gramprove.cg.semantics.sets import SetFormulas, tags_in
from gramprove.cg.semantics.steps import sets_of
from gramprove.cg.semantics.vocabulary import Vocabulary
from gramprove.cg.syntax.model import Grammar, Rule, SetExpression, Span, TagList, TagSet, Test
from gramprove.cg.syntax.outline import Statement, TagUse
from gramprove.cg.syntax.tags import Tag
from gramprove.report.findings import Code, Finding, Related, Suggestion

DEFINITIONS = ("LIST", "OLIST", "SET", "TEMPLATE")


class Subject:
    """If `grammar` is an excerpt, the `whole` says which tags arrive and what other rules write."""

    def __init__(
        self,
        grammar: Grammar,
        pipeline: Pipeline,
        *,
        paranoid: bool,
        whole: Grammar | None = None,
        between_steps: Callable[[], None] = lambda: None,
    ) -> None:
        self.between_steps = between_steps
        self.grammar = grammar
        self.outline = grammar.outline
        self.pipeline = pipeline
        self.lexicon = pipeline.lexicon
        self.arrivals = Arrivals(whole or grammar, pipeline)
        self.paranoid = paranoid
        self.sets = SetFormulas(grammar)
        writers = replace(whole, rules=whole.rules + grammar.rules) if whole else grammar
        self.writes = Writes(writers, self.sets, self.arrivals)
        self.blamed: set[Tag] = set()
        """Tags that have a finding. What follows from their faults gets none."""
        self.blamed_places: set[Span] = set()
        """Likewise, the places of sets."""
        self.unmatchable: set[TagSet] = set()

    @cached_property
    def any_readings(self) -> Readings:
        return Readings(self.sets, self.writes, None, self.blamed)

    @cached_property
    def readings(self) -> Readings:
        """Those of the lexicon, if there is one."""
        if self.lexicon is None:
            return self.any_readings
        return Readings(self.sets, self.writes, self.vocabulary, self.blamed)

    @cached_property
    def vocabulary(self) -> Vocabulary:
        assert self.lexicon
        return self.lexicon.vocabulary(self.grammar, assume_complete=True)

    @cached_property
    def known_tags(self) -> list[str]:
        """Those that the input or a rule is known to have."""
        return sorted(self.arrivals.known_tags | {tag.text for tag in self.writes.names})

    @cached_property
    def uses_of_tag(self) -> dict[Tag, list[TagUse]]:
        uses = defaultdict(list)
        for use in self.outline.tag_uses:
            uses[use.tag].append(use)
        return dict(uses)

    @cached_property
    def steps(self) -> list[Test]:
        """Every step of every test as it is written: a template's come once."""
        tests = [test for rule in self.grammar.rules for test in (*rule.tests, *rule.far_tests)]
        steps: dict[Span, Test] = {}
        waiting = [*tests, *self.grammar.templates.values()]
        while waiting:
            step = waiting.pop()
            # The branches of a position with `f` share its span; the last is the written one.
            if not step.alternatives or step.alternatives[-1].span != step.span:
                steps.setdefault(step.span, step)
            waiting += (*step.alternatives, *([step.link] if step.link else ()))
        return list(steps.values())

    @cached_property
    def asked_for(self) -> set[str]:
        """The tags of all targets and tests."""
        sets = {rule.target for rule in self.grammar.rules}
        sets.update(each for step in self.steps for each in sets_of(step))
        return {tag.text for each in sets for tag in tags_in(each)}

    @cached_property
    def companions(self) -> dict[Tag, set[Tag]]:
        """For each tag, those that the grammar somewhere asks for in the same reading."""
        joined = [tags for groups in self._groups.values() for _, tags in groups]
        for tag_set, _ in self.outline.expressions:
            if isinstance(tag_set, SetExpression) and set(tag_set.operators) == {"+"}:
                lists = [part for part in tag_set.operands if isinstance(part, TagList)]
                joined.append(tuple(t for part in lists for item in part.items[:1] for t in item))
        companions: dict[Tag, set[Tag]] = defaultdict(set)
        for tags in joined:
            for tag in tags:
                companions[tag].update(tags)
        return dict(companions)

    @cached_property
    def _groups(self) -> dict[str, list[tuple[Span, tuple[Tag, ...]]]]:
        groups = defaultdict(list)
        for group, uses in groupby(self.outline.tag_uses, key=lambda use: use.group):
            if group is not None:
                groups[group.file].append((group, tuple(use.tag for use in uses)))
        return dict(groups)

    def groups_in(self, span: Span) -> list[tuple[Span, tuple[Tag, ...]]]:
        """The parenthesised groups of tags that are written there."""
        groups = self._groups.get(span.file, [])
        start, end = (
            bisect_left(groups, offset, key=lambda group: group[0].start)
            for offset in (span.start, span.end)
        )
        return groups[start:end]

    def alternatives_at(self, span: Span) -> list[str]:
        """The text between the ORs of a set expression."""
        text = re.sub(r"(?<!\S)#.*", "", self.grammar.text_of(span))
        return re.split(r" ?(?<![^ )])(?:[Oo][Rr]|\|) ", " ".join(text.split()))

    def atom(self, tag: Tag) -> Atom:
        return self.sets.atom([tag])

    def statement_at(self, span: Span) -> Statement | None:
        return self.outline.statement_at(span.file, span.start)

    def rule_at(self, span: Span) -> Rule | None:
        statement = self.statement_at(span)
        if statement is None or statement.rule is None:
            return None
        return self.grammar.rules[statement.rule]

    @cached_property
    def definitions(self) -> dict[str, Statement]:
        """The first of each name, as a rule would write it."""
        named = reversed(self.outline.definitions)
        return {f"{'' if each.set else 'T:'}{each.name}": each for each in named}

    def is_real(self, tag: Tag) -> bool:
        """Whether something is known to put this very tag on a reading."""
        return tag.text in self.arrivals.known_tags or tag in self.writes.names

    def is_blamed(self, use: TagUse) -> bool:
        """Whether it stands in a place that has a finding."""
        statement = self.statement_at(use.span)
        return not self.blamed_places.isdisjoint(
            (use.span, use.group, statement and statement.span)
        )

    def rules_using(self, places: Iterable[Span]) -> list[Rule]:
        """The rules that hold one of the places, or use a definition that does."""
        statements = filter(None, map(self.statement_at, places))
        return [self.grammar.rules[index] for index in self.outline.rules_using(statements)]

    def quote(self, span: Span) -> str:
        text = " ".join(self.grammar.text_of(span).split())
        return text if len(text) <= 70 else text[:67] + "..."

    def finding(
        self,
        code: Code,
        span: Span,
        message: str,
        *,
        related: Iterable[tuple[Span, str]] = (),
        notes: Iterable[str] = (),
        help: str | None = None,
        suggestions: Iterable[Suggestion | None] = (),
    ) -> Finding:
        locate = self.grammar.locate
        places = tuple(Related(locate(place), remark) for place, remark in related)
        offered = tuple(filter(None, suggestions))
        return Finding(code, locate(span), message, places, tuple(notes), help, suggestions=offered)

    def with_users(self, finding: Finding, places: Sequence[Span], **details: object) -> Finding:
        """The finding, with the rules that depend on what is written at `places`."""
        rules = self.rules_using(places)
        listed = [{"file": rule.span.file, "line": rule.line} for rule in rules]
        first = self.statement_at(places[0])
        notes = finding.notes
        if len(rules) > 1 or first is None or first.rule is None:
            notes += (f"used by {lines_of(rules, places[0].file)}" if rules else "no rule uses it",)
        # A file of sets alone has its rules elsewhere.
        is_idle = bool(self.grammar.rules) and not rules and all(map(self._only_names, places))
        return replace(
            finding,
            notes=notes,
            details={**details, "rules": listed},
            is_harmless=finding.is_harmless or is_idle,
        )

    def _only_names(self, place: Span) -> bool:
        """Whether it stands in a definition that acts only through the rules that name it."""
        statement = self.statement_at(place)
        is_definition = statement is not None and statement.keyword in DEFINITIONS
        return is_definition and not self.grammar.static_sets
