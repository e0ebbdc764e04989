"""Packed counts and winners against plain enumeration, on seeded random grammars."""

import os
import random
from collections import Counter
from contextlib import suppress
from itertools import count

import pytest
from lfg import enumerator
from lfg.random_grammars import EXOTIC, focused_grammar, random_grammar

from gramprove.lfg import Grammar, forest, parse
from gramprove.lfg.budget import Budget
from gramprove.lfg.chart import Chart, Item
from gramprove.lfg.solver.access import Access
from gramprove.lfg.solver.graph import Graph
from gramprove.lfg.solver.steps import Builder

SEEDS = int(os.environ.get("GRAMPROVE_LFG_SEEDS", "70"))
MAX_CANDIDATES = 300


def by_the_book(source, grammar, words):
    return enumerator.readings(source, words, MAX_CANDIDATES)


def unpacked(source, grammar, words, limit=MAX_CANDIDATES):
    """The product's solver on one whole tree at a time, with nothing forgotten or merged."""
    compiled, fatal, budget = grammar.compiled, frozenset(source.nogood), Budget(10**9)
    chart = Chart(compiled.backbone, compiled.lexicon.lattice(" ".join(words)), "X", fatal, budget)
    steps = [step for item in chart.useful_items() for _, step, _ in item.ways]
    access = Access([program for step in steps for program in step.programs], compiled.relations)
    builder = Builder(access, fatal, budget, printable=True)
    built = count()

    def analyses(item, graph):
        if not isinstance(item, Item):
            yield graph, None, ()
            return
        for mother, step, daughter in item.ways:
            for first, above, early in analyses(mother, graph):
                for second, below, late in analyses(daughter, first):
                    if next(built) > limit:
                        raise enumerator.TooManyError
                    own = second.copy()
                    frame, branches = builder.take(own, step, above or builder.begin(own), below)
                    yield from ((b.graph, frame, early + late + b.marks) for b in branches)

    return [
        Counter(marks)
        for root in chart.roots
        for graph, _, marks in analyses(root, Graph())
        for _ in builder.settle(graph, ())
    ]


def ranked(readings, order):
    """The winners, and how many lose on each mark."""
    losses = {}
    for mark, sign in order:
        best = min((sign * reading[mark] for reading in readings), default=0)
        survivors = [reading for reading in readings if sign * reading[mark] == best]
        if len(survivors) < len(readings):
            losses[mark] = len(readings) - len(survivors)
        readings = survivors
    return readings, losses


def bag(profiles):
    return Counter(frozenset(profile.items()) for profile in profiles)


def check(source, grammar, words, expected, monkeypatch):
    """Gives the losses."""
    winners, losses = ranked(expected, source.order)
    listed = 2 * len(expected) if len(expected) <= 20 else 0
    result = parse(grammar, " ".join(words), max_readings=listed, explain=False)
    case = f"{words}\n{source.text()}"
    assert result.optimal == len(winners), case
    assert result.suboptimal == len(expected) - len(winners), case
    assert {rank.marks[0]: n for rank, n in result.losses.items()} == losses, case
    if listed:
        assert bag(r.marks for r in result.readings) == bag(expected), case
        assert bag(r.marks for r in result.readings if not r.loss) == bag(winners), case
    with monkeypatch.context() as patch:
        patch.setattr(forest, "MANY_STATES", 0)
        patch.setattr(forest, "HORIZONS", (1, 2))
        assert parse(grammar, " ".join(words), explain=False).count == result.count, case
    return losses


def load(source, folder):
    (folder / "grammar.lfg").write_text(source.text())
    grammar = Grammar(folder / "grammar.lfg")
    assert grammar.warnings == []
    return grammar


@pytest.mark.parametrize(("oracle", "exotic"), [(by_the_book, False), (unpacked, True)])
def test_random_grammars(tmp_path, monkeypatch, oracle, exotic):
    outranked = 0
    for seed in range(SEEDS):
        chance = random.Random(seed)
        source = random_grammar(chance, exotic)
        grammar = load(source, tmp_path)
        with suppress(enumerator.TooManyError):
            for length in (2, 3, 4):
                words = chance.choices("ab", k=length)
                expected = oracle(source, grammar, words)
                outranked += bool(check(source, grammar, words, expected, monkeypatch))
    assert outranked > SEEDS / 6


def test_each_construct_in_a_grammar_made_for_it(tmp_path, monkeypatch):
    chance, outranked = random.Random(0), 0
    for schema in EXOTIC * (SEEDS // 70 or 1):
        source = focused_grammar(chance, schema)
        grammar = load(source, tmp_path)
        for words in (chance.choices("ab", k=4), [*chance.sample("ab", 2), "c"]):
            expected = unpacked(source, grammar, words, limit=10**6)
            outranked += bool(check(source, grammar, words, expected, monkeypatch))
    assert outranked > len(EXOTIC)
