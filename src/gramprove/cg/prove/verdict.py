"""What was established about a rule. These records hold no reference to the grammar."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

from gramprove.cg.prove.sentence import Sentence


class Status(StrEnum):
    LIVE = "live"
    """It fires on the witness, which has been replayed through the whole grammar."""
    DEAD = "dead"
    """It fires on no input of any length, in any pass."""
    UNKNOWN = "unknown"
    """Neither was established."""


class Scope(StrEnum):
    ANY_INPUT = "any-input"
    LEXICON = "lexicon"
    """The proof holds for what the lexicon's analyser can emit."""


@dataclass(frozen=True)
class Obstacle:
    """Why a rule cannot fire on some class of input."""

    reason: str
    blockers: tuple[int, ...] = ()
    """Indexes into the grammar's rules: a minimal set that keeps this one from firing."""
    example: Sentence | None = None
    """It would fire on this if the blockers were gone."""
    example_needs_more: bool = False
    """Other rules block it too, so the example is for the rule on its own."""
    tests: tuple[int, ...] = ()
    """Indexes into the rule's tests: those that the proof needs."""
    has_one_cause: bool = False
    """One test, or the target or word form alone, is enough to keep it from firing."""


@dataclass(frozen=True)
class Verdict:
    rule: int
    """An index into the grammar's rules."""
    status: Status
    witness: Sentence | None = None
    scope: Scope | None = None
    obstacle: Obstacle | None = None
    """If dead."""
    doubt: str | None = None
    """If unknown: the construct or the budget that stood in the way."""
    on_ordinary_input: Obstacle | None = None
    """It needs static tags, or a second lemma or word form in a reading."""
    not_seen: Obstacle | None = None
    """It cannot fire on the words of a lexicon that is only a sample."""
    subsumed_by: int | None = None
