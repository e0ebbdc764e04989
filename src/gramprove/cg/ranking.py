"""The order in which people read findings: what matters first, and notes in brief."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence

from gramprove.cg.lint import condense
from gramprove.report.codes import cg_lint, cg_rules
from gramprove.report.findings import Code, Finding, Severity

_LINES_LISTED = 6
_ABOUT_NOT = (cg_lint.NOT_WITH_BARRIER, cg_lint.NOT_WITH_CAREFUL, cg_lint.NOT_WITH_LINK)
_REPETITIONS = (cg_rules.DUPLICATE_RULE, cg_rules.SUBSUMED_RULE)

IsAsked = Callable[[Code], bool]


def for_reading(findings: Sequence[Finding], is_asked: IsAsked) -> list[Finding]:
    """Without the notes that were not asked for. Findings of one rank stay in their order."""
    shown = (each for each in findings if not _is_folded(each, is_asked))
    return condense(sorted(shown, key=_rank))


def counts_by_code(findings: Sequence[Finding], is_asked: IsAsked) -> list[str]:
    """A line for each code. That of folded notes says where they are."""
    groups: dict[tuple[Severity, Code], list[Finding]] = defaultdict(list)
    for finding in sorted(findings, key=_rank):
        groups[finding.severity, finding.code].append(finding)
    if len(findings) < 2 and not any(_is_folded(each, is_asked) for each in findings):
        return []
    width, lines = len(f"{max(map(len, groups.values())):,}"), []
    for (severity, code), group in groups.items():
        line = f"{len(group):>{width},} {severity}[{code.name}]"
        if _is_folded(group[0], is_asked):
            them = "them" if group[1:] else "it"
            line += f" {_places(group, findings)}; --select {code.name} shows {them}"
        lines.append(line)
    return lines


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
    if finding.details.get("kind") == "already-done":
        return 5
    if finding.code is cg_rules.DEAD_RULE or "disabled_rules" in finding.details:
        return 1
    return 4 if finding.code in _REPETITIONS else 3 if finding.code in _ABOUT_NOT else 2
