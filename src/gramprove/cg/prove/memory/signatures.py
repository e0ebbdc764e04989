"""Names all that a proof, or the failure to find one, depended on."""

from __future__ import annotations

from collections.abc import Sequence

from gramprove.cg.prove.model.digests import digest
from gramprove.cg.prove.model.grammar_model import GrammarModel
from gramprove.cg.prove.model.left_out import Gap
from gramprove.cg.prove.proofs.dead_rule import reliable_among, shares_cohort
from gramprove.cg.prove.proofs.timeline import block_of, timeline_of
from gramprove.cg.prove.verdict import Indexes, Status, Verdict
from gramprove.cg.prove.witnesses.enablers import LONG_GAP, enablers_among, gap_after, rules_below
from gramprove.cg.syntax.model import Rule


class Signatures:
    """`digests` has a name for each of the grammar's rules."""

    def __init__(self, model: GrammarModel, digests: Sequence[str]) -> None:
        self._model = model
        self._digests = digests
        self._surroundings: str | None = None

    def of(self, verdict: Verdict) -> str | None:
        if verdict.rests_on_witness:
            return None
        model, footprint = self._model, verdict.footprint
        goal = model.grammar.rules[verdict.rule]
        if goal not in model.facts.rank:
            return None
        parts = [self._of_proof(goal, encoded) for encoded in footprint.encodings]
        if verdict.status is Status.UNKNOWN:
            parts += [self._of_enablers(goal, blockers) for blockers in footprint.blockades]
        return digest(self._of_surroundings(), parts)

    def _of_surroundings(self) -> str:
        """The rules that do more than remove readings: any proof may depend on any of them."""
        if self._surroundings is None:
            facts = self._model.facts
            special = [
                r for r in facts.order if not facts.effect(r).removes or facts.effect(r).rewrites
            ]
            removers = min(len(facts.order) - len(special), 2)
            # A rule that only removes readings can change these too.
            traits = (
                facts.compares_lemmas,
                bool(facts.unmodelled),
                facts.keeps_lone_readings,
                facts.loses_order,
            )
            self._surroundings = digest(self._named(special), removers, traits)
        return self._surroundings

    def _of_proof(self, goal: Rule, encoded: Indexes) -> object:
        model, caches = self._model, self._model.caches
        rules = [model.grammar.rules[index] for index in encoded]
        timeline = timeline_of(model.facts, goal, reliable_among(model, rules))
        steps = [
            (step.removes, sorted(self._named([effect.rule for effect in step.rewriters])))
            if isinstance(step, Gap)
            else (self._digests[step.rule.index], *step[1:])
            for step in timeline.steps
        ]
        cached = [
            (
                caches.may_forget(each),
                caches.may_hide_subreadings(each),
                each in caches.barriers,
                each in caches.tried_on_some_readings,
            )
            for rule in (
                goal,
                *rules,
                *(block_of(model.facts, goal) if goal.parent is not None else ()),
            )
            for each in model.facts.sets_used(rule)
        ]
        inserters = self._named([effect.rule for effect in timeline.inserters])
        if goal.parent is None:
            return steps, timeline.reshaped, inserters, cached
        block = model.grammar.rules[goal.parent]
        of_block = self._of_proof(block, encoded), shares_cohort(model.facts, goal, block)
        return steps, timeline.reshaped, inserters, cached, of_block

    def _of_enablers(self, goal: Rule, indexes: Indexes) -> object:
        model = self._model
        blockers = [model.grammar.rules[index] for index in indexes]
        gap = gap_after(model.facts, blockers, goal)
        batches = [
            self._named(batch)
            for rules in (gap, rules_below(model.facts, goal))
            for batch in enablers_among(model, rules, goal, blockers)
        ]
        return batches, len(gap) <= LONG_GAP and self._named(gap)

    def _named(self, rules: Sequence[Rule]) -> list[str]:
        return [self._digests[rule.index] for rule in rules]
