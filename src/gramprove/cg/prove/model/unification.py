"""The cases into which unification and regex captures split a rule."""

from __future__ import annotations

from collections.abc import Container, Hashable, Sequence
from dataclasses import dataclass
from itertools import islice, product
from math import prod

from gramprove.cg.prove.model.grammar_facts import GrammarFacts
from gramprove.cg.semantics.atoms import Place, place_of, place_of_text
from gramprove.cg.semantics.formulas import (
    NEVER,
    Formula,
    Hole,
    fill,
    holes,
    leaves,
)
from gramprove.cg.semantics.matching import search
from gramprove.cg.semantics.samples import samples
from gramprove.cg.semantics.sets import tags_in
from gramprove.cg.semantics.steps import SCANS, is_exact, modifiers_of, sets_of, steps_of
from gramprove.cg.semantics.varstrings import expansion
from gramprove.cg.syntax.model import Rule, SetExpression, TagList, TagSet, Test, UnifiedSet
from gramprove.cg.syntax.tags import Tag, TagKind, parse_tag

MAX_EXACT_CASES = 48

Binding = dict[Hashable, Formula]
"""What some holes stand for, by `key_of`."""


@dataclass(frozen=True, eq=False)
class Choice:
    """Holes that are bound together, and the ways to bind them."""

    options: tuple[Binding, ...]
    binder: Test | Rule | None = None
    """The step that binds them, or the rule if its target does. None if the options are guesses."""
    lists: tuple[TagList, ...] = ()
    items: tuple[tuple[int, ...], ...] = ()
    """With a binder: for each option, the item that it takes from each of `lists`."""
    exactly: tuple[Binding, ...] = ()
    """With a binder: for each option, the readings that bind each `&&` set in just that way."""


def key_of(hole: Hole) -> Hashable:
    return _key(hole.source) if isinstance(hole.source, UnifiedSet) else hole.source


def _key(unified: UnifiedSet) -> Hashable:
    return (unified.base, unified.number) if unified.by_operand else unified.base


def holes_in(facts: GrammarFacts, tagsets: Sequence[TagSet]) -> list[Hole]:
    return list(dict.fromkeys(hole for each in tagsets for hole in holes(facts.sets.of(each))))


def sets_in(facts: GrammarFacts, test: Test) -> list[TagSet]:
    return [each for step in steps_of(facts.grammar, [test]) for each in sets_of(step)]


def exact_choices(facts: GrammarFacts, rule: Rule) -> list[Choice] | None:
    """Its `$$` and `&&` sets, each with the one place that binds it; None if any is less simple."""
    unified = _unified(holes_in(facts, facts.sets_used(rule)))
    if not unified:
        return []
    if rule.flags & {"VARYORDER", "CAPTURE_UNIF"} or not all(_is_simple(facts, u) for u in unified):
        return None
    choices: list[Choice] = []
    bound: set[Hashable] = set()
    sites: list[Rule | Test] = [rule, *rule.tests]
    for site in sites:
        used = [rule.target] if isinstance(site, Rule) else sets_in(facts, site)
        fresh = {_key(u): u for u in _unified(holes_in(facts, used)) if _key(u) not in bound}
        if not fresh:
            continue
        binder = site if isinstance(site, Rule) else _binding_step(facts, site, fresh)
        if binder is None:
            return None
        tagset = rule.target if isinstance(binder, Rule) else binder.set
        if tagset is None or not all(_always_binds(facts.sets.of(tagset), key) for key in fresh):
            return None
        if prod(map(_ways, fresh.values())) > MAX_EXACT_CASES:
            return None
        choices.append(_choice(facts, binder, list(fresh.values())))
        bound.update(fresh)
    complete = all(_key(each) in bound for each in unified)
    return (
        choices if complete and prod(len(c.options) for c in choices) <= MAX_EXACT_CASES else None
    )


def _ways(unified: UnifiedSet) -> int:
    """`$$` binds one item, and `&&` all the operands that a reading matches."""
    base = unified.base
    if isinstance(base, SetExpression):
        return (1 << len(base.operands)) - 1
    return len(base.items) if isinstance(base, TagList) else 0


def _choice(facts: GrammarFacts, binder: Rule | Test, unified: Sequence[UnifiedSet]) -> Choice:
    options, items, exactly = [], [], []
    for ways in product(*(range(_ways(each)) for each in unified)):
        option: Binding = {}
        binding: Binding = {}
        for each, way in zip(unified, ways, strict=True):
            if isinstance(each.base, TagList):
                option[_key(each)] = facts.sets.of_item(each.base.items[way])
            elif isinstance(each.base, SetExpression):
                option[_key(each)], binding[_key(each)] = facts.sets.subset(each.base, way + 1)
        options.append(option)
        exactly.append(binding)
        items.append(tuple(w for u, w in zip(unified, ways, strict=True) if not u.by_operand))
    lists = tuple(each.base for each in unified if isinstance(each.base, TagList))
    return Choice(tuple(options), binder, lists, tuple(items), tuple(exactly))


def _unified(found: Sequence[Hole]) -> list[UnifiedSet]:
    return [hole.source for hole in found if isinstance(hole.source, UnifiedSet)]


def _is_simple(facts: GrammarFacts, unified: UnifiedSet) -> bool:
    base = unified.base
    if unified.by_operand:
        operands = base.operands if isinstance(base, SetExpression) else ()
        return bool(operands) and not any(facts.sets.of(each).has_holes for each in operands)
    if not isinstance(base, TagList) or base.vetoes:
        return False
    literal = all(t.kind is TagKind.LITERAL and facts.sets.is_textual(t) for t in tags_in(base))
    return literal and bool(base.items)


def _binding_step(facts: GrammarFacts, test: Test | None, keys: Container[Hashable]) -> Test | None:
    """The first step that uses the sets, if the chain reaches it at one cohort at most."""
    while test is not None and test.set is not None and test.position is not None:
        modifiers = modifiers_of(test)
        both_ways = test.position.offset == 0 and modifiers & SCANS
        barriers = _unified(holes_in(facts, sets_of(test)[1:]))
        if test.negated or both_ways or not is_exact(test) or modifiers & set("@<>W") or barriers:
            return None
        if any(_key(each) in keys for each in _unified(holes_in(facts, [test.set]))):
            return None if test.inverted or "C" in modifiers else test
        if test.inverted or "**" in modifiers or _unified(holes_in(facts, [test.set])):
            return None
        test = test.link
    return None


def _always_binds(formula: Formula, key: Hashable) -> bool:
    for leaf, positive in leaves(formula):
        if isinstance(leaf, Hole) and key_of(leaf) == key and not positive:
            return False
    return fill(formula, lambda hole: NEVER if key_of(hole) == key else hole) is NEVER


def guessed_choices(facts: GrammarFacts, rule: Rule, *, unify: bool, most: int) -> list[Choice]:
    """Likely bindings, for a witness. A hole with more options than `most` is left unbound."""
    found = holes_in(facts, facts.sets_used(rule))
    choices = []
    for hole in {key_of(hole): hole for hole in found}.values() if unify else ():
        if isinstance(hole.source, UnifiedSet):
            options = _unification_options(facts, hole.source)
            if 0 < len(options) <= most:
                choices.append(Choice(tuple({key_of(hole): option} for option in options)))
    tags = [hole.source for hole in found if isinstance(hole.source, Tag)]
    if captures := _capture_options(facts, tags):
        choices.append(Choice(captures))
    return choices


def _unification_options(facts: GrammarFacts, unified: UnifiedSet) -> list[Formula]:
    sets, base = facts.sets, unified.base
    if isinstance(base, SetExpression):
        if unified.by_operand:
            return [sets.of(operand) for operand in base.operands]
        parts = (UnifiedSet(operand, by_operand=False) for operand in base.operands)
        return [o & sets.of(base) for part in parts for o in _unification_options(facts, part)]
    items = base.items if isinstance(base, TagList) else ()
    return [sets.of_item(tuple(map(_one_instance, item))) for item in items]


def _one_instance(tag: Tag) -> Tag:
    """`$$` on a regex may bind the very text that it matched."""
    texts = samples(tag) if tag.kind is TagKind.REGEX else ()
    return Tag(texts[0], TagKind.LITERAL, texts[0]) if texts else tag


def _capture_options(facts: GrammarFacts, tags: Sequence[Tag]) -> tuple[Binding, ...]:
    """Each option fixes the texts that some regexes match, and so what the varstrings become."""
    varstrings = [tag for tag in tags if tag.kind is TagKind.VARSTRING]
    regexes = [tag for tag in tags if tag.kind is TagKind.REGEX]
    if not varstrings or not regexes:
        return ()
    groupings = [regexes] * (1 < len(regexes) <= 3) + [[tag] for tag in regexes[:6]]
    options = []
    for group in groupings:
        for texts in islice(zip(*map(_instances, group), strict=False), 3):
            binding: Binding = {}
            captured: list[str] = []
            for tag, text in zip(group, texts, strict=True):
                binding[tag] = facts.sets.of_tag(Tag(text, TagKind.LITERAL, text))
                match = search(tag, text)
                captured += match.groups("") if match else ()
            for tag in varstrings:
                binding[tag] = facts.sets.of_tag(
                    parse_tag(expansion(tag, tag.text, captured), escaped=not tag.keeps_escapes)
                )
            options.append(binding)
    return tuple(options)


def _instances(tag: Tag) -> list[str]:
    return [
        t for t in samples(tag) if place_of(tag) is Place.TAG or place_of_text(t) is place_of(tag)
    ]
