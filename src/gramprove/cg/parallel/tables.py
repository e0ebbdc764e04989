"""Solves a small problem without search. Bit m of a truth table stands for the model m."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial, reduce
from operator import and_, invert, or_

from gramprove.cg.parallel.logic import bits_of
from gramprove.cg.parallel.problem import Problem

MAX_VARIABLES = 16


def models(problem: Problem, *, ordered: bool) -> Iterator[int]:
    """Those in which the applications that the engine accepts hold, from the best."""
    columns, by_count = _tables(problem.size)
    required, wanted = problem.evaluate(
        columns, lambda parts: reduce(or_, parts, 0), partial(reduce, and_), invert
    )
    table = reduce(and_, required, (1 << (1 << problem.size)) - 1)
    for condition in wanted if ordered else _fewest_failures(table, wanted):
        table = table & condition or table
    for layer in reversed(by_count):
        yield from bits_of(table & layer)


def _fewest_failures(table: int, wanted: list[int]) -> list[int]:
    """Counts failures in all models at once. For each binary digit, from the top, where it is 0."""
    digits = [0] * len(wanted).bit_length()
    for condition in wanted:
        carry, place = table & ~condition, 0
        while carry:
            digits[place], carry = digits[place] ^ carry, digits[place] & carry
            place += 1
    return [~digit for digit in reversed(digits)]


@cache
def _tables(size: int) -> tuple[list[int], list[int]]:
    """The table of each variable, and of each number of true variables."""
    if size == 0:
        return [], [1]
    (columns, by_count), half = _tables(size - 1), 1 << (size - 1)
    columns = [*(column | column << half for column in columns), ((1 << half) - 1) << half]
    pairs = zip([*by_count, 0], [0, *by_count], strict=True)
    return columns, [without | with_last << half for without, with_last in pairs]
