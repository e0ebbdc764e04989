"""The parser accepts what vislcg3 accepts, and resolves it to the same rules, sets and tests."""

from random import Random

import pytest
from cg.syntax.compiled import compile_grammar, differences
from cg.syntax.random_grammars import EVERYTHING, mutated, random_regex, random_sets

from gramprove.cg.syntax.parser import load_grammar, parse_tolerantly

from support import shared

SETS = "LIST A = a ; LIST B = b c ; LIST C = (a b) (a c) (d e f) ;\n"
CORNERS = [
    "SELECT TargetA IFF(1 B) ;",
    "select:a:b Safe A if(not1 B link*-1C A barrier(b)) ;",
    "SELECT A (1 B)\nREMOVE A\n(2 B) ;",
    'SELECT A REMOVE B ;\n"<;>" SELECT A ;\n"<a>"\nSELECT A ; ; "x"',
    "\f\nSELECT A ;\n\u2028SELECT A ;",
    "SELECT:a#b A ;\nREMOVE B ;\nSELECT A ;",
    "SELECT A (1\tB) ;",
    "SELECT A (1/1\tB) (1*2 B) (***1 B) (C1*- B) (-0 B) (lr:x B) (cc1 B) ;",
    "SELECT A (rr:x B) ;",
    "SELECT A (NOT ? B) ;",
    "SELECT A (NONE c B LINK 1 A) ;",
    "SELECT LOOKDELETED A (NOT [A, B,(c)] LINK 1 A) ;",
    "SELECT A OR; SELECT A + B -;",
    "SELECT A OR ;",
    r"LIST X = a\ b \^c ^c a) \(d \"e\" /x/ /x/i <x>i abc.*r ; SELECT X ;",
    r'SELECT ("a"rl) OR ("b"lr) OR ("c"ii) OR (VSTR:"$1\\."r) OR ("$1"vi) OR (<.*>r) ;',
    "SELECT (<W:5x>) OR (<W:x5>) OR (<W<>-.5>) OR (<W=MAX>) OR (<<W:1>) OR (<:1>) OR (<W:->) ;",
    'SELECT ("😀") OR (𝔞) OR ("peeta") OR ("peetama") OR ("peetu") ; SELECT (a b c) (1 (b a c)) ;',
    "SET X = (a) ; SELECT $$X ;",
    "SET X = A ; SET X = B ; SELECT X ;",
    "LIST X = a ; LIST X = b ; SELECT X ;",
    "LIST A = b ;",
    "LIST A += ; LIST B += * ; LIST B += x ; SELECT A (1 B) ;",
    "LIST X = * ^b ; LIST Y = ^b ; SELECT X (1 Y) (2 (a ^b)) (3 (a) OR (^b)) ;",
    "SELECT C \\ (a b) (1 C ∩ C) (2 A ∩ B) ;",
    "SET X = A ∩ B ;",
    "ADD C OR B A ; ADD (a a b a) A ; ADD $$B + A A ;",
    "ADD A - B A ;",
    "ADD (^a) A ;",
    "ADD SUB:* (a) A ;",
    "SELECT UNMAPLAST SAFE A ;",
    "SECTION : SUB:1 DELAYED ;\nSELECT A ;\nSECTION\nREMOVE IGNORED A ;\nSECTION : ;\nIFF A ;",
    "SECTION\nSECTION\nSELECT A ;\nMAPPINGS\nMAP (@a) A ;\nSECTION\n",
    "SECTION SELECT A ;",
    "ANCHOR a ; SELECT A ; ANCHOR a ;",
    "JUMP (nowhere) A ;",
    'STRICT-TAGS += x ; SELECT x (1 ("y" <z> "r"r *)) ;',
    "STRICT-TAGS += x ; SELECT (a) ;",
    'STRICT-TAGS += x ; OPTIONS += strict-baseforms ; SELECT ("y") ;',
    "OPTIONS += no-inline-sets ; SET X = (a) - B ; ADD (x) X (1 (*)) ;",
    "OPTIONS += no-inline-sets ; SELECT (a) ;",
    "OPTIONS += no-inline-templates ; SELECT A ((1 A) OR (1 B)) ;",
    "TEMPLATE t = (1 $$B) OR (1 A LINK T:t) ; TEMPLATE u = 1 $$B ; SELECT A (T:t) ; IFF A (T:u) ;",
    "LIST NOMAPPED = x ; SELECT NOMAPPED (1x (LVAR:x)) ;",
    "SELECT A ; END;",
    "MATCH A ;",
]


def accepts(path, output):
    """Whether both accept the grammar. They must agree on that, and on all that it means."""
    compiled = compile_grammar(path, output / "grammar.bin")
    text = path.read_text(encoding="utf-8")
    result = parse_tolerantly(text, str(path))
    accepted = not result.problems and not result.grammar.newer_syntax
    assert accepted == bool(compiled), (result.problems, text[:3000])
    if compiled:
        assert differences(result.grammar, compiled) == [], text[:3000]
    return accepted


def accepts_text(text, folder):
    (folder / "grammar.cg3").write_text(text, encoding="utf-8")
    return accepts(folder / "grammar.cg3", folder)


def test_every_construct(tmp_path):
    assert accepts(EVERYTHING, tmp_path)


@pytest.mark.parametrize("text", CORNERS)
def test_a_corner_of_the_syntax(text, tmp_path):
    accepts_text(SETS + text, tmp_path)


@pytest.mark.parametrize(
    ("make", "count"), [(random_sets, 100), (mutated, 100), (random_regex, 100)]
)
def test_random_grammars(make, count, tmp_path):
    # vislcg3 passes over garbage in PARENTHESES and in `&&:name`, and gramprove does not.
    verdicts = [accepts_text(make(Random(seed)), tmp_path) for seed in range(200, 200 + count)]
    assert set(verdicts) == {True, False}


def test_the_suite_of_vislcg3(tmp_path):
    paths = sorted(shared("data/cg/suite").glob("*/grammar.cg3"))
    assert len(paths) > 90
    assert [path for path in paths if not accepts(path, tmp_path)] == []


@pytest.mark.parametrize(
    "name", ["thesis/fin/grammar.rlx", "wild/gle/grammar.cg3", "wild/spa/grammar.rlx"]
)
def test_a_real_grammar(name, tmp_path):
    assert accepts(shared(f"data/cg/{name}"), tmp_path)


def test_the_options_of_vislcg3(tmp_path):
    path = tmp_path / "grammar.cg3"
    path.write_text("MAPPING-PREFIX = % ; SELECT (a) (NOT 1 (b) LINK NOT 2 (c)) ;")
    compiled = compile_grammar(path, tmp_path / "grammar.bin", "-2")
    assert differences(load_grammar(path, vislcg_compat=True), compiled) == []
    assert load_grammar(path, mapping_prefix="&").mapping_prefix == "&"
