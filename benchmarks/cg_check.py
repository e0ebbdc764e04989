"""`cg check` on the shared grammars, judged by vislcg3: `cg_check.py [thesis/spa wild/sme ...]`.

All of them take about 15 minutes on 2 cores.
"""

from __future__ import annotations

import json
import sys
import tempfile
from collections import Counter
from pathlib import Path

from cg_data import grammar_files, judge, unpacked
from measure import GRAMPROVE, measure, print_header, print_row

KAL_TOKENS = 1000


def main(names: list[str], folder: Path) -> None:
    print_header(
        "Grammar", "Rules", "Live", "Dead", "Unknown", "Decided", "Faults", "Wall s", "CPU s", "MB"
    )
    for name in names:
        grammar, report = grammar_files()[name], folder / "report.json"
        run = measure(
            [*GRAMPROVE, "cg", "check", grammar, "--no-cache", "--format", "json"], stdout=report
        )
        rules = json.loads(report.read_text(encoding="utf-8"))["rules"]
        counts = Counter(rule["verdict"] for rule in rules)
        narrowing = [rule for rule in rules if rule["type"] in ("SELECT", "REMOVE", "IFF")]
        decided = sum(rule["verdict"] != "unknown" for rule in narrowing) / len(narrowing)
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
        main(sys.argv[1:] or list(grammar_files()), Path(scratch))
