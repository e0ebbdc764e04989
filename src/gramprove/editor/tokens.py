"""Highlighting by what the parser made of each word, which no pattern can tell."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from lsprotocol import types
from lsprotocol.types import SemanticTokenTypes as Kind

from gramprove.cg.syntax.model import Grammar, Span, Test
from gramprove.cg.syntax.outline import Statement
from gramprove.cg.syntax.tags import Tag, TagKind
from gramprove.editor.places import Places

_KINDS = (
    *(Kind.Keyword, Kind.Operator, Kind.Comment, Kind.Number, Kind.Type, Kind.Macro),
    *(Kind.Function, Kind.Namespace, Kind.EnumMember, Kind.String, Kind.Regexp),
)
LEGEND = types.SemanticTokensLegend(
    [kind.value for kind in _KINDS], [types.SemanticTokenModifiers.Declaration.value]
)
_NUMBERS = {kind: number for number, kind in enumerate(_KINDS)}
_OTHER = re.compile(r"((?i:OR)\b|\$\$|&&|\+?=|[-+|^\\∩∆])|[A-Za-z][-\w]*")


class _Token(NamedTuple):
    start: int
    end: int
    kind: Kind
    is_declaration: bool = False


def tokens_in(grammar: Grammar, file: str, places: Places) -> list[int]:
    """In the protocol's encoding: five numbers each, relative to the token before."""
    text, data, last = grammar.sources[file], list[int](), 0
    for start, end, kind, is_declaration in _tokens(grammar, file):
        passed = text[last:start]
        step = places.units(passed.rpartition("\n")[2])
        # No token may leave its line, though a name can.
        length = places.units(text[start:end].partition("\n")[0])
        data += passed.count("\n"), step, length, _NUMBERS[kind], int(is_declaration)
        last = start
    return data


def _tokens(grammar: Grammar, file: str) -> Iterator[_Token]:
    """In order, and apart. In a statement, what is no name, tag or position is syntax."""
    statements = [each for each in grammar.outline.statements if each.span.file == file]
    known = [
        _Token(span.start, span.end, kind) for span, kind in _uses(grammar) if span.file == file
    ]
    known += (token for each in statements for token in _head(each))
    text, done = grammar.sources[file], 0
    edges = [_Token(at, at, Kind.Keyword) for s in statements for at in (s.span.start, s.span.end)]
    for token in sorted(known + edges, key=lambda token: (token.start, -token.end)):
        if token.start < done:
            continue
        others = list(_OTHER.finditer(text, done, token.start))
        if others and grammar.outline.statement_at(file, done):
            yield from (_Token(*m.span(), Kind.Operator if m[1] else Kind.Keyword) for m in others)
        if token.start < token.end:
            yield token
        done = token.end


def _head(statement: Statement) -> Iterator[_Token]:
    if span := statement.name_span:
        by_keyword = {"TEMPLATE": Kind.Macro, "INCLUDE": Kind.String}
        kind = Kind.Namespace if statement.rule is None else Kind.Function
        kind = Kind.Type if statement.set else by_keyword.get(statement.keyword, kind)
        yield _Token(span.start, span.end, kind, kind is not Kind.String)


def _uses(grammar: Grammar) -> Iterator[tuple[Span, Kind]]:
    outline = grammar.outline
    yield from ((span, Kind.Comment) for span in outline.comments)
    yield from ((use.span, Kind.Type) for use in outline.set_uses)
    yield from ((span, Kind.Macro) for _, span in outline.template_uses)
    yield from ((use.span, _kind_of(use.tag)) for use in outline.tag_uses)
    waiting: list[Test] = [test for rule in grammar.rules for test in rule.all_tests]
    waiting += grammar.templates.values()
    while waiting:
        step = waiting.pop()
        if step.position_span:
            yield step.position_span, Kind.Number
        waiting += (*step.alternatives, *([step.link] if step.link else ()))


def _kind_of(tag: Tag) -> Kind:
    if tag.kind in (TagKind.REGEX, TagKind.LINE_REGEX, TagKind.VARSTRING):
        return Kind.Regexp
    return Kind.String if tag.text.startswith('"') else Kind.EnumMember
