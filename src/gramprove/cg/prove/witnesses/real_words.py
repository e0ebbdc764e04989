"""Turns a witness whose words lack some of their readings into one that works as raw text."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain, islice

from gramprove.cg.pipeline.text import TextReader
from gramprove.cg.prove.sentence import Sentence, Token
from gramprove.cg.semantics.vocabulary import Word

_STAND_INS = 14
_MOST_ORDERS = 4

Works = Callable[[Sentence], bool]
Fitting = Mapping[Token, Callable[[], Iterable[Word]]]
"""For a token, the words that have readings like its own. The first is the one it came from."""


def fill_out(
    thinned: Sentence, fitting: Fitting, works: Works, reader: TextReader | None
) -> Sentence:
    """Gives as many words as it can all their readings, if need be by taking other words.

    The result has `raw` if the analyser gives just that for its text.
    """

    def options(token: Token) -> Iterator[Token]:
        own = [Word(token.form, token.readings)]
        words = iter(fitting[token]() if token in fitting else own)
        first = next(words)
        for word in chain([first], islice(words, _STAND_INS) if reader else ()):
            if whole := reader.word(word.form[2:-2]) if reader else word:
                yield token._replace(form=whole.form, readings=whole.readings)

    def with_first(index: int, fits: Works) -> Sentence:
        tried = (sentence.with_token(index, each) for each in options(thinned.tokens[index]))
        return next((each for each in tried if fits(each) and works(each)), sentence)

    sentence = thinned._replace(tokens=tuple(next(options(t), t) for t in thinned.tokens))
    if sentence != thinned and not works(sentence):
        sentence = thinned
        for index in range(len(thinned.tokens)):
            sentence = with_first(index, lambda _: True)
    if reader is None or not all(is_whole(token, reader) for token in sentence.tokens):
        return sentence
    while (at := _first_misread(sentence, reader)) is not None:

        def reads_further(each: Sentence, at: int = at) -> bool:
            misread = _first_misread(each, reader)
            return misread is None or misread > at

        tries = (with_first(index, reads_further) for index in range(at, len(sentence.tokens))[:2])
        if (better := next((each for each in tries if each != sentence), None)) is None:
            return sentence
        sentence = better
    is_plain = not (
        sentence.variables
        or any(t.text or t.relations or t.parent is not None for t in sentence.tokens)
    )

    def is_text(each: Sentence) -> bool:
        return _first_misread(each, reader) is None and all(map(works, other_orders(each)))

    if is_plain and not is_text(sentence):
        tries = (with_first(index, is_text) for index in range(len(sentence.tokens)))
        if (better := next((each for each in tries if each != sentence), None)) is None:
            return sentence
        sentence = better
    return sentence._replace(raw=_text_of(sentence)) if is_plain else sentence


def other_orders(sentence: Sentence) -> Iterator[Sentence]:
    """With other readings first. Unification can tell, and each program has an order of its own."""
    most = max((len(token.readings) for token in sentence.tokens), default=0)
    for turn in range(1, min(most, _MOST_ORDERS)):
        # The last turn is a reversal, which changes the order of every pair.
        is_last = turn == min(most, _MOST_ORDERS) - 1
        yield Sentence(tuple(_turned(token, 0 if is_last else turn) for token in sentence.tokens))


def _turned(token: Token, turn: int) -> Token:
    readings, cut = token.readings, turn % (len(token.readings) or 1)
    return token._replace(readings=readings[cut:] + readings[:cut] if turn else readings[::-1])


def is_whole(token: Token, reader: TextReader) -> bool:
    return reader.word(token.form[2:-2]) == (token.form, token.readings)


def misread_as(sentence: Sentence, reader: TextReader) -> tuple[Token, str] | None:
    """The first token at which the analyser cuts the text otherwise, and the form that it finds."""
    at = _first_misread(sentence, reader)
    return None if at is None else (sentence.tokens[at], [*reader.forms(_text_of(sentence))][at])


def _text_of(sentence: Sentence) -> str:
    return " ".join(token.form[2:-2] for token in sentence.tokens)


def _first_misread(sentence: Sentence, reader: TextReader) -> int | None:
    pairs = enumerate(zip(sentence.tokens, reader.forms(_text_of(sentence)), strict=False))
    return next((at for at, (token, form) in pairs if token.form[2:-2] != form), None)
