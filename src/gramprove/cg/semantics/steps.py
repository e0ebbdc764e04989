"""What can be read off the steps of a contextual test without evaluating them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from gramprove.cg.syntax.model import Grammar, Position, TagSet, Test

SCANS = frozenset({"*", "**"})
GRAPH_MODIFIERS = frozenset({"p", "pp", "c", "cc", "s"})
EXACT_MODIFIERS = SCANS | {"C", "O", "o", "X", "A", "w", "@", "<", ">", "W"}


def alternatives_of(grammar: Grammar, test: Test) -> tuple[Test, ...]:
    """What a template step tries, moved to the step's own position if it gives one."""
    options = (grammar.templates[test.template],) if test.template else test.alternatives
    if test.position is None:
        return options
    return tuple(_moved(option, test.position, test) for option in options)


def _moved(option: Test, position: Position, outer: Test) -> Test:
    """A guess: the chain placed so that its near edge is at the position."""
    width, step = 0, option.link
    while step is not None:
        width, step = width + (step.position.offset if step.position else 0), step.link
    if width * position.offset < 0 and not position.modifiers & SCANS:
        position = replace(position, offset=position.offset - width)
    return replace(
        option,
        position=position,
        barrier=outer.barrier or option.barrier,
        careful_barrier=outer.careful_barrier or option.careful_barrier,
    )


def is_exact(test: Test) -> bool:
    """Whether this step, apart from its sets and its link, is modelled exactly."""
    position = test.position
    if test.quantifier:
        return False
    if test.set is None or position is None:
        return position is None and not has_barrier(test)
    modifiers = position.modifiers
    if "@" in modifiers and (spans(test) or position.offset == 0):
        return False
    if "C" in modifiers and test.inverted and position.level != 0:
        return False
    return modifiers <= EXACT_MODIFIERS and position.relation is None


def may_leave_window(test: Test) -> bool:
    relation = test.position is not None and test.position.relation is not None
    return relation or spans(test) or not modifiers_of(test).isdisjoint(GRAPH_MODIFIERS)


def steps_of(grammar: Grammar, tests: Iterable[Test]) -> list[Test]:
    """Every step that the tests can reach, through links and templates, in written order."""
    steps, seen = [], set()
    stack = list(tests)[::-1]
    while stack:
        step = stack.pop()
        steps.append(step)
        if step.link:
            stack.append(step.link)
        stack += step.alternatives[::-1]
        if step.template and step.template not in seen:
            seen.add(step.template)
            stack.append(grammar.templates[step.template])
    return steps


def sets_of(step: Test) -> list[TagSet]:
    return [each for each in (step.set, step.careful_barrier, step.barrier) if each is not None]


def modifiers_of(test: Test) -> frozenset[str]:
    return test.position.modifiers if test.position else frozenset()


def goes_on(link: Test | None, direction: int) -> bool:
    """Whether the step needs a further cohort in this direction."""
    if link is None or link.set is None or link.position is None or link.inverted or link.negated:
        return False
    plain = is_exact(link) and link.position.modifiers.isdisjoint("@<>W")
    return plain and link.position.offset * direction > 0


def stays_put(test: Test) -> bool:
    """Whether the step looks at its origin, and nowhere else."""
    if test.set is None or test.position is None or not is_exact(test):
        return False
    return test.position.offset == 0 and test.position.modifiers <= {"C"}


def has_barrier(test: Test) -> bool:
    return test.barrier is not None or test.careful_barrier is not None


def spans(test: Test) -> bool:
    return not modifiers_of(test).isdisjoint("<>W")
