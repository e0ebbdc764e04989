"""`gramprove gf` on the Resource Grammar Library: python benchmarks/gf_library.py FOLDER.

FOLDER holds `Lang` as GF 3.12 compiles it, one language to a file: LangEng.pgf, LangDut.pgf and
LangSwe.pgf, and for each of the commits below COMMIT-old.pgf (its parent) and COMMIT-new.pgf.
"""

from __future__ import annotations

import json
import random
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from measure import GRAMPROVE, measure, print_header, print_row

from gramprove import gf

COMMITS = {
    "26abc639": "DetQuant",
    "32ac7b5f": "MassNP",
    "0b5b14d0": "we_Pron",
    "4e39ada6": "AdvAP",
    "263ee431": "see_V2",
}


def run(*arguments):
    """The faster of two runs, and its JSON."""
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "out.json")
        command = [*GRAMPROVE, "gf", *arguments, "--format", "json"]
        best = min((measure(command, stdout=output) for _ in range(2)), key=lambda each: each.cpu)
        assert best.status == 0, command
        return best, output.read_bytes()


def confirmed(file, tests):
    """How many of the sentences GF's C runtime gives too."""
    import pgf

    ((name, concrete),) = pgf.readPGF(str(file)).languages.items()
    return sum(
        test["linearizations"][name] in concrete.linearizeAll(pgf.readExpr(test["tree"]))
        for test in tests
    )


def suites(folder):
    print_header(
        *("Language", "Tests", "Words", "With a vocative or a phrasal conjunction"),
        *("Confirmed by `pgf`", "CPU s", "MB"),
    )
    files = [folder / f"Lang{code}.pgf" for code in ("Eng", "Dut", "Swe")]
    # All are run before any is read: a child's peak memory starts from its parent's.
    for file, (result, output) in [(file, run("test", "-g", file)) for file in files]:
        tests = json.loads(output)["tests"]
        words = sum(len(test["linearizations"][file.stem].split()) for test in tests)
        wrapped = sum(not {"NoPConj", "NoVoc"} <= {*test["tree"].split()} for test in tests)
        counts = (f"{count:,}" for count in (len(tests), words, wrapped, confirmed(file, tests)))
        print_row(file.stem, *counts, f"{result.cpu:.1f}", f"{result.megabytes:.0f}")


def diffs(folder):
    print_header("Commit", "Language", "It changed", "Named first", "Pairs shown", "CPU s", "MB")
    for commit, function in COMMITS.items():
        result, output = run("diff", folder / f"{commit}-old.pgf", folder / f"{commit}-new.pgf")
        report = json.loads(output)
        changed = report["changed_functions"]
        print_row(
            *(commit, report["language"], function, changed[0]["function"]),
            sum(len(each["examples"]) for each in changed),
            *(f"{result.cpu:.1f}", f"{result.megabytes:.0f}"),
        )


def swapped_genders(folder):
    """Every Dutch noun gets the other gender, and must show it in one of its own tests."""
    right = gf.load_grammar(folder / "LangDut.pgf")
    concrete = right.source
    one, other = concrete.fids("N")
    swap = {one: other, other: one}
    productions = [
        replace(p, result=swap[p.result]) if p.result in swap and not p.arguments else p
        for p in concrete.productions
    ]
    nouns = {p.rule.name for p in productions if p.result in swap and not p.arguments}
    wrong = replace(right, concretes={concrete.name: replace(concrete, productions=productions)})
    shown = {
        test.function
        for test in gf.generate_tests(wrong, functions=sorted(nouns)).tests
        if test.linearizations[concrete.name] not in gf.linearize(right, test.tree)[concrete.name]
    }
    print(f"Swapped genders that show: {len(shown)} of {len(nouns)}")


def budgets(folder):
    grammar = gf.load_grammar(folder / "LangEng.pgf")
    print_header("`--limit`", "Productions", "Category fields", "Function fields", "Parameters")
    for limit in (100, 1000, 5000):
        coverage = gf.measure_coverage(grammar, gf.generate_tests(grammar, limit=limit).tests)
        print_row(limit, *(f"{s.shown / s.total:.0%}" for s in vars(coverage).values()))


def sample(folder):
    tests = gf.generate_tests(gf.load_grammar(folder / "LangEng.pgf")).tests
    for number, test in enumerate(random.Random(1).sample(tests, 50), 1):
        print(f"{number}. {test.linearizations['LangEng']} ({test.function})")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for table in (diffs, suites, swapped_genders, budgets, sample):
        table(Path(sys.argv[1]))
        print()
