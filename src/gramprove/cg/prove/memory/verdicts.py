"""Keeps witnesses and proofs from one check to the next, and works out which an edit can touch."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from enum import IntEnum
from pathlib import Path
from typing import Any

from gramprove.cg import store
from gramprove.cg.pipeline import Pipeline, PipelineSettings
from gramprove.cg.prove.memory.signatures import Signatures
from gramprove.cg.prove.model.arrivals import Arrivals
from gramprove.cg.prove.model.digests import Digests, align, digest
from gramprove.cg.prove.model.grammar_model import GrammarModel
from gramprove.cg.prove.verdict import Footprint, Indexes, Obstacle, Verdict
from gramprove.cg.prove.wording.reasons import describe_doubt, describe_obstacle
from gramprove.cg.semantics.matching import fold_case
from gramprove.cg.semantics.sets import tags_in
from gramprove.cg.syntax.model import Rule, TagSet
from gramprove.cg.syntax.tags import TagKind
from gramprove.files import cache_directory
from gramprove.report.findings import Finding

Triggers = frozenset[str] | None
"""A rule is tried only where one of these tags is; None if it may be tried anywhere."""


class _Standing(IntEnum):
    CURRENT = 0
    """It was reached on this very text."""
    TO_CHECK = 1
    """Its proof stands, but its sentences have yet to be replayed on this text."""
    TOUCHED = 2


@dataclass(frozen=True)
class _Entry:
    verdict: Verdict
    signature: str | None
    standing: _Standing = _Standing.CURRENT


class Memory:
    """Pass the same one to each check of a grammar as it is edited. It can be pickled."""

    def __init__(self) -> None:
        self._text = ""
        self._settings = ""
        self._pipeline = ""
        self._digests: list[str] = []
        self._triggers: list[Triggers] = []
        self._entries: dict[int, _Entry] = {}
        self.answers: dict[str, Any] = {}
        """To questions about single rules, each under the digest of all that it depends on."""
        self.findings: tuple[object, tuple[Finding, ...]] = None, ()
        """Those of the last check, after all that they depend on."""

    def recall(self, model: GrammarModel, surroundings: Pipeline) -> CarriedVerdicts:
        """Carries what is remembered over to this version of the grammar, in this pipeline."""
        grammar, names = model.grammar, Digests(model.grammar)
        settings = names.of_settings()
        # These say what the analyser's words and the missing tags are to the grammar.
        reading = grammar.subreadings_left_to_right, grammar.mapping_prefix
        pipeline = digest(
            surroundings.digest, reading, sorted(Arrivals(grammar, surroundings).foreign)
        )
        text = digest(grammar.sources, [rule.span.start for rule in grammar.rules], settings)
        if (text, pipeline) == (self._text, self._pipeline):
            return CarriedVerdicts(Signatures(model, self._digests), self._entries)
        digests = [f"{rule.section}:{names.of_rule(rule)}" for rule in grammar.rules]
        by_target = {target: _triggers(target) for target in {r.target for r in grammar.rules}}
        triggers = [by_target[rule.target] for rule in grammar.rules]
        moved = align(self._digests, digests) if pipeline == self._pipeline else {}
        kept = set(moved.values())
        edited = [each for index, each in enumerate(self._triggers) if index not in moved]
        edited += [each for index, each in enumerate(triggers) if index not in kept]
        everywhere = None in edited or settings != self._settings
        tried_on = frozenset[str]().union(*filter(None, edited))

        signatures, entries = Signatures(model, digests), {}
        for old, entry in self._entries.items():
            if old in moved and (verdict := _renumbered(model, entry.verdict, moved)):
                tags = verdict.footprint.tags
                is_touched = (
                    everywhere
                    or (bool(edited) and (tags is None or not tags.isdisjoint(tried_on)))
                    or entry.standing is _Standing.TOUCHED
                    or entry.signature != signatures.of(verdict)
                )
                standing = _Standing.TOUCHED if is_touched else _Standing.TO_CHECK
                entries[verdict.rule] = _Entry(verdict, entry.signature, standing)
        # An interruption here must not leave entries under the wrong indexes.
        self._text, self._entries = "", {}
        self._settings, self._pipeline, self._digests = settings, pipeline, digests
        self._triggers, self._entries, self._text = triggers, entries, text
        return CarriedVerdicts(signatures, entries)


@contextmanager
def stored_memory(grammar_file: str, settings: PipelineSettings) -> Iterator[Memory]:
    """The memory that the user's cache holds for this grammar. It is put back even after Ctrl-C."""
    name = digest(*map(os.path.abspath, (grammar_file, *settings.files)))
    file, code = cache_directory() / "verdicts" / name, Path(store.__file__).parents[1]
    stored = store.load(file, code)
    memory = stored if isinstance(stored, Memory) else Memory()
    try:
        yield memory
    finally:
        store.store(file, memory, code)


class CarriedVerdicts:
    """A memory as it applies to one version of the grammar."""

    def __init__(self, signatures: Signatures, entries: dict[int, _Entry]) -> None:
        self._signatures = signatures
        self._entries = entries

    def standing(self, rule: Rule) -> Verdict | None:
        """The verdict, if nothing at all has changed since it was reached."""
        entry = self._entries.get(rule.index)
        return entry.verdict if entry and entry.standing is _Standing.CURRENT else None

    def earlier(self, rule: Rule) -> tuple[Verdict | None, bool]:
        """The verdict, and whether no edit can have touched what was proved or tried for it."""
        entry = self._entries.get(rule.index)
        return (entry.verdict, entry.standing is _Standing.TO_CHECK) if entry else (None, False)

    def keep(self, verdict: Verdict) -> None:
        if not verdict.overturned:
            self._entries[verdict.rule] = _Entry(verdict, self._signatures.of(verdict))
        else:
            self._entries.pop(verdict.rule, None)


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
            footprint = Footprint()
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
