import random
from itertools import islice

import pytest

from gramprove import InputError, gf

from support import oracle_module, shared


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        ("Say (Art apple)", ["an apple"]),
        ("Say (Art (Pair nothing pear))", ["a pear"]),
        ("Say (Art (Elide apple))", ["a l'apple"]),
        ("Say (ArtGlued (Cap apple))", ["anApple"]),
        ("Say (AllCap (Glue apple (Pair pear pear)))", ["APPLEPEAR pear"]),
        ("Say (Plural milk)", []),
        ("Say colour", ["color", "colour"]),
        ("pear", ["pear / pears"]),
        ("Say (Plural unwritten)", ["[unwritten]s"]),
        ("unwritten", ["[unwritten]"]),
        ('Say (Name "a \\"b\\" {0}")', ['a "b" {0}']),
        ("Say (Pair (Count 7) (Measure 1.5))", ["7 1.500000"]),
        ("Claim (All (\\v -> All (\\w -> Equal v ?3)))", ["for all v for all w [v] equals ?"]),
    ],
)
def test_each_kind_of_symbol(load, tree, expected):
    assert gf.linearize(load("features"), tree) == {"FeatEng": expected}


@pytest.mark.parametrize(
    ("tree", "message"),
    [
        ("Say aple", "no function `aple`\n  help: did you mean apple"),
        ("Say", "takes 1 argument"),
        ("Say origin", "is of category Ind, where W is needed"),
        ("Say (apple", r"expected `\)`, found nothing"),
        ("Say apple)", "expected the end of the tree"),
        ("", "expected a name"),
        ("Claim (All origin)", "must bind 1 variable"),
        ("Check Lamp door", "dependent types"),
        ("Say " + "(Cap " * 300 + "pear" + ")" * 300, "more than 200 deep"),
    ],
)
def test_a_bad_tree_is_explained(load, tree, message):
    with pytest.raises(InputError, match=message):
        gf.linearize(load("features"), tree)


def test_the_deepest_tree_allowed(load):
    assert gf.linearize(load("features"), "Say " + "(Cap " * 199 + "pear" + ")" * 199) == {
        "FeatEng": ["Pear"]
    }


def test_random_trees_have_exactly_the_variants_that_pgf_gives(load, file):
    pgf = oracle_module("pgf")
    oracle = pgf.readPGF(str(file["features"])).languages["FeatEng"]
    grammar = load("features")
    rng = random.Random(1)
    arity = {
        name: len(type_.arguments)
        for name, type_ in grammar.abstract.functions.items()
        if {type_.category, *(argument.category for argument in type_.arguments)} == {"W"}
    }

    def tree(depth):
        name = rng.choice([name for name in arity if depth or not arity[name]])
        return " ".join([name, *(f"({tree(depth - 1)})" for _ in range(arity[name]))])

    for _ in range(600):
        notation = f"Say ({tree(4)})"
        expected = sorted(set(oracle.linearizeAll(pgf.readExpr(notation))))
        assert gf.linearize(grammar, notation) == {"FeatEng": expected}, notation


def assert_pgf_agrees(path, languages, **options):
    pgf = oracle_module("pgf")
    oracle = pgf.readPGF(str(path)).languages
    tests = gf.generate_tests(gf.load_grammar(path, languages=languages), **options).tests
    assert tests
    for test in tests:
        for language, sentence in test.linearizations.items():
            variants = oracle[language].linearizeAll(pgf.readExpr(test.tree))
            if sentence is None:
                assert not list(islice(variants, 1)), (language, test.tree)
            else:
                assert sentence in variants, (language, test.tree)


@pytest.mark.parametrize("minimal", [False, True])
@pytest.mark.parametrize("name", ["good", "flawed", "optimized", "features"])
def test_pgf_gives_every_sentence_of_the_small_grammars(file, load, name, minimal):
    languages = load(name).languages
    for first in languages:
        assert_pgf_agrees(file[name], [first, *languages], minimal=minimal)


@pytest.mark.parametrize(
    ("name", "languages"),
    [
        ("Foods", None),
        ("Movies", None),
        ("Zero", None),
        ("MiniLang-Est", None),
        ("NL4", ["Eng"]),
        ("NL4", ["May", "Chi"]),
        ("Phrasebook", ["Eng", "Fin", "Snd"]),
    ],
)
def test_pgf_gives_every_sentence_of_the_public_grammars(name, languages):
    assert_pgf_agrees(shared(f"data/gf/public/{name}.pgf"), languages)
