"""What the cursor points at: a set's contents, or a rule's verdict with its witness."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gramprove.cg.page.scenes import CohortView, Scene
from gramprove.cg.prove import SCOPE_WORDING, name_lines
from gramprove.cg.syntax.model import Grammar, Rule, SetExpression, Span, TagSet, UnifiedSet
from gramprove.editor.names import Name, name_at
from gramprove.editor.revision import Revision

_MOST_CHARACTERS = 800
_MARKDOWN = re.compile(r"(`[^`\n]+`)|([\\*_\[\]<>$~&#|!`])")


class Passage(NamedTuple):
    text: str
    language: str | None = None
    """That of a code block; None for prose."""


def hover_at(revision: Revision, file: str, offset: int) -> tuple[list[Passage], Span] | None:
    grammar = revision.grammar
    assert grammar
    name = name_at(grammar, file, offset)
    if name and (name.definitions or name.set):
        return list(_about_name(grammar, name)), name.span
    statement = grammar.outline.statement_at(file, offset)
    if statement is None or statement.rule is None:
        return None
    return list(_about_rule(revision, grammar, grammar.rules[statement.rule])), statement.span


def as_markdown(passages: Iterable[Passage]) -> str:
    """The grammar's text stays text, whatever it holds."""
    parts = []
    for text, language in passages:
        if language is None:
            parts.append(_MARKDOWN.sub(lambda match: match[1] or "\\" + match[2], text))
        else:
            fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
            parts.append(f"{fence}{language}\n{text}\n{fence}")
    return "\n\n".join(parts)


def _about_name(grammar: Grammar, name: Name) -> Iterator[Passage]:
    written = [_abridged(grammar.text_of(each.span)) for each in name.definitions]
    if written:
        yield Passage("\n".join(written), "cg3")
    tag_set = name.set.base if isinstance(name.set, UnifiedSet) else name.set
    if tag_set and [each.keyword for each in name.definitions] != ["LIST"]:
        yield Passage("Its contents:")
        yield Passage(_abridged(_spelt_out(tag_set)), "cg3")


def _abridged(pieces: Iterable[str]) -> str:
    text = ""
    for piece in pieces:
        if len(text := text + piece) > _MOST_CHARACTERS:
            return text[:_MOST_CHARACTERS] + " …"
    return text


def _spelt_out(tag_set: TagSet, *, is_operand: bool = False) -> Iterator[str]:
    """Lazily, since sets that share parts can be far longer than the grammar."""
    if isinstance(tag_set, UnifiedSet):
        yield "&&" if tag_set.by_operand else "$$"
        yield from _spelt_out(tag_set.base, is_operand=True)
        return
    brackets = is_operand and (
        isinstance(tag_set, SetExpression) or len(tag_set.items) + len(tag_set.vetoes) != 1
    )
    yield "[" * brackets
    if isinstance(tag_set, SetExpression):
        for operator, operand in zip(("", *tag_set.operators), tag_set.operands, strict=True):
            yield operator and f" {operator.replace('|', 'OR')} "
            yield from _spelt_out(operand, is_operand=True)
    else:
        items = [" ".join(tag.spelling for tag in item) for item in tag_set.items]
        items += [f"^{tag.spelling}" for tag in tag_set.vetoes]
        yield " OR ".join(f"({item})" for item in sorted(items))
    yield "]" * brackets


def _about_rule(revision: Revision, grammar: Grammar, rule: Rule) -> Iterator[Passage]:
    verdict = revision.verdicts.get(rule.index)
    if verdict is None:
        has_stopped = revision.is_broken or revision.is_finished
        why = "the grammar has errors" if has_stopped else "the check is under way"
        yield Passage(f"No verdict yet: {why}.")
        return
    scene = revision.stage.scene(verdict)
    if obstacle := verdict.obstacle:
        yield Passage(f"Dead {SCOPE_WORDING[str(verdict.scope)]}: {obstacle.reason}.")
        if scene:
            blockers = name_lines([grammar.rules[index] for index in obstacle.blockers], rule)
            start = "On its own" if obstacle.example_needs_more else f"Without {blockers}"
            yield Passage(f"{start} it would fire on:")
    elif verdict.witness:
        yield Passage("Live. It fires on:")
    else:
        yield Passage(f"Unknown: {verdict.doubt}.")
    if scene:
        yield Passage("\n".join(_as_diff(scene)), "diff")
        if scene.earlier:
            earlier = name_lines([grammar.rules[index] for index in scene.earlier], rule)
            yield Passage(f"The input has already been through {earlier}.")


def _as_diff(scene: Scene) -> Iterator[str]:
    yield from (f" <STREAMCMD:SETVAR:{variable}>" for variable in scene.variables)
    before, after = _lines(scene.before), _lines(scene.after)
    kept = [line for line in before if line in after]
    if kept != [line for line in after if line in before]:
        kept = []  # Cohorts have moved.
    old, new = iter(before), iter(after)
    for common in (*kept, None):
        for sign, lines in (("-", old), ("+", new)):
            for line in lines:
                if line == common:
                    break
                yield from (sign + part for part in line[1].split("\n"))
        if common:
            yield from (" " + part for part in common[1].split("\n"))


def _lines(views: Iterable[CohortView]) -> list[tuple[int, str]]:
    """Each with the number of its cohort, so that like readings of two cohorts differ."""
    return [
        (view.number, text)
        for view in views
        for text in (
            view.head,
            *("    " + each.replace("\n", "\n    ") for each in (*view.readings, *view.remarks)),
            *["(end of window)"] * view.ends_window,
        )
    ]
