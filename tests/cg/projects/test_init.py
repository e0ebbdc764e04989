import shutil
import tomllib

import pytest

from support import ROOT, shared


@pytest.fixture
def project(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples/cg/project", tmp_path / "project")
    monkeypatch.chdir(tmp_path / "project")
    return tmp_path / "project"


def tables(gramprove, folder="."):
    return tomllib.loads(gramprove("init", "--print", folder).out)["cg"]["check"]


def test_nothing_is_overwritten(gramprove, project):
    (project / "gramprove.toml").write_text("# mine\n")
    outcome = gramprove("init")
    assert (outcome.status, (project / "gramprove.toml").read_text()) == (2, "# mine\n")
    assert "--print" in outcome.err


def test_a_folder_without_grammars(gramprove, tmp_path):
    outcome = gramprove("init", tmp_path)
    assert outcome.status == 2
    assert "no .rlx or .cg3 grammar" in outcome.err


def test_the_flags_of_a_mode_are_kept(gramprove, project):
    modes = (project / "modes.xml").read_text()
    (project / "modes.xml").write_text(modes.replace('"cg-proc"', '"vislcg3 --unsafe -g"', 1))
    found = tables(gramprove)
    assert found["apertium-eng.eng.rlx"]["unsafe"] is True
    assert "unsafe" not in found["apertium-eng.eng.syn.rlx"]


def test_broken_modes_are_named(gramprove, project):
    (project / "modes.xml").write_text("<modes>\n<mode></modes>")
    outcome = gramprove("init")
    assert "modes.xml" in outcome.out + outcome.err
    assert "Read modes.xml." not in outcome.out


def test_a_grammar_that_needs_the_build_is_left_out(gramprove, project):
    gramprove("init")
    last = project / "apertium-eng.eng.syn.rlx"
    last.write_text("INCLUDE .generated/tags.cg3 ;\n" + last.read_text())
    outcome = gramprove("cg", "check")
    assert outcome.status == 0
    assert "apertium-eng.eng.syn.rlx is left out" in outcome.err
    assert "5 live" in outcome.out


def test_the_questions_use_the_settings(gramprove, project):
    gramprove("init")
    assert gramprove("cg", "example", "apertium-eng.eng.syn.rlx", "--fire", 9).status == 1
    question = "cg", "example", "apertium-eng.eng.syn.rlx", "--fire", 9, "--no-config"
    assert gramprove(*question).status == 0


def test_the_shared_projects(gramprove):
    nob = tables(gramprove, shared("data/cg-projects/apertium-nob"))
    earlier = ["apertium-nob.nob.seg.rlx", "apertium-nob.nob.rlx"]
    assert nob["apertium-nob.nob.syn.rlx"]["after"] == earlier
    sma = tables(gramprove, shared("data/cg-projects/lang-sma"))
    dependency = sma["../shared-smi/src/cg3/dependency.cg3"]
    assert dependency["tags"] == ["src/fst/morphology/root.lexc"]
    assert dependency["after"][-1] == "../shared-smi/src/cg3/functions.cg3"
