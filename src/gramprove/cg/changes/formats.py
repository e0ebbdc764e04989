"""The report as text, JSON, Markdown or a page."""

from __future__ import annotations

import re
from pathlib import PurePath

from gramprove.cg.changes.on_corpus import CorpusEffect, Tally
from gramprove.cg.changes.pairing import Edit, Kind
from gramprove.cg.changes.report import DiffReport
from gramprove.cg.changes.wording import blocks_of, in_context, summary_of
from gramprove.cg.prove import EditEffect
from gramprove.cg.select import place_of_rule
from gramprove.cg.syntax.model import Rule
from gramprove.cg.syntax.outline import Statement
from gramprove.report.json_format import dump
from gramprove.report.text import harmless

_MOST_MARKDOWN_BLOCKS = 150
"""GitHub cuts a comment off at 65,536 characters."""


def as_text(report: DiffReport) -> str:
    lines = []
    for block in blocks_of(report):
        lines += [block.title, *(f"  {sign} {text}" for sign, text in block.lines), ""]
    return "".join(harmless(line) + "\n" for line in lines + summary_of(report))


def as_markdown(report: DiffReport) -> str:
    """The grammar's text stands in code blocks, where nothing is markup."""
    parts = [f"### {_escaped(report.new.file)}", "\n".join(map(_escaped, summary_of(report)))]
    blocks = blocks_of(report)
    for block in blocks[:_MOST_MARKDOWN_BLOCKS]:
        body = "".join(f"{sign} {harmless(text)}\n" for sign, text in block.lines)
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", body))])
        title = block.title[0].upper() + block.title[1:]
        parts += [f"**{_escaped(title)}**", f"{fence}diff\n{body}{fence}"]
    if more := blocks[_MOST_MARKDOWN_BLOCKS:]:
        parts.append(f"And {len(more):,} more, which the text format shows.")
    return "\n\n".join(parts) + "\n"


def _escaped(text: str) -> str:
    """A joiner after `@` and `#` keeps GitHub from taking a tag for a user or an issue."""
    escaped = re.sub(r"[][\\`*_<>&~|$!]|:(?=\S)", r"\\\g<0>", harmless(text))
    return re.sub("[@#]", "\\g<0>&#8288;", escaped)


def as_page(report: DiffReport) -> str:
    from gramprove.report.html import render_page

    name = PurePath(report.new.file).name
    return render_page(__package__, name=name, summary=summary_of(report), blocks=blocks_of(report))


def as_json(report: DiffReport) -> str:
    corpus = report.corpus
    changes = [
        _change(*change) | (_tally(corpus, corpus.by_edit.get(number, Tally())) if corpus else {})
        for number, change in enumerate(report.changes)
    ]
    verdicts = [
        place_of_rule(rule)
        | {
            "old_line": old_rule and old_rule.line,
            "old": old and str(old.status),
            "new": str(new.status),
            "reason": new.obstacle and new.obstacle.reason,
        }
        for rule, old_rule, old, new in report.verdicts
    ]
    examples = [
        {
            "file": example.span.file,
            "line": example.span.line,
            "rule_line": example.rule.line,
            "text": example.text,
            "change": "mended" if is_mended else "broken",
        }
        for example, is_mended in report.examples
    ]
    found = {"changes": changes, "verdicts": verdicts, "examples": examples}
    totals = _tally(corpus, corpus.total) if corpus else {}
    return dump({"version": 1, **found, "rules_checked": report.rules_checked, **totals})


def _change(edit: Edit, effect: EditEffect) -> dict[str, object]:
    """The lines of an edited set come before those of its rules."""
    old, new = (
        [*(each.span.line for each in statements), *(rule.line for rule in rules)]
        for statements, rules in ((edit.old_statements, edit.old), (edit.new_statements, edit.new))
    )
    parts: list[Rule | Statement] = [
        *edit.new_statements,
        *edit.new,
        *edit.old_statements,
        *edit.old,
    ]
    witnesses = [
        {
            "direction": str(direction),
            "witness": each.stream(),
            "old": outputs[0],
            "new": outputs[1],
        }
        for direction, each, outputs in effect.shown
    ]
    return {
        "kind": str(edit.kind),
        "file": parts[0].span.file if parts else None,
        "name": edit.new_statements[0].name if edit.kind is Kind.SET else None,
        "old_lines": old,
        "new_lines": new,
        "result": effect.result,
        "witness": witnesses[0]["witness"] if witnesses else None,
        "witnesses": witnesses,
        "scope": effect.scope,
        "reason": effect.reason,
    }


def _tally(corpus: CorpusEffect, tally: Tally) -> dict[str, object]:
    samples = [in_context(corpus, word) for word in tally.samples]
    gold = {"better": tally.better, "worse": tally.worse} if corpus.has_gold else {}
    return {"cohorts_changed": len(tally.words), "samples": samples, **gold}


FORMATS = {"text": as_text, "json": as_json, "markdown": as_markdown, "html": as_page}
