"""CG-3 1.6: small cases with what it printed for them, and its own suite."""

import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest

from gramprove.cg import Engine, parse_grammar
from gramprove.errors import InputError

from support import cg3_16
from support.cg_run import engine
from support.random_cg import NEWER_FEATURES, RandomCg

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


def test_the_release_comes_from_the_flag_the_settings_or_the_syntax(gramprove, tmp_path):
    (text := tmp_path / "in.cg").write_text('"<a>"\n\t"a" n\n')
    (grammar := tmp_path / "g.cg3").write_text(rule := "SUBSTITUTE (*) (k) (n) ;\n")

    def appends(*flags):
        return '"a" n k' in gramprove("cg", "run", "-g", grammar, "-I", text, *flags).out

    assert not appends() and appends("--cg3", "1.6")
    grammar.write_text(f"{rule}REMPARENT (v) ;\n")
    assert appends()
    refused = gramprove("cg", "run", "-g", grammar, "-I", text, "--cg3", "1.3")
    assert refused.status == 2 and "g.cg3:2" in refused.err
    grammar.write_text(rule)
    (tmp_path / "gramprove.toml").write_text('[cg.check]\ncg3 = "1.6"\n')
    assert appends() and not appends("--cg3", "1.3")


def test_a_jump_to_a_rule_inside_with_leads_to_the_with():
    grammar = parse_grammar("JUMP (in) (n) ;\nADD (r) (n) ;\nWITH (n) {\nADD:in (z) (n) ;\n} ;")
    assert Engine(grammar).run('"<a>"\n\t"a" n\n') == '"<a>"\n\t"a" n z\n'


@pytest.mark.parametrize("plain", [True, False])
@pytest.mark.parametrize("feature", NEWER_FEATURES)
def test_random_grammars_against_the_engine(feature, plain, tmp_path):
    command = [cg3_16.program("vislcg3"), "--trace", "-g", file := tmp_path / "g.cg3"]
    compared = 0
    for seed in range(25):
        source = RandomCg(seed, [feature])
        # The trace of IFF has a slip that is not followed.
        grammar, text = source.grammar().replace("IFF", "SELECT"), source.text()
        try:
            ours = engine(grammar, cg3="1.6", plain=plain, trace=True).run(text)
        except InputError:
            continue
        file.write_text(grammar)
        done = subprocess.run(command, input=text.encode(), capture_output=True, timeout=20)
        if not done.returncode:
            assert ours == done.stdout.decode(), seed
            compared += 1
    assert compared >= 8


@pytest.mark.parametrize("cg3", ["1.3", "1.6"])
def test_a_regex_on_the_line_finds_nothing_in_the_bag(cg3):
    output = engine("ADD (k) (b) (B (/b/l)) ;", cg3=cg3).run('"<a>"\n\t"a" b\n')
    assert output.split() == ['"<a>"', '"a"', "b"]


def test_remcohort_acts_where_a_failed_attachment_undoes_its_match():
    grammar = "REMCOHORT (b) (NEGATE 0A (d)) ;"
    assert engine(grammar, cg3="1.6").run('"<a>"\n\t"a" b\n') == ""


def test_remcohort_leaves_a_protected_word():
    output = engine("PROTECT (b) ;\nREMCOHORT (b) ;", cg3="1.6").run('"<a>"\n\t"a" b\n')
    assert output == '"<a>"\n\t"a" b\n'


def test_a_twin_counts_though_an_attachment_has_undone_the_match():
    text = '"<uv>"\n\t"uv"\n\t"uv"\n\t"uv" c\n'
    assert " c" in engine('REMOVE ("<uv>") (0A (c)) ;', cg3="1.6").run(text)
