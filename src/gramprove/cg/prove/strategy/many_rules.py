"""Decides many rules, spread over an executor. The verdicts do not depend on how."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, groupby
from typing import NamedTuple

from gramprove.cg.pipeline import Pipeline
from gramprove.cg.prove.memory.verdicts import Memory
from gramprove.cg.prove.sentence import Sentence
from gramprove.cg.prove.strategy.one_rule import Prover
from gramprove.cg.prove.verdict import Evidence, Status, Verdict
from gramprove.cg.prove.witnesses.firing import polished
from gramprove.cg.prove.witnesses.runnable import RunnableModel
from gramprove.cg.prove.witnesses.work_log import Sightings, keep_shortest
from gramprove.cg.prove.wording.overlaps import contradictions, duplicates
from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.collector import collecting_rarely
from gramprove.workers import map_with

_RULES_PER_PROCESS = 20
_REPLAYS_PER_TASK = 16
_SMALLEST_TASK = 3
_MOST_TASKS = 300


@dataclass(frozen=True)
class _Job:
    grammar: Grammar
    pipeline: Pipeline
    shrink: bool = True

    def __reduce__(self) -> tuple[type[_Job], tuple[object, ...]]:
        return _Job, (self.grammar, self.pipeline, self.shrink)

    @cached_property
    def model(self) -> RunnableModel:
        return RunnableModel(self.grammar, self.pipeline.reader_for(self.grammar))

    @cached_property
    def prover(self) -> Prover:
        return Prover(self.model, self.pipeline, rough=not self.shrink)

    @cached_property
    def _overlapping(self) -> set[int]:
        facts = self.model.facts
        return {
            rule.index for rule in (*duplicates(facts), *(c.later for c in contradictions(facts)))
        }

    def shows(self, verdict: Verdict) -> bool:
        """Whether the user may get to see the witness."""
        return self.shrink or verdict.subsumed_by is not None or verdict.rule in self._overlapping


class _Item(NamedTuple):
    rule: int
    earlier: Verdict | None = None
    proof_stands: bool = False


def decide_rules(
    grammar: Grammar,
    rules: Sequence[Rule],
    pipeline: Pipeline,
    *,
    jobs: int = 1,
    executor: Executor | None = None,
    memory: Memory | None = None,
    on_verdict: Callable[[Verdict], None] | None = None,
    shrink: bool = True,
) -> list[Verdict]:
    """The verdicts in the order of `rules`. `on_verdict` hears of each as it arrives.

    Without `shrink`, witnesses that no finding shows may be left rough.
    """
    job, found = _Job(pipeline.place(grammar), pipeline, shrink), dict[int, Verdict]()
    with collecting_rarely():
        carried = memory.recall(job.model, pipeline) if memory else None
        standing = [v for rule in rules if carried and (v := carried.standing(rule))]
        standing = [verdict for verdict in standing if not (shrink and verdict.is_rough)]
        known = {verdict.rule: verdict for verdict in standing}
        work = [
            _Item(rule.index, *(carried.earlier(rule) if carried else ()))
            for rule in rules
            if rule.index not in known
        ]
        jobs = min(jobs, len(work) // _RULES_PER_PROCESS)
        with closing(map_with(_decide, job, _tasks(work), jobs=jobs, executor=executor)) as batches:
            for verdict, is_final in _in_turn(job, standing, batches):
                found[verdict.rule] = verdict
                if carried and verdict is not known.get(verdict.rule):
                    carried.keep(verdict)
                if on_verdict and is_final:
                    on_verdict(verdict)
    return [found[rule.index] for rule in rules]


def sentences_against(
    grammar: Grammar, pipeline: Pipeline, verdicts: Sequence[Verdict]
) -> dict[int, list[Sentence]]:
    """For each dead rule, sentences within its scope that are built to make it fire."""
    prover = _Job(pipeline.place(grammar), pipeline).prover
    return {
        each.rule: list(prover.sentences_against(prover.grammar.rules[each.rule], each.obstacle))
        for each in verdicts
        if each.obstacle
    }


def _in_turn(
    job: _Job, standing: list[Verdict], batches: Iterator[tuple[list[Verdict], Sightings]]
) -> Iterator[tuple[Verdict, bool]]:
    """At the end a rule gets a witness, or a better one, if it has fired on another's sentence."""

    def may_improve(verdict: Verdict) -> bool:
        lacks_text = verdict.evidence is Evidence.COHORTS and job.model.reader is not None
        return lacks_text or verdict.status is Status.UNKNOWN

    sightings: Sightings = {}
    waiting: list[Verdict] = []
    for verdicts, more in chain([(standing, Sightings())], batches):
        keep_shortest(sightings, more)
        waiting += [v for v in verdicts if v.status is Status.DEAD or may_improve(v)]
        yield from ((verdict, not may_improve(verdict)) for verdict in verdicts)
    for verdict in waiting:
        sentence = sightings.get(verdict.rule)
        final = job.prover.reconsider(verdict, sentence) if sentence else verdict
        if final is not verdict or may_improve(verdict):
            yield final, True


def _tasks(work: list[_Item]) -> list[list[_Item]]:
    """Edited rules come first, and last those that were hard before and are unlikely to yield."""

    def turn(item: _Item) -> int:
        return 0 if item.earlier is None else 2 if item.earlier.status is Status.UNKNOWN else 1

    tasks: list[list[_Item]] = []
    for number, group in groupby(sorted(work, key=turn), key=turn):
        items = list(group)
        size = (max(_SMALLEST_TASK, len(items) // _MOST_TASKS), _REPLAYS_PER_TASK, 1)[number]
        tasks += [items[at : at + size] for at in range(0, len(items), size)]
    return tasks


def _decide(job: _Job, task: list[_Item]) -> tuple[list[Verdict], Sightings]:
    prover, rules = job.prover, job.grammar.rules
    with collecting_rarely():
        verdicts = [
            prover.decide(rules[each.rule], each.earlier, each.proof_stands) for each in task
        ]
        verdicts = [polished(job.model, v) if job.shows(v) else v for v in verdicts]
    sightings, prover.sightings = prover.sightings, {}
    return verdicts, sightings
