"""Decides many rules, spread over an executor. The verdicts do not depend on how."""

from __future__ import annotations

import gc
import pickle
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

from gramprove.cg.prove.prover import Prover
from gramprove.cg.prove.verdict import Verdict
from gramprove.cg.prove.workbench import Workbench
from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.workers import executor_for

if TYPE_CHECKING:
    from gramprove.cg.lexicon import Lexicon

_RULES_PER_PROCESS = 40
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
        vocabulary = self.lexicon.vocabulary(self.grammar, ambiguity_classes=self.ambiguity_classes)
        return Prover(bench, vocabulary, complete=self.lexicon.complete)


def decide_rules(
    job: Job,
    rules: Sequence[Rule],
    *,
    jobs: int = 1,
    executor: Executor | None = None,
    on_verdict: Callable[[Verdict], None] | None = None,
) -> list[Verdict]:
    """The verdicts in the order of `rules`. `on_verdict` hears of each as it arrives."""
    key, found = uuid.uuid4().hex, {}
    _provers[key] = prover = job.prover()
    size = max(_SMALLEST_TASK, len(rules) // _MOST_TASKS)
    tasks = [[rule.index for rule in rules[at : at + size]] for at in range(0, len(rules), size)]
    jobs = min(jobs, len(rules) // _RULES_PER_PROCESS)
    with ExitStack() as stack:
        stack.callback(_provers.pop, key, None)
        if executor is None and jobs > 1:
            executor = stack.enter_context(executor_for(jobs))
        batches = (
            (_decide(prover, t) for t in tasks)
            if executor is None
            else _spread(executor, key, job, tasks)
        )
        for batch in batches:
            for verdict in batch:
                found[verdict.rule] = verdict
                if on_verdict:
                    on_verdict(verdict)
    return [found[rule.index] for rule in rules]


def _spread(
    executor: Executor, key: str, job: Job, tasks: list[list[int]]
) -> Iterator[list[Verdict]]:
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


def _work(key: str, payload: bytes | None, indexes: list[int]) -> list[Verdict] | None:
    if key not in _provers:
        if payload is None:
            return None
        _provers.clear()
        _provers[key] = pickle.loads(payload).prover()
    return _decide(_provers[key], indexes)


def _decide(prover: Prover, indexes: list[int]) -> list[Verdict]:
    with _collecting_rarely():
        return [prover.decide(prover.grammar.rules[index]) for index in indexes]


@contextmanager
def _collecting_rarely() -> Iterator[None]:
    """At the default thresholds, the collector walks the whole grammar again and again."""
    thresholds = gc.get_threshold()
    gc.set_threshold(20_000, 5, 20)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
