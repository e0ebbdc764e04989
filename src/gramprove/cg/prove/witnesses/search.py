"""Looks for a sentence: solve with few rules, replay through all, and add those that interfere."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from gramprove.cg.engine.replay import Firing
from gramprove.cg.prove.model import actions
from gramprove.cg.prove.model.columns import Setting
from gramprove.cg.prove.model.inputs import InputClass
from gramprove.cg.prove.model.reach import MAX_REACH
from gramprove.cg.prove.model.window import Moment, Shape, Window
from gramprove.cg.prove.proofs.timeline import would_iterate
from gramprove.cg.prove.sentence import Sentence
from gramprove.cg.prove.witnesses.real_words import Works, fill_out
from gramprove.cg.prove.witnesses.runnable import RunnableModel
from gramprove.cg.prove.witnesses.shrinking import shrink, tidy
from gramprove.cg.prove.witnesses.spelling import Candidate, atoms_of, frame_of, spell_out
from gramprove.cg.semantics.circuit import TRUE, Budget, Circuit, Lit
from gramprove.cg.syntax.model import Rule

_STEPS_PER_REPLAY = 300
_MAX_SURPRISES = 5
_CULPRITS_PER_ROUND = 3


class Pass(NamedTuple):
    ranks: range
    settled: bool = False
    """It is the last of its sections, in which nothing is removed."""


class Stretch(NamedTuple):
    """The rules of these ranks all meet this state."""

    ranks: range
    moment: Moment
    absent: Collection[Rule] = ()


class SentenceSearch(ABC):
    """A rule that spoils a candidate is first required to stay quiet, which is cheap and is enough
    for most sentences. Rules in `acting` are encoded with their effects instead."""

    def __init__(self, model: RunnableModel, inputs: InputClass) -> None:
        self.model = model
        self.facts = model.facts
        self.inputs = inputs
        self.quiet: dict[Rule, list[int]] = {}
        """The positions where each of these rules has interfered, once for each time."""
        self.acting: dict[Rule, None] = {}
        self.obstacles: list[Rule] = []
        """After a failed attempt: quiet rules that cannot all stay so."""

    @abstractmethod
    def encode(self, window: Window) -> list[Stretch]:
        """Require of the window what is sought, and say which states the rules meet."""

    @abstractmethod
    def judge(self, candidate: Candidate) -> Sentence | list[Sequence[Firing]]:
        """The finished sentence, or else for each replay the firings that may be to blame."""

    @property
    def culprits(self) -> list[Rule]:
        return sorted({*self.quiet, *self.acting}, key=self.facts.rank.__getitem__)

    def let_act(self, rules: Iterable[Rule]) -> None:
        for rule in rules:
            self.quiet.pop(rule, None)
            self.acting[rule] = None

    def attempt(self, shape: Shape, budget: Budget) -> Sentence | None:
        return next(self.sentences(shape, budget), None)

    def sentences(self, shape: Shape, budget: Budget) -> Iterator[Sentence]:
        """Replayed and shrunk sentences of this shape, the simplest first."""
        setting = Setting(
            self.facts, Circuit(budget), self.inputs.ordinary, False, (), self.inputs.arrivals
        )
        window = Window(setting, self.model.caches, shape)
        circuit, stretches = window.circuit, self.encode(window)
        switches: dict[Rule, Lit] = {}

        def silence(rule: Rule, position: int) -> None:
            if rule not in switches:
                switches[rule] = circuit.fresh()
            suspicion = actions.Suspicion(self.quiet[rule].count(position) - 1)
            rank, conditions = self.facts.rank[rule], self.model.conditions(rule)
            met = (each for each in stretches if rank in each.ranks and rule not in each.absent)
            for moment in dict.fromkeys(each.moment for each in met):
                actions.keep_quiet_at(conditions, moment, position, switches[rule], suspicion)

        for rule, positions in self.quiet.items():
            for position in dict.fromkeys(positions):
                silence(rule, position)
        self.obstacles, surprises = [], 0
        while surprises <= _MAX_SURPRISES:
            if not circuit.solve(list(switches.values())):
                core = circuit.core()
                self.obstacles = [rule for rule, literal in switches.items() if literal in core]
                return
            frame, atoms = frame_of(window), atoms_of(window)
            circuit.minimise(frame + atoms, list(switches.values()))
            if (candidate := spell_out(window, self.inputs)) is None:
                continue
            budget.spend(_STEPS_PER_REPLAY)
            outcome, value = self.judge(candidate), circuit.value
            other_tags = [-atom for atom in atoms if value(atom)]
            if isinstance(outcome, Sentence):
                yield outcome
                circuit.require(*other_tags, *(-each for each in frame if value(each)))
            elif culprits := self._new_culprits(outcome, candidate.start):
                for rule, position in culprits:
                    self.quiet.setdefault(rule, []).append(position)
                    silence(rule, position)
            else:
                surprises += 1
                circuit.require(window.wary)
                circuit.require(*other_tags, *(-each if value(each) else each for each in frame))

    def run_passes(
        self,
        moment: Moment,
        passes: Iterable[Pass],
        absent: Collection[Rule] = (),
        acts: actions.Acts | None = None,
    ) -> Iterator[Stretch]:
        """The acting rules at work. `acts` collects whether each does anything at each position."""
        acting = sorted((self.facts.rank[rule], rule) for rule in self.acting if rule not in absent)
        for ranks, settled in passes:
            since = ranks.start
            for at, rule in (each for each in acting if each[0] in ranks):
                conditions = self.model.conditions(rule)
                encodable = actions.is_encodable(conditions, proving=False)
                if settled and encodable and would_iterate(rule):
                    actions.keep_quiet(conditions, moment, TRUE)
                elif encodable and not settled:
                    yield Stretch(range(since, at), moment, absent)
                    moment, since = actions.sweep(conditions, moment, acts=acts), at
                elif acts is not None and not settled:
                    actions.note_acts(conditions, moment, acts)
            yield Stretch(range(since, ranks.stop), moment, absent)

    def simplest(
        self, candidate: Candidate, works: Works, may_work: Works | None = None
    ) -> Sentence:
        """`may_work` is a cheaper test, which most smaller sentences already fail."""

        def still_works(sentence: Sentence) -> bool:
            return (may_work is None or may_work(sentence)) and works(sentence)

        sentence = shrink(
            candidate.sentence, still_works, real_words=self.inputs.lexicon is not None
        )
        if self.inputs.lexicon:
            return fill_out(sentence, candidate.fitting, works, self.model.reader)
        return tidy(sentence, works, self.facts.tag_order)

    def _new_culprits(self, replays: list[Sequence[Firing]], start: int) -> list[tuple[Rule, int]]:
        """Rules that are not yet accounted for, each with the position of its target."""
        culprits: dict[tuple[Rule, int], None] = {}
        for firings in replays:
            news = (self._unexplained(f, start, is_first=f is firings[0]) for f in firings)
            for new in list(filter(None, news))[:_CULPRITS_PER_ROUND]:
                culprits.update(dict.fromkeys(new))
        return list(culprits)

    def _unexplained(self, firing: Firing, start: int, *, is_first: bool) -> list[tuple[Rule, int]]:
        rule = firing.rule
        if rule in self.acting:
            return []
        anywhere = firing.cohort < 0 or self.facts.effect(rule).elsewhere
        positions = range(start, MAX_REACH) if anywhere else [start + firing.cohort]
        # Only the first firing is known to be on the state that was modelled.
        defied_guess = is_first and not self.model.conditions(rule).is_certain
        chances = len(actions.Suspicion) if defied_guess else 1
        return [(rule, p) for p in positions if self.quiet.get(rule, []).count(p) < chances]
