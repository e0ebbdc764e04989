"""Decides one rule, asking first about the narrowest class of input and then about wider ones."""

from __future__ import annotations

from dataclasses import replace

from gramprove.cg.prove.model.inputs import ANY_INPUT, ORDINARY_INPUT, InputClass
from gramprove.cg.prove.proofs.dead_rule import Proof
from gramprove.cg.prove.sentence import Sentence
from gramprove.cg.prove.strategy.attempts import Attempts
from gramprove.cg.prove.verdict import Impasse, Obstacle, Scope, Status, Verdict
from gramprove.cg.prove.witnesses.firing import FiringSearch
from gramprove.cg.prove.witnesses.runnable import RunnableModel
from gramprove.cg.prove.witnesses.work_log import WorkLog
from gramprove.cg.prove.wording.reasons import describe_doubt, describe_obstacle
from gramprove.cg.semantics.vocabulary import Vocabulary
from gramprove.cg.syntax.model import Rule, RuleType


class Prover:
    """`complete` says that the lexicon holds every word, so that a proof may rest on it."""

    def __init__(
        self, model: RunnableModel, lexicon: Vocabulary | None = None, *, complete: bool = True
    ) -> None:
        self.grammar = model.grammar
        self.model = model
        self._lexicon = InputClass(True, lexicon) if lexicon else None
        self._complete = complete

    def decide(self, rule: Rule, earlier: Verdict | None = None) -> Verdict:
        """If the witness of an `earlier` verdict still makes the rule fire, that verdict stands."""
        if earlier and earlier.witness and earlier.rests_on_witness:
            log = WorkLog(self.model.facts)
            if FiringSearch(self.model, rule, ORDINARY_INPUT, log).confirms(earlier.witness):
                return replace(earlier, footprint=log.footprint())
        log = WorkLog(self.model.facts)
        return replace(self._decide(rule, log), footprint=log.footprint())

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
