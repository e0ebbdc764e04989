"""Witnesses are the simplest sentences, not merely valid ones."""

import pytest

from gramprove.cg.check import check_grammar
from gramprove.cg.semantics.samples import samples
from gramprove.cg.syntax.parser import parse_grammar
from gramprove.cg.syntax.tags import parse_tag


def last_witness(rules):
    return (
        check_grammar(parse_grammar(f"LIST Order = det adj adv n sg ;\nSECTION\n{rules}"))
        .verdicts[-1]
        .witness
    )


def simplest(rules):
    cohorts = last_witness(rules).summary().split(" | ")
    return " | ".join("/".join(sorted(cohort.split("/"))) for cohort in cohorts)


@pytest.mark.parametrize(
    ("rules", "sentence"),
    [
        ("REMOVE (v) ;", "_/v"),
        ("REMOVE (adv) (-1 (det)) (0 (adj)) (1 (n)) ;", "det | adj/adv | n"),
        ("REMOVE (v) (NOT 1 (n)) (NOT *-1 (det)) ;", "_/v"),
        ("REMOVE (v) (*1 (sg n)) ;", "_/v | n sg"),
        ("REMOVE (v) (2 (n)) ;", "_/v | _ | n"),
        ("REMOVE (v) (1C (n)) ; REMOVE (v) (1 (n)) ;", "_/v | _/n"),
        ("REMOVE (v) (NOT 1 (*)) ; REMOVE (v) ;", "_/v | _"),
    ],
)
def test_nothing_is_there_that_need_not_be(rules, sentence):
    assert simplest(rules) == sentence


def test_a_lemma_lends_its_spelling_to_the_word_form():
    assert last_witness('ADD (k) ("casa" n) ;').stream() == '"<casa>"\n\t"casa" n\n'


@pytest.mark.parametrize(
    "spelling",
    [r'"<\p{Lu}.*>"r', '"(ab|cd)+e{2,3}"r', r'"\d+[.,]\d+"r', '"[^a-z]x?"r', "/^@.+>$/r", "<W<0>"],
)
def test_a_pattern_has_a_sample(spelling):
    assert samples(parse_tag(spelling))


def test_a_pattern_that_matches_nothing_has_none():
    assert samples(parse_tag('"a(?=b)c"r')) == ()
