"""Proves that two versions of a grammar go through the same states, on input of any length.

Each hunk is shown to leave any window as its counterpart would. Everything else in the two is the
same rule doing the same thing, so by induction over the run the outputs agree.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import combinations, product

from gramprove.cg.prove.model import actions
from gramprove.cg.prove.model.grammar_facts import GrammarFacts
from gramprove.cg.prove.model.grammar_model import GrammarModel
from gramprove.cg.prove.model.inputs import InputClass
from gramprove.cg.prove.model.modelled import Power, types_with
from gramprove.cg.prove.model.reach import reach_of
from gramprove.cg.prove.model.rule_conditions import Trial
from gramprove.cg.prove.model.rule_effects import RESHAPING
from gramprove.cg.prove.model.window import Moment, Shape
from gramprove.cg.prove.proofs.dead_rule import open_window, reliable_among, run_steps, stage
from gramprove.cg.prove.proofs.merging import Hunk, Merged
from gramprove.cg.prove.proofs.solver import ProofSolver
from gramprove.cg.prove.proofs.timeline import any_time, gap_of, timeline_of, would_iterate
from gramprove.cg.prove.proofs.traces import Traces
from gramprove.cg.semantics.circuit import Budget, Lit
from gramprove.cg.semantics.formulas import ALWAYS, Formula, Given, all_of, at_level
from gramprove.cg.semantics.steps import SCANS, is_exact, modifiers_of
from gramprove.cg.syntax.model import Phase, Rule, RuleType, Test

_MAX_BLOCK = 6
_MAX_CROSSINGS = 60


class EquivalenceProof:
    def __init__(
        self,
        merged: Merged,
        model: GrammarModel,
        inputs: InputClass,
        budget: Budget,
        is_dead: Callable[[Rule, int], bool],
        *,
        flat: bool = False,
    ) -> None:
        """`is_dead` tells whether a rule is proved never to fire in version 0 or 1.

        If `flat`, the proof is for input without subreadings, which the caches then cannot hide.
        """
        self._leaves_traces = Traces(model, ordinary=inputs.ordinary, flat=flat).may_be_left_by
        self._is_dead = is_dead
        self.reorders = False
        """The proof may leave readings in another order, and of twins only the first is printed."""
        self._merged = merged
        self._model = model
        self._facts = model.facts
        self._inputs = inputs
        self._budget = budget
        self._changed = {*merged.only_in(0), *merged.only_in(1)}

    def holds(self, culprits: Sequence[Rule]) -> bool:
        """`culprits` are unchanged rules that may be what hides a difference."""
        if not self._merged.same_settings or self._facts.unmodelled:
            return False
        if not self._changed:
            return True
        if not self._passes_agree() or any(map(self._leaves_traces, self._changed)):
            return False
        context = [rule for rule in culprits if rule not in self._changed]
        hunks = self._without_moves()
        return all(self._hunk_agrees(hunk, context) for hunk in hunks)

    def _passes_agree(self) -> bool:
        """A rule that acts without iterating shows how many passes there are."""
        if self._facts.loses_order or self._facts.types & types_with(Power.UPSETS_TURNS):
            return False
        marks_only = any(rule.type is RuleType.IFF for rule in self._changed)
        if marks_only and self._facts.types & {RuleType.SETVARIABLE, RuleType.REMVARIABLE}:
            return False  # an IFF that merely marks makes vislcg3 try the other rules again
        sections = [rule for rule in self._facts.order if rule.phase is Phase.SECTIONS]
        last = [
            max((rule.section for rule in sections if rule not in absent), default=0)
            for absent in (set(self._merged.only_in(side)) for side in (0, 1))
        ]
        return last[0] == last[1] or all(map(would_iterate, sections))

    def _without_moves(self) -> list[Hunk]:
        """The hunks, less the rules that have only moved past rules that they never affect."""
        merged, rank = self._merged, self._facts.rank
        moved: set[Rule] = set()
        for old, new in product(merged.only_in(0), merged.only_in(1)):
            if merged.digests[old] != merged.digests[new] or moved & {old, new}:
                continue
            start, end = sorted((rank[old], rank[new]))
            crossed = self._facts.order[start + 1 : end]
            if len(crossed) <= _MAX_CROSSINGS and all(self._commute(old, each) for each in crossed):
                moved |= {old, new}
        return [
            Hunk(*(tuple(r for r in side if r not in moved) for side in h)) for h in merged.hunks
        ]

    def _hunk_agrees(self, hunk: Hunk, context: Sequence[Rule]) -> bool:
        def pairwise(first: Sequence[Rule], second: Sequence[Rule]) -> bool:
            pairs = zip(first, second, strict=True)
            return len(first) == len(second) and all(self._same_steps(*p, context) for p in pairs)

        if pairwise(*hunk):
            return True
        live = Hunk(*(tuple(r for r in hunk[n] if not self._is_dead(r, n)) for n in (0, 1)))
        return (live != hunk and pairwise(*live)) or self._same_pointwise(*live)

    def _same_steps(self, a: Rule, b: Rule, context: Sequence[Rule]) -> bool:
        """On any state that can arise here, both do the same to any one cohort."""
        model, facts = self._model, self._facts
        same_order = a.type is b.type is not RuleType.IFF
        removing = self._only_remove([a, b]) and (same_order or self._allow_reordering())
        if not removing and not self._same_action(a, b):
            return False
        timeline = timeline_of(facts, a, reliable_among(model, context), first_time=False)
        window, moment, binding = stage(model, [a, b], timeline, self._inputs, self._budget)
        # Up to this cohort the sweeps have agreed; with REPEAT, they may have been past it.
        swept = [p for p in moment.cells if p < 0 or "REPEAT" in a.flags]
        moment = actions.after_gap(moment, gap_of(facts, [a]), tuple(swept))
        x, y = (self._affected(Trial(model.conditions(rule), moment), 0) for rule in (a, b))
        return not ProofSolver(window, self._inputs).is_possible(
            [*binding.values(), _differ(moment, 0, x, y)]
        )

    def _same_action(self, a: Rule, b: Rule) -> bool:
        effect = self._facts.effect(a)
        if a.type in RESHAPING or a.type is RuleType.IFF or a.far_tests or b.far_tests:
            return False
        if (
            effect.elsewhere
            or self._facts.effect(b).elsewhere
            or effect.makes_up_tags
            or (effect.wipes and effect.removes)
        ):
            return False
        if any(self._model.conditions(rule).holes for rule in (a, b)):
            return False
        fields = ("type", "flags", "level", "tags", "other_tags", "argument_set")
        return all(getattr(a, name) == getattr(b, name) for name in fields)

    def _same_pointwise(self, first: Sequence[Rule], second: Sequence[Rule]) -> bool:
        """If no rule changes what another sees of other cohorts, each cohort can be taken alone."""
        rules = [*first, *second]
        if not rules:
            return True
        if len(rules) > _MAX_BLOCK or not self._only_remove(rules) or "REPEAT" in rules[0].flags:
            return False
        for block in (first, second):
            if any(self._affects(a, b, on_own_cohort=False) for a, b in product(block, repeat=2)):
                return False
        moment = self._any_state(rules)
        circuit, cell = moment.circuit, moment.cells[0]
        survivors, conflicts = [], []
        for block in (first, second):
            now, alive, acts = moment, [], []
            for rule in block:
                trial = Trial(self._model.conditions(rule), now)
                application = trial.at(0)
                alive.append(~actions.doomed(trial, 0, application))
                acts.append(actions.changes(trial, 0, application))
                now = now.changed({0: actions.after_step(trial, 0)}, rewritten=False)
            survivors.append(all_of(alive))
            conflicts += [circuit.both(x, y) for x, y in combinations(acts, 2)]
        wrong = [_differ(moment, 0, *survivors)]
        if {rule.type for rule in rules} != {RuleType.SELECT} and not self._allow_reordering():
            wrong += (
                conflicts
                if {rule.type for rule in rules} == {RuleType.REMOVE}
                else [cell.some(ALWAYS)]
            )
        return not ProofSolver(moment.window, self._inputs).is_possible([circuit.any(wrong)])

    def _commute(self, a: Rule, b: Rule) -> bool:
        if not self._only_remove([a]) or not self._only_remove([b]) or self._leaves_traces(b):
            return False
        return not any(self._affects(x, y, on_own_cohort=True) for x, y in ((a, b), (b, a)))

    def _affects(self, actor: Rule, other: Rule, *, on_own_cohort: bool) -> bool:
        """Whether one step of `actor` may change what `other` does at some cohort."""
        model = self._model
        before = self._any_state([actor, other], twice=True)
        circuit, acting = before.circuit, Trial(model.conditions(actor), before)
        acts = actions.changes(acting, 0, acting.at(0))
        after = before.changed({0: actions.after_step(acting, 0)}, rewritten=False)
        steps, differences = self._facts.steps(other), []
        if model.conditions(other).is_loose or not all(map(is_exact, steps)):
            return True
        if any(modifiers_of(step) & {*SCANS, *"@<>W"} for step in steps):
            # It may look here from any distance, so nothing that it asks about may change.
            if model.conditions(other).holes or _sees_order(steps):
                return True
            for formula in _asked_by(self._facts, steps):
                was, now = before.cells[0].some(formula), after.cells[0].some(formula)
                differences.append(circuit.both(was, -now))
            positions = [0]
        else:
            reach = reach_of(model.grammar, other.tests)
            positions = list(range(-reach.right, reach.left + 1))
        for position in positions:
            trials = [Trial(model.conditions(other), moment) for moment in (before, after)]
            if position == 0 and not on_own_cohort:
                continue
            x, y = (self._affected(trial, position) for trial in trials)
            differences.append(_differ(before, position, x, y))
            if position == 0 and not self._allow_reordering():
                differences.append(before.cells[0].some(x))
        return ProofSolver(before.window, self._inputs).is_possible(
            [acts, circuit.any(differences)]
        )

    def _any_state(self, rules: Sequence[Rule], *, twice: bool = False) -> Moment:
        reach = reach_of(self._model.grammar, (test for rule in rules for test in rule.tests))
        width, timeline = reach.left + reach.right, any_time(self._facts, self._facts.order)
        shape = Shape(width, width) if twice else reach
        window = open_window(self._model, self._inputs, shape, timeline, self._budget)
        window.circuit.require(window.is_word(0))
        return run_steps(self._model, window.input, timeline.steps, {})

    def _affected(self, trial: Trial, position: int) -> Formula:
        application = trial.at(position)
        if self._only_remove([trial.rule]):
            return actions.doomed(trial, position, application)
        return Given(application.holds) & application.readings

    def _only_remove(self, rules: Sequence[Rule]) -> bool:
        """Whether they are plain SELECT, REMOVE or IFF rules, with the same flags."""
        exact = reliable_among(self._model, rules)
        same_flags = len({rule.flags - {"KEEPORDER", "SAFE"} for rule in rules}) == 1
        return same_flags and all(r in exact and self._facts.effect(r).removes for r in rules)

    def _allow_reordering(self) -> bool:
        self.reorders = not self._order_shows
        return self.reorders

    @cached_property
    def _order_shows(self) -> bool:
        """Whether the order of the readings that a removal leaves behind can ever matter."""
        facts = self._facts
        return any(
            self._model.conditions(rule).holes
            or _sees_order(facts.steps(rule))
            or facts.effect(rule).makes_up_tags
            or facts.effect(rule).adds_mapping
            or facts.effect(rule).elsewhere
            or rule.type in RESHAPING
            or "UNMAPLAST" in rule.flags
            for rule in facts.order
        )


def _asked_by(facts: GrammarFacts, steps: Sequence[Test]) -> Iterator[Formula]:
    """Formulas such that the steps only ever ask whether some reading satisfies one."""
    for step in steps:
        level = step.position.level if step.position else 0
        uses = (
            (step.set, level, "C" in modifiers_of(step)),
            (step.barrier, 0, False),
            (step.careful_barrier, 0, True),
        )
        for tagset, at, careful in uses:
            if tagset is not None:
                formula = facts.sets.of(tagset)
                yield from (at_level(at, each) for each in (formula, ~formula)[: 1 + careful])


def _sees_order(steps: Sequence[Test]) -> bool:
    return any(s.inverted and ("C" in modifiers_of(s) or s.careful_barrier) for s in steps)


def _differ(moment: Moment, position: int, x: Formula, y: Formula) -> Lit:
    return moment.cells[position].some((x & ~y) | (y & ~x))
