"""What the questions have in common: the classes of input, and the bound of a search."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from gramprove.cg.pipeline import Pipeline
from gramprove.cg.prove.model.inputs import ANY_INPUT, ORDINARY_INPUT, InputClass
from gramprove.cg.semantics.circuit import Budget, BudgetExceeded
from gramprove.cg.syntax.model import Grammar

if TYPE_CHECKING:
    pass
from gramprove.cg.prove.witnesses.whole_runs import STEPS_PER_ATTEMPT

T = TypeVar("T")


class InputChoice(NamedTuple):
    """Where sentences are taken from, and what a proof may be about."""

    searched: InputClass
    provable: tuple[tuple[str, InputClass], ...]
    """The scopes that an answer may have, widest first."""


def inputs_for(grammar: Grammar, pipeline: Pipeline) -> InputChoice:
    if (lexicon := pipeline.lexicon) is None:
        return InputChoice(
            ORDINARY_INPUT, (("any-input", ANY_INPUT), ("ordinary-input", ORDINARY_INPUT))
        )
    vocabulary = lexicon.vocabulary(grammar, ambiguity_classes=pipeline.ambiguity_classes)
    words = InputClass(ordinary=True, lexicon=vocabulary)
    return InputChoice(words, (("any-input", ANY_INPUT), *[("lexicon", words)] * lexicon.complete))


def within_budget(work: Callable[[Budget], T], whole: Budget | None = None) -> T | None:
    try:
        return work(Budget(STEPS_PER_ATTEMPT, whole))
    except BudgetExceeded:
        return None
