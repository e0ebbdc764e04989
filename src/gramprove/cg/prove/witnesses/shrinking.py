"""Takes out of a witness whatever the interpreter shows it can do without."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import islice

from gramprove.cg.prove.sentence import Sentence, Token, is_filler
from gramprove.cg.prove.witnesses.real_words import Works
from gramprove.cg.semantics.vocabulary import Analysis, Reading


def shrink(sentence: Sentence, works: Works, *, real_words: bool) -> Sentence:
    """No single word, reading or tag of the result can go. Real words are kept as they are."""
    changed = True
    while changed:
        changed, index = False, 0
        while True:
            candidates = _fewer_words(sentence) if real_words else _smaller(sentence)
            rest = enumerate(islice(candidates, index, None), index)
            found = next(((number, each) for number, each in rest if works(each)), None)
            if found is None:
                break
            changed, (index, sentence) = True, found
    return sentence


def tidy(sentence: Sentence, works: Works, tag_order: Mapping[str, int]) -> Sentence:
    """With names for the fillers, and tags in the order in which the grammar introduces them."""

    def ordered(analysis: Analysis) -> Analysis:
        tags = sorted(analysis.tags, key=lambda tag: tag_order.get(tag, len(tag_order)))
        return Analysis(analysis.lemma, tuple(tags))

    named = tuple(_named(number, token) for number, token in enumerate(sentence.tokens, 1))
    sorted_ = tuple(
        t._replace(readings=tuple(tuple(map(ordered, r)) for r in t.readings)) for t in named
    )
    candidates = (sentence._replace(tokens=tokens) for tokens in dict.fromkeys([sorted_, named]))
    return next((each for each in candidates if each == sentence or works(each)), sentence)


def _fewer_words(sentence: Sentence) -> Iterator[Sentence]:
    """Or with fewer links between them."""
    tokens = sentence.tokens
    yield from map(sentence.without_token, range(len(tokens) if len(tokens) > 1 else 0))
    for index, token in enumerate(tokens):
        if token.parent is not None:
            yield sentence.with_token(index, token._replace(parent=None))
        if token.relations:
            yield sentence.with_token(index, token._replace(relations=token.relations[1:]))


def _smaller(sentence: Sentence) -> Iterator[Sentence]:
    yield from _fewer_words(sentence)
    for index, token in enumerate(sentence.tokens):
        for smaller in _smaller_tokens(token, f"w{index + 1}"):
            yield sentence.with_token(index, smaller)


def _smaller_tokens(token: Token, filler: str) -> Iterator[Token]:
    readings = token.readings
    for index, reading in enumerate(readings):
        if len(readings) > 1:
            yield token._replace(readings=readings[:index] + readings[index + 1 :])
        for smaller in _smaller_readings(reading, filler):
            yield token._replace(readings=(*readings[:index], smaller, *readings[index + 1 :]))
    yield from _spread(token)
    if not is_filler(token.form):
        yield token._replace(form=f'"<{filler}>"')
    for index in range(len(token.static)):
        yield token._replace(static=token.static[:index] + token.static[index + 1 :])


def _spread(token: Token) -> Iterator[Token]:
    """`adj/adv` looks more like language than `adj adv` beside a reading without tags."""
    readings = token.readings
    bare = [
        n for n, r in enumerate(readings) if len(r) == 1 and not r[0].tags and is_filler(r[0].lemma)
    ]
    for index, ((lemma, tags), *subreadings) in enumerate(readings if bare else ()):
        for number, tag in enumerate(tags if len(tags) > 1 else ()):
            spread = list(readings)
            spread[index] = (Analysis(lemma, tags[:number] + tags[number + 1 :]), *subreadings)
            spread[bare[0]] = (Analysis(readings[bare[0]][0].lemma, (tag,)),)
            yield token._replace(readings=tuple(spread))


def _smaller_readings(reading: Reading, filler: str) -> Iterator[Reading]:
    if len(reading) > 1:
        yield reading[:-1]
    for level, (lemma, tags) in enumerate(reading):
        options = [Analysis(lemma, tags[:n] + tags[n + 1 :]) for n in range(len(tags))]
        options += [Analysis(f'"{filler}"', tags)] * (not is_filler(lemma))
        yield from ((*reading[:level], option, *reading[level + 1 :]) for option in options)


def _named(number: int, token: Token) -> Token:
    """Fillers numbered by their place, or spelt like the cohort's real lemma or word form."""
    lemmas = [
        reading[0].lemma[1:-1] for reading in token.readings if not is_filler(reading[0].lemma)
    ]
    form = token.form[2:-2]
    if is_filler(token.form):
        form = lemmas[0] if lemmas else f"w{number}"
    filler = f"w{number}" if lemmas or is_filler(form) else form

    def named(analysis: Analysis) -> Analysis:
        if not is_filler(analysis.lemma):
            return analysis
        letter = analysis.lemma.strip('"w0123456789')
        return Analysis(f'"w{number}{letter}"' if letter else f'"{filler}"', analysis.tags)

    readings = tuple(tuple(map(named, reading)) for reading in token.readings)
    return token._replace(form=f'"<{form}>"', readings=readings)
