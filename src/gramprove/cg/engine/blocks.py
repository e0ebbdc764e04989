"""Runs the rules inside a WITH."""

from __future__ import annotations

from typing import Protocol

from gramprove.cg.engine.action import Action
from gramprove.cg.engine.program import Plan, Program
from gramprove.cg.engine.scope import Block
from gramprove.cg.engine.state import LoopError, StreamState
from gramprove.cg.stream.windows import Cohort, Window
from gramprove.cg.syntax.model import Rule, RuleType, TagList
from gramprove.cg.syntax.tags import TagKind

MAX_ROUNDS = 1000
"""The most passes at one section, jumps in one pass, or repeats of one rule."""


class Runner(Protocol):
    state: StreamState
    program: Program
    window: Window
    allowed: int
    tried_inside: set[tuple[Rule, Cohort]]

    def visit_inside(self, plan: Plan, cohort: Cohort) -> Action | None: ...

    def is_listed(self, plan: Plan, cohort: Cohort) -> bool: ...

    def loop(self, group: int) -> LoopError: ...


class Blocks:
    def __init__(self, runner: Runner) -> None:
        self._runner = runner
        self._is_confined = False
        """A slip: the end of an inner block frees the rest of the outer one to go anywhere."""
        self._places: list[Cohort] = []
        """Where a rule is being tried. An inner block's rules use the list of their WITH."""
        self._actions: list[Action] = []

    def run(self, outer: Action) -> None:
        runner, scope, choice = self._runner, self._runner.state.scope, outer.choice
        surrounding, before = scope.block, runner.window.cohorts[:]
        outermost = surrounding.outermost if surrounding else outer.subject
        scope.block = Block(outer.cohort, choice.contexts, choice.mark, outermost)
        if surrounding is None:
            self._actions = []
        self._is_confined = True
        for rule in runner.program.inner_rules[outer.rule.index]:
            plan, done = runner.program.plans[rule.index], len(self._actions)
            if plan.bit & runner.allowed:
                outer.changed |= self._repeat(plan, scope.block)
                # A later rule of the block lets the sweep go on, and the jump waits for its end.
                outer.jump_to = self._actions[-1].jump_to if self._actions[done:] else None
        scope.block, self._is_confined = surrounding, False
        if surrounding is None and any(each.resume_at is not None for each in self._actions):
            self._resume(outer, before)

    def strike(self, cohort: Cohort) -> None:
        """The target is not there."""
        self._places = [each for each in self._places if each is not cohort]

    def _repeat(self, plan: Plan, block: Block) -> bool:
        for number in range(MAX_ROUNDS):
            if not self._sweep(plan, block):
                return number > 0
            if "REPEAT" not in plan.rule.flags:
                return True
        raise self._runner.loop(plan.bit)

    def _sweep(self, plan: Plan, block: Block) -> bool:
        runner, rule, changed, at = self._runner, plan.rule, False, 0
        is_confined, runner.state.was_selecting = self._is_confined, False
        if is_confined:
            self._places = sorted({block.cohort, *_aimed_at(rule, block)}, key=Cohort.place)
        anywhere = [
            c
            for c in runner.window.cohorts
            if not is_confined and runner.program.fits_form(rule, c.word)
        ]
        while at < len(places := self._places if is_confined else anywhere):
            cohort, at = places[at], at + 1
            is_gone = cohort.is_removed or cohort.is_ignored or cohort.window is not runner.window
            if is_gone or not cohort.index or (rule, cohort) in runner.tried_inside:
                continue
            if action := runner.visit_inside(plan, cohort):
                self._actions.append(action)
                changed = action.changed or (changed and rule.type is not RuleType.WITH)
                if action.jump_to is not None or (action.pivot and is_confined):
                    break
            elif is_confined and cohort not in self._places:
                at -= 1
        return changed

    def _resume(self, outer: Action, before: list[Cohort]) -> None:
        """Where the WITH goes on after cohorts came or went: vislcg3 loses count in its list."""
        runner, cohorts = self._runner, self._runner.window.cohorts
        acted = [each for each in self._actions if each.rule.type is not RuleType.WITH]
        outer.resume_at = len(cohorts)
        if acted[-1].rule.type is RuleType.REMCOHORT:
            outer.pivot = outer.cohort
        elif not any(each.reindexes for each in acted):
            listed = [cohort for cohort in before if runner.is_listed(outer.plan, cohort)]
            passed = sum(map(listed.__contains__, before[: before.index(outer.subject) + 1]))
            left = [cohort for cohort in listed if cohort in cohorts]
            outer.resume_at = left[passed].index if passed < len(left) else len(cohorts)


def aiming_contexts(rule: Rule) -> set[int]:
    """The N of each `_CN_` that brings another cohort to be tried: it must begin an item."""
    items = rule.target.items if isinstance(rule.target, TagList) else ()
    firsts = (item[0] for item in items if item[0].kind is TagKind.CONTEXT)
    return {int(tag.text[2]) for tag in firsts if tag.text[2].isdigit()}


def _aimed_at(rule: Rule, block: Block) -> list[Cohort]:
    numbers = aiming_contexts(rule)
    return [cohort for n, cohort in enumerate(block.contexts, 1) if cohort and n in numbers]
