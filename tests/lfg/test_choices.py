"""Where the readings of a sentence come from."""

import json
import math
import random
from collections import Counter

import pytest
from lfg.random_grammars import random_grammar

from gramprove.lfg import Grammar, ambiguities, parse

from support import ROOT

HERONS = ROOT / "examples/lfg/herons.lfg"


def outline(result):
    return {c.message: [each.message for each in c.alternatives] for c in result.choices}


def sizes(result):
    return sorted(len(choice.alternatives) for choice in result.choices)


def test_an_attachment_and_a_disjunction_are_two_choices():
    result = parse(Grammar(HERONS), "the heron spears the eel in the pond")
    assert outline(result) == {
        "the disjunct in the entry for `eel`": ["(^ NUM)=sg", "(^ NUM)=pl"],
        "the attachment of `in the pond`": ["ADJUNCT of `eel`", "ADJUNCT of `spears`"],
    }
    winner, loser = result.choices[1].alternatives
    assert (winner.loses_on, str(loser.loses_on), loser.marks) == (None, "High", {"High": 1})


@pytest.mark.parametrize(
    ("rules", "lexicon", "templates", "expected"),
    [
        ("S --> A B.", "a A * {(^ F)=x|(^ F)=y} {(^ G)=x|(^ G)=y|(^ G)=z}.", "", [2, 3]),
        ("S --> A B.", "a A * {(^ F)=x|(^ F)=y}. b B * {(^ F)=x|(^ F)=y}.", "", [2]),
        ("S --> A B.", "a A * {(^ F)=x {(^ G)=x|(^ G)=y} | (^ F)=y}.", "", [3]),
        ("S --> A B.", "a A * @(T F) @(T G).", "T(_a) = {(^ _a)=x|(^ _a)=y}.", [2, 2]),
        ("S --> A: (^ {K|L|M})=!; B: (^ F) $ {x y}.", "", "", [2, 3]),
        ("S --> A: (^ K* F)=x; B: (^ K K)=!.", "", "", [3]),
        ("S --> {A|C} (e: (^ F)=x) B.", "a A * ; C * .", "", [2, 2]),
        # Any two of the three are independent, but not all three.
        (
            "S --> A B.",
            "a A * @(T F) @(T G) {(^ F)=c(^ G) | (^ F)~=(^ G)}.",
            "T(_a) = (^ _a) $ {x y}.",
            [4],
        ),
    ],
)
def test_choices_are_as_fine_as_they_are_independent(grammar, rules, lexicon, templates, expected):
    result = parse(grammar(rules, lexicon, templates), "a b")
    assert (sizes(result), math.prod(expected)) == (expected, result.optimal)
    assert all(choice.independent for choice in result.choices)


def test_adjuncts_that_limit_each_other_are_listed_one_by_one():
    result = parse(Grammar(HERONS), "the heron spears him" + " in the pond" * 12)
    assert sizes(result) == list(range(2, 13))
    assert not any(choice.independent for choice in result.choices)
    # The last PP joins the verb in as many readings as the others have without it.
    assert result.choices[-1].alternatives[-1].readings == 58786


@pytest.mark.parametrize(
    ("rules", "same_tree"),
    [
        ("S --> {A: ^=! | (C) A: ^=!} B.", True),
        ("S --> A: {(^ F)=x}; B: (^ F)=x.", True),
        ("S --> {A | X} B. X --> A.", False),
        ("S --> X. X --> {A: (^ K)=!; X | X C: (^ L)=! | B}.", False),
    ],
)
def test_identical_readings_are_pointed_out_with_their_rule(grammar, rules, same_tree):
    (choice,) = parse(grammar(rules), "a b c" if "(^ L)" in rules else "a b").choices
    first, second = choice.alternatives
    assert (first.same_as, second.same_as, second.same_tree) == (None, 0, same_tree)
    assert first.message != second.message


def test_a_preposition_names_its_phrase_even_where_it_has_no_pred(grammar):
    loaded = grammar(
        """S --> A X: {(^ K)=! (! FORM) | ! $ (^ ADJ) (! L)}.
        X --> B C: {^=! (^ FORM) | (^ L)=! ~(^ FORM)}.""",
        "b B * {(^ PRED)='b' | (^ FORM)=b}. c C * (^ PRED)='c'.",
    )
    assert list(outline(parse(loaded, "a b c"))) == ["the function of `b c`"]


def test_a_suite_sums_its_choices_by_their_source(gramprove, tmp_path):
    sentences = [
        "the heron spears the eel in the pond",
        "the eel spears him in the pond in the pond",
    ]
    (tmp_path / "t.lfg").write_text("\n\n".join(sentences))
    report = json.loads(
        gramprove("lfg", "test", HERONS, tmp_path / "t.lfg", "-j1", "--format=json").out
    )
    found = [
        (a["message"][:19], a["sentences"], a["undecided"], a["share"]) for a in report["ambiguity"]
    ]
    assert found == [("the attachment of P", 2, 0, 0.6667), ("the disjunct in the", 1, 1, 0.3333)]
    assert ambiguities([(), ()]) == []


def test_a_list_that_the_budget_cuts_short_says_so():
    loaded, sentence = Grammar(HERONS), "the heron spears him" + " in the pond" * 12
    result = parse(loaded, sentence, budget=parse(loaded, sentence).steps)
    assert (result.status, result.choices_complete) == ("counted", False)


def test_random_choices_agree_with_the_listed_readings(tmp_path):
    seen = Counter()
    for seed in range(60):
        chance = random.Random(seed)
        (tmp_path / "g.lfg").write_text(random_grammar(chance, seed % 2).text())
        loaded, sentence = Grammar(tmp_path / "g.lfg"), " ".join(chance.choices("ab", k=2))
        plain = parse(loaded, sentence, explain=False)
        if not 1 < (total := (plain.optimal or 0) + (plain.suboptimal or 0)) <= 40:
            continue
        result = parse(loaded, sentence, max_readings=total)
        rows = [choice.alternatives for choice in result.choices]
        assert {sum(each.readings for each in row) for row in rows} == {total}, seed
        if all(choice.independent for choice in result.choices):
            seen["independent"] += 1
            assert math.prod(map(len, rows)) == len(result.readings), seed
            assert math.prod(sum(not a.loses_on for a in row) for row in rows) == result.optimal, (
                seed
            )
        if any(each.same_tree for row in rows for each in row):
            seen["doubled"] += 1
            assert len({repr((r.tree, r.fstructures)) for r in result.readings}) < total, seed
    assert seen["independent"] > 15 and seen["doubled"] > 5
