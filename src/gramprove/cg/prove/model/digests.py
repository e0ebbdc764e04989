"""Names for rules that depend on what they mean, and not on layout, set names or place."""

from __future__ import annotations

from collections.abc import Sequence
from difflib import SequenceMatcher
from enum import Enum
from hashlib import blake2b

from gramprove.cg.engine.options import PRINTING_FLAGS, options_of
from gramprove.cg.prove.model.modelled import meaningful_fields
from gramprove.cg.semantics.matching import slash_tags
from gramprove.cg.semantics.steps import steps_of
from gramprove.cg.syntax.model import Grammar, Rule, RuleType, TagSet, Test


def digest(*parts: object) -> str:
    return blake2b(repr(parts).encode(errors="backslashreplace"), digest_size=12).hexdigest()


class Digests:
    """Each goes through all the fields that `modelled.py` does not name as having no effect."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._sets: dict[TagSet, str] = {}
        self._templates: list[str] = []

    def of_rule(self, rule: Rule) -> str:
        """Without its section, which a caller may count in its own way."""
        grammar = self._grammar
        parent = None if rule.parent is None else self.of_rule(grammar.rules[rule.parent])
        # A template goes by its place among those that the rule can reach.
        reached = steps_of(grammar, (*rule.tests, *rule.far_tests)) if grammar.templates else ()
        self._templates = list(dict.fromkeys(step.template for step in reached if step.template))
        bodies = [grammar.templates[name] for name in self._templates]
        return digest(self._fields(rule, parent=parent, section=None), self._plain(bodies))

    def of_settings(self, *, with_sections: bool = True) -> str:
        """All that bears on every rule."""
        grammar = self._grammar
        jumps = any(rule.type is RuleType.JUMP for rule in grammar.rules)
        options = vars(options_of(grammar))
        fields = self._fields(
            grammar,
            rules=jumps and [rule.name for rule in grammar.rules],
            anchors=jumps and grammar.anchors,
            templates=None,
            section_count=with_sections and grammar.section_count,
            release=grammar.release.name,
            flags=[
                repr([each for each in options.items() if each[0] not in PRINTING_FLAGS]),
                [fault for fault, _ in grammar.flags.unread],
            ],
        )
        # What these match counts as text for other regexes, whichever rule has them.
        slashed = frozenset(slash_tags(grammar.outline.tags_by_token.values()))
        return digest(fields, self._plain(slashed))

    def of_set(self, tagset: TagSet) -> str:
        if tagset not in self._sets:
            self._sets[tagset] = digest(self._fields(tagset))
        return self._sets[tagset]

    def _fields(self, record: object, **instead: object) -> list[object]:
        return [
            self._plain(instead[name] if name in instead else getattr(record, name))
            for name in meaningful_fields(type(record))  # type: ignore[arg-type]
        ]

    def _plain(self, value: object) -> object:
        """The value as something whose `repr` is the same in every run."""
        if not value or isinstance(value, str | int | Enum):
            return value or type(value).__name__
        if isinstance(value, tuple | list):
            return list(map(self._plain, value))
        if isinstance(value, TagSet):
            return self.of_set(value)
        if isinstance(value, frozenset | dict):
            items = value.items() if isinstance(value, dict) else value
            return sorted(repr(self._plain(item)) for item in items)
        if isinstance(value, Test) and value.template:
            return self._fields(value, template=self._templates.index(value.template))
        return self._fields(value)


def align(old: Sequence[str], new: Sequence[str]) -> dict[int, int]:
    """For each unchanged item, its new index by its old one. Their order is unchanged too."""
    shorter = min(len(old), len(new))
    head = next((n for n in range(shorter) if old[n] != new[n]), shorter)
    tail = next((n for n in range(shorter - head) if old[-1 - n] != new[-1 - n]), shorter - head)
    middle = SequenceMatcher(None, old[head : len(old) - tail], new[head : len(new) - tail], False)
    blocks = [(head + a, head + b, size) for a, b, size in middle.get_matching_blocks()]
    blocks += [(0, 0, head), (len(old) - tail, len(new) - tail, tail)]
    return {a + n: b + n for a, b, size in blocks for n in range(size)}
