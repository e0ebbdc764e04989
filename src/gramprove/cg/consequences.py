"""Shows that a doubtful NOT matters, or drops the finding."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache

from gramprove.cg.pipeline import Pipeline
from gramprove.cg.prove import Comparer, Digests, Memory, Sentence, on_their_own
from gramprove.cg.syntax.model import Grammar, Rule, Test
from gramprove.report.codes import cg_lint as codes
from gramprove.report.findings import Finding

_ABOUT_NOT = (
    codes.NOT_WITH_BARRIER,
    codes.NOT_WITH_CAREFUL,
    codes.NOT_WITH_LINK,
    codes.NOT_ON_TEMPLATE,
)


def with_consequences(
    grammar: Grammar, lints: Iterable[Finding], memory: Memory | None = None
) -> Iterator[Finding]:
    """The rule is taken on its own. A NOT in a template or a WITH is left as it is."""
    memory, digests = memory or Memory(), Digests(grammar)
    known, memory.answers, settings = memory.answers, {}, cache(digests.of_settings)
    for finding in lints:
        rules = _with_negate(grammar, finding) if finding.code in _ABOUT_NOT else None
        if rules is None:
            yield finding
            continue
        key = " ".join([settings(), *map(digests.of_rule, rules)])
        if key not in known:
            written, meant = (on_their_own(grammar, [rule]) for rule in rules)
            known[key] = Comparer(written, meant, Pipeline()).compare_quickly()
        answer = memory.answers[key] = known[key]
        if answer.witness and answer.outputs:
            left, otherwise = (Sentence.of_stream(each).summary() for each in answer.outputs)
            notes = (
                f"on:           {answer.witness.summary()}",
                f"it leaves:    {left}",
                f"with NEGATE:  {otherwise}",
            )
            details = {**finding.details, "witness": answer.witness.stream()}
            yield replace(finding, notes=(*finding.notes, *notes), details=details)
        elif answer.result != "equivalent":
            yield finding


def _with_negate(grammar: Grammar, finding: Finding) -> tuple[Rule, Rule] | None:
    """The rule as it is written, and as it was likely meant."""
    at = finding.location

    def mended(step: Test) -> Test:
        place = grammar.locate(step.span)
        if step.inverted and (place.line, place.column) == (at.line, at.column):
            return replace(step, inverted=False, negated=not step.negated)
        alternatives = tuple(map(mended, step.alternatives))
        return replace(step, link=step.link and mended(step.link), alternatives=alternatives)

    before = (
        r
        for r in reversed(grammar.rules)
        if r.span.file == at.file and r.span.line <= (at.line or 0)
    )
    rule = next(before, None)
    if rule is None or rule.parent is not None or rule.type == "WITH":
        return None
    tests = tuple(map(mended, rule.tests))
    return None if tests == rule.tests else (rule, replace(rule, tests=tests))
