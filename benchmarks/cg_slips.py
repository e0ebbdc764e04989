"""Commits that mend a slip, and what `cg check` says before them: `cg_slips.py ENG SME`.

ENG and SME are clones of apertium/apertium-eng and giellalt/lang-sme. For each commit it prints the
syntax errors, and the findings on the changed lines, that the commit takes away. The
analysers of the time are not built: the check gets the tags that the commit's sources declare.
"""

from __future__ import annotations

import re
import sys
import tempfile
from collections import Counter
from contextlib import suppress
from pathlib import Path

from cg_diff import git, written
from measure import print_header, print_row

from gramprove.cg.check import findings_of
from gramprove.cg.consequences import with_consequences
from gramprove.cg.lint import lint
from gramprove.cg.pipeline import Pipeline
from gramprove.cg.pipeline.declared_tags import read_declared_tags
from gramprove.cg.prove import decide_rules
from gramprove.cg.syntax.parser import parse_tolerantly
from gramprove.errors import InputError
from gramprove.report.codes.cg_lint import UNUSED_SET
from gramprove.report.findings import Finding, Location

# Model-labelled from the small commits of both histories, before any of them was checked.
ENGLISH = {
    "8f9592e": "a LIST lacks its parentheses",
    "d470658": "a stray `)` in a tag",
    "fce8b3c": "a misspelt lemma",
    "88e4d60": "a position lacks its minus",
}
SAMI = {
    "ba9c1b27d": "a malformed template",
    "6e3f1490e": "a missing `;`",
    "d7f5ddd85": "a missing `;`",
    "31e3f2811": "a missing space",
    "73deddf88": "a misspelt set",
    "6a3696d74": "a missing position",
    "051ca191f": "a missing parenthesis",
    "fd71ebeed": "a missing parenthesis",
    "81aa11b8d": "`**` under NEGATE",
    "3dd91ade4": "O for 0",
    "f47abf6c9": "O for 0",
    "ce925369f": "a typographic quotation mark",
    "7d8d91cd6": "a missing quotation mark",
    "fa89fc4e6": "a missing quotation mark",
    "f17d0decb": "an operator inside parentheses",
    "673e53479": "an operator inside parentheses",
    "3a643949e": "LIST for SET",
    "440df55a5": "a missing operator",
    "e1e040f58": "a pattern lacks its `r`",
    "d9b96595f": "a pattern lacks its `*`",
    "1a81ed4a5": "a pattern lacks its ending",
    "34dc4c04d": "a misspelt tag",
    "4e8d1d792": "the tag of the rule beside it",
    "5edf11918": "a misspelt tag",
    "0380c8004": "a misspelt tag",
    "e41fd0e6f": "a misspelt tag",
    "b0dc70340": "a misspelt lemma",
    "0f16bba89": "a misspelt lemma",
    "ca174af45": "a misspelt lemma",
    "1bd6f5a5d": "the tag of the rule that was copied",
    "cf53a52ca": "a COPY with another target than its ADD",
    "343003eb2": "a COPY with another target than its ADD",
    "26a74b769": "NOT for NEGATE",
    "fffdea089": "NOT for NEGATE",
    "ea00527cb": "NOT for NEGATE",
    "aa907eb4b": "NEGATE NOT for NEGATE",
    "0de62aba1": "a scan lacks its number",
}
_HUNK = re.compile(r"(?m)^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@")


def said_about(repository: str, commit: str, path: Path, lines: set[int]) -> Counter[str]:
    with tempfile.TemporaryDirectory() as scratch:
        file = written(repository, commit, path, Path(scratch, "grammar"))
        parsed = parse_tolerantly(file.read_text("utf-8", "replace"), str(file))
        names = git(repository, "ls-tree", "-r", "--name-only", commit).decode().split("\n")
        tags = None
        for name in filter(re.compile(r"(morphology/root\.lexc|eng\.eng\.dix)$").search, names):
            (source := Path(scratch, Path(name).name)).write_bytes(
                git(repository, "show", f"{commit}:{name}")
            )
            with suppress(InputError):
                tags = read_declared_tags(str(source))
    grammar, pipeline = parsed.grammar, Pipeline(tags=tags)
    # A missing quotation mark is noticed further down.
    said = Counter(f"syntax error: {each.message}" for each in parsed.problems)
    spans = ((rule, grammar.locate(rule.span)) for rule in grammar.rules)
    changed = [rule for rule, at in spans if is_on(at, file, lines)]
    findings = lint(grammar, pipeline=pipeline)
    findings = [each for each in findings if is_about(each, file, lines)]
    if not parsed.problems:
        findings = with_consequences(grammar, findings, pipeline)
    verdicts = decide_rules(grammar, changed, pipeline)
    for each in findings_of(grammar, findings, verdicts, lambda code: code is not UNUSED_SET):
        tags = each.details.get("tags", [""])
        said.update(f"{each.severity} {each.code.name} {tag}".strip() for tag in tags)
    return said


def is_about(finding: Finding, file: Path, lines: set[int]) -> bool:
    users = (Location(**rule, end_line=rule["line"]) for rule in finding.details.get("rules", ()))
    places = (finding.location, *(each.location for each in finding.related), *users)
    return any(is_on(place, file, lines) for place in places)


def is_on(place: Location, file: Path, lines: set[int]) -> bool:
    own = range(place.line or 0, (place.end_line or 0) + 1)
    return place.file == str(file) and not lines.isdisjoint(own)


def mended(repository: str, commit: str) -> set[str]:
    found = set()
    files = git(repository, "show", "--name-only", "--format=", commit, "--", "*.cg3", "*.eng.rlx")
    for path in map(Path, files.decode().split()):
        diff = git(repository, "show", "-U0", "--format=", commit, "--", str(path))
        old, new = set[int](), set[int]()
        for was, length, now, new_length in _HUNK.findall(diff.decode(errors="replace")):
            old.update(range(int(was), int(was) + int(length or 1)))
            new.update(range(int(now), int(now) + int(new_length or 1)))
        before = said_about(repository, f"{commit}^", path, old)
        found |= set(before and before - said_about(repository, commit, path, new))
    return found


def main(english: str, sami: str, *only: str) -> None:
    print_header("Commit", "Slip", "What the commit takes away")
    slips = [(english, *each) for each in ENGLISH.items()] + [(sami, *e) for e in SAMI.items()]
    for repository, commit, slip in slips:
        if commit in only or not only:
            print_row(commit, slip, ", ".join(sorted(mended(repository, commit))) or "nothing")


if __name__ == "__main__":
    main(*sys.argv[1:])
