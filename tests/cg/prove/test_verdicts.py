import re
from pathlib import Path

import pytest

from gramprove.cg.check import check_grammar
from gramprove.cg.prove.model import actions
from gramprove.cg.prove.proofs import dead_rule
from gramprove.cg.prove.strategy.one_rule import Prover
from gramprove.cg.prove.witnesses import second_opinion
from gramprove.cg.syntax.parser import parse_grammar
from gramprove.report.codes import cg_rules

from support.attack import lines_fired

_, *PARTS = re.split(
    r"^### (.*)\n", Path(__file__).with_name("verdicts.cg3").read_text(), flags=re.M
)
CASES = {
    name: text if "SECTION" in text else f"SECTION\n{text}"
    for name, text in zip(PARTS[::2], PARTS[1::2], strict=True)
}


def outcomes(text):
    grammar = parse_grammar(text)
    about_rules = [
        code for code in vars(cg_rules).values() if getattr(code, "on_by_default", False)
    ]
    report = check_grammar(grammar, wanted=lambda code: code in about_rules)
    found = []
    for rule, verdict in zip(grammar.rules, report.verdicts, strict=True):
        words = [
            verdict.status,
            *(f.code.name for f in report.findings if f.location.line == rule.line),
        ]
        if verdict.obstacle and verdict.obstacle.blockers:
            words += ["by", *(str(index + 1) for index in verdict.obstacle.blockers)]
        found.append(" ".join(words))
    return found


def expected(text):
    return re.findall(r"; +# (.*)", text)


@pytest.mark.parametrize("name", CASES)
def test_verdicts_and_findings(name):
    assert outcomes(CASES[name]) == expected(CASES[name])


@pytest.mark.parametrize("name", [name for name in CASES if "EXTERNAL" not in CASES[name]])
def test_vislcg3_fires_each_live_rule_on_its_witness_and_no_dead_one(name, tmp_path):
    (file := tmp_path / "g.cg3").write_text(CASES[name])
    grammar = parse_grammar(CASES[name])
    verdicts = dict(zip(grammar.rules, check_grammar(grammar).verdicts, strict=True))
    live = {
        rule: v.witness.stream()
        for rule, v in verdicts.items()
        if v.witness and rule.type != "DELIMIT"
    }
    fired = lines_fired(file, list(live.values()))
    assert all(rule.line in lines for rule, lines in zip(live, fired, strict=True))
    assert not {rule.line for rule, v in verdicts.items() if v.status == "dead"} & set().union(
        *fired
    )


def test_a_word_form_regex_that_can_match_a_lemma_is_no_unusual_input(tmp_path):
    (file := tmp_path / "g.cg3").write_text(text := 'REMOVE ("<x|ar|y>"r) ;\n')
    assert lines_fired(file, ['"<is>"\n\t"is" n\n\t"bare" v\n']) == [{1}]
    (verdict,) = check_grammar(parse_grammar(text)).verdicts
    assert verdict.status != "dead" and not verdict.on_ordinary_input


def test_blockers_that_may_not_be_minimal_are_said_to_be_so(monkeypatch):
    grammar = parse_grammar("REMOVE (x) (1 (a));\nREMOVE (x) (1 (b));\nREMOVE (x) (1 (a) OR (b));")

    def reason():
        return check_grammar(grammar).verdicts[-1].obstacle.reason

    assert reason() == "lines 1 and 2 run first, and leave it nothing to do"
    monkeypatch.setattr(dead_rule, "_STEPS_TO_EXPLAIN", 0)
    assert reason().endswith("fewer of these rules may be enough to block it")


@pytest.mark.parametrize("name", ["a rule in between enables it", "a tag is added in between"])
def test_taking_the_rules_left_out_for_no_ops_gives_a_wrong_dead(name, monkeypatch):
    monkeypatch.setattr(actions, "after_gap", lambda moment, *_: moment)
    monkeypatch.setattr(second_opinion, "SENTENCES", 0)
    monkeypatch.setattr(Prover, "reconsider", lambda _, verdict, sentence: verdict)
    assert expected(CASES[name])[-1].startswith("live")
    assert outcomes(CASES[name])[-1].startswith("dead")


@pytest.mark.parametrize(
    "rule", ["SELECT (b) (NOT -1*A (d))", "SETVARIABLE (m) (*) (b) (-1A (>>>))"]
)
def test_a_mark_on_the_start_of_the_window_is_no_witness(rule, tmp_path):
    (file := tmp_path / "g.cg3").write_text(text := f"{rule} ;\n")
    (verdict,) = check_grammar(parse_grammar(text)).verdicts
    assert verdict.witness is None or lines_fired(file, [verdict.witness.stream()]) == [{1}]
