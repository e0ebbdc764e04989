import json
import random
from itertools import permutations, product

from gramprove.lfg import Item, induce, run_suite

MARK = "M(_m) = _m $ o::*."
ALL_RANKINGS = [
    list(zip(marks, signs, strict=True))
    for marks in permutations("ABC")
    for signs in product((1, -1), repeat=3)
]


def suits(ranking, example):
    best = [min([sign * p.count(m) for m, sign in ranking] for p in side) for side in example]
    return best[0] < best[1]


def solvable(examples):
    return any(all(suits(ranking, example) for example in examples) for ranking in ALL_RANKINGS)


def test_rankings_and_conflicts_agree_with_trying_every_ranking(grammar):
    chance = random.Random(0)
    outcomes = set()

    def profiles():
        return [chance.choices("ABC", k=chance.randrange(4)) for _ in range(chance.choice([1, 2]))]

    def entry(example):
        return " | ".join(
            f"(^ GOOD)={good} " + " ".join(f"@(M {mark})" for mark in profile)
            for good, side in zip("+-", example, strict=True)
            for profile in side
        )

    for _ in range(150):
        examples = [(profiles(), profiles()) for _ in range(3)]
        lexicon = "\n".join(f"w{n} W * {{{entry(e)}}}." for n, e in enumerate(examples))
        loaded = grammar("S --> W.", lexicon, MARK)
        items = [Item(f"w{n}", "suite", n, n, prefer="(^ GOOD)=+") for n in range(3)]
        induction = induce(loaded, items)
        assert solvable(examples) == (not induction.conflicts)
        for conflict in induction.conflicts:
            members = [examples[example.item.line] for example in conflict]
            assert not solvable(members)
            assert all(solvable(members[:i] + members[i + 1 :]) for i in range(len(members)))
        excluded = {example.item for conflict in induction.conflicts for example in conflict}
        others = [item for item in items if item not in excluded]
        results = run_suite(loaded, others, ranking=induction.ranking)
        assert all(result.preferred == result.optimal > 0 for result in results)
        outcomes.add(max(map(len, induction.conflicts), default=0))
    assert outcomes == {0, 1, 2, 3}


def test_the_command_names_the_examples_that_conflict(write_grammar, gramprove, tmp_path):
    path = write_grammar("S --> A: {(^ F)=x @(M X) | (^ F)=y}; (B).", templates=MARK)
    suite = tmp_path / "suite.lfg"
    suite.write_text("a\n# prefer: (^ F)=x\n\na b\n# prefer: (^ F)=y\n")
    text = gramprove("lfg", "induce", path, suite, "-j1")
    report = json.loads(gramprove("lfg", "induce", path, suite, "-j1", "--format=json").out)
    assert text.status == 1
    assert "No ranking suits all of these" in text.out
    assert [(e["line"], e["preferred"]) for e in report["conflicts"][0]] == [
        (1, [{"X": 1}]),
        (4, [{}]),
    ]


def test_a_preference_that_no_reading_meets_is_an_error(write_grammar, gramprove, tmp_path):
    (tmp_path / "suite.lfg").write_text("a\n# prefer: (^ F)=z\n")
    outcome = gramprove("lfg", "induce", write_grammar("S --> A."), tmp_path / "suite.lfg")
    assert outcome.status == 2
    assert "suite.lfg:1: no reading is as `# prefer:` describes it" in outcome.err
