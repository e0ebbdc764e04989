"""Results as Emacs org text, laid out as gftest does."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from gramprove.gf.generate import Sentence, Suite
from gramprove.gf.pmcfg import Concrete

if TYPE_CHECKING:
    from gramprove.gf.analysis.coverage import Coverage
    from gramprove.gf.comparison import CategoryChange, Comparison
    from gramprove.report.findings import Finding

NO_FORM = "(no such form)"
_FIELD_HEADINGS = {
    "empty-field": "Empty fields",
    "equal-fields": "Equal fields",
    "unused-field": "Unused fields",
}


def sentences(linearizations: Mapping[str, str | None], mark: str = ">") -> list[str]:
    return [f"{name}{mark} {NO_FORM if s is None else s}" for name, s in linearizations.items()]


def suite_lines(suite: Suite) -> Iterator[str]:
    yield from _tests(suite.tests, "*")
    if suite.pruned:
        yield "* Pruned: another version of the function shows the same"
        yield from _tests(suite.pruned, "**")


def _tests(tests: Sequence[Sentence], stars: str) -> Iterator[str]:
    for (heading, version), group in groupby(tests, lambda t: (t.subtree or t.tree, t.version)):
        members = list(group)
        yield f"{stars} {heading}"
        if version:
            yield version
        for label, form in (members[0].table or {}).items():
            yield f"- {label}: {NO_FORM if form is None else form}"
        for number, test in enumerate(members, 1):
            if version:
                yield ""
                yield f"{stars}* {number}) {test.tree}"
                if test.table is not None:
                    yield f"shows: {', '.join(test.fields) or 'no field'}"
            yield from sentences(test.linearizations)
        yield ""


def listing(title: str, items: Iterable[str]) -> list[str]:
    return [f"* {title}:", *items, ""]


def finding_lines(code: str, findings: Sequence[Finding]) -> Iterator[str]:
    yield f"* {_FIELD_HEADINGS.get(code, 'Erased trees')}:"
    for finding in findings:
        details = finding.details
        fields = details.get("fields")
        if isinstance(fields, list) and code == "equal-fields":
            yield from (f"==> {details['category']}:", *fields, "")
        elif isinstance(fields, list):
            yield f"==> {details['category']}: {', '.join(fields)}"
        elif isinstance(linearizations := details["linearizations"], dict):
            yield f"** {details['erased']} in {details['function']}"
            yield f"- Tree: {details['tree']}"
            for index, sentence in enumerate(linearizations.values()):
                yield from sentences({"- Trans" if index else "- Lin": sentence}, ":")
    yield ""


def coverage_summary(coverage: Coverage) -> str:
    shares = (
        f"{s.shown:,} of {s.total:,} {name.replace('_', ' ')}" for name, s in vars(coverage).items()
    )
    return f"coverage: {', '.join(shares)}"


def coverage_lines(coverage: Coverage) -> Iterator[str]:
    yield "* Coverage:"
    for name, share in vars(coverage).items():
        yield f"** {name.replace('_', ' ').capitalize()}: {share.shown} of {share.total}"
        yield from (f"- not shown: {missing}" for missing in share.missing)
    yield ""


def difference_lines(comparison: Comparison, language: str) -> Iterator[str]:
    if comparison.functions:
        yield from listing("Changed functions", [each.function for each in comparison.functions])
    for changed in (each for each in comparison.functions if each.edits):
        yield f"* {changed.function}"
        for difference, *alike in changed.edits:
            yield f"** {difference.tree}"
            for side, variants in (("old", difference.old), ("new", difference.new)):
                yield from (f"{language}-{side}> {sentence}" for sentence in variants or [NO_FORM])
            yield from sentences(difference.translations)
            if alike:
                yield f"and {len(alike)} more like it"
        yield ""
    for title, names in (("Added", comparison.added), ("Removed", comparison.removed)):
        if names:
            yield from listing(f"{title} functions", names)


def category_change_lines(changes: Sequence[CategoryChange]) -> Iterator[str]:
    for change in changes:
        yield f"* {change.category}"
        yield f"{change.old_count} concrete categories in the old grammar, {change.new_count} now"
        old, new = change.old_fields, change.new_fields
        yield from (f"- lost field: {label}" for label in old if label not in new)
        yield from (f"- new field: {label}" for label in new if label not in old)
        yield ""


def version_lines(concrete: Concrete) -> Iterator[str]:
    """The concrete versions of all functions, grouped by concrete category."""
    ordered = sorted(concrete.productions, key=lambda p: (p.result, p.rule.name, p.arguments))
    for fid, group in groupby(ordered, lambda production: production.result):
        yield from listing(concrete.describe(fid), map(concrete.signature, group))
