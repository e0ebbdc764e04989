"""The forms that hfst-tokenise may cut into several tokens, and the forms of those tokens.

GiellaLT analysers mark the places with flags. The tokens' analyses come as subreadings of one
cohort, each with its own word form, until cg-mwesplit parts them. So neither the whole nor a token
need have just the readings that the analyser has for its form. Other flags are not obeyed.
"""

from __future__ import annotations

from collections.abc import Iterable

from gramprove.cg.lexicon.automata.flags import TOKEN_END, TOKENISE_AGAIN
from gramprove.cg.lexicon.automata.symbols import EPSILON, Choices
from gramprove.cg.lexicon.automata.transducer import START, Transducer

_Place = tuple[int, bool]
"""A state, and whether a mark has been passed."""


class TokenMarks:
    """False if the transducer has none."""

    def __init__(self, transducer: Transducer) -> None:
        self._transducer = transducer
        self._marks = {*filter(None, map(transducer.symbol_of_flag, (TOKEN_END, TOKENISE_AGAIN)))}
        arcs = zip(transducer.outputs, transducer.targets, strict=True) if self._marks else ()
        self._after_marks = {target for output, target in arcs if output in self._marks}

    def __bool__(self) -> bool:
        return bool(self._after_marks)

    def touch(self, form: Choices) -> bool:
        """Whether the form may have a mark in it or at one end, give or take spaces there."""
        starts = [(START, False), *((state, True) for state in self._after_marks)]
        places = [self._closure(starts, EPSILON + " "), *(set() for _ in form[1:])]
        for position, options in enumerate(form):
            for symbol, after in options:
                moved = (
                    (target, marked)
                    for state, marked in places[position]
                    for letter, _, target in self._transducer.arcs(state)
                    if letter == symbol
                )
                places[after] |= self._closure(moved, EPSILON)
        return any(
            marked and (state in self._transducer.finals or state in self._after_marks)
            for state, marked in self._closure(places[-1], EPSILON + " ")
        )

    def _closure(self, places: Iterable[_Place], skipped: str) -> set[_Place]:
        closed = set(places)
        pending = list(closed)
        while pending:
            state, marked = pending.pop()
            for letter, output, target in self._transducer.arcs(state):
                place = (target, marked or output in self._marks)
                if letter in skipped and place not in closed:
                    closed.add(place)
                    pending.append(place)
        return closed
