"""`gf diff`, and the grouping that `gf test -o` shares with it."""

import random
from dataclasses import replace
from pathlib import Path

import pytest

from gramprove import gf
from gramprove.gf import text
from gramprove.gf.pmcfg import Rule, Sequence

from support.random_gf import random_grammar


@pytest.fixture
def camp(case):
    return case("camp/old/Camp"), case("camp/new/Camp")


def changed(old, new):
    return {each.function: (each.kinds, bool(each.edits)) for each in gf.diff(old, new).functions}


def test_one_changed_pronoun_gives_one_pair(gramprove, gf_json, camp):
    outcome = gramprove("gf", "diff", *camp)
    assert (outcome.status, outcome.out) == (
        0,
        "Changed functions: us\n\nus: its inherent parameters have changed\n"
        "    At Now (Ask us Hide)\n  - do we hide themselves\n  + do we hide ourselves\n"
        "    and 5 more like it\n",
    )
    (function,) = gf_json("diff", *camp)["changed_functions"]
    (example,) = function["examples"]
    assert (function["function"], function["more"]) == ("us", 5)
    assert (example["old"], example["new"]) == ("do we hide themselves", "do we hide ourselves")


def test_gf_test_groups_in_the_same_way(gramprove, camp):
    assert gramprove("gf", "test", "-o", camp[0], "-g", camp[1]).out == (
        "* Changed functions:\nus\n\n* us\n** At Now (Ask us Hide)\n"
        "CampEng-old> do we hide themselves\nCampEng-new> do we hide ourselves\n"
        "and 5 more like it\n\n"
    )


@pytest.mark.parametrize(("language", "function"), [("Spa", "AdjCN"), ("Eng", "AdvCN")])
def test_the_planted_fault_is_named_and_nothing_else(load, language, function):
    assert changed(load("good", language), load("flawed", language)) == {
        function: (("strings",), True)
    }


@pytest.mark.parametrize("other", ["optimized", "split"])
@pytest.mark.parametrize("language", ["Dut", "Eng", "Est", "Spa"])
def test_another_way_of_compiling_changes_no_function(load, language, other):
    one, two = load("good", language), load(other, language)
    assert changed(one, two) == changed(two, one) == {}


def with_productions(grammar, productions, **more):
    return replace(
        grammar, concretes={"X": replace(grammar.source, productions=productions, **more)}
    )


def test_a_mutated_function_is_named_and_shown_if_random_trees_show_it(mutants):
    shown = missed = 0
    for seed in range(120):
        old, rng = random_grammar(seed), random.Random(seed)
        victim = rng.choice([p for p in old.source.productions if p.rule.sequences])
        first, *rest = victim.rule.sequences
        longer = Rule(victim.rule.name, (Sequence([*first.symbols, text.token("z")]), *rest))
        mutant = replace(
            victim, **({"rule": longer} if seed % 2 else {"result": victim.result ^ 1})
        )
        new = with_productions(old, [mutant if p is victim else p for p in old.source.productions])
        (found,) = gf.diff(old, new).functions
        assert found.function == victim.rule.name
        assert found.kinds == (("strings",) if seed % 2 else ("parameters",))
        for example, *_ in found.edits:
            was, now = (gf.linearize(each, example.tree)["X"] for each in (old, new))
            assert (was, now) == ([*example.old], [*example.new])
            assert was != now
        shown += bool(found.edits)
        trees = mutants.RandomTrees(old.source, "C0", rng)
        roots = [trees.around(*site) for site in trees.sites if site[0] is victim.rule] * (
            not found.edits
        )
        missed += any(gf.linearize(old, r.tree()) != gf.linearize(new, r.tree()) for r in roots)
    assert shown > 30
    assert missed <= 1


def test_a_category_that_gains_a_parameter_blames_only_the_word_that_moved(case):
    old, new = (gf.load_grammar(case(f"zoo/{side}/Zoo")) for side in ("old", "new"))
    concrete = new.source
    wider = concrete.categories["NP"]._replace(fids=range(-7, 2))
    category_of = {fid: wider if c.name == "NP" else c for fid, c in concrete.category_of.items()}
    resized = replace(
        concrete, categories={**concrete.categories, "NP": wider}, category_of=category_of
    )
    old_wider = replace(
        old, concretes={"ZooEng": replace(resized, productions=old.source.productions)}
    )
    assert changed(old, old_wider) == {}
    assert [each.category for each in gf.diff(old, old_wider).categories] == ["NP"]
    found = gf.diff(old, replace(new, concretes={"ZooEng": resized})).functions
    assert [each.function for each in found] == ["otters"]


def test_a_changed_linref_is_named(case):
    old = gf.load_grammar(case("zoo/old/Zoo"))
    linrefs = {old.source.fids("Utt")[0]: Rule("", (Sequence([(0, 0), text.token("!")]),))}
    new = replace(old, concretes={"ZooEng": replace(old.source, linrefs=linrefs)})
    assert changed(old, new) == {"linref Utt": (("strings",), True)}


def test_each_of_several_changes_gets_sentences_of_its_own(gramprove, gf_json):
    rules = 'P. S ::= N "{}" ; A. N ::= "{}" ; B. N ::= "b" ; Idle. X ::= "{}" ; {}. N ::= "c" ;'
    Path("old.cf").write_text(rules.format("v", "a", "x", "Gone"))
    Path("new.cf").write_text(rules.format("w", "aa", "y", "Come"))
    document = gf_json("diff", "old.cf", "new.cf")
    first = {
        f["function"]: [e["new"] for e in f["examples"][:1]] for f in document["changed_functions"]
    }
    assert first == {"P": ["b w"], "A": ["aa w"], "Idle": []}
    assert (document["added_functions"], document["removed_functions"]) == (["Come"], ["Gone"])
    assert (
        "no sentence was found to differ: Idle\n" in gramprove("gf", "diff", "old.cf", "new.cf").out
    )
    assert gramprove("gf", "diff", "old.cf", "old.cf").out == "No function of old has changed.\n"


def test_markdown_keeps_the_grammars_text_in_code(gramprove):
    Path("old.cf").write_text('A. S ::= "a" ;')
    Path("new.cf").write_text('A. S ::= "```" "<b>" ;')
    assert (
        gramprove("gf", "diff", "old.cf", "new.cf", "--format=markdown", "--output=d.md").out == ""
    )
    assert Path("d.md").read_text().endswith("\n````diff\n  A\n- a\n+ ``` <b>\n````\n")
    outcome = gramprove("gf", "diff", "old.cf", "new.cf", "--output", "old.cf")
    assert (outcome.status, "would overwrite" in outcome.err) == (2, True)
