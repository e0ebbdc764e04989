"""XLE's test files: reading them, running them, and writing them with fresh counts."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

from gramprove.errors import InputError, Problem
from gramprove.files import StrPath
from gramprove.kinds import Kind, kind_of_text
from gramprove.lfg.budget import DEFAULT_BUDGET
from gramprove.lfg.grammar import Grammar
from gramprove.lfg.notation.sections import SECTION_HEADER
from gramprove.lfg.notation.source import read_source
from gramprove.lfg.parser import MAX_COUNT_DIGITS, Attempt, Result, written_count
from gramprove.lfg.ranking import Ranking

_NUMBER = rf"\d{{1,{MAX_COUNT_DIGITS}}}+"
_ANNOTATION = re.compile(
    rf"\(\s*(?P<partial>[~-]?)(?P<star>\*?)(?P<optimal>{_NUMBER})"
    rf"(?:\s?\+\s?(?P<suboptimal>{_NUMBER}))?"
    r"(?P<rounded>[.e][\d.e+E]*)?!?(?:\s+[-\d.,eE+]+){0,3}\s*\)$"
)
_MISPLACED_COUNT = re.compile(r"""\(\*?\d[\d+!. ]{0,40}\) ?[#"]|\(\*?\d{1,9}\+\d{1,9}[ )]""")
_PREFER = re.compile(r"#\s*prefer\s*:(.*)", re.IGNORECASE)


@dataclass(frozen=True)
class Item:
    """A sentence of a test file, with what is expected of it."""

    text: str
    file: str
    line: int
    last_line: int
    expected: str | None = None
    """A count in XLE's notation, such as `2+3`."""
    prefer: str | None = None
    """Schemata that hold of the root f-structure of the preferred reading."""
    prefer_line: int = 0

    @property
    def is_checked(self) -> bool:
        """Whether it has an expectation, and so can fail."""
        return self.expected is not None or self.prefer is not None


@dataclass(frozen=True)
class Suite:
    """A test file. Get one from `read_suite`."""

    items: tuple[Item, ...]
    lines: tuple[str, ...]
    warnings: tuple[Problem, ...]

    def with_counts(self, results: Sequence[Result]) -> str:
        """The file's text with each count replaced, as in XLE's `.new` files."""
        lines = list(self.lines)
        for item, result in zip(self.items, results, strict=True):
            if result.optimal is not None:
                old = lines[item.last_line - 1].rstrip()
                text, annotation = _split_count(old)
                firm = "!" if annotation and "!" in annotation[0] else ""
                lines[item.last_line - 1] = f"{text} ({result.count}{firm} {result.seconds:.3f} 0)"
        return "\n".join(lines)


def read_suite(
    path: StrPath, *, encoding: str | None = None, grammar: Grammar | None = None
) -> Suite:
    """A test file. If it is not UTF-8, the encoding that `grammar` declares is tried."""
    file = os.fspath(path)
    text = read_source(path, encoding, grammar.declared_encoding if grammar else None)
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if SECTION_HEADER.match(line.strip()):
            raise InputError("this is part of a grammar, not a test file", file, number)
    items: list[Item] = []
    warnings: list[Problem] = []
    for paragraph in _paragraphs(lines):
        items += _items(paragraph, file, warnings)
    if not items:
        raise InputError("the test file has no sentences", file)
    if not any(item.is_checked for item in items):
        _refuse_other_kinds(text, file)
    return Suite(tuple(items), tuple(lines), tuple(warnings))


def _refuse_other_kinds(text: str, file: str) -> None:
    """Any text would pass as sentences, and without expectations none would fail."""
    if re.search(r"^\[variants\]", text, re.MULTILINE):
        raise InputError("this is a file of variants, not a test file", file, help="see --variants")
    if (kind := kind_of_text(text)) is Kind.LOOKUP:
        raise InputError("this is a table of forms, not a test file", file, help="see --morphology")
    if kind:
        raise kind.instead_of("a test file", file)


def _paragraphs(lines: Sequence[str]) -> Iterator[list[tuple[int, str]]]:
    paragraph: list[tuple[int, str]] = []
    for number, line in enumerate([*lines, ""], 1):
        if line.strip():
            paragraph.append((number, " ".join(line.split())))
        elif paragraph:
            yield paragraph
            paragraph = []


def _items(paragraph: list[tuple[int, str]], file: str, warnings: list[Problem]) -> list[Item]:
    """A comment or a count ends an item, as a blank line does. Quoted lines are glosses."""
    items: list[Item] = []
    texts: list[list[str]] = []
    preferences: list[tuple[int, int, str]] = []
    continues = False
    for number, line in paragraph:
        if line[0] == "#" or (len(line) > 1 and line[0] == line[-1] == '"'):
            continues = False
            if prefer := _PREFER.match(line):
                preferences.append((max(len(items) - 1, 0), number, prefer[1].strip()))
            continue
        text, annotation = _split_count(line)
        if not annotation and _MISPLACED_COUNT.search(line):
            message = "a count must end its line, so this one is taken for part of the sentence"
            warnings.append(Problem(message, file, number))
        if continues:
            if text and texts[-1][-1][-1] in ".!?":
                message = "this line continues the item above; a blank line would part them"
                warnings.append(Problem(message, file, number))
            texts[-1] += filter(None, [text])
        elif text:
            items.append(Item(text, file, number, number))
            texts.append([text])
        else:
            raise InputError("this count belongs to no sentence", file, number)
        items[-1] = replace(items[-1], last_line=number, expected=_expected(annotation))
        continues = not annotation
    for index, number, schemata in preferences:
        if not items:
            raise InputError("`# prefer:` must stand directly below its sentence", file, number)
        earlier = items[index].prefer
        joined = f"{earlier} {schemata}" if earlier else schemata
        items[index] = replace(items[index], prefer=joined, prefer_line=number)
    return [replace(item, text=" ".join(lines)) for item, lines in zip(items, texts, strict=True)]


def _split_count(line: str) -> tuple[str, re.Match[str] | None]:
    annotation = _ANNOTATION.match(line, max(line.rfind("("), 0))
    return line[: annotation.start()].rstrip() if annotation else line, annotation


def _expected(annotation: re.Match[str] | None) -> str | None:
    """A count that XLE cut short or rounded is no expectation."""
    if not annotation or annotation["partial"] or annotation["rounded"]:
        return None
    optimal, suboptimal = int(annotation["optimal"]), int(annotation["suboptimal"] or 0)
    return written_count(optimal, suboptimal, bool(annotation["star"]))


def failure(item: Item, result: Result) -> str | None:
    """How the result falls short of what the item expects; None if it does not."""
    if item.expected is not None and item.expected != result.count:
        return f"expected {item.expected}"
    if item.prefer is None or (result.optimal and result.preferred == result.optimal):
        return None
    if result.preferred:
        return f"only {result.preferred} of the optimal readings are as preferred"
    return "the preferred reading is not optimal" if result.optimal else "expected a reading"


def run_suite(
    grammar: Grammar,
    items: Sequence[Item],
    *,
    ranking: Ranking | None = None,
    budget: int = DEFAULT_BUDGET,
    executor: Executor | None = None,
    explain: bool | Callable[[Item], bool] = True,
) -> Iterator[Result]:
    """The result of each item, in order. Each has a budget of its own.

    `explain` says whether the items, or which, get their causes and choices.
    """
    for item in items:
        attempt_for(grammar, item, grammar.ranking, budget)  # a faulty preference stops us at once
    run = partial(_run_item, grammar, ranking or grammar.ranking, budget)
    wanted = [explain(item) if callable(explain) else explain for item in items]
    return executor.map(run, items, wanted) if executor else map(run, items, wanted)


def attempt_for(grammar: Grammar, item: Item, ranking: Ranking, budget: int) -> Attempt:
    condition = None
    if item.prefer is not None:
        condition = grammar.compiled.condition(item.prefer, item.file, item.prefer_line)
    return Attempt(grammar, item.text, ranking, budget, condition)


def _run_item(grammar: Grammar, ranking: Ranking, budget: int, item: Item, explain: bool) -> Result:
    return attempt_for(grammar, item, ranking, budget).result(explain=explain)
