"""The German grammar against the results that Kuhn and Rohrer report."""

import pytest
from lfg import paper

from gramprove.lfg import Grammar, Item, compare, parse, read_variants

from support import ROOT, shared


@pytest.fixture(scope="module")
def german():
    return Grammar(ROOT / "examples/lfg/german.lfg")


@pytest.fixture
def text():
    return shared(paper.PAPER).read_text("utf-8")


def optimal_readings(german, sentences):
    items = [Item(sentence, "paper", 1, 1) for sentence in sentences]
    comparison = compare(german, items, read_variants(ROOT / "examples/lfg/variants.toml"))
    rows = zip(*comparison.results.values(), strict=True)
    return [[result.optimal for result in row] for row in rows], comparison.coverage_changes()


def test_figure_1(german, text):
    sentences, expected = zip(*paper.figure_1(text), strict=True)
    found, changes = optimal_readings(german, sentences)
    assert (len(found), found) == (7, list(expected))
    assert [(c.variant[0], c.item + 1) for c in changes] == [("c", 1), ("d", 1), ("d", 2)]


@pytest.mark.parametrize(
    ("number", "subject", "decisive"),
    [(3, "'Anna'", "+VORFELDSUBJ"), (5, "'Otto'", "+SELRESTRANIM"), (7, "'Kneipe'", "EMPTYNOUN")],
)
def test_the_preferred_reading_wins(german, text, number, subject, decisive):
    winner, loser = parse(german, paper.example(text, number), max_readings=9).readings
    structures = winner.fstructures
    assert structures[structures[1].attributes["SUBJ"]].attributes["PRED"] == subject
    assert (winner.loss, str(loser.loss.rank)) == (None, decisive)


def test_the_appendix_has_the_catalan_numbers_of_readings(german, text):
    found, _ = optimal_readings(german, paper.appendix(text))
    assert found == [[readings] * 4 for readings in (1, 2, 5, 14, 42)] * 8
