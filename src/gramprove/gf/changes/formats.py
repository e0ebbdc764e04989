"""A diff as text, Markdown or JSON."""

from __future__ import annotations

import re
from collections.abc import Iterator

from gramprove.gf.changes.grouping import ChangedFunction, Difference
from gramprove.gf.changes.report import Diff
from gramprove.gf.comparison import CategoryChange
from gramprove.gf.org import NO_FORM, sentences
from gramprove.report.text import harmless

_EXAMPLES_FOR_A_FUNCTION = 3
_MOST_EXAMPLES = 30
"""Unless more functions than that have changed: each gets one."""
_NAMES_IN_A_LINE = 20
_MOST_MARKDOWN_BLOCKS = 100
"""GitHub cuts a comment off at 65,536 characters."""
_KINDS = {
    "strings": "its strings have changed",
    "parameters": "its inherent parameters have changed",
    "linearization": "only one version has a linearisation",
}


def _examples_each(diff: Diff) -> int:
    shown = sum(bool(changed.edits) for changed in diff.functions)
    return max(1, min(_EXAMPLES_FOR_A_FUNCTION, _MOST_EXAMPLES // max(shown, 1)))


def _listed(names: list[str]) -> str:
    more = len(names) - _NAMES_IN_A_LINE
    return " ".join(names[:_NAMES_IN_A_LINE]) + f" and {more:,} more" * (more > 0)


def _summary(diff: Diff) -> Iterator[str]:
    shown = [changed.function for changed in diff.functions if changed.edits]
    silent = [changed.function for changed in diff.functions if not changed.edits]
    titles = {
        "Changed functions": shown,
        "Changed, but no sentence was found to differ": silent,
        "Added functions": diff.added,
        "Removed functions": diff.removed,
    }
    yield from (f"{title}: {_listed(names)}" for title, names in titles.items() if names)
    yield from map(_category_line, diff.categories)
    if not (diff.categories or any(titles.values())):
        yield f"No function of {diff.language} has changed."


def _category_line(change: CategoryChange) -> str:
    if not (change.old_count and change.new_count):
        return f"{'Added' if change.new_count else 'Removed'} category: {change.category}"
    parts = []
    if change.old_count != change.new_count:
        parts.append(f"{change.new_count} concrete categories, was {change.old_count}")
    for title, mine, theirs in (
        ("new", change.new_fields, change.old_fields),
        ("lost", change.old_fields, change.new_fields),
    ):
        if labels := [f"[{label}]" for label in mine if label not in theirs]:
            parts.append(f"{title} fields {_listed(labels)}")
    return f"Changed category {change.category}: {'; '.join(parts) or 'its fields have moved'}"


def _blocks(diff: Diff) -> Iterator[tuple[str, str, list[str]]]:
    """For each function its name, what has changed, and lines with a sign in front."""
    most, more = _examples_each(diff), "" if diff.is_counted_fully else "at least "
    for changed in diff.functions:
        lines = []
        for example, *alike in changed.edits[:most]:
            lines.append(f"  {example.tree}")
            for sign, variants in (("-", example.old), ("+", example.new)):
                lines += [
                    f"{sign} {sentence or '(no words)'}" for sentence in variants or [NO_FORM]
                ]
            lines += [f"  {line}" for line in sentences(example.translations)]
            lines += [f"  and {more}{len(alike):,} more like it"] if alike else []
            lines.append("")
        if rest := sum(map(len, changed.edits[most:])):
            lines += [f"  and {more}{rest:,} more with other edits", ""]
        if lines:
            yield changed.function, "; ".join(map(_KINDS.__getitem__, changed.kinds)), lines[:-1]


def as_text(diff: Diff) -> str:
    lines = list(_summary(diff))
    for function, what, block in _blocks(diff):
        lines += ["", f"{function}: {what}", *(f"  {line}" if line else "" for line in block)]
    return "".join(harmless(line) + "\n" for line in lines)


def as_markdown(diff: Diff) -> str:
    """All text from the grammar stands in code, where nothing is markup."""
    parts = [f"### {_code(diff.language)}", _fenced("text", list(_summary(diff)))]
    blocks = list(_blocks(diff))
    for function, what, lines in blocks[:_MOST_MARKDOWN_BLOCKS]:
        parts += [f"**{_code(function)}**: {what}", _fenced("diff", lines)]
    if more := blocks[_MOST_MARKDOWN_BLOCKS:]:
        parts.append(f"And {len(more):,} more, which the text format shows.")
    return "\n\n".join(parts) + "\n"


def _ticks(content: str, least: int) -> str:
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", content))])


def _code(name: str) -> str:
    ticks, padding = _ticks(name, 1), " " * ("`" in name)
    return f"{ticks}{padding}{harmless(name)}{padding}{ticks}"


def _fenced(kind: str, lines: list[str]) -> str:
    body = "".join(harmless(line) + "\n" for line in lines)
    return f"{_ticks(body, 3)}{kind}\n{body}{_ticks(body, 3)}"


def as_json(diff: Diff) -> dict[str, object]:
    return {
        "language": diff.language,
        "changed_functions": [function_json(f, _examples_each(diff)) for f in diff.functions],
        "counted_fully": diff.is_counted_fully,
        "changed_categories": list(map(vars, diff.categories)),
        "added_functions": diff.added,
        "removed_functions": diff.removed,
    }


def function_json(changed: ChangedFunction, most: int | None = None) -> dict[str, object]:
    examples = [
        difference_json(edit[0]) | {"alike": len(edit) - 1} for edit in changed.edits[:most]
    ]
    return {
        "function": changed.function,
        "kinds": changed.kinds,
        "examples": examples,
        "more": changed.count - len(examples),
    }


def difference_json(difference: Difference) -> dict[str, object]:
    old, new = difference.sentences()
    return {
        "function": difference.function,
        "tree": difference.tree,
        "old": old,
        "new": new,
        "old_variants": difference.old,
        "new_variants": difference.new,
        "translations": difference.translations,
    }
