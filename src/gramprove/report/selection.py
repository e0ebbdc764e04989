"""Which findings a user wants to see: by code, and by comments in the grammar."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

from gramprove.report.codes import all_codes, code_named
from gramprove.report.findings import Code, Finding, Location
from gramprove.report.sources import Sources

_EVERY_CODE = ""
_SUPPRESSION = re.compile(r"#\s*gramprove:\s*ignore(?:\s*\[([^]#]*)\]|(?![\w-]|\s*\[))")


@dataclass(frozen=True)
class Selection:
    """Code names. Without `only`, the codes that are on by default are shown."""

    only: frozenset[str] = frozenset()
    also: frozenset[str] = frozenset()
    ignored: frozenset[str] = frozenset()

    def wants(self, code: Code) -> bool:
        chosen = code.name in self.only if self.only else code.on_by_default
        return (chosen or code.name in self.also) and code.name not in self.ignored


def parse_codes(lists: Iterable[str]) -> frozenset[str]:
    """The names in comma-separated lists, where `all` stands for every code."""
    names = [name for listed in lists for name in _names(listed)]
    known = frozenset(code_named(name).name for name in names if name != "all")
    return frozenset(all_codes()) if "all" in names else known


def unsuppressed(findings: Iterable[Finding], sources: Sources) -> list[Finding]:
    """Those that no comment turns off. One whose comment misspells a code gets a note."""
    kept = []
    for finding in findings:
        names = _ignored_at(finding.location, sources)
        if _EVERY_CODE in names or finding.code.name in names:
            continue
        if unknown := next((name for name in names if name not in all_codes()), None):
            note = f"its comment ignores `{unknown}`, which is no code; this is {finding.code.name}"
            finding = replace(finding, notes=(*finding.notes, note))
        kept.append(finding)
    return kept


def has_suppression(at: Location, sources: Sources) -> bool:
    return bool(_ignored_at(at, sources))


def _ignored_at(at: Location, sources: Sources) -> list[str]:
    """By a comment on its own lines, or alone on the line above."""
    lines = [text for _, text in sources.lines(at)]
    above = sources.line(at.file, at.line - 1) if at.line else None
    # After another rule, the comment belongs to that rule.
    lines += [above] if above and above.lstrip().startswith("#") else []
    return [name for line in lines for name in _ignored_on(line)]


@lru_cache(maxsize=4)  # one very long line may have thousands of findings
def _ignored_on(line: str) -> tuple[str, ...]:
    listed = (match[1] for match in _SUPPRESSION.finditer(line))
    names = (name for each in listed for name in ([_EVERY_CODE] if each is None else _names(each)))
    return tuple(dict.fromkeys(names))


def _names(listed: str) -> list[str]:
    return listed.replace(",", " ").split()
