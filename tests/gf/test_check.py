import json

import pytest

from gramprove import gf
from gramprove.gf.pmcfg import Rule, Sequence

from support import shared


def found(grammar, **options):
    """Each finding as its code, then its function or category, then its fields."""
    return {
        (
            f.code.name,
            f.details.get("function") or f.details["category"],
            *f.details.get("fields", ()),
        )
        for f in gf.check(grammar, **options)
    }


def test_the_good_grammar_gives_just_its_true_findings(load):
    assert found(load("good", "Eng")) == found(load("good", "Spa")) == set()
    assert found(load("good", "Dut")) == {
        ("equal-fields", "CN", "s Definite Pl", "s Indefinite Pl"),
        ("unused-field", "CN", "s Indefinite Pl"),
    }
    before = [f"before {number} {case}" for number in ("Sg", "Pl") for case in ("Com", "Abe")]
    assert found(load("good", "Est")) == {
        ("unused-field", "Adj", "s Sg Com", "s Sg Abe", "s Pl Com", "s Pl Abe"),
        ("unused-field", "CN", "s Sg Gen", "s Pl Gen", *before),
        ("unused-field", "Det", "s Com", "s Abe", "alone Gen"),
        ("unused-field", "NP", "s Gen"),
    }


def test_the_planted_faults_are_all_that_the_flawed_grammar_adds(load):
    def added(language):
        return found(load("flawed", language)) - found(load("good", language))

    assert added("Eng") == {("erased-argument", "AdvCN"), ("unused-field", "Adj", "compar")}
    assert added("Dut") == {("empty-field", "Prep", "suffix")}
    tables = {
        "Adj": ["s Sg", "s Pl"],
        "CN": ["s Sg", "s Pl", "before Sg", "before Pl"],
        "Det": ["s", "alone"],
        "NP": ["s"],
    }
    assert added("Est") == {
        ("equal-fields", category, f"{table} Ine", f"{table} Ade")
        for category in tables
        for table in tables[category]
    }


def test_missing_empty_and_unreachable_things(load):
    assert found(load("features")) == {
        ("missing-linearization", "unwritten"),
        ("empty-category", "Hollow"),
        ("unreachable-category", "Orphan"),
        ("erased-argument", "Check"),
        ("unused-field", "Kind", "s"),
    }


def test_another_start_category(load):
    assert found(load("good", "Eng"), start="Adv") == {("unreachable-category", "S")}


def test_findings_in_a_context_free_grammar_have_lines(written):
    findings = gf.check(written("S -> 'a'\nS -> Typo\nLost -> 'b'"))
    assert {(f.code.name, f.location.line) for f in findings} == {
        ("empty-category", 2),
        ("unreachable-category", 3),
    }


def test_equal_fields_of_a_large_grammar_are_equal_in_all_its_tests():
    grammar = gf.load_grammar(shared("data/gf/public/NL4.pgf"), languages=["Eng"])
    groups = [finding[1:] for finding in found(grammar) if finding[0] == "equal-fields"]
    compared = 0
    for test in gf.generate_tests(grammar, debug=True).tests:
        for category, *fields in groups:
            if grammar.abstract.functions[test.function].category == category:
                assert len({test.table[field] for field in fields}) == 1
                compared += 1
    assert compared > 1000


def test_the_command_uses_the_shared_formats(gramprove, gf_json, file):
    flawed = ("check", "-g", file["flawed"], "-l", "Eng")
    erased, unused = gf_json(*flawed)["findings"]
    assert (erased["function"], erased["argument"], erased["always"]) == ("AdvCN", 1, True)
    assert erased["linearizations"] == {"NounsEng": "the hill"}
    assert (unused["code"], unused["category"], unused["fields"]) == (
        "unused-field",
        "Adj",
        ["compar"],
    )
    assert gramprove("gf", *flawed).status == 1
    assert gramprove("gf", *flawed, "--ignore", "erased-argument").status == 0
    assert gramprove("gf", "check", "-g", file["good"]).status == 0
    assert gramprove("gf", "check", "-g", file["good"], "--fail-on", "note").status == 1
    sarif = json.loads(gramprove("gf", *flawed, "--format", "sarif").out)
    assert sarif["runs"][0]["results"][0]["ruleId"] == "erased-argument"


def test_the_function_that_drops_a_field_is_blamed_and_not_those_that_fill_it(case):
    (finding,) = gf.check(gf.load_grammar(case("tale/Tale")))
    assert "`Keep` drops the field `clause` of its argument 1" in finding.message
    assert (finding.details["function"], finding.details["dropped"]) == ("Keep", ("clause",))
    assert finding.details["linearizations"] == {"TaleEng": "the scout keeps claiming"}


@pytest.mark.parametrize("labels", [("s Fin", "s Ing", "s Clause"), ("clause", "ing", "fin")])
def test_a_function_that_leaves_its_argument_out_of_one_form_is_blamed_itself(case, labels):
    grammar = gf.load_grammar(case("tale/Tale"))
    concrete = grammar.source
    category = concrete.categories["VP"]
    if labels[0] == "clause":
        # With `Pred` showing it alone, `clause` is a form that `ing` stands in for.
        (pred,), (keep,) = concrete.versions["Pred"], concrete.versions["Keep"]
        pred.rule = Rule("Pred", (Sequence([(0, category.labels.index("clause"))]),))
        keep.rule = Rule("Keep", (Sequence([(0, category.labels.index("ing"))]),) * 3)
    else:
        concrete.category_of |= dict.fromkeys(category.fids, category._replace(labels=labels))
    erased = {name for code, name, *_ in found(grammar) if code == "erased-argument"}
    assert erased == {"Claim", "Deny"}


def test_faults_come_first_and_the_rest_is_folded(gramprove, gf_json, file):
    findings = gf_json("check", "-g", file["flawed"])["findings"]
    equal = [f for f in findings if f["code"] == "equal-fields" and f["language"] == "NounsEst"]
    out = gramprove("gf", "check", "-g", file["flawed"]).out
    assert out.startswith("warning[erased-argument]: NounsEng")
    assert f"NounsEst: {len(equal)} groups of fields are always equal, in `Adj`, `CN`" in out
    out = gramprove("gf", "check", "-g", file["flawed"], "-l", "Est", "--select=equal-fields").out
    assert out.count("note[equal-fields]") == len(equal) > 3


@pytest.mark.parametrize(
    "arguments",
    [
        ("test", "-s", "Page", "--coverage"),
        ("check", "-s", "Page"),
        ("snapshot", "s", "-s", "Page", "--update"),
        ("review", "-s", "Page"),
        ("shrink", "-t", "Heading rope (Fetch pail)"),
    ],
)
def test_a_category_that_optimisation_has_emptied_is_refused(gramprove, case, arguments):
    outcome = gramprove("gf", *arguments, "-g", case("note/Note"))
    assert (outcome.status, outcome.out) == (2, "")
    assert "Page has no fields in NoteEng; the file looks optimised for Line" in outcome.err
    assert gramprove("gf", *arguments, "-g", case("note/NotePlain")).status == 0
