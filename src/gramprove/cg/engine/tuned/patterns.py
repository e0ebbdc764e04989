"""Finds all the regex, case-insensitive and numeric tags that a text satisfies."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import partial

from gramprove.cg.engine.tag_search import TagSearch
from gramprove.cg.semantics.matching import (
    ANY_SECONDARY,
    fold_case,
    matches_text,
    searcher_of,
    slips_anchors,
)
from gramprove.cg.syntax.tags import Tag, TagKind

_Entry = tuple[str, "_Pattern"]
"""A text that every match contains once case is folded, and the pattern."""

_KEY_LENGTH = 3
_PIECE = re.compile(
    r"\\[pPNx]\{[^}]*\}|\\[^\W_]\w*|\\.|\[\^?\]?|\{[\d,]*\}[?+]?|[*+?][?+]?|.", re.DOTALL
)


def required_texts(pattern: str) -> list[str]:
    """Texts of which every match contains at least one. An empty text promises nothing."""
    if "(?" in pattern.replace("(?:", "") or "\\Q" in pattern or "\\(?:" in pattern:
        return [""]
    # For each open group: what its finished alternatives need, and the needs of the current one.
    groups: list[tuple[list[str], list[list[str]]]] = [([], [[""]])]
    class_depth = 0
    for piece in _PIECE.findall(f"{pattern.replace('(?:', '(')})"):
        if not groups:
            return [""]
        finished, needs = groups[-1]
        if class_depth or piece[0] == "[":
            class_depth += (piece[0] == "[") - (piece == "]")
            needs += [""], [""]
        elif piece == "(":
            groups.append(([], [[""]]))
        elif piece in "|)":
            finished += max(needs, key=lambda texts: min(map(_worth, texts)))
            needs[:] = [[""]]
            if piece == ")":
                groups.pop()
                if not groups:
                    result = finished
                else:
                    groups[-1][1].extend((finished, [""]))
        elif piece[0] in "*+?{":
            if needs[-1] != [""]:
                needs[-1] = [needs[-1][0][:-1]]
            elif len(needs) > 1:
                needs[-2] = [""]
            needs.append([""])
        elif piece in ".^$" or (piece[0] == "\\" and piece[1:2].isalnum()):
            needs += [""], [""]
        else:
            needs[-1] = [needs[-1][0] + piece[-1]]
    return [""] if groups else result


def _worth(text: str) -> float:
    return len(text) - 0.8 * sum(map(text.count, '"<>'))


class _Pattern:
    def __init__(self, tag: Tag, node: int, search: TagSearch) -> None:
        self._tag = tag
        self._search = search
        self.node = node
        self.matches: Callable[[str], object] = self._compile_and_match

    def _compile_and_match(self, text: str) -> object:
        """Most of a grammar's regexes never meet a text that they could match."""
        tag = self._tag
        if tag.kind is TagKind.NUMERIC:
            self.matches = partial(matches_text, tag)
        elif slips_anchors(tag):
            self.matches = lambda text: self._search.groups(tag, text) is not None
        else:
            self.matches = searcher_of(tag)
        return self.matches(text)


class _Shelf:
    """Patterns, filed under a few letters of the text that their matches contain."""

    def __init__(self) -> None:
        self._by_key: dict[str, list[_Entry]] = defaultdict(list)
        self._unfiled: list[_Entry] = []

    def __bool__(self) -> bool:
        return bool(self._by_key or self._unfiled)

    def add(self, required: Iterable[str], pattern: _Pattern) -> None:
        for text in map(fold_case, required):
            keys = _keys(text.strip('"<>')) or _keys(text)
            if keys:
                emptiest = min(sorted(keys), key=lambda key: len(self._by_key.get(key, ())))
                self._by_key[emptiest].append((text, pattern))
            else:
                self._unfiled.append((text, pattern))

    def nodes(self, text: str, folded: str) -> list[int]:
        entries = self._unfiled
        if self._by_key and (keys := self._by_key.keys() & _keys(folded)):
            entries = entries + [entry for key in keys for entry in self._by_key[key]]
        return [found.node for part, found in entries if part in folded and found.matches(text)]


def _keys(text: str) -> set[str]:
    return {text[start : start + _KEY_LENGTH] for start in range(len(text) - _KEY_LENGTH + 1)}


class PatternIndex:
    def __init__(self, patterns: Mapping[Tag, int], search: TagSearch) -> None:
        self._folded: dict[str, list[int]] = defaultdict(list)
        self._tags, self._lines = _Shelf(), _Shelf()
        for tag, node in patterns.items():
            pattern = _Pattern(tag, node, search)
            if tag.kind is TagKind.CASELESS:
                self._folded[fold_case(tag.text)].append(node)
            elif tag.spelling == ANY_SECONDARY:
                pattern.matches = search.is_secondary
                self._tags.add([""], pattern)
            elif tag.kind is TagKind.NUMERIC:
                self._tags.add(["<"], pattern)
            elif tag.kind is TagKind.LINE_REGEX:
                self._lines.add(required_texts(tag.text.replace("__", ".*")), pattern)
            else:
                self._tags.add(required_texts(tag.text), pattern)
        self.reads_lines = bool(self._lines)

    def nodes(self, text: str) -> list[int]:
        folded = fold_case(text)
        return [*self._tags.nodes(text, folded), *self._folded.get(folded, ())]

    def line_nodes(self, line: str) -> list[int]:
        return self._lines.nodes(line, fold_case(line))
