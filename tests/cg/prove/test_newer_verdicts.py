"""WITH, links between words, other windows, and what CG-3 1.6 does otherwise."""

from pathlib import Path

import pytest

from gramprove import cg

from support.attack import lines_fired

FOLDER = Path(__file__).with_name("once_undecided")
START = 'DELIMITERS = "<.>" ; LIST SG = sg sp; LIST PL = pl sp; SET NUMBER = SG OR PL ;\nSECTION\n'
CASES = {
    name: ((FOLDER / f"{name}.cg3").read_text(), verdicts)
    for name, verdicts in {
        "escaped-wordform-regex": "live",
        "next-window-idiom": "live live",
        "relation-test": "live live live",
        "setparent-link-back": "live live dead dead",
        "unknown-fires-on-own-witness": "live live live live",
        "with-context-marks": "live live live live live",
    }.items()
} | {
    name: (START + rules.replace("; ", ";\n").replace("{ ", "{\n"), verdicts)
    for name, (rules, verdicts) in {
        "in a dead WITH": ("WITH (a) (1 (b)) (NOT 1 (b)) { ADD (k) (*) ; } ;", "dead dead"),
        "against its WITH": ("WITH (a) (1 (b)) { ADD (k) (*) (NOT 1 (b)) ; } ;", "live dead"),
        "its WITH makes room": (
            "WITH (a) (1 (b)) { SUBSTITUTE (b) (c) _C1_ ; ADD (k) (*) (NOT 1 (b)) ; } ;",
            "live live live",
        ),
        "a context is another cohort": (
            "WITH (a) (1 (b)) { ADD (k) _C1_ (NOT 1 (b)) ; } ;",
            "live live",
        ),
        "a copy that could land before the start": (
            "COPYCOHORT (k) (c) - (k) TO BEFORE (-1 (*)) ;",
            "live",
        ),
        "a slip with A elsewhere": (
            "SELECT (q) (2A (z)) ; SECTION two ; REMOVE (v) (1 (n)) ; REMOVE (v) (1 (n)) (2 (n)) ;",
            "live live dead",
        ),
        "a tree from the input": ("ADD (k) (a) (p (b) LINK s (c) LINK c (d)) ;", "live"),
        "the window before": ("ADD (k) (a) (-1*< (b) LINK 1 (<<<)) (-1 (>>>)) ;", "live"),
        "a narrower copy with &&": (
            "REMOVE (v) (-1 &&NUMBER) (1 &&NUMBER) ; "
            "REMOVE (v) (-1 &&NUMBER) (1 &&NUMBER) (2 (n)) (NOT 1 (v)) (NOT -1 (v)) ;",
            "live dead",
        ),
        "a contradiction at the end of long scans": (
            "REMOVE (x) (*-1 (s) LINK *1 (v) LINK *1 (v) LINK NOT *1 (v)) "
            "(*1 (v) LINK *1 (v) LINK *1 (v)) ;",
            "dead",
        ),
        "and none if the scans may count alike": (
            "REMOVE (x) (*-1 (s) LINK *1 (v) LINK *1 (v) LINK *1 (v) LINK NOT *1 (v)) "
            "(*1 (v) LINK *1 (v) LINK *1 (v)) ;",
            "live",
        ),
        "a regex on the line that ends in a space": (r'REMOVE (/"a"\ b\ /l) (0 (/b/l)) ;', "live"),
        "a regex on the line that another implies": (
            r'REMOVE (x) (1 (/"a"\ b\ c/l)) (NOT 1 (/b\ c/l)) ;',
            "dead",
        ),
        "a lemma regex before the keyword": ('".*-law"r REMOVE (x) ;', "dead"),
        "a mapping that PROTECT does not undo": (
            "PROTECT (q) ; MAP (@a) (x) ; MAP (@b) (x y) ;",
            "live live dead",
        ),
    }.items()
}


def verdicts_of(text, cg3):
    grammar = cg.parse_grammar(text, cg3=cg3)
    return dict(zip(grammar.rules, cg.check_grammar(grammar).verdicts, strict=True))


@pytest.mark.parametrize("name", CASES)
def test_verdicts(name):
    text, expected = CASES[name]
    assert " ".join(v.status for v in verdicts_of(text, None).values()) == expected


@pytest.mark.parametrize(
    ("name", "cg3"),
    [
        (n, cg3)
        for n in CASES
        for cg3 in ("1.3", "1.6")
        if cg3 == "1.6" or not cg.parse_grammar(CASES[n][0]).newer_syntax
    ],
)
def test_the_engine_fires_each_live_rule_on_its_witness_and_no_dead_one(name, cg3, tmp_path):
    (file := tmp_path / "g.cg3").write_text(CASES[name][0])
    verdicts = verdicts_of(CASES[name][0], cg3)
    live = {rule.line: v.witness.stream() for rule, v in verdicts.items() if v.witness}
    fired = lines_fired(file, list(live.values()), cg3=cg3)
    assert all(line in lines for line, lines in zip(live, fired, strict=True))
    assert set().union(*fired) == live.keys()


def test_a_rule_in_a_dead_with_is_told_why():
    *_, inner = verdicts_of(CASES["in a dead WITH"][0], None).values()
    assert inner.obstacle.reason == "the WITH around it can never fire"
    findings = cg.check_grammar(cg.parse_grammar(CASES["in a dead WITH"][0])).findings
    assert [f.location.line for f in findings if f.code.name == "dead-rule"] == [3]


@pytest.mark.parametrize(
    "text", ["SETPARENT (a) TO (-1 (<<<)) ;", "WITH (a) (1 (b)) {\nADD (k) (*) (NOT 1 (b)) ;\n} ;"]
)
def test_no_advice_to_delete_what_the_grammar_would_miss(text):
    (finding,) = cg.check_grammar(cg.parse_grammar(f"BEFORE-SECTIONS\n{text}")).findings
    assert finding.code.name == "dead-rule" and not finding.details["can_be_deleted"]


def test_a_jump_can_run_the_first_inner_rule_outside_its_with(tmp_path):
    text = 'WITH (z) - (z) {\nADD (k) (*) ;\n} ;\nJUMP (end) (a) ;\n"<absent>" REMOVE:end (b) ;\n'
    _, inner, *_ = verdicts_of(text, "1.6").values()
    assert inner.status != "dead"
    (file := tmp_path / "g.cg3").write_text(text)
    assert 2 in lines_fired(file, ['"<w>"\n\t"w" a\n'], cg3="1.6")[0]
