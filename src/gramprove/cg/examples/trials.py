"""Runs examples, and explains those that fail."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

from gramprove.cg.engine.state import LoopError
from gramprove.cg.examples.comments import Certainty, Example, Expect
from gramprove.cg.pipeline.feed import HOW_TO_ANALYSE, Feed
from gramprove.cg.stream.model import Word
from gramprove.cg.stream.texts import Text, words_of
from gramprove.cg.syntax.model import Grammar
from gramprove.cg.why import Explainer, Outcome, RuleAnswer, nearest_first
from gramprove.cg.why.wording import Wording, form_of
from gramprove.report.codes import cg_rules as codes
from gramprove.report.findings import Explanation, Finding, Related
from gramprove.workers import map_with

_BATCH = 20


class Result(StrEnum):
    """How an example fared."""

    PASSED = "passed"
    FAILED = "failed"
    SKIPPED = "skipped"


@dataclass(frozen=True)
class Trial:
    """An example that has been run."""

    example: Example
    result: Result
    finding: Finding | None = None

    def as_json(self) -> dict[str, object]:
        example = self.example
        return {
            "file": example.span.file,
            "line": example.span.line,
            "rule_line": example.rule.line,
            "text": example.text,
            "expect": str(example.expect),
            "result": str(self.result),
        }


def try_examples(
    grammar: Grammar,
    examples: Sequence[Example],
    feed: Feed,
    *,
    jobs: int = 1,
    explain: bool = True,
) -> list[Trial]:
    """Comments that turn out to be prose are left out. Failures have findings if `explain`."""
    runner = _Runner(grammar, examples, feed, explain)
    batches = [range(len(examples))[at : at + _BATCH] for at in range(0, len(examples), _BATCH)]
    done = (each for batch in map_with(_try_batch, runner, batches, jobs=jobs) for each in batch)
    return [Trial(example, *each) for example, each in zip(examples, done, strict=True) if each]


_Outcome = tuple[Result, Finding | None]


def _try_batch(runner: _Runner, numbers: range) -> list[_Outcome | None]:
    return list(map(runner.outcome, numbers))


class _Runner:
    def __init__(
        self, grammar: Grammar, examples: Sequence[Example], feed: Feed, explain: bool
    ) -> None:
        self._explain = explain
        self._grammar = grammar
        self._examples = examples
        self._feed = feed
        self._texts = feed.analysed([example.text for example in examples])
        self._explainer = Explainer(grammar)
        self._wording = Wording(grammar)

    def outcome(self, number: int) -> _Outcome | None:
        example, text = self._examples[number], self._texts[number]
        is_sure = example.certainty is Certainty.MARKED
        if text is None:
            return (
                self._skipped(example, "there is no analyser", HOW_TO_ANALYSE) if is_sure else None
            )
        words = words_of(text.events(self._explainer.program.dialect()))
        unknown = [f"`{form_of(word)}`" for word in words if _is_unknown(word)]
        if not words:
            return self._skipped(example, "the analyser finds no word in it") if is_sure else None
        if unknown:
            is_likely = example.certainty is Certainty.LIKELY and len(unknown) * 2 < len(words)
            reason = f"the analyser does not know {', '.join(dict.fromkeys(unknown[:5]))}"
            return self._skipped(example, reason) if is_sure or is_likely else None
        try:
            return self._tried(example, self._feed.passed_on(text))
        except LoopError as error:
            return Result.FAILED, self._failure(example, error.problems[0].message, [])

    def _tried(self, example: Example, text: Text) -> _Outcome | None:
        fires = any(rule is example.rule for rule, _ in self._explainer.firings(text))
        if fires == (example.expect is Expect.FIRES):
            return Result.PASSED, None
        if not self._explain:
            return None if example.certainty is Certainty.POSSIBLE else (Result.FAILED, None)
        answer = self._explainer.rule(example.rule, text, only=())
        marked = [each for each in answer.outcomes if form_of(each.at.word) in example.marked]
        if example.expect is Expect.QUIET:
            wrong = [each for each in marked or answer.outcomes if each.fired]
            if not wrong:
                return Result.PASSED, None
            message = f"line {example.rule.line} fires on its counterexample"
            return Result.FAILED, self._failure(example, message, self._why(answer, wrong[:1]))
        concerned = [each for each in answer.outcomes if each.is_concerned]
        candidates = [each for each in marked if each.is_concerned] or concerned or marked
        places = {each.at.place for each in nearest_first(candidates)[:3]}
        if places:
            answer = self._explainer.rule(example.rule, text, only=places)
        nearest = nearest_first(answer.outcomes[place] for place in sorted(places))[:1]
        if example.certainty is Certainty.POSSIBLE and not any(each.by for each in nearest):
            return None
        message = f"line {example.rule.line} does not fire on its example"
        return Result.FAILED, self._failure(example, message, self._why(answer, nearest))

    def _why(self, answer: RuleAnswer, outcomes: Sequence[Outcome]) -> list[Explanation]:
        return self._wording.of_rule(answer, outcomes)

    def _failure(self, example: Example, message: str, why: list[Explanation]) -> Finding:
        return Finding(
            codes.FAILED_EXAMPLE,
            self._grammar.locate(example.span),
            message,
            tuple(_places(why)),
            tuple(note for each in why for note in each.notes),
        )

    def _skipped(self, example: Example, reason: str, help: str | None = None) -> _Outcome:
        at, message = self._grammar.locate(example.span), f"this example is skipped: {reason}"
        return Result.SKIPPED, Finding(codes.SKIPPED_EXAMPLE, at, message, help=help)


def _places(why: list[Explanation]) -> Iterator[Related]:
    for each in why:
        yield Related(each.location, each.message)
        yield from each.related


def _is_unknown(word: Word) -> bool:
    """Signs that the analyser does not know tell nothing against a sentence."""
    is_bare = all(r.line[2:] in ((), ("?",)) or "?" in r.line for r in word.readings)
    return is_bare and any(map(str.isalpha, form_of(word)))
