"""The tags of one grammar, numbered by vislcg3's hash."""

from __future__ import annotations

import re

from gramprove.cg.syntax._hashes import hash_bytes, hash_text, mix
from gramprove.cg.syntax._lexical import Slip
from gramprove.cg.syntax.regex_check import RegexError, check_regex
from gramprove.cg.syntax.tags import Tag, TagKind, parse_tag, prefix_and_suffix

_PLAIN = re.compile(r'"[^\\]*"|[^\\^<"/*_:][^\\:]*')
_LINE_GAP = "(?:^|$| | .+? )"
_NEVER_STRICT = (TagKind.ANY, TagKind.VARSTRING, TagKind.META, TagKind.VARIABLE, TagKind.SET)


class TagTable:
    def __init__(self, *, newer: bool) -> None:
        self.newer = newer
        self.tags: dict[int, Tag] = {}
        self.by_token: dict[str, int] = {}
        self.special: set[int] = set()
        """Those that are not matched by mere presence."""
        self.fail_fast: set[int] = set()
        self.newer_tags: list[Tag] = []
        """As 1.3.9 reads them, those that later versions read otherwise."""

    def number(self, token: str) -> int:
        """The number of the tag that a grammar writes as `token`."""
        number = self.by_token.get(token)
        if number is None:
            if _PLAIN.fullmatch(token):
                number = self._store(Tag(token, TagKind.LITERAL, token), hash_text(token))
            else:
                number = self._parse(token)
            self.by_token[token] = number
        return number

    def number_of(self, tag: Tag, *, fail_fast: bool = False) -> int:
        prefix, suffix = prefix_and_suffix(tag)
        state = hash_bytes(b"^") if fail_fast else 0
        for marker in ("META:", "VAR:", "LVAR:", "SET:"):
            if marker in prefix:
                state = hash_bytes(marker.encode(), state)
        plain = hash_text(_stored_text(tag))
        state = mix(plain, state) if state else plain
        if tag.ignore_case:
            state = hash_bytes(b"i", state)
        # The three match-anything regexes are not compiled, and so not hashed as regexes.
        if ("r" in suffix or "l" in suffix) and tag.spelling[: -len(suffix)] not in _ANYTHING:
            state = hash_bytes(b"r", state)
        if tag.kind is TagKind.VARSTRING:
            state = hash_bytes(b"v", state)
        known = len(self.tags)
        number = self._store(tag, state)
        if len(self.tags) > known:
            if fail_fast:
                self.fail_fast.add(number)
            if fail_fast or tag.kind is not TagKind.LITERAL:
                self.special.add(number)
        return number

    def _store(self, tag: Tag, number: int) -> int:
        while (held := self.tags.setdefault(number, tag)) is not tag:
            if _stored_text(held) == _stored_text(tag):
                break
            number += 1
        return number

    def _parse(self, token: str) -> int:
        spelling = token.lstrip("^")
        tag = parse_tag(spelling, escaped=True, newer=self.newer)
        if not self.newer and tag != parse_tag(spelling, escaped=True, newer=True):
            self.newer_tags.append(tag)
        _check(tag, token)
        number = self.number_of(tag, fail_fast=spelling != token)
        if tag.kind is TagKind.LITERAL and spelling == token and "\\" not in tag.text:
            # Once `\^a` has been read, vislcg3 takes `^a` for that tag too.
            self.by_token[tag.text] = number
        return number


_ANYTHING = ('".*"', '"<.*>"', "<.*>")


def _stored_text(tag: Tag) -> str:
    return tag.text.replace("__", _LINE_GAP) if tag.kind is TagKind.LINE_REGEX else tag.text


def _check(tag: Tag, token: str) -> None:
    if not tag.text and not tag.spelling.startswith("//"):
        raise Slip(f"the tag `{token}` is empty", help="write \\^ for the character ^ itself")
    prefix, suffix = prefix_and_suffix(tag)
    if tag.kind is TagKind.VARIABLE and tag.text.partition("=")[1:] == ("=", ""):
        raise Slip(f"`{token}` has no value after the `=`")
    is_regex = "r" in suffix or "l" in suffix
    if tag.kind is TagKind.VARSTRING:
        if is_regex or "VAR:" in prefix or "META:" in prefix:
            raise Slip(
                f"`{token}` is a varstring, and so cannot be a regex or variable as well",
                help='to make a regex from a varstring, write VSTR:"..."r',
            )
        if "$" not in tag.text and "{" not in tag.text:
            raise Slip(f"the varstring `{token}` has no $1 or {{Set}}", help="drop the `v`")
    elif is_regex:
        slashed = tag.spelling[len(prefix)] == "/"
        try:
            check_regex(_stored_text(tag) if slashed else f"^{tag.text}$")
        except RegexError as error:
            raise Slip(f"the regular expression `{token}` {error.cause}", help=error.help) from None


def strict_option_for(tag: Tag) -> str | None:
    """The option that subjects the tag to STRICT-TAGS: "" if it needs none, None if none does."""
    if tag.kind in _NEVER_STRICT or tag.kind is TagKind.CONTEXT or tag.text in (">>>", "<<<"):
        return None
    if tag.kind in (TagKind.REGEX, TagKind.LINE_REGEX):
        return "strict-regex"
    if tag.kind is TagKind.CASELESS:
        return "strict-icase"
    ends = tag.text[0] + tag.text[-1]
    if ends == '""':
        is_form = tag.text.startswith('"<') and tag.text.endswith('>"')
        return "strict-wordforms" if is_form else "strict-baseforms"
    return "strict-secondary" if ends == "<>" else ""
