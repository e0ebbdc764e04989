"""Packed counts and winners against plain enumeration, on seeded random grammars."""

import os
import random
from collections import Counter
from itertools import count, product

import pytest
from lfg import enumerator
from lfg.random_grammars import random_grammar

from gramprove.lfg import Grammar, forest, parse
from gramprove.lfg.budget import Budget
from gramprove.lfg.chart import Chart, Item
from gramprove.lfg.solver.access import Access
from gramprove.lfg.solver.graph import Graph
from gramprove.lfg.solver.steps import Builder

SEEDS = int(os.environ.get("GRAMPROVE_LFG_SEEDS", "110"))
MAX_CANDIDATES = 300


def by_the_book(source, grammar, words):
    return enumerator.readings(source, words, MAX_CANDIDATES)


def unpacked(source, grammar, words):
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
                    if next(built) > MAX_CANDIDATES:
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


@pytest.mark.parametrize(("oracle", "exotic"), [(by_the_book, False), (unpacked, True)])
def test_counts_winners_and_losses_equal_those_of_enumeration(
    tmp_path, monkeypatch, oracle, exotic
):
    ambiguous = outranked = 0
    for seed in range(SEEDS):
        chance = random.Random(seed)
        source = random_grammar(chance, exotic)
        (tmp_path / "grammar.lfg").write_text(source.text())
        grammar = Grammar(tmp_path / "grammar.lfg")
        assert all("no rule or entry" in warning.message for warning in grammar.warnings)
        for length in (2, 3, 4):
            words = chance.choice(list(product("ab", repeat=length)))
            try:
                expected = oracle(source, grammar, words)
            except enumerator.TooManyError:
                break
            winners, losses = ranked(expected, source.order)
            listed = 2 * len(expected) if len(expected) <= 20 else 0
            result = parse(grammar, " ".join(words), max_readings=listed)
            case = f"seed {seed}, {words}\n{source.text()}"
            assert result.optimal == len(winners), case
            assert result.suboptimal == len(expected) - len(winners), case
            assert {rank.marks[0]: n for rank, n in result.losses.items()} == losses, case
            if listed:
                assert bag(r.marks for r in result.readings) == bag(expected), case
                assert bag(r.marks for r in result.readings if not r.loss) == bag(winners), case
            with monkeypatch.context() as patch:
                patch.setattr(forest, "MANY_STATES", 0)
                patch.setattr(forest, "HORIZONS", (1, 2))
                assert parse(grammar, " ".join(words)).count == result.count, case
            ambiguous += len(expected) > 1
            outranked += bool(losses)
    print(f"{ambiguous} ambiguous sentences, {outranked} with losers")
    assert ambiguous > SEEDS / 3
    assert outranked > SEEDS / 6
