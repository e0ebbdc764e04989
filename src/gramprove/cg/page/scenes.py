"""What a rule does to its witness: the cohorts just before it fires, and just after."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import NamedTuple

from gramprove.cg.engine.action import Action
from gramprove.cg.engine.buffer import WindowBuffer
from gramprove.cg.engine.options import RunOptions
from gramprove.cg.engine.passes import Event, WindowRunner
from gramprove.cg.engine.program import Program
from gramprove.cg.engine.replay import Replayer
from gramprove.cg.engine.state import LoopError, StreamState
from gramprove.cg.prove import Verdict
from gramprove.cg.stream.cg_reader import CgReader
from gramprove.cg.stream.cg_writer import DEPENDENCY_TAG, RELATION_TAG
from gramprove.cg.stream.model import BEGIN, END, Reading, in_print_order
from gramprove.cg.stream.windows import Cohort, Window
from gramprove.cg.syntax.model import Grammar, Rule


class CohortView(NamedTuple):
    number: int
    """The same before and after."""
    head: str
    """The word form and its static tags."""
    readings: tuple[str, ...]
    """A subreading stands on a further line, indented."""
    remarks: tuple[str, ...]
    """Its dependency, its relations and the text after it."""
    ends_window: bool


class Scene(NamedTuple):
    before: tuple[CohortView, ...]
    after: tuple[CohortView, ...]
    target: int
    """The number of the cohort that the rule acts on."""
    earlier: tuple[int, ...]
    """The indexes of the rules that fire between the input and `before`."""
    variables: tuple[str, ...]
    """Those that the input sets."""


class Stage:
    """Plays the witnesses of one grammar."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._replayer = Replayer(grammar)
        self._program = Program(grammar, RunOptions())
        self._reader = CgReader(self._program.dialect())

    def scene(self, verdict: Verdict) -> Scene | None:
        """Of a live rule's witness, or of what a dead one would fire on without its blockers."""
        rules, obstacle = self._grammar.rules, verdict.obstacle
        sentence = obstacle.example if obstacle else verdict.witness
        if sentence is None:
            return None
        rule, text = rules[verdict.rule], sentence.stream()
        only = [rule] if obstacle and obstacle.example_needs_more else None
        without = [rules[index] for index in obstacle.blockers] if obstacle else []
        try:
            firings = self._replayer.firings(text, until=rule, only=only, without=without)
        except LoopError:
            return None
        if not firings or firings[-1].rule is not rule:
            return None
        # Only the plain interpreter stops before a rule. It is quick if the idle rules are left
        # out, which nearly always makes no difference.
        group = self._program.group
        for allowed in (group({each.rule for each in firings}), group(only) if only else -1):
            runner = _Photographer(StreamState(self._program), rule, allowed & ~group(without))
            buffer = WindowBuffer(runner, lambda finished: None)
            with suppress(_FiredError, LoopError):
                buffer.finish(self._reader.events([text]))
            if runner.firings == [(each.rule, each.cohort) for each in firings]:
                earlier = tuple(dict.fromkeys(each.rule.index for each in firings[:-1]))
                return Scene(
                    runner.before, runner.after, runner.target, earlier, sentence.variables
                )
        return None


class _FiredError(Exception):
    pass


class _Photographer(WindowRunner):
    def __init__(self, state: StreamState, rule: Rule, allowed: int) -> None:
        super().__init__(state, allowed=allowed, listener=self._listen)
        self._rule = rule
        self.before: tuple[CohortView, ...] = ()
        self.after: tuple[CohortView, ...] = ()
        self.target = 0
        self.firings: list[tuple[Rule, int]] = []

    def apply(self, action: Action) -> Action:
        if action.rule is self._rule:
            self.before = _picture(self.window)
        return super().apply(action)

    def _listen(self, event: Event) -> None:
        self.firings.append((event.rule, event.cohort.origin))
        if event.rule is self._rule:
            self.after, self.target = _picture(self.window), event.cohort.number
            raise _FiredError


def _picture(window: Window) -> tuple[CohortView, ...]:
    while window.previous:
        window = window.previous
    rows: list[list[Cohort]] = []
    following: Window | None = window
    while following:
        rows.append(list(_with_enclosed(following.cohorts))[1:])
        following = following.next
    places = {cohort: n for n, cohort in enumerate((c for row in rows for c in row), 1)}
    return tuple(
        CohortView(
            cohort.number,
            " ".join([cohort.word.form, *_tags(cohort.word.static, cohort.word.form)]),
            tuple(_spelt(r, cohort.word.form) for r in in_print_order(cohort.word.readings)),
            tuple(_remarks(cohort, places)),
            cohort is row[-1] and row is not rows[-1],
        )
        for row in rows
        for cohort in row
    )


def _with_enclosed(cohorts: Collection[Cohort]) -> Iterator[Cohort]:
    for cohort in cohorts:
        yield cohort
        yield from _with_enclosed(cohort.enclosed)


def _spelt(whole: Reading, form: str) -> str:
    return "\n".join(
        "  " * depth + " ".join(_tags(level, form)) for depth, level in enumerate(whole.levels())
    )


def _tags(reading: Reading | None, form: str) -> list[str]:
    if reading is None:
        return []
    return [
        tag
        for tag in sorted(reading.line, key=lambda tag: tag != reading.baseform)
        if tag not in (form, BEGIN, END)
        and not (DEPENDENCY_TAG.fullmatch(tag) or RELATION_TAG.fullmatch(tag))
    ]


def _remarks(cohort: Cohort, places: dict[Cohort, int]) -> Iterator[str]:
    own = places[cohort]
    if cohort.parent and cohort.parent is not cohort:
        yield f"#{own}->{places.get(cohort.parent, 0)}"
    for name, others in sorted(cohort.relations.items()):
        yield from sorted(f"R:{name}:{places.get(other, 0)}" for other in others)
    if text := cohort.word.text.strip():
        yield text
