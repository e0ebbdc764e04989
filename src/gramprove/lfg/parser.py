"""Parsing one sentence."""

from __future__ import annotations

import re
import time
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import StrEnum
from itertools import islice, pairwise

from gramprove.collector import collecting_rarely
from gramprove.errors import InputError, Problem
from gramprove.lfg.budget import DEFAULT_BUDGET, Budget, OverBudgetError
from gramprove.lfg.causes.cause import Cause, Diagnosis
from gramprove.lfg.causes.diagnosis import diagnose, unknown_words
from gramprove.lfg.chart import Chart
from gramprove.lfg.choices.choice import Choice
from gramprove.lfg.choices.listing import choices
from gramprove.lfg.forest import Cost, Forest, Tally
from gramprove.lfg.grammar import Grammar
from gramprove.lfg.places import Place
from gramprove.lfg.ranking import Rank, Ranking
from gramprove.lfg.readings import Reading, rebuild
from gramprove.lfg.solver.executor import UnsupportedError
from gramprove.lfg.solver.program import Program
from gramprove.lfg.solver.steps import Builder
from gramprove.lfg.words import Lattice

MAX_SENTENCE_CHARACTERS = 5000
MAX_COUNT_DIGITS = 4000
"""Python refuses to print numbers that are much longer."""
MAX_EXPLAINING_STEPS = 2_000_000

_TOO_MANY_READINGS = 10**MAX_COUNT_DIGITS
_CATEGORY_PREFIX = re.compile(r"\s*([^\s:]+):")


class Status(StrEnum):
    """Whether a sentence was counted, or why not."""

    COUNTED = "counted"
    OVER_BUDGET = "over-budget"
    NEEDS_MORPHOLOGY = "needs-morphology"
    FAULTY_ENTRY = "faulty-entry"
    UNSUPPORTED = "unsupported"


@dataclass(frozen=True)
class Result:
    """What a grammar makes of a sentence. The counts are None unless the status is `counted`."""

    text: str
    status: Status
    optimal: int | None = None
    suboptimal: int | None = None
    ungrammatical: bool = False
    """The optimal readings carry a mark that the ranking writes with `*`."""
    losses: Mapping[Rank, int] = field(default_factory=dict)
    """How many of the suboptimal readings lose on each rank."""
    preferred: int | None = None
    """How many of the optimal readings are the preferred one, if one was described."""
    unknown_words: tuple[str, ...] = ()
    reason: str | None = None
    """Why there is no count, or no reading."""
    readings: tuple[Reading, ...] = ()
    """As many as were asked for, the best first."""
    seconds: float = 0.0
    """Processor time."""
    steps: int = 0
    """Like `seconds`, without the work of explaining."""
    causes: tuple[Cause, ...] = ()
    """Why there is no reading, the likeliest first."""
    nearest: tuple[Reading, ...] = ()
    """The ill-formed analyses that the causes belong to."""
    choices: tuple[Choice, ...] = ()
    choices_complete: bool = True
    """False if there were too many to list."""

    @property
    def count(self) -> str:
        """In XLE's notation, such as `2+3`; the status if there is none."""
        if self.optimal is None:
            return self.status.value
        return written_count(self.optimal, self.suboptimal or 0, self.ungrammatical)


def written_count(optimal: int, suboptimal: int, ungrammatical: bool) -> str:
    return f"{'*' * ungrammatical}{optimal}" + (f"+{suboptimal}" if suboptimal else "")


def parse(
    grammar: Grammar,
    sentence: str,
    *,
    ranking: Ranking | None = None,
    max_readings: int = 0,
    budget: int = DEFAULT_BUDGET,
    explain: bool = True,
) -> Result:
    """Count and rank the readings of a sentence, and build the best `max_readings` of them.

    A prefix such as `NP:` chooses the root category. `ranking` replaces the grammar's own.
    Without `explain`, no time is spent on causes and choices.
    """
    attempt = Attempt(grammar, sentence, ranking or grammar.ranking, budget)
    return attempt.result(max_readings, explain=explain)


class Attempt:
    """`condition` describes the preferred reading."""

    def __init__(
        self,
        grammar: Grammar,
        sentence: str,
        ranking: Ranking,
        budget: int,
        condition: Program | None = None,
    ) -> None:
        self._grammar, self._text, self._ranking = grammar, sentence, ranking
        self._condition, self._budget = condition, Budget(budget)
        self._wants_costs = False
        self._costs: tuple[set[Cost], set[Cost]] = (set(), set())
        self.forest: Forest | None = None
        """Of the readings, once some have been found."""

    def result(self, max_readings: int = 0, *, explain: bool = False) -> Result:
        if len(self._text) > MAX_SENTENCE_CHARACTERS:
            reason = f"longer than {MAX_SENTENCE_CHARACTERS:,} characters, the limit"
            return self._uncounted(Status.OVER_BUDGET, reason)
        compiled = self._grammar.compiled
        words, roots = unicodedata.normalize("NFC", self._text), list(filter(None, compiled.roots))
        if (prefix := _CATEGORY_PREFIX.match(words)) and prefix[1] in self._grammar.categories:
            words, roots = words[prefix.end() :], [prefix[1]]
        try:
            lattice = compiled.lexicon.lattice(words)
        except InputError as error:
            problem = error.problems[0]
            return self._uncounted(Status.FAULTY_ENTRY, problem.message, problem.file, problem.line)
        except RecursionError:
            return self._uncounted(Status.FAULTY_ENTRY, "its calls nest too deeply")
        started = time.process_time()
        try:
            with collecting_rarely(200_000):
                result = self._parse(lattice, roots, max_readings)
        except OverBudgetError:
            reason = f"it needs more than {self._budget.limit:,} steps; raise --budget"
            result = self._uncounted(Status.OVER_BUDGET, reason)
        except RecursionError:
            result = self._uncounted(Status.OVER_BUDGET, "its structures nest too deeply")
        except UnsupportedError as error:
            result = self._uncounted(Status.UNSUPPORTED, *error.refusal[:3])
        seconds = time.process_time() - started
        unknown = tuple(lattice.unknown)
        result = replace(result, unknown_words=unknown, seconds=seconds, steps=self._budget.spent)
        with collecting_rarely(200_000):
            return self._explained(result, lattice, roots[0]) if explain else result

    def _uncounted(
        self, status: Status, message: str, file: str | None = None, line: int | None = None
    ) -> Result:
        places = (Place(file, line, message),) if file and line else ()
        cause = Cause(status.value, (message,), places)
        return Result(self._text, status, reason=str(Problem(message, file, line)), causes=(cause,))

    def _explained(self, result: Result, lattice: Lattice, root: str) -> Result:
        """It has a budget of its own, and so never costs the count."""
        budget = Budget(min(self._budget.limit, MAX_EXPLAINING_STEPS + 4 * self._budget.spent))
        total = (result.optimal or 0) + (result.suboptimal or 0)
        if total > 1 and self.forest:
            found, complete = choices(self.forest, lattice, self._ranking, total, budget)
            return replace(result, choices=found, choices_complete=complete)
        if result.optimal == 0:
            diagnosis = diagnose(self._grammar, lattice, root, self._ranking, budget)
        elif result.status is Status.NEEDS_MORPHOLOGY and lattice.unknown:
            diagnosis = Diagnosis(tuple(unknown_words(self._grammar, lattice.unknown)))
        else:
            return result
        reason = diagnosis.reason or result.reason
        return replace(result, causes=diagnosis.causes, nearest=diagnosis.nearest, reason=reason)

    def costs(self) -> tuple[Result, set[Cost], set[Cost]]:
        """The result, with the distinct costs of the preferred readings and of the others."""
        self._wants_costs = True
        return self.result(), *self._costs

    def _parse(self, lattice: Lattice, roots: list[str], max_readings: int) -> Result:
        unknown = ", ".join(word if word.isprintable() else ascii(word) for word in lattice.unknown)
        lexicon = self._grammar.compiled.lexicon
        if lexicon.left_to_the_analyser(lattice):
            reason = f"without the analyser, nothing covers: {unknown}"
            return Result(self._text, Status.NEEDS_MORPHOLOGY, reason=reason)
        has_trees = False
        for root in roots:
            forest, tally, preferred = self._best_stage(lattice, root)
            if tally:
                self.forest = forest
                return self._counted(forest, tally, preferred, max_readings)
            has_trees |= forest.has_trees
        line = lexicon.morphology.line
        if line and self._grammar.missing_analysers and (doubtful := lexicon.like_stems(lattice)):
            reason = f"there is no reading, but the analyser may add to: {', '.join(doubtful)}"
            return self._uncounted(Status.NEEDS_MORPHOLOGY, reason, line.file, line.number)
        reason = "no tree has a well-formed f-structure" if has_trees else "the rules give no tree"
        reason += " without a NOGOOD mark" * bool(self._ranking.nogood)
        reason = f"not in the lexicon: {unknown}" if unknown else reason
        return Result(
            self._text,
            Status.COUNTED,
            0,
            0,
            preferred=0 if self._condition else None,
            reason=reason,
        )

    def _best_stage(self, lattice: Lattice, root: str) -> tuple[Forest, Tally | None, int]:
        compiled = self._grammar.compiled
        for fatal in self._ranking.stages():
            chart = Chart(compiled.backbone, lattice, root, fatal, self._budget)
            forest = Forest(chart, compiled.relations, fatal, self._budget, self._condition)
            tally, preferred = forest.tally(self._ranking)
            if tally and not self._is_ungrammatical(tally):
                break
        return forest, tally, preferred

    def _is_ungrammatical(self, tally: Tally) -> bool:
        ranks = self._ranking.ranks
        return any(
            rank.ungrammatical and cost for rank, cost in zip(ranks, tally.best, strict=True)
        )

    def _counted(self, forest: Forest, tally: Tally, preferred: int, max_readings: int) -> Result:
        if tally.level[0] >= _TOO_MANY_READINGS:
            reason = f"its count has more than {MAX_COUNT_DIGITS:,} digits, the limit"
            return self._uncounted(Status.OVER_BUDGET, reason)
        ranking = self._ranking
        if self._wants_costs:
            self._costs = forest.costs(ranking)
        drops = (before - after for before, after in pairwise(tally.level))
        return Result(
            self._text,
            Status.COUNTED,
            optimal=tally.level[-1],
            suboptimal=tally.level[0] - tally.level[-1],
            ungrammatical=self._is_ungrammatical(tally),
            losses={rank: lost for rank, lost in zip(ranking.ranks, drops, strict=True) if lost},
            preferred=preferred if self._condition else None,
            readings=self._readings(forest, max_readings) if max_readings else (),
        )

    def _readings(self, forest: Forest, limit: int) -> tuple[Reading, ...]:
        """Each has a budget of its own. One that cannot be built ends the list, not the count."""
        budget = Budget(self._budget.limit)
        builder = Builder(forest.access, frozenset(self._ranking.nogood), budget, printable=True)
        derivations = forest.best_derivations(self._ranking, limit)
        readings = []
        with suppress(OverBudgetError, RecursionError):
            for reading in islice(rebuild(derivations, builder, self._ranking), limit):
                readings.append(reading)
                budget.spent = 0
        return tuple(readings)
