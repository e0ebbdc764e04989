"""The cohorts before and after a rule."""

import re
import subprocess

import pytest

from gramprove.cg.check import check_grammar
from gramprove.cg.page.scenes import Stage
from gramprove.cg.prove.sentence import Sentence, Token
from gramprove.cg.prove.verdict import Status, Verdict
from gramprove.cg.syntax.parser import load_grammar, parse_grammar

from support import ROOT, program


def scene_of_last(rules, *cohorts):
    """Each cohort is spelt as `n/v sg`."""
    grammar = parse_grammar(f'DELIMITERS = "<.>" ;\nSECTION\n{rules}')
    tokens = (
        Token('"<w>"', tuple((('"w"', tuple(tags.split())),) for tags in cohort.split("/")))
        for cohort in cohorts
    )
    verdict = Verdict(len(grammar.rules) - 1, Status.LIVE, Sentence(tuple(tokens)))
    return Stage(grammar).scene(verdict)


def spelt(views):
    return " ".join(
        "/".join(reading.partition(" ")[2] for reading in view.readings)
        + "".join(f"[{remark}]" for remark in view.remarks)
        + " ||" * view.ends_window
        for view in views
    )


@pytest.mark.parametrize(
    ("rule", "after"),
    [
        ("SELECT (n) ;", "det n adv"),
        ("MAP (@s) (n) ;", "det n @s/v adv"),
        ("REMCOHORT (adv) ;", "det n/v"),
        ('ADDCOHORT ("<x>" "x" new) AFTER (det) ;', "det new n/v adv"),
        ("SWITCH (det) WITH (1 (n)) ;", "n/v det adv"),
        ("DELIMIT (n) ;", "det n/v || adv"),
        ("SETPARENT (det) TO (1 (n)) ;", "det[#1->2] n/v adv"),
        ("ADDRELATION (r) (adv) TO (-2 (det)) ;", "det n/v adv[R:r:1]"),
    ],
)
def test_each_kind_of_effect_shows(rule, after):
    scene = scene_of_last(rule, "det", "n/v", "adv")
    assert (spelt(scene.before), spelt(scene.after)) == ("det n/v adv", after)


def test_what_earlier_rules_do_is_not_put_down_to_this_one():
    scene = scene_of_last("REMOVE (a) ;\nREMOVE (b) ;", "a/b/c")
    assert (spelt(scene.before), spelt(scene.after), scene.earlier) == ("b/c", "c", (0,))


def test_a_rule_removes_what_vislcg3_says_it_does():
    path = ROOT / "examples/cg/english.rlx"
    grammar = load_grammar(path)
    stage, command = Stage(grammar), [program("vislcg3", "cg3"), "--trace", "-g", path]
    live = [verdict for verdict in check_grammar(grammar).verdicts if verdict.witness]
    assert len(live) == 9
    for verdict in live:
        scene, rule = stage.scene(verdict), grammar.rules[verdict.rule]
        before, after = (
            {reading for view in views if view.number == scene.target for reading in view.readings}
            for views in (scene.before, scene.after)
        )
        trace = subprocess.check_output(command, input=verdict.witness.stream(), text=True)
        removed = re.findall(
            rf"^;\t(.*?)(?: [A-Z]+:\S+)* {rule.type}:{rule.line}:\S+$", trace, re.M
        )
        assert set() < before - after <= set(removed)
