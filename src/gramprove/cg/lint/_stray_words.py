"""Words of a comment that has lost its `#`, which vislcg3 takes for keywords in any case."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from gramprove.cg.lint._subject import Subject
from gramprove.cg.syntax.model import Phase, Rule, RuleType, Span
from gramprove.cg.syntax.outline import HEADERS, Statement
from gramprove.report.codes import cg_lint as codes
from gramprove.report.findings import Edit, Finding, Suggestion

_RULE = re.compile(rf'(?m)^[ \t]*(?:"<\S+>"\w*[ \t]+)?(?:{"|".join(RuleType)})[:\s]')
_BEGINS_SECTION = ("SECTION", "CONSTRAINTS")
_RUNS_FIRST = ("MAPPINGS", "CORRECTIONS")


def stray_headers(subject: Subject) -> Iterator[Finding]:
    blocks: list[tuple[Statement | None, list[Rule]]] = [(None, [])]
    for statement in subject.outline.statements:
        if statement.keyword in HEADERS:
            blocks.append((statement, []))
        elif statement.rule is not None:
            blocks[-1][1].append(subject.grammar.rules[statement.rule])
    for (_, above), (header, below) in pairwise(blocks):
        cuts_section = above and below and above[-1].phase is Phase.SECTIONS
        if not (header and cuts_section and _looks_stray(subject, header)):
            continue
        these = f"the next {len(below)} rules" if below[1:] else "the next rule"
        if header.keyword in _BEGINS_SECTION:
            yield _finding(subject, header.span, f"begins a new section, for {these}")
        elif header.keyword in _RUNS_FIRST:
            yield _finding(subject, header.span, f"makes {these} run once, before all sections")


def _looks_stray(subject: Subject, header: Statement) -> bool:
    """`Section` is plainly meant, and so is any header where all keywords are in small letters."""
    source, span = subject.grammar.sources[header.span.file], header.span
    written = source[span.start : span.start + len(header.keyword)]
    if header.name or written in ("SECTION", "Section") or not _RULE.search(source):
        return False
    follows_rule = source[source.rfind("\n", 0, span.start) + 1 : span.start].strip() != ""
    others = (subject.quote(each.span) for each in subject.outline.headers if each is not header)
    is_habit = written == "section" and written in others
    return follows_rule or not (written.isupper() or is_habit)


def stray_ends(subject: Subject) -> Iterator[Finding]:
    """A bare END is the usual way to keep old rules at the foot of a file."""
    for file, record in subject.outline.files.items():
        if record.end is None:
            continue
        line, _, rest = record.text[record.end :].partition("\n")
        line = line.partition("#")[0].rstrip("; \t")
        if line not in ("END", "End") and (lost := len(_RULE.findall(rest))):
            number = record.text.count("\n", 0, record.end) + 1
            span = Span(file, number, record.end, record.end + len("END"))
            these = f"the {lost} rules below it are" if lost > 1 else "the rule below it is"
            yield _finding(subject, span, f"ends the file, so {these} never read")


def _finding(subject: Subject, span: Span, effect: str) -> Finding:
    word = subject.quote(span)
    edit = Edit(span.file, span.start, span.end, f"# {subject.grammar.text_of(span)}")
    return subject.finding(
        codes.STRAY_HEADER,
        span,
        f"`{word}` is read as a keyword: it {effect}",
        help="if it is part of a comment, put # before it; "
        "if not, write it in capitals on a line of its own",
        suggestions=[Suggestion(f"Make {word} a comment", (edit,))],
    )
