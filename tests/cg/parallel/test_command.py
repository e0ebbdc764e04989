from pathlib import Path

import pytest
from cg.parallel.test_thesis import CASA, brief, stream


@pytest.fixture
def run(gramprove, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("grammar").write_text(
        'DELIMITERS = "<grande>" ;\nREMOVE (n) ;\nREMOVE (v) IF (-1 (det)) ;\n'
        "REMOVE (v) IF (1 (adj)) ;\nMAP (@s) (n) ;\n"
    )
    Path("text").write_text(stream(CASA) * 2)
    return lambda *options: gramprove("cg", "run", "-g", "grammar", "-I", "text", *options)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (["--engine", "sat-ordered"], "det/prn | v | adj"),
        (["--engine", "sat-ordered", "--assign", "none"], "prn | v | adj"),
        (["--engine", "sat-max"], "det/prn | n | adj"),
    ],
)
def test_engines_and_assignments(run, options, expected):
    outcome = run(*options)
    assert (outcome.status, brief(outcome.out)) == (0, f"{expected} | {expected}")
    assert outcome.err.count("warning:") == 1 and "MAP (line 5)" in outcome.err
    assert run(*options, "--quiet").err == ""


def test_the_number_of_models_can_be_limited(run):
    options = "--engine", "sat-max", "--assign", "none", "--all-models"
    assert "# window 2, model 4 of 4\n" in run(*options).out
    assert run(*options, "1").out.count("model 1 of more than 1\n") == 2


def test_a_window_can_be_exported_to_a_file(run):
    assert run("--engine", "sat-max", "--export", "dimacs", "--window", "2", "-O", "cnf").out == ""
    assert "\np cnf " in Path("cnf").read_text()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--assign none", "need --engine sat-ordered or sat-max"),
        ("--engine sat-max --window 2", "--window needs --export"),
        ("--engine sat-max --export wcnf --all-models", "exclude each other"),
        ("--engine sat-max --export wcnf --window 3", "no window 3: the input has 2"),
    ],
)
def test_options_that_make_no_sense_are_refused(run, options, message):
    outcome = run(*options.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
