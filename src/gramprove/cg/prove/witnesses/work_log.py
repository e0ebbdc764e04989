"""What the work on one rule has depended on, and which other rules it has seen fire."""

from __future__ import annotations

from collections.abc import Container, Iterable

from gramprove.cg.prove.model.grammar_facts import GrammarFacts
from gramprove.cg.prove.model.inputs import InputClass
from gramprove.cg.prove.sentence import Sentence
from gramprove.cg.prove.verdict import Footprint, Indexes
from gramprove.cg.semantics.matching import fold_case
from gramprove.cg.semantics.sets import WINDOW_END
from gramprove.cg.syntax.model import Rule

Sightings = dict[int, Sentence]
"""By a rule's index, a sentence on which it fired while any rule was being decided."""


def keep_shortest(sightings: Sightings, more: Sightings) -> None:
    """The result does not depend on the order in which they come. Raw text counts most."""

    def size(sentence: Sentence) -> tuple[bool, int]:
        return sentence.raw is None, len(sentence.tokens)

    for index, sentence in more.items():
        known = sightings.setdefault(index, sentence)
        is_tied = known is not sentence and size(sentence) == size(known)
        if sentence.stream() < known.stream() if is_tied else size(sentence) < size(known):
            sightings[index] = sentence


class WorkLog:
    def __init__(self, facts: GrammarFacts, sighted: Container[InputClass] = ()) -> None:
        """Only sentences of the `sighted` classes count as sightings."""
        self._sighted = sighted
        self.sightings: Sightings = {}
        self.loops_on: Sentence | None = None
        """The first sentence on which the whole grammar was seen to loop."""
        self._facts = facts
        self._tags = {WINDOW_END}
        self._is_known = True
        self.encodings: list[Indexes] = []
        self.blockades: list[Indexes] = []

    def note_replay(self, sentence: Sentence, fired: Iterable[Rule] | None) -> None:
        """`fired` is None if the replay broke off."""
        for token in sentence.tokens:
            self._tags.update(token.static, [token.form])
            for reading in token.readings:
                for lemma, tags in reading:
                    self._tags.update(tags, [lemma])
        effects = [self._facts.effect(rule) for rule in fired or ()]
        self._tags.update(text for effect in effects for text in effect.added)
        self._is_known &= fired is not None and not any(e.makes_up_tags for e in effects)

    def note_sightings(self, sentence: Sentence, fired: Iterable[Rule], inputs: InputClass) -> None:
        if inputs in self._sighted:
            keep_shortest(self.sightings, {rule.index: sentence for rule in fired})

    def footprint(self) -> Footprint:
        tags = frozenset(map(fold_case, self._tags)) if self._is_known else None
        return Footprint(tags, tuple(self.encodings), tuple(self.blockades))
