"""The words that sentences are made of: one for each symbol, or real ones from a lexicon."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

from gramprove.cg.prove import Token
from gramprove.cg.semantics.atoms import Atom, Place, place_of_text
from gramprove.cg.semantics.sets import plain_items
from gramprove.cg.semantics.vocabulary import Analysis, Demand, Reading, Supply
from gramprove.cg.syntax.model import Grammar
from gramprove.cg.syntax.tags import Tag, TagKind
from gramprove.errors import InputError

if TYPE_CHECKING:
    from gramprove.cg.lexicon import Lexicon

MAX_SYMBOLS = 1_000
MAX_SYMBOLS_WITH_LEXICON = 30

Symbol = tuple[str, ...]
"""The tags of one reading, as a stream has them."""

FORM, LEMMA = '"<%word>"', '"%word"'
"""For a symbol that has none of its own."""

_TAG = r'"[^"\n]+"(?![^\s)])|[^\s"()][^\s")]*'
_HELP = """name the symbols, as in --alphabet 'det (n sg) "be"', or in a LIST Alphabet"""


class Word(NamedTuple):
    label: str
    token: Token


def parse_alphabet(text: str) -> list[Symbol]:
    """Tags between spaces; several in parentheses make one symbol."""
    symbols = []
    pattern = rf"\(\s*((?:(?>{_TAG})\s*)+)\)(?!\S)|((?>{_TAG}))(?!\S)|(\S+)"
    for group, tag, other in re.findall(pattern, text):
        if '"' in other:
            raise InputError(f"cannot read {other} in the alphabet", help=_HELP)
        symbols.append(tuple(re.findall(_TAG, group)) or (tag or other,))
    return list(dict.fromkeys(symbols))


def alphabet_of(grammar: Grammar) -> list[Symbol]:
    """The items of the set called Alphabet, or else the plain tags that no rule writes."""
    definitions = reversed(grammar.outline.definitions)
    named = next((each for each in definitions if each.name == "Alphabet" and each.set), None)
    if named and named.set:
        items = plain_items(named.set)
        if not items or any(tag.kind is not TagKind.LITERAL for item in items for tag in item):
            message = "the set Alphabet must be a list of plain tags"
            raise InputError(message, named.span.file, named.span.line, help=_HELP)
        return sorted(tuple(sorted(tag.text for tag in item)) for item in items)
    made = {tag for rule in grammar.rules for tag in rule.tags if tag not in rule.other_tags}
    used = {use.tag for use in grammar.outline.tag_uses} - made
    plain = {tag.text for tag in used if tag.kind is TagKind.LITERAL} - {">>>", "<<<"}
    return [(text,) for text in sorted(plain) if place_of_text(text) is not Place.FORM]


def check_size(symbols: Sequence[Symbol], *, with_lexicon: bool) -> None:
    limit = MAX_SYMBOLS_WITH_LEXICON if with_lexicon else MAX_SYMBOLS
    if not symbols:
        raise InputError("the alphabet is empty", help=_HELP)
    if len(symbols) > limit:
        beside = " with a lexicon" * with_lexicon
        message = f"the alphabet has {len(symbols):,} symbols; the limit{beside} is {limit:,}"
        raise InputError(message, help=_HELP)


def label_of(symbol: Symbol) -> str:
    return symbol[0] if len(symbol) == 1 else f"({' '.join(symbol)})"


def word_with(symbols: Sequence[Symbol]) -> Word:
    """A made-up word with a reading for each symbol."""
    forms = {_only(symbol, Place.FORM) or FORM for symbol in symbols}
    if len(forms) > 1:
        raise InputError(
            "symbols with different word forms cannot be the readings of one word",
            help="leave word forms out of the alphabet, or give a --lexicon",
        )
    readings = tuple(map(_reading, symbols))
    return Word("/".join(map(label_of, symbols)), Token(forms.pop(), readings))


def _reading(symbol: Symbol) -> Reading:
    tags = tuple(tag for tag in symbol if place_of_text(tag) is Place.TAG)
    return (Analysis(_only(symbol, Place.LEMMA) or LEMMA, tags),)


def _only(symbol: Symbol, place: Place) -> str | None:
    found = [tag for tag in symbol if place_of_text(tag) is place]
    if len(found) > 1:
        raise InputError(f"no reading can be {label_of(symbol)}: it has one lemma and one form")
    return found[0] if found else None


def real_words(
    symbols: Sequence[Symbol], lexicon: Lexicon, grammar: Grammar
) -> tuple[list[Word], list[Symbol]]:
    """A word for each symbol and each pair, with all its readings; and the symbols without one.

    Of words whose readings have the same symbols, the first is kept.
    """
    vocabulary = lexicon.vocabulary(grammar)
    atoms = {tag: Atom([Tag(tag, TagKind.LITERAL, tag)]) for symbol in symbols for tag in symbol}
    words: dict[frozenset[tuple[Symbol, ...]], Word] = {}

    def find(*wanted: Symbol) -> bool:
        demands = [Demand(n, 0, atoms[tag], True) for n, tags in enumerate(wanted) for tag in tags]
        found = vocabulary.supply(len(wanted), demands)
        if isinstance(found, Supply):
            form, readings = found.word
            held = ({form, main.lemma, *main.tags} for main, *_ in readings)
            kinds = frozenset(tuple(filter(tags.issuperset, symbols)) for tags in held)
            shown = sorted("+".join(map(label_of, kind)) or "_" for kind in kinds)
            words.setdefault(kinds, Word(f"{form[2:-2]}[{'/'.join(shown)}]", Token(form, readings)))
        return isinstance(found, Supply)

    present = list(filter(find, symbols))
    for pair in combinations(present, 2):
        find(*pair)
    return list(words.values()), [symbol for symbol in symbols if symbol not in present]
