"""Tests at position 0 that are right as often as they are slips."""

from __future__ import annotations

from collections.abc import Iterator

from gramprove.cg.lint._subject import Subject
from gramprove.cg.prove import DISAMBIGUATING
from gramprove.cg.semantics.atoms import Place, place_of
from gramprove.cg.semantics.formulas import Formula
from gramprove.cg.semantics.sets import WINDOW_END, tags_in
from gramprove.cg.syntax.model import Position, Rule, Span, TagList, TagSet
from gramprove.cg.syntax.tags import TagKind
from gramprove.report.codes import cg_lint as codes
from gramprove.report.findings import Finding


def lemmas_for_forms(subject: Subject) -> Iterator[Finding]:
    """`SELECT Participle IF (0 ("estado"))` stops working once the noun `estado` is removed."""
    lexicon = subject.lexicon
    for rule, tested, place in _tests_at_zero(subject):
        if not isinstance(tested, TagList) or [len(item) for item in tested.items] != [1]:
            continue
        tag = tested.items[0][0]
        if place_of(tag) is not Place.LEMMA or tag.kind not in (TagKind.LITERAL, TagKind.CASELESS):
            continue
        if tag in subject.blamed or (lexicon and not lexicon.has_form(tag.text[1:-1])):
            continue
        if not subject.readings.allow(subject.sets.of(rule.target) & subject.sets.of(tested)):
            subject.blamed_places.add(place)
            yield subject.finding(
                codes.LEMMA_FOR_FORM,
                place,
                f"the lemma `{tag.spelling}` is never the target's own, "
                "so the rule stops working once that reading is removed",
                help=f'if the word is meant, write "<{tag.text[1:-1]}>"i',
            )


def other_readings(subject: Subject) -> Iterator[Finding]:
    """Only where the set splits the target's readings: else it plainly names an ambiguity."""
    for rule, tested, place in _tests_at_zero(subject):
        target, asked = subject.sets.of(rule.target), subject.sets.of(tested)
        tags = tags_in(tested)
        if place in subject.blamed_places or asked.has_holes:
            continue
        if all(place_of(tag) is Place.FORM or tag.text == WINDOW_END for tag in tags):
            continue
        if _overlap_partly(subject, target, asked) and (
            subject.lexicon or _likely_together(subject, rule.target, tested)
        ):
            text = subject.quote(place)
            yield subject.finding(
                codes.OTHER_READING,
                place,
                f"`{text}` may be matched by another reading than the target",
                help=f"to ask for both in one reading, add `+ {text}` to the target"
                if len(
                    subject.alternatives_at(place)
                    + subject.alternatives_at(rule.target_span or place)
                )
                == 2
                else "to ask for both in one reading, name each side with SET and join them with +",
            )


def _overlap_partly(subject: Subject, target: Formula, asked: Formula) -> bool:
    cases = (target & asked, target & ~asked, ~target & asked)
    return all(map(subject.readings.allow, cases))


def _likely_together(subject: Subject, target: TagSet, tested: TagSet) -> bool:
    """Without a lexicon: a lemma goes with any tag, and tags do if the grammar ever joins them."""
    ours, theirs = set(tags_in(target)), set(tags_in(tested))
    if any(place_of(tag) is Place.LEMMA for tag in ours ^ theirs):
        return True
    return any(not subject.companions.get(tag, set()).isdisjoint(theirs - ours) for tag in ours)


def _tests_at_zero(subject: Subject) -> Iterator[tuple[Rule, TagSet, Span]]:
    for rule in subject.grammar.rules:
        if rule.type in DISAMBIGUATING and rule.level == 0:
            for test in rule.tests:
                is_plain = test.position == Position() and not (test.inverted or test.negated)
                if is_plain and test.set and test.set_span:
                    yield rule, test.set, test.set_span
