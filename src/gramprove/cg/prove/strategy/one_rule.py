"""Decides one rule, asking first about the narrowest class of input and then about wider ones."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from gramprove.cg.pipeline import Pipeline
from gramprove.cg.prove.model.inputs import ANY_INPUT, InputClass
from gramprove.cg.prove.proofs.dead_rule import Proof
from gramprove.cg.prove.sentence import Sentence
from gramprove.cg.prove.strategy.attempts import Attempts
from gramprove.cg.prove.strategy.scopes import InputChoice
from gramprove.cg.prove.strategy.sources import Sources
from gramprove.cg.prove.verdict import Evidence, Impasse, Obstacle, Scope, Status, Verdict
from gramprove.cg.prove.witnesses.firing import FiringSearch
from gramprove.cg.prove.witnesses.real_words import other_orders
from gramprove.cg.prove.witnesses.runnable import RunnableModel
from gramprove.cg.prove.witnesses.second_opinion import attacks, firing_despite
from gramprove.cg.prove.witnesses.work_log import Sightings, WorkLog, keep_shortest
from gramprove.cg.prove.wording.reasons import (
    DISPROVED,
    describe_doubt,
    describe_obstacle,
    describe_unreality,
)
from gramprove.cg.syntax.model import Phase, Rule, RuleType
from gramprove.errors import GramproveError

_ATTACKS_FOR_VISLCG3 = 40


class Prover:
    def __init__(
        self, model: RunnableModel, pipeline: Pipeline | None = None, *, rough: bool = False
    ) -> None:
        self.grammar = model.grammar
        self.model = model
        self._pipeline = pipeline = pipeline or Pipeline()
        self._choice = choice = InputChoice(self.grammar, pipeline)
        # In a pipeline, the least that a witness needs decides where it can come from.
        self._rough = rough and choice.widest is ANY_INPUT and not (choice.words or pipeline.after)
        self._sources = Sources(model, pipeline, choice.searched)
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
            if verdict.status is Status.UNKNOWN:
                verdict = replace(verdict, loops_on=log.loops_on)
        keep_shortest(self.sightings, log.sightings)
        return self._after_second_opinion(rule, verdict)

    def reconsider(self, verdict: Verdict, sentence: Sentence) -> Verdict:
        """The verdict on a rule that was seen to fire while another one was being decided."""
        rule, log = self.grammar.rules[verdict.rule], self._new_log()
        search = FiringSearch(self.model, rule, self._choice.widest, log)
        if sentence.raw and all(map(search.confirms, [sentence, *other_orders(sentence)])):
            shorter = search.adopt(sentence) if self._choice.widest.lexicon else None
            witness = shorter if shorter and shorter.raw else sentence
        elif verdict.witness or not (adopted := search.adopt(sentence)):
            return verdict
        else:
            witness = adopted
        if verdict.status is Status.DEAD:
            return Verdict(rule.index, Status.LIVE, witness, overturned=True)
        live = replace(verdict, status=Status.LIVE, witness=witness, doubt=None, impasse=None)
        return self._with_source(rule, replace(live, unreal=None), log)

    def _new_log(self) -> WorkLog:
        choice = self._choice
        return WorkLog(
            self.model.facts,
            (choice.searched, choice.widest, replace(choice.widest, ordinary=True)),
        )

    def _holds_up(self, rule: Rule, earlier: Verdict, log: WorkLog, proof_stands: bool) -> bool:
        def fires(sentence: Sentence, without: Collection[Rule] = ()) -> bool:
            search = FiringSearch(self.model, rule, self._choice.widest, log, without=without)
            return search.confirms(sentence)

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

    def sentences_against(self, rule: Rule, obstacle: Obstacle) -> Iterator[Sentence]:
        """Input that the proof covers, and on which the grammar does not loop."""
        blockers = [self.grammar.rules[index] for index in obstacle.blockers]
        inputs = self._inputs_of(obstacle)
        made = attacks(self.model, [rule], blockers, inputs, _ATTACKS_FOR_VISLCG3)
        for sentence in chain(filter(None, [obstacle.example]), (each for each, _ in made)):
            with suppress(GramproveError):
                self.model.replayer.firings(sentence.stream())
                yield sentence

    def _inputs_of(self, obstacle: Obstacle) -> InputClass:
        return ANY_INPUT if obstacle.scope is Scope.ANY_INPUT else self._choice.widest

    def _after_second_opinion(self, rule: Rule, verdict: Verdict) -> Verdict:
        obstacle = verdict.obstacle or verdict.on_ordinary_input
        if obstacle is None or (rule.phase is Phase.NULL and rule.index > 0):
            return verdict
        inputs = self._inputs_of(obstacle)
        if verdict.obstacle is None:
            inputs = replace(self._choice.widest, ordinary=True)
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
        choice, found = self._choice, None
        if choice.searched.lexicon:
            return self._with_source(rule, self._with_lexicon(rule, log), log)
        if choice.words and self.model.reader:
            found = self._sources.search(rule, choice.words, log)
        if found and found.evidence is Evidence.TEXT:
            return found
        verdict = self._with_made_up_words(rule, log)
        if verdict.witness and not choice.is_made_up_for_a_reason(verdict.witness):
            impasse = Impasse(scope=choice.scope)
            doubt = describe_doubt(self.model, rule, impasse)
            return found or Verdict(rule.index, Status.UNKNOWN, doubt=doubt, impasse=impasse)
        return self._with_source(rule, verdict, log)

    def _with_source(self, rule: Rule, verdict: Verdict, log: WorkLog) -> Verdict:
        """The witness is held against what comes before the grammar."""
        witness, reader = verdict.witness, self.model.reader
        if witness is None or witness.raw:
            return verdict
        if self._choice.widest.lexicon and reader:
            return replace(verdict, unreal=describe_unreality(witness, reader))
        return self._sources.through_earlier(rule, verdict, log)

    def _with_lexicon(self, rule: Rule, log: WorkLog) -> Verdict:
        is_complete = self._choice.scope is Scope.LEXICON
        attempts = Attempts(self.model, rule, self._choice.searched, log)
        outcome = attempts.run(thorough=is_complete)
        if isinstance(outcome, Sentence):
            return attempts.live(outcome)
        if not is_complete:
            not_seen = attempts.obstacle(outcome, Scope.LEXICON) if outcome else None
            verdict = self._with_made_up_words(rule, log)
            return verdict if verdict.status is Status.DEAD else replace(verdict, not_seen=not_seen)
        return self._dead_on_any_input(rule, log) or (
            attempts.dead(outcome, Scope.LEXICON) if outcome else attempts.unknown(Scope.LEXICON)
        )

    def _dead_on_any_input(self, rule: Rule, log: WorkLog) -> Verdict | None:
        unaided = Attempts(self.model, rule, ANY_INPUT, log)
        proof = unaided.run(thorough=False)
        return unaided.dead(proof, Scope.ANY_INPUT) if isinstance(proof, Proof) else None

    def _with_made_up_words(self, rule: Rule, log: WorkLog) -> Verdict:
        widest, scope = self._choice.widest, self._choice.scope
        attempts = Attempts(
            self.model, rule, replace(widest, ordinary=True), log, rough=self._rough
        )
        outcome = attempts.run()
        if isinstance(outcome, Sentence):
            return attempts.live(outcome)
        if outcome is None:
            return attempts.unknown(scope)
        if widest is not ANY_INPUT and (verdict := self._dead_on_any_input(rule, log)):
            return verdict
        if general := outcome if widest.ordinary else attempts.reprove(widest):
            return attempts.dead(general, scope)
        unusual = Attempts(self.model, rule, widest, log)
        second = unusual.run()
        if isinstance(second, Proof):
            return unusual.dead(second, scope)
        verdict = unusual.live(second) if second else unusual.unknown(scope)
        return replace(verdict, on_ordinary_input=attempts.obstacle(outcome, scope))
