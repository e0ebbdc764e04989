"""Looks for a witness: a sentence on which one rule fires."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice, takewhile

from gramprove.cg.engine.replay import Firing
from gramprove.cg.engine.state import LoopError
from gramprove.cg.prove.model import actions
from gramprove.cg.prove.model.guesses import subject_of
from gramprove.cg.prove.model.inputs import ORDINARY_INPUT, InputClass
from gramprove.cg.prove.model.rule_conditions import Trial
from gramprove.cg.prove.model.window import Shape, Window
from gramprove.cg.prove.sentence import Sentence
from gramprove.cg.prove.verdict import Verdict
from gramprove.cg.prove.witnesses.runnable import RunnableModel
from gramprove.cg.prove.witnesses.search import Pass, SentenceSearch, Stretch
from gramprove.cg.prove.witnesses.spelling import Candidate
from gramprove.cg.prove.witnesses.work_log import WorkLog
from gramprove.cg.semantics.circuit import Budget, BudgetExceeded
from gramprove.cg.syntax.model import Phase, Rule, RuleType
from gramprove.errors import GramproveError

_MORE_TRIES = 3


class FiringSearch(SentenceSearch):
    """With `second_pass`, the rules of the sections all run once before the goal's own pass.

    If `rough`, a sentence is left as the solver made it, for `polished` to shrink if it is shown.
    """

    def __init__(
        self,
        model: RunnableModel,
        goal: Rule,
        inputs: InputClass,
        log: WorkLog,
        *,
        without: Collection[Rule] = (),
        second_pass: bool = False,
        rough: bool = False,
    ) -> None:
        super().__init__(model, inputs)
        self.goal = goal
        self._log = log
        self._without = frozenset(without)
        self._second_pass = second_pass
        self._rough = rough

    def encode(self, window: Window) -> list[Stretch]:
        circuit, blocks = window.circuit, list(self.model.enclosing(self.goal))
        window.links.blocks = {block.index: block for block in blocks}
        stretches = list(self.run_passes(window.input, self._passes()))
        for rule in (*blocks[::-1], self.goal):
            # A WITH is tried before the rules in it have acted.
            met = [each for each in stretches if self.facts.rank[rule] in each.ranks]
            moment = (met if met and rule in blocks else stretches)[-1].moment
            trial = Trial(self.model.conditions(rule), moment, hopeful=True)
            places = subject_of(window, rule).items()
            circuit.require(
                *(circuit.both(is_there, actions.fires(trial, p)) for p, is_there in places)
            )
        return stretches

    def attempt(self, shape: Shape, budget: Budget) -> Sentence | None:
        """Where there is an analyser, it goes on for a while until a sentence works as text."""
        sentences = self.sentences(shape, budget)
        first = next(sentences, None)
        if first and not first.raw and self.inputs.lexicon and self.model.reader:
            with suppress(BudgetExceeded):
                return next((each for each in islice(sentences, _MORE_TRIES) if each.raw), first)
        return first

    def judge(self, candidate: Candidate) -> Sentence | list[Sequence[Firing]]:
        firings = self._replay(candidate.sentence)
        if sentence := self._finished(candidate, firings, few={*self.quiet, *self.acting}):
            return sentence
        rank = self.facts.rank
        limit = self.facts.sections_end if self._second_pass else rank[self.goal]
        before = takewhile(lambda f: rank[f.rule] < limit and f.rule is not self.goal, firings)
        blocks = set(self.model.enclosing(self.goal))
        return [[firing for firing in before if firing.rule not in blocks]]

    def adopt(self, sentence: Sentence) -> Sentence | None:
        """A witness made of a sentence that was come by in another way, if the goal fires on it."""
        firings = self._replay(sentence := sentence._replace(raw=None))
        fired = {firing.rule for firing in firings}
        return self._finished(Candidate(sentence), firings, few=fired)

    def _finished(
        self, candidate: Candidate, firings: list[Firing], few: set[Rule]
    ) -> Sentence | None:
        """Shrunk and confirmed. A smaller sentence is first tried on a `few` rules alone."""
        if not (self._ends_in_goal(firings) and self._is_robust(candidate.sentence)):
            return None
        if self._rough and self.confirms(candidate.sentence):
            return candidate.sentence
        few = few | {self.goal, *self.model.enclosing(self.goal)}
        # With `A`, a rule can leave its mark and remove nothing, which shows the reader little.
        must_change = firings[-1].changed and self.goal.type in (RuleType.SELECT, RuleType.REMOVE)

        def fires(sentence: Sentence, only: set[Rule] | None = None) -> bool:
            firings = self._replay(sentence, only)
            return self._ends_in_goal(firings) and firings[-1].changed >= must_change

        sentence = self.simplest(
            candidate, lambda each: fires(each) and self._is_robust(each), partial(fires, only=few)
        )
        return sentence if self.confirms(sentence) else None

    def confirms(self, sentence: Sentence) -> bool:
        """Whether the goal fires on it, and the whole grammar runs through it to the end."""
        # Where caches matter the fast path is at its most intricate, so the plain one has the say.
        firings = self._replay(sentence, whole=True, plain=self._may_meet_caches(sentence))
        fired = (firing.rule for firing in firings)
        return self.goal in fired and self._is_robust(sentence)

    def _is_robust(self, sentence: Sentence) -> bool:
        """vislcg3 reorders tests as it goes, so which failures it remembers depends on the text
        before. A witness must also do where it has seen them all."""
        if not self._may_meet_caches(sentence):
            return True
        return self._ends_in_goal(self._replay(sentence, every_test=True))

    def _may_meet_caches(self, sentence: Sentence) -> bool:
        return bool(self.model.caches.tried_on_some_readings) or any(
            token.static or any(r[1:] for r in token.readings) for token in sentence.tokens
        )

    def _passes(self) -> Iterator[Pass]:
        """The passes before the goal fires, each taken to settle its sections in one go."""
        facts, goal = self.facts, self.goal
        rank, start, end = facts.rank[goal], facts.sections_start, facts.sections_end
        yield Pass(range(min(rank, start)))
        if goal.phase is Phase.BEFORE:
            return
        own = end if goal.phase is Phase.AFTER else facts.end_of_section(goal.section - 1)
        for section in sorted({r.section for r in self.acting if start <= facts.rank[r] < own}):
            yield Pass(range(start, facts.end_of_section(section)))
        yield Pass(range(start, own), settled=True)
        if self._second_pass:
            yield Pass(range(own, end))
        yield Pass(range(start if self._second_pass else own, rank))

    def _replay(
        self,
        sentence: Sentence,
        only: Collection[Rule] | None = None,
        *,
        whole: bool = False,
        every_test: bool = False,
        plain: bool = False,
    ) -> list[Firing]:
        """The firings up to the goal's first, or to the end if `whole`."""
        until = None if whole else self.goal
        try:
            firings = self.model.replayer.firings(
                sentence.stream(),
                until=until,
                only=only,
                without=self._without,
                every_test=every_test,
                plain=plain,
            )
        except GramproveError as error:
            if isinstance(error, LoopError) and only is None and not self._without:
                self._log.loops_on = self._log.loops_on or sentence
            self._log.note_replay(sentence, None)
            return []
        if only is None:
            fired = {firing.rule for firing in firings}
            self._log.note_replay(sentence, fired)
            if not self._without:
                self._log.note_sightings(sentence, fired, self.inputs)
        return firings

    def _ends_in_goal(self, firings: list[Firing]) -> bool:
        return bool(firings) and firings[-1].rule is self.goal


def polished(model: RunnableModel, verdict: Verdict) -> Verdict:
    """With a witness from which nothing can be taken away. No other verdict depends on this."""
    if not (verdict.is_rough and verdict.witness):
        return verdict
    rule, log = model.grammar.rules[verdict.rule], WorkLog(model.facts)
    shrunk = FiringSearch(model, rule, ORDINARY_INPUT, log).adopt(verdict.witness)
    return replace(verdict, witness=shrunk or verdict.witness, is_rough=False)
