"""Runs a grammar on every sentence up to a length."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING

from gramprove.cg.engine.api import Engine
from gramprove.cg.generative import alphabet as alphabets
from gramprove.cg.generative.alphabet import FORM, LEMMA, Word, label_of
from gramprove.cg.prove import Sentence
from gramprove.cg.stream.tokens import Analysis, Token
from gramprove.cg.syntax.model import Grammar
from gramprove.errors import InputError
from gramprove.workers import map_with

if TYPE_CHECKING:
    from gramprove.cg.lexicon import Lexicon

MAX_LENGTH = 100
MAX_SENTENCES = 100_000
DEFAULT_LENGTH = 6
DEFAULT_SENTENCES = 5_000

Progress = Callable[[int], AbstractContextManager[Callable[[object], None]]]
"""Given the number of batches of sentences, opens a function that is called after each."""

_BATCH = 200
_REJECT = '"<REJECT>"'


@dataclass(frozen=True)
class Accepted:
    """A sentence that the grammar does not reject."""

    words: tuple[str, ...]
    standing: tuple[tuple[str, ...], ...] | None
    """If asked for, the readings of each cohort of the output."""


@dataclass(frozen=True)
class Language:
    """What became of every sentence of 1 to `max_length` of these `words`."""

    sentences: tuple[Accepted, ...]
    words: tuple[str, ...]
    max_length: int
    searched: int
    missing: tuple[str, ...]
    """The symbols for which no word of the lexicon was found."""


def generate(
    grammar: Grammar,
    *,
    max_length: int | None = None,
    alphabet: str | None = None,
    lexicon: Lexicon | None = None,
    standing: bool = False,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: Progress = lambda total: nullcontext(lambda batch: None),
) -> Language:
    """The sentences whose output has no `"<REJECT>"` cohort, shortest first.

    Each word is one symbol of the alphabet, or with `standing` all of them at once. With a
    `lexicon`, the words are real ones that have those symbols.
    """
    symbols = (
        alphabets.alphabet_of(grammar) if alphabet is None else alphabets.parse_alphabet(alphabet)
    )
    alphabets.check_size(symbols, with_lexicon=lexicon is not None)
    missing: list[alphabets.Symbol] = []
    if lexicon:
        words, missing = alphabets.real_words(symbols, lexicon, grammar)
        if not words:
            wanted = " ".join(map(label_of, symbols))
            raise InputError(f"found no word with any of the symbols {wanted}", lexicon.file)
    elif standing:
        words = [alphabets.word_with(symbols)]
    else:
        words = [alphabets.word_with([symbol]) for symbol in symbols]
    max_length = _bound(len(words), max_length)
    numbers = range(len(words))
    sentences = [each for n in range(1, max_length + 1) for each in product(numbers, repeat=n)]
    batches = [sentences[at : at + _BATCH] for at in range(0, len(sentences), _BATCH)]
    trial = _Trial(grammar, words, standing)
    accepted: list[Accepted] = []
    with progress(len(batches)) as advance:
        for found in map_with(_Trial.run, trial, batches, jobs=jobs, executor=executor):
            accepted += found
            advance(found)
    labels, lacking = tuple(word.label for word in words), tuple(map(label_of, missing))
    return Language(tuple(accepted), labels, max_length, len(sentences), lacking)


def _count(words: int, max_length: int) -> int:
    return sum(words**length for length in range(1, max_length + 1))


def _bound(words: int, wanted: int | None) -> int:
    def longest(length: int, sentences: int) -> int:
        return max(n for n in range(1, length + 1) if n == 1 or _count(words, n) <= sentences)

    if wanted is None:
        return longest(DEFAULT_LENGTH, DEFAULT_SENTENCES)
    if not 1 <= wanted <= MAX_LENGTH:
        raise InputError(f"the length must be from 1 to {MAX_LENGTH}, the limit")
    if wanted > (most := longest(MAX_LENGTH, MAX_SENTENCES)):
        raise InputError(
            f"{words} words make over {MAX_SENTENCES:,} sentences up to length {wanted}, the limit",
            help=f"give --max-length {most} or less, or a smaller --alphabet",
        )
    return wanted


class _Trial:
    """Runs each sentence as a text of its own, so that none sees another."""

    def __init__(self, grammar: Grammar, words: Sequence[Word], standing: bool) -> None:
        self._grammar = grammar
        self._labels = [word.label for word in words]
        self._cohorts = [Sentence((word.token,)).stream() for word in words]
        self._standing = standing

    def run(self, sentences: Sequence[tuple[int, ...]]) -> list[Accepted]:
        accepted = []
        for sentence in sentences:
            labels = tuple(self._labels[word] for word in sentence)
            text = "".join(self._cohorts[word] for word in sentence)
            if self._standing:
                tokens = [token for window in self._engine.analyse(text) for token in window]
                if all(f'"<{token.form}>"' != _REJECT for token in tokens):
                    accepted.append(Accepted(labels, tuple(map(_readings, tokens))))
            elif f"\n{_REJECT}" not in f"\n{self._engine.run(text)}":
                accepted.append(Accepted(labels, None))
        return accepted

    @cached_property
    def _engine(self) -> Engine:
        return Engine(self._grammar)


def _readings(token: Token) -> tuple[str, ...]:
    def shown(analysis: Analysis) -> str:
        lemma = f'"{analysis.lemma}"'
        is_made_up = (f'"<{token.form}>"', lemma) == (FORM, LEMMA) and analysis.tags
        level = " ".join(analysis.tags if is_made_up else [lemma, *analysis.tags])
        return f"{level} + {shown(analysis.sub)}" if analysis.sub else level

    return tuple(dict.fromkeys(map(shown, token.readings)))
