"""The rules that tie one cohort to another: dependencies and relations."""

from __future__ import annotations

from itertools import islice

from gramprove.cg.engine import relatives
from gramprove.cg.engine.action import Action
from gramprove.cg.engine.state import StreamState
from gramprove.cg.engine.steps import Step
from gramprove.cg.stream.windows import Cohort
from gramprove.cg.syntax.model import RuleType


def end_of_test(action: Action, step: Step, start: Cohort) -> Cohort | None:
    """The cohort that a test after TO, FROM or WITH finds."""
    scope, contexts = action.state.scope, action.state.contexts
    scope.attach = scope.merge_with = None
    scope.subject_hits = {}
    if contexts.holds(step, start) and contexts.reached:
        return scope.attach or contexts.reached
    return None


def far_tests_hold(action: Action, other: Cohort) -> bool:
    for step in action.plan.far_steps[1:]:
        action.state.scope.mark = other
        if not action.state.contexts.holds(step, other):
            return False
    return True


def far_cohort(action: Action) -> Cohort | None:
    other = end_of_test(action, action.plan.far_steps[0], action.subject)
    return other if other and far_tests_hold(action, other) else None


def attach(state: StreamState, parent: Cohort, child: Cohort) -> None:
    relatives.set_parent(child, parent)
    state.links.across_windows |= parent.window is not child.window


def set_parent(action: Action) -> None:
    """SETPARENT and SETCHILD."""
    index = action.first_success()
    if index is None:
        return
    state, flags, options = action.state, action.rule.flags, action.state.program.options
    step, start = action.plan.far_steps[0], action.cohort
    upwards = (action.rule.type is RuleType.SETPARENT) != ("REVERSE" in flags)
    may_loop = options.dep_allow_loops or "ALLOWLOOP" in flags
    may_cross = not options.dep_no_crossing or "ALLOWCROSS" in flags
    bindings = state.scope.bindings
    tried = set()
    while start not in tried and (other := end_of_test(action, step, start)):
        tried.add(start)
        is_last = state.contexts.met_barrier or "NEAREST" in flags
        parent, child = (other, action.cohort) if upwards else (action.cohort, other)
        if (
            far_tests_hold(action, other)
            and (may_loop or not relatives.would_loop(parent, child))
            and (may_cross or not relatives.would_cross(parent, child))
        ):
            attach(state, parent, child)
            state.links.dependencies = True
            _record(action, index)
            return
        if is_last:
            return
        step, start, state.scope.bindings = action.plan.far_steps[0].onward, other, bindings


def remove_parent(action: Action) -> None:
    index = action.first_success()
    if index is not None and action.cohort.parent:
        relatives.set_parent(action.cohort, None)
        _record(action, index)


def switch_parent(action: Action) -> None:
    """The cohort takes its parent's place, and adopts it and the siblings that fit WITHCHILD."""
    index, cohort = action.first_success(), action.cohort
    parent = cohort.parent
    if index is None or parent is None or parent.index == 0:
        return
    siblings = [child for child in parent.children - {cohort} if fits_children(action, child)]
    relatives.set_parent(cohort, parent.parent)
    for child in (parent, *siblings):
        attach(action.state, cohort, child)
    _record(action, index)


def fits_children(action: Action, cohort: Cohort, *, far: bool = False) -> bool:
    wanted = action.rule.far_argument_set if far else action.rule.argument_set
    matches, scope = action.state.program.sets.matches, action.state.scope
    return wanted is None or any(matches(wanted, r, cohort, scope) for r in cohort.word.readings)


def _record(action: Action, index: int) -> None:
    action.mark_one(index, reveal=True)
    action.changed = action.acted = True


def relate(action: Action) -> None:
    """ADDRELATION, SETRELATION, REMRELATION and their plurals."""
    rule = action.rule
    both_ways = rule.type.endswith("S")
    for index, _ in islice(action.successes(), None if both_ways else 1):
        other = far_cohort(action)
        if other is None:
            continue
        source, goal = (other, action.cohort) if "REVERSE" in rule.flags else (action.cohort, other)
        changes = [_relate(action, source, name, goal) for name in action.texts(rule.tags)]
        changes += [_relate(action, goal, name, source) for name in action.texts(rule.other_tags)]
        if any(changes):
            _record(action, index)


def _relate(action: Action, source: Cohort, name: str, goal: Cohort) -> bool:
    """Whether this changed anything. The readings get the relation as a tag, too."""
    kind, tag = action.rule.type[:3], f"R:{name}:{goal.number}"
    before = source.relations.get(name, frozenset())
    word = source.word
    if kind == "REM":
        after = before - {goal}
        action.rewrite(source, word.without_tag(tag))
    else:
        after = before | {goal} if kind == "ADD" else frozenset((goal,))
        for old in {t for reading in word.readings for t in reading.line if kind == "SET"}:
            if old.startswith(f"R:{name}:"):
                word = word.without_tag(old)
        action.rewrite(source, word.with_tag(tag), refreshed=[tag])
        for end in (source, goal):
            end.related = action.state.links.relations = True
            action.rewrite(end, end.word.revealed())
    if after != before:
        source.relations = {**source.relations, name: after}
    return after != before
