"""Decides whether the tags that a transducer spells letter by letter are few enough to list."""

from __future__ import annotations

from functools import cache

from gramprove.cg.lexicon.automata.symbols import ANY, SOME, is_silent, is_tag
from gramprove.cg.lexicon.automata.transducer import Transducer

_LONGEST_TAG = 60
_MOST_STEPS_IN_A_TAG = 2_000
_MOST_STEPS_IF_ALL_ARE_SPELT = 200_000
_SPARE_STEPS = 50_000
_MOST_NEW_TAGS = 30
_MOST_LISTED_TAGS = 400
"""Each tag widens every mask and gets searches of its own."""


class TagListing:
    """For a `+Tag` analyser. The first tags that are asked about use up the room for all."""

    def __init__(self, transducer: Transducer, *, declares_tags: bool) -> None:
        self._transducer = transducer
        self._declares_tags = declares_tags
        self._steps_left = _SPARE_STEPS + len(transducer.targets) // 4
        self._listed: set[str] = set()
        self.admits = cache(self._admits)

    def _admits(self, beginning: str, start: int) -> bool:
        """The tags that begin so, and go on from the state up to a `+`, `#`, tag or end."""
        if not self._declares_tags:
            return self._tags_from(beginning, start, _MOST_STEPS_IF_ALL_ARE_SPELT) is not None
        tags = self._tags_from(beginning, start, min(_MOST_STEPS_IN_A_TAG, self._steps_left))
        room = min(_MOST_NEW_TAGS, _MOST_LISTED_TAGS - len(self._listed))
        if tags is None or len(tags - self._listed) > room:
            return False
        self._listed |= tags
        return True

    def _tags_from(self, beginning: str, start: int, most_steps: int) -> set[str] | None:
        places, tags = [(start, beginning)], set()
        seen = set(places)
        for state, text in places:
            self._steps_left -= 1
            if len(seen) > most_steps or len(text) > _LONGEST_TAG or text[-1:] in (ANY, SOME):
                return None
            if state in self._transducer.finals:
                tags.add(text)
            for _, output, target in self._transducer.arcs(state):
                if output in "+#" or is_tag(output):
                    tags.add(text)
                elif (place := (target, text if is_silent(output) else text + output)) not in seen:
                    seen.add(place)
                    places.append(place)
        return tags
