"""What each type of rule does once it has chosen its readings."""

from __future__ import annotations

from collections.abc import Callable

from gramprove.cg.engine import edits, links, reshape
from gramprove.cg.engine.action import Action
from gramprove.cg.syntax.model import RuleType


def _mark_first(action: Action) -> bool:
    index = action.first_success()
    if index is not None:
        action.mark_one(index)
    return index is not None


def _set_variable(action: Action) -> None:
    if _mark_first(action):
        rule, variables = action.rule, action.state.scope.variables
        names, window = action.texts(rule.tags), action.subject.window
        if rule.type is RuleType.SETVARIABLE:
            del names[1:]
            changes = dict(zip(names, action.texts(rule.other_tags), strict=False))
            variables.update(changes)
            window.variables = {**window.variables, **changes}
        else:
            for name in names:
                variables.pop(name, None)
            window.variables = {**window.variables, **dict.fromkeys(names)}
        if "OUTPUT" in rule.flags:
            window.announced |= set(names)


def _jump(action: Action) -> None:
    if _mark_first(action):
        for anchor in action.texts(action.rule.tags)[:1]:
            action.jump_to = action.state.program.grammar.anchors.get(anchor)


def _refuse(action: Action) -> None:
    raise action.error("would start a program here, which gramprove never does")


def _mark_only(action: Action) -> None:
    _mark_first(action)


def _nothing(action: Action) -> None:
    pass


EFFECTS: dict[RuleType, Callable[[Action], None]] = {
    RuleType.SELECT: edits.narrow,
    RuleType.REMOVE: edits.narrow,
    RuleType.IFF: edits.narrow,
    RuleType.ADD: edits.add,
    RuleType.MAP: edits.add,
    RuleType.REPLACE: edits.replace,
    RuleType.SUBSTITUTE: edits.substitute,
    RuleType.COPY: edits.copy,
    RuleType.APPEND: edits.append,
    RuleType.UNMAP: edits.unmap,
    RuleType.PROTECT: edits.protect,
    RuleType.UNPROTECT: edits.protect,
    RuleType.RESTORE: edits.restore,
    RuleType.DELIMIT: reshape.delimit,
    RuleType.ADDCOHORT: reshape.add_cohort,
    RuleType.REMCOHORT: reshape.remove_cohort,
    RuleType.SPLITCOHORT: reshape.split_cohort,
    RuleType.MERGECOHORTS: reshape.merge_cohorts,
    RuleType.COPYCOHORT: reshape.copy_cohort,
    RuleType.MOVE: reshape.move,
    RuleType.SWITCH: reshape.switch,
    RuleType.SETPARENT: links.set_parent,
    RuleType.SETCHILD: links.set_parent,
    RuleType.REMPARENT: links.remove_parent,
    RuleType.SWITCHPARENT: links.switch_parent,
    **{kind: links.relate for kind in RuleType if "RELATION" in kind},
    RuleType.SETVARIABLE: _set_variable,
    RuleType.REMVARIABLE: _set_variable,
    RuleType.JUMP: _jump,
    RuleType.WITH: _mark_only,
    RuleType.MATCH: _nothing,
    RuleType.EXECUTE: _nothing,
    RuleType.EXTERNAL: _refuse,
}
