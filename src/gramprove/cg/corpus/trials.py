"""Scores grammars on a gold corpus: in full, or just where a change can matter."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gramprove.cg.corpus.coverage import Ledger
from gramprove.cg.corpus.gold import Gold, Granularity
from gramprove.cg.corpus.score import Counts
from gramprove.cg.engine.options import RunOptions
from gramprove.cg.engine.program import Program
from gramprove.cg.engine.tuned.agenda import Agenda
from gramprove.cg.engine.tuned.screen import Screen
from gramprove.cg.engine.tuned.tuning import Tuning
from gramprove.cg.engine.watching import Firing, watch
from gramprove.cg.parallel.screening import add_leniently
from gramprove.cg.stream.model import END, Command, Event, Signal, Word
from gramprove.cg.stream.texts import Text, words_of
from gramprove.cg.stream.windows import Cohort, Window
from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.errors import InputError

_SENTENCES_PER_BLOCK = 10
_FEWEST_BLOCKS = 20
_END_OF_SENTENCE = Command(Signal.FLUSH, "")


class Assessment(NamedTuple):
    training: Counts
    held_out: Counts
    ledger: Ledger
    """Of the training part alone."""


class Material:
    """A corpus with its gold version, cut into sentences of which some are held out."""

    def __init__(
        self, grammar: Grammar, text: Text, gold: Text, granularity: Granularity, held_out: float
    ) -> None:
        self.text = text.held()
        self._program = program = Program(grammar, RunOptions())
        self.words = words_of(self.text.events(program.dialect()))
        self.gold = Gold(gold, self.words, text.name, granularity, program.dialect())
        self.sentences: list[range] = []
        """Those for training, as places in the text."""
        sentences = self._cut()
        block = min(_SENTENCES_PER_BLOCK, len(sentences) // _FEWEST_BLOCKS) or 1
        for number, sentence in enumerate(sentences):
            if int((number // block + 1) * held_out) == int(number // block * held_out):
                self.sentences.append(sentence)
        self._training = {place for sentence in self.sentences for place in sentence}
        if len({place in self._training for place in self.gold.right}) < 2:
            raise InputError(
                f"with {len(sentences):,} sentences, the corpus is too small to hold a part out",
                text.name,
                help="sentences end at the grammar's DELIMITERS",
            )

    def _cut(self) -> list[range]:
        sentences = []

        def note(window: Window, firings: list[Firing]) -> None:
            places = [cohort.origin for cohort in window.cohorts[1:]]
            sentences.append(range(min(places), max(places) + 1))

        tuning = Tuning(self._program)
        watch(tuning, [self.words], note, apertium=self.text.is_apertium, allowed=0)
        return sentences

    def fresh_words(self, program: Program) -> list[Word]:
        """Words remember what one program makes of them, so each program needs its own."""
        return words_of(self.text.events(program.dialect()))

    def reach(self, rules: Iterable[Rule]) -> dict[Rule, list[int]]:
        """The sentences in which each rule might fire, in any section, with or without C."""
        program, screen = self._program, Screen(self._program)
        for rule in rules:
            add_leniently(screen, rule)
        screen.finish()
        agenda, words, window = Agenda(screen), self.fresh_words(program), Window(0)
        begin, found = program.begin_word.having(program.begin_word.readings), defaultdict(list)
        for number, sentence in enumerate(self.sentences):
            *row, last = begin, *words[sentence.start : sentence.stop]
            row.append(last.with_tag(END))
            agenda.screen_all([Cohort(word, window, n, n) for n, word in enumerate(row)])
            for rule in program.members(agenda.pending()):
                found[rule].append(number)
        return found

    def assess(self, grammar: Grammar) -> Assessment:
        """One run over the whole text, as `cg run` would make it."""
        program = Program(grammar, RunOptions())
        ledger, final = Ledger(self.words, self.gold), dict(enumerate(self.words))

        def note(window: Window, firings: list[Firing]) -> None:
            ledger.note(window, [each for each in firings if each.cohort.origin in self._training])
            final.update((each.cohort.origin, each.cohort.word) for each in firings)

        events = self.text.events(program.dialect())
        watch(Tuning(program), events, note, apertium=self.text.is_apertium)
        parts: dict[bool, list[Counts]] = {True: [], False: []}
        for place in self.gold.right:
            parts[place in self._training].append(self.judge(place, final[place]))
        return Assessment(Counts.total(parts[True]), Counts.total(parts[False]), ledger)

    def judge(self, place: int, word: Word) -> Counts:
        return Counts.of_token(self.gold.analyses(word), self.gold.right[place])


class Gain(NamedTuple):
    """In tokens, as `Counts` has them."""

    exact: int = 0
    surviving: int = 0


class Trial:
    """A grammar that holds several versions of each rule, so that a choice needs no new parse."""

    def __init__(self, grammar: Grammar, material: Material) -> None:
        self.program = Program(grammar, RunOptions())
        self._tuning = Tuning(self.program)
        self._material = material
        self._words = material.fresh_words(self.program)

    def gains(self, allowed: int, numbers: Sequence[int]) -> dict[int, Gain]:
        """What these rules gain over no rules, in each of the sentences, taken on its own."""
        material, gains = self._material, dict.fromkeys(numbers, Gain())
        events: list[Event] = []
        places: list[int] = []
        owners: list[int] = []
        for number in numbers:
            sentence = material.sentences[number]
            events += self._words[sentence.start : sentence.stop], _END_OF_SENTENCE
            places += sentence
            owners += [number] * len(sentence)

        def note(window: Window, firings: list[Firing]) -> None:
            for cohort in {each.cohort for each in firings}:
                if cohort.origin >= 0 and (place := places[cohort.origin]) in material.gold.right:
                    old = material.judge(place, material.words[place])
                    new = material.judge(place, cohort.word)
                    exact, surviving = gains[owners[cohort.origin]]
                    gains[owners[cohort.origin]] = Gain(
                        exact + new.exact - old.exact, surviving + new.surviving - old.surviving
                    )

        watch(self._tuning, events, note, apertium=material.text.is_apertium, allowed=allowed)
        return gains
