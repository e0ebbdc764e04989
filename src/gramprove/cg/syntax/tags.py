"""Tags, as a grammar writes them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import field
from enum import Enum, auto
from functools import reduce

from gramprove.cg.syntax._hashes import hash_text, mix
from gramprove.cg.syntax._records import record
from gramprove.cg.syntax.arithmetic import parse_arithmetic


class TagKind(Enum):
    LITERAL = auto()
    """`n`, `"lemma"`, `"<form>"`, `@f`, `>>>`, `<<<`: exactly that tag."""
    ANY = auto()
    """`*`."""
    CASELESS = auto()
    """`"b"i`, `/x/i`."""
    REGEX = auto()
    """`"b.*"r`, `/x/r`, and with `ignore_case` their `ri` forms."""
    LINE_REGEX = auto()
    """`/a__c/l`."""
    NUMERIC = auto()
    """`<W>5>`, `<W:7>`, `<W<MAX*0.9>`."""
    VARSTRING = auto()
    """`"$1"v`, `VSTR:x$1`."""
    VARIABLE = auto()
    """`VAR:v`, `VAR:v=1`."""
    META = auto()
    """`META:/x/r`."""
    SET = auto()
    """`SET:name`."""
    CONTEXT = auto()
    """`_TARGET_`, `_MARK_`, `_SAME_BASIC_`, `_LEFT_` and the like."""


@record(frozen=True, slots=True)
class Tag:
    """Two tags are equal when they are spelt alike and of one kind."""

    spelling: str
    """With prefix and suffix, without escapes and without a fail-fast `^`."""
    kind: TagKind = field(hash=False)
    text: str = field(compare=False)
    """Without prefix, suffix and enclosing slashes; quotes and angle brackets stay."""
    ignore_case: bool = field(default=False, compare=False)
    local: bool = field(default=False, compare=False)
    """`LVAR:`, a variable of the window."""
    keeps_escapes: bool = field(default=False, compare=False)
    """`PSTR:` and the suffix `p`: backslashes survive the expansion of the varstring."""


CONTEXT_TAGS = frozenset(
    ["_TARGET_", "_MARK_", "_ATTACHTO_", "_SAME_BASIC_", "_LEFT_", "_RIGHT_", "_ENCL_"]
    + [f"_C{number}_" for number in range(1, 10)]
)

_CLOSERS = {'"': '"', "<": ">", "/": "/"}
_PREFIXES = re.compile(r"(META:)?(VAR:)?()(SET:)?(VSTR:)?")
_NEWER_PREFIXES = re.compile(r"(META:)?(VAR:)?(LVAR:)?(SET:)?([VP]STR:)?")
_NUMERIC = re.compile(r"<+[^<>=:!]+[<>=:!]+(?:MAX|MIN|[-.0-9]+)>(?:.*>)?", re.DOTALL)
_ESCAPE = re.compile(r"\\(.?)", re.DOTALL)
_CODE_POINT = re.compile(r"\\u(?:([0-9a-fA-F]{4})|\{(0*10[0-9a-fA-F]{4}|0*[0-9a-fA-F]{1,5})\})")


def parse_tag(spelling: str, *, escaped: bool = False, newer: bool = False) -> Tag:
    """The tag spelt so. Any string is a tag; a fail-fast `^` is the caller's to remove.

    With `escaped`, backslashes are dropped as in a grammar file. With `newer`, `LVAR:`, `PSTR:`,
    the suffix `p`, `\\u` escapes and arithmetic have the meaning they got after vislcg3 1.3.9.
    """
    if newer and "\\u" in spelling:
        spelling = _with_code_points(spelling)
    prefixes = (_NEWER_PREFIXES if newer else _PREFIXES).match(spelling)
    assert prefixes is not None
    meta, variable, local, named_set, varstring = prefixes.groups()
    prefix, body = prefixes[0], spelling[prefixes.end() :]
    if varstring:
        return Tag(spelling, TagKind.VARSTRING, body, keeps_escapes=varstring == "PSTR:")
    suffix = ""
    if not (newer and (variable or local)):
        body, suffix = _split_suffix(body, "rivlp" if newer else "rivl")
    if escaped and "\\" in body:
        body = _ESCAPE.sub(r"\1", body)
    if not prefix and not suffix:
        is_sum = newer and body[:1] == "<" and parse_arithmetic(body)
        return Tag(body, TagKind.NUMERIC if is_sum else _kind_of_bare(body), body)
    if named_set:
        kind = TagKind.SET
    elif "v" in suffix or "p" in suffix:
        kind = TagKind.VARSTRING
    elif meta:
        kind = TagKind.META
    elif variable or local:
        kind = TagKind.VARIABLE
    elif "l" in suffix:
        kind = TagKind.LINE_REGEX
    else:
        kind = TagKind.REGEX if "r" in suffix else TagKind.CASELESS
    text = body[1:-1] if suffix.strip("vp") and body[0] == "/" else body
    return Tag(prefix + body + suffix, kind, text, "i" in suffix, bool(local), "p" in suffix)


def is_wordform(text: str) -> bool:
    return text[:2] == '"<' and text[-2:] == '>"' and len(text) > 4


def tag_hash(text: str) -> int:
    """vislcg3's hash of a plain tag, by which it orders tags."""
    return hash_text(text)


def fold_hashes(parts: Iterable[int], start: int = 0) -> int:
    """vislcg3's hash of several hashes, by which it orders readings."""
    return reduce(lambda state, part: mix(part, state), parts, start)


def prefix_and_suffix(tag: Tag) -> tuple[str, str]:
    """What the tag's spelling has before and after its text, slashes aside."""
    if len(tag.spelling) == len(tag.text):
        return "", ""
    prefixes = _NEWER_PREFIXES.match(tag.spelling)
    assert prefixes is not None
    body = tag.spelling[prefixes.end() :]
    return prefixes[0], "" if body == tag.text else body[len(body.rstrip("rivlp")) :]


def _split_suffix(body: str, letters: str) -> tuple[str, str]:
    closer = _CLOSERS.get(body[:1])
    if closer is None or body[-1] == closer:
        return body, ""
    stem = body.rstrip(letters)
    suffix = body[len(stem) :]
    # `l` brings `r` with it, and no letter counts twice.
    if stem[-1] != closer or len(set(suffix)) < len(suffix) or "l" in suffix.partition("r")[2]:
        return body, ""
    return stem, suffix


def _kind_of_bare(text: str) -> TagKind:
    if text[:1] == "<":
        if len(text) < 256 and _NUMERIC.fullmatch(text):
            return TagKind.NUMERIC
    elif text == "*":
        return TagKind.ANY
    elif text in CONTEXT_TAGS:
        return TagKind.CONTEXT
    return TagKind.LITERAL


def _with_code_points(spelling: str) -> str:
    text = _CODE_POINT.sub(lambda escape: chr(int(escape[1] or escape[2], 16)), spelling)
    # Two escapes may spell one character as a surrogate pair.
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
