"""Why a sentence has no reading."""

import json
import random

import pytest
from lfg.random_grammars import random_grammar

from gramprove.lfg import Grammar, Ranking, Status, parse

from support import ROOT

HERONS = ROOT / "examples/lfg/herons.lfg"


def lines(cause):
    text = HERONS.read_text("utf-8").split("\n")
    return [text[place.line - 1].split()[0] for place in cause.places]


@pytest.mark.parametrize(
    ("sentence", "kind", "message", "places"),
    [
        (
            "herons wades",
            "clash",
            "SUBJ NUM: `pl` (herons) clashes with `sg` (wades, through SG3)",
            ["herons", "wades", "SG3"],
        ),
        (
            "him wades",
            "clash",
            "SUBJ CASE: `acc` (him) clashes with `nom` (the rule for S, on him)",
            ["him", "S"],
        ),
        ("the heron spears", "incomplete", "incomplete: `spear` (spears) lacks OBJ", ["spears"]),
        (
            "the heron wades the eel",
            "incoherent",
            "incoherent: `wade` (wades) does not govern OBJ (the eel)",
            ["wades", "VP"],
        ),
        (
            "heron wades",
            "constraint",
            "`(^ DEF)` (heron) does not hold: "
            "nothing gives SUBJ DEF a value in the f-structure of `heron`",
            ["heron"],
        ),
        (
            "the heron the wades",
            "no-tree",
            "the largest constituents are NP(the heron) D(the) V(wades); "
            "parsing stops at `the` (word 3), where the rules expect PP or VP; "
            "there would be a tree if `the` (word 3) were left out",
            ["the", "NP"],
        ),
        (
            "the herron wades",
            "unknown-word",
            "`herron` is not in the lexicon, but `heron` is",
            ["heron"],
        ),
    ],
)
def test_each_kind_of_fault_has_its_words_and_lines(sentence, kind, message, places):
    (cause,) = parse(Grammar(HERONS), sentence).causes
    assert (cause.kind, cause.message, lines(cause)) == (kind, message, places)


@pytest.mark.parametrize(
    ("rules", "lexicon", "message"),
    [
        ("S --> A: (^ F)=x; B: (^ F) =c y.", "", "does not hold: F is `x` (the rule for S, on a)"),
        (
            "S --> A: (^ F)=x; B: ~(^ F).",
            "",
            "`~(^ F)` (the rule for S, on b) does not hold: F is `x`",
        ),
        (
            "S --> A B.",
            "a A * (^ F)=x. b B * (^ F G)=y.",
            "F: `x` (a) clashes with a structure with G (b)",
        ),
        (
            "S --> A B.",
            "a A * (^ F G)=y. b B * (^ F)=x.",
            "F: a structure with G (a) clashes with `x` (b)",
        ),
        (
            "S --> A B.",
            "a A * (^ PRED)='p'. b B * (^ PRED)='p'.",
            "each use of such a value is unique",
        ),
        ("S --> A: (^ K)=!; B: (^ K* F) =c y.", "a A * (^ F)=x.", "does not hold: K F is `x` (a)"),
        ("S --> A: ((K ^) F)=x; B.", "", "`((K ^) F)=x` (the rule for S, on a) finds no path"),
        ("S --> A: (^ K)=!; B: @(CAT (^ K) C).", "", "does not hold: K is A (a)"),
        (
            "S --> A: (^ SUBJ)=!; B.",
            "b B * (^ PRED)='p<(^ SUBJ)>'.",
            "the SUBJ (a) of `p` (b) has no PRED",
        ),
        ("S --> A: (^ SUBJ)=!; B.", "", "no PRED in the f-structure of `b` to govern SUBJ (a)"),
        ("S --> A: ! $ (^ MOD); B.", "", "incomplete: MOD (a) has no PRED"),
        ("S --> A B.", "a A * (^ PRED)='p<%X>'.", "nothing fills the argument %X of `p` (a)"),
        ("S --> A: ! $ ^; B: ! $ ^ (^ F)=y.", "a A * (^ F)=x.", "F: `x` (a) clashes with `y`"),
        ("S --> A B C.", "", "parsing stops at the end of the sentence, where the rules expect C"),
        ("S --> A B C.", "", "there would be a tree if C stood at the end"),
        ("S --> A: x $ ^; B: (^ F)=y.", "", "`x` (the rule for S, on a) clashes with a structure"),
        ("S --> A.", "", "parsing stops at `b`, after a whole S"),
        ("S --> C B.", "", "`a`, with which no S can begin; there would be a tree if `a` were C"),
    ],
)
def test_wording(grammar, rules, lexicon, message):
    (cause,) = parse(grammar(rules, lexicon, config="SEMANTICFUNCTIONS MOD."), "a b").causes
    assert message in cause.message
    assert cause.places


def test_the_analysis_with_the_fewest_faults_is_chosen(grammar):
    entries = "a A * (^ F)=x (^ G)=x. b B * {(^ F)=y (^ G)=y | (^ F)=x (^ G)=z}."
    (cause,) = parse(grammar("S --> A B.", entries), "a b").causes
    assert cause.message == "G: `x` (a) clashes with `z` (b)"


def test_analyses_that_come_equally_near_are_all_given(grammar):
    result = parse(grammar("S --> A B.", "a A * (^ F)=x. b B * {(^ F)=y | (^ F)=z}."), "a b")
    assert [(cause.analysis, cause.remark) for cause in result.causes] == [
        (0, "x ≠ y"),
        (1, "x ≠ z"),
    ]


def test_one_odd_word_makes_one_fault_however_many_disagree_with_it(grammar):
    loaded = grammar("S --> A B C.", "a A * (^ F)=x. b B * (^ F)=y. c C * (^ F)=y (^ F) =c y.")
    assert [cause.words for cause in parse(loaded, "a b c").causes] == [("a", "b")]


def test_all_words_that_give_a_value_are_named(grammar):
    loaded = grammar("S --> A B C.", "a A * (^ F)=x. b B * (^ F)=x. c C * (^ F)=y.")
    assert parse(loaded, "a b c").causes[0].message == "F: `x` (a; also b) clashes with `y` (c)"


def test_a_schema_is_placed_where_it_is_written_not_where_it_is_passed(grammar):
    loaded = grammar(
        "S --> A: (^ F)=x; B. METARULEMACRO(_c _b _r) = _r.",
        "b B * @OWN.",
        "OWN = @(ID (^ F)=y).\nID(_s) = _s.",
    )
    (cause,) = parse(loaded, "a b").causes
    assert cause.message == "F: `x` (the rule for S, on a) clashes with `y` (b, through OWN)"
    assert [(place.line, place.template) for place in cause.places] == [
        (4, None),
        (10, None),
        (6, "OWN"),
    ]


def test_an_analysis_with_many_faults_is_still_found(grammar):
    values = [" ".join(f"(^ F{n})={value}" for n in range(9)) for value in "xy"]
    loaded = grammar("S --> A B.", f"a A * {values[0]}. b B * {values[1]}.")
    assert len(parse(loaded, "a b").causes) == 9


def test_an_ungoverned_function_on_a_set_does_not_loop(grammar):
    rules = "S --> X: (^ K)=! !\\F=(^ L)\\F; B. X --> A: ! $ ^ (^ OBJ F)=x."
    assert parse(grammar(rules), "a b", budget=50_000).causes[0].kind == "incoherent"


@pytest.mark.parametrize("order", ["Old NOGOOD", "(Old NOGOOD)", "Old (Other NO-GOOD)"])
def test_a_nogood_mark_is_blamed_and_not_the_rules(grammar, order):
    result = parse(grammar("S --> A (B: Old $ o::*).", config=f"OPTIMALITYORDER {order}."), "a b")
    assert (result.count, result.reason) == ("0", "every reading carries Old, which is NOGOOD")
    assert [(cause.kind, cause.places[0].line) for cause in result.causes] == [("nogood", 4)]


@pytest.mark.parametrize(
    ("grouped", "plain"),
    [
        ("OPTIMALITYORDER (A B STOPPOINT) C", "OPTIMALITYORDER (A B) STOPPOINT C"),
        ("OPTIMALITYORDER +(CSTRUCTURE A) C", "OPTIMALITYORDER +A C"),
        ("OPTIMALITYORDER C (A NEUTRAL)", "OPTIMALITYORDER C"),
        ("OPTIMALITYRANKING A (B NEUTRAL) C (D NOGOOD)", "OPTIMALITYORDER D NOGOOD C +A"),
    ],
)
def test_a_keyword_in_a_group_is_kept(grouped, plain):
    assert Ranking.parse(grouped) == Ranking.parse(plain)


def test_a_sentence_without_a_count_has_its_place_too(grammar):
    loaded = grammar("S --> {A | B}.", "a A * @ABSENT.\nb B * (^ ? F)=x.")
    found = [(c.kind, c.places[0].line) for word in "ab" for c in parse(loaded, word).causes]
    assert found == [("faulty-entry", 9), ("unsupported", 10)]


def test_a_failure_that_an_unsupported_schema_might_mend_is_no_zero(grammar):
    loaded = grammar("S --> A B: (^ ? F)=x.", "a A * (%x F).")
    assert parse(loaded, "a b").status is Status.UNSUPPORTED


def test_explaining_never_costs_the_count(grammar):
    loaded = grammar("S --> A: (^ F)=x; B: (^ F)=y.")
    result = parse(loaded, "a b", budget=parse(loaded, "a b").steps)
    assert (result.count, [cause.kind for cause in result.causes]) == ("0", ["unexplained"])


def test_every_format_marks_the_place(gramprove):
    def run(*flags):
        return gramprove("lfg", "parse", HERONS, "herons wades", *flags).out

    (item,) = json.loads(run("--format=json"))["items"]
    (cause,) = item["causes"]
    structures = {each["id"]: each for each in item["nearest"][cause["analysis"]]["fstructures"]}
    assert structures[cause["fstructure"]]["attributes"]["PRED"] == "'heron'"
    assert (cause["attribute"], cause["words"]) == ("NUM", ["herons", "wades"])
    assert "NUM  ◀ pl ≠ sg" in run()
    assert '<tr class="fault"><th scope="row">NUM</th>' in run("--format=html")


def test_a_suite_explains_only_the_unexpected_unless_asked(gramprove, tmp_path):
    (tmp_path / "t.lfg").write_text("herons wades (0)\n\nthe heron spears (1)\n")
    brief, full, records = (
        gramprove("lfg", "test", HERONS, tmp_path / "t.lfg", "-j1", *flags).out
        for flags in ([], ["--explain"], ["--format=json"])
    )
    assert ["clashes" in brief, "lacks OBJ" in brief, "clashes" in full] == [False, True, True]
    assert [item["causes"][0]["kind"] for item in json.loads(records)["items"]] == [
        "clash",
        "incomplete",
    ]


def test_random_failures_get_a_cause_with_a_place(tmp_path):
    explained = 0
    for seed in range(40):
        chance = random.Random(seed)
        (tmp_path / "g.lfg").write_text(random_grammar(chance, seed % 2).text())
        loaded, sentence = Grammar(tmp_path / "g.lfg"), " ".join(chance.choices("ab", k=2))
        if parse(loaded, sentence, explain=False).optimal == 0:
            causes = parse(loaded, sentence).causes
            assert causes[0].kind != "unexplained" and all(c.places for c in causes), seed
            explained += 1
    assert explained > 5
