from pathlib import Path

import pytest

from gramprove import InputError, gf

SNAP = Path("grammar.snapshot")
HEAD = "gramprove gf snapshot, version 1\nstart: S\nlanguages: toy\n"


@pytest.fixture
def snapshot(gramprove):
    return lambda grammar, *options: gramprove("gf", "snapshot", SNAP, "-g", grammar, *options)


@pytest.mark.parametrize("options", [[], ["--minimal"]])
def test_each_change_of_a_sentence_fails_until_it_is_approved(snapshot, file, options):
    assert snapshot(file["good"], "--update", *options).status == 0
    approved = SNAP.read_text("utf-8")
    assert "incomplete" not in snapshot(file["good"]).out
    assert snapshot(file["optimized"]).status == 0
    for language in ("Dut", "Eng", "Est", "Spa"):
        assert snapshot(file["flawed"], "-l", language).status == 1
    assert SNAP.read_text("utf-8") == approved
    snapshot(file["good"], "--update")
    assert SNAP.read_text("utf-8") == approved
    snapshot(file["flawed"], "--update")
    assert snapshot(file["flawed"]).status == 0


def test_the_file_and_its_findings(written):
    gf.update_snapshot(written('A. S ::= "a" ; B. S ::= "b" S ; E. S ::= ;', "toy.cf"), SNAP)
    assert SNAP.read_text("utf-8") == HEAD + '\nA\n  toy: a\n\nB A\n  toy: b a\n\nE\n  toy: ""\n'
    changed = written('A. S ::= "a" ; B. S ::= S "b" ; C. S ::= "c" ;', "toy.cf")
    findings = gf.check_snapshot(changed, SNAP)
    assert [(f.code.name, f.location.line) for f in findings] == [
        ("changed-sentence", 9),
        ("stale-tree", 11),
        ("incomplete-snapshot", 1),
    ]
    assert findings[0].notes == ("was: b a", "now: a b")
    assert gf.update_snapshot(changed, SNAP) == gf.SnapshotUpdate(3, added=1, changed=1, removed=1)


def test_a_new_word_adds_one_tree_and_moves_no_other(written):
    gf.update_snapshot(written("S -> N 'sees' N\nN -> 'cat' | 'dog'"), SNAP)
    before = SNAP.read_text("utf-8").split("\n\n")
    gf.update_snapshot(written("S -> N 'sees' N\nN -> 'ant' | 'cat' | 'dog'"), SNAP)
    after = [block.strip() for block in SNAP.read_text("utf-8").split("\n\n")]
    assert {block.strip() for block in before} < set(after)
    assert len(after) == len(before) + 1


def test_notes_and_comments_outlive_their_sentence(written):
    notes = "    - judgement: wrong\n    - correction: aa\n"
    SNAP.write_text(f"{HEAD}reviewer: N\n\n# ask again\nA\n  toy: a\n{notes}\nB\n  toy: b\n{notes}")
    original = SNAP.read_text()
    first = written('A. S ::= "a" ; B. S ::= "b" ;', "toy.cf")
    second = written('A. S ::= "aa" ;', "toy.cf")
    gf.update_snapshot(second, SNAP)
    assert SNAP.read_text() == (
        f"{HEAD}reviewer: N\n\n# ask again\nA\n  toy: aa\n  toy was: a\n{notes}"
        f"\nB\n  toy was: b\n{notes}"
    )
    assert [f.code.name for f in gf.check_snapshot(second, SNAP)] == ["fixed-complaint"]
    gf.update_snapshot(first, SNAP)
    assert SNAP.read_text() == original


def test_variants_and_odd_strings_come_back_unchanged(load):
    SNAP.write_text(HEAD.replace("toy", "FeatEng") + '\nSay (Name " \\"a:\\n# b ")\n')
    gf.update_snapshot(load("features"), SNAP)
    assert "Say colour\n  FeatEng: color\n  FeatEng: colour\n" in SNAP.read_text("utf-8")
    assert '  FeatEng: " \\"a:\\n# b "\n' in SNAP.read_text("utf-8")
    assert gf.check_snapshot(load("features"), SNAP) == []


def test_updating_one_language_keeps_the_others(snapshot, file):
    snapshot(file["good"], "-l", "Spa", "--update")
    assert "the snapshot has no NounsEng" in snapshot(file["good"], "-l", "Eng").err
    snapshot(file["good"], "-l", "Eng", "--update")
    assert "languages: NounsEng NounsSpa\n" in SNAP.read_text("utf-8")


def test_a_snapshot_as_windows_saves_it(load):
    gf.update_snapshot(load("good"), SNAP)
    saved = SNAP.read_text("utf-8").replace("\n  ", "\n\t").replace("\n", " \r\n")
    SNAP.write_bytes(saved.strip().encode("utf-16"))
    assert gf.check_snapshot(load("good"), SNAP) == []


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("my notes\n", ":1: this is not a snapshot"),
        (HEAD.replace("1", "2"), "version 2 needs a newer gramprove"),
        (HEAD.replace("start: S\n", ""), "`start:` and `languages:` must follow"),
        (HEAD + "\n<<<<<<< HEAD\n", ":5: a merge conflict"),
        (HEAD + "\nA (\n", ":5: cannot read the tree"),
        (HEAD + '\nA\n  toy: "a\n', ":6: a text that begins"),
        (HEAD + "\nA\n  Swe: a\n", ":6: Swe is not among"),
    ],
)
def test_a_bad_file_is_explained_and_left_alone(written, content, message):
    SNAP.write_text(content)
    with pytest.raises(InputError, match=message):
        gf.update_snapshot(written("S -> 'a'"), SNAP)
    assert SNAP.read_text() == content


def test_ci_cannot_pass_by_writing_the_snapshot(snapshot, file):
    assert snapshot(file["good"]).status == 2
    Path("gramprove.toml").write_text("[gf.snapshot]\nupdate = true\n")
    assert snapshot(file["good"]).status == 2
    assert not SNAP.exists()
