import json
import lzma
import re
import subprocess
from collections import Counter

import pytest

from gramprove.cg.corpus.coverage import measure_coverage
from gramprove.cg.syntax.parser import load_grammar

from support import program, shared

GRAMMAR = """\
ADD (seen) (det) ;
SECTION
REMOVE:blunt (v) IF (-1 (det)) ;
REMOVE (v) IF (-1 (det)) (1 (n)) ;
SELECT (adv) IF (1 (adv)) ;
SELECT (det) ;
"""
TEXT = "^la/el<det>/lo<prn>$ ^casa/casa<n>/casar<v>$ " * 3
GOLD = "^la/el<det>$ ^casa/casa<n>$ ^la/lo<prn>$ ^casa/casar<v>$ ^la/el<det>$ ^casa/casa<np>$"


@pytest.fixture
def coverage(gramprove, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in {"grammar": GRAMMAR, "text": TEXT, "gold": GOLD}.items():
        (tmp_path / name).write_text(content)
    return lambda *options: gramprove("cg", "coverage", "grammar", "text", "-j1", *options).out


def test_firings_errors_and_verdicts(coverage):
    found = json.loads(coverage("--gold", "gold", "--format", "json"))
    assert (found["version"], found["tokens"], found["gold_tokens"]) == (1, 6, 6)
    assert [(r["status"], r["fired"], r["judged"], r["errors"]) for r in found["rules"]] == [
        ("fired", 3, None, None),
        ("fired", 3, 2, 1),
        ("dead", 0, 0, 0),
        ("rare", 0, 0, 0),
        ("fired", 3, 3, 1),
    ]
    assert found["rules"][1]["mistakes"] == ["la casa la [casa] la casa"]
    assert "line 3" in found["rules"][2]["reason"]
    assert " adv" in found["rules"][3]["witness"]


def test_without_gold_or_prover_only_firings_are_counted(coverage):
    lines = coverage("--no-prove", "--sort", "fired").splitlines()
    assert [line.split()[0] for line in lines[1:6]] == ["1", "3", "6", "4", "5"]
    assert lines[-1] == "Rules on 6 tokens: 3 fired, 2 never fired"


def test_the_counts_are_those_of_a_vislcg3_trace():
    path, corpus = (shared(f"data/cg/thesis/spa/{n}") for n in ("grammar.rlx", "gold-input.cg.xz"))
    command, text = (
        [program("vislcg3", "cg3"), "-t", "-g", path],
        lzma.decompress(corpus.read_bytes()),
    )
    trace = subprocess.run(command, input=text, capture_output=True).stdout.decode()
    cohorts = re.split(r'^"<', trace, flags=re.MULTILINE)
    marks = (set(re.findall(r" (?:SELECT|REMOVE):(\d+)", cohort)) for cohort in cohorts)
    expected = Counter(int(line) for lines in marks for line in lines)
    found = measure_coverage(load_grammar(path), corpus).rules
    narrowing = [each for each in found if each.rule.type in ("SELECT", "REMOVE")]
    assert len(expected) > 100
    assert {each.rule.line: each.fired for each in narrowing if each.fired} == expected
