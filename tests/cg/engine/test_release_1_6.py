"""CG-3 1.6: small cases with what it printed for them, and its own suite."""

import os
import re
import shlex
from pathlib import Path

import pytest

CASES = sorted(folder for folder in (Path(__file__).parent / "cases_1_6").iterdir())
SUITE = Path(os.environ.get("GRAMPROVE_CG3_16_SUITE", "absent"))
OTHER_PROGRAMS = ("T_External", "T_MweSplit", "T_Relabel")
SUITE_CASES = [
    folder
    for folder in sorted([*SUITE.glob("T_*"), *SUITE.glob("Apertium/T_*")])
    if not folder.name.startswith(OTHER_PROGRAMS)
]


def flags_in(folder):
    file = folder / "args.txt"
    return shlex.split(file.read_text("utf-8")) if file.exists() else []


def commands(folder, flags, *, apertium):
    grammar, source = folder / "grammar.cg3", folder / "input.txt"
    if apertium:
        return [["cg", "proc", "--cg3", "1.6", *flags, grammar, source]]
    run = ["cg", "run", "--cg3", "1.6", *flags, "-g", grammar, "-I", source]
    return [run, [*run, "--plain"]]


@pytest.mark.parametrize("folder", CASES, ids=lambda folder: folder.name)
def test_the_output_is_that_of_1_6_7(gramprove, folder):
    apertium = folder.name.startswith("proc-")
    flags = ["-w"] if apertium else ["--trace", *flags_in(folder)]
    expected = (folder / "expected.txt").read_text("utf-8")
    for command in commands(folder, flags, apertium=apertium):
        outcome = gramprove(*command)
        assert (outcome.status, outcome.out) == (0 if expected else 2, expected), outcome.err


@pytest.mark.parametrize(
    "folder", SUITE_CASES or [None], ids=lambda f: f and f.parent.name + f.name
)
def test_its_own_suite(gramprove, folder):
    if folder is None:
        pytest.skip("needs the folder `test` of CG-3 1.6's source in GRAMPROVE_CG3_16_SUITE")
    script = folder / "run.pl"
    flags = flags_in(folder)
    if script.exists():
        call = re.search(r"\$binary\S*((?: -\w+)*) grammar", script.read_text("utf-8"))
        flags = call[1].split() if call else []
    expected = (folder / "expected.txt").read_text("utf-8")
    for command in commands(folder, flags, apertium=script.exists()):
        outcome = gramprove(*command)
        assert outcome.status == 0, outcome.err
        assert list(filter(None, outcome.out.split("\n"))) == list(
            filter(None, expected.split("\n"))
        )
