"""The Resource Grammar Library's `.gftest` files, and treebanks that hold sentences."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from gramprove import files
from gramprove.errors import InputError
from gramprove.gf.grammar import Grammar
from gramprove.kinds import Kind, kind_of_text

_LABELLED = re.compile(r"([^\W\d][\w']*)\s*:(.*)")
_WANTED = "a file of unit tests"
_LAYOUT = "a test has a line `Grammar: TREE` and lines `Language: SENTENCE`; a blank line ends it"


class Line(NamedTuple):
    number: int
    language: str | None
    """None for a tree."""
    text: str


@dataclass(frozen=True)
class UnitTest:
    file: str
    line: int
    tree: Line | None
    sentences: list[Line]


def read_unit_tests(
    grammar: Grammar, path: files.StrPath, encoding: str | None = None
) -> list[UnitTest]:
    text = files.read_text(path, encoding)
    if kind_of_text(text) is Kind.SNAPSHOT:
        raise Kind.SNAPSHOT.instead_of(_WANTED, path)
    numbered = [
        (number, line)
        for number, line in enumerate(map(str.strip, text.split("\n")), 1)
        if not line.startswith(("#", "--"))
    ]
    labels = [match[1] for _, line in numbered if (match := _LABELLED.fullmatch(line))]
    is_labelled = 2 * len(labels) >= sum(bool(line) for _, line in numbered)
    reader = _Reader(grammar, str(path), set(labels) if is_labelled else None)
    try:
        blocks = (
            list(group) for filled, group in groupby(numbered, lambda n: bool(n[1])) if filled
        )
        tests = [test for block in blocks for test in reader.tests_in(block)]
        if not (tests and (is_labelled or any(test.tree for test in tests))):
            raise InputError("the file holds no tests", path, help=_LAYOUT)
        if not any(test.sentences for test in tests):
            advice = "`gramprove gf test -b` shows the sentences of trees"
            raise InputError("the file holds trees, but no sentences", path, help=advice)
    except InputError:
        if kind := kind_of_text(text):
            raise kind.instead_of(_WANTED, path) from None
        raise
    return tests


class _Reader:
    def __init__(self, grammar: Grammar, path: str, labels: set[str] | None) -> None:
        """Without `labels`, lines are bare trees, and bare sentences of the first language."""
        self._grammar = grammar
        self._path = path
        self._labels = labels

    def tests_in(self, block: list[tuple[int, str]]) -> Iterator[UnitTest]:
        """Treebanks need no blank lines: there each tree begins a test, or each ends one."""
        lines = [self._line(*each) for each in block]
        trees = [index for index, line in enumerate(lines) if line.language is None]
        cuts = trees[1:] if trees[:1] == [0] else [index + 1 for index in trees[:-1]]
        for start, end in zip([0, *cuts], [*cuts, len(lines)], strict=True):
            own = lines[start:end]
            sentences = [line for line in own if line.language is not None]
            tree = next((line for line in own if line.language is None), None)
            yield UnitTest(self._path, own[0].number, tree, sentences)

    def _line(self, number: int, line: str) -> Line:
        if self._labels is None:
            head = line.split()[0]
            # A sentence may begin with a word that is also the name of a function.
            type_ = self._grammar.abstract.functions.get(head)
            is_tree = type_ is not None and bool(type_.arguments) == (head != line)
            return Line(number, None if is_tree else "", line)
        if not (match := _LABELLED.fullmatch(line)):
            raise InputError("this line has no label", self._path, number, help=_LAYOUT)
        return Line(number, None if self._is_abstract(match[1]) else match[1], match[2].strip())

    def _is_abstract(self, label: str) -> bool:
        """A test for `All` may well be labelled `Lang`."""
        if label in self._grammar.available_languages:
            return False
        is_stem = any(k[:-3] == label and k[-3:] != "Abs" for k in self._labels or ())
        return label == self._grammar.abstract.name or label.endswith("Abs") or is_stem
