import json
import shutil

import pytest

from gramprove.cg import parse_grammar
from gramprove.cg.examples import Markers, find_in_comments

from support import ROOT
from support.cg_run import stream

DIX = ROOT / "examples/cg/project/apertium-eng.eng.dix"
RULE = "SELECT (n) IF (-1 (det)) ;"


@pytest.mark.parametrize(
    ("text", "found"),
    [
        (f"{RULE}\n\t#$ A b. # a remark\n\n\t## C d <= so", [(1, "A b."), (1, "C d")]),
        (f"{RULE} # «A b», «C»\n# «D\n# e»", [(1, "A b"), (1, "C"), (1, "D e")]),
        (
            f"{RULE}\n# Ikkje: «A»\n# men ikkje t.d. «B»\n# NOT: C",
            [(-1, "A"), (-1, "B"), (-1, "C")],
        ),
        ("SELECT (n)\n(NOT 1 (v)) # «A»\n(-1 (v)) # «B»\n;", [(-1, "A"), (1, "B")]),
        (f"{RULE}\n\n# «A»\n{RULE}\n\n# «B»\n\n{RULE}", [(4, "A")]),
        (f"{RULE}\n#{RULE}\n#$ A\n{RULE}\n#!! A heading\n#$ B", []),
        (f"{RULE}\nLIST A = a ;\n#$ A", []),
        (f"{RULE}\n# «den» utan «som»\n# prose\n## TODO: mend\n## (1 N) fails\n####", []),
        (f"{RULE}\n#$ … a {{b}}£{{c}} d<n> e …", [(1, "a b d e")]),
    ],
)
def test_examples_are_tied_to_their_rules(text, found):
    """A counterexample has a negative line."""
    examples = find_in_comments(parse_grammar(text))
    assert [(e.rule.line * (1 if e.expect == "fires" else -1), e.text) for e in examples] == found


def test_markers_replace_the_usual_ones():
    grammar = parse_grammar(f"{RULE} # bare\n## A\n#$ B\n# ex: C")
    examples = find_in_comments(grammar, Markers(("ex:",), ("#$",)))
    assert [(each.expect, each.text) for each in examples] == [("quiet", "B"), ("fires", "C")]


@pytest.fixture
def test(gramprove, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(DIX, "eng.dix")
    (tmp_path / "gramprove.toml").write_text('[cg.check."g.rlx"]\nlexicon = "eng.dix"\n')

    def run(text, *options):
        (tmp_path / "g.rlx").write_text(text, "utf-8")
        outcome = gramprove("cg", "test", "--format=json", *options)
        return outcome.status, json.loads(outcome.out) if outcome.out else outcome.err

    return run


def results(report):
    return [(each["line"], each["result"]) for each in report["examples"]]


def test_passed_failed_skipped_and_prose(test):
    comments = [
        "#$ the walk",
        "#$ they walk",
        "#$ the cat",
        "## mostly other words",
        "## a big run",
    ]
    status, report = test("\n".join([f"{RULE} # they run", *comments, "# NOT: the walk"]))
    expected = [(2, "passed"), (3, "failed"), (4, "skipped"), (6, "skipped"), (7, "failed")]
    assert (status, results(report)) == (1, expected)
    assert "does not know `cat`" in report["findings"][1]["message"]
    assert "no reading of `they` matches `(det)`" in report["findings"][0]["notes"]


def test_a_counterexample_is_about_its_marked_word(test):
    _, report = test(f"{RULE}\n# NOT: «the walk they {{run}}»\n# NOT: «the {{walk}} they run»")
    assert results(report) == [(2, "passed"), (3, "failed")]


def test_one_baseline_serves_both_commands(test, gramprove):
    grammar = f"LIST Unused = n ;\n{RULE}\n#$ they walk\n"
    assert test(grammar, "--write-baseline=b.json")[0] == 0
    gramprove("cg", "check", "--write-baseline=b.json")
    assert test("\n" + grammar, "--baseline=b.json")[0] == 0
    assert test(grammar + "#$ they run", "--baseline=b.json")[0] == 1
    assert test(grammar.replace("walk", "walk # gramprove: ignore[failed-example]"))[0] == 0


def test_settings_cannot_name_a_program(test, tmp_path):
    with (tmp_path / "gramprove.toml").open("a") as settings:
        settings.write('[cg.test]\nanalyser = "touch ran"\n')
    status, error = test(f"{RULE}\n#$ the walk")
    assert (status, "only be given on the command line" in error) == (2, True)
    assert not (tmp_path / "ran").exists()


def test_without_an_analyser_regtest_has_the_words(test, tmp_path):
    options = "g.rlx", "--no-config"
    assert "need an analyser" in test(f"{RULE}\n#$ politikilder.", *options)[1]
    (tmp_path / "test/expected").mkdir(parents=True)
    entry = "[2OhyVmoO1sUC#0] ^a/a<det>$ ^b/b<n>/b<v>$\n[/2OhyVmoO1sUC]\n"
    (tmp_path / "test/expected/nob-morph.txt").write_text(entry)
    _, report = test(f"{RULE}\n#$ politikilder.\n#$ another", *options)
    assert results(report) == [(2, "passed"), (3, "skipped")]


def test_a_corpus_gives_witnesses_and_counts_for_tests(gramprove, tmp_path):
    rules = "DELIMITERS = s ;\nSELECT (n) (-1 (d)) (1 (a)) ;\nSELECT (z) ;\nADD (k) (v) (-1W (s)) ;"
    (grammar := tmp_path / "g.cg3").write_text(rules)
    sentences = "x | d | n/v | a | s | d | n/v | a | s | n/v | a | s | d | n/v | s | x | n/v | s"
    (corpus := tmp_path / "c.cg").write_text(stream(sentences))
    report = json.loads(gramprove("cg", "check", grammar, "--corpus", corpus, "--format=json").out)
    assert [rule.get("evidence") == "corpus" for rule in report["rules"]] == [True, False, False]
    assert len(report["rules"][0]["text"].split()) == 4
    coverage = json.loads(gramprove("cg", "coverage", grammar, corpus, "--format=json").out)
    assert [test["stopped_alone"] for test in coverage["rules"][0]["tests"]] == [1, 1]
