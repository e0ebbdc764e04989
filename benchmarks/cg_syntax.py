"""Times the CG parser and lints, and holds the parser against vislcg3 on the shared grammars."""

import sys
import tempfile
import time
from pathlib import Path

from measure import SHARED, print_header, print_row

from gramprove.cg.lint import lint
from gramprove.cg.syntax.parser import load_grammar
from gramprove.errors import InputError
from gramprove.report.findings import Severity

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from cg.syntax.compiled import compile_grammar, differences

DATA = SHARED / "data/cg"
TIMED = [
    "spa/grammar.rlx",
    "cat/grammar.rlx",
    "sme/grammar.cg3",
    "nob/grammar.rlx",
    "kal/grammar.cg3",
]


def timed(work, argument):
    """The result, and the least CPU time of three runs."""
    times = []
    for _ in range(3):
        started = time.process_time()
        result = work(argument)
        times.append(time.process_time() - started)
    return result, f"{min(times):.2f}"


def print_speed():
    print_header("Grammar", "Rules", "Parse, s", "Lint, s", "Warnings", "Notes")
    for name in TIMED:
        grammar, parsing = timed(load_grammar, DATA / "wild" / name)
        findings, linting = timed(lint, grammar)
        warnings = sum(finding.code.severity is Severity.WARNING for finding in findings)
        counts = (warnings, len(findings) - warnings)
        print_row(f"wild/{name.split('/')[0]}", len(grammar.rules), parsing, linting, *counts)


def outcome(path, scratch):
    compiled = compile_grammar(path, scratch)
    try:
        grammar = load_grammar(path)
    except InputError:
        return "different" if compiled else "refused by both"
    if compiled is None:
        return "newer syntax" if grammar.newer_syntax else "different"
    return "different" if differences(grammar, compiled) else "identical"


def print_agreement():
    paths = [path for path in DATA.glob("*/*/grammar*") if path.suffix in (".rlx", ".cg3")]
    with tempfile.TemporaryDirectory() as folder:
        outcomes = [outcome(path, Path(folder, "grammar.bin")) for path in paths]
    kinds = ["identical", "refused by both", "newer syntax", "different"]
    print_header("Grammars", *map(str.capitalize, kinds))
    print_row(len(paths), *map(outcomes.count, kinds))


if __name__ == "__main__":
    print_speed()
    print()
    print_agreement()
