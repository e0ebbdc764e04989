"""Shows that a doubtful NOT, operator or keyword matters, or drops the finding."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

from gramprove.cg.advice import Trial, trials, with_checked_advice
from gramprove.cg.pipeline import Pipeline
from gramprove.cg.prove import (
    Comparer,
    Comparison,
    Digests,
    Memory,
    Sentence,
    on_their_own,
)
from gramprove.cg.syntax.model import Grammar, Rule, RuleType
from gramprove.report.codes.cg_lint import EITHER_FOR_BOTH
from gramprove.report.findings import Finding

_LABEL_WIDTH = 13


def with_consequences(
    grammar: Grammar,
    lints: Sequence[Finding],
    pipeline: Pipeline,
    memory: Memory | None = None,
    before_each: Callable[[], None] = lambda: None,
) -> list[Finding]:
    """The findings with their edits checked, and with a sentence where an edit asks for one."""
    parsing = trials(grammar, (each for finding in lints for each in finding.suggestions))
    judge, kept = _Judge(grammar, pipeline, memory or Memory()), []
    for unchecked in lints:
        before_each()
        finding = with_checked_advice(unchecked, parsing)
        likely = next((each for each in finding.suggestions if each.meaning), None)
        if likely is None or likely.meaning is None:
            kept.append(finding)
        elif shown := judge.shown(finding, likely.meaning, parsing[likely]):
            kept.append(shown)
    judge.forget_the_rest()
    return kept


class _Judge:
    """Takes each rule on its own. One in a WITH depends on its parent, and is left as it is."""

    def __init__(self, grammar: Grammar, pipeline: Pipeline, memory: Memory) -> None:
        self._grammar = grammar
        self._pipeline = pipeline
        self._memory = memory
        self._asked: set[str] = set()
        self._digests = cache(Digests)
        self._settings = cache(self._digests(grammar).of_settings)

    def shown(self, finding: Finding, label: str, trial: Trial) -> Finding | None:
        """None if the edit is proved to change nothing."""
        alike = 0
        for rule, twin in trial.rules:
            if rule.parent is not None or rule.type is RuleType.WITH:
                continue
            answer = self._compare(rule, twin, trial.grammar, on_words=False)
            alike += answer.result == "equivalent"
            if answer.witness and finding.code is EITHER_FOR_BOTH and self._knows_all_words:
                answer = self._compare(rule, twin, trial.grammar, on_words=True)
                if not answer.witness:  # often the two readings only ever come together
                    note = "no words of the lexicon were found on which this makes a difference"
                    return replace(finding, notes=(*finding.notes, note), is_harmless=True)
            if answer.witness:
                return self._with_sentence(finding, label, rule, answer)
        is_idle = trial.has_all_rules and 0 < alike == len(trial.rules)
        return None if is_idle else finding

    def forget_the_rest(self) -> None:
        self._memory.answers = {key: self._memory.answers[key] for key in self._asked}

    @property
    def _knows_all_words(self) -> bool:
        lexicon = self._pipeline.lexicon
        return bool(lexicon and lexicon.complete) and not self._pipeline.is_more_than_a_lexicon

    def _compare(self, rule: Rule, twin: Rule, edited: Grammar, *, on_words: bool) -> Comparison:
        pipeline, known = self._pipeline if on_words else Pipeline(), self._memory.answers
        versions = (self._grammar, rule), (edited, twin)
        rules = (self._digests(grammar).of_rule(each) for grammar, each in versions)
        self._asked.add(key := " ".join([pipeline.digest, self._settings(), *rules]))
        if key not in known:
            written, meant = (on_their_own(grammar, [each]) for grammar, each in versions)
            comparer = Comparer(written, meant, pipeline)
            known[key] = comparer.compare() if on_words else comparer.compare_quickly()
        answer: Comparison = known[key]
        return answer

    def _with_sentence(
        self, finding: Finding, label: str, rule: Rule, answer: Comparison
    ) -> Finding:
        assert answer.witness
        assert answer.outputs
        left, otherwise = (Sentence.of_stream(each).summary() for each in answer.outputs)
        at, place = finding.location, self._grammar.locate(rule.span)
        is_here = at.file == place.file and rule.span.line <= (at.line or 0) <= (
            place.end_line or 0
        )
        actor = (
            "it" if is_here else f"line {rule.line}" + f" of {place.file}" * (at.file != place.file)
        )
        rows = {"on:": answer.witness.summary(), f"{actor} leaves:": left, f"{label}:": otherwise}
        if left == otherwise:  # they differ in a dependency or a relation
            rows = {f"{label}, {actor} acts otherwise on:": answer.witness.summary()}
        width = max(_LABEL_WIDTH, *map(len, rows))
        notes = (*finding.notes, *(f"{start:{width}} {text}" for start, text in rows.items()))
        details = {**finding.details, "witness": answer.witness.stream()}
        return replace(finding, notes=notes, details=details)
