"""One suite under several rankings."""

from __future__ import annotations

import os
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Literal, NamedTuple

from gramprove.errors import InputError, Problem
from gramprove.files import StrPath
from gramprove.lfg.budget import DEFAULT_BUDGET
from gramprove.lfg.grammar import Grammar
from gramprove.lfg.notation.sections import read_source
from gramprove.lfg.parser import Result
from gramprove.lfg.ranking import Ranking
from gramprove.lfg.suite import Item, run_suite

_EXAMPLE = 'write version = 1, [variants], and lines such as strict = "OPTIMALITYORDER A NOGOOD B."'


class CoverageChange(NamedTuple):
    variant: str
    item: int
    """Its index in the suite."""
    change: Literal["lost", "gained"]


@dataclass(frozen=True)
class Comparison:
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
        name: list(run_suite(grammar, items, ranking=ranking, budget=budget, executor=executor))
        for name, ranking in rankings.items()
    }
    return Comparison(items, rankings, results)


def read_variants(path: StrPath, *, encoding: str | None = None) -> dict[str, Ranking]:
    """Named rankings from a TOML file."""
    text = read_source(path, encoding).replace("\u00a0", " ")
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not a file of variants: {error}", path, help=_EXAMPLE) from None
    if table.get("version") != 1:
        raise InputError("this release reads variants of `version = 1`", path, help=_EXAMPLE)
    variants = table.get("variants")
    if not isinstance(variants, dict) or not variants:
        raise InputError("the table [variants] is missing or empty", path, help=_EXAMPLE)
    rankings = {}
    for name, ranking in variants.items():
        if not isinstance(ranking, str):
            help = "a name that holds a period needs quotes"
            raise InputError(f"the variant {name} is not a ranking in quotes", path, help=help)
        line = text.count("\n", 0, text.index(ranking)) + 1 if ranking in text else None
        rankings[name] = Ranking.parse(ranking, file=os.fspath(path), line=line)
    return rankings


def unused_marks(grammar: Grammar, rankings: Mapping[str, Ranking]) -> Iterator[Problem]:
    """A misspelt mark would make a variant silently equal to another."""
    known = grammar.marks()
    for name, ranking in rankings.items():
        for mark in ranking.marks:
            if mark not in known:
                yield Problem(f"{name} ranks {mark}, which the grammar never introduces")
