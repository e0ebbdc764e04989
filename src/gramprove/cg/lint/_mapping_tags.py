"""Tags that only a grammar can have added."""

from __future__ import annotations

from collections.abc import Iterator

from gramprove.cg.lint._edits import respelling
from gramprove.cg.lint._near_twins import is_slip_for
from gramprove.cg.lint._subject import Subject
from gramprove.cg.lint._wording import listed
from gramprove.cg.syntax.tags import Tag, TagKind
from gramprove.report.codes import cg_lint as codes
from gramprove.report.findings import Finding

_SHORTEST_TELLING = 6
"""Shorter tags, such as `@SUBJ` and `@SUBO`, often differ by one letter on purpose."""


def never_added_tags(subject: Subject) -> Iterator[Finding]:
    """Where the input's tags are known, `unknown-tag` says this, and of more tags."""
    arrivals, prefix = subject.arrivals, subject.grammar.mapping_prefix
    written = {tag.text for tag in subject.writes.names} | arrivals.earlier.written
    added = sorted(text for text in written if text.startswith(prefix))
    foreign = {tag for tags in arrivals.foreign.values() for tag in tags}
    for tag, uses in subject.uses_of_tag.items():
        if not _is_telling(tag, prefix) or tag.text in written or tag in subject.blamed:
            continue
        if tag not in foreign and (arrivals.is_bounded or arrivals.may_be_added(subject.atom(tag))):
            continue
        twin = next((text for text in added if is_slip_for(tag.text, text)), None)
        places = [use.span for use in uses if not subject.is_blamed(use)]
        users = [span for span in places if subject.rules_using([span])]
        if twin and users and not subject.writes.adds(tag):
            subject.blamed.add(tag)
            finding = subject.finding(
                codes.NEVER_ADDED_TAG,
                users[0],
                f"no rule adds the tag `{tag.spelling}`",
                related=[(span, "") for span in users[1:4]],
                help=f"did you mean `{twin}`? If an earlier grammar adds it, give --after",
                suggestions=[respelling(subject, tag, twin)],
            )
            yield subject.with_users(finding, users, tags=[tag.spelling])


def _is_telling(tag: Tag, prefix: str) -> bool:
    is_mapping = tag.kind is TagKind.LITERAL and tag.text.startswith(prefix)
    return is_mapping and len(tag.text) >= _SHORTEST_TELLING


def tags_from_elsewhere(subject: Subject) -> Iterator[Finding]:
    foreign = subject.arrivals.foreign
    tags = [tag for each in foreign.values() for tag in each if tag in subject.uses_of_tag]
    if not tags:
        return
    named = listed([f"`{tag.spelling}`" for tag in tags[:3]], "or")
    patterns = " ".join(f"--input-tag '{sigil}*'" for sigil in foreign)
    yield subject.finding(
        codes.TAGS_FROM_ELSEWHERE,
        subject.uses_of_tag[tags[0]][0].span,
        f"{len(tags):,} tags such as {named} come neither from the analyser nor from this grammar",
        notes=[
            "they look like an earlier grammar's, so the rules that ask for them are not blamed"
        ],
        help=f"name that grammar with --after, so that they are checked too, or give {patterns}",
    )
