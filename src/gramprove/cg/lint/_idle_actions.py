"""Rules that fire, but whose action or test cannot do what it is there for."""

from __future__ import annotations

import re
from collections.abc import Iterator

from gramprove.cg.lint._edits import MEANT, replacing
from gramprove.cg.lint._subject import Subject
from gramprove.cg.lint._wording import listed
from gramprove.cg.prove import DISAMBIGUATING
from gramprove.cg.syntax.model import Position, Rule, RuleType
from gramprove.cg.syntax.tags import Tag, TagKind
from gramprove.report.codes import cg_lint as codes
from gramprove.report.findings import Finding


def idle_actions(subject: Subject) -> Iterator[Finding]:
    for rule in subject.grammar.rules:
        written = [*rule.tags, *rule.other_tags]
        if not all(isinstance(tag, Tag) and tag.kind is TagKind.LITERAL for tag in written):
            continue
        both = [
            f"`{tag.spelling}`"
            for tag in rule.tags
            if isinstance(tag, Tag) and tag in rule.other_tags
        ]
        if (
            rule.type is RuleType.SUBSTITUTE
            and len(rule.tags) == len(rule.other_tags) == len(both) == 1
        ):
            yield subject.finding(
                codes.IDLE_ACTION,
                rule.span,
                f"this SUBSTITUTE puts {both[0]} in its own place",
                help="one of the two tags is likely a slip",
            )
        elif rule.type is RuleType.COPY and both and _is_always_there(subject, rule):
            yield subject.finding(
                codes.IDLE_ACTION,
                rule.span,
                f"this COPY both takes away and adds {listed(both)}",
                help="EXCEPT should name the tag that the copy is to lose",
            )


def _is_always_there(subject: Subject, rule: Rule) -> bool:
    """`EXCEPT Case` beside `(Gen)` is an idiom: the target may have any case."""
    text = subject.grammar.text_of(rule.span)
    excepted = re.search(r"(?i)\bEXCEPT\s+\(([^()]*)\)", text)
    own = {tag.spelling for tag in rule.tags if isinstance(tag, Tag)}
    lost = set(excepted[1].split()) if excepted else set()
    prefix = subject.grammar.mapping_prefix
    return bool(lost & own) and all(tag in own or tag.startswith(prefix) for tag in lost)


def either_for_both(subject: Subject) -> Iterator[Finding]:
    """`SELECT A IF (0 A OR B)` asks nothing of B."""
    for rule in subject.grammar.rules:
        if rule.type not in DISAMBIGUATING or rule.level != 0:
            continue
        for test in rule.tests:
            is_plain = test.position == Position() and not (
                test.inverted or test.negated or test.link
            )
            span, own = test.set_span, rule.target_span and subject.quote(rule.target_span)
            names = subject.alternatives_at(span) if is_plain and span else []
            if span and own and len(set(names)) == len(names) == 2 and own in names:
                other = names[1 - names.index(own)]
                subject.blamed_places.update((span, test.span))
                yield subject.finding(
                    codes.EITHER_FOR_BOTH,
                    span,
                    f"the target already makes this test true, with or without `{other}`",
                    help=f"for a word that has both, write (0 {other})",
                    suggestions=[replacing(subject, span, other, MEANT)],
                )
