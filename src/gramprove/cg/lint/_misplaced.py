"""Parts of a rule that stand one parenthesis or one operator away from what was meant."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from gramprove.cg.lint._edits import KEYWORDS, MEANT, regrouping, replacing, respelling, with_text
from gramprove.cg.lint._subject import Subject
from gramprove.cg.semantics.atoms import Place, place_of
from gramprove.cg.syntax.model import RuleType, SetExpression, TagList, TagSet
from gramprove.cg.syntax.tags import Tag, parse_tag
from gramprove.report.codes import cg_lint as codes
from gramprove.report.findings import Finding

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
            if (word in KEYWORDS or (use is uses[0] and _POSITION.fullmatch(word)))
            and word not in subject.known_tags
        ]
        if not odd:
            continue
        use, word = odd[0]
        rule, edit = subject.rule_at(group), None
        if use is uses[0] and rule and rule.target_span and rule.target_span.start == group.start:
            message = f"this rule has no target, so `{subject.quote(group)}` is read as its tags"
            advice = "write the target before the first test"
        else:
            message = f"`{word}` is a tag here, since it stands inside a group of tags"
            advice, edit = "close the parenthesis before it", regrouping(subject, [group])
            if use is uses[0]:
                advice = (
                    "for all but a set, take it from (*)"
                    if word in KEYWORDS
                    else "a position goes before the group"
                )
        subject.blamed_places.add(group)
        subject.blamed.update(each.tag for each, _ in odd)
        finding = subject.finding(
            codes.TEST_AS_TAGS, use.span, message, help=with_text(advice, edit), suggestions=[edit]
        )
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
            meant = " OR ".join([head, *(f"{word} + {each}" for each in rest)])
            yield subject.finding(
                codes.OR_AFTER_PLUS,
                span,
                f"+ binds tighter than OR, so this rule acts on every word with `{rest[0]}`",
                help=f"if it is for the same word, repeat `{word} +` after each OR",
                suggestions=[replacing(subject, span, meant, MEANT)],
            )


def _names_words(tag_set: TagSet) -> bool:
    if not isinstance(tag_set, TagList):
        return isinstance(tag_set, SetExpression) and any(map(_names_words, tag_set.operands))
    return any(place_of(tag) is not Place.TAG for item in tag_set.items for tag in item)


def lists_for_groups(subject: Subject) -> Iterator[Finding]:
    """`LIST PrnObj = prn obj` is named like `LIST MascFem = m f`, so the tags must go together."""
    for definition in subject.outline.definitions:
        items = definition.set.items if isinstance(definition.set, TagList) else ()
        name = re.sub(r"[-_]", "", definition.name or "").casefold()
        if definition.keyword != "LIST" or [len(item) for item in items] != [1, 1]:
            continue
        tags = [item[0] for item in items]
        spelt = {(one.text + two.text).casefold() for one, two in (tags, tags[::-1])}
        if name not in spelt or not _go_together(subject, *tags):
            continue
        uses = (use for tag in tags for use in subject.uses_of_tag[tag] if use.group is None)
        places = [use.span for use in uses if subject.statement_at(use.span) is definition]
        if len(places) != 2:
            continue
        first, last = sorted(places, key=lambda each: each.start)
        both = replace(first, end=last.end)
        edit = replacing(subject, both, f"({subject.grammar.text_of(both)})", MEANT)
        finding = subject.finding(
            codes.LIST_FOR_GROUP,
            both,
            f"`{definition.name}` matches a reading with either of these tags",
            help=with_text("for both in one reading, add parentheses", edit),
            suggestions=[edit],
        )
        yield subject.with_users(finding, [both])


def _go_together(subject: Subject, one: Tag, other: Tag) -> bool:
    """The grammar joins them elsewhere, or the lexicon has one of them only with the other."""
    groups = (use.group for use in subject.uses_of_tag[one] if use.group)
    if any({*tags} == {one, other} for group in groups for _, tags in subject.groups_in(group)):
        return True
    if subject.lexicon is None or not subject.blamed.isdisjoint((one, other)):
        return False
    first, second = (subject.sets.of(TagList(((tag,),))) for tag in (one, other))
    allow = subject.readings.allow
    return allow(first & second) and not (allow(first & ~second) and allow(second & ~first))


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
                    suggestions=[respelling(subject, parse_tag(text), prefix + text)],
                )
