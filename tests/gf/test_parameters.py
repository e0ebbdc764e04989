"""Inherent parameters, such as a noun's gender, show in the tests."""

import random
from pathlib import Path

import pytest

from gramprove import gf
from gramprove.gf.rivals import Rivals

from support import shared
from support.random_gf import random_grammar


@pytest.mark.parametrize("options", [[], ["-f", "otters"], ["--minimal"], ["--sparse"]])
def test_a_wrong_number_shows(gf_json, case, options):
    tests = gf_json("test", "-g", case("zoo/new/Zoo"), *options)["tests"]
    assert "the otters swims" in [test["linearizations"]["ZooEng"] for test in tests]


@pytest.mark.parametrize("options", [[], ["-f", "otters"], ["--only-lexicon"]])
def test_the_comparison_lists_it(gf_json, case, options):
    document = gf_json("test", "-g", case("zoo/new/Zoo"), "-o", case("zoo/old/Zoo"), *options)
    pairs = [(each["old"], each["new"]) for each in document["differences"]]
    assert pairs == [("the otters swim", "the otters swims")]


@pytest.mark.parametrize("options", [[], ["--minimal"]])
def test_a_snapshot_catches_it(gramprove, case, options):
    assert gramprove("gf", "snapshot", "s", "-g", case("zoo/old/Zoo"), "--update", *options).err
    assert gramprove("gf", "snapshot", "s", "-g", case("zoo/old/Zoo")).status == 0
    outcome = gramprove("gf", "snapshot", "s", "-g", case("zoo/new/Zoo"))
    assert (outcome.status, "now: the otters swims" in outcome.out) == (1, True)


OLD_TREES = ["Name badger", "Name herons", "Name otters", "Pred badger Swim", "Pred herons Swim"]


def test_coverage_names_the_word_whose_number_decides_nothing(case):
    grammar = gf.load_grammar(case("zoo/old/Zoo"))
    coverage = gf.measure_coverage(grammar, gf.generate_tests(grammar, treebank=OLD_TREES).tests)
    assert coverage.parameters == gf.Share(3, ("otters : NP_1",))
    assert coverage.function_fields.missing == coverage.productions.missing == ()


def test_an_older_snapshot_passes_and_gains_only_what_it_lacks(gramprove, case):
    grammar = gf.load_grammar(case("zoo/old/Zoo"))
    entries = (f"\n{t}\n  ZooEng: {gf.linearize(grammar, t)['ZooEng'][0]}\n" for t in OLD_TREES)
    old = "gramprove gf snapshot, version 1\nstart: Utt\nlanguages: ZooEng\n" + "".join(entries)
    Path("s").write_text(old)
    outcome = gramprove("gf", "snapshot", "s", "-g", grammar.path)
    assert (outcome.status, "for example: Pred otters Swim" in outcome.out) == (0, True)
    gf.update_snapshot(grammar, "s")
    assert Path("s").read_text() == old + "\nPred otters Swim\n  ZooEng: the otters swim\n"


def test_told_rivals_are_those_that_change_the_sentence(mutants, category_mutants):
    told = untold = 0
    for seed in range(60):
        concrete = random_grammar(seed).source
        rivals, evaluator = Rivals(concrete), category_mutants.Evaluator(concrete)
        trees = mutants.RandomTrees(concrete, "C0", random.Random(seed))
        for site in list(trees.sites)[:6]:
            root = trees.around(*site)
            nodes = [(path, node.production) for path, node, _ in root.walk(0)]
            for path, production in nodes if root.size < 20 else ():
                # A mutant changes every use of its production.
                if sum(other is production for _, other in nodes) == 1:
                    changes = evaluator.changes(root, production, production.result ^ 1)
                    assert bool(rivals.told(root, path)) == changes, (seed, str(root), path)
                    told, untold = told + changes, untold + (not changes)
    assert min(told, untold) > 30


def test_nearly_all_category_mutants_of_random_grammars_are_caught(category_mutants, monkeypatch):
    monkeypatch.setattr(category_mutants, "RANDOM_TREES", 5)
    outcomes = [category_mutants.run(random_grammar(seed)) for seed in range(40)]
    observable = sum(outcome.observable for outcome in outcomes)
    assert observable > 100
    for mode in ("default", "--minimal", "--sparse"):
        assert sum(len(outcome.missed[mode]) for outcome in outcomes) <= 0.02 * observable


@pytest.mark.parametrize("language", ["Dut", "Eng", "Est", "Spa"])
def test_every_category_mutant_of_the_good_grammar_is_caught(load, category_mutants, language):
    outcome = category_mutants.run(load("good", language))
    assert outcome.observable >= 5
    assert not any(outcome.missed.values())


def test_a_verb_that_reveals_the_person_is_found():
    grammar = gf.load_grammar(shared("data/gf/public/ResourceDemo-v1.pgf"), languages=["Eng"])
    tests = gf.generate_tests(grammar, functions=["i_Pron"]).tests
    assert any(" am " in f" {test.linearizations['ResourceDemoEng']} " for test in tests)


def test_a_parameter_that_only_moves_an_object_past_the_negation_is_revealed():
    grammar = gf.load_grammar(shared("data/gf/public/ResourceDemo-v1.pgf"), languages=["Dut"])
    tests = gf.generate_tests(grammar, functions=["DetCN"]).tests
    assert any("PNeg" in test.tree and "ComplV2" in test.tree for test in tests)
