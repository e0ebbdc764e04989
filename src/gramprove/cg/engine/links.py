"""The rules that tie one cohort to another: dependencies and relations."""

from __future__ import annotations

from collections.abc import Collection, Iterator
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
    scope.attach = scope.merge_with = scope.aim = None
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


def try_to_attach(
    state: StreamState, parent: Cohort, child: Cohort, flags: Collection[str] = ()
) -> bool:
    options = state.program.options
    may_loop = options.dep_allow_loops or "ALLOWLOOP" in flags
    may_cross = not options.dep_no_crossing or "ALLOWCROSS" in flags
    if (not may_loop and relatives.would_loop(parent, child)) or (
        not may_cross and relatives.would_cross(parent, child)
    ):
        return False
    attach(state, parent, child)
    return True


def _candidates(action: Action) -> Iterator[Cohort]:
    """The far cohorts that pass all the tests, each found by searching on from the last."""
    state, scope = action.state, action.state.scope
    step, start, bindings = action.plan.far_steps[0], action.cohort, scope.bindings
    tried = set()
    while start not in tried and (other := end_of_test(action, step, start)):
        tried.add(start)
        is_last = state.contexts.met_barrier or "NEAREST" in action.rule.flags
        holds = far_tests_hold(action, other)
        start = (scope.attach or other) if action.release.aims_at_match else other
        if holds:
            yield start
        if is_last or (action.release.aims_at_match and other in tried):
            return
        tried |= {other} - {start}
        step, scope.bindings = action.plan.far_steps[0].onward, bindings


def set_parent(action: Action) -> None:
    """SETPARENT and SETCHILD."""
    index, state, flags = action.first_success(), action.state, action.rule.flags
    if index is None:
        return
    upwards = (action.rule.type is RuleType.SETPARENT) != ("REVERSE" in flags)
    for other in _candidates(action):
        parent, child = (other, action.cohort) if upwards else (action.cohort, other)
        state.links.dependencies |= action.release.relations_search_on
        if try_to_attach(state, parent, child, flags):
            state.links.dependencies = True
            _record(action, index)
            return


def remove_parent(action: Action) -> None:
    """Like SWITCHPARENT, it leaves the old parent's list of children as it is."""
    if (index := action.first_success()) is not None:
        action.mark_one(index)
        action.cohort.parent = None


def switch_parent(action: Action) -> None:
    """The cohort takes its parent's place, and adopts it and the siblings that fit WITHCHILD."""
    index, cohort = action.first_success(), action.cohort
    parent = cohort.parent
    if index is None or parent is None:
        return
    action.mark_one(index)
    others = action.subject.window.cohorts if action.rule.argument_set else ()
    siblings = [c for c in others if c.parent is parent]
    adopted, grandparent = [c for c in siblings if fits_children(action, c)], parent.parent
    for each in (cohort, parent, *adopted):
        each.parent = None
    if grandparent and relatives.is_present(grandparent):
        try_to_attach(action.state, grandparent, cohort)
    for child in (parent, *adopted):
        try_to_attach(action.state, cohort, child)


def inherit_links(action: Action, heir: Cohort, parts: Collection[Cohort], beside: Cohort) -> None:
    """For the cohort that MERGECOHORTS is about to put beside another."""
    state, parent = action.state, action.subject.parent
    if not (parent and relatives.is_present(parent)):
        unmerged = [c for c in beside.window.cohorts[::-1] if c not in parts]
        nearest = min(unmerged, key=lambda other: abs(other.index - beside.index), default=None)
        parent = nearest if state.links.dependencies else None
    if parent:
        try_to_attach(state, parent, heir)
    relations: dict[str, frozenset[Cohort]] = {}
    for part in (part for part in parts if part.related):
        heir.related = True
        for name, others in part.relations.items():
            relations[name] = relations.get(name, frozenset()) | others
    heir.relations = relations
    for cohort in action.subject.window.everyone():
        if cohort.parent in parts:
            try_to_attach(state, heir, cohort)
        heir.related |= redirect_relations(cohort, parts, heir)


def redirect_relations(cohort: Cohort, old: Collection[Cohort], new: Cohort) -> bool:
    """Whether it had any to redirect."""
    if all(others.isdisjoint(old) for others in cohort.relations.values()):
        return False
    cohort.relations = {
        name: others if others.isdisjoint(old) else others.difference(old) | {new}
        for name, others in cohort.relations.items()
    }
    return True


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
    searches = action.release.relations_search_on
    for_each_reading = rule.type.endswith("S") and not searches
    for index, _ in islice(action.successes(), None if for_each_reading else 1):
        other = next(_candidates(action), None) if searches else far_cohort(action)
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
