import json
import random
import subprocess
from collections import Counter
from pathlib import Path

import pytest

from gramprove import cg
from gramprove.errors import InputError

from support import ROOT, commit_all, program
from support.attack import FLUSH, NearlyDead
from support.attack_lexicon import run
from support.cg_run import stream

CASES = Path(__file__).parent / "cases"
DIX = ROOT / "examples/cg/project/apertium-eng.eng.dix"


@pytest.fixture
def diff(gramprove, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def compare(old, new, *options, format="json"):
        Path("old.rlx").write_text(old, "utf-8")
        Path("new.rlx").write_text(new, "utf-8")
        outcome = gramprove("cg", "diff", "old.rlx", "new.rlx", "--format", format, *options)
        assert outcome.status == 0, outcome.err
        return json.loads(outcome.out) if format == "json" else outcome.out

    return compare


def changes(report):
    return [(c["kind"], c["old_lines"], c["new_lines"], c["result"]) for c in report["changes"]]


def test_each_edit_gets_its_own_sentences(diff):
    versions = ((CASES / f"equiv-shows-one-change/{n}.rlx").read_text() for n in ("old", "new"))
    report = diff(*versions)
    assert changes(report) == [("edited", [3], [3], "different"), ("edited", [5], [5], "different")]
    directions = [[each["direction"] for each in c["witnesses"]] for c in report["changes"]]
    assert directions == [["lost"], ["gained", "lost"]]


def test_a_swap_is_seen_by_equiv_too(gramprove):
    files = sorted((CASES / "equiv-misses-swap").iterdir())
    assert gramprove("cg", "equiv", *files).out.startswith("different")
    assert "1 with an effect" in gramprove("cg", "diff", *files).out


A, B, C = "REMOVE (v) (-1 (d)) ;\n", "SELECT (n) (1 (p)) ;\n", "SELECT (v) (-1 (d)) ;\n"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("LIST D = d ;\nREMOVE (v) (-1 D) ;", "LIST E = d ; # so\nREMOVE:r (v)\nIF (-1 E);", []),
        (
            "LIST D = d ;\nSET E = D ;\nREMOVE (v) (-1 E) ;\nSELECT (n) (1 D) ;",
            "LIST D = d e ;\nSET E = D ;\nREMOVE (v) (-1 E) ;\nSELECT (n) (1 D) ;",
            [("set", [1, 3, 4], [1, 3, 4], "different")],
        ),
        (A, A + B, [("added", [], [2], "different")]),
        (A + B, B, [("removed", [1], [], "different")]),
        (A + C, C + A, [("moved", [2], [1], "different")]),
        (A, A + A, [("added", [], [2], "equivalent")]),
        (A, "REMOVE (v) (-1 (d)) (0 (v)) ;", [("edited", [1], [1], "equivalent")]),
        ("DELIMITERS = d ;\n" + A, "DELIMITERS = e ;\n" + A, [("settings", [1], [1], "different")]),
        (
            "WITH (v) {\nADD (k) (*) ;\n} ;",
            "WITH (n) {\nADD (k) (*) ;\n} ;",
            [("edited", [1, 2], [1, 2], "different")],
        ),
    ],
)
def test_rules_are_paired_by_meaning(diff, old, new, expected):
    assert changes(diff(old, new)) == expected


def test_two_edits_that_stand_in_for_each_other_are_not_both_harmless(diff):
    assert "different" in [change["result"] for change in diff(B, B + A + A)["changes"]]


def test_rules_that_are_killed_and_revived(diff):
    narrow = "REMOVE (v) (-1 (d)) (1 (q)) ;\n"
    (killed,) = diff(narrow, A + narrow)["verdicts"]
    assert (killed["line"], killed["old_line"], killed["old"], killed["new"]) == (
        2,
        1,
        "live",
        "dead",
    )
    assert [each["new"] for each in diff(A + narrow, narrow)["verdicts"]] == ["live"]


def test_examples_that_are_broken_and_mended(diff):
    rule = "SELECT (n) IF ({} (det)) ;\n#$ the walk\n#$ walk the\n"
    report = diff(rule.format(-1), rule.format(1), "--lexicon", DIX)
    assert [(e["line"], e["change"]) for e in report["examples"]] == [(2, "broken"), (3, "mended")]


def test_a_corpus_is_counted_by_edit(diff):
    Path("c.cg").write_text(stream("d | n/v | x | d | n/v | n/a | p | n/a"))
    Path("g.cg").write_text(stream("d | n | x | d | v | n | p | n"))
    report = diff("ADD (k) (z) ;", "ADD (k) (z) ;\n" + A + B, "--corpus=c.cg", "--gold=g.cg")
    counts = [(c["cohorts_changed"], c["better"], c["worse"]) for c in (*report["changes"], report)]
    assert counts == [(2, 1, 1), (1, 1, 0), (3, 2, 1)]


def test_the_users_text_stays_text(diff):
    rules = 'LIST <b>@x = {} "```" "<script>" ;\nSELECT <b>@x ;'
    versions = rules.format("a"), rules.format("b")
    markdown = diff(*versions, format="markdown")
    assert "\\<b\\>@&#8288;x" in markdown
    assert "````diff\n- LIST" in markdown
    assert "<script>" not in diff(*versions, format="html")


@pytest.fixture
def since(gramprove, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    subprocess.run([program("git", "git"), "init", "-q"], check=True)
    Path("sets.cg3").write_text("LIST D = d ;\n")
    Path("g.cg3").write_text("INCLUDE sets.cg3 ;\nREMOVE (v) (-1 D) ;\n")
    commit_all(".")
    return lambda revision, file="g.cg3": gramprove(
        "cg", "diff", file, f"--since={revision}", "--format=json"
    )


def test_included_files_come_from_git_too(since):
    assert changes(json.loads(since("HEAD").out)) == []
    Path("sets.cg3").write_text("LIST D = e ;\n")
    assert changes(json.loads(since("HEAD").out)) == [("set", [1, 2], [1, 2], "different")]
    Path("sets.cg3").unlink()
    Path("g.cg3").write_text("REMOVE (v) (-1 (d)) ;\n")
    assert changes(json.loads(since("HEAD").out)) == []


def test_what_git_cannot_give(since, tmp_path_factory):
    Path("g.cg3").write_text("LIST D = d ;\nREMOVE Absent ;\n")
    commit_all(".")
    Path("g.cg3").write_text(A)
    Path("new.cg3").write_text(A)
    (outside := tmp_path_factory.mktemp("outside") / "g.cg3").write_text(A)
    for outcome, message in (
        (since("HEAD"), "g.cg3 at HEAD:2: the old version does not parse"),
        (since("HEAD", "new.cg3"), "not in git at HEAD"),
        (since("HEAD", outside), "in no git repository"),
        (since("--output=x"), "no revision --output=x"),
    ):
        assert (outcome.status, message in outcome.err) == (2, True), outcome.err


def test_random_edits_against_vislcg3(tmp_path):
    counts, files = Counter(), [tmp_path / "old.cg3", tmp_path / "new.cg3"]
    for seed in range(30):
        source = NearlyDead(seed, random.Random(seed).sample(["editing", "subreadings", ""], 1))
        lines = source.grammar(5).split("\n")
        files[0].write_text("\n".join(lines))
        for _ in range(source.pick(1, 1, 2)):
            at = source.random.randrange(4, len(lines) - 5)
            lines[at : at + source.pick(0, 1)] = [source.rule(20 + at)] * source.pick(0, 1, 1)
        files[1].write_text("\n".join(lines))
        try:
            report = cg.diff_grammars(*map(cg.load_grammar, files))
        except InputError:
            continue
        effects = [effect for _, effect in report.changes]
        for text in (each.sentence.stream() for effect in effects for each in effect.shown):
            old, new = (run("vislcg3", "-g", file, text=text) for file in files)
            assert old != new, seed
        if all(effect.scope == "any-input" for effect in effects):
            text = FLUSH.join(source.attack() for _ in range(200))
            old, new = (run("vislcg3", "-g", file, text=text) for file in files)
            assert old == new, seed
        counts.update(effect.result for effect in effects)
    assert min(counts["different"], counts["equivalent"]) > 5


def test_only_what_differs_is_marked(diff):
    assert "n [+k]\n" in diff("ADD (x) (q) ;", "ADD (x) (q) ;\nADD (k) (n) ;", format="text")
    rules = "SELECT (a) - (b) ;", "SELECT (a b) ;"
    assert "a [+b]" not in diff(*rules, format="text")
