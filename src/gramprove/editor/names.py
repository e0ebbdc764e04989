"""Where sets, templates and tags are defined and used, and the outline of a file."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeVar

from lsprotocol import types

from gramprove.cg.syntax.model import Grammar, Span, TagSet
from gramprove.cg.syntax.outline import HEADERS, Statement
from gramprove.editor.places import Places

T = TypeVar("T")

_LONGEST_LABEL = 80


@dataclass(frozen=True)
class Name:
    """A set, template or tag under the cursor."""

    span: Span
    definitions: list[Statement]
    uses: list[Span]
    set: TagSet | None = None
    """What it stands for at this place; a later `+=` does not count."""


def name_at(grammar: Grammar, file: str, offset: int) -> Name | None:
    outline = grammar.outline

    def here(items: Iterable[tuple[T, Span | None]]) -> tuple[T, Span] | None:
        found = ((item, s) for item, s in items if s and s.start <= offset <= s.end)
        return next(((item, span) for item, span in found if span.file == file), None)

    def of_set(name: str | None, span: Span, tag_set: TagSet) -> Name:
        definitions = [each for each in outline.definitions if each.set and each.name == name]
        uses = [use.span for use in outline.set_uses if use.name == name]
        return Name(span, definitions, uses, tag_set)

    def of_template(name: str | None, span: Span) -> Name:
        definitions = [each for each in outline.definitions if not each.set and each.name == name]
        return Name(span, definitions, [at for used, at in outline.template_uses if used == name])

    if defined := here((each, each.name_span) for each in outline.definitions):
        statement, span = defined
        if statement.set:
            return of_set(statement.name, span, statement.set)
        return of_template(statement.name, span)
    if used := here((use, use.span) for use in outline.set_uses):
        return of_set(used[0].name, used[1], used[0].set)
    if template := here(outline.template_uses):
        return of_template(*template)
    if tag := here((use.tag, use.span) for use in outline.tag_uses):
        return Name(tag[1], [], [use.span for use in outline.tag_uses if use.tag == tag[0]])
    return None


def definitions_at(grammar: Grammar, file: str, offset: int) -> list[Span]:
    """For an INCLUDE, the start of its file."""
    statement = grammar.outline.statement_at(file, offset)
    if statement and statement.keyword == "INCLUDE" and statement.name in grammar.sources:
        return [Span(statement.name, 1, 0, 0)]
    name = name_at(grammar, file, offset)
    return [each.name_span or each.span for each in name.definitions] if name else []


def outline_of(grammar: Grammar, file: str, places: Places) -> list[types.DocumentSymbol]:
    """Sections hold their rules and definitions, and a WITH its rules."""
    top: list[types.DocumentSymbol] = []
    section, siblings = None, top
    inside: dict[int | None, list[types.DocumentSymbol]] = {}
    # A file that is included twice has its statements twice.
    statements = {s.span: s for s in grammar.outline.statements if s.span.file == file}
    for statement in statements.values():
        children: list[types.DocumentSymbol] = []
        symbol = _symbol(grammar, statement, places, children)
        if statement.keyword in HEADERS:
            top.append(symbol)
            section, siblings = symbol, children
            continue
        parent = None
        if statement.rule is not None:
            inside[statement.rule], parent = children, grammar.rules[statement.rule].parent
        inside.get(parent, siblings).append(symbol)
        if section and section.range.end < symbol.range.end:
            section.range = types.Range(section.range.start, symbol.range.end)
    return top


def _symbol(
    grammar: Grammar, statement: Statement, places: Places, children: list[types.DocumentSymbol]
) -> types.DocumentSymbol:
    span, keyword = statement.span, statement.keyword
    kind, label = types.SymbolKind.Property, " ".join(filter(None, (keyword, statement.name)))
    if keyword in HEADERS:
        kind = types.SymbolKind.Namespace
    elif statement.rule is not None:
        text = " ".join(grammar.text_of(span)[: _LONGEST_LABEL * 4].split())
        kind, label = types.SymbolKind.Function, statement.name or text[:_LONGEST_LABEL]
    elif statement.set or keyword == "TEMPLATE":
        kind, label = types.SymbolKind.Constant, statement.name or keyword
    whole = places.range(span)
    selection = places.range(statement.name_span) if statement.name_span else whole
    label = label.strip() or keyword
    return types.DocumentSymbol(label, kind, whole, selection, keyword, children=children)


def flattened(symbols: Iterable[types.DocumentSymbol], uri: str) -> list[types.SymbolInformation]:
    """The outline for an editor that knows no nesting."""
    flat = []
    for symbol in symbols:
        place = types.Location(uri, symbol.range)
        flat.append(types.SymbolInformation(location=place, name=symbol.name, kind=symbol.kind))
        flat += flattened(symbol.children or (), uri)
    return flat
