"""Uses of NOT that do something else than negate the test."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from gramprove.cg.lint._edits import MEANT, replacing, with_text
from gramprove.cg.lint._subject import Subject
from gramprove.cg.semantics.steps import GRAPH_MODIFIERS, SCANS, modifiers_of
from gramprove.cg.syntax.model import Span, Test
from gramprove.report.codes import cg_lint as codes
from gramprove.report.findings import Edit, Finding, Suggestion

_NOT = re.compile(r"(?i)(NEGATE\s+)?NOT")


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
                suggestions=[_negating(subject, step)],
            )


def not_with_careful(subject: Subject) -> Iterator[Finding]:
    for step in _inverted_steps(subject):
        if step.set and step.position_span and "C" in modifiers_of(step):
            position = subject.quote(step.position_span)
            # NEGATE would also cover a LINK, so there the sentence is for the other meaning.
            label = "without C" if step.link else None
            careless = position.replace("C", "") or "0"
            yield subject.finding(
                codes.NOT_WITH_CAREFUL,
                _own_span(step),
                "NOT with C looks only at whichever reading happens to come first",
                help=f'for "not all readings", write NEGATE {position}'
                + ", in a test without the LINK" * bool(step.link)
                + f'; for "no reading", NOT {careless}',
                suggestions=[
                    None if step.link else _negating(subject, step),
                    replacing(subject, step.position_span, careless, label),
                ],
            )


def not_with_link(subject: Subject) -> Iterator[Finding]:
    for step in _inverted_steps(subject):
        has_barrier = step.barrier or step.careful_barrier
        goes_on_from_there = step.link and modifiers_of(step.link).isdisjoint("x@")
        if goes_on_from_there and _is_linear_scan(step) and not has_barrier:
            advice, edit = _instead_of_link(subject, step)
            yield subject.finding(
                codes.NOT_WITH_LINK,
                step.span,
                "this scan must find nothing, so its LINK counts from the edge of the window",
                help=advice,
                suggestions=[edit],
            )


def _instead_of_link(subject: Subject, step: Test) -> tuple[str, Suggestion | None]:
    """Two scans under NOT mean "neither", which NEGATE would turn into nearly "both"."""
    link = step.link
    if not (link and (link.inverted or link.negated) and _is_linear_scan(link)):
        return "to negate the whole chain, write NEGATE instead of NOT", _negating(subject, step)
    is_alike = link.inverted and link.position == step.position and not link.negated
    has_more = link.link or link.barrier or link.careful_barrier or "C" in modifiers_of(link)
    if not (is_alike and step.set_span and link.set_span) or has_more:
        return 'for "neither", give each scan a test of its own', None
    both = replace(step.set_span, end=link.set_span.end)
    sets = map(subject.grammar.text_of, (step.set_span, link.set_span))
    edit = replacing(subject, both, " OR ".join(sets), MEANT)
    return with_text('for "neither", scan once for both', edit), edit


def not_on_template(subject: Subject) -> Iterator[Finding]:
    for step in _inverted_steps(subject):
        if step.set is None:
            outcome = "has no effect" if step.link else "is always true"
            yield subject.finding(
                codes.NOT_ON_TEMPLATE,
                step.span,
                f"NOT on a {'template' if step.template else 'group of tests'} {outcome}",
                help="write NEGATE instead of NOT",
                suggestions=[_negating(subject, step)],
            )


def _negating(subject: Subject, step: Test) -> Suggestion | None:
    found = _NOT.match(subject.grammar.sources[step.span.file], step.span.start)
    if found is None:
        return None
    edit = Edit(step.span.file, found.start(), found.end(), "" if found[1] else "NEGATE")
    title = "Delete NEGATE NOT" if found[1] else "Change NOT to NEGATE"
    title += ", which also covers the LINK" * bool(step.link and not found[1])
    return Suggestion(title, (edit,), "without both" if found[1] else "with NEGATE")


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
