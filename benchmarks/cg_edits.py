"""After a one-rule edit: how long a new check takes, and what `cg equiv` and `cg suggest` say."""

from __future__ import annotations

import pickle
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from cg_data import grammar_files, one_rule_edits, unpacked
from measure import print_header, print_row

from gramprove.cg import Pipeline
from gramprove.cg.check import check_grammar
from gramprove.cg.prove import Memory, compare_grammars
from gramprove.cg.questions.edits import edited_sources
from gramprove.cg.questions.suggestions import joinable, suggest
from gramprove.cg.syntax.parser import load_grammar, parse_grammar
from gramprove.workers import available_cores

EDITS = 20


def incremental() -> None:
    print_header("Grammar", "Cold s", "Median s after an edit", "Slowest s")
    for name in ("wild/spa", "wild/sme"):
        grammar, memory = load_grammar(grammar_files()[name]), Memory()
        started = time.perf_counter()
        check_grammar(grammar, memory=memory, jobs=available_cores())
        cold, stored, seconds = time.perf_counter() - started, pickle.dumps(memory), []
        for changed in one_rule_edits(grammar, EDITS):
            memory, started = pickle.loads(stored), time.perf_counter()
            parsed = parse_grammar(changed.sources[changed.file], changed.file)
            check_grammar(parsed, memory=memory, jobs=available_cores())
            seconds.append(time.perf_counter() - started)
        print_row(name, f"{cold:.1f}", f"{statistics.median(seconds):.2f}", f"{max(seconds):.2f}")


def equivalence() -> None:
    grammar, results, seconds = load_grammar(grammar_files()["wild/spa"]), Counter[str](), []
    for changed in one_rule_edits(grammar, EDITS):
        started = time.perf_counter()
        results[compare_grammars(grammar, changed).result] += 1
        seconds.append(time.perf_counter() - started)
    print_header("Grammar", "Different", "Equivalent", "Unknown", "Median s", "Slowest s")
    counts = (results[each] for each in ("different", "equivalent", "unknown"))
    print_row("wild/spa", *counts, f"{statistics.median(seconds):.2f}", f"{max(seconds):.2f}")


def suggestions() -> None:
    print_header("Grammar", "Proved", "Changes", "Unknown", "Wall s", "Same output once applied")
    for name in ("wild/spa", "wild/cat"):
        file, memory, started = grammar_files()[name], Memory(), time.perf_counter()
        grammar = load_grammar(file)
        found = suggest(grammar, jobs=available_cores(), memory=memory)
        seconds = time.perf_counter() - started
        edits = [edit for each in joinable(grammar, found, Pipeline())[0] for edit in each.edits]
        verdicts = check_grammar(grammar, memory=memory).verdicts
        text = "".join(f"{v.witness.stream()}<STREAMCMD:FLUSH>\n" for v in verdicts if v.witness)
        with tempfile.TemporaryDirectory() as folder:
            (applied := Path(folder, "applied.rlx")).write_text(
                edited_sources(grammar, edits)[grammar.file], encoding="utf-8"
            )
            stream = (
                text.encode() + unpacked(file.with_name("corpus.cg.xz"), Path(folder)).read_bytes()
            )
            before, after = (
                subprocess.run(
                    ["vislcg3", "-g", each], input=stream, capture_output=True, check=True
                )
                for each in (file, applied)
            )
        results = Counter(each.effect.result for each in found)
        counts = (results[each] for each in ("equivalent", "different", "unknown"))
        print_row(name, *counts, f"{seconds:.0f}", "yes" if before.stdout == after.stdout else "NO")


if __name__ == "__main__":
    parts = {"incremental": incremental, "equiv": equivalence, "suggest": suggestions}
    for part in sys.argv[1:] or parts:
        parts[part]()
        print()
