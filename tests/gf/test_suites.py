import pytest

from gramprove import InputError, gf

from support import shared

NOUNS = ["Dut", "Eng", "Est", "Spa"]


def texts(grammar, **options):
    tests = gf.generate_tests(grammar, **options).tests
    return [test.linearizations[grammar.languages[0]] for test in tests]


def missing(grammar, tests):
    coverage = gf.measure_coverage(grammar, tests)
    return {kind: share.missing for kind, share in vars(coverage).items() if share.missing}


def test_spanish_adjectives_get_the_eight_tests_of_the_thesis(load):
    assert texts(load("good", "Spa"), functions=["AdjCN"]) == [
        *("un buen cerro", "estos buenos cerros", "un cerro viejo", "estos cerros viejos"),
        *("una buena casa", "estas buenas casas", "una casa vieja", "estas casas viejas"),
    ]


@pytest.mark.parametrize("minimal", [False, True])
def test_the_wrong_agreement_shows(load, minimal):
    good = load("good", "Spa")
    tests = gf.generate_tests(load("flawed", "Spa"), minimal=minimal).tests
    wrong = [
        t for t in tests if gf.linearize(good, t.tree)["NounsSpa"] != [*t.linearizations.values()]
    ]
    assert wrong
    assert all(
        "AdjCN" in test.tree and "casas" in test.linearizations["NounsSpa"] for test in wrong
    )


def test_an_argument_that_subsumes_another_replaces_it(load):
    tests = gf.generate_tests(load("good", "Spa"), functions=["PredAdj"]).tests
    assert tests
    assert not [test.tree for test in tests if "blue" in test.tree], "azul hides the gender"


def test_one_member_of_a_coercion_stands_for_all(load):
    # English noun phrases are singular or plural, and UttNP takes either.
    assert len(texts(load("good", "Eng"), functions=["UttNP"])) == 1


def test_a_version_is_spared_what_another_with_the_same_sequences_shows():
    grammar = gf.load_grammar(shared("data/gf/public/ResourceDemo-v1.pgf"), languages=["Dut"])
    suite = gf.generate_tests(grammar, functions=["ConjNP"], debug=True)
    assert suite.pruned
    assert {test.version for test in suite.pruned} <= {test.version for test in suite.tests}


def test_words_vary_within_a_sentence(written):
    grammar = written("S -> N 'gives' N N\nN -> 'house' | 'hill' | 'ham'")
    for minimal in (False, True):
        assert {len(set(s.split())) for s in texts(grammar, minimal=minimal)} == {4}


def test_arguments_of_one_category_differ_even_without_a_second_word(written):
    grammar = written("S -> N '<' N\nN -> 'zero' | 'next' N")
    assert texts(grammar, functions=["S_N__N"]) == ["zero < next zero"]


@pytest.mark.parametrize("minimal", [False, True])
@pytest.mark.parametrize("name", ["good", "flawed", "optimized", "features", "pets"])
def test_coverage_of_the_small_grammars_is_complete(load, name, minimal):
    for language in load(name).languages:
        grammar = load(name, language)
        assert missing(grammar, gf.generate_tests(grammar, minimal=minimal).tests) == {}


@pytest.mark.parametrize(
    ("name", "language", "most"),
    [
        ("Phrasebook", "Eng", 1000),
        ("Phrasebook", "Spa", 1500),
        ("MiniLang-Est", "Est", 260),
        ("NL4", "Eng", 700),
        ("Hoas-v1", "Cnc", 10),
        ("ResourceDemo-v1", "Eng", 4224 // 2),
        ("ResourceDemo-v1", "Dut", 4166 // 2),
    ],
)
def test_coverage_of_the_public_grammars_is_complete(name, language, most):
    grammar = gf.load_grammar(shared(f"data/gf/public/{name}.pgf"), languages=[language])
    minimal = gf.generate_tests(grammar, minimal=True).tests
    assert len(minimal) <= most
    assert missing(grammar, minimal) == {}
    assert missing(grammar, gf.generate_tests(grammar).tests) == {}


@pytest.mark.parametrize(("language", "gftest"), [("Eng", 882), ("Spa", 1479)])
def test_a_sparse_suite_still_shows_every_production_and_field(language, gftest):
    grammar = gf.load_grammar(shared("data/gf/public/Phrasebook.pgf"), languages=[language])
    tests = gf.generate_tests(grammar, sparse=True).tests
    assert len(tests) <= gftest // 2
    assert set(missing(grammar, tests)) == {"function_fields"}


def test_the_coverage_check_names_what_is_left_out(load):
    grammar = load("good", "Spa")
    tests = [
        t for t in gf.generate_tests(grammar).tests if "casas" not in t.linearizations["NounsSpa"]
    ]
    gaps = missing(grammar, tests)
    assert "DetCN : Det_6 → CN_4 → NP_10" in gaps["productions"]
    assert "CN_4: s Pl" in gaps["category_fields"]
    assert "house: s Pl" in gaps["function_fields"]


@pytest.mark.parametrize("language", NOUNS)
def test_every_observable_mutant_of_the_good_grammar_is_caught(load, mutants, language):
    outcome = mutants.run(load("good", language))
    assert outcome.observable > 0.9 * outcome.mutants
    assert outcome.missed["default"] == outcome.missed["--minimal"] == []


def test_a_rare_word_is_tried_even_if_the_other_argument_comes_later():
    grammar = gf.load_grammar(shared("data/gf/public/ResourceDemo-v1.pgf"), languages=["Eng"])
    particle_verbs = [
        test
        for test in gf.generate_tests(grammar, functions=["PredVP"]).tests
        if "switch8" in test.tree
    ]
    assert particle_verbs


def test_literals_higher_order_functions_and_variants_get_tests(load):
    found = texts(load("features"))
    assert {"Foo", "42", "3.140000", "colour", "color"} <= set(found)
    assert "for all x origin equals origin" in found


@pytest.mark.parametrize("minimal", [False, True])
def test_dependent_types_are_respected(load, minimal):
    tests = gf.generate_tests(load("features"), minimal=minimal).tests
    assert {t.tree for t in tests if "Check" in t.tree} == {"Check Door door", "Check Lamp lamp"}


def test_a_category_with_only_variables_is_filled_by_a_metavariable():
    grammar = gf.load_grammar(shared("data/gf/public/Hoas-v1.pgf"))
    assert texts(grammar, functions=["var"]) == ["var ( ? )"]


@pytest.mark.parametrize("minimal", [False, True])
def test_functions_without_tests_come_with_a_reason(load, minimal):
    assert gf.generate_tests(load("features"), minimal=minimal).untested == {
        "UseHollow": "an argument has no trees",
        "orphan": "not reachable from the start category",
        "unwritten": "no linearisation",
    }


@pytest.mark.parametrize(
    "source",
    [
        "".join(f"A{i} -> A{i + 1} A{i + 1}\n" for i in range(60)) + "A60 -> 'x'",
        "".join(f"A{i} -> 'x' | A{i + 1}\n" for i in range(2000)),
    ],
    ids=["tree", "context"],
)
def test_enormous_trees_are_refused(written, source):
    with pytest.raises(InputError, match="more than 120 nodes, the limit"):
        gf.generate_tests(written(source.replace("| A2000", "")))


def test_contexts_just_within_the_limit(written):
    source = "".join(f"A{i} -> 'x' | A{i + 1} B0\n" for i in range(2)) + "A2 -> 'x'\n"
    source += "".join(f"B{i} -> 'y' | B{i + 1}\n" for i in range(110)) + "B110 -> 'x' | C0\n"
    source += "".join(f"C{i} -> C{i + 1}\n" for i in range(3)) + "C3 -> 'z'"
    grammar = written(source)
    assert missing(grammar, gf.generate_tests(grammar, minimal=True).tests) == {}
