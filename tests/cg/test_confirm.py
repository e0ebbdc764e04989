"""`cg check --confirm`, with the installed vislcg3 and with stand-ins that disagree."""

import json
import os
import sys

import pytest

from support import program

GRAMMAR = "SECTION\nREMOVE (v) (1 (n)) ;\nREMOVE (v) (1 (n)) (-1 (det)) ;\n"


@pytest.fixture
def file(tmp_path):
    (file := tmp_path / "g.cg3").write_text(GRAMMAR)
    return file


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Puts on the PATH a vislcg3 that copies its input, with a mark on each reading."""

    def install(mark="", version="1.3.9"):
        (script := tmp_path / "bin" / "vislcg3").parent.mkdir()
        script.write_text(
            f"#!{sys.executable}\nimport sys\n"
            f"if '--version' in sys.argv: sys.exit(print('VISL CG-3 version {version}.1'))\n"
            f"for line in sys.stdin: print(line[:-1] + ' {mark}' * (line[0] == '\\t'))\n"
        )
        script.chmod(0o755)
        monkeypatch.setenv("PATH", f"{script.parent}{os.pathsep}{os.environ['PATH']}")

    return install


def report(gramprove, file):
    return json.loads(gramprove("cg", "check", file, "--confirm", "--format", "json").out)


def test_true_verdicts_are_confirmed(gramprove, file):
    program("vislcg3", "cg3")
    outcome = gramprove("cg", "check", file, "--confirm")
    assert "confirms 1 live, and 1 dead on" in outcome.out
    assert "engine-disagrees" not in outcome.out


def test_a_witness_that_fails_leaves_its_rule_unknown(gramprove, file, stand_in):
    stand_in()
    found = report(gramprove, file)
    assert [rule["verdict"] for rule in found["rules"]] == ["unknown", "dead"]
    assert "engine-disagrees" in [finding["code"] for finding in found["findings"]]


def test_a_dead_rule_that_fires_is_live_and_gets_no_advice(gramprove, file, stand_in):
    stand_in("REMOVE:2 REMOVE:3")
    found = report(gramprove, file)
    assert [rule["verdict"] for rule in found["rules"]] == ["live", "live"]
    codes = [finding["code"] for finding in found["findings"]]
    assert "engine-disagrees" in codes and "dead-rule" not in codes


def test_an_engine_of_another_release_is_named_as_the_cause(gramprove, file, stand_in):
    stand_in(version="1.6.7")
    assert "give --cg3 1.6" in gramprove("cg", "check", file, "--confirm").out


def test_without_an_engine(gramprove, file, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    outcome = gramprove("cg", "check", file, "--confirm")
    assert outcome.status == 2 and "needs vislcg3 on the PATH" in outcome.err


@pytest.mark.parametrize(
    "line",
    ['EXTERNAL ONCE "absent" (v) ;', "CMDARGS += --stdout absent.txt ;", "CMDARGS += -tO absent ;"],
)
def test_the_engine_is_not_given_a_grammar_that_names_a_program_or_file(
    gramprove, file, stand_in, line
):
    stand_in()
    file.write_text(f"{GRAMMAR}{line}\n")
    outcome = gramprove("cg", "check", file, "--confirm")
    assert outcome.status == 2 and "g.cg3:4" in outcome.err


def test_a_grammar_that_is_too_new_for_the_engine(gramprove, file):
    program("vislcg3", "cg3")
    file.write_text("WITH (n) {\nADD (k) (*) ;\n} ;\n")
    outcome = gramprove("cg", "check", file, "--confirm")
    assert outcome.status == 2 and "needs a later CG-3" in outcome.err


@pytest.mark.parametrize(("version", "release"), [("1.3.9", "1.3"), ("1.6.7", "1.6")])
def test_init_writes_the_release_of_the_engine(gramprove, file, stand_in, version, release):
    stand_in(version=version)
    assert f'cg3 = "{release}"' in gramprove("init", "--print", file.parent).out
