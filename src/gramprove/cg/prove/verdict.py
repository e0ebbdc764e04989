"""What was established about a rule. These records hold no reference to the grammar."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from gramprove.cg.prove.proofs.dead_rule import Need
from gramprove.cg.prove.sentence import Sentence
from gramprove.cg.syntax.model import Rule

Indexes = tuple[int, ...]


class Footprint(NamedTuple):
    tags: frozenset[str] | None = None
    """Every tag, case-folded, that a replayed sentence had or was given; None if unknown."""
    encodings: tuple[Indexes, ...] = ()
    """For each attempt at a proof, the rules that it encoded."""
    blockades: tuple[Indexes, ...] = ()
    """Blockers for which enabling rules were sought."""


def indexes_of(rules: Iterable[Rule]) -> Indexes:
    return tuple(sorted(rule.index for rule in rules))


class Status(StrEnum):
    """Whether a rule can fire."""

    LIVE = "live"
    """It fires on the witness, which has been replayed through the whole grammar."""
    DEAD = "dead"
    """It fires on no input of any length, in any pass."""
    UNKNOWN = "unknown"
    """Neither was established."""


class Scope(StrEnum):
    """The inputs that a proof is about."""

    ANY_INPUT = "any-input"
    LEXICON = "lexicon"
    """The proof holds for what the lexicon's analyser can emit."""
    PIPELINE = "pipeline"
    """It holds for whatever the declared tags or the analyser, and the earlier steps, can give."""


class Evidence(StrEnum):
    """What a witness shows."""

    COHORTS = "cohorts"
    """The stream is made up, and nothing says that the pipeline can give it."""
    TEXT = "text"
    """The analyser and the earlier grammars make this stream of some raw text."""
    CORPUS = "corpus"
    """It is a sentence of the user's corpus."""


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
    needs: tuple[Need, ...] = ()
    tests: tuple[int, ...] = ()
    """Indexes into the rule's `all_tests`. These and `needs` are what cannot be met together."""
    with_lexicon: bool = False
    is_minimal: bool = True
    """False if a budget ran out first, so that fewer of the blockers or tests may be enough."""
    scope: Scope = Scope.ANY_INPUT

    @property
    def has_one_cause(self) -> bool:
        """One test, or the target or word form alone, is enough to keep the rule from firing."""
        return not self.blockers and len(self.needs) + len(self.tests) == 1


@dataclass(frozen=True)
class Impasse:
    """How the search for a witness ended, where no proof was found either."""

    spoilers: tuple[int, ...] = ()
    """Indexes into the grammar's rules."""
    exhausted_budget: str | None = None
    scope: Scope = Scope.ANY_INPUT


@dataclass(frozen=True)
class Verdict:
    """What was established about one rule, and the evidence."""

    rule: int
    """An index into the grammar's rules."""
    status: Status
    witness: Sentence | None = None
    scope: Scope | None = None
    obstacle: Obstacle | None = None
    """If dead."""
    doubt: str | None = None
    """If unknown: the construct or the budget that stood in the way."""
    impasse: Impasse | None = None
    on_ordinary_input: Obstacle | None = None
    """It needs static tags, or a second lemma or word form in a reading."""
    not_seen: Obstacle | None = None
    """It cannot fire on the words of a lexicon that is only a sample."""
    subsumed_by: int | None = None
    unreal: str | None = None
    """How the pipeline was seen to spoil the witness, where no better one was found."""
    loops_on: Sentence | None = None
    """If unknown: a sentence that was tried for it, on which the grammar loops."""
    in_corpus: bool = False
    """The witness is a sentence of the user's corpus."""
    overturned: bool = False
    """A proof said that it is dead, and the interpreter showed otherwise: a bug in gramprove."""
    is_rough: bool = False
    """The witness has been replayed, but may have more words and tags than it needs."""
    footprint: Footprint = field(default=Footprint(), compare=False, repr=False)

    @property
    def evidence(self) -> Evidence | None:
        if self.witness is None:
            return None
        if self.in_corpus:
            return Evidence.CORPUS
        return Evidence.COHORTS if self.witness.raw is None else Evidence.TEXT

    def seen_in_corpus(self, sentence: Sentence) -> Verdict:
        """A corpus may have words that the pipeline lacks, so only a proof for any input errs."""
        return Verdict(
            self.rule,
            Status.LIVE,
            sentence,
            subsumed_by=self.subsumed_by,
            in_corpus=True,
            overturned=self.overturned or self.scope is Scope.ANY_INPUT,
        )

    @property
    def rests_on_witness(self) -> bool:
        """Whether replaying the witness is all it takes to confirm it."""
        return self.witness is not None and not (self.on_ordinary_input or self.not_seen)
