"""Verdicts in a pipeline, held against the real programs: `cg_projects.py [texts] [chains=N]`.

Needs Debian's cg3, lttoolbox, apertium-spa-cat, apertium-afr-nld, apertium-dan-nor,
apertium-nno-nob and apertium-br-fr.
"""

from __future__ import annotations

import json
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from cg_data import grammar_files
from measure import GRAMPROVE, measure, print_header, print_row

from gramprove.workers import available_cores, map_with

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.attack_chain import attack_chain

INSTALLED = Path("/usr/share/apertium")
ANALYSERS = {
    "wild/spa": ("spa-cat/spa-cat", ""),
    "wild/cat": ("spa-cat/cat-spa", ""),
    "wild/nld": ("afr-nld/nld-afr", "e"),
    "wild/dan": ("dan-nor/dan-nob", "e"),
    "wild/bre": ("br-fr/br-fr", ""),
}


def piped(text: str, *command: str | Path) -> str:
    return subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout


def lines_fired(texts: list[str], analyser: Path, flags: str, compiled: Path) -> list[set[int]]:
    raw = "".join(re.sub(r"([][\\^$/<>@{}])", r"\\\1", text) + " \n\0" for text in texts)
    traced = piped(piped(raw, "lt-proc", f"-zw{flags}", analyser), "cg-proc", "-zt", compiled)
    marks = (re.findall(r"<[A-Z]{3,}[^<>:]*:(\d+)", part) for part in traced.split("\0"))
    return [set(map(int, lines)) for lines in marks][: len(texts)]


def texts(folder: Path, *names: str) -> None:
    print_header("Grammar", "Live", "With a text", "Texts that fail", "Dead", "Unknown", "CPU s")
    for name in names or ANALYSERS:
        pair, flags = ANALYSERS[name]
        grammar, analyser = grammar_files()[name], INSTALLED / f"apertium-{pair}.automorf.bin"
        check = [*GRAMPROVE, "cg", "check", grammar, "--format", "json", "--lexicon", analyser]
        cost = measure(check, stdout=(report := folder / "report.json"))
        rules = json.loads(report.read_text(encoding="utf-8"))["rules"]
        counts = Counter(rule["verdict"] for rule in rules)
        piped("", "cg-comp", grammar, compiled := folder / "grammar.bin")
        # A DELIMIT leaves no mark.
        real = [rule for rule in rules if rule.get("evidence") == "text"]
        fired = lines_fired([rule["text"] for rule in real], analyser, flags, compiled)
        failing = [
            (rule["line"], rule["text"])
            for rule, lines in zip(real, fired, strict=True)
            if rule["line"] not in lines and rule["type"] != "DELIMIT"
        ]
        print(*failing, sep="\n", end="\n" * bool(failing), file=sys.stderr)
        share = f"{len(real):,} ({len(real) / counts['live']:.1%})"
        rest = counts["dead"], counts["unknown"], f"{cost.cpu:.0f}"
        print_row(name, f"{counts['live']:,}", share, len(failing), *rest)


def _attack(folder: Path, seed: int) -> tuple[list[str], Counter[str]]:
    return attack_chain(seed, folder)


def chains(folder: Path, count: str = "1000") -> None:
    total, faults = Counter[str](), 0
    for found, counts in map_with(_attack, folder, range(int(count)), jobs=available_cores()):
        print(*found, sep="\n", end="\n" * bool(found), file=sys.stderr, flush=True)
        total, faults = total + counts, faults + len(found)
    print_header("Random chains", "Live", "Dead", "Of those, in the pipeline", "Unknown", "Wrong")
    kinds = ("chains", "live", "dead", "pipeline", "unknown")
    print_row(*(f"{total[each]:,}" for each in kinds), faults)


if __name__ == "__main__":
    parts = {"texts": texts, "chains": chains}
    for part in sys.argv[1:] or parts:
        name, *arguments = part.split("=")
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](Path(scratch), *arguments)
        print()
