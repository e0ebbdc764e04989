"""Runs a window as the plain interpreter would, without trying rules that cannot fire."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, reduce
from operator import or_
from typing import NamedTuple

from gramprove.cg.engine.action import Action, marked_copy
from gramprove.cg.engine.choice import Choice, choose, is_skipped
from gramprove.cg.engine.narrowing import marked_by_select, without
from gramprove.cg.engine.passes import Event, WindowRunner
from gramprove.cg.engine.program import NARROWING_RULES, Plan
from gramprove.cg.engine.state import StreamState
from gramprove.cg.engine.tuned.agenda import Agenda
from gramprove.cg.engine.tuned.checks import MARGIN
from gramprove.cg.engine.tuned.hindsight import Hindsight
from gramprove.cg.engine.tuned.history import Change, History, Record
from gramprove.cg.engine.tuned.snapshot import Snapshot
from gramprove.cg.engine.tuned.tuning import QuickRule, Tuning
from gramprove.cg.stream.model import Word
from gramprove.cg.stream.windows import Cohort, Window
from gramprove.cg.syntax.model import RuleType, TagSet

_UPSET_CACHES = frozenset(
    map(RuleType, ("PROTECT", "RESTORE", "COPYCOHORT", "REMPARENT", "SWITCHPARENT"))
)


class _DoubtError(Exception):
    """What happens next depends on vislcg3's caches, which only the plain interpreter keeps."""


class _KnownEdit(NamedTuple):
    word: Word
    added: Sequence[str]
    refreshed: Sequence[str]
    changed: bool


class TunedRunner(WindowRunner):
    """A window on which vislcg3's caches may hold a rule back is run again, plainly."""

    def __init__(
        self,
        state: StreamState,
        tuning: Tuning,
        *,
        allowed: int = -1,
        listener: Callable[[Event], None] | None = None,
        forget_window: Callable[[], None] | None = None,
    ) -> None:
        """`forget_window` tells the listener that the events of this window will come again."""
        super().__init__(state, allowed=allowed, listener=listener)
        self._tuning = tuning
        self._forget_window = forget_window
        self._agenda = Agenda(tuning.screen)
        self._record = Record([])
        self._history = History(tuning)
        self._now = (0, 0)
        """The rule being tried, and where."""
        self._struck: dict[Cohort, int] = {}
        """The rules that vislcg3 may have struck a cohort from, although they match it now."""
        self._maybe_tried = 0
        """The rules that vislcg3 may not try again, as it overlooks cohorts going or moving."""
        self._half_tried = 0
        """Those that did so in this pass, and join `_maybe_tried` in the next."""
        self._last_act = (0, 0)
        """The pass and the rule."""
        self._failures: dict[tuple[Plan, Cohort], list[tuple[Cohort, Word]]] = {}
        self._has_looked_back = False

    def run(self, window: Window) -> None:
        tuning, scope = self._tuning, self.state.scope
        snapshot = Snapshot(self.state, window, whole=tuning.reshapes)
        scope.overlooks = self._overlooks
        tuning.overlooks = self._overlooks_at
        self._record = Record(snapshot.words)
        if tuning.looks_back:
            self._history.add(self._record)
        try:
            super().run(window)
        except _DoubtError:
            snapshot.restore()
            self._record.is_whole = False
            scope.overlooks = scope.excludes = None
            if self._forget_window:
                self._forget_window()
            WindowRunner(self.state, allowed=self.allowed, listener=self.listener).run(window)

    def index_window(self) -> None:
        self._struck, self._maybe_tried, self._failures = {}, 0, {}
        self.tried_inside = set()
        self._has_looked_back, self._half_tried, self._last_act = False, 0, (0, 0)
        if self._record.passes or self.window.has_enclosures:
            self._record.passes, self._record.is_whole = [], False
        self._agenda.screen_all(self.window.cohorts)
        screen, cohorts = self._tuning.screen, self.window.cohorts
        if screen.has_static_barrier and any(c.word.static for c in cohorts):
            raise _DoubtError
        if screen.has_void_word and not all(c.word.readings for c in cohorts):
            raise _DoubtError

    def forget_tries(self) -> None:
        self._maybe_tried = self._half_tried = 0
        self.tried_inside = set()
        self._agenda.reopen()

    def pending(self) -> int:
        return self._agenda.pending()

    def is_listed(self, plan: Plan, cohort: Cohort) -> bool:
        raise _DoubtError

    def loses_place(self) -> bool:
        raise _DoubtError

    def strike(self, plan: Plan, cohort: Cohort) -> None:
        if plan.bit & self._tuning.watched:
            self._struck[cohort] = self._struck.get(cohort, 0) | plan.bit

    def run_pass(self, rules: int) -> None:
        self._record.passes.append(rules)
        self._maybe_tried |= self._half_tried
        agenda = self._agenda
        pending = rules & agenda.pending()
        if not pending:
            return
        self._jumps = 0
        tuning, quick_rules = self._tuning, self._tuning.quick
        while pending:
            length = pending.bit_length()
            quick = quick_rules[length] or tuning.compile(length)
            bit, checks = quick.bit, quick.checks
            pending ^= bit
            if not quick.sees_subreadings:
                profiles = agenda.profiles
                for cohort in agenda.candidates:
                    if cohort.agenda & bit:
                        at = cohort.index + MARGIN
                        for check in checks:
                            if not check(profiles, at):
                                cohort.agenda ^= bit
                                break
                        else:
                            break
                else:
                    continue
            if quick.narrows and not (self._struck or self._maybe_tried):
                self._sweep_narrowing(quick, None if quick.sees_subreadings else cohort)
                pending = rules & (bit - 1)
            else:
                pending = self.run_rule(self.program.plans[quick.rule.index], rules)
                agenda.settle()
            pending &= agenda.pending()

    def _passes_checks(self, quick: QuickRule, cohort: Cohort) -> bool:
        self._now = quick.rule.index, cohort.index
        profiles, at = self._agenda.profiles, cohort.index + MARGIN
        for check in quick.checks:
            if not check(profiles, at):
                cohort.agenda &= ~quick.bit
                return False
        return True

    def _sweep_narrowing(self, quick: QuickRule, first: Cohort | None) -> None:
        """`first` is the first cohort at which the checks hold, if that is known."""
        bit, rule, agenda = quick.bit, quick.rule, self._agenda
        for cohort in self.window.cohorts[first.index if first else 1 :]:
            if cohort.agenda & bit and (cohort is first or self._passes_checks(quick, cohort)):
                word = cohort.word
                narrowed = (word.successors and word.successors.get(rule.index)) or self._narrow(
                    word, quick
                )
                if narrowed is word:
                    cohort.agenda ^= bit
                    continue
                cohort.word = narrowed
                self.changers |= bit
                if self._tuning.looks_back:
                    moment = len(self._record.passes) - 1, rule.index, cohort.index
                    self._record.changes.append(Change(moment, cohort.index, narrowed))
                if self.listener:
                    self.listener(Event(rule, cohort, self.pass_number))
                self._last_act = len(self._record.passes) - 1, rule.index
                agenda.screen_around(cohort)
                self.forget_tries()

    def _narrow(self, word: Word, quick: QuickRule) -> Word:
        rule, readings = quick.rule, list(word.readings)
        selects = rule.type is RuleType.SELECT
        matching = self._tuning.screen.matching(rule.target, rule.level, readings)
        victims = [index for index, matches in enumerate(matching) if matches != selects]
        if not 0 < len(victims) < len(readings) or not self.program.fits_form(rule, word):
            return word
        if self.program.options.traces:
            for index in range(len(readings)) if selects else victims:
                whole, marks = readings[index], (rule.index,)
                if selects:
                    readings[index] = marked_by_select(whole, rule, marks, self.program.release)
                else:
                    readings[index] = marked_copy(whole, rule.level, marks)
        narrowed = without(word, rule, readings, victims, selects=selects)
        word.remember(rule.index, narrowed)
        return narrowed

    def visit(self, plan: Plan, cohort: Cohort) -> Action | None:
        length = plan.bit.bit_length()
        quick = self._tuning.quick[length] or self._tuning.compile(length)
        if not self._passes_checks(quick, cohort):
            return None
        if not quick.is_settled:
            return self._visit_plainly(plan, cohort)
        cohort.agenda &= ~plan.bit
        if is_skipped(self.state, plan, cohort):
            return None
        word = cohort.word
        if word.edits and (known := word.edits.get(plan.rule.index)):
            action = Action(self.state, plan, cohort, Choice(cohort, {}))
            self._check_is_tried(action)
            action.acted, action.fired, action.changed = True, True, known.changed
            action.rewrite(cohort, known.word, known.added, known.refreshed)
            return self.conclude(action)
        choice = choose(self.state, plan, cohort, tests_hold=True)
        if not choice.acts:
            return None
        action = self.apply(Action(self.state, plan, cohort, choice))
        if quick.edits and action.acted and action.fired:
            _, _, added, refreshed = action.edits[0]
            known = _KnownEdit(cohort.word, added, refreshed, action.changed)
            word.edits = {**(word.edits or {}), plan.rule.index: known}
        return action

    def _visit_plainly(self, plan: Plan, cohort: Cohort) -> Action | None:
        """A try that failed would fail again while the cohorts that it looked at stay the same."""
        state, tuning = self.state, self._tuning
        if plan.bit & tuning.watched:
            if state.was_selecting and plan.unsafe and plan.rule.type is RuleType.IFF:
                raise _DoubtError  # a try at a cohort without the target may have ended that
            state.scope.excludes = None
            return super().visit(plan, cohort)
        seen = self._failures.get((plan, cohort))
        if seen and all(other.word is word for other, word in seen):
            cohort.agenda &= ~plan.bit
            return None
        state.scope.excludes = tuning.screen.excludes
        state.contexts.visited = set()
        action = super().visit(plan, cohort)
        if action is None and not (tuning.has_outside_state or self._has_looked_back):
            self._failures[plan, cohort] = [(other, other.word) for other in state.contexts.visited]
        return action

    def apply(self, action: Action) -> Action:
        self._check_is_tried(action)
        return super().apply(action)

    def _check_is_tried(self, action: Action) -> None:
        rule, doubtful = action.rule, self._maybe_tried | self._struck.get(action.subject, 0)
        if rule.type in _UPSET_CACHES or action.plan.bit & doubtful:
            raise _DoubtError

    def note(self, action: Action) -> None:
        rule, agenda = action.rule, self._agenda
        moved = action.resume_at is not None or rule.type in (RuleType.MOVE, RuleType.SWITCH)
        moved &= action.changed
        is_aimed = rule.parent is not None or action.cohort is not action.subject
        if is_aimed and (moved or action.delimited) and action.release.resumes_at_change:
            raise _DoubtError
        only_narrowed = rule.type in NARROWING_RULES and not action.plan.unsafe
        if moved:
            self._record.is_whole, self._failures = False, {}
        for cohort, before, added, refreshed in action.edits:
            renewed = {*added, *refreshed}
            self.may_lose_place |= bool(added) and rule.parent is not None
            if not only_narrowed:
                self._weigh_edit(cohort, before, set(added), renewed)
            if cohort.window is not self.window:
                self._record.is_whole = False
            elif not moved:
                if self._tuning.looks_back:
                    moment = len(self._record.passes) - 1, *self._now
                    self._record.changes.append(Change(moment, cohort.index, cohort.word, renewed))
                if cohort.word.profile is not before.profile and not action.delimited:
                    agenda.screen_after_edit(
                        cohort, action.plan.bit, is_nested=rule.parent is not None
                    )
        if moved:
            agenda.screen_all(self.window.cohorts)
            self._maybe_tried |= self._swept(self._last_act)
            self._half_tried |= action.plan.bit
        if action.reindexes:
            self._struck = {}
            inserted = [edit.cohort.word for edit in action.edits if edit.cohort.origin < 0]
            prefixed = self.program.members(self.program.listed_by_form)
            if any(self.program.fits_form(late, word) for late in prefixed for word in inserted):
                raise _DoubtError
        if action.acted:
            self._last_act = len(self._record.passes) - 1, self._now[0]
            self.forget_tries()

    def _swept(self, since: tuple[int, int] = (0, 0)) -> int:
        """The rules that have had a turn before the present one, from a pass and rule on."""
        count, passes = self.program.rule_count, self._record.passes[since[0] :]
        if not self._tuning.runs_out_of_order:
            passes[0] &= (1 << (count - since[1])) - 1
            passes[-1] &= -1 << (count - self._now[0])
        return reduce(or_, passes)

    def _weigh_edit(self, cohort: Cohort, before: Word, added: set[str], renewed: set[str]) -> None:
        """Note where the edit makes something match that vislcg3 may have written off."""
        tuning, program = self._tuning, self.program
        screen, after = tuning.screen, cohort.word
        old, new = before.profile or screen.profile(before), after.profile or screen.profile(after)
        if gained := new.some_reading & ~old.some_reading & tuning.remembered_bits:
            for tag in renewed:
                gained &= ~tuning.bits_naming.get(tag, 0)
            if gained:
                raise _DoubtError
        doubtful = new.targets & (~old.targets | tuning.unsteady)
        if doubtful:
            doubtful &= self._swept() | program.bit(program.grammar.rules[self._now[0]])
        if after.form != before.form:
            doubtful &= ~program.with_wordform
        doubtful |= self._struck.pop(cohort, 0)
        if doubtful and (doubtful := doubtful & ~program.naming(added)):
            self._struck[cohort] = doubtful

    @cached_property
    def _hindsight(self) -> Hindsight:
        return Hindsight(self._tuning, self.state, self._history)

    def _overlooks_at(self, tag_set: TagSet, at: int) -> bool:
        return self._overlooks(tag_set, self.window.cohorts[at - MARGIN])

    def _overlooks(self, tag_set: TagSet, cohort: Cohort) -> bool:
        tuning, word = self._tuning, cohort.word
        if tag_set not in tuning.testers or not any(whole.sub for whole in word.readings):
            return False
        if tag_set in tuning.half_tested:
            raise _DoubtError
        profile = word.profile or tuning.screen.profile(word)
        if profile.some & tuning.screen.set_bits[
            tag_set, 0
        ] or not profile.some & tuning.deep_bits.get(tag_set, 0):
            return False
        if not self._record.is_whole or cohort.window is not self.window:
            raise _DoubtError
        now = len(self._record.passes) - 1, *self._now
        self._has_looked_back = True
        if (self._now[0], tag_set) in self._tuning.self_hiding:
            raise _DoubtError
        return self._hindsight.has_failed(tag_set, cohort, now, self._record)
