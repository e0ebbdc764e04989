"""What cg-comp compiles runs as its source does, or else as vislcg3 runs the compiled file."""

import random

import pytest

from gramprove.cg.compiled import load_compiled
from gramprove.cg.engine.api import Engine
from gramprove.cg.engine.options import RunOptions
from gramprove.cg.syntax.model import EngineFlags
from gramprove.cg.syntax.parser import load_grammar
from gramprove.errors import InputError

from support import ROOT, shared
from support.cg_run import stream, vislcg3
from support.compiled_cg import compiled
from support.random_cg import FEATURES, NEWER_FEATURES, RandomCg

both_releases = pytest.mark.parametrize("cg3", ["1.3", "1.6"])


def trace(grammar, text):
    engine = Engine(grammar, RunOptions(trace=True))
    try:
        return engine.run_apertium(text) if text.startswith(("^", "[")) else engine.run(text)
    except InputError:
        return None


def cases_that_agree(folders, scratch, cg3):
    count = 0
    for folder in folders:
        source, text = folder / "grammar.cg3", (folder / "input.txt").read_text("utf-8")
        if binary := compiled(source, scratch, cg3):
            expected = trace(load_grammar(source, cg3=cg3), text)
            assert trace(load_compiled(binary), text) == expected, folder.name
            count += expected is not None
    return count


@both_releases
def test_upstreams_cases_run_as_their_sources(tmp_path, cg3):
    folders = [file.parent for file in sorted(shared("data/cg/suite").glob("*/grammar.cg3"))]
    assert cases_that_agree(folders, tmp_path, cg3) == len(folders)


def test_the_newer_syntax_runs_as_its_source(tmp_path):
    folders = sorted((ROOT / "tests/cg/engine/cases_1_6").iterdir())
    without_sums = [folder for folder in folders if not folder.name.startswith("math-")]
    assert cases_that_agree(without_sums, tmp_path, "1.6") >= 80


@both_releases
def test_random_grammars_run_as_their_sources(tmp_path, cg3):
    newer = [each for each in NEWER_FEATURES if each != "arithmetic"] if cg3 == "1.6" else []
    compared = 0
    for seed, feature in enumerate(FEATURES + newer):
        case = RandomCg(seed, [feature, *random.Random(seed).sample(FEATURES, 2)])
        source, text = case.grammar(), case.text(windows=4)
        if binary := compiled(source, tmp_path, cg3):
            expected = trace(load_grammar(binary.with_suffix(".cg3"), cg3=cg3), text)
            assert trace(load_compiled(binary), text) == expected, f"seed {seed}:\n{source}"
            compared += expected is not None
    assert compared >= 18


@both_releases
def test_every_statement_is_read(tmp_path, cg3):
    def summary(grammar):
        rules = [(r.type, r.name, r.line, r.phase, r.section, r.level) for r in grammar.rules]
        shapes = [(r.wordform, len(r.tags), len(r.tests), len(r.far_tests)) for r in grammar.rules]
        settings = (grammar.mapping_prefix, grammar.subreadings_left_to_right, grammar.anchors)
        return rules, shapes, settings, grammar.parentheses, grammar.reopen_mappings

    source = ROOT / "tests/cg/syntax/everything.cg3"
    grammar = load_compiled(compiled(source, tmp_path, cg3))
    assert grammar.release.name == cg3
    assert summary(grammar) == summary(load_grammar(source, cg3=cg3))
    assert grammar.options == {"ordered", "addcohort-attach"}


@pytest.mark.parametrize(
    ("cg3", "source", "words"),
    [
        ("1.6", "SELECT (<W>MAX-1>) ;", "<W:5>/<W:2>/<W:0>"),
        ("1.3", "REMOVE IGNORED (v) ;\nADD LOOKIGNORED (x) (a) (1 (v)) ;", "a | n/v"),
    ],
    ids=["a formula counts as 0", "LOOKIGNORED is lost"],
)
def test_what_compiling_changes_runs_as_in_vislcg3(tmp_path, cg3, source, words):
    binary, text = compiled(source, tmp_path, cg3), stream(words)
    ours = trace(load_compiled(binary), text)
    assert ours == vislcg3(binary, text, "-t", cg3=cg3).stdout.decode()
    assert ours != trace(load_grammar(binary.with_suffix(".cg3"), cg3=cg3), text)


@both_releases
def test_templates_that_use_themselves_run_as_in_vislcg3(tmp_path, cg3):
    """Whether a link survives depends on the order of the tests' hashes, and so on their names."""
    text, outputs = stream("a | b | c | a | b | n"), set()
    for name in "pqrstuvw":
        source = f"TEMPLATE {name} = (1 (n)) OR (1 (b) LINK T:{name}) ;\nADD (x) (a) (T:{name}) ;"
        binary = compiled(source, tmp_path, cg3)
        outputs.add(ours := trace(load_compiled(binary), text))
        assert ours == vislcg3(binary, text, "-t", cg3=cg3).stdout.decode()
    assert {output.count("ADD:2") for output in outputs} == {1, 2}


def test_a_jump_into_a_with_block_goes_on_at_its_start(tmp_path):
    source = """JUMP (inner) (a) ;
        ADD (skipped) (a) ;
        WITH (a) {
            ADD (first) (*) ;
            ADD:inner (second) (*) ;
        } ;"""
    binary, text = compiled(source, tmp_path, "1.6"), stream("a")
    ours = trace(load_compiled(binary), text)
    assert '"w" a first second ' in ours
    assert ours == vislcg3(binary, text, "-t", cg3="1.6").stdout.decode()


def test_both_kinds_of_cmdargs_are_kept(tmp_path):
    source = "CMDARGS += --num-windows 5 ;\nCMDARGS-OVERRIDE += --unsafe ;\nREMOVE (v) ;"
    flags = load_compiled(compiled(source, tmp_path, "1.6")).flags
    assert flags == EngineFlags({"num_windows": 5}, {"unsafe": True})


def test_external_starts_no_program(gramprove, tmp_path):
    script, evidence = tmp_path / "program", tmp_path / "started"
    script.write_text(f"#!/bin/sh\ntouch {evidence}\n")
    script.chmod(0o755)
    (tmp_path / "text").write_text(stream("n"))
    binary = compiled(f"EXTERNAL ONCE {script} (n) ;", tmp_path)
    outcome = gramprove("cg", "run", "-g", binary, "-I", tmp_path / "text")
    assert outcome.status == 2
    assert "grammar.bin:1: EXTERNAL" in outcome.err
    assert not evidence.exists()
