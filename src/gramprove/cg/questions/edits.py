"""Changes to a grammar's text that leave its comments and layout as they are."""

from __future__ import annotations

import difflib
from collections.abc import Iterable

from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.cg.syntax.parser import reparsed
from gramprove.report.findings import Edit as Edit


def deleting(grammar: Grammar, rule: Rule) -> Edit:
    """Takes the rule's lines with it if nothing else stands on them."""
    source, start, end = grammar.sources[rule.span.file], rule.span.start, rule.span.end
    line_start = source.rfind("\n", 0, start) + 1
    rest = source[end:].partition("\n")[0]
    if not source[line_start:start].strip() and not rest.strip():
        return Edit(rule.span.file, line_start, end + len(rest) + 1, "")
    return Edit(rule.span.file, start, end + len(rest) - len(rest.lstrip()), "")


def moving(grammar: Grammar, rule: Rule, above: Rule) -> list[Edit]:
    source = grammar.sources[above.span.file]
    before = source[source.rfind("\n", 0, above.span.start) + 1 : above.span.start]
    text = grammar.text_of(rule.span).rstrip()
    text += " ;" * (not text.endswith(";")) + "\n" + before * (not before.strip())
    return [
        Edit(above.span.file, above.span.start, above.span.start, text),
        deleting(grammar, rule),
    ]


def edited_sources(grammar: Grammar, edits: Iterable[Edit]) -> dict[str, str]:
    """Only deletions may overlap."""
    pieces: dict[str, list[str]] = {file: [] for file in grammar.sources}
    done = dict.fromkeys(grammar.sources, 0)
    for file, start, end, text in sorted(edits):
        pieces[file] += grammar.sources[file][done[file] : start], text
        done[file] = max(done[file], end)
    return {
        file: "".join([*pieces[file], text[done[file] :]]) for file, text in grammar.sources.items()
    }


def edited(grammar: Grammar, edits: Iterable[Edit]) -> Grammar | None:
    """None if the result does not parse, as when a rule is moved above a set that it uses."""
    result = reparsed(grammar, edited_sources(grammar, edits))
    return None if result.problems else result.grammar


def diff(grammar: Grammar, edits: Iterable[Edit]) -> str:
    lines: list[str] = []
    for file, text in edited_sources(grammar, edits).items():
        if text != grammar.sources[file]:
            old, new = (
                each.removesuffix("\n").split("\n") for each in (grammar.sources[file], text)
            )
            lines += difflib.unified_diff(old, new, file, file, n=1, lineterm="")
    return "".join(line + "\n" for line in lines)
