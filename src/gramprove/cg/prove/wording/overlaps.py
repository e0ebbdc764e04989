"""Pairs of rules that repeat or undo each other, found by comparing what they say."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator
from enum import Enum, auto
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from gramprove.cg.prove.model.grammar_facts import GrammarFacts
from gramprove.cg.prove.sentence import Sentence
from gramprove.cg.semantics.sets import plain_items, tags_in
from gramprove.cg.semantics.steps import is_exact, modifiers_of
from gramprove.cg.syntax.model import Position, Rule, RuleType, SetExpression, TagSet
from gramprove.cg.syntax.tags import Tag, TagKind

_MAX_ITEMS = 8


class Clash(Enum):
    SELECTS_OTHER = auto()
    """Both select, in the same context, readings that have nothing in common."""
    OPPOSITE = auto()
    """One selects what the other removes."""
    REMOVES_CONTEXT = auto()
    """The earlier one always removes what a test of the later one asks for."""


class Contradiction(NamedTuple):
    earlier: Rule
    later: Rule
    clash: Clash

    @property
    def may_be_meant(self) -> bool:
        """A second choice, or a test on a neighbour that has only that reading, still does work."""
        if self.clash is not Clash.REMOVES_CONTEXT:
            return self.clash is Clash.SELECTS_OTHER
        own = (test for test in self.later.tests if test.position == Position())
        return not any(t.set is self.earlier.target and not (t.inverted or t.negated) for t in own)


def duplicates(facts: GrammarFacts) -> dict[Rule, Rule]:
    """Each rule that says the same as an earlier one of its phase, with the first of them."""
    first: dict[Hashable, Rule] = {}
    found = {}
    for rule in facts.order:
        action = (
            rule.type,
            rule.flags,
            rule.tags,
            rule.other_tags,
            rule.argument_set,
            rule.far_tests,
            rule.far_argument_set,
        )
        key = (action, rule.target, _context(facts, rule))
        if rule.type is not RuleType.WITH and first.setdefault(key, rule) is not rule:
            found[rule] = first[key]
    return found


def is_fed_anew(facts: GrammarFacts, original: Rule, copy: Rule) -> bool:
    """Whether a rule in between adds what the target asks for, as in ADD, COPY, ADD, COPY."""
    wanted = {tag.text for tag in tags_in(copy.target)}
    between = facts.order[facts.rank[original] + 1 : facts.rank[copy]]
    return any(rule.tags and not wanted.isdisjoint(facts.effect(rule).added) for rule in between)


def refines(contradiction: Contradiction, witness: Sentence | None) -> bool:
    """Whether a real word shows that the two targets go together in one reading."""
    if contradiction.clash is not Clash.SELECTS_OTHER or not (witness and witness.raw):
        return False
    targets = [
        plain_items(rule.target) or () for rule in (contradiction.earlier, contradiction.later)
    ]
    return any(
        all(
            any({tag.text for tag in item} <= {*reading[0].tags} for item in each)
            for each in targets
        )
        for token in witness.tokens
        for reading in token.readings
    )


def _context(facts: GrammarFacts, rule: Rule) -> Hashable:
    """The order of tests matters only where one may bind, capture or mark for another."""
    text = facts.grammar.text_of(rule.span)
    ordered = "$" in text or "&&" in text or rule.flags & {"KEEPORDER", "REMEMBERX"}
    moves = any(modifiers_of(step) & {*"AXxw"} for step in facts.steps(rule))
    tests = rule.tests if ordered or moves else frozenset(rule.tests)
    return rule.phase, rule.parent, rule.wordform, rule.level, tests


def contradictions(facts: GrammarFacts) -> Iterator[Contradiction]:
    """At most one for each later rule."""
    by_context: dict[Hashable, list[Rule]] = defaultdict(list)
    always_removed: dict[TagSet, Rule] = {}
    combined = _Combinations(facts)
    for rule in facts.order:
        if rule.type not in (RuleType.SELECT, RuleType.REMOVE):
            continue
        peers = by_context[_context(facts, rule)]
        clashes = ((peer, _clash(peer, rule, combined)) for peer in peers)
        if found := next(((peer, clash) for peer, clash in clashes if clash), None):
            yield Contradiction(found[0], rule, found[1])
        elif remover := _context_remover(rule, always_removed):
            yield Contradiction(remover, rule, Clash.REMOVES_CONTEXT)
        peers.append(rule)
        if rule.type is RuleType.REMOVE and not (rule.tests or rule.wordform) and rule.level == 0:
            always_removed.setdefault(rule.target, rule)


def _clash(earlier: Rule, later: Rule, combined: _Combinations) -> Clash | None:
    if earlier.type is not later.type:
        return Clash.OPPOSITE if earlier.target is later.target else None
    if (
        later.type is RuleType.SELECT
        and later.tests
        and combined.exclusive(earlier.target, later.target)
    ):
        return Clash.SELECTS_OTHER
    return None


def _context_remover(rule: Rule, always_removed: dict[TagSet, Rule]) -> Rule | None:
    """With `C`, the test already asks for the one case in which the reading survives."""
    for test in rule.tests:
        plain = is_exact(test) and not (test.inverted or test.negated or "C" in modifiers_of(test))
        if plain and test.set in always_removed and test.position and test.position.level == 0:
            return always_removed[test.set]
    return None


class _Combinations:
    """Which tags the grammar's writer expects to find in one reading."""

    def __init__(self, facts: GrammarFacts) -> None:
        self._facts = facts

    def exclusive(self, a: TagSet, b: TagSet) -> bool:
        """Whether both are short lists of plain tags that the grammar never puts together."""
        items = [plain_items(a), plain_items(b)]
        if not all(each and len(each) <= _MAX_ITEMS for each in items):
            return False
        ours, theirs = set(tags_in(a)), set(tags_in(b))
        if any(tag.kind is not TagKind.LITERAL or tag.text[0] in '"<' for tag in ours | theirs):
            return False
        # A mapping tag goes with any part of speech.
        prefix = self._facts.grammar.mapping_prefix
        if len({tag.text.startswith(prefix) for tag in ours | theirs}) > 1:
            return False
        together = any(frozenset((x, y)) in self._pairs for x in ours for y in theirs)
        return ours.isdisjoint(theirs) and not together

    @cached_property
    def _pairs(self) -> set[frozenset[Tag]]:
        facts, pairs = self._facts, set[frozenset[Tag]]()
        pending = [each for rule in facts.order for each in facts.sets_used(rule)]
        seen = set()
        while pending:
            tagset = pending.pop()
            if tagset in seen:
                continue
            seen.add(tagset)
            if isinstance(tagset, SetExpression):
                pending += tagset.operands
                pairs.update(_joined_pairs(tagset))
            else:
                items = plain_items(tagset) or ()
                pairs.update(frozenset(pair) for item in items for pair in combinations(item, 2))
        return pairs


def _joined_pairs(expression: SetExpression) -> Iterator[frozenset[Tag]]:
    chain: list[Tag] = []
    for operator, operand in zip(("|", *expression.operators), expression.operands, strict=True):
        tags = [tag for tag in tags_in(operand) if not tag.text.startswith('"')][: _MAX_ITEMS * 4]
        if operator == "|":
            chain = []
        yield from (frozenset((a, b)) for a in chain for b in tags)
        chain += tags
