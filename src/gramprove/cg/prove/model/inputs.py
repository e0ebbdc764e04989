"""The classes of input that a question can be about."""

from __future__ import annotations

from dataclasses import dataclass

from gramprove.cg.prove.model.arrivals import Arrivals
from gramprove.cg.semantics.vocabulary import Vocabulary


@dataclass(frozen=True)
class InputClass:
    """The inputs that a question is about."""

    ordinary: bool
    """One word form to a cohort, one lemma to a reading, and no static tags."""
    lexicon: Vocabulary | None = None
    """Every cohort is one of its words, or has some of the readings of one."""
    arrivals: Arrivals | None = None
    """In the place of `lexicon`: the words are made up, but within these bounds."""


ANY_INPUT = InputClass(ordinary=False)


ORDINARY_INPUT = InputClass(ordinary=True)
