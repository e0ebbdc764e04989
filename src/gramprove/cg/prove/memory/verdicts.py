"""Keeps witnesses and proofs from one check to the next, and works out which an edit can touch."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from gramprove.cg import store
from gramprove.cg.prove.model.digests import Digests, digest
from gramprove.cg.prove.model.grammar_model import GrammarModel
from gramprove.cg.prove.model.left_out import Gap
from gramprove.cg.prove.proofs.dead_rule import reliable_among
from gramprove.cg.prove.proofs.timeline import timeline_of
from gramprove.cg.prove.verdict import Indexes, Obstacle, Status, Verdict
from gramprove.cg.prove.witnesses.enablers import LONG_GAP, enablers_among, gap_after, rules_below
from gramprove.cg.prove.wording.reasons import describe_doubt, describe_obstacle
from gramprove.cg.semantics.matching import fold_case
from gramprove.cg.semantics.sets import tags_in
from gramprove.cg.syntax.model import Rule, TagSet
from gramprove.cg.syntax.tags import TagKind
from gramprove.files import cache_directory

if TYPE_CHECKING:
    from gramprove.cg.lexicon import Lexicon
from gramprove.cg.prove.model.digests import align

Triggers = frozenset[str] | None
"""A rule is tried only where one of these tags is; None if it may be tried anywhere."""


@dataclass(frozen=True)
class _Entry:
    verdict: Verdict
    signature: str | None
    """Of all else that its proofs, or its failure to find one, depended on."""
    is_touched: bool = False


class Memory:
    """Pass the same one to each check of a grammar as it is edited. It can be pickled."""

    def __init__(self) -> None:
        self._settings = ""
        self._words = ""
        self._digests: list[str] = []
        self._triggers: list[Triggers] = []
        self._entries: dict[int, _Entry] = {}

    def recall(self, model: GrammarModel, words: str) -> CarriedVerdicts:
        """Carries what is remembered over to this version of the grammar.

        `words` names the lexicon and how it is used.
        """
        rules, names = model.grammar.rules, Digests(model.grammar)
        digests = [f"{rule.section}:{names.of_rule(rule)}" for rule in rules]
        by_target = {target: _triggers(target) for target in {rule.target for rule in rules}}
        triggers = [by_target[rule.target] for rule in rules]
        moved = align(self._digests, digests) if words == self._words else {}
        kept = set(moved.values())
        edited = [each for index, each in enumerate(self._triggers) if index not in moved]
        edited += [each for index, each in enumerate(triggers) if index not in kept]
        settings = names.of_settings()
        everywhere = None in edited or settings != self._settings
        tried_on = frozenset[str]().union(*filter(None, edited))

        carried = CarriedVerdicts(model, digests)
        for old, entry in self._entries.items():
            if old in moved and (verdict := _renumbered(model, entry.verdict, moved)):
                tags = verdict.footprint.tags
                touched = everywhere or (
                    bool(edited) and (tags is None or not tags.isdisjoint(tried_on))
                )
                touched = (
                    touched or entry.is_touched or entry.signature != carried.signature(verdict)
                )
                carried.entries[verdict.rule] = _Entry(verdict, entry.signature, touched)
        self._entries = {}  # an interruption here must not leave entries under the wrong indexes
        self._settings, self._words, self._digests = settings, words, digests
        self._triggers, self._entries = triggers, carried.entries
        return carried


@contextmanager
def stored_memory(grammar_file: str, lexicon: Lexicon | None) -> Iterator[Memory]:
    """The memory that the user's cache holds for this grammar. It is put back even after Ctrl-C."""
    name = digest(os.path.abspath(grammar_file), lexicon and os.path.abspath(lexicon.file))
    file, code = cache_directory() / "verdicts" / name, Path(__file__).parents[1]
    stored = store.load(file, code)
    memory = stored if isinstance(stored, Memory) else Memory()
    try:
        yield memory
    finally:
        store.store(file, memory, code)


class CarriedVerdicts:
    """A memory as it applies to one version of the grammar."""

    def __init__(self, model: GrammarModel, digests: Sequence[str]) -> None:
        self._model = model
        self._digests = digests
        self._surroundings: str | None = None
        self.entries: dict[int, _Entry] = {}

    def standing(self, rule: Rule) -> Verdict | None:
        """The verdict, if no edit can have touched it."""
        entry = self.entries.get(rule.index)
        return entry.verdict if entry and not entry.is_touched else None

    def earlier(self, rule: Rule) -> Verdict | None:
        entry = self.entries.get(rule.index)
        return entry.verdict if entry else None

    def keep(self, verdict: Verdict) -> None:
        self.entries[verdict.rule] = _Entry(verdict, self.signature(verdict))

    def signature(self, verdict: Verdict) -> str | None:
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
            self._surroundings = digest(self._named(special), removers, facts.compares_lemmas)
        return self._surroundings

    def _of_proof(self, goal: Rule, encoded: Indexes) -> object:
        model, caches = self._model, self._model.caches
        rules = [model.grammar.rules[index] for index in encoded]
        timeline = timeline_of(model.facts, goal, reliable_among(model, rules))
        steps = [
            (step.removes, sorted(self._named([effect.rule for effect in step.rewriters])))
            if isinstance(step, Gap)
            else (self._digests[step.rule.index], step.settled)
            for step in timeline.steps
        ]
        cached = [
            (
                caches.may_forget(each),
                caches.may_hide_subreadings(each),
                each in caches.barriers,
                each in caches.tried_on_some_readings,
            )
            for rule in (goal, *rules)
            for each in model.facts.sets_used(rule)
        ]
        return steps, timeline.reshaped, self._named([e.rule for e in timeline.inserters]), cached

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


def _triggers(target: TagSet) -> Triggers:
    tags = tags_in(target)
    if all(tag.kind in (TagKind.LITERAL, TagKind.CASELESS) for tag in tags):
        return frozenset(fold_case(tag.text) for tag in tags)
    return None


def _renumbered(model: GrammarModel, verdict: Verdict, moved: dict[int, int]) -> Verdict | None:
    """The verdict in the new grammar's indexes and lines; None if a rule that it names is gone."""
    goal = model.grammar.rules[moved[verdict.rule]]

    def indexes(old: Indexes) -> Indexes:
        return tuple(moved[index] for index in old)

    def obstacle(old: Obstacle | None) -> Obstacle | None:
        if old is None:
            return None
        new = replace(old, blockers=indexes(old.blockers))
        return replace(new, reason=describe_obstacle(model.grammar, goal, new))

    footprint, impasse = verdict.footprint, verdict.impasse
    try:
        if verdict.rests_on_witness:
            footprint = footprint._replace(encodings=(), blockades=())
        impasse = impasse and replace(impasse, spoilers=indexes(impasse.spoilers))
        return replace(
            verdict,
            rule=goal.index,
            obstacle=obstacle(verdict.obstacle),
            on_ordinary_input=obstacle(verdict.on_ordinary_input),
            not_seen=obstacle(verdict.not_seen),
            impasse=impasse,
            doubt=describe_doubt(model, goal, impasse) if impasse else None,
            subsumed_by=None if verdict.subsumed_by is None else moved[verdict.subsumed_by],
            footprint=footprint._replace(
                encodings=tuple(map(indexes, footprint.encodings)),
                blockades=tuple(map(indexes, footprint.blockades)),
            ),
        )
    except KeyError:
        return None
