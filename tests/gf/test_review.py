"""Importing judgements, following complaints, and choosing what to ask."""

import json
import re
from pathlib import Path

import pytest

SNAP, TOY = Path("toy.snapshot"), Path("toy.cf")
HEAD = "gramprove gf snapshot, version 1\nstart: S\nlanguages: toy\n"


@pytest.fixture
def snapshot(gramprove):
    """Runs `gf snapshot` on a grammar with one function for each keyword argument."""

    def run(*options, **sentences):
        rules = (f'{name}. S ::= "{text}" ;' for name, text in sentences.items())
        TOY.write_text("\n".join(rules), "utf-8")
        return gramprove("gf", "snapshot", SNAP, "-g", TOY, *options)

    return run


@pytest.fixture
def asked(gramprove):
    def sentences(*arguments):
        outcome = gramprove("gf", "review", *arguments)
        assert outcome.status == 0, outcome.err
        data = json.loads(re.search(r'id="data">(.*?)</script>', outcome.out)[1])
        return [question["sentence"] for question in data["questions"]]

    return sentences


def review(*rows, **keys):
    names = ("tree", "sentence", "judgement", "correction")
    judgements = [dict(zip(names, row, strict=False)) for row in rows]
    document = {"format": "gramprove gf review", "version": 1, "language": "toy"}
    Path("r.json").write_text(json.dumps({**document, "judgements": judgements, **keys}))
    return "--import", "r.json"


def complaints(outcome):
    findings = json.loads(outcome.out)["findings"]
    return {f["tree"]: f["code"].partition("-")[0] for f in findings if "complaint" in f["code"]}


def test_the_writer_sees_what_is_fixed_and_the_speaker_what_changed(snapshot, asked):
    snapshot("--update", A="a", B="b", C="c", D="d", E="e")
    rows = [("A", "a", "right"), ("B", "b", "wrong", "e\u0301 "), ("C", "c", "odd", "cc")]
    imported = review(*rows, ("D", "d", "wrong"))
    assert snapshot(*imported, A="a", B="b", C="c", D="d", E="e").status == 0
    assert asked(SNAP) == ["e"]
    assert asked(SNAP, "--all") == list("abcde")

    new = {"A": "a", "B": "é", "C": "x", "D": "d", "E": "e"}
    states = {"B": "fixed", "C": "changed", "D": "open"}
    assert complaints(snapshot("--format", "json", **new)) == states
    assert asked(SNAP, "-g", TOY) == ["é", "x", "e"]
    assert "1 fixed, 1 changed, 1 open" in snapshot("--update", **new).err
    assert complaints(snapshot("--format", "json", **new)) == states
    assert asked(SNAP) == ["é", "x", "e"]

    imported = review(("B", "é", "right"), ("C", "x", "wrong"))
    assert complaints(snapshot(*imported, "--format", "json", **new)) == {"C": "open", "D": "open"}


def test_going_back_to_a_sentence_judged_right_fixes_a_complaint(snapshot):
    snapshot("--update", *review(("A", "a", "right"), ("A", "b", "wrong")), A="b")
    assert complaints(snapshot("--format", "json", A="a")) == {"A": "fixed"}
    assert "complaint" not in snapshot("--update", A="a").err


def test_a_speaker_replaces_only_their_own_judgement(snapshot):
    SNAP.write_text(f"{HEAD}\nA\n  toy: a\n    - source: a book\n")
    snapshot(*review(("A", "a", "wrong", "aa"), speaker="X"), A="a")
    snapshot(*review(("A", "a", "odd", "two\nlines \ud800"), speaker="Y"), A="a")
    for _ in range(2):
        outcome = snapshot(*review(("A", "a", "right"), speaker="X"), A="a")
        assert "1 open" in outcome.out
        assert SNAP.read_text() == (
            f"{HEAD}\nA\n  toy: a\n    - source: a book\n    - judgement: right\n    - by: X\n"
            '    - judgement: odd\n    - correction: "two\\nlines ?"\n    - by: Y\n'
        )


def test_a_late_review_never_judges_a_sentence_that_its_speaker_did_not_see(snapshot, asked):
    snapshot("--update", A="new")
    late = review(("A", "old", "right"), ("B", "b", "right"), ("Gone", "g", "wrong"))
    assert snapshot(*late, A="new", B="b").status == 0
    assert asked(SNAP) == ["new"]
    assert "Gone\n  toy was: g\n    - judgement: wrong\n" in SNAP.read_text()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "review version 2 needs a newer gramprove"),
        ({"version": None}, "`version` must be a number"),
        ({"format": "other"}, "not a review file"),
        ({"language": "Spa"}, "are of Spa, which the snapshot does not have"),
        ({"judgements": {}}, "must be a list"),
        ({"judgements": [7]}, "judgement 1: `judgement` must be a string"),
        ({"judgements": [{"judgement": "so-so"}]}, "right, wrong or odd"),
        ({"judgements": [{"judgement": "odd", "tree": "(A", "sentence": ""}]}, "judgement 1: "),
        ("<!DOCTYPE html>", "this is a page"),
        ('{\n"format":', "r.json:2: this is not a review file"),
        pytest.param("[" * 100_000, "not a review file", id="deep"),
    ],
)
def test_a_bad_review_is_refused_before_anything_is_written(snapshot, change, message):
    imported = review(**change if isinstance(change, dict) else {})
    if isinstance(change, str):
        Path("r.json").write_text(change)
    outcome = snapshot("--update", *imported, A="a")
    assert (outcome.status, SNAP.exists()) == (2, False)
    assert message in outcome.err


def test_a_settings_file_cannot_import(snapshot):
    snapshot("--update", A="a")
    Path("gramprove.toml").write_text(f'[gf.snapshot]\nimport = "{review()[1]}"')
    assert "import can only be given on the command line" in snapshot(A="a").err


def test_without_a_snapshot_the_tests_are_asked(asked, gf_json, file):
    options = ("-g", file["flawed"], "-l", "Spa Eng", "-f", "AdjCN")
    tests = gf_json("test", *options)["tests"]
    assert set(asked(*options)) == {test["linearizations"]["NounsSpa"] for test in tests}


def test_unusable_options(gramprove, file):
    gramprove("gf", "snapshot", SNAP, "-g", file["good"], "--update")
    before = SNAP.read_bytes()
    for arguments, message in [
        ([], "give a snapshot, or a grammar"),
        ([SNAP], "give -l with one of: NounsDut"),
        ([SNAP, "-l", "Fin"], "the snapshot has no language `Fin`"),
        ([SNAP, "-l", "Spa", "--minimal"], "do not go with a snapshot"),
        ([SNAP, "-l", "Spa", "--output", SNAP], "would overwrite"),
    ]:
        outcome = gramprove("gf", "review", *arguments)
        assert (outcome.status, message in outcome.err) == (2, True), outcome.err
    assert SNAP.read_bytes() == before
