import json
from collections import Counter
from pathlib import Path

import pytest

from gramprove.cg.pipeline.declared_tags import read_declared_tags

from support.attack_chain import attack_chain

CASES = Path(__file__).parent / "cases"


@pytest.fixture
def check(gramprove, monkeypatch, tmp_path):
    """Runs in a case's folder, or in an empty one that gets the files given as keywords."""

    def run(*arguments, case=None, **files):
        monkeypatch.chdir(CASES / case if case else tmp_path)
        for name, text in files.items():
            Path(name.replace("_", ".")).write_text(text, "utf-8")
        outcome = gramprove("cg", "check", *arguments, "--format=json")
        return json.loads(outcome.out) if outcome.status < 2 else outcome.err

    return run


def codes(report):
    return [(each["code"], each["severity"], each["line"]) for each in report["findings"]]


@pytest.mark.parametrize("option", ["--after=first.cg3", "--input-tag=<motion>", "--input-tag=<*"])
@pytest.mark.parametrize("start", ["--lexicon=words.dix", "--tags=words.dix"])
def test_a_tag_that_an_earlier_step_adds_is_not_missing(check, start, option):
    assert check("second.cg3", start, case="earlier-grammar-tags")["rules"][0]["verdict"] == "dead"
    report = check("second.cg3", start, option, case="earlier-grammar-tags")
    assert (report["findings"], report["rules"][0]["verdict"]) == ([], "live")


def test_a_witness_has_been_through_the_earlier_grammar(check):
    options = "--lexicon=words.dix", "--after=first.cg3"
    (rule,) = check("second.cg3", *options, case="earlier-grammar-tags")["rules"]
    assert (rule["evidence"], rule["text"]) == ("text", "run home")
    assert '"run" v <motion>' in rule["witness"]


def test_a_misspelt_error_tag(check):
    (finding,) = check("grammar.cg3", case="error-tag-never-added")["findings"]
    assert (finding["code"], finding["line"]) == ("never-added-tag", 5)
    assert "`&agr-verb`" in finding["help"]


def test_with_declared_tags_a_misspelt_error_tag_kills_its_rule(check, tmp_path):
    (tmp_path / "tags").write_text("# parts of speech\nn v\nsg pl\n")
    report = check("grammar.cg3", "--tags", tmp_path / "tags", case="error-tag-never-added")
    assert [rule.get("scope") for rule in report["rules"]] == [None, "pipeline"]
    assert codes(report) == [("unknown-tag", "warning", 5)]


def test_witnesses_that_the_analyser_does_not_give_are_marked(check):
    report = check("g.cg3", "--lexicon=words.dix", case="lexicon-live-unreal")
    assert [rule["evidence"] for rule in report["rules"]] == ["cohorts", "cohorts"]
    assert codes(report) == [("unreal-witness", "note", 3), ("unreal-witness", "note", 4)]
    first, second = (finding["notes"][-1] for finding in report["findings"])
    assert "also gives `wave`" in first
    assert "reads `at once` as one word" in second


def test_a_text_does_not_hang_on_the_order_of_readings(check):
    report = check(
        "g.cg3",
        "--lexicon=w.txt",
        g_cg3="ADD (k) (x) (NOT 0C (n)) (0 (n)) ;",
        w_txt="a:a<x><adj>\na:a<x><n>\n",
    )
    assert [rule.get("evidence") for rule in report["rules"]] == ["cohorts"]


def test_many_missing_tags_with_one_sign_are_told_once(check):
    rules = "".join(f"SELECT (n) (1 (@{name})) ;\n" for name in "abcd")
    report = check("g.cg3", "--tags=t", g_cg3=rules + "SELECT (x) ;", t="n v")
    assert codes(report) == [("tags-from-elsewhere", "note", 1), ("unknown-tag", "warning", 5)]
    assert [rule["verdict"] for rule in report["rules"]] == ["live"] * 4 + ["dead"]


def test_a_spare_tag_is_not_blamed_for_a_dead_rule(check):
    grammar = "LIST BOS = >>> <s> ;\nSELECT (n) (-1 (v) + (Qst) LINK -1 BOS) ;"
    report = check("g.cg3", "--tags=t", g_cg3=grammar, t="n v")
    assert codes(report) == [("unknown-tag", "note", 1), ("unknown-tag", "warning", 2)]
    assert ["disabled_rules" in each for each in report["findings"]] == [False, True]


def test_a_spare_tag_that_looks_like_a_slip_is_a_warning(check):
    grammar = "SELECT (n) OR (vbelx) ;\nSELECT (vblex) OR (vbllex) ;"
    report = check("g.cg3", "--tags=t", g_cg3=grammar, t="n vblex")
    assert codes(report) == [("unknown-tag", "warning", 1), ("unknown-tag", "note", 2)]


def test_the_chain_of_an_earlier_grammar_comes_first(check):
    settings = '[cg.check]\ntags = ["t"]\n[cg.check."b.cg3"]\nafter = ["a.cg3"]\n'
    settings += '[cg.check."c.cg3"]\nafter = ["b.cg3"]\n'
    files = {"a_cg3": "ADD (x) (n);", "b_cg3": "ADD (y) (x);", "c_cg3": "ADD (z) (x y);", "t": "n"}
    report = check(gramprove_toml=settings, **files)
    assert [(r["file"], r["verdict"]) for r in report["rules"]] == [
        ("b.cg3", "live"),
        ("c.cg3", "live"),
    ]
    assert check("c.cg3", "--whole-chain")["rules"][0]["verdict"] == "dead"


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        (["--after=b.cg3"], "has a cycle: a.cg3 after b.cg3 after a.cg3"),
        (["--after=a.cg3"], "has a cycle: a.cg3 after a.cg3"),
        (["--after=absent.cg3"], "absent.cg3"),
        (["--after=w.dix"], "not a Constraint Grammar"),
        (["--tags=b.cg3"], "not a file of tags"),
        (["--tags=absent.lexc"], "absent.lexc"),
        (["--tags=empty"], "declares no tags"),
        (["--input-tag=/(/r"], "--input-tag /(/r"),
    ],
)
def test_a_faulty_chain_gets_a_clear_error(check, arguments, error):
    rules = 'DELIMITERS = "<.>" ;\nLIST N = n ;\nSECTION\nSELECT N ;\n'
    assert error in check(
        "a.cg3",
        *arguments,
        a_cg3=rules,
        b_cg3=rules,
        empty="\n",
        w_dix=(CASES / "earlier-grammar-tags/words.dix").read_text("utf-8"),
        gramprove_toml='[cg.check."b.cg3"]\nafter = ["a.cg3"]\n',
    )


def test_settings_of_a_later_version_are_refused(check):
    assert "upgrade gramprove" in check("a.cg3", a_cg3="", gramprove_toml="version = 2\n")


@pytest.mark.parametrize(
    ("text", "tags"),
    [
        (
            "Multichar_Symbols ! +No\n+N +Err%/X @U.a.b@ %^X\nLEXICON Root\n+V # ;",
            {"N", "Err/X", "Ex/N", "?"},
        ),
        ("Multichar_Symbols\n%<n%> %<pl%>\nLEXICON Root", {"n", "pl"}),
        ('<sdefs><sdef c="x" n="n"/><!-- <sdef n="old"/> --></sdefs>', {"n"}),
        ("# a comment\nn <v>\n", {"n", "<v>", "v"}),
    ],
)
def test_declared_tags(tmp_path, text, tags):
    (file := tmp_path / "tags").write_text(text, "utf-8")
    assert read_declared_tags(str(file)) == tags


def test_random_chains_against_the_real_programs(tmp_path):
    outcomes = [attack_chain(seed, tmp_path) for seed in range(24)]
    assert [fault for faults, _ in outcomes for fault in faults] == []
    counts = sum((counts for _, counts in outcomes), Counter())
    assert min(counts["live"], counts["pipeline"]) > 10
