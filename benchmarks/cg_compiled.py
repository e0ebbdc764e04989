"""Compiled grammars against their sources: `cg_compiled.py`.

Every shared case and grammar is compiled by the cg-comp on PATH, and by the one in the folder
GRAMPROVE_CG3_16 if that is set. Its trace is held against that of the source, and against what that
version's engine prints for the compiled file. The exit status is 1 if it agrees with neither.
"""

from __future__ import annotations

import lzma
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from cg_data import DATA, grammar_files
from measure import GRAMPROVE, SHARED, measure, print_header, print_row

from gramprove.cg.compiled import load_compiled
from gramprove.cg.engine.api import Engine
from gramprove.cg.engine.options import RunOptions
from gramprove.cg.engine.traits import lists_of
from gramprove.cg.syntax.model import Grammar
from gramprove.cg.syntax.parser import load_grammar
from gramprove.cg.syntax.tags import TagKind
from gramprove.errors import InputError

COHORTS = 3000
MADE_UP_COHORTS = 300
PROJECTS = SHARED / "data" / "cg-projects"
GROUPS = {
    "upstream's cases": sorted(DATA.glob("suite/*/grammar.cg3")),
    "cases of 1.6": sorted(SHARED.glob("cases/cg3-1.6/*/grammar.cg3")),
    "shared grammars": [
        *grammar_files().values(),
        *sorted([*PROJECTS.rglob("*.cg3"), *PROJECTS.rglob("*.rlx")]),
        *sorted(PROJECTS.glob("tibcg3/grammars/*")),
    ],
}
OUTCOMES = {
    (True, True): "as both",
    (True, False): "as the source only",
    (False, True): "as the engine only",
    (False, False): "as neither",
}
TIMED = ("wild/spa", "wild/sme", "wild/nob")


def text_for(file: Path, grammar: Grammar) -> str:
    """Its own input, the start of its corpus, or else words made of its rules' targets."""
    if (own := file.with_name("input.txt")).exists():
        return own.read_text("utf-8")
    if (corpus := file.with_name("corpus.cg.xz")).exists():
        cohorts = re.split(r'(?m)^(?="<)', lzma.decompress(corpus.read_bytes()).decode())
        return "".join(cohorts[:COHORTS])
    items = [
        " ".join(tag.text for tag in item if tag.kind is TagKind.LITERAL and '"<' not in tag.text)
        for rule in grammar.rules
        for part in lists_of(rule.target)
        for item in part.items[:3]
    ]
    chance, lines = random.Random(0), []
    for number in range(1, MADE_UP_COHORTS + 1):
        lines.append('"<w>"' if number % 10 else '"<.>"')
        lines += ['\t"w" ' + " ".join(chance.choices(items, k=2)) for _ in range(3)]
    return "\n".join(lines) + "\n"


def is_apertium(text: str) -> bool:
    return text.startswith(("^", "["))


def trace(grammar: Grammar, text: str) -> str | None:
    engine = Engine(grammar, RunOptions(trace=True))
    try:
        return engine.run_apertium(text) if is_apertium(text) else engine.run(text)
    except InputError:
        return None


def outcome(file: Path, version: str, programs: Path, binary: Path) -> str | None:
    """None if that version cannot compile the grammar."""
    if subprocess.run([programs / "cg-comp", file, binary], capture_output=True).returncode:
        return None
    source = load_grammar(file, cg3=version)
    text = text_for(file, source)
    ours = trace(load_compiled(binary), text)
    engine = (
        [programs / "cg-proc", "-t"] if is_apertium(text) else [programs / "vislcg3", "-t", "-g"]
    )
    theirs = subprocess.run([*engine, binary], input=text.encode(), capture_output=True).stdout
    result = OUTCOMES[ours == trace(source, text), ours == theirs.decode(errors="replace")]
    if result != OUTCOMES[True, True]:
        print(f"{version} {file.relative_to(SHARED)}: {result}", file=sys.stderr)
    return result


def print_loading(binary: Path) -> None:
    print_header("Grammar", "Text, CPU s", "MB", "Compiled, CPU s", "MB")
    for name in TIMED:
        source, cells = grammar_files()[name], []
        subprocess.run(["cg-comp", source, binary], capture_output=True, check=True)
        for file in (source, binary):
            runs = [
                measure([*GRAMPROVE, "cg", "run", "--grammar-only", "-g", file]) for _ in range(3)
            ]
            cells += f"{min(run.cpu for run in runs):.2f}", f"{runs[0].megabytes:.0f}"
        print_row(name, *cells)
    print()


def main() -> int:
    folders = {"1.3": os.path.dirname(shutil.which("cg-comp") or "")}
    folders["1.6"] = os.environ.get("GRAMPROVE_CG3_16", "")
    faults = 0
    with tempfile.TemporaryDirectory() as scratch:
        binary = Path(scratch, "grammar.bin")
        print_loading(binary)
        print_header("Compiled by", "Grammars", "Compiled", *map(str.capitalize, OUTCOMES.values()))
        for version, folder in folders.items():
            for group, files in GROUPS.items() if folder else ():
                counts = Counter(outcome(file, version, Path(folder), binary) for file in files)
                compiled = f"{len(files) - counts[None]} of {len(files)}"
                print_row(version, group, compiled, *(counts[each] for each in OUTCOMES.values()))
                faults += counts[OUTCOMES[False, False]]
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
