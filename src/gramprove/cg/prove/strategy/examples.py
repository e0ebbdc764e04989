"""A sentence on which some rules fire and others do not."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from typing import TYPE_CHECKING, Literal

from gramprove.cg.pipeline import Pipeline
from gramprove.cg.prove.model.inputs import InputClass
from gramprove.cg.prove.proofs.dead_rule import Proof
from gramprove.cg.prove.proofs.entailment import entails
from gramprove.cg.prove.sentence import Sentence
from gramprove.cg.prove.strategy.attempts import Attempts
from gramprove.cg.prove.strategy.scopes import InputChoice
from gramprove.cg.prove.witnesses.fire_and_avoid import ExampleSearch
from gramprove.cg.prove.witnesses.runnable import RunnableModel
from gramprove.cg.prove.witnesses.second_opinion import attacks
from gramprove.cg.prove.witnesses.spelling import Candidate
from gramprove.cg.prove.witnesses.whole_runs import within_budget
from gramprove.cg.prove.witnesses.work_log import WorkLog
from gramprove.cg.prove.wording.reasons import OVERTURNED, SCOPE_WORDING, name_lines
from gramprove.cg.semantics.circuit import Budget
from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.errors import InputError

if TYPE_CHECKING:
    from gramprove.cg.lexicon import Lexicon

_STEPS = 700_000


@dataclass(frozen=True)
class Examples:
    """Sentences that fire some rules and not others, or why there are none."""

    result: Literal["found", "impossible", "unknown"]
    sentences: tuple[Sentence, ...] = ()
    """Each has been replayed through the whole grammar."""
    reason: str | None = None
    """What was proved, or how far the search went."""
    scope: str | None = None
    """If impossible: `any-input`, `ordinary-input`, `lexicon` or `pipeline`."""
    note: str | None = None
    """That a proof was found to be wrong."""


def find_examples(
    grammar: Grammar,
    fire: Sequence[Rule],
    avoid: Sequence[Rule] = (),
    *,
    lexicon: Lexicon | None = None,
    count: int = 1,
    pipeline: Pipeline | None = None,
) -> Examples:
    """Up to `count` different inputs on which all of `fire` and none of `avoid` fire."""
    if not fire:
        raise InputError("name at least one rule to fire")
    pipeline = Pipeline.given(pipeline, lexicon)
    model, choice = RunnableModel(pipeline.place(grammar)), InputChoice(grammar, pipeline)
    if both := [rule for rule in fire if rule in avoid or rule not in model.facts.rank]:
        why = "is also to be avoided" if both[0] in avoid else "stands in a NULL-SECTION"
        return Examples("impossible", reason=f"line {both[0].line} {why}", scope="any-input")
    avoid = [rule for rule in avoid if rule in model.facts.rank]
    search, budget = ExampleSearch(model, choice.searched, fire, avoid), Budget(_STEPS)
    sentences = search.run(budget, slice(2))
    first, narrow = next(sentences, None), None
    if first is None:
        for scope, inputs in choice.provable:
            if reason := _impossibility(model, inputs, search):
                if sentence := _second_opinion(ExampleSearch(model, inputs, fire, avoid)):
                    return Examples("found", (sentence,), note=OVERTURNED)
                narrow = Examples(
                    "impossible", reason=f"{reason}, {SCOPE_WORDING[scope]}", scope=scope
                )
                if scope != "ordinary-input":
                    return narrow
        inputs = choice.widest if narrow else choice.searched
        search = ExampleSearch(model, inputs, fire, avoid) if narrow else search
        sentences = chain(
            search.joined(lambda rule: Attempts(model, rule, inputs, WorkLog(model.facts)).run()),
            search.run(budget, slice(0 if narrow else 2, None)),
        )
        first = next(sentences, None)
    if first is None:
        return narrow or Examples("unknown", reason=f"none was found: {search.describe_bound()}")
    found = chain([first], sentences, search.variations(first))
    return Examples("found", tuple(islice(_distinct(found), count)))


def _second_opinion(search: ExampleSearch) -> Sentence | None:
    tried = attacks(search.model, search.subjects, list(search.silent), search.inputs)
    found = next((sentence for sentence, _ in tried if search.works(sentence)), None)
    return found and search.simplest(Candidate(found), search.works)


def _distinct(sentences: Iterator[Sentence]) -> Iterator[Sentence]:
    seen = set()
    for sentence in sentences:
        key = tuple(tuple(sorted(cohort.split("/"))) for cohort in sentence.summary().split(" | "))
        if key not in seen:
            seen.add(key)
            yield sentence


def _impossibility(model: RunnableModel, inputs: InputClass, search: ExampleSearch) -> str | None:
    for rule in search.subjects:
        attempts = Attempts(model, rule, inputs, WorkLog(model.facts))
        if isinstance(proof := attempts.run(thorough=inputs is search.inputs), Proof):
            return f"line {rule.line} can never fire: {attempts.obstacle(proof).reason}"
        culprits = [each for each in search.culprits if each not in search.subjects]
        proving = partial(entails, model, rule, search.silent, culprits, inputs)
        if len(search.silent) > 0 and within_budget(proving):
            which = "one of " * (len(search.silent) > 1) + name_lines(list(search.silent), rule)
            return f"wherever line {rule.line} fires, so does {which}"
    return None
