"""What the work on one rule has depended on, so that an edit elsewhere need not repeat it."""

from __future__ import annotations

from collections.abc import Iterable

from gramprove.cg.prove.model.grammar_facts import GrammarFacts
from gramprove.cg.prove.sentence import Sentence
from gramprove.cg.prove.verdict import Footprint, Indexes
from gramprove.cg.semantics.matching import fold_case
from gramprove.cg.semantics.sets import WINDOW_END
from gramprove.cg.syntax.model import Rule


class WorkLog:
    def __init__(self, facts: GrammarFacts) -> None:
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

    def footprint(self) -> Footprint:
        tags = frozenset(map(fold_case, self._tags)) if self._is_known else None
        return Footprint(tags, tuple(self.encodings), tuple(self.blockades))
