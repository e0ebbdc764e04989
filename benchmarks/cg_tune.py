"""Tunes grammars on their gold corpora, and scores them on the held-out fifth."""

import json
import tempfile
from pathlib import Path

from measure import GRAMPROVE, SHARED, measure, print_header, print_row

DATA = SHARED / "data/cg"
CASES = [
    ("thesis/spa/grammar.rlx", "gold-input", "exact"),
    ("thesis/spa/grammar.rlx", "gold-input", "folded"),
    ("thesis/spa/grammar.19.rlx", "gold-input", "folded"),
    ("wild/eng/grammar.rlx", "corpus", "folded"),
    ("wild/spa/grammar.rlx", "gold-input", "folded"),
]


def tune(scratch, name, corpus, lemmas):
    grammar, report, tuned = DATA / name, scratch / "report.json", scratch / "tuned.rlx"
    files = [grammar, grammar.with_name(f"{corpus}.cg.xz"), "-o", tuned]
    options = ["--gold", grammar.with_name("gold.cg.xz"), "--lemmas", lemmas, "--format", "json"]
    run = measure([*GRAMPROVE, "cg", "tune", *files, *options], stdout=report)
    assert run.status == 0
    assert measure(["vislcg3", "--grammar-only", "-g", tuned]).status == 0
    result = json.loads(report.read_text("utf-8"))
    first, last = result["rounds"][0], result["rounds"][-1]
    scores = [f"{first[p]['f']:.2f} → {last[p]['f']:.2f}" for p in ("training", "held_out")]
    counts = last["round"], len(result["changes"])
    print_row(name, lemmas, *counts, *scores, f"{result['error_reduction']:.1f}%", f"{run.cpu:.0f}")


if __name__ == "__main__":
    scores = "Training F", "Held-out F", "Error reduction"
    print_header("Grammar", "Lemmas", "Rounds", "Rules changed", *scores, "CPU, s")
    with tempfile.TemporaryDirectory() as folder:
        for case in CASES:
            tune(Path(folder), *case)
