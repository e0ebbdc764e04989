"""The tags that an analyser's source declares, and patterns for those that other programs add."""

from __future__ import annotations

import html
import re

from gramprove.cg.syntax.regex_check import RegexError, check_regex
from gramprove.cg.syntax.tags import Tag, TagKind, parse_tag
from gramprove.errors import InputError
from gramprove.files import read_text
from gramprove.kinds import Kind, kind_of_text

MAX_BYTES = 256 * 2**20
_FORMATS = "--tags takes a root.lexc with Multichar_Symbols, a .dix with sdefs, or a list of tags"
_XML_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_SDEF = re.compile(r"""<sdef\s[^<>]*?(?<![\w-])n\s*=\s*(?:"([^"<]*)"|'([^'<]*)')""")
_LEXC_WORD = re.compile(r"!.*|((?:%.|[^ \t\n!%])+)")
_LEXC_ESCAPE = re.compile(r"%(.)")
_FLAG_DIACRITIC = re.compile(r"@[A-Z]\..*@")
_AFTER_SYMBOLS = ("LEXICON", "Definitions", "Declarations", "END")


def read_declared_tags(path: str, encoding: str | None = None) -> frozenset[str]:
    """As a grammar spells them. The format is told from the content."""
    text = read_text(path, encoding, limit=MAX_BYTES, xml=True)
    if re.search(r"<sdef\s", text):
        names = _SDEF.findall(_XML_COMMENT.sub("", text))
        tags = {html.unescape(double or single) for double, single in names}
    elif re.search(r"^[ \t]*Multichar_Symbols\b", text, re.MULTILINE):
        tags = _of_lexc(text)
    elif (kind := kind_of_text(text)) in (Kind.DIX, Kind.ANALYSER_SOURCE):
        tags = set()
    elif kind:
        raise kind.instead_of("a file of tags", path)
    else:
        words = (
            word for line in text.split("\n") if not _is_comment(line) for word in line.split()
        )
        tags = {spelling for word in words for spelling in (word, *_tags_in_symbol(word))}
    if not tags - {""}:
        raise InputError("this file declares no tags", path, help=_FORMATS)
    return frozenset(tags - {""})


def _is_comment(line: str) -> bool:
    return line.split()[:1] == ["#"]


def _of_lexc(text: str) -> set[str]:
    words = (found[1] for found in _LEXC_WORD.finditer(text) if found[1])
    symbols, has_begun = [], False
    for word in words:
        if has_begun and word in _AFTER_SYMBOLS:
            break
        if has_begun and not _FLAG_DIACRITIC.fullmatch(word):
            symbols.append(_LEXC_ESCAPE.sub(r"\1", word))
        has_begun |= word == "Multichar_Symbols"
    tags = {tag for symbol in symbols for tag in _tags_in_symbol(symbol)}
    if tags and any(symbol.startswith("+") for symbol in symbols):
        # GiellaLT's filters rename what stands before a derivation, and `?` marks an unknown word.
        tags |= {"?", *(f"Ex/{tag}" for tag in tags if "/" not in tag)}
    return tags


def _tags_in_symbol(symbol: str) -> list[str]:
    if len(symbol) > 2 and symbol[0] + symbol[-1] == "<>":
        return [symbol[1:-1]]
    if len(symbol) > 1 and "+" in (symbol[0], symbol[-1]):
        tags = list(filter(None, symbol.split("+")))
        return [*tags, *(tag.removesuffix("#") for tag in tags)]
    return []


def input_pattern(written: str) -> Tag:
    """A tag or regex as a grammar writes it, or a tag with `*` for any run of characters."""
    tag = parse_tag(written)
    if tag.kind in (TagKind.LITERAL, TagKind.ANY) and "*" in written:
        pieces = (re.sub(r"\W", r"\\\g<0>", piece) for piece in re.split(r"\.?\*", written))
        tag = parse_tag(f"/^{'.*'.join(pieces)}$/r")
    is_usable = tag.kind in (TagKind.LITERAL, TagKind.CASELESS, TagKind.NUMERIC, TagKind.REGEX)
    fault = None if is_usable and tag.text else "is no tag that a reading can have"
    try:
        check_regex(tag.text if tag.kind is TagKind.REGEX else "")
    except RegexError as error:
        fault = str(error)
    if fault:
        raise InputError(
            f"--input-tag {written} {fault}",
            help="give a tag, a pattern such as '@*', or a regex such as '<.*>r'",
        )
    return tag
