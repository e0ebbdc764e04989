"""Decides many rules, spread over an executor. The verdicts do not depend on how."""

from __future__ import annotations

import gc
import pickle
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import chain, groupby
from typing import TYPE_CHECKING

from gramprove.cg.prove.memory import Memory
from gramprove.cg.prove.prover import Prover
from gramprove.cg.prove.verdict import Status, Verdict
from gramprove.cg.prove.workbench import Workbench
from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.workers import executor_for

if TYPE_CHECKING:
    from gramprove.cg.lexicon import Lexicon

_RULES_PER_PROCESS = 20
_REPLAYS_PER_TASK = 16
_SMALLEST_TASK = 3
_MOST_TASKS = 300

_provers: dict[str, Prover] = {}
"""By job. A forked worker finds its prover here; any other builds it once."""


@dataclass(frozen=True)
class Job:
    grammar: Grammar
    lexicon: Lexicon | None = None
    ambiguity_classes: bool = True

    def prover(self) -> Prover:
        bench = Workbench(self.grammar)
        if self.lexicon is None:
            return Prover(bench)
        vocabulary = self.lexicon.vocabulary(
            self.grammar, ambiguity_classes=self.ambiguity_classes, assume_complete=True
        )
        return Prover(bench, vocabulary, complete=self.lexicon.complete)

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
    key, found = uuid.uuid4().hex, {}
    with ExitStack() as stack:
        stack.enter_context(collecting_rarely())
        _provers[key] = prover = job.prover()
        stack.callback(_provers.pop, key, None)
        recalled = memory.recall(prover.bench, job.words()) if memory else None
        standing = [v for rule in rules if recalled and (v := recalled.standing(rule))]
        work = [
            (r.index, recalled and recalled.earlier(r))
            for r in rules
            if not (recalled and recalled.standing(r))
        ]
        tasks = _tasks(work)
        jobs = min(jobs, len(work) // _RULES_PER_PROCESS)
        if executor is None and jobs > 1:
            executor = stack.enter_context(executor_for(jobs))
        batches = (
            (_decide(prover, task) for task in tasks)
            if executor is None
            else _spread(executor, key, job, tasks)
        )
        for batch in chain([standing], batches):
            for verdict in batch:
                found[verdict.rule] = verdict
                if recalled and batch is not standing:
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


def _spread(executor: Executor, key: str, job: Job, tasks: list[_Task]) -> Iterator[list[Verdict]]:
    """The job itself travels only if some worker does not have it."""
    missed = []
    futures = {executor.submit(_work, key, None, task): task for task in tasks}
    for future in as_completed(futures):
        if (verdicts := future.result()) is None:
            missed.append(futures[future])
        else:
            yield verdicts
    payload = pickle.dumps(job) if missed else None
    for future in as_completed([executor.submit(_work, key, payload, task) for task in missed]):
        yield future.result() or []


def _work(key: str, payload: bytes | None, task: _Task) -> list[Verdict] | None:
    prover = _provers.get(key)
    if prover is None:
        if payload is None:
            return None
        _provers.clear()
        prover = _provers[key] = pickle.loads(payload).prover()
    with collecting_rarely():
        return _decide(prover, task)


def _decide(prover: Prover, task: _Task) -> list[Verdict]:
    return [prover.decide(prover.grammar.rules[index], earlier) for index, earlier in task]


@contextmanager
def collecting_rarely() -> Iterator[None]:
    """At the default thresholds, the collector walks the whole grammar again and again."""
    thresholds = gc.get_threshold()
    gc.set_threshold(20_000, 5, 20)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
