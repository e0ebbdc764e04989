"""CG-3's own regression cases."""

import pytest

from support import SHARED, shared

MANIFEST = SHARED / "data/cg/suite/MANIFEST.tsv"
ROWS = MANIFEST.read_text("utf-8").splitlines() if MANIFEST.exists() else ["", "absent\t\t"]
CASES = [row.split("\t")[:3] for row in ROWS if not row.startswith("#")][1:]


def filled_lines(text):
    return [line for line in text.splitlines() if line.strip()]


@pytest.mark.parametrize(("name", "program", "flags"), CASES, ids=[case[0] for case in CASES])
def test_the_output_is_the_expected_one(gramprove, name, program, flags):
    folder = shared("data/cg/suite") / name
    grammar, source = folder / "grammar.cg3", folder / "input.txt"
    if program == "cg-proc":
        modes = [["proc", *flags.split(), grammar, source]]
    else:
        run = ["run", *flags.split(), "-g", grammar, "-I", source]
        modes = [run, [*run, "--plain"]]
    for arguments in modes:
        outcome = gramprove("cg", *arguments)
        assert outcome.status == 0, outcome.err
        assert filled_lines(outcome.out) == filled_lines(
            (folder / "expected.txt").read_text("utf-8")
        )
