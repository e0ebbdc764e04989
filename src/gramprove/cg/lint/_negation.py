"""Uses of NOT that do something else than negate the test."""

from __future__ import annotations

from collections.abc import Iterator

from gramprove.cg.lint._subject import Subject
from gramprove.cg.semantics.steps import GRAPH_MODIFIERS, SCANS, modifiers_of
from gramprove.cg.syntax.model import Span, Test
from gramprove.report.codes import cg_lint as codes
from gramprove.report.findings import Finding


def not_with_barrier(subject: Subject) -> Iterator[Finding]:
    for step in _inverted_steps(subject):
        barrier = step.barrier_span or step.careful_barrier_span
        if barrier and _is_linear_scan(step):
            yield subject.finding(
                codes.NOT_WITH_BARRIER,
                _own_span(step),
                f"under NOT, this scan passes words that match `{subject.quote(barrier)}` "
                "and stops at the first that does not",
                help='for "none before the barrier", write NEGATE instead of NOT'
                + ", in a test without the LINK" * bool(step.link),
            )


def not_with_careful(subject: Subject) -> Iterator[Finding]:
    for step in _inverted_steps(subject):
        if step.set and step.position_span and "C" in modifiers_of(step):
            position = subject.quote(step.position_span)
            yield subject.finding(
                codes.NOT_WITH_CAREFUL,
                _own_span(step),
                "NOT with C looks only at whichever reading happens to come first",
                help=f'for "not all readings", write NEGATE {position}; '
                f'for "no reading", NOT {position.replace("C", "") or 0}',
            )


def not_with_link(subject: Subject) -> Iterator[Finding]:
    for step in _inverted_steps(subject):
        has_barrier = step.barrier or step.careful_barrier
        goes_on_from_there = step.link and modifiers_of(step.link).isdisjoint("x@")
        if goes_on_from_there and _is_linear_scan(step) and not has_barrier:
            yield subject.finding(
                codes.NOT_WITH_LINK,
                step.span,
                "this scan must find nothing, so its LINK counts from the edge of the window",
                help="to negate the whole chain, write NEGATE instead of NOT",
            )


def not_on_template(subject: Subject) -> Iterator[Finding]:
    for step in _inverted_steps(subject):
        if step.set is None:
            outcome = "has no effect" if step.link else "is always true"
            yield subject.finding(
                codes.NOT_ON_TEMPLATE,
                step.span,
                f"NOT on a {'template' if step.template else 'group of tests'} {outcome}",
                help="write NEGATE instead of NOT",
            )


def _inverted_steps(subject: Subject) -> Iterator[Test]:
    return (step for step in subject.steps if step.inverted)


def _is_linear_scan(step: Test) -> bool:
    modifiers = modifiers_of(step)
    if step.set is None or step.position is None or step.position.relation:
        return False
    return bool(modifiers & SCANS) and not modifiers & GRAPH_MODIFIERS


def _own_span(step: Test) -> Span:
    """Without the steps linked to it."""
    parts = (step.set_span, step.careful_barrier_span, step.barrier_span)
    end = max((part.end for part in parts if part), default=step.span.end)
    return Span(step.span.file, step.span.line, step.span.start, end)
