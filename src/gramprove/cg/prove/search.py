"""Looks for a witness: solve for the rule alone, replay, and add the rules that spoil it."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import takewhile
from typing import NamedTuple

from gramprove.cg.engine.replay import Firing
from gramprove.cg.prove import actions
from gramprove.cg.prove.columns import Setting
from gramprove.cg.prove.conditions import Trial
from gramprove.cg.prove.reach import MAX_REACH
from gramprove.cg.prove.realise import Realisation, atoms_of, frame_of, realise
from gramprove.cg.prove.sentence import Sentence
from gramprove.cg.prove.shrink import fill_out, shrink, tidy
from gramprove.cg.prove.theory import World
from gramprove.cg.prove.timeline import would_iterate
from gramprove.cg.prove.trail import Trail
from gramprove.cg.prove.window import Moment, Shape, Window
from gramprove.cg.prove.workbench import Workbench
from gramprove.cg.semantics.circuit import TRUE, Budget, Circuit, Lit
from gramprove.cg.syntax.model import Phase, Rule
from gramprove.errors import GramproveError

_STEPS_PER_REPLAY = 300
_MAX_SURPRISES = 5
_CULPRITS_PER_ROUND = 3


class _Stretch(NamedTuple):
    """The rules of these ranks all meet this state."""

    ranks: range
    moment: Moment


class Search:
    """A rule that spoils a candidate is first required to stay quiet, which is cheap and is enough
    for most witnesses. Rules in `acting` are encoded with their effects instead."""

    def __init__(
        self,
        bench: Workbench,
        goal: Rule,
        world: World,
        trail: Trail,
        without: Collection[Rule] = (),
    ) -> None:
        self._bench = bench
        self._facts = bench.facts
        self.goal = goal
        self.world = world
        self._trail = trail
        self._without = frozenset(without)
        self.quiet: dict[Rule, list[int]] = {}
        """The positions where each of these rules has interfered, once for each time."""
        self.acting: dict[Rule, None] = {}
        self.obstacles: list[Rule] = []
        """After a failed attempt: quiet rules that cannot all stay so."""

    @property
    def culprits(self) -> list[Rule]:
        return sorted({*self.quiet, *self.acting}, key=self._facts.rank.__getitem__)

    def let_act(self, rules: Collection[Rule]) -> None:
        for rule in rules:
            self.quiet.pop(rule, None)
            self.acting[rule] = None

    def attempt(
        self, shape: Shape, budget: Budget, *, second_pass: bool = False
    ) -> Sentence | None:
        """A replayed and shrunk witness of this shape. With `second_pass`, every rule of the
        sections gets to run once before the pass in which the goal fires."""
        setting = Setting(self._facts, Circuit(budget), self.world.ordinary, proving=False)
        window = Window(setting, self._bench.caches, shape)
        circuit = window.circuit
        stretches = list(self._schedule(window.input, second_pass))
        self._require_goal(stretches[-1].moment)
        switches: dict[Rule, Lit] = {}

        def silence(rule: Rule, position: int) -> None:
            suspicion = actions.Suspicion(self.quiet[rule].count(position) - 1)
            if rule not in switches:
                switches[rule] = circuit.fresh()
            rank, conditions = self._facts.rank[rule], self._bench.conditions(rule)
            for moment in dict.fromkeys(each.moment for each in stretches if rank in each.ranks):
                actions.keep_quiet_at(conditions, moment, position, switches[rule], suspicion)

        for rule, positions in self.quiet.items():
            for position in dict.fromkeys(positions):
                silence(rule, position)
        self.obstacles, surprises = [], 0
        while True:
            if not circuit.solve(list(switches.values())):
                core = circuit.core()
                self.obstacles = [rule for rule, literal in switches.items() if literal in core]
                return None
            frame, atoms = frame_of(window), atoms_of(window)
            circuit.minimise(frame + atoms, list(switches.values()))
            candidate = realise(window, self.world)
            if candidate is None:
                continue
            budget.spend(_STEPS_PER_REPLAY)
            firings = self._replay(candidate.sentence)
            if self._ends_in_goal(firings) and (witness := self._finish(candidate)):
                return witness
            if culprits := self._new_culprits(firings, candidate.start, second_pass):
                for rule, position in culprits:
                    self.quiet.setdefault(rule, []).append(position)
                    silence(rule, position)
                continue
            surprises += 1
            circuit.require(window.wary)
            if surprises > _MAX_SURPRISES:
                return None
            value = circuit.value
            circuit.require(
                *(-a for a in atoms if value(a)), *(-f if value(f) else f for f in frame)
            )

    def _require_goal(self, moment: Moment) -> None:
        for rule in (self.goal, *self._enclosing()):
            trial = Trial(self._bench.conditions(rule), moment, hopeful=True)
            moment.circuit.require(actions.fires(trial, 0))

    def _schedule(self, moment: Moment, second_pass: bool) -> Iterator[_Stretch]:
        """The passes before the goal fires, each taken to settle its sections in one go."""
        facts, goal = self._facts, self.goal
        rank, start, end = facts.rank[goal], facts.sections_start, facts.sections_end
        passes = [(range(min(rank, start)), False)]
        if goal.phase is not Phase.BEFORE:
            above = [
                r for r in facts.order[start:end] if goal.section == 0 or r.section < goal.section
            ]
            for section in sorted({rule.section for rule in above if rule in self.acting}):
                size = sum(rule.section <= section for rule in above)
                passes.append((range(start, start + size), False))
            passes.append((range(start, start + len(above)), True))
            if second_pass and goal.phase is Phase.SECTIONS:
                passes += [(range(start + len(above), end), False), (range(start, rank), False)]
            else:
                passes.append(
                    (range(end if goal.section == 0 else start + len(above), rank), False)
                )
        acting = sorted((facts.rank[rule], rule) for rule in self.acting if rule is not goal)
        for ranks, settled in passes:
            since = ranks.start
            for at, rule in acting:
                conditions = self._bench.conditions(rule)
                if at not in ranks or not actions.is_encodable(conditions, proving=False):
                    continue
                if not settled:
                    yield _Stretch(range(since, at), moment)
                    moment, since = actions.sweep(conditions, moment), at
                elif would_iterate(rule):
                    actions.keep_quiet(conditions, moment, TRUE)
            yield _Stretch(range(since, ranks.stop), moment)

    def _new_culprits(
        self, firings: list[Firing], start: int, second_pass: bool
    ) -> list[tuple[Rule, int]]:
        """Rules that acted before the goal had its turn, each with the position of its target."""
        rank, found = self._facts.rank, []
        limit = self._facts.sections_end if second_pass else rank[self.goal]
        for firing in takewhile(lambda firing: rank[firing.rule] < limit, firings):
            rule = firing.rule
            if rule in self.acting or rule is self.goal:
                continue
            anywhere = firing.cohort < 0 or self._facts.effect(rule).elsewhere
            positions = range(start, MAX_REACH) if anywhere else [start + firing.cohort]
            # Only the first firing is known to be on the state that was modelled.
            chances = (
                len(actions.Suspicion)
                if firing is firings[0] and not self._bench.conditions(rule).is_certain
                else 1
            )
            if new := [(rule, p) for p in positions if self.quiet.get(rule, []).count(p) < chances]:
                found.append(new)
        return list(dict.fromkeys(each for new in found[:_CULPRITS_PER_ROUND] for each in new))

    def _replay(
        self, sentence: Sentence, only: Collection[Rule] | None = None, *, whole: bool = False
    ) -> list[Firing]:
        """The firings up to the goal's first, or to the end if `whole`."""
        until = None if whole else self.goal
        try:
            firings = self._bench.replayer.firings(
                sentence.stream(), until=until, only=only, without=self._without
            )
        except GramproveError:  # such as a grammar that loops on this sentence
            self._trail.note_replay(sentence, None)
            return []
        if only is None:
            self._trail.note_replay(sentence, {firing.rule for firing in firings})
        return firings

    def confirms(self, sentence: Sentence) -> bool:
        """Whether the goal fires on it, and the whole grammar runs through it to the end."""
        return any(firing.rule is self.goal for firing in self._replay(sentence, whole=True))

    def _ends_in_goal(self, firings: list[Firing]) -> bool:
        return bool(firings) and firings[-1].rule is self.goal

    def _finish(self, candidate: Realisation) -> Sentence | None:
        """The simplest form of the candidate."""
        involved = frozenset([self.goal, *self._enclosing(), *self.quiet, *self.acting])

        def fires(sentence: Sentence) -> bool:
            return self._ends_in_goal(self._replay(sentence))

        def works(sentence: Sentence) -> bool:
            # Most smaller sentences fail already on the few rules that shaped this one.
            return self._ends_in_goal(self._replay(sentence, involved)) and fires(sentence)

        sentence = shrink(candidate.sentence, works, real_words=self.world.lexicon is not None)
        if self.world.lexicon:
            sentence = fill_out(sentence, candidate.whole, fires)
        else:
            sentence = tidy(sentence, fires, self._facts.tag_order)
        return sentence if self.confirms(sentence) else None

    def _enclosing(self) -> Iterator[Rule]:
        """The WITH rules that the goal stands in."""
        rule = self.goal
        while rule.parent is not None:
            rule = self._bench.grammar.rules[rule.parent]
            yield rule
