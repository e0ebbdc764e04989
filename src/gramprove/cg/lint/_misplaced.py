"""Parts of a rule that stand one parenthesis or one operator away from what was meant."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import groupby

from gramprove.cg.lint._subject import Subject
from gramprove.cg.semantics.atoms import Place, place_of
from gramprove.cg.syntax.model import RuleType, SetExpression, TagList, TagSet
from gramprove.cg.syntax.tags import Tag
from gramprove.report.codes import cg_lint as codes
from gramprove.report.findings import Finding

_KEYWORDS = ("BARRIER", "CBARRIER", "LINK", "NOT", "NEGATE")
_POSITION = re.compile(r"(?=.*[-*C/])[-*]*\d[-*C]*(?:/(?:-?\d|\*))?")


def tests_as_tags(subject: Subject) -> Iterator[Finding]:
    """A bare number can be a real tag, so `(1 det)` passes."""
    for group, grouped in groupby(subject.outline.tag_uses, key=lambda use: use.group):
        uses = list(grouped)
        if group is None or len(uses) < 2 or subject.is_blamed(uses[0]):
            continue
        words = [subject.grammar.text_of(use.span) for use in uses]
        odd = [
            (use, word)
            for use, word in zip(uses, words, strict=True)
            if (word in _KEYWORDS or (use is uses[0] and _POSITION.fullmatch(word)))
            and word not in subject.known_tags
        ]
        if not odd:
            continue
        use, word = odd[0]
        statement = subject.statement_at(group)
        rule = (
            None
            if statement is None or statement.rule is None
            else subject.grammar.rules[statement.rule]
        )
        if use is uses[0] and rule and rule.target_span and rule.target_span.start == group.start:
            message = f"this rule has no target, so `{subject.quote(group)}` is read as its tags"
            advice = "write the target before the first test"
        else:
            message = f"`{word}` is a tag here, since it stands inside a group of tags"
            advice = "close the parenthesis before it"
            if use is uses[0]:
                advice = (
                    "for all but a set, write (*) - (a)"
                    if word in _KEYWORDS
                    else "a position goes before the group"
                )
        subject.blamed_places.add(group)
        subject.blamed.update(each.tag for each, _ in odd)
        finding = subject.finding(codes.TEST_AS_TAGS, use.span, message, help=advice)
        yield subject.with_users(finding, [use.span], tags=[use.tag.spelling])


def or_after_plus(subject: Subject) -> Iterator[Finding]:
    """In a target, one word restricts the first alternative and no word the others."""
    for rule in subject.grammar.rules:
        target, span = rule.target, rule.target_span
        if not (span and isinstance(target, SetExpression)) or rule.wordform or rule.tests:
            continue
        first, *others = target.operands
        operators = "".join(target.operators)
        is_written_out = len(subject.alternatives_at(span)) == len(others)
        is_lopsided = _names_words(first) and not any(map(_names_words, others))
        if re.fullmatch(r"\+\|+", operators) and is_written_out and is_lopsided:
            head, *rest = subject.alternatives_at(span)
            word = head.rpartition("+")[0].strip()
            yield subject.finding(
                codes.OR_AFTER_PLUS,
                span,
                f"+ binds tighter than OR, so this rule acts on every word with `{rest[0]}`",
                help=f"if it is for the same word, repeat `{word} +` after each OR",
            )


def _names_words(tag_set: TagSet) -> bool:
    if not isinstance(tag_set, TagList):
        return isinstance(tag_set, SetExpression) and any(map(_names_words, tag_set.operands))
    return any(place_of(tag) is not Place.TAG for item in tag_set.items for tag in item)


def maps_without_prefix(subject: Subject) -> Iterator[Finding]:
    prefix = subject.grammar.mapping_prefix
    for rule in subject.grammar.rules:
        texts = [tag.text for tag in rule.tags if isinstance(tag, Tag)]
        if rule.type is not RuleType.MAP or any(text.startswith(prefix) for text in texts):
            continue
        for text in texts:
            # A tag that is also asked for without the prefix is meant so.
            if text not in subject.asked_for and prefix + text in subject.asked_for:
                yield subject.finding(
                    codes.MAP_WITHOUT_PREFIX,
                    rule.span,
                    f"this MAP adds `{text}`, which is no mapping tag, and is never asked for",
                    help=f"did you mean `{prefix}{text}`?",
                )
