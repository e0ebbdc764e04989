"""Names for rules that depend on what they mean, and not on layout, set names or place."""

from __future__ import annotations

from collections.abc import Sequence
from difflib import SequenceMatcher
from typing import TYPE_CHECKING

from gramprove.cg.syntax.model import Rule, TagSet
from gramprove.cg.syntax.tags import TagKind

if TYPE_CHECKING:
    pass

from hashlib import blake2b

from gramprove.cg.semantics.matching import slash_tags
from gramprove.cg.semantics.steps import steps_of
from gramprove.cg.syntax.model import Grammar, RuleType, SetExpression, TagList, Test
from gramprove.cg.syntax.tags import Tag


def digest(*parts: object) -> str:
    return blake2b(repr(parts).encode(errors="backslashreplace"), digest_size=12).hexdigest()


def _of_tag(tag: Tag) -> str:
    return tag.spelling if tag.kind is TagKind.LITERAL else f"{tag.kind.name} {tag.spelling}"


class Digests:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._sets: dict[TagSet | None, str] = {None: ""}

    def of_rule(self, rule: Rule) -> str:
        reached = steps_of(self._grammar, (*rule.tests, *rule.far_tests))
        templates = list(dict.fromkeys(step.template for step in reached if step.template))
        bodies = [self._grammar.templates[name] for name in templates]
        written = [
            [_of_tag(tag) if isinstance(tag, Tag) else self.of_set(tag) for tag in tags]
            for tags in (rule.tags, rule.other_tags)
        ]
        return digest(
            (rule.type.value, rule.phase.name, sorted(rule.flags), rule.level, written),
            rule.wordform and _of_tag(rule.wordform),
            [self.of_set(each) for each in (rule.target, rule.argument_set, rule.far_argument_set)],
            [
                [self._of_test(t, templates) for t in tests]
                for tests in (rule.tests, rule.far_tests, bodies)
            ],
            None if rule.parent is None else self.of_rule(self._grammar.rules[rule.parent]),
        )

    def of_settings(self) -> str:
        """All that bears on every rule."""
        grammar = self._grammar
        delimiters = (grammar.delimiters, grammar.soft_delimiters, grammar.text_delimiters)
        jumps = any(rule.type is RuleType.JUMP for rule in grammar.rules)
        return digest(
            [self.of_set(each) for each in delimiters],
            [(left.spelling, right.spelling) for left, right in grammar.parentheses],
            (grammar.mapping_prefix, grammar.subreadings_left_to_right),
            (sorted(grammar.reopen_mappings), sorted(grammar.options), grammar.command_arguments),
            (grammar.uses_dependencies, grammar.uses_relations),
            sorted((name, self.of_set(each)) for name, each in grammar.static_sets.items()),
            jumps and (sorted(grammar.anchors.items()), [rule.name for rule in grammar.rules]),
            # What these match counts as text for other regexes, whichever rule has them.
            sorted(map(_of_tag, slash_tags(grammar.outline.tags_by_token.values()))),
        )

    def of_set(self, tagset: TagSet | None) -> str:
        if tagset not in self._sets:
            assert tagset is not None
            if isinstance(tagset, TagList):
                items = (*tagset.items, (), tagset.vetoes)
                content: object = [[_of_tag(tag) for tag in item] for item in items]
                content = (content, tagset.has_void_items)
            elif isinstance(tagset, SetExpression):
                content = (tagset.operators, [self.of_set(each) for each in tagset.operands])
            else:
                content = (tagset.by_operand, tagset.number, self.of_set(tagset.base))
            self._sets[tagset] = digest(content)
        return self._sets[tagset]

    def _of_test(self, test: Test | None, templates: list[str]) -> object:
        """A template goes by its place among those that the rule can reach."""
        if test is None:
            return None
        at = test.position
        return (
            at
            and (at.offset, sorted(at.modifiers), at.level, at.relation and at.relation.spelling),
            (self.of_set(test.set), self.of_set(test.barrier), self.of_set(test.careful_barrier)),
            (test.inverted, test.negated, test.quantifier),
            test.template and templates.index(test.template),
            [self._of_test(each, templates) for each in (*test.alternatives, test.link)],
        )


def align(old: Sequence[str], new: Sequence[str]) -> dict[int, int]:
    """For each unchanged item, its new index by its old one. Their order is unchanged too."""
    shorter = min(len(old), len(new))
    head = next((n for n in range(shorter) if old[n] != new[n]), shorter)
    tail = next((n for n in range(shorter - head) if old[-1 - n] != new[-1 - n]), shorter - head)
    middle = SequenceMatcher(None, old[head : len(old) - tail], new[head : len(new) - tail], False)
    blocks = [(head + a, head + b, size) for a, b, size in middle.get_matching_blocks()]
    blocks += [(0, 0, head), (len(old) - tail, len(new) - tail, tail)]
    return {a + n: b + n for a, b, size in blocks for n in range(size)}
