"""Chooses the real words that most witnesses are made of."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, islice

from gramprove.cg.lexicon.analyser import Analyser
from gramprove.cg.lexicon.automata.classes import Classes, awkwardness
from gramprove.cg.lexicon.automata.generate import Goal
from gramprove.cg.lexicon.automata.reach import tag_bit
from gramprove.cg.lexicon.automata.symbols import FIRST_TAG, Case, casings
from gramprove.cg.lexicon.automata.tour import random_forms
from gramprove.cg.lexicon.entries import Entry

_MOST_WORDS = 10_000
_MOST_ROWS = 40_000
_MOST_COMPOUND_HALVES = 400
_SPARE_OVERFLOWS = 20
_MOST_OVERFLOWS = 400
_RANDOM_WALKS = 3_000
_UNKNOWN_FORMS = ("blorp", "Blorp", "BLORP", "zqx")


def compound_halves(analyser: Analyser, found: Classes, tag: str | None) -> list[str]:
    """For each tag sequence with this steering tag, a plain form."""
    if not analyser.compounds or tag is None:
        return []
    chosen: dict[str, str] = {}
    for shapes in sorted(found.examples, key=len):
        form = found.examples[shapes][0]
        chosen |= {s: form for s in shapes if tag in s and s not in chosen and form.isalpha()}
    generated = islice(analyser.generator.some(Goal((tag_bit(tag),)), steps=500), 1)

    def quality(form: str) -> tuple[object, ...]:
        own = sum(tag in output for output in analyser.outputs(form, Case.EXACT) or ())
        # A short word tends to join its neighbours in several ways.
        return not own, own, len(form) < 5, awkwardness(form)

    return sorted({*chosen.values(), *generated}, key=quality)[:_MOST_COMPOUND_HALVES]


def sample_words(
    analyser: Analyser, found: Classes, lefts: list[str], rights: list[str]
) -> tuple[Entry, ...]:
    """Plain words with few readings first; compounds and unknown words last."""
    compounds = []
    if lefts and rights:
        compounds = [left + rights[0] for left in lefts] + [lefts[0] + right for right in rights]
        compounds += [left + lefts[0] * count + rights[0] for count in (1, 2) for left in lefts]
    words: dict[str, Entry] = {}
    room = _MOST_ROWS
    for form in islice(_forms(analyser, found, compounds), _MOST_WORDS):
        if _is_hopeless(analyser):
            break
        if form not in words and (word := analyser.word(form)):
            words[form] = word
            if (room := room - len(word.rows)) < 0:
                break
    joined = set(compounds)

    def rank(form: str) -> tuple[object, ...]:
        rows = words[form].rows
        unknown = rows[0][0].tags in ((), ("?",))
        cased, marked, *rest = awkwardness(form)
        return unknown, form in joined, cased, marked, len(rows), rest

    return tuple(words[form] for form in sorted(words, key=rank))


def _is_hopeless(analyser: Analyser) -> bool:
    """A few arcs can give most forms too many analyses to list, each after much work."""
    allowed = _SPARE_OVERFLOWS + len(analyser.transducer.targets) // 10
    return analyser.overflows > min(allowed, _MOST_OVERFLOWS)


def _forms(analyser: Analyser, found: Classes, compounds: list[str]) -> Iterator[str]:
    """The most useful first, as there may not be room for all."""
    yield from (*_UNKNOWN_FORMS, *compounds)
    for code, _ in enumerate(analyser.transducer.tags, ord(FIRST_TAG)):
        yield from islice(analyser.generator.some(Goal((tag_bit(chr(code)),)), steps=300), 1)
    classes = _novel_first(sorted(found.examples, key=len))
    examples = (_spellings(analyser, found.examples[shapes][0], len(shapes)) for shapes in classes)
    if not found.complete:
        for form in random_forms(analyser.transducer, analyser.reach, walks=_RANDOM_WALKS):
            yield form
            yield from next(examples, ())
    for spellings in examples:
        yield from spellings
    for shapes in classes:
        yield from _spellings(analyser, found.examples[shapes][-1], len(shapes))


def _novel_first(classes: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """Those with a new pair of tags, or with a new difference between two readings."""
    seen: set[object] = set()

    def is_familiar(shapes: tuple[str, ...]) -> bool:
        before = len(seen)
        for shape in shapes:
            if shape not in seen:
                seen.update(combinations(shape, 2))
        for one, other in islice(combinations(shapes, 2), 30):
            seen.add((one[:1], other[:1], frozenset(one).symmetric_difference(other)))
        novel = len(seen) > before
        seen.update(shapes)
        return not novel

    return sorted(classes, key=is_familiar)


def _spellings(analyser: Analyser, form: str, readings: int) -> Iterator[str]:
    """The form in each case that gives it more of its class's readings."""
    most = 0
    for spelling in dict.fromkeys((*casings(form)[:2], form.title(), *casings(form))):
        if _is_hopeless(analyser):
            return
        if (count := len(analyser.outputs(spelling, analyser.case) or ())) > most:
            most = count
            yield spelling
        if most >= readings:
            return
