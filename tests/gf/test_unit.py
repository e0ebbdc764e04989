"""`gf unit`."""

import random
from pathlib import Path

import pytest

from gramprove import gf
from gramprove.gf import text
from gramprove.gf.pmcfg import Rule, Sequence
from gramprove.gf.unit.parsing import Parse

from support.random_gf import random_grammar

TREE = "UttNP (DetCN these (AdjCN old house))"


@pytest.fixture
def unit(gramprove, file):
    def run(content, *options, grammar="good", encoding="utf-8"):
        Path("t.gftest").write_text(content, encoding)
        return gramprove("gf", "unit", "-g", file[grammar], "t.gftest", *options)

    return run


def test_a_difference_fails_with_both_sentences(gramprove, gf_json, case):
    arguments = ("unit", "-g", case("cafe/Cafe"), case("cafe/drinks.gftest"))
    outcome = gramprove("gf", *arguments)
    assert outcome.status == 1
    assert "drinks.gftest:3: CafeEng: " in outcome.out
    assert "  expected: two cups of cocoa\n  actual:   two cocoas\n" in outcome.out
    (test,) = gf_json(*arguments)["tests"]
    assert (Path(test["file"]).name, test["line"], test["passed"]) == ("drinks.gftest", 2, False)


def test_other_commands_point_to_it(gramprove, case):
    grammar, tests = ("-g", case("cafe/Cafe")), case("cafe/drinks.gftest")
    assert (
        "are not compared; `gramprove gf unit`"
        in gramprove("gf", "test", *grammar, "-b", tests).err
    )
    assert "`gramprove gf unit`" in gramprove("gf", "snapshot", tests, *grammar).err


@pytest.mark.parametrize(
    ("content", "count"),
    [
        (f"Nouns: {TREE}\n-- why\nNounsSpa: estas  casas viejas\nNounsEng : these old houses", 1),
        (f"NounsSpa: estas casas viejas\nNouns: {TREE}\n" * 2, 2),
        (f"Nouns: {TREE}\r\nNounsSpa: estas casas viejas\r\n" * 2, 2),
        (f"AllSpaAbs: {TREE}\nNounsSpa: estas casa &+ s vieja BIND s\n", 1),
        (f"estas casas viejas\n{TREE}\n\n{TREE}\nestas casas viejas\n", 2),
        ("NounsEng: these old houses\nNounsSpa: estas casas viejas\n", 1),
        ("NounsSpa: estas casas viejas\n", 1),
    ],
)
def test_each_layout_passes_the_good_grammar_and_fails_the_flawed(unit, content, count):
    good = unit(content, "-l", "Spa Eng", encoding="utf-16")
    assert (good.status, good.out.endswith(f": {count} passed, 0 failed\n")) == (0, True)
    flawed = unit(content, "-l", "Spa Eng", grammar="flawed")
    assert (flawed.status, flawed.out.endswith(f": 0 passed, {count} failed\n")) == (1, True)


def test_sentences_need_a_tree_in_common(unit):
    outcome = unit("NounsEng: an old house\nNounsSpa: estas casas viejas\n\nNounsEng: a old house")
    assert "t.gftest:2: NounsSpa: the tree of line 1 gives another sentence" in outcome.out
    assert "actual:   una casa vieja" in outcome.out
    assert "t.gftest:4: NounsEng: no tree of S gives this sentence" in outcome.out


def test_what_is_not_compared_is_said(unit):
    outcome = unit(f"Nouns: {TREE}\nNounsSwe: x\n\nNouns: hil\nNounsEng: hill\n\nNouns: hill\n")
    assert "the grammar has no NounsSwe" in outcome.err
    assert "t.gftest:4: the grammar has no function `hil`; did you mean hill?" in outcome.out
    assert outcome.out.endswith("3 tests: 0 passed, 1 failed, 2 skipped\n")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("-- nothing\n", "the file holds no tests"),
        (f"{TREE}\nhill\n", "trees, but no sentences"),
        (f"Nouns: {TREE}\nthese old houses\nNounsEng: x\n", "t.gftest:2: this line has no label"),
        (f"Nouns: {TREE}\nNounsSwe: x\n", "no test can be run: the sentences are in NounsSwe"),
        ("gramprove gf snapshot, version 1\nstart: S\n", "this is a snapshot"),
        ("abstract A = {\ncat S ;\n}\n", "this is GF source"),
    ],
)
def test_unusable_files(unit, content, message):
    outcome = unit(content)
    assert (outcome.status, outcome.out, message in outcome.err) == (2, "", True)


@pytest.mark.parametrize(("glue", "spaced"), [(text.SOFT_BIND, True), (text.BIND, False)])
def test_only_a_soft_bind_may_be_written_as_a_space(written, glue, spaced):
    grammar = written('A. S ::= "a" ;', "toy.cf")
    grammar.source.productions[0].rule = Rule(
        "A", (Sequence([text.token("a"), glue, text.token(",")]),)
    )
    Path("t").write_text("toy: a,\n\ntoy: a &+ ,\n\ntoy: a ,\n")
    assert [result.passed for result in gf.run_unit_tests(grammar, "t")] == [True, True, spaced]


def test_the_sentences_of_random_trees_parse(mutants):
    parsed = 0
    for seed in range(80):
        grammar = random_grammar(seed)
        trees = mutants.RandomTrees(grammar.source, "C0", random.Random(seed))
        for site in list(trees.sites)[:3]:
            root = trees.around(*site)
            if root.size < 12 and len((sentence := root.sentence(grammar.source)).split()) < 8:
                found = Parse(grammar.source, "C0", sentence).trees()
                assert any(sentence in gf.linearize(grammar, t)["X"] for t in found), (
                    seed,
                    sentence,
                )
                parsed += 1
    assert parsed > 40


def test_literals_variants_and_pre_parse(load):
    grammar = load("features")
    found = {
        t.linearizations["FeatEng"] for t in gf.generate_tests(grammar).tests if "\\" not in t.tree
    }
    Path("t").write_text("".join(f"FeatEng: {sentence}\n\n" for sentence in sorted(found)), "utf-8")
    assert [r for r in gf.run_unit_tests(grammar, "t") if not r.passed] == []
    assert len(found) > 15
