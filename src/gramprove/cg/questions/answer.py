"""What the questions have in common: the classes of input, and the bound of a search."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from gramprove.cg.prove.theory import ANY_INPUT, ORDINARY_INPUT, World
from gramprove.cg.semantics.circuit import Budget, BudgetExceeded
from gramprove.cg.syntax.model import Grammar

if TYPE_CHECKING:
    from gramprove.cg.lexicon import Lexicon

T = TypeVar("T")

STEPS_PER_ATTEMPT = 200_000


class Inputs(NamedTuple):
    """Where sentences are taken from, and what a proof may be about."""

    searched: World
    provable: tuple[tuple[str, World], ...]
    """The scopes that an answer may have, widest first."""


def inputs_for(grammar: Grammar, lexicon: Lexicon | None) -> Inputs:
    if lexicon is None:
        return Inputs(
            ORDINARY_INPUT, (("any-input", ANY_INPUT), ("ordinary-input", ORDINARY_INPUT))
        )
    words = World(ordinary=True, lexicon=lexicon.vocabulary(grammar))
    return Inputs(words, (("any-input", ANY_INPUT), *[("lexicon", words)] * lexicon.complete))


SCOPE_WORDING = {
    "any-input": "on any input",
    "ordinary-input": "on input without static tags, and with one lemma and word form to a reading",
    "lexicon": "on the lexicon's words",
}


def within_budget(work: Callable[[Budget], T], whole: Budget | None = None) -> T | None:
    try:
        return work(Budget(STEPS_PER_ATTEMPT, whole))
    except BudgetExceeded:
        return None


def until_exhausted(items: Iterator[T]) -> Iterator[T]:
    try:
        yield from items
    except BudgetExceeded:
        return
