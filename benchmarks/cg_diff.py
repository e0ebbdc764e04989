"""`cg diff` on the last commits to a grammar: `cg_diff.py REPOSITORY PATH CORPUS [COMMITS]`.

vislcg3 judges each sentence. CORPUS is analysed text, on which no proved edit may change a word.
Generated files that the grammar includes are taken from the corpus's folder.
"""

from __future__ import annotations

import json
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from itertools import product
from pathlib import Path

from measure import GRAMPROVE, measure, print_header, print_row

SEPARATOR = "<STREAMCMD:FLUSH>\n"


def git(repository: str, *arguments: str) -> bytes:
    return subprocess.run(["git", "-C", repository, *arguments], capture_output=True).stdout


def written(repository: str, commit: str, path: Path, folder: Path) -> Path:
    """With the grammars beside it, which it may include."""
    folder.mkdir()
    for name in git(repository, "ls-tree", "--name-only", commit, f"{path.parent}/").split():
        if (file := Path(name.decode())).suffix == path.suffix:
            (folder / file.name).write_bytes(git(repository, "show", f"{commit}:{file}"))
    return folder / path.name


def outputs(grammar: Path, texts: list[str]) -> list[str] | None:
    command, stream = ["vislcg3", "-g", grammar], SEPARATOR.join(texts)
    done = subprocess.run(command, input=stream, capture_output=True, text=True)
    return None if done.returncode else done.stdout.split(SEPARATOR)


def judge(versions: list[Path], corpus: str, counts: Counter[str]) -> float | None:
    command, report = (
        [*GRAMPROVE, "cg", "diff", *versions, "--format=json"],
        versions[0].with_name("r"),
    )
    if (cost := measure(command, stdout=report)).status:
        counts["unreadable"] += 1
        return None
    changes = json.loads(report.read_text(encoding="utf-8"))["changes"]
    counts.update([change["result"] for change in changes], commits=1)
    texts = [each["witness"] for change in changes for each in change["witnesses"]]
    if texts and (old := outputs(versions[0], texts)) and (new := outputs(versions[1], texts)):
        for text, was, now in zip(texts, old, new, strict=True):
            # In one stream, vislcg3 carries the order of a rule's tests over from text to text.
            is_same = was == now and outputs(versions[0], [text]) == outputs(versions[1], [text])
            counts["wrong" if is_same else "confirmed"] += 1
    if any(change["result"] == "equivalent" for change in changes):
        measure([*command, "--corpus", corpus], stdout=report)
        changes = json.loads(report.read_text(encoding="utf-8"))["changes"]
        counts["refuted"] += sum(
            c["result"] == "equivalent" and c["cohorts_changed"] > 0 for c in changes
        )
    return cost.wall


def main(repository: str, path: str, corpus: str, count: str = "40") -> None:
    commits = git(repository, "log", f"-{count}", "--no-merges", "--format=%h", "--", path).decode()
    counts, seconds = Counter[str](), []
    for commit in commits.split():
        with tempfile.TemporaryDirectory() as scratch:
            names = {"old": f"{commit}^", "new": commit}.items()
            versions = [
                written(repository, c, Path(path), Path(scratch, name)) for name, c in names
            ]
            for extra, version in product(Path(corpus).parent.glob("*.cg3"), versions):
                if not (copy := version.with_name(extra.name)).exists():
                    copy.write_bytes(extra.read_bytes())
            before = counts.copy()
            seconds += filter(None, [judge(versions, corpus, counts)])
            print(commit, dict(counts - before), *seconds[-1:], file=sys.stderr, flush=True)
    kinds = [
        "commits",
        "unreadable",
        "different",
        "equivalent",
        "unknown",
        "confirmed",
        "wrong",
        "refuted",
    ]
    print_header(*kinds, "Median s", "Slowest s")
    print_row(
        *(counts[k] for k in kinds), f"{statistics.median(seconds):.1f}", f"{max(seconds):.0f}"
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
