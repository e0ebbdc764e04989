"""The answers to "why did this rule not fire?" and "what happened to this word?"."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from gramprove.cg.engine.options import RunOptions, printing_plainly
from gramprove.cg.engine.program import NARROWING_RULES, Program
from gramprove.cg.engine.state import LoopError
from gramprove.cg.engine.tuned.tuning import Tuning
from gramprove.cg.engine.watching import watch
from gramprove.cg.stream.model import Reading, Word
from gramprove.cg.stream.texts import Text, text_of
from gramprove.cg.stream.windows import Window
from gramprove.cg.syntax.model import Grammar, Rule, RuleType
from gramprove.cg.why.attempts import Attempt, Cause, Examiner, Idle
from gramprove.cg.why.observer import Act, Observer
from gramprove.cg.why.walks import Seen

_MOST_SUSPECTS = 6
_MOST_NEAR_RULES = 3
_REMEMBERED = 64


@dataclass(frozen=True)
class Outcome:
    """What became of one rule at one cohort."""

    at: Seen
    """The cohort as the grammar got it."""
    sentence: tuple[Seen, ...]
    fired: bool
    attempt: Attempt | None = None
    """The turn at which it came nearest; of the WITH around it, if that did not fire here."""
    by: Act | None = None
    """The rule fires here in a replay without this act."""
    act: Act | None = None
    """What it did."""
    moved_to: Seen | None = None
    """It was tried here, and acted there."""
    had_target: bool = False
    """No reading matched at its turn, but one did at the start."""

    @property
    def cause(self) -> Cause | None:
        return None if self.fired else self.attempt.cause if self.attempt else Cause.OTHER

    @property
    def is_concerned(self) -> bool:
        is_miss = self.cause in (Cause.TARGET, Cause.WORD_FORM) or self.attempt is None
        return self.fired or self.had_target or self.by is not None or not is_miss


@dataclass(frozen=True)
class RuleAnswer:
    """One outcome for each cohort of the input."""

    rule: Rule
    outcomes: tuple[Outcome, ...]

    @property
    def fired(self) -> bool:
        return any(outcome.fired for outcome in self.outcomes)


@dataclass(frozen=True)
class WordAnswer:
    """What the rules did to one cohort, and which came nearest to narrowing it further."""

    at: Seen
    sentence: tuple[Seen, ...]
    acts: tuple[Act, ...]
    end: Word
    nearest: tuple[Attempt, ...]


class Explainer:
    """For any number of texts, in the CG or the Apertium format."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.program = Program(printing_plainly(grammar), RunOptions(trace=True))
        self.firings = lru_cache(_REMEMBERED)(self._firings)

    def rule(self, rule: Rule, text: Text | str, only: Container[int] | None = None) -> RuleAnswer:
        """Earlier rules are only sought for the cohorts at the places in `only`, if it is given."""
        text, nest = _as_text(text), [rule]
        while (parent := nest[-1].parent) is not None:
            nest.append(self.grammar.rules[parent])
        run = self._observed(text, nest)
        outcomes = [self._outcome(run, nest, *each) for each in _in_sentences(run)]
        for number, outcome in enumerate(outcomes):
            if not outcome.fired and (only is None or number in only):
                outcomes[number] = replace(outcome, by=self._culprit(run, rule, outcome, text))
        return RuleAnswer(rule, tuple(outcomes))

    def words(self, text: Text | str) -> list[WordAnswer]:
        """One answer for each cohort."""
        nearest: dict[int, list[Attempt]] = {}

        def at_end(examiner: Examiner, window: Window) -> None:
            for cohort in window.cohorts[1:]:
                if len(cohort.word.readings) > 1:
                    named = self.program.members(self._narrowing)
                    tried = (examiner.attempt(self.program.plans[r.index], cohort) for r in named)
                    near = [each for each in tried if each.cause is Cause.TEST]
                    nearest[cohort.origin] = sorted(near, key=_distance)[:_MOST_NEAR_RULES]

        run = self._observed(_as_text(text), [], at_end)
        answers = []
        for at, sentence in _in_sentences(run):
            acts = tuple(act for act in run.acts if act.place == at.place)
            end = acts[-1].after if acts else at.word
            answers.append(WordAnswer(at, sentence, acts, end, tuple(nearest.get(at.place, ()))))
        return answers

    def _firings(self, text: Text, without: Rule | None = None) -> list[tuple[Rule, int]]:
        """By the fast path: each rule that fires, in time order, and the place where it does."""
        found: list[tuple[Rule, int]] = []
        watch(
            self._tuning,
            text.events(self.program.dialect()),
            lambda _, firings: found.extend((f.rule, f.cohort.origin) for f in firings),
            apertium=text.is_apertium,
            allowed=~self.program.bit(without) if without else -1,
        )
        return found

    def _observed(
        self,
        text: Text,
        goals: list[Rule],
        at_end: Callable[[Examiner, Window], None] | None = None,
    ) -> Observer:
        """The rules that do not fire are left out, unless that changes the run."""
        firings, quick = self.firings(text), Observer(self.program, goals, at_end=at_end)
        fired = {rule for rule, _ in firings}
        blocks = (rule for rule in self.program.running if rule.type is RuleType.WITH)
        quick.allowed = self.program.group((*fired, *goals, *blocks))
        with suppress(LoopError):
            if quick.read(text).firings == firings:
                return quick
        return Observer(self.program, goals, at_end=at_end).read(text)

    @cached_property
    def _tuning(self) -> Tuning:
        return Tuning(self.program)

    @cached_property
    def _narrowing(self) -> int:
        return self.program.group(r for r in self.program.running if r.type in NARROWING_RULES)

    def _outcome(
        self, run: Observer, nest: list[Rule], at: Seen, sentence: tuple[Seen, ...]
    ) -> Outcome:
        rule, place = nest[0], at.place
        if place in run.fired[rule]:
            act = next((act for act in run.acts if (act.rule, act.place) == (rule, place)), None)
            return Outcome(at, sentence, True, act=act)
        attempts = next(filter(None, (run.attempts[each, place] for each in nest)), [])
        if not attempts:
            fits = self.program.fits_form(rule, at.word)
            return Outcome(
                at, sentence, False, None if fits else Attempt(rule, at, Cause.WORD_FORM)
            )
        best = max(attempts, key=lambda attempt: attempt.nearness)
        if best.cause is Cause.TEST:
            best = max(reversed(attempts), key=lambda attempt: attempt.nearness)
        moved = run.moved.get((rule, place), -1)
        if best.cause is Cause.OTHER and moved < 0 and best.rule.type not in _ALWAYS_MARKING:
            best = replace(best, cause=Cause.NOTHING_TO_DO, idle=Idle.NO_CHANGE)
        had_target = best.cause is Cause.TARGET and run.could_match(best.rule, at.word)
        moved_to = Seen(moved, run.words[moved]) if moved >= 0 else None
        return Outcome(at, sentence, False, best, moved_to=moved_to, had_target=had_target)

    def _culprit(self, run: Observer, rule: Rule, outcome: Outcome, text: Text) -> Act | None:
        """It must make the difference both by its one act, and if it is left out altogether."""
        place = outcome.at.place
        for act in _suspects(run, rule, outcome):
            with suppress(LoopError):
                if (rule, place) not in self.firings(text, act.rule):
                    continue
                if run.fired[act.rule] == {act.place}:
                    return act
                spared = Observer(self.program, spared=(act.rule, act.place))
                if place in spared.read(text).fired[rule]:
                    return act
        return None


def nearest_first(outcomes: Iterable[Outcome]) -> list[Outcome]:
    """The word that the writer most likely has in mind comes first."""
    ranks = [None, Cause.OTHER, Cause.TEST, Cause.NOTHING_TO_DO, Cause.TARGET, Cause.WORD_FORM]

    def distance(outcome: Outcome) -> tuple[int, ...]:
        attempt = outcome.attempt
        faults = [fault for _, fault in attempt.failures] if attempt else []
        failures = len(faults) + (attempt.also_failing if attempt else 0)
        failures += outcome.cause is Cause.TARGET
        is_news = outcome.fired or outcome.by is not None
        return -is_news, failures, ranks.index(outcome.cause), -sum(len(f.route) for f in faults)

    return sorted(outcomes, key=distance)


def _as_text(text: Text | str) -> Text:
    return text_of(text) if isinstance(text, str) else text


_ALWAYS_MARKING = NARROWING_RULES | {RuleType.ADD, RuleType.MAP, RuleType.DELIMIT, RuleType.WITH}


def _in_sentences(run: Observer) -> Iterator[tuple[Seen, tuple[Seen, ...]]]:
    everything = [Seen(*each) for each in enumerate(run.words)]
    sentences = (tuple(everything[place] for place in window) for window in run.windows)
    of_place = {at.place: sentence for sentence in sentences for at in sentence}
    return ((at, of_place.get(at.place, (at,))) for at in everything)


def _suspects(run: Observer, rule: Rule, outcome: Outcome) -> list[Act]:
    """The acts on the words that matter, the latest on those that the failed test blames first."""
    attempt, own = outcome.attempt, outcome.at.place
    if attempt is None or attempt.cause is Cause.WORD_FORM:
        return []
    if attempt.cause is Cause.TARGET and not outcome.had_target:
        return []
    faults = [fault for _, fault in attempt.failures]
    blamed = {fault.at.place for fault in faults if fault.at}
    places = {own}.union(*(fault.looked_at for fault in faults))
    acts = [act for act in reversed(run.acts) if act.place in places and act.rule is not rule]
    acts.sort(key=lambda act: (act.place not in blamed, act.place != own))
    return list({(act.rule, act.place): act for act in acts}.values())[:_MOST_SUSPECTS]


def _distance(attempt: Attempt) -> tuple[int, int]:
    """Few failures count most, and then many steps that held."""
    held = len(attempt.rule.tests) + sum(len(fault.route) for _, fault in attempt.failures)
    return len(attempt.failures), -held


def lost_in(act: Act) -> list[Reading]:
    left = {reading.number for reading in act.after.readings if not reading.magic}
    return [reading for reading in act.before.readings if reading.number not in left]
