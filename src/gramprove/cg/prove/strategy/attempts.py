"""Whether one rule can fire: cheap searches first, then proofs, then the costly searches."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import TypeVar

from gramprove.cg.prove.model.inputs import InputClass
from gramprove.cg.prove.model.reach import MAX_REACH, reach_of
from gramprove.cg.prove.model.window import Shape
from gramprove.cg.prove.proofs.dead_rule import Proof, prove
from gramprove.cg.prove.proofs.far_steps import prove_by_far_step
from gramprove.cg.prove.proofs.short_windows import prove_on_short_windows, room_for
from gramprove.cg.prove.proofs.subsumption import find_subsumer
from gramprove.cg.prove.sentence import Sentence
from gramprove.cg.prove.verdict import Impasse, Obstacle, Scope, Status, Verdict, indexes_of
from gramprove.cg.prove.witnesses.enablers import (
    LONG_GAP,
    enablers_among,
    gap_after,
    rewriters_needed,
    rules_below,
)
from gramprove.cg.prove.witnesses.firing import FiringSearch
from gramprove.cg.prove.witnesses.runnable import RunnableModel
from gramprove.cg.prove.witnesses.second_opinion import firing_despite
from gramprove.cg.prove.witnesses.work_log import WorkLog
from gramprove.cg.prove.wording.reasons import describe_doubt, describe_obstacle
from gramprove.cg.semantics.circuit import Budget, BudgetExceeded
from gramprove.cg.semantics.steps import SCANS, modifiers_of
from gramprove.cg.syntax.model import Rule, RuleType

T = TypeVar("T")

_Strategy = Callable[[Budget], Sentence | Proof | None]

STEPS_PER_RULE = 1_200_000
STEPS_PER_RULE_WITH_LEXICON = 120_000
STEPS_PER_STRATEGY = 80_000
STEPS_PER_SECOND_TRY = 320_000
_MAX_ACTING = 14
_MAX_EXTRA_REACH = 3
_SHORT_GAP = 8
_WIDEST = 14
_MAX_ADOPTED = 10
_ROUNDS_OF_REWRITERS = 3


class Attempts:
    """Whether one rule can fire on one class of input."""

    def __init__(
        self,
        model: RunnableModel,
        goal: Rule,
        inputs: InputClass,
        log: WorkLog,
        *,
        rough: bool = False,
    ) -> None:
        self._model = model
        self._facts = model.facts
        self._goal = goal
        self._inputs = inputs
        self._log = log
        self._rough = rough
        self._search = FiringSearch(model, goal, inputs, log, rough=rough)
        self._proved_with: tuple[Collection[Rule], bool] = (), False
        self._budget = Budget(STEPS_PER_RULE_WITH_LEXICON if inputs.lexicon else STEPS_PER_RULE)
        self._suspected: set[Rule] = set()
        self._subsuming: Rule | None = None
        self._exhausted: str | None = None
        # A later test may start where an earlier one has ended.
        chained = [(*goal.tests, *goal.far_tests[:1]), goal.far_tests[1:]]
        chained += [block.tests for block in model.enclosing(goal)]
        lefts, rights, _ = zip(*(reach_of(model.grammar, tests) for tests in chained), strict=True)
        self._reach = Shape(min(sum(lefts), MAX_REACH), min(sum(rights), MAX_REACH))

    def run(self, *, thorough: bool = True) -> Sentence | Proof | None:
        cut_short: list[_Strategy] = []
        for strategy in chain(
            self._quick_strategies(), self._slow_strategies() if thorough else ()
        ):
            left = self._budget.left
            if outcome := self._within_budget(strategy):
                return self._as_text(outcome)
            if left - self._budget.left > STEPS_PER_STRATEGY:
                cut_short.append(strategy)
            if self._budget.left < 0:
                break
        if not thorough:
            return None
        outcomes = (self._within_budget(each, STEPS_PER_SECOND_TRY) for each in cut_short[::-1])
        return self._at_random() or self._as_text(next(filter(None, outcomes), None))

    def _as_text(self, outcome: Sentence | Proof | None) -> Sentence | Proof | None:
        """Where the analyser would not give these words so, a roomier search may do better."""
        is_untold = isinstance(outcome, Sentence) and outcome.raw is None
        if is_untold and self._inputs.lexicon and self._model.reader:
            better = self._within_budget(partial(self._search.attempt, self._roomy_shape()))
            return better if better and better.raw else outcome
        return outcome

    def _quick_strategies(self) -> Iterator[_Strategy]:
        search, reach = self._search, self._reach
        snug = Shape(reach.left + 1, reach.right + (self._goal.type is RuleType.DELIMIT))
        yield partial(search.attempt, snug)
        if self._subsumer() is None:  # no room can keep a subsuming rule quiet
            yield partial(search.attempt, self._roomy_shape())
        yield partial(self._prove, search.obstacles)
        if not search.obstacles:
            yield partial(prove_by_far_step, self._model, self._goal, self._inputs)

    def _slow_strategies(self) -> Iterator[_Strategy]:
        search, model, goal = self._search, self._model, self._goal
        already_tried = set(search.obstacles)
        if not search.obstacles:
            yield partial(search.attempt, self._roomy_shape(extra=3))
        if not search.obstacles:
            yield partial(prove_on_short_windows, model, goal, self._inputs)
            left, right, _ = room_for(goal.tests)
            if max(left - self._reach.left, right - self._reach.right) > _MAX_EXTRA_REACH:
                yield partial(search.attempt, Shape(min(left, _WIDEST), min(right, _WIDEST)))
        yield partial(self._attempt_with_effects, search)
        blockers, culprits = list(search.acting), search.culprits
        gap = gap_after(self._facts, blockers, goal) if blockers else []
        scans = any(modifiers_of(step) & SCANS for step in self._facts.steps(goal))
        with_culprits = [partial(self._prove, culprits, comparing_scans=scans)]
        with_culprits *= scans or set(culprits) != already_tried
        with_gap = [partial(self._prove, [*culprits, *gap])] * (0 < len(gap) <= LONG_GAP)
        if blockers:
            self._log.blockades.append(indexes_of(blockers))
        searches = (
            partial(self._attempt_enabled, enablers, second_pass=False)
            for enablers in enablers_among(model, gap, goal, blockers)
        )
        if len(gap) <= _SHORT_GAP:
            yield from chain(with_culprits, with_gap, searches)
        else:  # most rules that get this far are live, so one search comes before the proofs
            yield from chain(islice(searches, 1), with_culprits, searches, with_gap)
        below = rules_below(self._facts, goal) if blockers else []
        for enablers in enablers_among(model, below, goal, blockers):
            yield partial(self._attempt_enabled, enablers, second_pass=True)
        yield from self._with_needed_rewriters()

    def _at_random(self) -> Sentence | None:
        """What the model does not know of, such as a quirk of a cache, chance may hit on."""
        blockers = self._search.culprits[:_MAX_ACTING]
        sentences = firing_despite(self._model, self._goal, blockers, self._inputs)
        return next(filter(None, map(self._search.adopt, islice(sentences, _MAX_ADOPTED))), None)

    def _with_needed_rewriters(self) -> Iterator[_Strategy]:
        """What defeats the proof shows which rules a witness may need."""
        if not self._facts.rewriters:
            return
        goal, rank, culprits = self._goal, self._facts.rank, self._search.culprits
        tried: list[Rule] = []
        for _ in range(_ROUNDS_OF_REWRITERS):
            find = partial(rewriters_needed, self._model, goal, culprits, self._inputs, tried)
            if not (needed := self._within_budget(find)):
                return
            tried += needed
            later = any(rank[rule] > rank[goal] for rule in needed)
            yield partial(self._attempt_enabled, needed, second_pass=later and goal.section > 0)
            yield partial(self._prove, [*culprits, *tried])

    def _within_budget(
        self,
        strategy: Callable[[Budget], T | None],
        steps: int = STEPS_PER_STRATEGY,
        *,
        extra: bool = False,
    ) -> T | None:
        """An `extra` step follows the verdict, and does not count against the rule's budget."""
        try:
            return strategy(Budget(steps, None if extra else self._budget))
        except BudgetExceeded as error:
            self._exhausted = str(error)
            return None

    def _prove(
        self, encoded: Collection[Rule], budget: Budget, *, comparing_scans: bool = False
    ) -> Proof | None:
        self._proved_with = encoded, comparing_scans
        self._log.encodings.append(indexes_of(encoded))
        return prove(
            self._model, self._goal, encoded, self._inputs, budget, comparing_scans=comparing_scans
        )

    def reprove(self, inputs: InputClass) -> Proof | None:
        """The proof that was just found, for a wider class of input."""
        model, goal, (encoded, comparing_scans) = self._model, self._goal, self._proved_with
        again = partial(prove, model, goal, encoded, inputs, comparing_scans=comparing_scans)
        alone = (
            partial(f, model, goal, inputs) for f in (prove_by_far_step, prove_on_short_windows)
        )
        proofs = (
            self._within_budget(each, STEPS_PER_SECOND_TRY, extra=True) for each in (again, *alone)
        )
        return next(filter(None, proofs), None)

    def _roomy_shape(self, rules: Collection[Rule] = (), extra: int = 1) -> Shape:
        """Room for the goal, and for the contexts of the rules that act on its context."""
        others = reach_of(self._model.grammar, (test for rule in rules for test in rule.tests))
        return Shape(
            self._reach.left + 1 + extra + min(others.left, _MAX_EXTRA_REACH),
            self._reach.right + 1 + extra + min(others.right, _MAX_EXTRA_REACH),
            readings=4 + extra,
        )

    def _attempt_with_effects(self, search: FiringSearch, budget: Budget) -> Sentence | None:
        """Rules that cannot stay quiet are allowed to act, until a witness turns up or none can."""
        while True:
            if search.obstacles:
                search.let_act(search.obstacles)
            elif search is self._search:
                return None
            if len(search.acting) > _MAX_ACTING:
                return None
            shape = self._roomy_shape(search.acting, extra=0)
            if witness := search.attempt(shape, budget):
                return witness
            if not search.obstacles:
                return None

    def _attempt_enabled(
        self, enablers: list[Rule], budget: Budget, *, second_pass: bool
    ) -> Sentence | None:
        """Some rule must change the window after the blockers have looked at it."""
        search = FiringSearch(
            self._model, self._goal, self._inputs, self._log, second_pass=second_pass
        )
        search.let_act([*self._search.acting, *enablers])
        return self._attempt_with_effects(search, budget)

    def live(self, witness: Sentence) -> Verdict:
        return Verdict(
            self._goal.index,
            Status.LIVE,
            witness,
            subsumed_by=self._subsumer(),
            is_rough=self._rough,
        )

    def dead(self, proof: Proof, scope: Scope) -> Verdict:
        return Verdict(
            self._goal.index, Status.DEAD, scope=scope, obstacle=self.obstacle(proof, scope)
        )

    def unknown(self, scope: Scope) -> Verdict:
        spoilers = indexes_of(self._search.acting or self._search.obstacles)
        impasse = Impasse(spoilers, self._exhausted, scope)
        doubt = describe_doubt(self._model, self._goal, impasse)
        return Verdict(
            self._goal.index,
            Status.UNKNOWN,
            doubt=doubt,
            impasse=impasse,
            subsumed_by=self._subsumer(),
        )

    def obstacle(self, proof: Proof, scope: Scope = Scope.ANY_INPUT) -> Obstacle:
        obstacle = Obstacle(
            reason="",
            blockers=indexes_of(proof.blockers),
            needs=proof.needs,
            tests=tuple(
                n
                for n, test in enumerate(self._goal.all_tests)
                if any(test is t for t in proof.tests)
            ),
            with_lexicon=scope is Scope.LEXICON,
            scope=scope,
            is_minimal=proof.is_minimal,
        )
        obstacle = replace(
            obstacle, reason=describe_obstacle(self._model.grammar, self._goal, obstacle)
        )
        if not proof.blockers:
            return obstacle
        others = [rule for rule in self._model.grammar.rules if rule is not self._goal]
        for without in (proof.blockers, others):
            search = FiringSearch(self._model, self._goal, self._inputs, self._log, without=without)
            if example := self._within_budget(
                partial(search.attempt, self._roomy_shape()), extra=True
            ):
                return replace(obstacle, example=example, example_needs_more=without is others)
        return obstacle

    def _subsumer(self) -> int | None:
        """A subsuming rule cannot stay quiet, so it is one that stood in the search's way."""
        suspects = {*self._search.acting, *self._search.obstacles} - self._suspected
        if suspects and self._subsuming is None:
            self._suspected |= suspects
            find = partial(find_subsumer, self._model, self._goal, suspects)
            self._subsuming = self._within_budget(find, extra=True)
        return None if self._subsuming is None else self._subsuming.index
