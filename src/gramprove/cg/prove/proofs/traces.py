"""Whether merely trying a rule can change what vislcg3's caches tell other rules."""

from __future__ import annotations

from functools import cached_property

from gramprove.cg.prove.model.engine_caches import acts_on_stale_twins
from gramprove.cg.prove.model.grammar_model import GrammarModel
from gramprove.cg.semantics.matching import relative_numeric
from gramprove.cg.semantics.sets import tags_in
from gramprove.cg.semantics.steps import sets_of
from gramprove.cg.syntax.model import Rule, TagSet


class Traces:
    """If `flat`, the input has no subreadings for the caches to hide."""

    def __init__(self, model: GrammarModel, *, ordinary: bool, flat: bool = False) -> None:
        self._facts, self._caches = model.facts, model.caches
        self._ordinary = ordinary
        self._flat = flat

    def may_be_left_by(self, rule: Rule) -> bool:
        caches, steps = self._caches, self._facts.steps(rule)
        asked = {each for step in steps for each in sets_of(step)}
        if any(map(caches.may_forget, asked)) or caches.may_skip(rule) or self._has_stale_twins:
            return True
        if self._facts.may_be_cut_off or not asked.isdisjoint(caches.fragile_sub_targets):
            return True  # which rules a new tag brings in decides whether a WITH ends its pass
        if self._facts.grammar.release.keeps_extremes and any(
            relative_numeric(tag) for each in self._facts.sets_used(rule) for tag in tags_in(each)
        ):
            return True
        on_main = {s.set for s in steps if s.position and s.position.level == 0}
        barriers = {step.barrier for step in steps}
        anywhere, below = self._tested
        if not (self._ordinary or barriers.isdisjoint(anywhere)):
            return True
        return not self._flat and any(
            map(caches.may_hide_subreadings, below & (on_main | barriers))
        )

    @cached_property
    def _has_stale_twins(self) -> bool:
        return any(map(acts_on_stale_twins, self._facts.order))

    @cached_property
    def _tested(self) -> tuple[set[TagSet], set[TagSet]]:
        """The sets that tests ask for: at any level, and in subreadings."""
        steps = (step for rule in self._facts.order for step in self._facts.steps(rule))
        tested = {
            (s.set, s.position.level) for s in steps if s.set and s.position and not s.inverted
        }
        return {each for each, _ in tested}, {each for each, level in tested if level != 0}
