"""The SAT engines, for Python programs."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import count, islice

from gramprove.cg.engine.action import marked_copy
from gramprove.cg.engine.options import RunOptions
from gramprove.cg.engine.passes import WindowRunner
from gramprove.cg.engine.state import StreamState
from gramprove.cg.engine.streaming import Streamer
from gramprove.cg.parallel.fragment import omissions
from gramprove.cg.parallel.solver import Solver
from gramprove.cg.parallel.theory import Assignment, Encoder, Theory
from gramprove.cg.parallel.trace import TracingProgram, marks_of
from gramprove.cg.semantics.circuit import BudgetExceeded
from gramprove.cg.stream.cg_writer import Links
from gramprove.cg.stream.doubts import TOO_HARD, Doubt
from gramprove.cg.stream.model import Word
from gramprove.cg.stream.windows import Window
from gramprove.cg.syntax.model import Grammar
from gramprove.errors import InputError

_WORDS_SHOWN = 12


class SatEngine:
    """Runs a grammar's SELECT, REMOVE and IFF rules in parallel, over texts in the CG format."""

    def __init__(
        self,
        grammar: Grammar,
        options: RunOptions | None = None,
        *,
        ordered: bool = True,
        assign: Assignment | str = Assignment.UNTARGETED,
        warn: Callable[[str], None] | None = None,
    ) -> None:
        """Applications enter in order (sat-ordered); or if not `ordered`, as many hold as can.

        `warn` hears of the rules that are left out, and of doubtful input.
        """
        self._streamer = streamer = _IdleStreamer(grammar, options or RunOptions())
        self._program = program = streamer.program
        streamer.warn = warn or streamer.warn
        self._writer = streamer.writer
        self._solver = Solver(ordered=ordered, assignment=Assignment(assign))
        self._encoder = Encoder(program, self._solver.is_possible)
        if message := omissions(program, self._encoder.left_out):
            streamer.warn(message)

    def run(self, text: str, *, models: int | None = None) -> str:
        """The disambiguated text; or each window once for each of its best `models` models."""
        return "".join(self.stream([text], models=models))

    def stream(
        self, pieces: Iterable[str], *, models: int | None = None, name: str = "<input>"
    ) -> Iterator[str]:
        """`run` for a text of any length, cut anywhere. Output follows as soon as it can.

        Errors and warnings call the text `name`.
        """
        reader, cohort_lines = self._streamer.cg_reader, deque[int]()
        reader.name = name

        def render(window: Window, links: Links) -> str:
            lines = [cohort_lines.popleft() for _ in window.cohorts[1:]]
            try:
                theory = self._encoder.encode(window)
                if models:
                    return self._list_models(theory, window, links, models)
                if theory.applications:
                    return self._print(theory, self._solver.best(theory), window, links)
            except (BudgetExceeded, RecursionError):
                start = " ".join(c.word.form[2:-2][:40] for c in window.cohorts[1:_WORDS_SHOWN])
                doubts.note(Doubt.HARD_WINDOW, lines[0], start)
            return self._writer.window(window, links)

        with reader.warning_at_end() as doubts:
            events = reader.events_of_part(pieces, doubts, cohort_lines)
            yield from map("".join, self._streamer.finish(events, render))

    def export(
        self,
        pieces: Iterable[str],
        *,
        window: int = 1,
        weighted: bool = False,
        name: str = "<input>",
    ) -> str:
        """The clauses of one window, counted from 1, as DIMACS CNF or, if `weighted`, WCNF."""
        from gramprove.cg.parallel.export import export

        found: list[str] = []
        numbers = count(1)
        self._streamer.reader.name = name

        def render(each: Window, links: Links) -> str:
            if next(numbers) == window:
                theory = self._encoder.encode(each)
                found.append(export(self._program, self._solver, theory, weighted=weighted))
            return ""

        try:
            for _ in self._streamer.finish(self._streamer.reader.events(pieces), render):
                if found:
                    return found[0]
        except (BudgetExceeded, RecursionError):
            raise InputError(f"window {window} cannot be exported: {TOO_HARD}") from None
        raise InputError(f"there is no window {window}: the input has {next(numbers) - 1:,}")

    def _list_models(self, theory: Theory, window: Window, links: Links, most: int) -> str:
        models = list(islice(self._solver.all(theory), most + 1))
        total = f"more than {most}" if len(models) > most else len(models)
        return "".join(
            f"# window {window.number}, model {number} of {total}\n"
            + self._print(theory, kept, window, links)
            for number, kept in enumerate(models[:most], 1)
        )

    def _print(self, theory: Theory, kept: int, window: Window, links: Links) -> str:
        """The window as a model has it. Its cohorts get their own words back."""
        row, marks, before = theory.row, {}, {}
        if self._program.options.traces:
            marks = marks_of(self._program, self._solver, theory, kept)
        touched = row.readings & ~kept | sum(1 << place for place in marks)
        while touched:
            position = row.position_of(touched.bit_length() - 1)
            cohort, shift = row.cohorts[position], row.shifts[position]
            word = before[cohort] = cohort.word
            touched &= (1 << shift) - 1
            if marks:
                own = [tuple(marks.get(shift + n, ())) for n in range(len(word.readings))]
                word = word.having(list(map(marked_copy, word.readings, [0] * len(own), own)))
            cohort.word = _narrowed(word, kept >> shift & row.views[position].full)
        text = self._writer.window(window, links)
        for cohort, word in before.items():
            cohort.word = word
        return text


def _narrowed(word: Word, kept: int) -> Word:
    if word.successors and kept in word.successors:
        return word.successors[kept]
    narrowed = word.having([each for n, each in enumerate(word.readings) if kept >> n & 1])
    narrowed.deleted += tuple(each for n, each in enumerate(word.readings) if not kept >> n & 1)
    word.remember(kept, narrowed)
    return narrowed


class _IdleStreamer(Streamer):
    """Runs no rules. No window depends on another, so each is solved when it is printed."""

    program_type = TracingProgram
    program: TracingProgram

    def new_runner(self, state: StreamState) -> WindowRunner:
        return _IdleRunner(state)


class _IdleRunner(WindowRunner):
    def run(self, window: Window) -> None:
        pass
