"""Tags that are too many to list, as where a whole lexicon follows a tag without a `#`.

One tag, `UNLISTED`, stands for any number of them. An automaton tells which they can be.
"""

from __future__ import annotations

from collections.abc import Hashable

from gramprove.cg.lexicon.automata.flags import FlagMachine
from gramprove.cg.lexicon.automata.lookup import look_up
from gramprove.cg.lexicon.automata.symbols import ANY, SOME, Alphabet, Case
from gramprove.cg.lexicon.automata.transducer import START, Draft, Transducer

UNLISTED = SOME
"""A name that no real tag has."""


class UnlistedTags:
    def __init__(self, spellings: Transducer) -> None:
        self._spellings = spellings
        self._alphabet = Alphabet(spellings.inputs)
        # A wildcard of the analyser may copy a letter that these tags have elsewhere.
        self._case = Case.RAISED if {ANY, SOME} & set(spellings.inputs) else Case.EXACT

    def may_include(self, tag: str, *, ignore_case: bool = False) -> bool:
        choices = self._alphabet.choices(tag, Case.ANY if ignore_case else self._case)
        return look_up(self._spellings, FlagMachine((), optional_entries=False), choices) != []


class Spelling:
    """Collects the automaton. Its states are places, which the caller names as it likes."""

    def __init__(self) -> None:
        self._draft = Draft(START + 1)
        self._draft.finals.add(end := self._draft.state())
        self._end = end
        self._states: dict[Hashable, int] = {}

    def begin(self, text: str, place: Hashable) -> None:
        self._draft.path(START, text, "", self._state(place))

    def go_on(self, place: Hashable, text: str, following: Hashable) -> None:
        self._draft.path(self._state(place), text, "", self._state(following))

    def end(self, place: Hashable, text: str) -> None:
        self._draft.path(self._state(place), text, "", self._end)

    def finished(self) -> UnlistedTags | None:
        return UnlistedTags(self._draft.build(START)) if self._states else None

    def _state(self, place: Hashable) -> int:
        if place not in self._states:
            self._states[place] = self._draft.state()
        return self._states[place]
