"""Two versions of a grammar as one, in which the rules that differ stand side by side."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from gramprove.cg.prove.model.digests import Digests, align
from gramprove.cg.prove.model.grammar_facts import GrammarFacts
from gramprove.cg.syntax.model import Grammar, Phase, Rule, SetExpression, TagSet, Test, UnifiedSet

_SECOND = " (second)"


class Hunk(NamedTuple):
    """Neighbouring rules of the merged grammar that only one version or the other has."""

    first: tuple[Rule, ...]
    second: tuple[Rule, ...]


@dataclass(frozen=True)
class Merged:
    grammar: Grammar
    hunks: tuple[Hunk, ...]
    digests: dict[Rule, str]
    same_settings: bool
    """The delimiters, options and the like agree, and so does the place of every WITH block."""
    originals: tuple[dict[Rule, Rule], dict[Rule, Rule]]
    """For each version, its own rule for each merged one that it has."""

    def only_in(self, side: int) -> list[Rule]:
        return [rule for hunk in self.hunks for rule in hunk[side]]


def merge(first: Grammar, second: Grammar) -> Merged:
    versions = (first, second)
    digests = [Digests(grammar) for grammar in versions]
    orders = [GrammarFacts(grammar).order for grammar in versions]
    names = [
        [f"{_stage(rule)}:{each.of_rule(rule)}" for rule in order]
        for each, order in zip(digests, orders, strict=True)
    ]
    adopt = _Adopter(first, digests)
    rules: list[Rule] = []
    name_of: dict[Rule, str] = {}
    indexes: list[dict[int, int]] = [{}, {}]

    def add(side: int, at: int) -> Rule:
        rule = orders[side][at]
        indexes[side][rule.index] = len(rules)
        parent = None if rule.parent is None else indexes[side][rule.parent]
        rule = adopt.rule(rule) if side else rule
        rules.append(replace(rule, index=len(rules), parent=parent))
        name_of[rules[-1]] = names[side][at]
        return rules[-1]

    hunks, done = [], [0, 0]
    for common in [*sorted(align(*names).items()), (len(names[0]), len(names[1]))]:
        pending = [(side, at) for side in (0, 1) for at in range(done[side], common[side])]
        pending.sort(key=lambda each: names[each[0]][each[1]].partition(":")[0])
        by_stage: dict[str, tuple[list[Rule], list[Rule]]] = {}
        for side, at in pending:
            by_stage.setdefault(names[side][at].partition(":")[0], ([], []))[side].append(
                add(side, at)
            )
        hunks += [Hunk(tuple(a), tuple(b)) for a, b in by_stage.values()]
        if common[0] < len(names[0]):
            indexes[1][orders[1][common[1]].index] = add(0, common[0]).index
        done = [common[0] + 1, common[1] + 1]
    grammar = replace(
        first,
        rules=tuple(rules),
        sources=first.sources | {file + _SECOND: text for file, text in second.sources.items()},
        templates=first.templates
        | {n + _SECOND: adopt.test(t) for n, t in second.templates.items()},
        section_count=max(first.section_count, second.section_count),
    )
    nested = any(
        rule.parent is not None or rule.type == "WITH" for h in hunks for s in h for rule in s
    )
    same = len({each.of_settings(with_sections=False) for each in digests}) == 1 and not nested
    old, new = (
        {rules[at]: g.rules[own] for own, at in i.items()}
        for g, i in zip(versions, indexes, strict=True)
    )
    return Merged(grammar, tuple(hunks), name_of, same, (old, new))


def with_rules(grammar: Grammar, rules: Sequence[Rule]) -> Grammar:
    """The grammar with just these of its rules, in this order."""
    index_of = {rule.index: index for index, rule in enumerate(rules)}
    renumbered = (
        replace(
            rule, index=index, parent=None if rule.parent is None else index_of.get(rule.parent)
        )
        for index, rule in enumerate(rules)
    )
    return replace(grammar, rules=tuple(renumbered))


def on_their_own(grammar: Grammar, rules: Sequence[Rule]) -> Grammar:
    """Just these rules, in this order, in one section."""
    moved = [replace(rule, phase=Phase.SECTIONS, section=1) for rule in rules]
    return with_rules(replace(grammar, section_count=1), moved)


def _stage(rule: Rule) -> str:
    """Sorts as the rules run."""
    return f"{rule.phase.value}.{rule.section:06}"


class _Adopter:
    """Rewrites the second version's rules so that equal sets are the same object in both."""

    def __init__(self, first: Grammar, digests: list[Digests]) -> None:
        facts, self._digests = GrammarFacts(first), digests[1]
        self._known: dict[str, TagSet] = {}
        pending = [each for rule in facts.order for each in facts.sets_used(rule)]
        while pending:
            each = pending.pop()
            if (name := digests[0].of_set(each)) not in self._known:
                self._known[name] = each
                pending += each.operands if isinstance(each, SetExpression) else ()
                pending += [each.base] if isinstance(each, UnifiedSet) else ()

    def rule(self, rule: Rule) -> Rule:
        return replace(
            rule,
            span=replace(rule.span, file=rule.span.file + _SECOND),
            target=self._set(rule.target),
            tests=tuple(map(self.test, rule.tests)),
            far_tests=tuple(map(self.test, rule.far_tests)),
        )

    def test(self, test: Test) -> Test:
        own, careful, barrier = (
            s and self._set(s) for s in (test.set, test.careful_barrier, test.barrier)
        )
        return replace(
            test,
            span=replace(test.span, file=test.span.file + _SECOND),
            set=own,
            barrier=barrier,
            careful_barrier=careful,
            template=test.template and test.template + _SECOND,
            alternatives=tuple(map(self.test, test.alternatives)),
            link=test.link and self.test(test.link),
        )

    def _set(self, tagset: TagSet) -> TagSet:
        name = self._digests.of_set(tagset)
        if name not in self._known:
            if isinstance(tagset, SetExpression):
                tagset = SetExpression(tuple(map(self._set, tagset.operands)), tagset.operators)
            elif isinstance(tagset, UnifiedSet):
                tagset = replace(tagset, base=self._set(tagset.base))
            self._known[name] = tagset
        return self._known[name]
