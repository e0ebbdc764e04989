"""Set names, templates and tags. The text is half typed, so the context comes from its tokens."""

from __future__ import annotations

import re
from collections.abc import Collection
from enum import Enum, auto
from functools import lru_cache

from lsprotocol import types

from gramprove.cg.lint import escaped_tag
from gramprove.cg.syntax.model import Grammar, RuleType, Span
from gramprove.cg.syntax.outline import HEADERS
from gramprove.cg.syntax.tags import TagKind
from gramprove.editor.places import Places

_MOST_ITEMS = 300
_MOST_LINES = 5000
_LONGEST_DETAIL = 100
_TOKEN = re.compile(r'#.*|"(?:[^"\\]|\\.)*"?[^\s();]*|[();]|(?:\\.|[^\s();])+')
_STARTS_TEST = re.compile(
    r"(?i:NOT|NEGATE|ALL|NONE)|T:.*|[-*@<>CWOXxw]*\d[-*\w/<>@]*|r:.+|(?:p|pp|c|cc|s|\?)[*CSlrO]*"
)
_TAG_LISTS = frozenset(
    {"LIST", "OLIST", "DELIMITERS", "SOFT-DELIMITERS", "STRICT-TAGS", "LIST-TAGS", "PARENTHESES"}
)
_KEYWORDS = (*RuleType, *sorted(HEADERS | _TAG_LISTS), "SET", "TEMPLATE", "INCLUDE")

_Offers = dict[str, str | None]
"""Each text with its detail."""


class _Wanted(Enum):
    KEYWORD = auto()
    SET = auto()
    TEMPLATE = auto()
    TAG = auto()


def completions(
    grammar: Grammar, given_tags: Collection[str], file: str, offset: int, text: str, at: Places
) -> types.CompletionList | None:
    """`text` is the file as it is now, which `at` describes; `grammar` may be a little older."""
    tokens, typed = _statement_before(text, offset)
    if typed.startswith(("#", '"')):
        return None
    wanted = _wanted(tokens, typed)
    if wanted is _Wanted.TAG:
        typed, kind = typed.removeprefix("^"), types.CompletionItemKind.EnumMember
        # The word that is being typed is in the grammar too.
        offers: _Offers = {tag: "in the grammar" for tag in _tags_of(grammar) if tag != typed}
        offers |= {escaped_tag(tag): "in the input" for tag in given_tags}
    elif wanted is _Wanted.KEYWORD:
        offers, kind = dict.fromkeys(_KEYWORDS), types.CompletionItemKind.Keyword
    else:
        typed, kind = re.sub(r"^(?:T:|\$\$|&&)", "", typed), types.CompletionItemKind.Constant
        offers = _definitions(grammar, templates=wanted is _Wanted.TEMPLATE)
    sought = typed.casefold()
    found = sorted(
        (name for name in offers if sought in name.casefold()),
        key=lambda name: (not name.casefold().startswith(sought), name.casefold()),
    )
    span = at.range(Span(file, text.count("\n", 0, offset) + 1, offset - len(typed), offset))
    items = [
        types.CompletionItem(
            name, kind=kind, detail=offers[name], text_edit=types.TextEdit(span, name)
        )
        for name in found[:_MOST_ITEMS]
    ]
    return types.CompletionList(is_incomplete=len(found) > _MOST_ITEMS, items=items)


def _statement_before(text: str, offset: int) -> tuple[list[str], str]:
    """The finished tokens since the last `;`, and the one that the cursor ends."""
    *above, line = text[:offset].rsplit("\n", _MOST_LINES)
    matches = list(_TOKEN.finditer(line))
    is_typing = matches and matches[-1].end() == len(line) and matches[-1][0] not in "();"
    typed = matches.pop()[0] if is_typing else ""
    tokens: list[str] = []
    row = [match[0] for match in matches]
    while ";" not in row and above:
        tokens[:0] = row
        row = [token for token in _TOKEN.findall(above.pop()) if token[0] != "#"]
    tokens[:0] = row[len(row) - row[::-1].index(";") :] if ";" in row else row
    while tokens and (tokens[0].upper() in HEADERS or tokens[0] == "SETS" or tokens[0][0] == '"'):
        del tokens[0]
    return tokens, typed


def _wanted(tokens: list[str], typed: str) -> _Wanted:
    if not tokens:
        return _Wanted.KEYWORD
    if tokens[0].upper() in _TAG_LISTS:
        return _Wanted.TAG
    if typed.startswith("T:"):
        return _Wanted.TEMPLATE
    opened = []
    for number, token in enumerate(tokens):
        if token == "(":
            opened.append(number)
        elif token == ")" and opened:
            opened.pop()
    if not opened:
        return _Wanted.SET
    # Parentheses hold either a test or the tags of one reading.
    first = tokens[opened[-1] + 1 :][:1]
    return _Wanted.SET if first and _STARTS_TEST.fullmatch(first[0]) else _Wanted.TAG


def _definitions(grammar: Grammar, *, templates: bool) -> _Offers:
    return {
        each.name: " ".join(grammar.text_of(each.span)[:_LONGEST_DETAIL].split())
        for each in reversed(grammar.outline.definitions)
        if each.name and (each.set is None) == templates
    }


@lru_cache(maxsize=1)
def _tags_of(grammar: Grammar) -> frozenset[str]:
    tokens = grammar.outline.tags_by_token.items()
    plain = (token for token, tag in tokens if tag.kind is TagKind.LITERAL)
    return frozenset(token for token in plain if token[0] not in '"^')
