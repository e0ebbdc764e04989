"""What came after vislcg3 1.3.9, which therefore cannot judge it."""

import pytest

from gramprove.cg.engine.api import Engine
from gramprove.cg.syntax.parser import load_grammar

from support import shared
from support.cg_run import engine, stream


@pytest.mark.parametrize("plain", [True, False])
@pytest.mark.parametrize(
    ("grammar", "words", "expected"),
    [
        ("WITH (a) (1 (z)) { REMOVE (b) ; ADD (k) (a) ; } ;", "a/b | z | a/b", "a k | z | a/b"),
        ("WITH (a) (-1 (p)) (*1 (z)) { ADD (k) _C2_ ; } ;", "p | a | q | z", "p | a | q | z k"),
        ("WITH (a) (*1 (z)) { ADD (k) (*) (jC1 (y)) ; } ;", "a | z y | a | z", "a k | z y | a | z"),
        ("WITH (a) (1 (x)) { WITH _C1_ { SELECT (x) ; } ; } ;", "a | x/y | x/y", "a | x | x/y"),
        ("WITH (a) { REMCOHORT (*) ; } ;", "a | a | b | a", "b"),
        (
            "SECTION\nREMOVE (x) (1C (y)) ; WITH ITERATE (z) { SELECT (y) ; } ;",
            "x/y | y/z",
            "y | y",
        ),
        ("COPYCOHORT (k) EXCEPT (b) (a b) TO AFTER (1 (z)) ;", "a b | z | y", "a b | z | a k | y"),
        ("REPLACE (k) EXCEPT (b) (a) ;", "a b c", "k b"),
        ("SUBSTITUTE NOMAPPED (*) (k) (a) ;", "a b/a @x", "a b k/a @x"),
    ],
)
def test_newer_rules(grammar, words, expected, plain):
    (window,) = engine(grammar, plain=plain).analyse(stream(words))
    assert " | ".join("/".join(" ".join(r.tags) for r in t.readings) for t in window) == expected


def test_parents_can_be_switched_and_removed():
    grammar = """SETPARENT (b) TO (-1 (a)) ; SETPARENT (c) TO (-2 (a)) ; SETPARENT (d) TO (-1 (c)) ;
    SWITCHPARENT (b) ; REMPARENT (d) ;"""
    (window,) = engine(grammar).analyse(stream("a | b | c | d"))
    assert [token.parent for token in window] == [2, None, 1, None]


def test_a_real_grammar_with_blocks_runs():
    grammar = load_grammar(shared("data/cg/wild/nob/grammar.head.rlx"))
    text = '"<anklager>"\n\t"anklage" n m pl ind\n\t"anklager" n m sg ind\n"<om>"\n\t"om" pr\n'
    (window,) = Engine(grammar).analyse(text)
    (reading,) = window[0].readings
    assert "anklager-om" in [rule.name for rule in reading.trace]
