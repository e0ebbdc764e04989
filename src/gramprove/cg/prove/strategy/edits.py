"""What each of several edits does to a grammar: a sentence that shows it, or a proof."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import partial
from typing import Literal, NamedTuple

from gramprove.cg.engine.replay import Replayer
from gramprove.cg.pipeline import Pipeline
from gramprove.cg.prove.proofs.merging import Hunk, with_rules
from gramprove.cg.prove.sentence import Sentence
from gramprove.cg.prove.strategy.comparison import Comparer, Comparison
from gramprove.cg.prove.witnesses.differences import DifferenceSearch
from gramprove.cg.prove.witnesses.second_opinion import attacks
from gramprove.cg.prove.witnesses.spelling import Candidate
from gramprove.cg.prove.wording.reasons import NO_DIFFERENCE_FOUND
from gramprove.cg.semantics.circuit import Budget
from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.errors import GramproveError
from gramprove.workers import map_with

_STEPS = 60_000
_RANDOM_TRIES = 30
_PAIRS_TRIED = 4
_BUT_FOR_THE_CACHE = "with subreadings, a flaw in vislcg3's cache of sets might make it matter"


class Direction(StrEnum):
    """What a sentence shows of the edited rules."""

    GAINED = "gained"
    LOST = "lost"
    OTHER = "other"
    """They fire on the same words, and the result differs all the same."""


class Shown(NamedTuple):
    """A sentence on which the two whole versions differ."""

    direction: Direction
    sentence: Sentence
    outputs: tuple[str, str]


@dataclass(frozen=True)
class EditEffect:
    result: Literal["different", "equivalent", "unknown"]
    shown: tuple[Shown, ...] = ()
    scope: str | None = None
    reason: str | None = None
    """If unknown; or what a proof leaves open."""


class EditComparer(Comparer):
    """An edit is some rules of `merged`. One without any stands for the grammar's settings."""

    def __init__(self, old: Grammar, new: Grammar, pipeline: Pipeline) -> None:
        super().__init__(old, new, pipeline)
        self._pipeline = pipeline
        self._edits: Sequence[Hunk] = ()

    def __reduce__(self) -> tuple[object, ...]:
        return EditComparer, (*self._versions, self._pipeline), self._numbered()

    def _numbered(self) -> list[list[list[int]]]:
        return [[[rule.index for rule in side] for side in edit] for edit in self._edits]

    def __setstate__(self, edits: list[list[list[int]]]) -> None:
        rules = self.merged.grammar.rules
        self._edits = [Hunk(*(tuple(rules[n] for n in side) for side in edit)) for edit in edits]

    def effects(self, edits: Sequence[Hunk], *, jobs: int = 1) -> list[EditEffect]:
        """Edits without a sentence are proved one on top of the other.

        So if each has no effect, neither have they all, even where two stand in for each other.
        """
        self._edits, numbers = edits, range(len(edits))
        found = list(map_with(EditComparer._sentences, self, numbers, jobs=jobs))
        rest = [number for number in numbers if not found[number]]
        steps = [(rest[at:], rest[at + 1 :]) for at in range(len(rest))]
        later = list(map_with(EditComparer._step, self, steps, jobs=jobs))
        results = {each.result for each in later}
        may_cancel = len(rest) > 1 and "unknown" in results and "different" not in results
        if may_cancel and (joint := self._step((rest, []))).result == "equivalent":
            joint = replace(joint, reason="this holds only together with the other such edits")
            later = [joint if each.result == "unknown" else each for each in later]
        if len(rest) < len(edits):
            # Other edits may hide this one, so it is also tried alone on the old version.
            again = [n for n, each in zip(rest, later, strict=True) if each.result == "unknown"]
            steps = [
                ([n, *(o for o in numbers if o != n)], [o for o in numbers if o != n])
                for n in again
            ]
            alone = dict(
                zip(again, map_with(EditComparer._step, self, steps, jobs=jobs), strict=True)
            )
            later = [_better(each, alone.get(n)) for n, each in zip(rest, later, strict=True)]
        answers = iter(later)
        return [EditEffect("different", shown) if shown else next(answers) for shown in found]

    def _absent(self, undone: Sequence[Hunk]) -> frozenset[Rule]:
        """What the new version lacks if these edits are taken back."""
        old = frozenset(self.merged.only_in(0)).difference(*(edit.first for edit in undone))
        return old.union(*(edit.second for edit in undone))

    def _run_without(
        self, sentence: Sentence, absent: frozenset[Rule]
    ) -> tuple[str, set[tuple[Rule, int]]]:
        output: list[str] = []
        replayer = self.model.replayer
        assert isinstance(replayer, Replayer)
        firings = replayer.firings(sentence.stream(), without=absent, output=output)
        return "".join(output), {(firing.rule, firing.cohort) for firing in firings}

    def _directions(self, edit: Hunk, sentence: Sentence) -> list[Direction]:
        """None unless both this edit alone, and all together, change the output."""
        try:
            runs = [self._run_without(sentence, self._absent(undone)) for undone in ([edit], [])]
        except GramproveError:
            return []
        if runs[0][0] == runs[1][0] or not self.differs(sentence):
            return []
        old, new = (
            {at for r, at in run[1] if r in own} for run, own in zip(runs, edit, strict=True)
        )
        found = [Direction.GAINED] * bool(new - old) + [Direction.LOST] * bool(old - new)
        return found or [Direction.OTHER]

    def _sentences(self, number: int) -> tuple[Shown, ...]:
        edit = self._edits[number]
        sides = {Direction.GAINED: edit.second, Direction.LOST: edit.first}
        wanted = [direction for direction, rules in sides.items() if rules]
        found = [
            each for direction in wanted if (each := next(self._showing(edit, direction), None))
        ]
        if not found and len(wanted) > 1:
            found += filter(None, [next(self._showing(edit, Direction.OTHER), None)])
        distinct = {each.sentence: each for each in reversed(found)}
        return tuple(reversed(distinct.values()))

    def _showing(self, edit: Hunk, direction: Direction) -> Iterator[Shown]:
        def shows(sentence: Sentence) -> bool:
            found = self._directions(edit, sentence)
            return direction in found or (bool(found) and direction is Direction.OTHER)

        absent = [self._absent([edit]), self._absent([])]
        side = {Direction.GAINED: 1, Direction.LOST: 0}.get(direction)
        search = partial(
            DifferenceSearch,
            self.model,
            self._choice.searched,
            absent=absent,
            differs=shows,
            only_in=side,
        )

        def sentences() -> Iterator[Sentence]:
            count = min(_PAIRS_TRIED, max(map(len, edit)))
            pairs = [[*edit.first[at : at + 1], *edit.second[at : at + 1]] for at in range(count)]
            for subjects in pairs:
                yield from search(subjects=subjects).run(Budget(_STEPS), slice(1))
            rules = edit[side or 0][:_PAIRS_TRIED]
            for each, _ in attacks(self.model, rules, (), self._choice.searched, _RANDOM_TRIES):
                if shows(each):
                    yield search(subjects=()).simplest(Candidate(each), shows)

        for sentence in sentences():
            if outputs := self.outputs(sentence):
                yield Shown(direction, sentence, outputs)

    def _step(self, numbers: tuple[list[int], list[int]]) -> EditEffect:
        """From the new version with some edits taken back, to that with fewer."""
        undone = [[self._edits[number] for number in each] for each in numbers]
        edit = undone[0][0]
        if not any(edit):
            before, after = self._hybrid([]), self._versions[1]
        else:
            before, after = map(self._hybrid, undone)
        comparer = Comparer(before, after, self._pipeline)
        comparison = comparer.compare()
        if comparison.result == "unknown" and comparer.has_flat_proof():
            comparison = Comparison("equivalent", scope="no-subreadings", note=_BUT_FOR_THE_CACHE)
        return self._effect_of(comparison, edit)

    def _hybrid(self, undone: Sequence[Hunk]) -> Grammar:
        """It has the old version's settings."""
        grammar, absent = self.merged.grammar, self._absent(undone)
        return with_rules(grammar, [rule for rule in grammar.rules if rule not in absent])

    def _effect_of(self, comparison: Comparison, edit: Hunk) -> EditEffect:
        sentence = comparison.witness
        if sentence and self.differs(sentence) and (outputs := self.outputs(sentence)):
            direction = next(iter(self._directions(edit, sentence)), Direction.OTHER)
            return EditEffect("different", (Shown(direction, sentence, outputs),))
        if sentence:
            return EditEffect(
                "unknown", reason="it matters on its own, but other edits may undo that"
            )
        if comparison.result == "equivalent" and self.merged.same_settings:
            return EditEffect("equivalent", scope=comparison.scope, reason=comparison.note)
        return EditEffect("unknown", reason=comparison.reason or NO_DIFFERENCE_FOUND)


def _better(with_others: EditEffect, alone: EditEffect | None) -> EditEffect:
    if alone is None or alone.result == "unknown":
        return with_others
    if alone.result == "different":
        return alone
    return replace(alone, reason="this holds if it is made alone, without the other edits")
