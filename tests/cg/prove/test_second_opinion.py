"""With a past fix of the proofs undone, the interpreter's attack alone stops the wrong answer."""

import inspect
import json
import sys
import textwrap

import pytest

from gramprove.cg import check_grammar, compare_grammars, find_examples, parse_grammar
from gramprove.cg.prove.model import actions, window
from gramprove.cg.prove.model.engine_caches import EngineCaches
from gramprove.cg.prove.model.grammar_facts import GrammarFacts
from gramprove.cg.prove.model.rule_effects import Effect
from gramprove.cg.prove.proofs.equivalence import EquivalenceProof
from gramprove.cg.prove.strategy import attempts, examples, one_rule

from support.attack import lines_fired
from support.counterexamples import FIRING, written

UNDONE = {
    "stale-and-protected": (actions, "fires", "or rule.level != 0", ""),
    "stale-twin-is-not-removed": (EngineCaches, "may_skip", "or acts_on_stale_twins(rule)", ""),
    "unlisted-after-delimit": (EngineCaches, "may_skip", "rule.level != 0 and", "False and"),
    "prefix-after-addcohort": (
        EngineCaches,
        "may_skip",
        "or self._may_miss_inserted_form(rule)",
        "",
    ),
    "special-by-star-composite": (EngineCaches, "_may_stay_struck", "_is_surely", "_may_be"),
    "template-hides": (
        EngineCaches,
        "may_forget",
        "tagset in self.tried_on_some_readings",
        "False",
    ),
    "star-is-written": (Effect, "__init__", 'self.added += ("*",)', "pass"),
    "subreading-split": (Effect, "__init__", "and may_be_below", "and False"),
    "select-elsewhere-wipes": (Effect, "__init__", "(unsafe or self.elsewhere)", "unsafe"),
    "unmapped-elsewhere": (Effect, "__init__", "(writes_mapping and self.elsewhere)", "False"),
    "substitute-elsewhere": (GrammarFacts, "target", " and not self.effect(rule).elsewhere", ""),
    "bare-reading-dropped-by-append": (GrammarFacts, "may_remove", "is RuleType.APPEND", "is None"),
    "bare-lemma-like-a-form": (
        GrammarFacts,
        "_restorers",
        "or may_see_form(atom):",
        "or atom.patterns:",
    ),
    "form-restored-by-replace": (GrammarFacts, "_restorers", "if effect.wipes", "if False"),
    "null-section-jump": (GrammarFacts, "__init__", "summoned.add(grammar.rules[0])", "pass"),
    "mapping-tag-is-no-delimiter": (
        window,
        "_is_seen_on_input",
        "sets.is_mapping(tag.text)",
        "False",
    ),
}
"""By the counterexample that led to each fix: where it is, its text, and the text before it."""
MISSED = {"stale-and-protected", "stale-twin-is-not-removed", "bare-lemma-like-a-form"}
"""In the first two the interpreter does not follow vislcg3. Chance does not hit on the third."""


def undo(monkeypatch, owner, name, fixed, before):
    source = textwrap.dedent(inspect.getsource(getattr(owner, name)))
    assert fixed in source
    module, defined = sys.modules[getattr(owner, name).__module__], {}
    exec(
        "from __future__ import annotations\n" + source.replace(fixed, before),
        vars(module),
        defined,
    )
    monkeypatch.setattr(owner, name, defined[name])


@pytest.mark.parametrize("name", UNDONE)
def test_the_attack_stops_what_a_past_fix_stops(name, monkeypatch, tmp_path):
    undo(monkeypatch, *UNDONE[name])
    grammar, rule = written(FIRING[name][0], file := tmp_path / "g.cg3")
    (attacked,) = check_grammar(grammar, rules=[rule]).verdicts
    for module in (one_rule, attempts):
        monkeypatch.setattr(module, "firing_despite", lambda *_: iter(()))
    (alone,) = check_grammar(grammar, rules=[rule]).verdicts
    assert alone.status == "dead"
    assert attacked.overturned == (attacked.status != "dead") == (name not in MISSED)
    if attacked.witness:
        assert rule.line in lines_fired(file, [attacked.witness.stream()])[0]


def test_an_overturned_proof_asks_for_a_bug_report(monkeypatch, gramprove, tmp_path):
    undo(monkeypatch, *UNDONE["subreading-split"])
    written(FIRING["subreading-split"][0], file := tmp_path / "g.cg3")
    for _ in "cold", "from the cache":
        report = json.loads(gramprove("cg", "check", file, "--format", "json").out)
        assert report["rules"][-1]["verdict"] == "live"
        assert "please report it" in report["rules"][-1]["note"]
        assert "overturned-proof" in [finding["code"] for finding in report["findings"]]


def test_a_wrong_proof_of_equivalence_is_overturned(monkeypatch):
    monkeypatch.setattr(EquivalenceProof, "holds", lambda *_: True)
    monkeypatch.setattr("gramprove.cg.prove.witnesses.whole_runs._ROUNDS", [])
    answer = compare_grammars(*(parse_grammar(f"REMOVE (v) (-1{c} (det)) ;") for c in ("", "C")))
    assert answer.result == "different" and "please report it" in answer.note
    assert answer.outputs[0] != answer.outputs[1]


def test_a_wrong_proof_of_impossibility_is_overturned(monkeypatch):
    monkeypatch.setattr(examples, "entails", lambda *_: True)
    monkeypatch.setattr("gramprove.cg.prove.witnesses.whole_runs._ROUNDS", [])
    grammar = parse_grammar("REMOVE (v) (-1 (det)) ;\nREMOVE (n) (1 (det)) ;")
    answer = find_examples(grammar, grammar.rules[:1], grammar.rules[1:])
    assert answer.result == "found" and "please report it" in answer.note


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_rule_that_fires_on_another_rules_witness_is_live(jobs, monkeypatch):
    others = "".join(f"REMOVE (x{n}) ;\n" for n in range(40))
    grammar = parse_grammar(f"ADD (k) (a) (-1 (b)) ;\nREMOVE (c) (0 (a)) (-1 (b)) ;\n{others}")
    run = attempts.Attempts.run
    monkeypatch.setattr(
        attempts.Attempts, "run", lambda self, **how: run(self, **how) if self._goal.index else None
    )
    assert check_grammar(grammar, rules=grammar.rules[:1]).verdicts[0].status == "unknown"
    first = check_grammar(grammar, jobs=jobs).verdicts[0]
    assert (first.status, first.witness.summary()) == ("live", "b | a")
