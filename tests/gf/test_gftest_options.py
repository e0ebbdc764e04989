"""Each option in the manual of gftest."""

from pathlib import Path

import pytest

from support import shared


@pytest.fixture
def run(gramprove, file):
    def on_good(*arguments):
        outcome = gramprove("gf", "test", "-g", file["good"].with_suffix(""), *arguments)
        assert outcome.status == 0, outcome.err
        return outcome.out

    return on_good


@pytest.fixture
def chosen(gf_json, file):
    return lambda *arguments: gf_json("test", "-g", file["good"], *arguments)["tests"]


def test_org_text_with_translations(run):
    assert run("-l", "Spa Eng", "-f", "house") == (
        "* house\nhouse : CN_4\n\n"
        "** 1) UttNP (DetCN a house)\nNounsSpa> una casa\nNounsEng> a house\n\n"
        "** 2) UttNP (DetCN these house)\nNounsSpa> estas casas\nNounsEng> these houses\n\n"
    )


@pytest.mark.parametrize(
    ("arguments", "functions"),
    [
        (["-f", "AdjCN AdvCN"], {"AdjCN", "AdvCN"}),
        (["-f", "*e*N*"], {"DetCN", "DetNP", "PrepNP"}),
        (["--function=hill", "-c", "Adv"], {"hill", "PrepNP"}),
        (["--category", "NP"], {"DetCN", "DetNP"}),
    ],
)
def test_choosing_functions(chosen, arguments, functions):
    assert {test["function"] for test in chosen("-l", "Eng", *arguments)} == functions


def test_everything_is_tested_by_default(chosen):
    assert chosen("-l", "Eng") == chosen("-l", "Eng", "-f", "*")
    assert len({test["function"] for test in chosen("-l", "Eng")}) == 25


def test_a_tree_in_the_contexts_of_another_start_category(chosen):
    tests = chosen("-l", "Dut", "-t", "DetNP this", "-s", "Adv")
    assert sorted(test["linearizations"]["NounsDut"] for test in tests) == ["hiermee", "zonder dit"]


def test_a_treebank_is_taken_as_it_is(chosen, gramprove, file):
    Path("trees.txt").write_text(
        "-- mine\nDetCN a hill\n\nNouns: UttNP (DetNP your)\r\nNounsEng: yours", "utf-16"
    )
    tests = chosen("-l", "Eng", "-b", "trees.txt")
    assert [test["linearizations"] for test in tests] == [
        {"NounsEng": "a hill"},
        {"NounsEng": "yours"},
    ]
    Path("trees.txt").write_text("hill\nDetCN a hil\n")
    outcome = gramprove("gf", "test", "-g", file["good"], "-l", "Eng", "-b", "trees.txt")
    assert (outcome.status, outcome.out) == (2, "")
    assert "trees.txt:2: the grammar has no function `hil`" in outcome.err


def test_writing_to_a_file(run):
    assert run("-l", "Eng", "-f", "AdjCN", "-w") == ""
    assert Path("NounsEng_AdjCN.org").read_text("utf-8") == run("-l", "Eng", "-f", "AdjCN")


def test_debug_shows_the_inflection_table(run):
    assert "- s Sg: hill\n- s Pl: hills\n" in run("-l", "Eng", "-t", "hill", "-d")


def test_coverage(run):
    out = run("-l", "Eng", "-t", "UttNP (DetNP a)", "--coverage")
    assert "** Productions: 3 of 29\n" in out
    assert "- not shown: a: s\n" in out


def test_comparison_with_an_old_grammar(gramprove, gf_json, file):
    arguments = ("test", "-g", file["flawed"], "-l", "Spa Eng", "-o", file["good"])
    differences = gf_json(*arguments)["differences"]
    assert ("estas casas viejas", "estas casas viejos") in [
        (d["old"], d["new"]) for d in differences
    ]
    assert list(Path().iterdir()) == []
    outcome = gramprove("gf", *arguments)
    assert "NounsSpa-old> estas casas viejas\nNounsSpa-new> estas casas viejos\n" in outcome.out
    assert Path("NounsSpa-lin-diff.org").read_text("utf-8") == outcome.out
    assert sorted(path.name.removeprefix("NounsSpa-") for path in Path().iterdir()) == [
        *("ccat-diff.org", "lin-diff.org", "new-funs.org", "old-funs.org")
    ]
    assert gf_json(*arguments, "-f", "DetNP")["differences"] == []
    assert (
        gf_json("test", "-g", file["split"], "-l", "Spa", "-o", file["good"])["differences"] == []
    )


def test_only_changed_categories(gramprove, gf_json, file):
    arguments = ("test", "-g", file["flawed"], "-o", file["good"], "--only-changed-cats", "-l")
    # In English only Adj has changed, and its words still give the same sentences.
    document = gf_json(*arguments, "Eng")
    assert [change["category"] for change in document["changed_categories"]] == ["Adj"]
    assert document["differences"] == []
    assert gf_json(*arguments, "Spa")["differences"], "with no category changed, all is tested"
    gramprove("gf", *arguments, "Eng")
    assert "- new field: compar" in Path("NounsEng-ccat-diff.org").read_text("utf-8")


def test_functions_that_come_and_go_are_listed(gf_json):
    Path("old.cf").write_text('A. S ::= "a" ; B. S ::= "b" ;')
    Path("new.cf").write_text('A. S ::= "aa" ; C. S ::= "c" S ;')
    document = gf_json("test", "-g", "new.cf", "-o", "old.cf")
    assert [(d["tree"], d["old"], d["new"]) for d in document["differences"]] == [("A", "a", "aa")]
    assert (document["added_functions"], document["removed_functions"]) == (["C"], ["B"])


@pytest.mark.parametrize(
    ("language", "flag", "expected"),
    [
        ("Dut", "-e", "* Empty fields:\n==> Prep: suffix\n\n"),
        ("Dut", "-q", "* Equal fields:\n==> CN:\ns Definite Pl\ns Indefinite Pl\n\n\n"),
        ("Eng", "-u", "* Unused fields:\n==> Adj: compar\n\n"),
        ("Spa", "-u", "* Unused fields:\n\n"),
        ("Eng Dut", "-r", "- Lin: the hill\n- Trans: de heuvel van eentje\n\n"),
    ],
)
def test_analyses(gramprove, file, language, flag, expected):
    assert gramprove("gf", "test", "-g", file["flawed"], "-l", language, flag).out.endswith(
        expected
    )


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["--show-cats"], "* Categories in the grammar:\nAdj\nAdv\nCN\nDet\nNP\nPrep\nS\n"),
        (["--show-cats", "-d", "-l", "Spa"], "CN\n    Compiles to concrete categories 3-4\n"),
        (["--show-funs"], "* Functions in the grammar:\nAdjCN\nAdvCN\n"),
        (["--funs-of-arity", "1"], "of arity 1:\nDetNP\nUttNP\n\n"),
        (["-l", "Spa", "--show-coercions"], "Adj_0--->_"),
        (["-l", "Spa", "--show-contexts", "4"], "UttNP (DetCN a _)\nUttNP (DetCN these _)\n"),
        (["-l", "Spa", "--show-contexts", "3 4"], "\n\n* Contexts of CN_4:\n"),
        (["-l", "Dut", "--concr-string", "deze"], "==> these, this\n"),
        (["-l", "Eng", "--concr-string", "an"], "==> a\n"),
        (["-l", "Eng", "--concr-string", "hi"], "==> \n"),
        (["--count-trees", "8"], "There are 1265 trees up to size 8, and 750 of exactly size 8.\n"),
        (["--count-trees", "2"], "There are 0 trees up to size 2, and 0 of exactly size 2.\n"),
        (["--count-trees", "2", "-s", "NP"], "For example:\n* DetNP a\n* DetNP your\n"),
        (["-V"], "gramprove, version"),
        (["-?"], "--only-changed-cats"),
    ],
)
def test_listings(run, arguments, expected):
    assert expected in run(*arguments)


def test_equal_fields_and_erasure_finish_on_the_grammar_that_crashes_gftest(gf_json):
    findings = gf_json("test", "-g", shared("data/gf/public/NL4"), "-l", "Eng", "-q", "-r")[
        "findings"
    ]
    assert "equal-fields" in {finding["code"] for finding in findings}


def test_untested_functions_are_warned_of(gramprove, file):
    outcome = gramprove("gf", "test", "-g", file["features"], "-f", "orphan")
    assert "warning: no tests (not reachable from the start category): orphan" in outcome.err


def test_control_characters_do_not_reach_the_terminal(gramprove):
    Path("g.cfg").write_text("S -> '\x1b[2J' '\x01'")
    assert "g> \\x1b[2J ␁\n" in gramprove("gf", "test", "-g", "g.cfg").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-f", "hill"], "no language is chosen\n  help: give -l with one of: NounsDut"),
        (["-l", "Eng", "-f", "adjcn"], "no function `adjcn`\n  help: did you mean AdjCN"),
        (["-l", "Eng", "-f", "x*"], "no function `x*`"),
        (["-l", "Eng", "-s", "VP"], "no category `VP`"),
        (["-l", "Eng", "--show-contexts", "999"], "no concrete category 999"),
        (["-l", "Eng", "--show-contexts", "x"], "give a number"),
        (["-l", "Eng", "--only-changed-cats"], "goes with -o"),
        (["--count-trees", "101"], "the limit"),
    ],
)
def test_unusable_options(gramprove, file, arguments, message):
    outcome = gramprove("gf", "test", "-g", file["good"], *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_only_lexicon_leaves_out_the_functions_with_arguments(gf_json, file, case):
    tests = gf_json("test", "-g", case("zoo/new/Zoo"), "--only-lexicon")["tests"]
    assert {test["function"] for test in tests} == {"badger", "herons", "otters", "Swim"}
    arguments = ("test", "-g", file["flawed"], "-l", "Eng", "-o", file["good"], "-f", "AdvCN")
    assert gf_json(*arguments)["differences"]
    assert gf_json(*arguments, "--only-lexicon")["differences"] == []


def test_debug_lists_the_versions_of_each_function(gramprove, case):
    out = gramprove("gf", "test", "-g", case("zoo/new/Zoo"), "--show-funs", "-d").out
    assert "\nPred\n    Pred : NP_0 → VP_3 → Utt_2\n    Pred : NP_1 → VP_3 → Utt_2\n" in out
