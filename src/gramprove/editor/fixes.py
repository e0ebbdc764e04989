"""Quick fixes: the edits that findings suggest, and a comment that suppresses a finding."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from difflib import get_close_matches

from lsprotocol import types

from gramprove.cg.advice import trials
from gramprove.cg.syntax.model import Grammar, Span
from gramprove.editor.diagnostics import finding_diagnostic, problem_diagnostic, problem_location
from gramprove.editor.places import Places
from gramprove.editor.revision import Revision
from gramprove.report.findings import Edit, Finding, Location

_LISTED_CODES = re.compile(r"\s*#\s*gramprove:\s*ignore\s*\[")

_Edits = Iterable[tuple[Span | Location, str]]


def fixes_in(
    revision: Revision, file: str, lines: range, places: Places, newline: str
) -> Iterator[types.CodeAction]:
    """For what is reported on these lines, which count from 1."""
    grammar = revision.grammar
    assert grammar

    def is_near(at: Location) -> bool:
        first = at.line or 1
        return at.file == file and first < lines.stop and lines.start <= (at.end_line or first)

    for problem in revision.problems:
        at = problem_location(problem, revision, places)
        guess = re.match(r"did you mean `([^`]+)`\?", problem.help or "")
        if at and guess and is_near(at) and (misspelt := _word_like(guess[1], at, places)):
            diagnostic = problem_diagnostic(problem, at, places)
            edit = misspelt, guess[1]
            yield _action(f"Change to {guess[1]}", [edit], diagnostic, places, preferred=True)
    near = [finding for finding in revision.findings if is_near(finding.location)]
    offered = (each for finding in near for each in finding.suggestions)
    # Beside a syntax error nothing parses, so nothing can be checked.
    parsing = () if revision.is_broken else trials(grammar, offered)
    for finding in near:
        suggestions = [each for each in finding.suggestions if each in parsing]
        diagnostic = finding_diagnostic(finding, places)
        for each in suggestions:
            edits = [(_span(grammar, at), at.text.replace("\n", newline)) for at in each.edits]
            yield _action(each.title, edits, diagnostic, places, preferred=len(suggestions) == 1)
        edit = _suppression(finding, places, newline)
        yield _action(f"Suppress {finding.code.name} here", [edit], diagnostic, places)


def _span(grammar: Grammar, edit: Edit) -> Span:
    source = grammar.sources[edit.file]
    line = source.count("\n", 0, edit.start) + 1
    return Span(edit.file, line, edit.start, min(edit.end, len(source)))


def _word_like(right: str, at: Location, places: Places) -> Location | None:
    """The part of an error's token that was meant to be `right`, as in `$$Nuon` or `SELCT:name`."""
    start, end = (at.column or 1) - 1, (at.end_column or 1) - 1
    line = places.lines(at.file)[(at.line or 1) - 1]
    pattern = re.compile(r"[^$&^].*" if ":" in right else r"[^$&^:][^:]*")
    words = {word[0].casefold(): word for word in pattern.finditer(line, start, end)}
    if close := get_close_matches(right.casefold(), words, n=1):
        start, end = words[close[0]].span()
        return replace(at, column=start + 1, end_column=end + 1)
    return None


def _suppression(finding: Finding, places: Places, newline: str) -> tuple[Location, str]:
    """Only the one line above a finding counts, so a comment that is there gains the code."""
    file, line, code = finding.location.file, finding.location.line or 1, finding.code.name
    lines = places.lines(file)
    if line > 1 and (listed := _LISTED_CODES.match(lines[line - 2])):
        column = listed.end() + 1
        return Location(file, line - 1, column, line - 1, column), f"{code}, "
    text = lines[line - 1]
    indent = text[: len(text) - len(text.lstrip(" \t"))]
    return Location(file, line, 1, line, 1), f"{indent}# gramprove: ignore[{code}]{newline}"


def _action(
    title: str,
    edits: _Edits,
    diagnostic: types.Diagnostic,
    places: Places,
    *,
    preferred: bool = False,
) -> types.CodeAction:
    changes = defaultdict(list)
    for place, text in dict(edits).items():
        changes[places.uri_of(place.file)].append(types.TextEdit(places.range(place), text))
    return types.CodeAction(
        title,
        kind=types.CodeActionKind.QuickFix,
        diagnostics=[diagnostic],
        is_preferred=preferred,
        edit=types.WorkspaceEdit(changes=dict(changes)),
    )
