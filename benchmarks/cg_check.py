"""`cg check` on the shared grammars, judged by vislcg3: `cg_check.py [thesis/spa wild/sme ...]`.

`projects` names the grammars of whole projects. With `1.6` first, verdicts are for that release,
and the engine is the one in the folder GRAMPROVE_CG3_16. All take about 15 minutes on 2 cores.
"""

from __future__ import annotations

import json
import os
import sys
import tempfile
from collections import Counter
from pathlib import Path

from cg_data import grammar_files, judge, project_files, unpacked
from measure import GRAMPROVE, measure, print_header, print_row

KAL_TOKENS = 1000


def main(names: list[str], folder: Path) -> None:
    release = ["--cg3", names.pop(0)] if names[:1] == ["1.6"] else []
    if release:
        os.environ["PATH"] = os.environ["GRAMPROVE_CG3_16"] + os.pathsep + os.environ["PATH"]
    files = grammar_files() | project_files()
    names = list(project_files()) if names == ["projects"] else names or list(grammar_files())
    print_header(
        "Grammar", "Rules", "Live", "Dead", "Unknown", "Decided", "Faults", "Wall s", "CPU s", "MB"
    )
    for name in names:
        grammar, report = files[name], folder / "report.json"
        run = measure(
            [*GRAMPROVE, "cg", "check", grammar, *release, "--no-cache", "--format", "json"],
            stdout=report,
        )
        rules = json.loads(report.read_text(encoding="utf-8"))["rules"]
        counts = Counter(rule["verdict"] for rule in rules)
        decided = 1 - counts["unknown"] / len(rules)
        packed = grammar.with_name("corpus.cg.xz")
        corpus = unpacked(packed, folder) if packed.exists() else None
        if corpus and name == "wild/kal":
            cohorts = corpus.read_text(encoding="utf-8").split('\n"<')[:KAL_TOKENS]
            corpus.write_text('\n"<'.join(cohorts) + "\n", encoding="utf-8")
        verdicts = (f"{counts[verdict]:,}" for verdict in ("live", "dead", "unknown"))
        cost = f"{run.wall:.1f}", f"{run.cpu:.1f}", f"{run.megabytes:.0f}"
        print_row(
            name,
            f"{len(rules):,}",
            *verdicts,
            f"{decided:.1%}",
            judge(grammar, report, corpus),
            *cost,
        )
        if corpus and name == "thesis/spa":
            peer = measure(["vislcg3", "-g", grammar], stdin=corpus)
            print_row(
                "vislcg3 on its corpus",
                *[""] * 6,
                f"{peer.wall:.1f}",
                f"{peer.cpu:.1f}",
                f"{peer.megabytes:.0f}",
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1:], Path(scratch))
