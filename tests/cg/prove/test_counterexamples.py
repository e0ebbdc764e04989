"""The counterexamples, each confirmed by vislcg3, against the proofs."""

import subprocess

import pytest

from gramprove.cg.check import check_grammar
from gramprove.cg.lexicon import load_lexicon
from gramprove.cg.prove.model.inputs import ANY_INPUT, ORDINARY_INPUT
from gramprove.cg.prove.proofs.dead_rule import prove
from gramprove.cg.prove.proofs.entailment import entails
from gramprove.cg.prove.proofs.far_steps import prove_by_far_step
from gramprove.cg.prove.strategy.comparison import compare_grammars
from gramprove.cg.prove.strategy.examples import find_examples
from gramprove.cg.prove.strategy.one_rule import Prover
from gramprove.cg.prove.witnesses.runnable import RunnableModel
from gramprove.cg.semantics.circuit import Budget

from support import program
from support.attack import MARK, lines_fired
from support.attack_questions import outputs, readings_of
from support.counterexamples import (
    DIFFERENT,
    FIRING,
    FIRING_IN_16,
    FIRING_WITH_LEXICON,
    LEXICON,
    LEXICON_SENTENCE,
    NEAR_MISSES,
    as_stream,
    written,
)


def fires(rule, file, sentence):
    (lines,) = lines_fired(file, [as_stream(sentence)])
    return rule.line in lines


@pytest.mark.parametrize("name", FIRING)
def test_a_rule_that_fires_is_not_proved_dead(name, tmp_path):
    source, sentence = FIRING[name]
    grammar, rule = written(source, file := tmp_path / "grammar.cg3")
    assert fires(rule, file, sentence)
    model = RunnableModel(grammar)
    assert Prover(model).decide(rule).status != "dead"
    if rule in model.facts.rank:
        assert prove(model, rule, grammar.rules, ANY_INPUT, comparing_scans=True) is None
        assert prove_by_far_step(model, rule, ANY_INPUT) is None


@pytest.mark.parametrize("name", FIRING_IN_16)
def test_a_rule_that_fires_in_the_newer_engine_is_not_proved_dead(name, tmp_path):
    source, sentence = FIRING_IN_16[name]
    grammar, rule = written(source, file := tmp_path / "grammar.cg3", "1.6")
    model, text = RunnableModel(grammar), as_stream(sentence)
    assert Prover(model).decide(rule).status != "dead"
    for inputs in [ANY_INPUT] if "static" in name else [ANY_INPUT, ORDINARY_INPUT]:
        assert prove(model, rule, grammar.rules, inputs) is None
    assert rule.line in lines_fired(file, [text], cg3="1.6")[0]


def test_a_protect_in_between_lets_a_rule_be_avoided(tmp_path):
    grammar, avoided = written("ADD (k) (x); PROTECT (x); ADD (l) (x);", file := tmp_path / "g.cg3")
    assert lines_fired(file, [as_stream("x")]) == [{1, 2}]
    model, wanted = RunnableModel(grammar), grammar.rules[0]
    assert not entails(model, wanted, [avoided], (), ANY_INPUT, Budget(100_000))


def test_an_aimed_rule_tells_twins_apart(tmp_path):
    grammar, rule = written("ADD (k) (y) (1A (x)); SELECT (k);", file := tmp_path / "g.cg3")
    assert fires(rule, file, "y | x/x")
    assert not RunnableModel(grammar).facts.keeps_lone_readings


def test_a_later_test_after_to_may_run_with_another_offset(tmp_path):
    grammar, rule = written(FIRING["offset-shared-after-to"][0], tmp_path / "grammar.cg3")
    assert prove_by_far_step(RunnableModel(grammar), rule, ORDINARY_INPUT) is None


@pytest.mark.parametrize("name", FIRING_WITH_LEXICON)
def test_a_rule_that_fires_on_the_lexicons_words_is_not_proved_dead(name, tmp_path):
    grammar, rule = written(FIRING_WITH_LEXICON[name], file := tmp_path / "grammar.cg3")
    assert fires(rule, file, LEXICON_SENTENCE)
    (words := tmp_path / "words.txt").write_text(LEXICON)
    lexicon = load_lexicon(words, cache=False)
    (verdict,) = check_grammar(grammar, lexicon=lexicon, rules=[rule]).verdicts
    assert verdict.status != "dead"


@pytest.mark.parametrize("name", NEAR_MISSES)
def test_a_rule_proved_dead_withstands_its_likeliest_input(name, tmp_path):
    source, sentence = NEAR_MISSES[name]
    grammar, rule = written(source, file := tmp_path / "grammar.cg3")
    assert not fires(rule, file, sentence)
    assert Prover(RunnableModel(grammar)).decide(rule).status == "dead"


@pytest.mark.parametrize("name", DIFFERENT)
def test_grammars_that_differ_are_not_proved_equivalent(name, tmp_path):
    frame, fillings, sentence = DIFFERENT[name]
    files = [tmp_path / "first.cg3", tmp_path / "second.cg3"]
    grammars = [written(frame % each, file)[0] for each, file in zip(fillings, files, strict=True)]
    first, second = (readings_of(outputs(file, [as_stream(sentence)])[0]) for file in files)
    assert first != second
    assert compare_grammars(*grammars).result != "equivalent"


def test_a_wildcard_prefix_gets_no_false_witness(tmp_path):
    grammar, rule = written('"<.*>"r ADD (k) (x);', file := tmp_path / "grammar.cg3")
    assert not fires(rule, file, "x")
    verdict = Prover(RunnableModel(grammar)).decide(rule)
    assert verdict.status == "live"
    assert fires(rule, file, verdict.witness.stream())


def test_a_lemma_regex_that_ends_in_a_lookbehind_sees_the_word_form(tmp_path):
    source = 'ADD (k) ("cats") + (".*(?<!s)"r);'
    grammar, rule = written(source, file := tmp_path / "grammar.cg3")
    assert fires(rule, file, '"cats" x')
    assert prove(RunnableModel(grammar), rule, (), ORDINARY_INPUT) is None


def test_an_endless_loop_lets_a_later_section_be_avoided(tmp_path):
    grammar, avoided = written(
        "SECTION SELECT (x); SUBSTITUTE ITERATE (a) (b) (a); SUBSTITUTE ITERATE (b) (a) (b); "
        "SECTION SUBSTITUTE (x) (e) (x);",
        file := tmp_path / "grammar.cg3",
    )
    wanted = grammar.rules[0]
    command = [program("vislcg3", "cg3"), "--trace", "-g", file]
    done = subprocess.run(
        command, input=as_stream("x a/y"), capture_output=True, text=True, timeout=20, check=True
    )
    lines = {int(line) for line in MARK.findall(done.stdout)}
    assert wanted.line in lines
    assert avoided.line not in lines
    assert find_examples(grammar, [wanted], [avoided]).result != "impossible"
