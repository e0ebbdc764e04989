"""Builds the edits that lints suggest. `cg/advice.py` checks that they parse."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import groupby

from gramprove.cg.lint._subject import Subject
from gramprove.cg.semantics.sets import tags_in
from gramprove.cg.syntax.model import Span
from gramprove.cg.syntax.outline import TagUse
from gramprove.cg.syntax.tags import Tag
from gramprove.report.findings import Edit, Suggestion

MEANT = "likely meant"
KEYWORDS = ("BARRIER", "CBARRIER", "LINK", "NOT", "NEGATE")
_OR = ("OR", "or", "|")
OPERATORS = (*_OR, "+", "-", "∩", "∆")
_EXCLUDING = ("-", "^", "\\", "∩", "∆")
_LONGEST_QUOTE = 70


def escaped_tag(tag: str) -> str:
    """As a grammar must write it."""
    if quoted := re.fullmatch(r'"(.+)"', tag):
        return '"' + re.sub(r'["\\]', r"\\\g<0>", quoted[1]) + '"'
    return re.sub(r"[\\\s();]|^#", r"\\\g<0>", tag)


def replacing(subject: Subject, span: Span, text: str, meaning: str | None = None) -> Suggestion:
    old, new = subject.quote(span), " ".join(text.split())
    new = new if len(new) <= _LONGEST_QUOTE else f"{new[: _LONGEST_QUOTE - 3]}..."
    title = f"Change {old} to {new}" if text else f"Delete {old}"
    return Suggestion(title, (Edit(span.file, span.start, span.end, text),), meaning)


def with_text(advice: str, suggestion: Suggestion | None) -> str:
    """The advice, and what it leads to if that is short."""
    text = " ".join(suggestion.edits[0].text.split()) if suggestion else ""
    return f"{advice}: {text}" if 0 < len(text) <= _LONGEST_QUOTE else advice


def respelling(subject: Subject, tag: Tag, right: str) -> Suggestion | None:
    """A tag is reported once, however often it is used, so every use is changed."""
    text = escaped_tag(right) + "i" * (tag.ignore_case and right.startswith('"'))
    spans = [use.span for use in subject.uses_of_tag.get(tag, ())]
    edits = tuple(
        Edit(at.file, at.start + subject.grammar.text_of(at).startswith("^"), at.end, text)
        for at in spans
    )
    where = f" in {len(edits)} places" * (len(edits) > 1)
    return Suggestion(f"Change {tag.spelling} to {right}{where}", edits) if edits else None


def regrouping(subject: Subject, groups: Sequence[Span]) -> Suggestion | None:
    """Moves the keywords, operators and names of sets out of these groups of tags."""
    texts = {group: _regrouped(subject, group) for group in groups}
    edits = tuple(Edit(at.file, at.start, at.end, text) for at, text in texts.items() if text)
    if len(edits) < len(texts):
        return None
    title = replacing(subject, groups[0], edits[0].text).title
    return Suggestion(
        title + f", and {len(edits) - 1} more like it" * (len(edits) > 1), edits, MEANT
    )


def _regrouped(subject: Subject, group: Span) -> str | None:
    """CG has no brackets for sets, so None if an operator beside the group would split it."""
    around = (
        span
        for _, span in subject.outline.expressions
        if span.file == group.file and span.start <= group.start < span.end
    )
    if (expression := next(around, None)) is None:
        return None
    source = subject.grammar.sources[group.file]
    before = "".join(source[expression.start : group.start].split()[-1:])
    after = "".join(source[group.end : expression.end].split()[:1])
    parts = _parts(subject, [use for use in subject.outline.tag_uses if use.group == group])
    if parts[:1] in (["NOT"], ["NEGATE"]):
        parts = ["(*)", "-", parts[1]] if len(parts) == 2 else []
    is_split = any(part in _OR for part in parts) and not {before, after} <= {"", *_OR}
    if is_split or (len(parts) > 1 and before in _EXCLUDING):
        return None
    text = " ".join(parts)
    return text if text and text != subject.quote(group) else None


def _parts(subject: Subject, uses: Sequence[TagUse]) -> list[str]:
    """Empty if some of the tags and names that belong together follow a `-`."""
    words = [subject.grammar.text_of(use.span) for use in uses]

    def is_syntax(index: int) -> bool:
        is_position = index > 0 and words[index - 1] in ("LINK", "NOT", "NEGATE")
        is_position = is_position and re.match(r"[-*@]*\d", words[index]) is not None
        return is_position or words[index] in (*KEYWORDS, *OPERATORS)

    parts: list[str] = []
    for syntax, indexes in groupby(range(len(uses)), key=is_syntax):
        run = [(words[index], _names_set(subject, uses[index].tag)) for index in indexes]
        if syntax:
            parts += [word for word, _ in run]
            continue
        tags = " ".join(word for word, is_name in run if not is_name)
        sets = [f"({tags})"] * bool(tags) + [word for word, is_name in run if is_name]
        if len(sets) > 1 and parts and parts[-1] in _EXCLUDING:
            return []
        parts += [each for name in sets for each in ("+", name)][1:]
    return parts


def _names_set(subject: Subject, tag: Tag) -> bool:
    definition = subject.definitions.get(re.sub(r"^(?:\$\$|&&)", "", tag.spelling))
    if definition is None or definition.set is None or subject.is_real(tag):
        return False
    return tag not in tags_in(definition.set)
