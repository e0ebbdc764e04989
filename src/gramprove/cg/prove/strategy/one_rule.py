"""Decides one rule, asking first about the narrowest class of input and then about wider ones."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from gramprove.cg.pipeline import Pipeline
from gramprove.cg.prove.model.inputs import ANY_INPUT, ORDINARY_INPUT, InputClass
from gramprove.cg.prove.proofs.dead_rule import Proof
from gramprove.cg.prove.sentence import Sentence
from gramprove.cg.prove.strategy.attempts import Attempts
from gramprove.cg.prove.verdict import Impasse, Obstacle, Scope, Status, Verdict
from gramprove.cg.prove.witnesses.firing import FiringSearch
from gramprove.cg.prove.witnesses.runnable import RunnableModel
from gramprove.cg.prove.witnesses.second_opinion import firing_despite
from gramprove.cg.prove.witnesses.work_log import Sightings, WorkLog, keep_shortest
from gramprove.cg.prove.wording.reasons import DISPROVED, describe_doubt, describe_obstacle
from gramprove.cg.syntax.model import Phase, Rule, RuleType


class Prover:
    def __init__(self, model: RunnableModel, pipeline: Pipeline | None = None) -> None:
        self.grammar = model.grammar
        self.model = model
        self._lexicon: InputClass | None = None
        self._complete = True
        """The lexicon holds every word, so that a proof may rest on it."""
        if pipeline and (lexicon := pipeline.lexicon):
            words = lexicon.vocabulary(
                self.grammar, ambiguity_classes=pipeline.ambiguity_classes, assume_complete=True
            )
            self._lexicon, self._complete = InputClass(True, words), lexicon.complete
        self.sightings: Sightings = {}
        """Since they were last taken."""

    def decide(
        self, rule: Rule, earlier: Verdict | None = None, proof_stands: bool = False
    ) -> Verdict:
        """An `earlier` verdict stands if its witness, or its proof and its example, still do."""
        log = self._new_log()
        if earlier and self._holds_up(rule, earlier, log, proof_stands):
            verdict = earlier
        else:
            verdict = self._decide(rule, log)
            if not verdict.rests_on_witness:
                verdict = replace(verdict, footprint=log.footprint())
        keep_shortest(self.sightings, log.sightings)
        return self._after_second_opinion(rule, verdict)

    def reconsider(self, verdict: Verdict, sentence: Sentence) -> Verdict:
        """The verdict on a rule that was seen to fire while another one was being decided."""
        rule, inputs = self.grammar.rules[verdict.rule], self._sighted_inputs
        witness = FiringSearch(self.model, rule, inputs, self._new_log()).adopt(sentence)
        if witness is None:
            return verdict
        if verdict.status is Status.DEAD:
            return Verdict(rule.index, Status.LIVE, witness, overturned=True)
        return replace(verdict, status=Status.LIVE, witness=witness, doubt=None, impasse=None)

    @property
    def _sighted_inputs(self) -> InputClass:
        return self._lexicon if self._lexicon and self._complete else ANY_INPUT

    def _new_log(self) -> WorkLog:
        return WorkLog(self.model.facts, real_words=self._sighted_inputs.lexicon is not None)

    def _holds_up(self, rule: Rule, earlier: Verdict, log: WorkLog, proof_stands: bool) -> bool:
        def fires(sentence: Sentence, without: Collection[Rule] = ()) -> bool:
            inputs = ANY_INPUT if without else self._sighted_inputs
            return FiringSearch(self.model, rule, inputs, log, without=without).confirms(sentence)

        if not (proof_stands or earlier.rests_on_witness):
            return False
        obstacle = earlier.obstacle or earlier.on_ordinary_input or earlier.not_seen
        if obstacle and obstacle.example:
            rules = self.grammar.rules
            without = [rules[index] for index in obstacle.blockers]
            if obstacle.example_needs_more:
                without = [each for each in rules if each is not rule]
            if not fires(obstacle.example, without):
                return False
        return earlier.witness is None or fires(earlier.witness)

    def _after_second_opinion(self, rule: Rule, verdict: Verdict) -> Verdict:
        obstacle = verdict.obstacle or verdict.on_ordinary_input
        if obstacle is None or (rule.phase is Phase.NULL and rule.index > 0):
            return verdict
        inputs = ANY_INPUT if verdict.obstacle else ORDINARY_INPUT
        inputs = self._sighted_inputs if obstacle.with_lexicon else inputs
        blockers = [self.grammar.rules[index] for index in obstacle.blockers]
        for sentence in firing_despite(self.model, rule, blockers, inputs):
            if witness := FiringSearch(self.model, rule, inputs, self._new_log()).adopt(sentence):
                return Verdict(rule.index, Status.LIVE, witness, overturned=True)
            verdict = Verdict(rule.index, Status.UNKNOWN, doubt=DISPROVED, overturned=True)
        return verdict

    def _decide(self, rule: Rule, log: WorkLog) -> Verdict:
        if rule not in self.model.facts.rank:
            obstacle = Obstacle(describe_obstacle(self.grammar, rule, Obstacle("")))
            return Verdict(rule.index, Status.DEAD, scope=Scope.ANY_INPUT, obstacle=obstacle)
        if rule.type is RuleType.EXTERNAL:
            doubt = describe_doubt(self.model, rule, Impasse())
            return Verdict(rule.index, Status.UNKNOWN, doubt=doubt, impasse=Impasse())
        if self._lexicon is None:
            return self._without_lexicon(rule, log)
        attempts = Attempts(self.model, rule, self._lexicon, log)
        outcome = attempts.run(thorough=self._complete)
        if isinstance(outcome, Sentence):
            return attempts.live(outcome)
        if not self._complete:
            not_seen = attempts.obstacle(outcome) if outcome else None
            verdict = self._without_lexicon(rule, log)
            return verdict if verdict.status is Status.DEAD else replace(verdict, not_seen=not_seen)
        unaided = Attempts(self.model, rule, ANY_INPUT, log)
        if isinstance(general := unaided.run(thorough=False), Proof):
            return unaided.dead(general, Scope.ANY_INPUT)
        return attempts.dead(outcome, Scope.LEXICON) if outcome else attempts.unknown()

    def _without_lexicon(self, rule: Rule, log: WorkLog) -> Verdict:
        attempts = Attempts(self.model, rule, ORDINARY_INPUT, log)
        outcome = attempts.run()
        if isinstance(outcome, Sentence):
            return attempts.live(outcome)
        if outcome is None:
            return attempts.unknown()
        if general := attempts.reprove(ANY_INPUT):
            return attempts.dead(general, Scope.ANY_INPUT)
        unusual = Attempts(self.model, rule, ANY_INPUT, log)
        second = unusual.run()
        if isinstance(second, Proof):
            return unusual.dead(second, Scope.ANY_INPUT)
        verdict = unusual.live(second) if second else unusual.unknown()
        return replace(verdict, on_ordinary_input=attempts.obstacle(outcome))
