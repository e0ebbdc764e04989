"""What the order of a handful of rules, taken on their own in one section, does."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations
from typing import TYPE_CHECKING

from gramprove.cg.engine.api import Engine
from gramprove.cg.pipeline import Pipeline
from gramprove.cg.prove import Sentence, Status, compare_grammars, decide_rules, on_their_own
from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.errors import InputError

if TYPE_CHECKING:
    from gramprove.cg.lexicon import Lexicon

MAX_RULES = 5

Order = tuple[Rule, ...]


@dataclass(frozen=True)
class OrderClass:
    """Orders that no sentence was found to tell apart."""

    orders: tuple[Order, ...]
    proved: bool
    """They are proved to be equivalent."""
    readings_left: int
    """On the sample."""


@dataclass(frozen=True)
class OrderReport:
    """The orders of some rules, grouped by what they do, and the rules that each leaves dead."""

    classes: tuple[OrderClass, ...]
    """The least ambiguity first. Any two differ on one of `sentences`."""
    dead: dict[Order, tuple[Rule, ...]]
    sentences: tuple[Sentence, ...]
    readings: int
    """In the sample: the corpus if one was given, else `sentences`."""


def compare_orders(
    grammar: Grammar,
    rules: Sequence[Rule],
    *,
    lexicon: Lexicon | None = None,
    corpus: str | None = None,
    pipeline: Pipeline | None = None,
) -> OrderReport:
    """`corpus` is text in the CG stream format, on which to measure the ambiguity that is left."""
    if not 2 <= len(rules) <= MAX_RULES:
        raise InputError(f"name from 2 to {MAX_RULES} rules, not {len(rules)}", grammar.file)
    pipeline = Pipeline.given(pipeline, lexicon)
    versions = {
        order: on_their_own(pipeline.place(grammar), order) for order in permutations(rules)
    }
    engines = {order: Engine(version) for order, version in versions.items()}
    sentences: dict[Sentence, None] = {}
    dead = {}
    for order, version in versions.items():
        verdicts = decide_rules(version, version.rules, pipeline)
        sentences |= {verdict.witness: None for verdict in verdicts if verdict.witness}
        dead[order] = tuple(order[v.rule] for v in verdicts if v.status is Status.DEAD)

    outputs: dict[Order, list[str]] = {order: [] for order in versions}

    def behaviour(order: Order) -> tuple[str, ...]:
        fresh = list(sentences)[len(outputs[order]) :]
        outputs[order] += [engines[order].run(sentence.stream()) for sentence in fresh]
        return tuple(outputs[order])

    proved_like = {order: frozenset([order]) for order in versions}
    for a, b in _pairs_to_compare(list(versions)):
        if b not in proved_like[a] and behaviour(a) == behaviour(b):
            comparison = compare_grammars(versions[a], versions[b], pipeline=pipeline)
            if comparison.witness:
                sentences[comparison.witness] = None
            elif comparison.result == "equivalent":
                joined = proved_like[a] | proved_like[b]
                proved_like |= dict.fromkeys(joined, joined)

    groups: dict[tuple[str, ...], list[Order]] = {}
    for order in versions:
        groups.setdefault(behaviour(order), []).append(order)
    classes = [
        OrderClass(
            tuple(orders),
            proved=len(proved_like[orders[0]]) == len(orders),
            readings_left=_readings(
                "".join(results) if corpus is None else engines[orders[0]].run(corpus)
            ),
        )
        for results, orders in groups.items()
    ]
    sample = "".join(sentence.stream() for sentence in sentences) if corpus is None else corpus
    classes.sort(key=lambda each: each.readings_left)
    return OrderReport(tuple(classes), dead, tuple(sentences), _readings(sample))


def _pairs_to_compare(orders: list[Order]) -> Iterator[tuple[Order, Order]]:
    """Orders that differ in a swap of neighbours: every other pair is a chain of those."""
    for a, b in combinations(orders, 2):
        places = [n for n, (x, y) in enumerate(zip(a, b, strict=True)) if x is not y]
        if len(places) == 2 and places[1] - places[0] == 1:
            yield a, b


def _readings(stream: str) -> int:
    return stream.count('\n\t"')
