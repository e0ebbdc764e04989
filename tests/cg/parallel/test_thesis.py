"""The worked examples of chapter 3 of Listenmaa's thesis (2019)."""

import re
from itertools import combinations, product

import pytest

from gramprove.cg.engine.options import RunOptions
from gramprove.cg.parallel.engine import SatEngine
from gramprove.cg.syntax.parser import parse_grammar

CASA = "la det/prn | casa n/v | grande adj"
SOBRE = "sobre pr/n | una prn/det/v1/v2/v3 | aprox n | más adv/adj | científica adj/n"
engines = pytest.mark.parametrize("ordered", [True, False], ids=["ordered", "max"])


def stream(sentence):
    cohorts = (cohort.split() for cohort in sentence.split("|"))
    return "".join(
        f'"<{form}>"\n'
        + "".join(f'\t"{form}" {tags.replace(".", " ")}\n' for tags in readings.split("/"))
        for form, readings in cohorts
    )


def engine(rules, trace=False, **settings):
    header = "LIST V = v v1 v2 v3 ; "
    return SatEngine(parse_grammar(header + rules), RunOptions(trace=trace), **settings)


def brief(output):
    cohorts = re.split(r'"<.*>"\n', output)[1:]
    return " | ".join("/".join(re.findall(r'^\t"\w+" (\w+)', c, re.MULTILINE)) for c in cohorts)


def models(rules, sentence, assign="none", **settings):
    listed = engine(rules, assign=assign, **settings).run(stream(sentence), models=10_000)
    return [brief(part) for part in listed.split("# window")[1:]]


@engines
def test_figure_3_2_one_rule_has_five_models(ordered):
    assert models("REMOVE (v) IF (-1 (det)) ;", CASA, ordered=ordered) == [
        "det/prn | n | adj",
        "prn | n/v | adj",
        "det | n | adj",
        "prn | n | adj",
        "prn | v | adj",
    ]


def test_a_rule_and_its_flipped_form_have_the_same_models():
    flipped = models("REMOVE (det) IF (1 (v)) ;", CASA)
    assert set(flipped) == set(models("REMOVE (v) IF (-1 (det)) ;", CASA))
    assert flipped[0] == "prn | n/v | adj"


@engines
def test_figure_3_3_two_rules_leave_two_models_and_a_third_leaves_one(ordered):
    rules = "REMOVE (v) IF (-1 (det)) ; REMOVE (n) IF (-1 (prn)) ;"
    assert models(rules, CASA, ordered=ordered) == ["det | n | adj", "prn | v | adj"]
    rules += "REMOVE (v) IF (1 (adj)) ;"
    assert models(rules, CASA, ordered=ordered) == ["det | n | adj"]


def test_the_assignments_keep_ever_more_readings():
    rule = "REMOVE (v) IF (-1 (det)) ;"
    unaffected = ["det/prn | n | adj", "prn | n/v | adj", "prn | n | adj"]
    assert models(rule, CASA, "unaffected") == unaffected
    assert models(rule, CASA, "untargeted") == ["det/prn | n | adj"]


@engines
def test_3_2_3_the_rule_that_would_take_the_last_reading_is_dropped(ordered):
    rules = "REMOVE (v) IF (-1 (det)) ;\nREMOVE (v) IF (1 (adj)) ;\nREMOVE (n) ;"
    trace = engine(rules, trace=True, ordered=ordered).run(stream(CASA))
    assert brief(trace) == "det/prn | n | adj"
    assert re.search(r'\t"casa" n DROPPED-REMOVE:3 AGAINST-REMOVE:[12]\n', trace)
    assert ';\t"casa" v REMOVE:1 REMOVE:2\n' in trace


def test_3_2_3_order_favours_the_first_rule_and_maximisation_the_majority():
    rules = "REMOVE (n) ; REMOVE (v) IF (-1 (det)) ; REMOVE (v) IF (1 (adj)) ;"
    assert brief(engine(rules).run(stream(CASA))) == "det/prn | v | adj"
    assert brief(engine(rules, ordered=False).run(stream(CASA))) == "det/prn | n | adj"


@engines
def test_figure_3_4_only_the_conflicting_application_of_a_rule_is_dropped(ordered):
    rules = "SECTION\nSELECT (imp) IF (-1 (>>>)) (1 (obj)) ;\nSECTION\nREMOVE (imp) ;"
    text = stream("zeg imp/pres | me obj | zeg imp/pres")
    assert brief(engine(rules, ordered=ordered).run(text)) == "imp | obj | pres"


def choices(sentence):
    """Every way to keep readings, as names such as `más_adj`."""
    cohorts = [cohort.split() for cohort in sentence.split("|")]
    names = [[f"{form}_{tag}" for tag in tags.split("/")] for form, tags in cohorts]
    subsets = [[s for k in range(len(c)) for s in combinations(c, k + 1)] for c in names]
    for choice in product(*subsets):
        written = " | ".join("/".join(name.split("_")[1] for name in kept) for kept in choice)
        yield written, {name: any(name in kept for kept in choice) for c in names for name in c}


VERB = "(una_v1 or una_v2 or una_v3)"
NOT_ONLY_DET = f"(una_prn or {VERB})"
ONLY_NOUN = "sobre_n and not sobre_pr"

# For `REMOVE (adj) IF tests`: when más loses its adjective, and when científica does.
ADJECTIVE_RULES = [
    ("3.3", "", "True", "True"),
    ("3.7", "(1 (adj))", "científica_adj", "False"),
    ("3.8", "(-1 (n)) (1 (adj))", "científica_adj and aprox_n", "False"),
    ("3.8", "(-1 (n) LINK 2 (adj))", "científica_adj and aprox_n", "False"),
    ("3.9", "((-1 (n)) OR (1 (adj)))", "científica_adj or aprox_n", "False"),
    ("3.10", "(1C (adj))", "científica_adj and not científica_n", "False"),
    ("3.11", "(-1* (n))", "sobre_n or aprox_n", None),
    ("3.12", "(-1* (n) LINK 1 V)", f"sobre_n and {VERB}", None),
    ("3.13", "(-1* (n) LINK 1* (adv))", "(sobre_n or aprox_n) and más_adv", None),
    ("3.14", "(-1* (n) BARRIER (det))", "sobre_n and not una_det or aprox_n", None),
    ("3.15", "(-1* (n) CBARRIER (det))", f"sobre_n and {NOT_ONLY_DET} or aprox_n", None),
    ("3.16", "(-1C* (n))", f"{ONLY_NOUN} or aprox_n", None),
    ("3.17", "(-1C* (n) BARRIER (det))", f"{ONLY_NOUN} and not una_det or aprox_n", None),
    ("3.18", "(-1C* (n) CBARRIER (det))", f"{ONLY_NOUN} and {NOT_ONLY_DET} or aprox_n", None),
    ("3.19", "(NOT 1 (adj))", "not científica_adj", "True"),
    ("3.20", "(NOT -1 (n)) (NOT 1 (adj))", "not aprox_n and not científica_adj", "True"),
    (
        "3.21",
        "(NEGATE -3 (pr) LINK 1 (det) LINK 1 (n))",
        "not (sobre_pr and una_det and aprox_n)",
        "True",
    ),
    ("3.22", "(NOT 1C (adj))", "not (científica_adj and not científica_n)", "True"),
    ("3.23", "(NOT -1* (n))", "not (sobre_n or aprox_n)", None),
    ("3.24", "(NOT -1* (n) BARRIER (det))", "not (sobre_n and not una_det or aprox_n)", None),
    ("3.25", "(NOT -1* (n) CBARRIER (det))", f"not (sobre_n and {NOT_ONLY_DET} or aprox_n)", None),
    ("3.26", "(NOT 1 (punct))", "True", "True"),
    ("3.26", "(NOT 10 (adj))", "True", "True"),
    ("3.26", "(NOT 1 (n)) (NOT 10 (n))", "not científica_n", "True"),
    ("3.26", "(NEGATE -3 (pr) LINK 1 (punct))", "True", "True"),
    ("out of scope", "(10 (adj))", "False", "False"),
    ("not present", "(-1 (punct))", "False", "False"),
]


def assert_encodes(rule, formula, sentence=SOBRE):
    code = compile(formula, "<formula>", "eval")
    expected = {written for written, values in choices(sentence) if eval(code, values)}
    assert set(models(rule, sentence)) == expected


@pytest.mark.parametrize("sentence", [SOBRE, SOBRE.replace("aprox n", "aprox n/x")], ids=["", "x"])
@pytest.mark.parametrize(("number", "tests", "first", "second"), ADJECTIVE_RULES)
def test_3_3_2_contextual_tests(number, tests, first, second, sentence):
    """An unambiguous noun makes most scans trivial, so each is also tried with an ambiguous one.

    3.25 is printed with a careful noun, which its prose does not ask for; and the third rule of
    3.26 is said never to match, though científica can be a noun.
    """
    if "n/x" in sentence and "C*" in tests:
        first = first.replace("aprox_n", "(aprox_n and not aprox_x)")
    formula = f"not (({first}) and más_adj or ({second or first}) and científica_adj)"
    assert_encodes(f"REMOVE (adj) IF {tests} ;", formula, sentence)


@pytest.mark.parametrize(
    ("number", "rule", "formula"),
    [
        ("3.4", "SELECT (adj) ;", "not más_adv and not científica_n"),
        ("3.5", "REMOVE V ;", f"not {VERB}"),
        ("3.6", "SELECT V ;", "not una_det and not una_prn"),
        ("3.7", "SELECT (adj) IF (1 (adj)) ;", "not (científica_adj and más_adv)"),
    ],
)
def test_3_3_2_targets(number, rule, formula):
    assert_encodes(rule, formula)
