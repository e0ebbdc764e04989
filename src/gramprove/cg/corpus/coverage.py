"""`cg coverage`: how often each rule fires on a corpus, and how often it is wrong."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from gramprove.cg.corpus.blocking_tests import BlockingTests
from gramprove.cg.corpus.gold import Gold, Granularity
from gramprove.cg.engine.options import RunOptions
from gramprove.cg.engine.program import NARROWING_RULES, Program
from gramprove.cg.engine.tuned.tuning import Tuning
from gramprove.cg.engine.watching import Firing, watch
from gramprove.cg.pipeline import Pipeline
from gramprove.cg.prove import Status, Verdict
from gramprove.cg.stream.model import Event, Word
from gramprove.cg.stream.texts import Text, open_text, words_of
from gramprove.cg.stream.windows import Cohort, Window
from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.files import StrPath

if TYPE_CHECKING:
    from gramprove.cg.lexicon import Lexicon

_EXAMPLES = 3
_WORDS_AROUND = 4


@dataclass(frozen=True)
class RuleCoverage:
    rule: Rule
    fired: int
    judged: int | None = None
    """Its firings on a cohort that still had its gold reading. None without a gold corpus, and
    for rules other than SELECT, REMOVE and IFF."""
    errors: int | None = None
    """Of those, the ones that removed the gold reading."""
    mistakes: tuple[str, ...] = ()
    """The first few errors, each as the word in brackets among its neighbours."""
    verdict: Verdict | None = None
    """The prover's, for a rule that never fired, once `with_verdicts` has asked for it."""
    stopped_by: tuple[int, ...] = ()
    """For each of its tests, the words at which that test alone kept it from firing."""

    @property
    def error_rate(self) -> float | None:
        """From 0 to 1."""
        return (self.errors or 0) / self.judged if self.judged else None

    @property
    def status(self) -> Literal["fired", "rare", "dead", "unknown"]:
        """A rule that never fired is `rare` if it has a witness."""
        if self.fired:
            return "fired"
        if self.verdict is None or self.verdict.status is Status.UNKNOWN:
            return "unknown"
        return "rare" if self.verdict.status is Status.LIVE else "dead"


@dataclass(frozen=True)
class Coverage:
    grammar: Grammar
    rules: tuple[RuleCoverage, ...]
    """One for each of the grammar's rules, in order."""
    tokens: int
    gold_tokens: int | None = None
    """How many of the tokens have a partner in the gold corpus."""
    test_tokens: int = 0
    """How many of the tokens `stopped_by` is about."""

    def with_verdicts(
        self,
        *,
        lexicon: Lexicon | None = None,
        jobs: int = 1,
        on_verdict: Callable[[Verdict], None] | None = None,
        pipeline: Pipeline | None = None,
    ) -> Coverage:
        """The same, with the prover's verdict on each rule that never fired."""
        from gramprove.cg.prove import decide_rules

        idle = [entry.rule for entry in self.rules if not entry.fired]
        pipeline = Pipeline.given(pipeline, lexicon)
        found = decide_rules(self.grammar, idle, pipeline, jobs=jobs, on_verdict=on_verdict)
        verdicts = {verdict.rule: verdict for verdict in found}
        rules = (replace(entry, verdict=verdicts.get(entry.rule.index)) for entry in self.rules)
        return replace(self, rules=tuple(rules))


def measure_coverage(
    grammar: Grammar,
    corpus: Text | StrPath,
    *,
    gold: StrPath | None = None,
    granularity: Granularity | None = None,
    encoding: str | None = None,
    test_words: int = 0,
) -> Coverage:
    """Run the grammar over an analysed corpus. `gold` is the same text, disambiguated.

    Tests are counted on about the first `test_words` of it, which is far slower.
    """
    program = Program(grammar, RunOptions())
    text = corpus if isinstance(corpus, Text) else open_text(corpus, encoding)
    events: Iterable[Event] = text.events(program.dialect())
    ledger = Ledger()
    if gold is not None or test_words:
        events = list(events)
    if gold is not None:
        words, answers = words_of(events), open_text(gold, encoding)
        chosen = granularity or Granularity()
        ledger = Ledger(words, Gold(answers, words, text.name, chosen, program.dialect()))
    firing: list[int] = []

    def note(window: Window, firings: list[Firing]) -> None:
        ledger.note(window, firings)
        if test_words:
            firing.append(program.group(each.rule for each in firings))

    watch(Tuning(program), events, note, apertium=text.is_apertium)
    rules = tuple(map(ledger.entry, grammar.rules))
    tests = BlockingTests(program, firing, test_words)
    if test_words:
        tests.read(events, apertium=text.is_apertium)
        rules = tuple(
            replace(e, stopped_by=tuple(tests.counts[e.rule, n] for n in range(len(e.rule.tests))))
            for e in rules
        )
    judged = len(ledger.gold.right) if ledger.gold else None
    return Coverage(grammar, rules, ledger.tokens, judged, tests.words)


class Ledger:
    """Counts firings. With `gold`, `words` are those of the whole input."""

    def __init__(self, words: Sequence[Word] = (), gold: Gold | None = None) -> None:
        self.gold = gold
        self.tokens = 0
        self._words = words
        self._fired: Counter[Rule] = Counter()
        self._judged: Counter[Rule] = Counter()
        self._errors: dict[Rule, list[int]] = defaultdict(list)

    def note(self, window: Window, firings: list[Firing]) -> None:
        self.tokens += sum(cohort.origin >= 0 for cohort in window.in_print_order())
        self._fired.update(firing.rule for firing in firings)
        latest: dict[Cohort, Word] = {}
        for rule, cohort, word in firings if self.gold else ():
            place = cohort.origin
            if rule.type in NARROWING_RULES and self._is_right(place, latest.get(cohort)):
                self._judged[rule] += 1
                if not self._is_right(place, word):
                    self._errors[rule].append(place)
            latest[cohort] = word

    def _is_right(self, place: int, word: Word | None) -> bool:
        """A reading that came in right stays so, whatever tags other rules have given it."""
        assert self.gold
        right, analysis = self.gold.right.get(place), self.gold.analysis
        if right is None:
            return False
        first = self._words[place]
        numbers = {each.number for each in first.readings if analysis(each) in right}
        return any(r.number in numbers or analysis(r) in right for r in (word or first).readings)

    def entry(self, rule: Rule) -> RuleCoverage:
        if self.gold is None or rule.type not in NARROWING_RULES:
            return RuleCoverage(rule, self._fired[rule])
        errors = self._errors[rule]
        mistakes = tuple(map(self._in_context, errors[:_EXAMPLES]))
        return RuleCoverage(rule, self._fired[rule], self._judged[rule], len(errors), mistakes)

    def _in_context(self, place: int) -> str:
        start = max(place - _WORDS_AROUND, 0)
        forms = [word.form[2:-2] for word in self._words[start : place + _WORDS_AROUND + 1]]
        forms[place - start] = f"[{forms[place - start]}]"
        return " ".join(forms)
