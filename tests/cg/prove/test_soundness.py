"""Dense random grammars, every verdict attacked in vislcg3. benchmarks/cg_campaign.py has more."""

from collections import Counter

import pytest

from support.attack import attack_grammar
from support.random_cg import FEATURES, NEWER_FEATURES


def attack_all(seeds, features, folder, flags=(), cg3="1.3"):
    total = Counter()
    for seed in seeds:
        faults, counts = attack_grammar(seed, features, folder, flags=flags, cg3=cg3)
        assert not faults, faults[0]
        total += counts
    return total


@pytest.mark.parametrize("features", [(), ("editing",), ("editing", "mapping"), ("unification",)])
def test_no_dead_rule_fires_and_every_witness_does(features, tmp_path):
    total = attack_all(range(20), features, tmp_path)
    assert total["dead"] >= 15 and total["live"] >= 50


@pytest.mark.parametrize("feature", FEATURES)
def test_the_same_with_each_construct(feature, tmp_path):
    assert attack_all(range(100, 104), (feature,), tmp_path)["live"] >= 4


@pytest.mark.parametrize("feature", NEWER_FEATURES)
def test_the_same_with_each_construct_of_1_6(feature, tmp_path):
    assert attack_all(range(300, 306), (feature,), tmp_path, cg3="1.6")["live"] >= 4


@pytest.mark.parametrize("flag", ["--unsafe", "--no-pass-origin"])
def test_the_same_with_each_flag(flag, tmp_path):
    total = attack_all(range(200, 215), (), tmp_path, [flag])
    assert total["dead"] >= 5 and total["live"] >= 50
