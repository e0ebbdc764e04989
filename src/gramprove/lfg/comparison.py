"""One suite under several rankings."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Literal, NamedTuple

from gramprove.errors import InputError, Problem
from gramprove.lfg.budget import DEFAULT_BUDGET
from gramprove.lfg.grammar import Grammar
from gramprove.lfg.parser import Result
from gramprove.lfg.ranking import Ranking
from gramprove.lfg.suite import Item, run_suite


class CoverageChange(NamedTuple):
    """A sentence that a variant covers and the baseline does not, or the other way round."""

    variant: str
    item: int
    """Its index in the suite."""
    change: Literal["lost", "gained"]


@dataclass(frozen=True)
class Comparison:
    """What `compare` gives: under each name, a ranking and a result for every item."""

    items: Sequence[Item]
    rankings: Mapping[str, Ranking]
    results: Mapping[str, Sequence[Result]]

    def coverage_changes(self) -> list[CoverageChange]:
        """Where a variant has readings and the first one has none, or the other way round."""
        (_, baseline), *others = self.results.items()
        return [
            CoverageChange(name, index, "gained" if new.optimal else "lost")
            for name, results in others
            for index, (old, new) in enumerate(zip(baseline, results, strict=True))
            if None not in (old.optimal, new.optimal) and bool(old.optimal) != bool(new.optimal)
        ]


def compare(
    grammar: Grammar,
    items: Sequence[Item],
    rankings: Mapping[str, Ranking],
    *,
    budget: int = DEFAULT_BUDGET,
    executor: Executor | None = None,
) -> Comparison:
    """Parse every item under every named ranking. The first is the baseline."""
    if not rankings:
        raise InputError("there are no variants to compare")
    results = {
        name: list(
            run_suite(
                grammar, items, ranking=ranking, budget=budget, executor=executor, explain=False
            )
        )
        for name, ranking in rankings.items()
    }
    return Comparison(items, rankings, results)


def unused_marks(grammar: Grammar, rankings: Mapping[str, Ranking]) -> Iterator[Problem]:
    """A misspelt mark would make a variant silently equal to another."""
    lacking = grammar.marks_lacking(mark for each in rankings.values() for mark in each.marks)
    for name, ranking in rankings.items():
        for mark in ranking.marks:
            if mark in lacking:
                yield Problem(f"{name} ranks {mark}, which the grammar never introduces")
