"""Holding a grammar to unit tests: all the lines of a test must have a tree in common."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from gramprove import files
from gramprove.collector import without_collector
from gramprove.errors import InputError
from gramprove.gf import text
from gramprove.gf.grammar import Grammar
from gramprove.gf.linearizer import Linearizer, checked_tree
from gramprove.gf.snapshot_file import as_typed
from gramprove.gf.trees import Tree
from gramprove.gf.unit.parsing import Parse
from gramprove.gf.unit.reading import Line, UnitTest, read_unit_tests

_GLUE = re.compile(r" (?:(?:&\+|BIND|SOFT_BIND) )+")
_CAPITAL = re.compile(r"(?<!\S)(?:&\||CAPIT) (\S)")


class Failure(NamedTuple):
    line: int
    message: str
    language: str | None = None
    expected: str | None = None
    actual: tuple[str, ...] = ()
    """The variants that the tree gives instead."""


@dataclass
class UnitResult:
    """What became of one test, from `run_unit_tests`."""

    file: str
    line: int
    tree: str | None = None
    """The test's own, or one that its sentences were parsed to."""
    failures: list[Failure] = field(default_factory=list)
    skipped: str | None = None
    """Why it neither passed nor failed."""
    other_languages: list[str] = field(default_factory=list)
    """Those of its lines that are not loaded, and so were not compared."""

    @property
    def passed(self) -> bool:
        return not (self.failures or self.skipped)


def run_unit_tests(
    grammar: Grammar, path: files.StrPath, *, start: str | None = None, encoding: str | None = None
) -> list[UnitResult]:
    """Run a `.gftest` file, or a treebank with sentences, in the loaded languages.

    A test without a tree is parsed as the category `start`.
    """
    return run(grammar, read_unit_tests(grammar, path, encoding), start)


@without_collector()
def run(grammar: Grammar, tests: Iterable[UnitTest], start: str | None) -> list[UnitResult]:
    return list(map(_Runner(grammar, start).result, tests))


def _as_read(sentence: str) -> str:
    """The GF shell leaves the marks for gluing and for capitals in its sentences."""
    capitalised = _CAPITAL.sub(lambda match: match[1].upper(), as_typed(sentence))
    return _GLUE.sub("", capitalised)


class _Runner:
    def __init__(self, grammar: Grammar, start: str | None) -> None:
        self._grammar = grammar
        self._start = start
        self._linearizers = {
            n: Linearizer(grammar.abstract, c) for n, c in grammar.concretes.items()
        }

    def result(self, test: UnitTest) -> UnitResult:
        result = UnitResult(test.file, test.line)
        lines = []
        for line in test.sentences:
            language = line.language or self._grammar.source.name
            if language in self._linearizers:
                lines.append(line._replace(language=language))
            elif language not in result.other_languages:
                result.other_languages.append(language)
        if not lines:
            has_any = bool(test.sentences)
            result.skipped = "none of its languages is loaded" if has_any else "it has no sentence"
        elif test.tree:
            self._with_tree(test.tree, lines, result)
        else:
            self._by_parsing(lines, result)
        return result

    def _with_tree(self, given: Line, lines: list[Line], result: UnitResult) -> None:
        result.tree = given.text
        try:
            tree = checked_tree(self._grammar, given.text)
        except InputError as error:
            problem = error.problems[0]
            advice = f"; {problem.help}" if problem.help else ""
            result.failures.append(Failure(given.number, problem.message + advice))
            return
        category = self._grammar.abstract.category_of(tree)
        for line in lines:
            self._grammar.require_fields(self._linearizer(line).concrete, category)
        result.failures += self._failures(tree, lines, "the tree gives another sentence")

    def _by_parsing(self, lines: list[Line], result: UnitResult) -> None:
        start = self._grammar.start_category(self._start)
        # Bound variables are not parsed.
        is_exhaustive = not self._grammar.abstract.bound_categories
        closest: list[tuple[Tree, list[Failure]]] = []
        unparsed = []
        for line in lines:
            parse = Parse(self._linearizer(line).concrete, start, _as_read(line.text))
            typed = filter(self._grammar.abstract.accepts, parse.trees())
            trees = [tree for tree in typed if self._gives(tree, line)]
            for tree in trees:
                message = f"the tree of line {line.number} gives another sentence"
                if not (failures := self._failures(tree, lines, message)):
                    result.tree = str(tree)
                    return
                closest.append((tree, failures))
            is_exhaustive &= parse.is_exhaustive
            if parse.is_exhaustive and not trees:
                message = f"no tree of {start} gives this sentence"
                unparsed.append(Failure(line.number, message, line.language, line.text))
        if not is_exhaustive and (not unparsed or self._grammar.abstract.bound_categories):
            result.skipped = "no common tree was found, but not all could be tried; add its tree"
        elif closest:
            tree, result.failures = min(closest, key=lambda pair: len(pair[1]))
            result.tree = str(tree)
        else:
            result.failures = unparsed

    def _linearizer(self, line: Line) -> Linearizer:
        return self._linearizers[line.language or ""]

    def _failures(self, tree: Tree, lines: list[Line], message: str) -> list[Failure]:
        return [
            Failure(number, message, language, sentence, (*self._linearizer(line).variants(tree),))
            for line in lines
            if not self._gives(tree, line)
            for number, language, sentence in [line]
        ]

    def _gives(self, tree: Tree, line: Line) -> bool:
        linearizer = self._linearizer(line)
        concrete = linearizer.concrete
        raws = (node.raw_sentence(concrete) for node in linearizer.derivations(tree))
        spaced = (text.finish(raw, concrete.pres, as_shell=True) for raw in raws)
        sentences = [*linearizer.variants(tree), *spaced]
        return _as_read(line.text) in {_as_read(s) for s in sentences if s is not None}
