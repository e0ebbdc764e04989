"""Tests that cannot fail, or cannot once the rest of their rule holds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from gramprove.cg.lint._subject import Subject
from gramprove.cg.lint._wording import listed
from gramprove.cg.semantics.formulas import ALWAYS, Formula, all_of
from gramprove.cg.semantics.steps import modifiers_of, sets_of, steps_of
from gramprove.cg.syntax.model import Rule, RuleType, Test
from gramprove.report.codes import cg_lint as codes
from gramprove.report.findings import Finding

_SIDE_EFFECTS = frozenset({"A", "w", "X", "x", "jA", "jT"})


class _Kind(Enum):
    SOME = auto()
    """The cohort exists, and has such a reading."""
    EVERY = auto()
    """If the cohort exists, all its readings are such."""


class _Fact(NamedTuple):
    """What a test says about the main readings of the cohort at `offset`.

    With `onward`, SOME is about that cohort or a farther one, and EVERY about all of those.
    """

    kind: _Kind
    offset: int
    formula: Formula
    onward: bool = False

    def reaches(self, other: _Fact) -> bool:
        """Whether the cohorts of `other` are among this one's."""
        if not self.onward:
            return other.offset == self.offset and not other.onward
        return other.offset * self.offset > 0 and abs(other.offset) >= abs(self.offset)


def needless_tests(subject: Subject) -> Iterator[Finding]:
    for rule in subject.grammar.rules:
        # The tests of WITH are what `_C1_` and the like refer to.
        if rule.type is RuleType.WITH:
            continue
        kept = {id(test): (test, list(_facts(subject, test))) for test in rule.tests}
        for test in reversed(rule.tests):
            others = [entry for key, entry in kept.items() if key != id(test)]
            if finding := _judge(subject, rule, test, others):
                del kept[id(test)]
                yield finding


def _judge(
    subject: Subject, rule: Rule, test: Test, others: list[tuple[Test, list[_Fact]]]
) -> Finding | None:
    quoted = f"({subject.quote(test.span)})"
    help = "delete it, unless its position or set is a slip"
    twin = next((other for other, _ in others if other == test), None)
    if twin and _is_pure(subject, test):
        message = f"the test {quoted} repeats ({subject.quote(twin.span)})"
        return subject.finding(codes.REDUNDANT_TEST, test.span, message, help=help)
    goals = _goals(subject, test)
    if not goals or test.set_span in subject.blamed_places or test.set in subject.unmatchable:
        return None
    if _follow(subject, goals, []):
        message = f"the test {quoted} is always true"
        notes = ["the `>>>` before the first word is a cohort too"] * (goals[0].offset == -1)
        return subject.finding(codes.ALWAYS_TRUE_TEST, test.span, message, notes=notes)
    premises = [(f"({subject.quote(other.span)})", facts) for other, facts in others if facts]
    if not _follow(subject, goals, [fact for _, facts in premises for fact in facts]):
        # `SELECT N IF (0 N) (0 V)` is how many people spell out an ambiguity.
        if not subject.paranoid:
            return None
        premises.insert(0, ("the target", list(_target_facts(subject, rule))))
        if not _follow(subject, goals, [fact for _, facts in premises for fact in facts]):
            return None
    for premise in list(premises):
        rest = [each for each in premises if each is not premise]
        if _follow(subject, goals, [fact for _, facts in rest for fact in facts]):
            premises = rest
    message = f"the test {quoted} follows from {listed([name for name, _ in premises])}"
    return subject.finding(codes.REDUNDANT_TEST, test.span, message, help=help)


def _is_pure(subject: Subject, test: Test) -> bool:
    """It binds, captures and marks nothing."""
    return not any(
        modifiers_of(step) & _SIDE_EFFECTS
        or any(subject.sets.of(s).has_holes for s in sets_of(step))
        for step in steps_of(subject.grammar, [test])
    )


def _meaning(subject: Subject, step: Test, origin: int) -> list[_Fact] | None:
    """Facts that together say exactly what the step does, its LINK and NEGATE aside."""
    position = step.position
    if step.set is None or position is None or position.level != 0 or position.relation:
        return None
    formula, scans = subject.sets.of(step.set), "*" in position.modifiers
    careful, offset = "C" in position.modifiers, origin + position.offset
    if formula.has_holes or step.quantifier or position.modifiers - {"*", "C"}:
        return None
    has_barrier = step.barrier or step.careful_barrier
    if scans and (careful or has_barrier or offset * position.offset <= 0):
        return None
    if step.inverted:
        return None if careful else [_Fact(_Kind.EVERY, offset, ~formula, scans)]
    some = _Fact(_Kind.SOME, offset, formula, scans)
    return [some, _Fact(_Kind.EVERY, offset, formula)] if careful else [some]


def _goals(subject: Subject, test: Test) -> list[_Fact] | None:
    facts = None if test.link else _meaning(subject, test, 0)
    if not facts or not test.negated:
        return facts
    if len(facts) > 1:
        return None
    opposite = _Kind.EVERY if facts[0].kind is _Kind.SOME else _Kind.SOME
    return [facts[0]._replace(kind=opposite, formula=~facts[0].formula)]


def _facts(subject: Subject, test: Test) -> Iterator[_Fact]:
    if test.negated:
        yield from _goals(subject, test) or ()
        return
    step: Test | None = test
    origin = 0
    while step and not step.negated and (facts := _meaning(subject, step, origin)):
        yield from facts
        if facts[0].onward:
            return
        step, origin = step.link, facts[0].offset


def _target_facts(subject: Subject, rule: Rule) -> Iterator[_Fact]:
    target = subject.sets.of(rule.target)
    if rule.level == 0 and not target.has_holes:
        yield _Fact(_Kind.SOME, 0, target)


def _follow(subject: Subject, goals: Sequence[_Fact], facts: Sequence[_Fact]) -> bool:
    return all(_follows(subject, goal, facts) for goal in goals)


def _follows(subject: Subject, goal: _Fact, facts: Sequence[_Fact]) -> bool:
    def only(about: _Fact) -> list[Formula]:
        return [f.formula for f in facts if f.kind is _Kind.EVERY and f.reaches(about)]

    def forced(known: list[Formula]) -> bool:
        return not subject.any_readings.allow(all_of([*known, ~goal.formula]))

    if goal.kind is _Kind.EVERY:
        return forced(only(goal))
    found = [fact for fact in facts if fact.kind is _Kind.SOME]
    farthest = max((abs(f.offset) for f in found if f.offset * goal.offset > 0), default=0)
    if goal.offset in (0, -1) or farthest >= abs(goal.offset):
        found.append(_Fact(_Kind.SOME, goal.offset, ALWAYS))
    return any(goal.reaches(fact) and forced([fact.formula, *only(fact)]) for fact in found)
