import io
import json
import multiprocessing
import re
from concurrent.futures import ProcessPoolExecutor

import pytest

from gramprove.lfg import Grammar, read_suite, run_suite

from support import ROOT, oracle_module

EXAMPLES = ROOT / "examples/lfg"
GERMAN, SUITE = EXAMPLES / "german.lfg", EXAMPLES / "german-tests.lfg"


@pytest.fixture
def suite(tmp_path):
    def write(text):
        (tmp_path / "suite.lfg").write_text(text, "utf-8")
        return tmp_path / "suite.lfg"

    return write


def test_json_links_the_tree_to_shared_structures(write_grammar, gramprove):
    path = write_grammar("S --> A: ! $ (^ ADJ) ^=(! HEAD); B: (^ PRED)='b'.")
    report = json.loads(gramprove("lfg", "parse", path, "a b", "--format", "json").out)
    (reading,) = report["items"][0]["readings"]
    assert report["version"] == 1
    assert reading["cstructure"]["children"][0] == {"category": "A", "fstructure": 3, "word": "a"}
    assert reading["fstructures"] == [
        {"id": 1, "attributes": {"PRED": "'b'", "ADJ": 2}, "members": None},
        {"id": 2, "attributes": {}, "members": [3]},
        {"id": 3, "attributes": {"HEAD": 1}, "members": None},
    ]


def test_sentences_come_from_standard_input(gramprove, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"Er sieht ihn.\r\n\r\nEr ihn.")))
    outcome = gramprove("lfg", "parse", GERMAN, "-n0")
    assert outcome.status == 1
    assert outcome.out.split("\n")[1:5:3] == ["  1 reading", "  0 readings: the rules give no tree"]


def test_a_sentence_typed_under_an_ascii_locale_is_understood(gramprove):
    typed = "Er sucht Mützen.".encode().decode("ascii", "surrogateescape")
    assert gramprove("lfg", "parse", GERMAN, typed, "-n0").out == "Er sucht Mützen.\n  1 reading\n"


def test_the_page_keeps_text_as_text_and_loads_nothing(write_grammar, gramprove, tmp_path):
    path = write_grammar("S --> W.", "-unknown W * (^ PRED)='%stem' (^ `<i`>)=`<u`>.")
    gramprove("lfg", "parse", path, "<b>", "--format", "html", "-o", tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text("utf-8")
    assert 'class="word">&lt;b&gt;</text>' in page
    assert not re.search(r"<[iu]>|<b><|<script|src=|href=|url\(|@import", page)


def test_a_very_deep_tree_is_counted_even_if_it_cannot_be_drawn(write_grammar, gramprove):
    path, sentence = write_grammar("S --> {A S: (^ NEXT)=! | B}."), "a " * 300 + "b"
    assert gramprove("lfg", "parse", path, sentence, "-n0").out.endswith("  1 reading\n")
    assert "nests too deeply" in gramprove("lfg", "parse", path, sentence, "--format=html").err


def test_items_and_expectations(suite):
    items = read_suite(
        suite(
            'a b (1+2 0.01 7)\nc (0! 0 0)\n# note\nd\n  e. (*3)\n\n"a gloss"\n\n'
            "NP: f (-1 9.5 0)\n\ng (see 1)\n# prefer: (^ F)\n# prefer: (^ G)"
        )
    ).items
    assert [(i.text, i.line, i.expected, i.prefer) for i in items] == [
        ("a b", 1, "1+2", None),
        ("c", 2, "0", None),
        ("d e.", 4, "*3", None),
        ("NP: f", 9, None, None),
        ("g (see 1)", 11, None, "(^ F) (^ G)"),
    ]


def test_both_parts_of_a_count_and_the_preference_are_checked(gramprove, suite):
    path = suite("Otto sieht Anna. (1)\n\nOtto sieht Anna. (1+1)\n# prefer: (^ OBJ PRED)='Otto'")
    outcome = gramprove("lfg", "test", GERMAN, path, "-j1")
    assert outcome.status == 1
    assert "suite.lfg:1: expected 1\n" in outcome.out
    assert "suite.lfg:3: the preferred reading is not optimal\n" in outcome.out


def test_written_counts_pass_and_comments_stay(gramprove, suite, tmp_path):
    path, new = suite("# one\nOtto sieht\nAnna. (7! 0 3)\n\nEr ihn.\n"), tmp_path / "new.lfg"
    gramprove("lfg", "test", GERMAN, path, "-j1", "--write", new)
    written = re.sub(r"\d\.\d+", "T", new.read_text())
    assert written == "# one\nOtto sieht\nAnna. (1+1! T 0)\n\nEr ihn. (0 T 0)\n"
    assert gramprove("lfg", "test", GERMAN, new, "-j1").status == 0


def test_the_suite_goes_on_after_a_sentence_over_budget(gramprove, suite):
    path = suite("Er sieht Kinder" + " mit Mützen" * 40 + ". (1)\n\nEr sieht ihn. (1)")
    outcome = gramprove("lfg", "test", GERMAN, path, "-j1", "--budget=5000", "--format=json")
    found = [(i["status"], i["optimal"], i["suboptimal"]) for i in json.loads(outcome.out)["items"]]
    assert (outcome.status, found) == (1, [("over-budget", None, None), ("counted", 1, 0)])


def test_workers_give_the_same_results():
    grammar, items = Grammar(GERMAN), read_suite(SUITE).items
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        remote = [(r.count, r.steps) for r in run_suite(grammar, items, executor=pool)]
    assert remote == [(r.count, r.steps) for r in run_suite(grammar, items)]


def test_compare_points_out_coverage_and_misspelt_marks(gramprove, tmp_path):
    oracle_module("matplotlib")
    variants = ["strict $^$=OPTIMALITYORDER DEMPRON NOGOOD EMPTYNUON", "own"]
    flags = [f"--variant={v}" for v in variants] + ["--format=json", "--plot", tmp_path / "p.svg"]
    outcome = gramprove("lfg", "compare", GERMAN, SUITE, "-j1", *flags)
    (change,) = json.loads(outcome.out)["coverage_changes"]
    assert (change["variant"], change["change"], change["item"]) == ("own", "gained", 6)
    assert "ranks EMPTYNUON, which the grammar never introduces" in outcome.err
    assert "strict $^$" in (tmp_path / "p.svg").read_text()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: OPTIMALITYORDER", "not valid TOML"),
        ('version = 2\n[variants]\na = "OPTIMALITYORDER"', "version = 1"),
        ('version = 1\n[variants]\na.b = "OPTIMALITYORDER"', "needs quotes"),
        ('version = 1\n[variants]\na = "A B"', ":3: a ranking begins with"),
    ],
)
def test_faulty_variants(gramprove, suite, text, message):
    outcome = gramprove("lfg", "compare", GERMAN, SUITE, "--variants", suite(text))
    assert outcome.status == 2
    assert message in outcome.err
