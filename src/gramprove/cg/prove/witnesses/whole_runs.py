"""Looks for a sentence by what the whole run of a grammar does with it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from itertools import islice
from typing import TypeVar

from gramprove.cg.prove.model.inputs import InputClass
from gramprove.cg.prove.model.reach import reach_of
from gramprove.cg.prove.model.window import Shape
from gramprove.cg.prove.sentence import Sentence
from gramprove.cg.prove.witnesses.runnable import RunnableModel
from gramprove.cg.prove.witnesses.search import Pass, SentenceSearch
from gramprove.cg.semantics.circuit import Budget, BudgetExceeded
from gramprove.cg.syntax.model import Rule

T = TypeVar("T")

_MAX_EXTRA_ACTING = 12
_MAX_BYSTANDERS = 6
_BYSTANDERS_PER_TRY = 2
_ROUNDS = [(0, 1), (1, 1), (2, 2), (3, 3)]
"""Further words on each side, and passes over each section, from one round to the next."""


STEPS_PER_ATTEMPT = 200_000


def within_budget(work: Callable[[Budget], T]) -> T | None:
    try:
        return work(Budget(STEPS_PER_ATTEMPT))
    except BudgetExceeded:
        return None


def until_exhausted(items: Iterator[Sentence]) -> Iterator[Sentence]:
    try:
        yield from items
    except BudgetExceeded:
        return


class WholeRunSearch(SentenceSearch):
    """`subjects` are the rules that the question is about. The `silent` ones must never fire."""

    def __init__(
        self,
        model: RunnableModel,
        inputs: InputClass,
        subjects: Collection[Rule],
        silent: Collection[Rule] = (),
    ) -> None:
        super().__init__(model, inputs)
        self.subjects = [rule for rule in subjects if rule in model.facts.rank]
        self.silent = silent
        self.let_act(self.subjects)
        self.bound = (0, 0)
        """The most words, and readings to a word, among which a search has run to its end."""
        self._passes_per_section = 1

    def run(self, budget: Budget, rounds: slice) -> Iterator[Sentence]:
        for margin, passes in _ROUNDS[rounds]:
            self._passes_per_section = passes
            while budget.left > 0 and len(self.acting) <= len(self.subjects) + _MAX_EXTRA_ACTING:
                shape, allowance = self._shape(margin), Budget(STEPS_PER_ATTEMPT, budget)
                self.obstacles = []
                yield from until_exhausted(self.sentences(shape, allowance))
                loosened = [rule for rule in self.obstacles if rule not in self.silent]
                if not loosened and allowance.left > 0:
                    self.bound = max(self.bound, (shape.left + shape.right, shape.readings))
                    loosened = self._next_bystanders() if margin else []
                if not loosened:
                    break
                self.let_act(loosened)

    def _bystanders(self) -> list[Rule]:
        """Rules that spoil nothing, but without which what is sought may never come about."""
        ranks = [self.facts.rank[rule] for rule in self.subjects]

        def remoteness(rule: Rule) -> tuple[bool, bool, int]:
            rank = self.facts.rank[rule]
            between = min(ranks) < rank < max(ranks)
            rival = any(rule.target is subject.target for subject in self.subjects)
            return not between, not (between and rival), min(abs(rank - each) for each in ranks)

        return sorted(self.facts.order, key=remoteness)

    def _next_bystanders(self) -> list[Rule]:
        idle = (r for r in self._bystanders() if r not in self.acting and r not in self.silent)
        room = len(self.subjects) + _MAX_BYSTANDERS - len(self.acting)
        return list(islice(idle, max(0, min(room, _BYSTANDERS_PER_TRY))))

    def describe_bound(self) -> str:
        words, readings = self.bound
        if not words:
            return "the search ran out of budget"
        return (
            f"sentences of up to {words} words, with up to {readings} readings each, were searched"
        )

    def passes(self) -> Iterator[Pass]:
        facts = self.facts
        start, end = facts.sections_start, facts.sections_end
        yield Pass(range(start))
        for section in sorted({rule.section for rule in self.acting if rule.section}):
            yield Pass(range(start, facts.end_of_section(section - 1)), settled=True)
            ranks = range(start, facts.end_of_section(section))
            yield from [Pass(ranks)] * self._passes_per_section
        yield Pass(range(start, end), settled=True)
        yield Pass(range(end, len(facts.order)))

    def _shape(self, margin: int) -> Shape:
        reach = reach_of(
            self.model.grammar, (t for r in self.subjects for t in (*r.tests, *r.far_tests))
        )
        return Shape(reach.left + 1 + margin, reach.right + margin, 3 + (margin > 0) + (margin > 2))
