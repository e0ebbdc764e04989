"""Questions about one cohort that the prover puts to a vocabulary, such as a lexicon."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from gramprove.cg.semantics.atoms import Atom


class Analysis(NamedTuple):
    """One level of a reading. The lemma has its quotes."""

    lemma: str
    tags: tuple[str, ...]


Reading = tuple[Analysis, ...]
"""The main reading, then its subreadings from level 1 down."""


class Word(NamedTuple):
    """A cohort of input. The form has its quotes and brackets."""

    form: str
    readings: tuple[Reading, ...]


class Demand(NamedTuple):
    """That reading number `reading` of the cohort does, or does not, have `atom` at `level`.

    Every level also has the cohort's word form. Level -1 is the deepest subreading, and None is all
    levels merged. A level that the reading lacks has no atom. Without an atom, the demand is that
    the level exists.
    """

    reading: int
    level: int | None
    atom: Atom | None
    holds: bool


AMBIGUITY = Demand(0, sys.maxsize, None, True)
"""That the word has several readings. Only `refute` takes it, and may pass over it."""


@dataclass(frozen=True)
class Supply:
    """A word that meets the demands: reading number i of the demands is `word.readings[met[i]]`."""

    word: Word
    met: tuple[int, ...]


@dataclass(frozen=True)
class Conflict:
    """A few of the demands, the fewer the better, that no word was found to meet together."""

    demands: tuple[Demand, ...]
    proven: bool
    """No word can meet them. If False, there may be one that was not found."""


class Vocabulary(Protocol):
    def supply(self, readings: int, demands: Sequence[Demand]) -> Supply | Conflict:
        """A word with a reading for each of `readings` numbers; two may share one."""
        ...

    def words(self, demands: Sequence[Demand]) -> Iterator[Word]:
        """Some of the words that meet the demands, those with the fewest other readings first."""
        ...

    def refute(self, readings: int, demands: Sequence[Demand]) -> Conflict | None:
        """A proven conflict, or None if a word may meet the demands."""
        ...
