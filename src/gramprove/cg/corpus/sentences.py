"""For each rule, the shortest sentence of a corpus on which it fires."""

from __future__ import annotations

from bisect import insort
from collections import defaultdict
from contextlib import suppress
from functools import cache

from gramprove.cg.engine.options import RunOptions
from gramprove.cg.engine.program import Program
from gramprove.cg.engine.replay import Replayer
from gramprove.cg.engine.tuned.tuning import Tuning
from gramprove.cg.engine.watching import Firing, watch
from gramprove.cg.prove import Sentence, Token
from gramprove.cg.semantics.vocabulary import Analysis
from gramprove.cg.stream.model import Reading, Word, in_print_order
from gramprove.cg.stream.texts import Text, words_of
from gramprove.cg.stream.windows import Window
from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.errors import GramproveError

_TRIES = 3


def shortest_sentences(grammar: Grammar, corpus: Text) -> dict[Rule, Sentence]:
    """Each has been replayed on its own, since a rule may have looked beyond its window."""
    program, replayer = Program(grammar, RunOptions()), Replayer(grammar)
    events = list(corpus.events(program.dialect()))
    words = words_of(events)
    shortest: dict[Rule, list[range]] = defaultdict(list)

    def note(window: Window, firings: list[Firing]) -> None:
        for rule in {firing.rule for firing in firings}:
            insort(shortest[rule], places_of(window), key=len)
            del shortest[rule][_TRIES:]

    @cache
    def replayed(places: range) -> tuple[Sentence, set[Rule]]:
        sentence = sentence_of(words[places.start : places.stop])
        with suppress(GramproveError):
            return sentence, {firing.rule for firing in replayer.firings(sentence.stream())}
        return sentence, set()

    watch(Tuning(program), events, note, apertium=corpus.is_apertium)
    found = {
        rule: next((each for each, fired in map(replayed, tries) if rule in fired), None)
        for rule, tries in shortest.items()
    }
    return {rule: sentence for rule, sentence in found.items() if sentence}


def places_of(window: Window) -> range:
    """In the input."""
    origins = [cohort.origin for cohort in window.in_print_order() if cohort.origin >= 0]
    return range(min(origins, default=0), max(origins, default=-1) + 1)


def sentence_of(words: list[Word]) -> Sentence:
    tokens = tuple(
        Token(
            word.form,
            tuple(
                tuple(map(_analysis, whole.levels()))
                for whole in in_print_order(word.readings)
                if not whole.magic
            ),
            word.static.line[1:] if word.static else (),
        )
        for word in words
    )
    return Sentence(tokens, raw=" ".join(word.form[2:-2] for word in words))


def _analysis(level: Reading) -> Analysis:
    lemma = level.baseform or '""'
    return Analysis(lemma, tuple(tag for tag in level.line[1:] if tag != lemma))
