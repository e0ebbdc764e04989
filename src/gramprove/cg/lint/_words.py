"""What a rule asks of a word, where the lexicon shows that the word is built otherwise."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from gramprove.cg.lint._edits import replacing
from gramprove.cg.lint._subject import Subject
from gramprove.cg.semantics.atoms import Place, place_of
from gramprove.cg.semantics.sets import plain_items
from gramprove.cg.semantics.vocabulary import Demand, Supply, Word
from gramprove.cg.syntax.model import Position, Rule, Span, TagList, TagSet
from gramprove.cg.syntax.outline import TagUse
from gramprove.cg.syntax.tags import Tag, TagKind, parse_tag
from gramprove.report.codes import cg_lint as codes
from gramprove.report.findings import Finding

_UNKNOWN_WORD = parse_tag(r'"\*.*"r')
_MOST_PATTERNS = 12
"""A longer list is a vocabulary, of which a lexicon may well lack some, and slow to look up."""


def patterns_for_forms(subject: Subject) -> Iterator[Finding]:
    """`".*ing"r` is tried on the lemma `walk`, and not on the word form `walking`."""
    if subject.lexicon is None or not subject.lexicon.complete:
        return
    patterns = defaultdict(list)
    for use in subject.outline.tag_uses:
        if _is_lemma_pattern(subject, use):
            patterns[subject.statement_at(use.span)].append(use)
    for use in (use for uses in patterns.values() if len(uses) <= _MOST_PATTERNS for use in uses):
        if use.tag in subject.blamed or not subject.rules_using([use.span]):
            continue
        written = subject.grammar.text_of(use.span)
        inner, _, suffix = written[1:].rpartition('"')
        as_form = f'"<{inner}>"{suffix}'
        groups = subject.groups_in(use.group) if use.group else ()
        beside = [tag for _, tags in groups for tag in tags if tag != use.tag]
        if _may_be_written(subject, use.tag) or any(map(subject.writes.adds, beside)):
            continue
        if _word_with(subject, [use.tag, *beside], None):
            continue
        if word := _word_with(subject, [parse_tag(as_form, escaped=True), *beside], 0):
            if not beside:
                subject.blamed.add(use.tag)
            subject.blamed_places.add(use.group or use.span)
            example = f"`{word.form[2:-2]}` has the lemma `{word.readings[0][0].lemma}`"
            finding = subject.finding(
                codes.PATTERN_FOR_FORM,
                use.span,
                f"`{written}` is tried on lemmas, but only word forms were found that match it",
                notes=[f"for instance, {example}"],
                help=f"for the word form, write {as_form}",
                suggestions=[replacing(subject, use.span, as_form)],
            )
            yield subject.with_users(finding, [use.span], tags=[use.tag.spelling])


def _is_lemma_pattern(subject: Subject, use: TagUse) -> bool:
    """Not one for unknown words, nor one that is there to capture."""
    tag = use.tag
    if tag.kind is not TagKind.REGEX or place_of(tag) is not Place.LEMMA:
        return False
    is_plain = subject.grammar.text_of(use.span)[0] == '"' and not subject.is_blamed(use)
    return is_plain and not any(mark in tag.text for mark in ("\\*", "<", ">"))


def _may_be_written(subject: Subject, pattern: Tag) -> bool:
    atom, arrivals = subject.atom(pattern), subject.arrivals
    lemmas = (tag for tag in subject.writes.names if place_of(tag) is Place.LEMMA)
    is_own = any(tag.kind is TagKind.VARSTRING or atom.matches(tag.text) for tag in lemmas)
    return is_own or (bool(subject.pipeline.after) and arrivals.earlier.may_write(atom))


def _word_with(subject: Subject, tags: Sequence[Tag], level: int | None) -> Word | None:
    """With the reading that has them first."""
    demands = [Demand(0, level, subject.atom(tag), True) for tag in tags]
    found = subject.vocabulary.supply(
        1, [*demands, Demand(0, 0, subject.atom(_UNKNOWN_WORD), False)]
    )
    if not isinstance(found, Supply):
        return None
    return found.word._replace(readings=(found.word.readings[found.met[0]],))


def missing_levels(subject: Subject) -> Iterator[Finding]:
    """One part of a rule names the word, and another looks at a subreading that it never has."""
    if subject.lexicon is None or not subject.lexicon.complete:
        return
    for rule in subject.grammar.rules:
        for position, place, is_needed in _looks_below(rule):
            named = (each for each in _words_at(subject, rule, position.offset))
            word = next(
                (text for text, tags in named if _lack(subject, tags, position.level)), None
            )
            if word is None or place in subject.blamed_places:
                continue
            subject.blamed_places.add(place)
            finding = subject.finding(
                codes.WRONG_SUBREADING,
                place,
                f"`{subject.quote(place)}` is tried on subreading {position.level}, "
                f"which `{word}` never has",
                help="a level counts the parts of one word, as in `do+not`: leave it out, "
                "or write /* for all levels together",
            )
            yield subject.with_users(finding, [place], stops_rule=is_needed)


def _looks_below(rule: Rule) -> Iterator[tuple[Position, Span, bool]]:
    """Each with whether the rule needs it to match."""
    if rule.level and rule.target_span:
        yield Position(level=rule.level), rule.target_span, True
    for test in rule.tests:
        at = test.position
        if at and at.level and test.set_span and at.modifiers <= {"C"} and not at.relation:
            yield at, test.set_span, not (test.inverted or test.negated)


def _words_at(subject: Subject, rule: Rule, offset: int) -> Iterator[tuple[str, list[Tag]]]:
    """The sets that must match there, if each item names a word: their text, and those words."""
    asked: list[tuple[TagSet, Span | None]] = [
        (test.set, test.set_span)
        for test in rule.tests
        if test.set and test.position and not (test.inverted or test.negated or test.quantifier)
        if replace(test.position, modifiers=test.position.modifiers - {"C"}) == Position(offset)
    ]
    if offset == 0:
        asked += [(TagList(((rule.wordform,),)), None)] if rule.wordform else []
        asked += [(rule.target, rule.target_span)] * (rule.level == 0)
    for tag_set, span in asked:
        items = plain_items(tag_set) or ()
        words = [
            next((t for t in item if place_of(t) in (Place.LEMMA, Place.FORM)), None)
            for item in items
        ]
        if (tags := list(filter(None, words))) and len(tags) == len(words):
            yield subject.quote(span) if span else tags[0].spelling, tags


def _lack(subject: Subject, words: Sequence[Tag], level: int | None) -> bool:
    exists = Demand(1, level, None, True)
    if subject.writes.may_bring_about(exists) or subject.blamed.issuperset(words):
        return False
    demands = (Demand(0, 0, subject.atom(word), True) for word in words)
    return all(
        not subject.writes.may_bring_about(each) and subject.vocabulary.refute(2, [each, exists])
        for each in demands
    )
