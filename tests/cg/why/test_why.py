import json
import random
import subprocess
import sys
from collections import Counter

import pytest

from gramprove.cg import Explainer, load_grammar
from gramprove.errors import InputError

from support import ROOT, program
from support.attack_why import faults_in, traced
from support.cg_run import stream
from support.random_cg import RandomCg

PROJECT = ROOT / "examples/cg/project"
TOY = PROJECT / "apertium-eng.eng.rlx", "--lexicon", PROJECT / "apertium-eng.eng.dix"


@pytest.fixture
def why(gramprove, tmp_path):
    """About the last line, unless options say otherwise."""

    def ask(rules, sentence, *options):
        (grammar := tmp_path / "g.cg3").write_text(rules)
        (text := tmp_path / "text.cg").write_text(stream(sentence))
        options = options or ("--rule", rules.count("\n") + 1)
        assert gramprove("cg", "why", grammar, "-I", text, *options).status == 0
        return json.loads(
            gramprove("cg", "why", grammar, "-I", text, "--format=json", *options).out
        )

    return ask


@pytest.mark.parametrize(
    ("rules", "sentence", "cause", "words"),
    [
        ("SELECT (n) ;", "a/b", "target", "no reading matches the target `(n)`"),
        ('"<x>" SELECT (n) ;', "n/v", "word-form", 'only for "<x>"'),
        ("SELECT (n) (1 (q)) ;", "n", "nothing-to-do", "only one reading"),
        ("REMOVE (n) ;", "n a/n b", "nothing-to-do", "may not remove them all"),
        ("MAP (@a) (n) ;\nMAP (@b) (n) ;", "n", "nothing-to-do", "already mapped"),
        ("PROTECT (n) ;\nREMOVE (n) (1 (q)) ;", "n/v", "nothing-to-do", "protected"),
        ("SUBSTITUTE (x) (y) (n) ;", "n", "nothing-to-do", "nothing that it may change"),
        ("SELECT (n) (2 (a)) ;", "n/v | a", "test", "there is no word 2 places after"),
        ("SELECT (n) (0 (v)) (1 (a)) ;", "n/v | b", "test", "only the test (1 (a)) fails"),
        ("SELECT (n) (0 (q)) (1 (a)) ;", "n/v | b", "test", "fails, and 1 more"),
        ("SELECT (n) (1C (a)) ;", "n/v | a/b", "test", "to match `(a)`, but it has:  "),
        ("SELECT (n) (*1 (a) BARRIER (b)) ;", "n/v | c | b | a", "test", "where a barrier matches"),
        ("SELECT (n) (*1 (a)) ;", "n/v | c | b", "test", "no word after"),
        ("SELECT (n) (NOT 1 (a)) ;", "n/v | a/b", "test", "must not match `(a)`, and does"),
        ("SELECT (n) (NEGATE 1 (a) LINK 1 (b)) ;", "n/v | a | b", "test", "and (1 (b)) holds at"),
        ("SELECT (n) (*1 (a) LINK 1 (b)) ;", "n/v | a | c | a | b", "test", "but then no reading"),
        ("SELECT (n) ((1 (q)) OR (1 (a) LINK 1 (b))) ;", "n/v | a | c", "test", "matches `(b)`"),
        ("LIST N = s p ;\nSELECT (n) + $$N (1 $$N) ;", "n s/v | p", "test", "bound to `s`"),
        ("SETPARENT (n) TO (*1 (v)) ;", "n | a", "test", "no word after"),
        ("SELECT (n) (p (a)) ;", "n/v | a", "test", "there is no parent of"),
        ("WITH (n) (1 (a)) {\nADD (k) (*) ; } ;", "n | b", "test", "of the WITH on line 1"),
        ("WITH (n) {\nADD (k) (*) (1 (a)) ; } ;", "n | b", "test", "the test (1 (a)) fails"),
        ("ADD (k) (n) (1A (a)) ;", "n | a", "other", "the rule acts on"),
        ("NULL-SECTION\nSELECT (n) ;", "n/v", "other", "NULL-SECTION"),
    ],
)
def test_each_cause_is_told(why, rules, sentence, cause, words):
    first = why(rules, sentence)["cohorts"][0]
    assert (first["fired"], first["cause"]) == (False, cause)
    assert words in first["message"]


@pytest.mark.parametrize(
    ("rules", "cause", "line"),
    [
        ("REMOVE (n) ;\nSELECT (n) ;", "target", 1),
        ("REMOVE (v) ;\nSELECT (n) ;", "nothing-to-do", 1),
        ("REMOVE (a) ;\nSELECT (n) (1 (a)) ;", "test", 1),
        ("REMOVE (a) ;\nSELECT (n) (1 (a)) (1 (q)) ;", "test", None),
        ("REMOVE (n) ;\nREMOVE (n) (1 (a)) ;\nSELECT (n) ;", "target", None),
    ],
)
def test_an_earlier_rule_is_named_only_if_a_replay_confirms_it(why, rules, cause, line):
    first = why(rules, "n/v | a/b")["cohorts"][0]
    assert (first["cause"], first.get("by", {}).get("line")) == (cause, line)


def test_the_nearest_turn_is_told(why):
    rules = "SECTION\nSELECT (n) (1C (a)) (2 (q)) ;\nREMOVE (b) ;"
    first = why(rules, "n/v | a/b | c", "--rule", 2)["cohorts"][0]
    assert first["failed_tests"] == ["(2 (q))"]


def test_a_word_has_its_lost_readings_and_its_nearest_rules(why):
    rules = "SELECT (v) (1 (q)) (2 (q)) ;\nREMOVE (x) ;\nREMOVE (n) (1 (q)) ;\nREMOVE (z) (1 (q)) ;"
    (word,) = why(rules, "n/v/x | a", "--word", 1)["words"]
    assert [(each["reading"][-1], each["by"]["line"]) for each in word["lost"]] == [("x", 2)]
    assert [each["line"] for each in word["nearest"]] == [3, 1]


def test_text_goes_through_the_earlier_grammars(gramprove):
    question = PROJECT / "apertium-eng.eng.syn.rlx", *TOY[1:], "--rule=8", "--text=run home"
    assert gramprove("cg", "why", *question).out.startswith("not fired: `home`")
    assert gramprove("cg", "why", *question, "--after", TOY[0]).out.startswith("fired: `home`")


def test_a_compiled_analyser_and_a_command_give_the_same(gramprove, tmp_path):
    binary = tmp_path / "eng.bin"
    subprocess.run([program("lt-comp", "lttoolbox-dev"), "lr", TOY[2], binary], check=True)
    question = "cg", "why", TOY[0], "--rule=modal", "--text=She can walk [a/b].", "--format=json"
    own = json.loads(gramprove(*question, *TOY[1:]).out)["cohorts"]
    assert [each["fired"] for each in own][:3] == [False, True, False]
    for options in (["--lexicon", binary], ["--analyser", f"lt-proc -w '{binary}' | cg-conv -a"]):
        assert json.loads(gramprove(*question, *options).out)["cohorts"][:3] == own[:3]


@pytest.mark.parametrize(
    ("options", "error"),
    [
        (["--rule=noun"], "--text"),
        (["--text=a", *TOY[1:]], "--rule"),
        (["--rule=noun", "--text=a"], "needs an analyser"),
        (["--rule=17,20", "--text=a", *TOY[1:]], "give one line"),
        (["--word=cat", "--text=a dog", *TOY[1:]], "it begins: a | dog"),
        (["--rule=noun", "--text=a", "--analyser=./absent"], "cannot be started"),
        (["--rule=noun", "--text=a", f"--analyser={sys.executable} -c pass"], "no analysed words"),
    ],
)
def test_bad_questions(gramprove, options, error):
    outcome = gramprove("cg", "why", TOY[0], *options)
    assert (outcome.status, error in outcome.err) == (2, True)


def test_random_answers_against_vislcg3(tmp_path):
    features = ["unification", "templates", "subreadings", "editing", "mapping", "patterns"]
    counts, faults = Counter(), []
    for seed in range(40):
        source = RandomCg(seed, random.Random(seed).sample(features, seed % 3))
        (file := tmp_path / "g.cg3").write_text(source.grammar(6))
        try:
            grammar, text = load_grammar(file), source.window()
        except InputError:
            continue
        marks, explainer = traced(file, text, seconds=2), Explainer(grammar)
        for rule in grammar.rules if marks else ():
            answer = explainer.rule(rule, text)
            assert [each.fired for each in answer.outcomes] == [rule.line in m for m in marks]
            found, confirmed = faults_in(answer, grammar, text, tmp_path / "edited.cg3")
            faults += [(seed, rule.line, fault) for fault in found]
            counts.update([str(each.cause) for each in answer.outcomes], confirmed=confirmed)
    assert faults == []
    assert counts["confirmed"] > 100
    assert counts["other"] < counts["test"] / 20
