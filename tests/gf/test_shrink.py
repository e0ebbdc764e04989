import io

import pytest

from gramprove import InputError, gf

from support import shared

BAD = (
    "PredAdv (DetCN these (AdvCN (PrepNP on (DetCN a hill)) (AdjCN small house))) "
    "(PrepNP in_ (DetNP this))"
)


def test_the_first_wrong_step_names_the_faulty_function(load):
    good = load("good", "Spa")
    steps = gf.shrink(load("flawed", "Spa"), BAD)
    wrong = [
        step
        for step in steps
        if gf.linearize(good, step.sentence.tree)["NounsSpa"]
        != [*step.sentence.linearizations.values()]
    ]
    assert wrong[0].suspects == ("AdjCN",)
    assert steps[-1].sentence.tree == BAD
    assert len(steps) < 20


@pytest.mark.parametrize(
    ("language", "tree", "smallest", "suspect"),
    [
        ("Spa", BAD, 6, "AdjCN"),
        ("Eng", BAD, 9, "AdvCN"),
    ],
)
def test_the_old_grammar_as_judge(gf_json, file, language, tree, smallest, suspect):
    arguments = ("-g", file["flawed"], "-l", language, "-t", tree, "-o", file["good"])
    (step,) = gf_json("shrink", *arguments)["steps"]
    assert len(list(gf.parse_tree(step["tree"]).subtrees())) <= smallest
    assert step["suspects"] == [suspect]


def test_a_bad_word_is_found_in_a_large_grammar(gf_json):
    tree = (
        "TextS (UseCl (TTAnt TPast ASimul) PNeg (PredVP (DetCN the_Det (ModCN (PositA old_A) "
        "(UseN king_N))) (AdvVP (ComplV2 see_V2 (DetCN aPl_Det (UseN sheep_N))) already_Adv)))"
    )
    path = shared("data/gf/public/ResourceDemo-v1.pgf")
    (step,) = gf_json("shrink", "-g", path, "-l", "Eng", "-t", tree, "--containing", "king")[
        "steps"
    ]
    assert step["suspects"] == ["king_N"]
    assert len(step["tree"]) < len(tree) / 2


def test_no_sentence_is_asked_about_twice(load):
    asked = []

    def is_bad(sentence):
        asked.append(sentence.tree)
        return "casas pequeños" in sentence.linearizations["NounsSpa"]

    gf.shrink(load("flawed", "Spa"), BAD, is_bad=is_bad)
    assert 3 < len(asked) == len(set(asked)) < 30


def test_a_sentence_that_is_not_bad_is_refused(load):
    with pytest.raises(InputError, match="nothing to shrink"):
        gf.shrink(load("good", "Spa"), BAD, is_bad=lambda _: False)


def test_asking_a_person(gramprove, file, monkeypatch):
    arguments = ("gf", "shrink", "-g", file["pets"], "-t", "Pred (Def N_dog) (Chase (Def N_cat))")
    monkeypatch.setattr("sys.stdin", io.StringIO("what?\nn\n" + "y\n" * 20))
    outcome = gramprove(*arguments, "--ask")
    assert "pets> the dog chases the cat\nIs it right? [y/n] Is it right?" in outcome.err
    assert outcome.out.endswith("Look at: Chase\n\n")
    monkeypatch.setattr("sys.stdin", io.StringIO("n\n"))
    assert gramprove(*arguments, "--ask").status == 2


@pytest.mark.parametrize("judge", ["-o", "--containing", None])
def test_a_good_sentence_does_not_clear_a_number_that_decides_nothing_in_it(gf_json, case, judge):
    options = {"-o": ["-o", case("zoo/old/Zoo")], "--containing": ["--containing", "otters swims"]}
    arguments = ("-g", case("zoo/new/Zoo"), "-t", "Pred otters Swim", *options.get(judge, ()))
    last = gf_json("shrink", *arguments)["steps"][-1]
    assert (last["tree"], last["suspects"]) == ("Pred otters Swim", ["otters"])
