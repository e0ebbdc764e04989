"""An edit of a few rules, linted long before the whole grammar has been read again.

The edited lines are parsed in an excerpt: they, the directives, and the definitions that they use,
each on its own line and column. What is found there joins the older findings of the other lines.
All of it is replaced as soon as the whole grammar has been linted.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from gramprove.cg.lint import lint_excerpt
from gramprove.cg.pipeline import Pipeline
from gramprove.cg.syntax.model import Grammar, Rule, Span
from gramprove.cg.syntax.outline import Statement
from gramprove.cg.syntax.parser import reparsed
from gramprove.report.codes.cg_lint import UNUSED_SET
from gramprove.report.findings import Finding, Location

_MOST_RULES = 20
_NAMING = ("LIST", "OLIST", "SET", "TEMPLATE")
_WORD = re.compile(r"[^\s();,\[\]{}]+")
_LINE_NUMBER = re.compile(r"\blines? \d")


@dataclass(frozen=True)
class RuleEdit:
    """The `old` lines of `file`, which held only whole rules and comments, are now the `new`."""

    before: Grammar
    file: str
    sources: dict[str, str]
    """Of all files, after the edit."""
    old: range
    new: range
    text: str
    """Of the new lines."""

    def rules_in(self, grammar: Grammar) -> list[Rule]:
        return [rule for rule in grammar.rules if self.touches(rule.span)]

    def touches(self, place: Span | Location) -> bool:
        """Whether a place in the new text begins on one of the new lines."""
        return self._holds(self.new, place)

    def lints(
        self, earlier: Iterable[Finding], pipeline: Pipeline, *, paranoid: bool
    ) -> list[Finding] | None:
        """None if the new lines are not a few rules that parse. No finding suggests an edit."""
        needed = self._needed_statements()
        parsed = reparsed(self.before, self._excerpt(needed))
        outline = parsed.grammar.outline
        written = [each for each in outline.statements if self.touches(each.span)]
        if parsed.problems or outline.files[self.file].end is not None or not _are_rules(written):
            return None
        syntax = self.before.newer_syntax or parsed.grammar.newer_syntax
        excerpt = replace(parsed.grammar, flags=self.before.flags, newer_syntax=syntax)
        found = lint_excerpt(excerpt, self.before, pipeline, paranoid=paranoid)
        fresh = [f for f in found if self.touches(f.location) and self._is_first_use(f)]
        findings = [*fresh, *self._carried_over(earlier, needed)]
        return [replace(f, suggestions=()) for f in sorted(findings, key=lambda f: f.location)]

    def _holds(self, lines: range, place: Span | Location) -> bool:
        return place.file == self.file and (place.line or 0) in lines

    def _needed_statements(self) -> set[Statement]:
        """Too many do no harm, and too few are a syntax error."""
        needed, by_name = set(), defaultdict(list)
        for each in self.before.outline.statements:
            if each.keyword in _NAMING:
                by_name[each.name].append(each)
            elif each.rule is None:
                needed.add(each)
        waiting = [self.text]
        while waiting:
            for word in _WORD.findall(waiting.pop()):
                bare = word.removeprefix("T:").rpartition(":")[2].lstrip("$&")
                for each in (*by_name.pop(word, ()), *by_name.pop(bare, ())):
                    needed.add(each)
                    text = self.before.text_of(each.span)
                    if each.keyword in ("SET", "TEMPLATE") or "{" in text:
                        waiting.append(text)
        return needed

    def _excerpt(self, needed: set[Statement]) -> dict[str, str]:
        pieces: dict[str, list[tuple[int, int, str]]] = {file: [] for file in self.sources}
        pieces[self.file].append((self.new.start, 1, self.text))
        for span in {each.span for each in needed}:
            at = self._moved(self.before.locate(span))
            pieces[span.file].append((at.line or 1, at.column or 1, self.before.text_of(span)))
        return {file: "".join(_laid_out(sorted(each))) for file, each in pieces.items()}

    def _is_first_use(self, finding: Finding) -> bool:
        """A tag is judged, and reported, where it is first used."""
        tags = finding.details.get("tags")
        if not isinstance(tags, list):
            return True
        uses = (use for use in self.before.outline.tag_uses if use.tag.spelling in tags)
        return all(u.span.file == self.file and u.span.line >= self.old.start for u in uses)

    def _carried_over(self, earlier: Iterable[Finding], used: set[Statement]) -> Iterator[Finding]:
        """Those that the edit leaves alone, without what may no longer be true of them."""
        now_used = {(each.span.file, (each.name_span or each.span).line) for each in used}
        has_moved = len(self.old) != len(self.new)
        for finding in earlier:
            at, related = finding.location, finding.related
            if any(self._holds(self.old, each) for each in (at, *(r.location for r in related))):
                continue
            if finding.code is UNUSED_SET and (at.file, at.line) in now_used:
                continue
            if has_moved and _LINE_NUMBER.search(finding.message):
                continue
            yield replace(
                finding,
                location=self._moved(at),
                related=tuple(replace(r, location=self._moved(r.location)) for r in related),
                notes=tuple(note for note in finding.notes if not _LINE_NUMBER.search(note)),
                details={},
            )

    def _moved(self, at: Location) -> Location:
        if at.file != self.file or at.line is None or at.line < self.old.stop:
            return at
        by = len(self.new) - len(self.old)
        return replace(at, line=at.line + by, end_line=at.end_line and at.end_line + by)


def rule_edit(before: Grammar, texts: Mapping[str, str]) -> RuleEdit | None:
    """None unless `texts`, by the grammar's names for its files, differ from it in a few rules."""
    changed = [file for file, text in texts.items() if text != before.sources[file]]
    if len(changed) != 1:
        return None
    (file,) = changed
    old_lines, new_lines = before.sources[file].split("\n"), texts[file].split("\n")
    shorter = min(len(old_lines), len(new_lines))
    head = _common(old_lines, new_lines, shorter)
    tail = _common(old_lines[::-1], new_lines[::-1], shorter - head)
    old = range(head + 1, len(old_lines) - tail + 1)

    source, touched = before.sources[file], list[Statement]()
    extents = [
        (each, each.span.line, each.span.line + source.count("\n", each.span.start, each.span.end))
        for each in before.outline.statements
        if each.span.file == file
    ]
    # A statement that comes in may share a line with another.
    while len(found := [e for e in extents if e[1] < old.stop and old.start <= e[2]]) > len(
        touched
    ):
        touched = [each for each, _, _ in found]
        old = range(min(old.start, found[0][1]), max(old.stop, *(last + 1 for *_, last in found)))
        if not _are_rules(touched):
            return None
    end = before.outline.files[file].end
    if end is not None and source.count("\n", 0, end) + 1 < old.stop:
        return None
    new = range(old.start, old.stop + len(new_lines) - len(old_lines))
    text = "\n".join(new_lines[new.start - 1 : new.stop - 1])
    return RuleEdit(before, file, before.sources | {file: texts[file]}, old, new, text)


def _common(one: Sequence[str], other: Sequence[str], most: int) -> int:
    return next((number for number in range(most) if one[number] != other[number]), most)


def _are_rules(statements: Sequence[Statement]) -> bool:
    return len(statements) <= _MOST_RULES and all(each.rule is not None for each in statements)


def _laid_out(pieces: Iterable[tuple[int, int, str]]) -> Iterator[str]:
    """Each text at its line and column."""
    at_line = at_column = 1
    for line, column, text in pieces:
        yield "\n" * (line - at_line) + " " * (column - (at_column if line == at_line else 1))
        yield text
        at_line = line + text.count("\n")
        at_column = len(text) - text.rfind("\n") if "\n" in text else column + len(text)
