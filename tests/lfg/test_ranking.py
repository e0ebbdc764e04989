import pytest

from gramprove.errors import InputError
from gramprove.lfg import Ranking, parse

CHOICES = "w W * {@(M A) | @(M B) | @(M B) @(M B) | @(M C) | (^ F)=x}. x W * {@(M A) | @(M B)}."


@pytest.fixture
def marked(grammar):
    return grammar("S --> W.", CHOICES, "M(_m) = _m $ o::*.")


@pytest.mark.parametrize(
    ("ranking", "word", "count", "winners"),
    [
        ("OPTIMALITYORDER", "w", "5", ["", "A", "B", "BB", "C"]),
        ("OPTIMALITYORDER A B", "w", "2+3", ["", "C"]),
        ("OPTIMALITYORDER +B +A", "w", "1+4", ["BB"]),
        ("OPTIMALITYORDER +A +B", "w", "1+4", ["A"]),
        ("OPTIMALITYORDER B NOGOOD +A", "w", "1+2", ["A"]),
        ("OPTIMALITYORDER A B", "x", "1+1", ["B"]),
        ("OPTIMALITYORDER (A B)", "x", "2", ["A", "B"]),
        ("OPTIMALITYORDER (+A +C)", "w", "2+3", ["A", "C"]),
        ("OPTIMALITYORDER (A NEUTRAL)", "x", "2", ["A", "B"]),
        ("OPTIMALITYORDER *A *B", "x", "*1+1", ["B"]),
        ("OPTIMALITYORDER A STOPPOINT B", "x", "1", ["B"]),
        ("OPTIMALITYORDER A STOPPOINT *B", "x", "*1+1", ["B"]),
        ("OPTIMALITYORDER A STOPPOINT B STOPPOINT", "x", "1", ["B"]),
        ("OPTIMALITYORDER A B STOPPOINT", "x", "1+1", ["B"]),
        ("OPTIMALITYRANKING NEUTRAL A B", "x", "1+1", ["A"]),
        ("OPTIMALITYRANKING A B NEUTRAL", "x", "1+1", ["A"]),
        ("OPTIMALITYRANKING B NEUTRAL C NO-GOOD A.", "w", "1+3", ["BB"]),
        ("OPTIMALITYRANKING NOGOOD A B", "x", "0", []),
    ],
)
def test_winners(marked, ranking, word, count, winners):
    result = parse(marked, word, ranking=Ranking.parse(ranking), max_readings=9)
    optimal = [r for r in result.readings if not r.loss]
    assert result.count == count
    assert sorted("".join(m * n for m, n in r.marks.items()) for r in optimal) == winners


def test_a_loser_names_the_mark_that_decided(marked):
    result = parse(marked, "w", ranking=Ranking.parse("OPTIMALITYORDER A +B"), max_readings=9)
    losses = [(str(r.loss.rank), r.loss.marks, r.loss.optimal_marks) for r in result.readings[1:]]
    assert losses == [("+B", 1, 2), ("+B", 0, 2), ("+B", 0, 2), ("A", 1, 0)]
    assert {str(rank): n for rank, n in result.losses.items()} == {"A": 1, "+B": 3}


def test_the_two_notations_run_in_opposite_directions():
    old = "OPTIMALITYRANKING Best Good NEUTRAL Poor Worst NOGOOD Off."
    new = "OPTIMALITYORDER Off NOGOOD Worst Poor +Best +Good."
    assert str(Ranking.parse(old)) == new
    assert Ranking.parse(new).in_1997_notation() == old
    assert Ranking.parse("OPTIMALITYORDER +Good Poor").in_1997_notation() is None


def test_nogood_saves_work_and_a_dispreference_does_not(grammar):
    loaded = grammar("S --> {A+ | S: M $ o::*; S}.")
    fatal, ranked = (
        parse(loaded, "a " * 12, ranking=Ranking.parse(f"OPTIMALITYORDER {text}"))
        for text in ("M NOGOOD", "NOGOOD M")
    )
    assert (fatal.count, ranked.optimal) == ("1", 1)
    assert fatal.steps * 5 < ranked.steps


@pytest.mark.parametrize(
    "text",
    [
        "A B",
        "OPTIMALITYORDER (A +B)",
        "OPTIMALITYORDER (A B",
        "OPTIMALITYRANKING A B NOGOOD",
        "OPTIMALITYRANKING +A NEUTRAL",
        "OPTIMALITYRANKING NOGOOD A NEUTRAL",
    ],
)
def test_an_ambiguous_or_faulty_ranking_is_refused(text):
    with pytest.raises(InputError):
        Ranking.parse(text)
