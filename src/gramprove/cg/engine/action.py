"""One application of a rule: the means to change cohorts, and the record of what was done."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from gramprove.cg.engine.choice import Choice
from gramprove.cg.engine.program import Plan
from gramprove.cg.engine.state import StreamState
from gramprove.cg.engine.tag_search import written_tags
from gramprove.cg.semantics.matching import parse_numeric
from gramprove.cg.stream.model import Reading, Word
from gramprove.cg.stream.windows import Cohort
from gramprove.cg.syntax.model import RuleType, UnifiedSet
from gramprove.cg.syntax.tags import Tag
from gramprove.errors import InputError

_PER_READING = frozenset(
    map(RuleType, ("ADD", "MAP", "REPLACE", "SUBSTITUTE", "COPY", "UNMAP", "PROTECT", "UNPROTECT"))
)
_AT_LAST = frozenset(map(RuleType, ("SELECT", "REMOVE", "IFF", "DELIMIT", "REMCOHORT")))
"""They act once, where the last reading has led."""
_ON_COHORT = frozenset(
    map(RuleType, ("JUMP", "SETVARIABLE", "REMVARIABLE", "DELIMIT", "REMCOHORT"))
)


class Edit(NamedTuple):
    cohort: Cohort
    before: Word
    added: Sequence[str]
    """vislcg3 tries the rules that name these tags again."""
    refreshed: Sequence[str]
    """It also forgets the failures of the sets that name these."""


def marked_copy(whole: Reading, level: int | None, marks: tuple[int, ...]) -> Reading:
    copy = whole.copy()
    if level is None:
        copy.marks += marks * (1 if copy.sub else 2)
    else:
        (copy.at(level) or copy).marks += marks
    return copy


class Turn(NamedTuple):
    """A reading that matched the target, and the one that the rule acts on for it."""

    source: Reading
    holds: bool
    place: int
    level: int | None


class Action:
    changed = False
    """Whether this counts as a change, for ITERATE and REPEAT."""
    acted = False
    """Whether vislcg3 forgets which rules it has tried where."""
    fired = False
    """Whether it has left a mark."""
    reindexes = False
    delimited = False
    resume_at: int | None = None
    """Where the sweep goes on, if cohorts have come or gone."""
    pivot: Cohort | None = None
    """The cohort that it then goes on from, in a release that resumes at the change."""
    jump_to: int | None = None
    _turns: list[Turn] | None = None

    def __init__(self, state: StreamState, plan: Plan, subject: Cohort, choice: Choice) -> None:
        self.state = state
        self.plan = plan
        self.rule = plan.rule
        self.subject = subject
        self.choice = choice
        self.cohort = choice.cohort
        self.release = state.program.release
        self.level = plan.rule.level
        self.edits: list[Edit] = []
        self.marks = (plan.rule.index,) if state.program.options.traces else ()

    @property
    def shows(self) -> bool:
        """It fired, and not only on the `>>>` cohort, whose marks are never printed."""
        on_start = self.edits and all(edit.cohort.index == 0 for edit in self.edits)
        return self.fired and (self.reindexes or not on_start)

    def cohorts(self) -> Iterator[Cohort]:
        """Makes each cohort that the rule acts on `cohort` in turn. Only `A` can give several."""
        choice, subject, kind = self.choice, self.subject, self.rule.type
        if not choice.aims:
            yield self.cohort
            return
        groups: dict[Cohort, list[Turn]] = {}
        for source in subject.word.readings:
            cohort, whole, level = choice.aims.get(source) or (subject, source, self.rule.level)
            holds, readings = choice.hits.get(source), cohort.word.readings
            if (holds or (holds is False and kind is RuleType.IFF)) and whole in readings:
                if kind is RuleType.IFF:  # it asks how the reading aimed at has fared
                    holds = cohort is not subject or choice.hits.get(whole)
                turn = Turn(source, bool(holds), readings.index(whole), level or 0)
                groups.setdefault(cohort, []).append(turn)
        order = list(groups)
        chosen = order if kind in _PER_READING else order[-1:] if kind in _AT_LAST else order[:1]
        for self.cohort in chosen:
            self._turns = groups[self.cohort]
            yield self.cohort

    def turns(self) -> Iterator[Turn]:
        """With those for which the tests failed. Each comes with its bindings and captures."""
        scope, choice = self.state.scope, self.choice
        last_bindings, hits, level = scope.bindings, choice.hits, self.rule.level
        turns = self._turns or [
            Turn(whole, hits[whole], place, level)
            for place, whole in enumerate(self.cohort.word.readings)
            if whole in hits
        ]
        for turn in turns:
            if turn.holds:
                source = turn.source
                scope.bindings = choice.bindings.get(source, last_bindings)
                scope.captures = choice.captures.get((source.at(level) or source).number, ())
            self.level = turn.level
            yield turn

    def successes(self) -> Iterator[tuple[int, Reading]]:
        """The readings to act on, with their places."""
        readings = self.cohort.word.readings
        return ((turn.place, readings[turn.place]) for turn in self.turns() if turn.holds)

    def first_success(self) -> int | None:
        return next((index for index, _ in self.successes()), None)

    def level_of(self, whole: Reading) -> Reading:
        return whole.at(self.level) or whole

    def mark(self, whole: Reading) -> Reading:
        self.fired |= not whole.magic
        return marked_copy(whole, self.level, self.marks)

    def mark_level(self, reading: Reading) -> None:
        reading.marks += self.marks
        self.fired |= not reading.magic

    def mark_one(self, index: int, *, reveal: bool = False) -> None:
        readings = list(self.cohort.word.readings)
        readings[index] = self.mark(readings[index])
        if reveal:
            readings[index].magic = False
            self.fired = True
        self.rewrite(self.cohort, self.cohort.word.having(readings))

    @property
    def needs_no_match(self) -> bool:
        """Whether it acts though `A` has undone the match of each of the target's readings."""
        return self.release.aims_at_match and self.rule.type in _ON_COHORT

    def mark_matches(self) -> bool:
        """For a rule that acts on the whole cohort: whether it is to."""
        places = [
            index
            for index, _ in islice(self.successes(), None if self.release.marks_each_match else 1)
        ]
        for index in places:
            self.mark_one(index)
        return bool(places) or self.needs_no_match

    def mark_all(self, cohort: Cohort, *, reveal: bool = False) -> None:
        readings = [whole.copy() for whole in cohort.word.readings]
        for reading in readings:
            reading.magic &= not reveal
            self.mark_level(reading)
        self.rewrite(cohort, cohort.word.having(readings))

    def rewrite(
        self, cohort: Cohort, word: Word, added: Sequence[str] = (), refreshed: Sequence[str] = ()
    ) -> None:
        self.edits.append(Edit(cohort, cohort.word, added, refreshed))
        if cohort.measured and self.rule.type is not RuleType.RESTORE:
            grows = len(word.readings) > len(cohort.word.readings)
            if (
                grows
                or self.rule.type is RuleType.UNMAP
                or any(map(parse_numeric, (*added, *refreshed)))
            ):
                cohort.measured = None
        cohort.word = word

    def tags(self, entries: Iterable[Tag | UnifiedSet]) -> list[Tag]:
        """The tags that the rule writes, with varstrings and unified sets resolved."""
        scope, search = self.state.scope, self.state.program.sets.tags
        return [search.expand(tag, scope) for tag in written_tags(entries, scope)]

    def texts(self, entries: Iterable[Tag | UnifiedSet]) -> list[str]:
        return [tag.text or "*" for tag in self.tags(entries)]

    def error(self, message: str) -> InputError:
        return InputError(f"{self.rule.type} {message}", self.rule.span.file, self.rule.line)
