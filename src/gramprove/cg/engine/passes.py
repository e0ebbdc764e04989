"""Runs a grammar over one window: enclosures, sections, passes and sweeps."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from enum import Enum, auto
from functools import reduce
from itertools import starmap
from operator import or_
from typing import NamedTuple

from gramprove.cg.engine import edits
from gramprove.cg.engine.action import Action
from gramprove.cg.engine.blocks import MAX_ROUNDS, Blocks
from gramprove.cg.engine.choice import choose, is_skipped
from gramprove.cg.engine.effects import EFFECTS
from gramprove.cg.engine.enclosures import Brackets, PlacedBrackets
from gramprove.cg.engine.program import Plan
from gramprove.cg.engine.state import LoopError, StreamState
from gramprove.cg.stream.model import Word
from gramprove.cg.stream.windows import Cohort, Window
from gramprove.cg.syntax.model import Rule, RuleType

_PATIENCE = 40
"""A window that grows during two spells of this many passes, plus one per cohort, is in a loop."""
MAX_GROWTH = 20
"""How many times its length, and 100 cohorts more, rules may make a window."""
MAX_READINGS = 2000
MAX_READING_CHARACTERS = 100_000
"""Rules may not make a cohort or a reading grow beyond these."""


class Event(NamedTuple):
    """A rule left a mark, or cut the window."""

    rule: Rule
    cohort: Cohort
    pass_number: int
    changed: bool = True


class Ending(Enum):
    """Why the passes over a window ended early."""

    DELIMITED = auto()
    STOPPED = auto()


class WindowRunner:
    """The plain interpreter. It tries each rule at each cohort that vislcg3 tries it at."""

    def __init__(
        self,
        state: StreamState,
        *,
        allowed: int = -1,
        listener: Callable[[Event], None] | None = None,
    ) -> None:
        self.state = state
        self.program = state.program
        self.allowed = allowed
        """The group of rules that may run."""
        self.listener = listener
        grammar = self.program.grammar
        kind = PlacedBrackets if grammar.release.hidden_keep_places else Brackets
        self._brackets = kind(grammar.parentheses) if grammar.parentheses else None
        self._blocks = Blocks(self)
        self._listed: dict[Cohort, int] = {}
        self.tried_inside: set[tuple[Rule, Cohort]] = set()
        """Like each cohort's `agenda`, for the rules inside a WITH."""
        self.may_lose_place = False
        """A rule in a WITH has brought new rules into the pass, and no change was counted."""
        self._ever_listed = 0
        self.window = Window(0)
        self.pass_number = 0
        self.ending: Ending | None = None
        self.changers = 0
        """The rules that have changed something in this pass."""
        self._jump_to: int | None = None
        self._jumps = 0
        self._most_cohorts = 0
        self._stage = 0
        self._in_turn = allowed
        """The allowed rules that ENCL_FINAL, or the lack of it, does not now hold back."""
        self._known_words: list[Word] = []
        """Those with a word form that the window had when the pass began, or got by renaming."""

    def run(self, window: Window) -> None:
        self._run_rounds(window)
        if ignored := [cohort for cohort in window.order if cohort.is_ignored]:
            for cohort in ignored:
                cohort.is_ignored, cohort.depth = False, 0
            window.show_unhidden()

    def _run_rounds(self, window: Window) -> None:
        """Once more for each enclosure, and after each DELIMIT."""
        self.window, self.pass_number = window, -1
        scope = self.state.scope
        scope.enclosure = scope.block = None
        self._most_cohorts = window.room or len(window.cohorts) * MAX_GROWTH + 100
        if self._brackets:
            self._brackets.hide(window)
        is_final = False
        for number in range(1, MAX_ROUNDS + len(window.cohorts)):
            if self.program.options.trace_encl:
                for cohort in window.cohorts[1:]:
                    cohort.word = cohort.word.with_mark(-number)
            self._run_stages(is_final)
            if self.ending is Ending.DELIMITED:
                continue
            if not (self._brackets and window.has_enclosures):
                return
            while self.ending and self._brackets.reveal_next(window):
                pass
            scope.enclosure = self._brackets.reveal_next(window)
            if self.ending or (is_final and not scope.enclosure):
                return
            is_final |= scope.enclosure is None
        raise self.loop(self.changers)

    def _run_stages(self, is_final: bool) -> None:
        program, allowed = self.program, self.allowed
        if self.window.has_enclosures:
            allowed &= program.final_rules if is_final else ~program.final_rules
        self.ending, self._in_turn = None, allowed
        self.index_window()
        most_runs = program.options.max_runs
        for rules, repeats in program.stages:
            sizes: list[int] = []
            for run in range(1, MAX_ROUNDS + 2):
                self.pass_number += 1
                self.changers, self._stage = 0, rules
                self.run_pass(rules & allowed)
                if self.ending:
                    return
                if run == most_runs or not (repeats and self.changers & program.iterating):
                    break
                if run % (_PATIENCE + len(self.window.cohorts)) == 0:
                    size = sum(len(r.line) for c in self.window.cohorts for r in c.word.held)
                    if sizes and size > sizes[-1]:
                        raise self.loop(self.changers)
                    sizes.append(size)
            else:
                raise self.loop(self.changers)

    def loop(self, group: int) -> LoopError:
        return LoopError(self.program, self.window, self.program.members(group))

    def run_pass(self, rules: int) -> None:
        program, remaining, self._jumps = self.program, rules, 0
        self._known_words = [cohort.word for cohort in self._listed]
        while pending := remaining & self.pending():
            plan = program.plans[program.rule_count - pending.bit_length()]
            if plan.bit & program.listed_by_form and not any(
                program.fits_form(plan.rule, word) for word in self._known_words
            ):
                remaining &= plan.bit - 1
            else:
                remaining = self.run_rule(plan, rules)

    def run_rule(self, plan: Plan, rules: int) -> int:
        """Which of the pass's `rules` are to run after it."""
        remaining = rules & (plan.bit - 1)
        self.may_lose_place = False
        self._repeat(plan)
        if self.may_lose_place and self._jump_to is None and self.loses_place():
            return 0
        while self._jump_to is not None and not self.ending:
            self._jumps += 1
            if self._jumps > MAX_ROUNDS:
                raise self.loop(self.changers | plan.bit)
            onward = (1 << max(self.program.rule_count - self._jump_to, 0)) - 1
            remaining, self._jump_to = rules & onward, None
            if not self._is_any_listed(self._stage & self.allowed & onward):
                # With no rule to go on with, vislcg3 runs the grammar's first, and ends the pass.
                remaining = 0
                if self.program.plans[0].bit & self._in_turn:
                    self._repeat(self.program.plans[0])
        return 0 if self.ending else remaining

    def loses_place(self) -> bool:
        """A slip: after such a WITH, vislcg3 leaves out the rest of the pass."""
        return True

    def _repeat(self, plan: Plan) -> None:
        for _ in range(MAX_ROUNDS):
            if not self._sweep(plan):
                return
            self.changers |= plan.bit
            self.may_lose_place = False
            if plan.rule.line in self.program.options.stop_after:
                self.ending = self.ending or Ending.STOPPED
            if self.ending or self._jump_to is not None or "REPEAT" not in plan.rule.flags:
                return
            self.forget_tries()
        raise self.loop(plan.bit)

    def _is_any_listed(self, rules: int) -> bool:
        return any(
            self.program.fits_form(rule, cohort.word)
            for cohort in self.window.cohorts
            for rule in self.program.members(rules & self.program.naming(_tags_in(cohort.word)))
        )

    def _sweep(self, plan: Plan) -> bool:
        changed, bit, window = False, plan.bit, self.window
        queue, is_block = window.cohorts[:0:-1], plan.rule.type is RuleType.WITH
        self.state.was_selecting, self.state.doomed = False, []
        while queue:
            cohort = queue.pop()
            if (
                cohort.agenda & bit
                and cohort.window is window
                and (action := self.visit(plan, cohort))
            ):
                # Of a WITH, only what it did at its last cohort counts.
                changed = action.changed or (changed and not is_block)
                if action.jump_to is not None or (
                    self.ending and not action.release.resumes_at_change
                ):
                    break
                if action.pivot and action.release.resumes_at_change:
                    queue = self._following(action, action.pivot)[::-1]
                elif action.resume_at is not None:
                    queue = window.cohorts[: action.resume_at - 1 : -1]
                elif plan.rule.wordform and not self.program.fits_form(plan.rule, cohort.word):
                    # Renamed, it drops out of the rule's list, and the next takes its place.
                    queue = [other for other in queue if self.is_listed(plan, other)][:-1]
        return changed

    def _following(self, action: Action, pivot: Cohort) -> list[Cohort]:
        """From a cohort that the rule does not list, vislcg3 steps one too far."""
        cohorts, plan = self.window.cohorts, action.plan
        if pivot.is_removed or pivot.is_ignored:
            return cohorts[pivot.index :]
        later = cohorts[pivot.index + 1 :]
        if pivot is action.subject or self.is_listed(plan, pivot):
            return later
        return [cohort for cohort in later if self.is_listed(plan, cohort)][1:]

    def visit(self, plan: Plan, cohort: Cohort) -> Action | None:
        if is_skipped(self.state, plan, cohort):
            return None
        cohort.agenda &= ~plan.bit
        choice = choose(self.state, plan, cohort)
        if choice.acts:
            return self.apply(Action(self.state, plan, cohort, choice))
        if not choice.found_target:
            self.strike(plan, cohort)
        return None

    def apply(self, action: Action) -> Action:
        effect = edits.only_mark if self.program.options.dry_run else EFFECTS[action.rule.type]
        for _ in action.cohorts():
            effect(action)
        return self.conclude(action)

    def conclude(self, action: Action) -> Action:
        rule = action.rule
        if self.listener and action.shows:
            self.listener(Event(rule, action.cohort, self.pass_number, action.changed))
        if action.delimited:
            self.ending = Ending.DELIMITED
            if rest := self.window.next if action.cohort.window is self.window else None:
                rest.room = max(self._most_cohorts - len(self.window.cohorts), 1)
        self._jump_to = self._jump_to if action.jump_to is None else action.jump_to
        if len(self.window.cohorts) > self._most_cohorts:
            raise self.loop(action.plan.bit)
        for cohort, before, added, refreshed in action.edits:
            if added or refreshed:
                if _has_outgrown(cohort.word, before):
                    raise self.loop(self.changers | action.plan.bit)
                self._welcome_tags(cohort, {*added, *refreshed})
        self.note(action)
        if rule.type is RuleType.WITH and action.edits and not self.program.options.dry_run:
            self._blocks.run(action)
        return action

    def _welcome_tags(self, cohort: Cohort, tags: set[str]) -> None:
        names = self.program.sets.names
        if cohort.failed_sets:
            cohort.failed_sets = frozenset(
                s for s in cohort.failed_sets if tags.isdisjoint(names(s))
            )
        if self.program.uses_bag:
            cohort.window.bag |= tags

    def visit_inside(self, plan: Plan, cohort: Cohort) -> Action | None:
        """Tries a rule of a WITH block."""
        if is_skipped(self.state, plan, cohort):
            return None
        self.tried_inside.add((plan.rule, cohort))
        choice = choose(self.state, plan, cohort)
        if not choice.found_target:
            self._blocks.strike(cohort)
        return self.apply(Action(self.state, plan, cohort, choice)) if choice.acts else None

    # Which rules are tried where. vislcg3 keeps a list of cohorts for each rule, and remembers
    # the pairs that it has tried since a rule last acted.

    def pending(self) -> int:
        group = 0
        for cohort in self.window.cohorts:
            group |= cohort.agenda
        return group

    def index_window(self) -> None:
        self._listed = {cohort: self.listing(cohort) for cohort in self.window.cohorts[1:]}
        if self.program.inner_rules:
            self._ever_listed = reduce(or_, starmap(self._fitting, self._listed.items()), 0)
        self.forget_tries()

    def _fitting(self, cohort: Cohort, rules: int) -> int:
        program = self.program
        prefixed = program.members(rules & program.with_wordform)
        return rules & ~program.group(r for r in prefixed if not program.fits_form(r, cohort.word))

    def listing(self, cohort: Cohort) -> int:
        program = self.program
        group = self.naming(_tags_in(cohort.word))
        for failed in cohort.failed_sets:
            group &= ~program.by_target.get(failed, 0)
        return group

    def is_listed(self, plan: Plan, cohort: Cohort) -> bool:
        is_named = self._listed.get(cohort, 0) & plan.bit
        return bool(is_named) and self.program.fits_form(plan.rule, cohort.word)

    def naming(self, tags: Iterable[str | None]) -> int:
        return self.program.naming(tags)

    def forget_tries(self) -> None:
        lone, self.tried_inside = self.program.for_lone_readings, set()
        for cohort, listed in self._listed.items():
            cohort.agenda = listed if len(cohort.word.readings) > 1 else listed & lone

    def strike(self, plan: Plan, cohort: Cohort) -> None:
        self._listed[cohort] &= ~plan.bit

    def note(self, action: Action) -> None:
        for cohort, before, added, _ in action.edits if self.program.inner_rules else ():
            new = self._fitting(cohort, self.naming(added) & ~self._ever_listed)
            self._ever_listed |= new
            if new & self._stage or cohort.word.form != before.form:
                self.may_lose_place |= action.rule.parent is not None
        if action.reindexes:
            tried = {cohort: listed & ~cohort.agenda for cohort, listed in self._listed.items()}
            tried_inside = self.tried_inside
            self.index_window()
            if not action.acted:
                self.tried_inside = tried_inside
                for cohort, rules in tried.items():
                    cohort.agenda &= ~rules
            return
        for cohort, before, added, _ in action.edits:
            if cohort in self._listed:
                self._listed[cohort] |= self.naming(added)
                if cohort.word.form != before.form:
                    self._listed[cohort] |= self.program.with_wordform
                    self._known_words.append(cohort.word)
                if len(before.readings) == 1 < len(cohort.word.readings):
                    cohort.agenda |= self._listed[cohort] & ~self.program.for_lone_readings
        if action.acted:
            self.forget_tries()


def _tags_in(word: Word) -> set[str | None]:
    """With None, which stands for the targets that are tried whatever the tags."""
    readings = word.held + ((word.static,) if word.static else ())
    return {None, *(tag for whole in readings for level in whole.levels() for tag in level.line)}


def _has_outgrown(word: Word, before: Word) -> bool:
    def longest(word: Word) -> int:
        lines = (level.line for whole in word.readings for level in whole.levels())
        return max((sum(map(len, line)) for line in lines), default=0)

    return len(word.readings) > max(MAX_READINGS, len(before.readings) * 1.5) or (
        longest(word) > MAX_READING_CHARACTERS and longest(word) > longest(before)
    )
