"""What the interpreter remembers while one stream goes through it."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from gramprove.cg.engine.contexts import Contexts
from gramprove.cg.engine.program import Program
from gramprove.cg.engine.scope import Scope
from gramprove.cg.engine.steps import Step
from gramprove.cg.stream.cg_writer import Links
from gramprove.cg.stream.model import Reading
from gramprove.cg.stream.windows import Cohort, Window
from gramprove.cg.syntax.model import Rule
from gramprove.errors import InputError, Problem

_RULES_NAMED = 8


class LoopError(InputError):
    """The grammar would go on changing one window for ever."""

    def __init__(self, program: Program, window: Window, rules: Iterable[Rule]) -> None:
        self.rules = rules = sorted(set(rules), key=lambda rule: rule.index)
        words = " ".join(cohort.word.form[2:-2][:40] for cohort in window.cohorts[1:13])
        lines = ", ".join(program.label(rule.index) for rule in rules[:_RULES_NAMED])
        lines += f" and {len(rules) - _RULES_NAMED} more" if len(rules) > _RULES_NAMED else ""
        message = f'the grammar loops on the window "{words}": {lines} would act for ever'
        help = (
            "keep what the rule makes out of its target, or add a test that fails once it has acted"
        )
        if any(not rule.flags.isdisjoint(("ITERATE", "REPEAT")) for rule in rules):
            help += "; or take away ITERATE or REPEAT"
        super().__init__(message, rules[0].span.file, rules[0].line, help=help)

    def __reduce__(self) -> tuple[Callable[[list[Problem]], InputError], tuple[list[Problem]]]:
        return InputError.of, (self.problems,)


class StreamState:
    def __init__(self, program: Program, *, every_test: bool = False) -> None:
        self.program = program
        self.every_test = every_test
        """Whether a rule's other tests are tried after one fails, for the caches to remember."""
        self.scope = Scope(program.release)
        self.contexts = Contexts(program.sets, self.scope, always_span=program.options.always_span)
        self.links = Links(dependencies=program.options.print_dep)
        self.test_orders: dict[int, list[Step]] = {}
        """By rule, where vislcg3 has moved a failed test to the front. Replaced, never changed."""
        self.keeps_test_orders = True
        self.was_selecting = False
        """Whether the rule acted as SELECT at the cohort that this sweep tried last."""
        self.doomed: list[tuple[Cohort, Reading]] = []
        """What this sweep has marked for removal and not removed, in a release that carries it."""
        self.cohort_count = 0
        self._window_count = 0

    def new_number(self) -> int:
        self.cohort_count += 1
        return self.cohort_count - 1

    def new_window(self, previous: Window | None) -> Window:
        self._window_count += 1
        window = Window(self._window_count)
        window.cohorts.append(Cohort(self.program.begin_word, window, 0, self.new_number()))
        if previous:
            window.insert_after(previous)
        return window
