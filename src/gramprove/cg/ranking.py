"""The order in which people read findings: what matters first, and notes in brief."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from gramprove.cg.lint import condense
from gramprove.report.codes import cg_lint, cg_rules
from gramprove.report.findings import Code, Finding, Severity

_LINES_LISTED = 6
_ABOUT_NOT = (
    cg_lint.NOT_WITH_BARRIER,
    cg_lint.NOT_WITH_CAREFUL,
    cg_lint.NOT_WITH_LINK,
    cg_lint.NOT_ON_TEMPLATE,
)
_RANK_OF_KIND = {"another-tag-set": 4, "already-done": 5, "nothing-to-do": 5}

IsAsked = Callable[[Code], bool]


def for_reading(findings: Sequence[Finding], is_asked: IsAsked) -> list[Finding]:
    """Without the notes that were not asked for. Findings of one rank stay in their order."""
    shown = (each for each in findings if not _is_folded(each, is_asked))
    return condense(sorted(shown, key=_rank))


def folded_notes(findings: Sequence[Finding], is_asked: IsAsked) -> list[str]:
    """A line for each code."""
    groups: dict[str, list[Finding]] = defaultdict(list)
    for finding in findings:
        if _is_folded(finding, is_asked):
            groups[finding.code.name].append(finding)
    return [
        f"note[{name}]: {len(group):,} {_places(group, findings)} (`--select {name}` shows more)"
        for name, group in groups.items()
    ]


def count_by_code(findings: Sequence[Finding]) -> list[str]:
    """One line, unless the tally says it all."""
    counts = Counter(finding.code.name for finding in sorted(findings, key=_rank))
    listed = ", ".join(f"{count:,} {name}" for name, count in counts.items())
    return [f"by code: {listed}"] * (len(findings) > 1)


def _is_folded(finding: Finding, is_asked: IsAsked) -> bool:
    is_advice = finding.code in (cg_lint.TAGS_FROM_ELSEWHERE, cg_rules.OVERTURNED_PROOF)
    return finding.severity is Severity.NOTE and not (is_advice or is_asked(finding.code))


def _places(group: list[Finding], findings: Sequence[Finding]) -> str:
    if len({each.location.file for each in findings}) > 1:
        files = list(dict.fromkeys(each.location.file for each in group))
        return f"in {files[0]}" if len(files) == 1 else f"in {len(files)} files"
    lines = list(dict.fromkeys(str(each.location.line) for each in group))
    more = ", ..." * (len(lines) > _LINES_LISTED)
    return f"on line{'s' * (len(lines) > 1)} {', '.join(lines[:_LINES_LISTED])}{more}"


def _rank(finding: Finding) -> int:
    if finding.severity is not Severity.WARNING:
        return 0 if finding.severity is Severity.ERROR else 6
    if rank := _RANK_OF_KIND.get(str(finding.details.get("kind"))):
        return rank
    if finding.code is cg_rules.DEAD_RULE or "disabled_rules" in finding.details:
        return 1
    return 3 if finding.code in _ABOUT_NOT else 2
