"""What each type of rule does once it has chosen its readings."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from gramprove.cg.engine import edits, links, narrowing, reshape
from gramprove.cg.engine.action import Action
from gramprove.cg.engine.tag_search import written_tags
from gramprove.cg.syntax.model import RuleType, UnifiedSet
from gramprove.cg.syntax.tags import Tag


def _variable_tags(action: Action, entries: Iterable[Tag | UnifiedSet]) -> list[Tag]:
    scope = action.state.scope
    return (
        action.tags(entries) if action.release.computes_variables else written_tags(entries, scope)
    )


def _set_variable(action: Action) -> None:
    if action.mark_matches():
        names, values = (
            _variable_tags(action, each) for each in (action.rule.tags, action.rule.other_tags)
        )
        for name, value in zip(names[:1], values, strict=False):
            action.state.scope.variables[name.text] = value.text or "*"
            _announce(action, name.text)


def _remove_variable(action: Action) -> None:
    scope, search = action.state.scope, action.state.program.sets.tags
    is_computed = action.release.computes_variables
    for tag in _variable_tags(action, action.rule.tags) if action.mark_matches() else ():
        name = search.variable_named(tag, scope.variables, scope) if is_computed else tag.text
        if scope.variables.pop(name, None) or not is_computed:
            _announce(action, name)


def _announce(action: Action, name: str) -> None:
    if "OUTPUT" in action.rule.flags:
        action.subject.window.announced |= {name}


def _jump(action: Action) -> None:
    if action.mark_matches():
        for anchor in action.texts(action.rule.tags)[:1]:
            action.jump_to = action.state.program.grammar.anchors.get(anchor)


def _refuse(action: Action) -> None:
    raise action.error("would start a program here, which gramprove never does")


def _open_block(action: Action) -> None:
    if (index := action.first_success()) is not None:
        action.mark_one(index)


def _nothing(action: Action) -> None:
    if action.release.marks_each_match:
        action.mark_matches()


EFFECTS: dict[RuleType, Callable[[Action], None]] = {
    RuleType.SELECT: narrowing.narrow,
    RuleType.REMOVE: narrowing.narrow,
    RuleType.IFF: narrowing.narrow,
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
    RuleType.REMVARIABLE: _remove_variable,
    RuleType.JUMP: _jump,
    RuleType.WITH: _open_block,
    RuleType.MATCH: _nothing,
    RuleType.EXECUTE: _nothing,
    RuleType.EXTERNAL: _refuse,
}
