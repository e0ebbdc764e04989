import json
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import pytest

from gramprove import cg
from gramprove.cg.check import check_grammar
from gramprove.cg.syntax.parser import parse_grammar

from support import ROOT

EXAMPLE = ROOT / "examples/cg/english.rlx"
MANY_RULES = "SECTION\n" + "".join(
    f"REMOVE (x{n % 45}) ({n % 3 - 1}C (y{n % 7})) ;\n" for n in range(130)
)


@pytest.fixture
def check(gramprove, tmp_path):
    def run(text, *options):
        (file := tmp_path / "g.cg3").write_text(text)
        return gramprove("cg", "check", file, *options)

    return run


def test_the_example_has_its_five_faults(gramprove):
    outcome = gramprove("cg", "check", EXAMPLE, "--format", "json")
    assert outcome.status == 1
    assert [(f["code"], f["line"]) for f in json.loads(outcome.out)["findings"]] == [
        ("dead-rule", 25),
        ("dead-rule", 28),
        ("duplicate-rule", 35),
        ("contradicting-rules", 39),
        ("not-with-barrier", 42),
    ]


def test_json_has_a_witness_a_proof_or_a_doubt_for_each_rule(check, tmp_path):
    text = "SECTION\nREMOVE:a (x) ;\n\nREMOVE (x)\n (1 (y)) ;\n"
    text += "ADD (k) (x) (1S (y)) (NEGATE 1S (y)) ;\n"
    report = json.loads(check(text, "--format", "json").out)
    file = str(tmp_path / "g.cg3")
    live, dead, unknown = report["rules"]
    assert report["version"] == 1
    assert (live["file"], live["line"], live["type"], live["name"]) == (file, 2, "REMOVE", "a")
    assert live["verdict"] == "live" and '\t"w1" x\n' in live["witness"]
    assert (dead["verdict"], dead["scope"], dead["line"]) == ("dead", "any-input", 4)
    assert dead["blockers"] == [{"file": file, "line": 2}] and "line 2" in dead["reason"]
    assert " y\n" in dead["unblocked_witness"]
    assert unknown["verdict"] == "unknown" and "(1S (y))" in unknown["reason"]


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        (
            "REMOVE (x) (2 (k)) (1C (n)) (NOT 1 (n)) ;",
            "the tests (1C (n)) and (NOT 1 (n)) contradict",
        ),
        ("REMOVE (x) (1 (n) - (n)) ;", "the test (1 (n) - (n)) can never hold"),
        ("REMOVE (x) - (x) (1 (n)) ;", "no reading can match its target"),
        ("SELECT (*) ;", "every reading matches its target"),
        ("REMOVE (x) (0C (x)) ;", "does not match its target, which (0C (x)) rules out"),
        ("LIST G = m f ; REMOVE (x) (1 $$G) (2 $$G - G) ;", "the test (2 $$G - G) can never hold"),
    ],
)
def test_the_reason_names_just_the_parts_at_fault(check, rule, reason):
    assert reason in json.loads(check(rule, "--format", "json").out)["rules"][0]["reason"]


def test_a_blocked_rule_is_shown_with_its_blocker_and_a_sentence(gramprove):
    text = gramprove("cg", "check", EXAMPLE).out
    assert " 22 | REMOVE:no-adverb-before-noun Adv IF (1 Noun) ;" in text
    assert "= without line 22 it would fire on:  det | adj/adv | n" in text.replace(
        "adv/adj", "adj/adv"
    )


@pytest.mark.parametrize("name", ["19", "after-modal", "english.rlx:19"])
def test_one_rule_is_shown_with_its_witness(gramprove, name):
    outcome = gramprove("cg", "check", EXAMPLE, "--rule", name, "--no-cache")
    assert outcome.status == 0
    assert "SELECT is live" in outcome.out and '"w1" mod' in outcome.out
    assert "1 rule: 1 live" in outcome.out


@pytest.mark.parametrize(("name", "hint"), [("1", "nearest is at"), ("after-model", "after-modal")])
def test_a_rule_that_is_not_there(gramprove, name, hint):
    outcome = gramprove("cg", "check", EXAMPLE, "--rule", name)
    assert outcome.status == 2 and hint in outcome.err


def test_a_clean_grammar_passes(check):
    assert check("SECTION\nREMOVE (v) (-1C (det)) ;\n").status == 0


def test_rules_dead_through_one_set_are_shown_once_at_the_set(check):
    text = "SET S = (a) - (a) ;\nSECTION\nREMOVE S ;\nREMOVE (x) (1 S) ;\n"
    (finding,) = json.loads(check(text, "--format", "json").out)["findings"]
    assert finding["line"] == 1 and "so 2 rules can never fire" in finding["message"]
    assert [rule["line"] for rule in finding["disabled_rules"]] == [3, 4]
    alone = json.loads(check(text, "--format", "json", "--select", "dead-rule").out)["findings"]
    assert [finding["line"] for finding in alone] == [3, 4]


def test_lemmas_before_the_keyword_are_one_finding(check):
    text = 'SECTION\n"a" REMOVE (x) ;\n"b" REMOVE (y) ;\n"c" IFF (z) ;\n'
    (finding,) = json.loads(check(text, "--format", "json").out)["findings"]
    assert finding["code"] == "dead-rule" and len(finding["disabled_rules"]) == 3


def test_the_output_does_not_depend_on_jobs(check):
    one, two = (check(MANY_RULES, "--format", "json", "--no-cache", "-j", n).out for n in "12")
    assert one == two


def test_any_executor_will_do():
    grammar = parse_grammar(MANY_RULES)
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as executor:
        assert check_grammar(grammar, executor=executor).verdicts == check_grammar(grammar).verdicts


def test_in_text_rules_with_one_blocker_are_shown_by_the_first(check):
    text = "SECTION\nREMOVE (x) ;\n" + "".join(f"REMOVE (x) (1 ({tag})) ;\n" for tag in "abc")
    assert check(text).out.count("warning[dead-rule]:") == 1
    assert "2 more like it" in check(text).out and "3 warnings" in check(text).out
    assert check(text, "--select", "dead-rule").out.count("warning[dead-rule]:") == 3


def test_a_sentence_shows_a_lemma_that_tells_readings_apart(check):
    assert '"<walk>" _/"walk"' in check('SECTION\nSELECT ("walk") ;\nSELECT ("walk") ;').out


def test_witnesses_are_shrunk_when_they_are_shown_whatever_the_cache_holds(gramprove, tmp_path):
    (file := tmp_path / "g.cg3").write_text(
        "SECTION\nREMOVE (v) (0 (n)) ;\nSELECT (a) (1C (b)) ;\n"
    )
    cold = gramprove("cg", "check", file, "--format", "json", "--no-cache").out
    rough = cg.check_grammar(cg.load_grammar(file), shrink=False).verdicts
    assert [each.witness.stream() for each in rough] != [
        r["witness"] for r in json.loads(cold)["rules"]
    ]
    gramprove("cg", "check", file)
    assert gramprove("cg", "check", file, "--format", "json").out == cold


def test_stored_findings_are_only_used_for_the_same_question(gramprove, tmp_path, monkeypatch):
    (file := tmp_path / "g.cg3").write_text("LIST U = u ;\nSECTION\nREMOVE (x) ;\n")
    cold = gramprove("cg", "check", file).out
    with monkeypatch.context() as patched:
        patched.setattr("gramprove.cg.check.lint", None)
        assert gramprove("cg", "check", file).out == cold
    assert "unused-set" not in gramprove("cg", "check", file, "--ignore", "unused-set").out
    assert gramprove("cg", "check", file).out == cold and "unused-set" in cold
    file.write_text("\n" + file.read_text())
    assert "1 on line 2" in gramprove("cg", "check", file).out
