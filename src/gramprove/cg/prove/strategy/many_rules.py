"""Decides many rules, spread over an executor. The verdicts do not depend on how."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, groupby
from typing import TYPE_CHECKING

from gramprove.cg.prove.memory.verdicts import Memory
from gramprove.cg.prove.strategy.one_rule import Prover
from gramprove.cg.prove.verdict import Status, Verdict
from gramprove.cg.prove.witnesses.runnable import RunnableModel
from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.collector import collecting_rarely
from gramprove.workers import map_with

if TYPE_CHECKING:
    from gramprove.cg.lexicon import Lexicon

_RULES_PER_PROCESS = 20
_REPLAYS_PER_TASK = 16
_SMALLEST_TASK = 3
_MOST_TASKS = 300


@dataclass(frozen=True)
class Job:
    grammar: Grammar
    lexicon: Lexicon | None = None
    ambiguity_classes: bool = True

    def __reduce__(self) -> tuple[type[Job], tuple[object, ...]]:
        return Job, (self.grammar, self.lexicon, self.ambiguity_classes)

    @cached_property
    def prover(self) -> Prover:
        model = RunnableModel(self.grammar)
        if self.lexicon is None:
            return Prover(model)
        vocabulary = self.lexicon.vocabulary(
            self.grammar, ambiguity_classes=self.ambiguity_classes, assume_complete=True
        )
        return Prover(model, vocabulary, complete=self.lexicon.complete)

    def words(self) -> str:
        """Names the lexicon and the use made of it."""
        return f"{self.lexicon.fingerprint} {self.ambiguity_classes}" if self.lexicon else ""


_Task = list[tuple[int, Verdict | None]]
"""Rules by index, each with its earlier verdict if there is one."""


def decide_rules(
    job: Job,
    rules: Sequence[Rule],
    *,
    jobs: int = 1,
    executor: Executor | None = None,
    memory: Memory | None = None,
    on_verdict: Callable[[Verdict], None] | None = None,
) -> list[Verdict]:
    """The verdicts in the order of `rules`. `on_verdict` hears of each as it arrives."""
    found: dict[int, Verdict] = {}
    with collecting_rarely():
        recalled = memory.recall(job.prover.model, job.words()) if memory else None
        standing = [v for rule in rules if recalled and (v := recalled.standing(rule))]
        known = {verdict.rule for verdict in standing}
        work = [
            (r.index, recalled.earlier(r) if recalled else None)
            for r in rules
            if r.index not in known
        ]
        jobs = min(jobs, len(work) // _RULES_PER_PROCESS)
        with closing(map_with(_decide, job, _tasks(work), jobs=jobs, executor=executor)) as batches:
            for verdict in chain(standing, chain.from_iterable(batches)):
                found[verdict.rule] = verdict
                if recalled and verdict.rule not in known:
                    recalled.keep(verdict)
                if on_verdict:
                    on_verdict(verdict)
    return [found[rule.index] for rule in rules]


def _tasks(work: _Task) -> list[_Task]:
    """Edited rules come first, and last those that were hard before and are unlikely to yield."""

    def turn(item: tuple[int, Verdict | None]) -> int:
        return 0 if item[1] is None else 2 if item[1].status is Status.UNKNOWN else 1

    tasks: list[_Task] = []
    for number, group in groupby(sorted(work, key=turn), key=turn):
        items = list(group)
        size = (max(_SMALLEST_TASK, len(items) // _MOST_TASKS), _REPLAYS_PER_TASK, 1)[number]
        tasks += [items[at : at + size] for at in range(0, len(items), size)]
    return tasks


def _decide(job: Job, task: _Task) -> list[Verdict]:
    with collecting_rarely():
        return [job.prover.decide(job.grammar.rules[index], earlier) for index, earlier in task]
