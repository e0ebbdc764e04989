"""Seeks witnesses at the start of the pipeline: as raw text, or as input to the first grammar."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

from gramprove.cg.engine.replay import Replayer
from gramprove.cg.pipeline import Pipeline
from gramprove.cg.prove.model.inputs import InputClass
from gramprove.cg.prove.sentence import Sentence
from gramprove.cg.prove.strategy.attempts import Attempts
from gramprove.cg.prove.verdict import Verdict
from gramprove.cg.prove.witnesses.chains import Chain
from gramprove.cg.prove.witnesses.firing import FiringSearch
from gramprove.cg.prove.witnesses.runnable import RunnableModel
from gramprove.cg.prove.witnesses.work_log import WorkLog
from gramprove.cg.prove.wording.reasons import describe_spoiler
from gramprove.cg.syntax.model import Rule


class Sources:
    """A witness is always what the checked grammar gets, after the earlier ones have run."""

    def __init__(self, model: RunnableModel, pipeline: Pipeline, made_up: InputClass) -> None:
        self._model = model
        self._pipeline = pipeline
        self._made_up = made_up

    @cached_property
    def _chain(self) -> Chain:
        replayer = self._model.replayer
        assert isinstance(replayer, Replayer)
        return Chain(self._pipeline.after, self._model.grammar, replayer)

    @cached_property
    def _joined(self) -> RunnableModel:
        return RunnableModel(self._chain.grammar, self._model.reader, self._chain)

    def search(self, rule: Rule, inputs: InputClass, log: WorkLog) -> Verdict | None:
        """A live verdict, if some such input to the first grammar is found to fire the rule."""
        model, goal = self._model, rule
        if self._pipeline.after:
            model, goal = self._joined, self._chain.twins[-1][rule]
        attempts = Attempts(model, goal, inputs, WorkLog(model.facts))
        found = attempts.run()
        if not isinstance(found, Sentence) or not (witness := self._passed_on(rule, found, log)):
            return None
        verdict, offset = attempts.live(witness), goal.index - rule.index
        subsumer = -1 if verdict.subsumed_by is None else verdict.subsumed_by - offset
        return replace(verdict, rule=rule.index, subsumed_by=subsumer if subsumer >= 0 else None)

    def through_earlier(self, rule: Rule, verdict: Verdict, log: WorkLog) -> Verdict:
        """With a witness that has been through the earlier grammars, if one is found."""
        if not (self._pipeline.after and verdict.witness):
            return verdict
        if witness := self._passed_on(rule, verdict.witness, log):
            return replace(verdict, witness=witness)
        if found := self.search(rule, self._made_up, log):
            return replace(verdict, witness=found.witness)
        spoiler = self._chain.first_to_change(verdict.witness)
        return replace(verdict, unreal=describe_spoiler(spoiler) if spoiler else None)

    def _passed_on(self, rule: Rule, sentence: Sentence, log: WorkLog) -> Sentence | None:
        passed = self._chain.passed_on(sentence) if self._pipeline.after else sentence
        search = FiringSearch(self._model, rule, self._made_up, log)
        return passed if passed and search.confirms(passed) else None
