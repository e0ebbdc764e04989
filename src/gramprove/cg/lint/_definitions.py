"""Definitions that the grammar could do without."""

from __future__ import annotations

from collections.abc import Hashable, Iterator

from gramprove.cg.lint._subject import Subject
from gramprove.cg.syntax.model import SetExpression, TagList, TagSet, UnifiedSet
from gramprove.cg.syntax.outline import Statement
from gramprove.report.codes import cg_lint as codes
from gramprove.report.findings import Finding


def unused_definitions(subject: Subject) -> Iterator[Finding]:
    """Only those that nothing names: what they alone use shows once they are gone."""
    used_names = {
        each.name for each, users in subject.outline.users.items() if users and not each.extends
    }
    for definition, users in subject.outline.users.items():
        name, span = definition.name or "", definition.name_span
        repeats_used_set = name in used_names and not definition.extends
        if users or span is None or repeats_used_set or name.startswith("_S_"):
            continue
        if _declares_tag(definition):
            continue
        if definition.extends and len(subject.outline.users.get(definition.extends, ())) > 1:
            message = f"nothing uses `{name}` after these items are added to it"
            help = "+= affects only later uses: move it up"
        else:
            message = f"nothing uses the {'set' if definition.set else 'template'} `{name}`"
            help = None
        yield subject.finding(codes.UNUSED_SET, span, message, help=help)


def _declares_tag(definition: Statement) -> bool:
    """`LIST Ess = Ess` stands in the inventory of the analyser's tags, used or not."""
    items = definition.set.items if isinstance(definition.set, TagList) else ()
    return any(len(item) == 1 and item[0].spelling == definition.name for item in items)


def duplicate_sets(subject: Subject) -> Iterator[Finding]:
    first: dict[Hashable, Statement] = {}
    unified = {
        use.definition for use in subject.outline.set_uses if isinstance(use.set, UnifiedSet)
    }
    for definition in subject.outline.definitions:
        if definition.set is None or definition.name_span is None:
            continue
        earlier = first.setdefault(_content(definition.set), definition)
        if earlier is definition or earlier.name_span is None or earlier.span == definition.span:
            continue
        if definition.set in subject.unmatchable or _is_deliberate(subject, definition):
            continue
        shares_binding = {earlier, definition} <= unified and earlier.set is definition.set
        same_name = earlier.name == definition.name
        yield subject.finding(
            codes.DUPLICATE_SET,
            definition.name_span,
            f"`{definition.name}` is defined twice"
            if same_name
            else f"`{definition.name}` has the same content as `{earlier.name}`",
            related=[(earlier.name_span, "")],
            notes=["to vislcg3 they are one set: unifying one binds the other too"]
            * shares_binding,
            help="delete one"
            if same_name
            else "to bind them apart, add to one of them an item that no reading has"
            if shares_binding
            else f"if they should stay alike, write SET {definition.name} = {earlier.name} ;",
        )


def _content(tag_set: TagSet) -> Hashable:
    if isinstance(tag_set, TagList):
        return frozenset(map(frozenset, tag_set.items)), tag_set.vetoes
    if isinstance(tag_set, SetExpression) and set(tag_set.operators) in ({"|"}, {"+"}):
        return tag_set.operators[0], frozenset(tag_set.operands)
    return tag_set


def _is_deliberate(subject: Subject, definition: Statement) -> bool:
    """`SET A = B`; or a set that only vislcg3's hash makes the same, which has its own finding."""
    words = subject.grammar.text_of(definition.span).rstrip(";").split()
    if definition.keyword == "SET" and len(words) == 4 and not words[3].startswith("("):
        return True
    return any(subject.statement_at(w.span) is definition for w in subject.grammar.warnings)
