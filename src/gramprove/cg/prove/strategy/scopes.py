"""The classes of input that a pipeline gives to searches and to proofs."""

from __future__ import annotations

from gramprove.cg.pipeline import Pipeline
from gramprove.cg.prove.model.arrivals import Arrivals
from gramprove.cg.prove.model.inputs import ANY_INPUT, ORDINARY_INPUT, InputClass
from gramprove.cg.prove.sentence import Sentence
from gramprove.cg.prove.verdict import Scope
from gramprove.cg.syntax.model import Grammar


class InputChoice:
    def __init__(self, grammar: Grammar, pipeline: Pipeline) -> None:
        arrivals, lexicon = Arrivals(grammar, pipeline), pipeline.lexicon
        self._arrivals, self._lexicon = arrivals, lexicon
        self.words = InputClass(True, arrivals.vocabulary) if lexicon else None
        """The lexicon's words, as if it were complete."""
        self.searched = self.words if self.words and not arrivals.widens else ORDINARY_INPUT
        """Where sentences are sought first."""
        self.widest = ANY_INPUT
        """All that can arrive."""
        self.scope = Scope.ANY_INPUT
        """Of a proof about `widest`."""
        if arrivals.is_bounded:
            self.scope = Scope.PIPELINE if pipeline.is_more_than_a_lexicon else Scope.LEXICON
            self.widest = self.searched
        if arrivals.is_bounded and arrivals.widens:
            self.searched = InputClass(True, arrivals=arrivals)
            self.widest = InputClass(arrivals.is_ordinary, arrivals=arrivals)

    def is_made_up_for_a_reason(self, witness: Sentence) -> bool:
        """With an analyser, words are only made up to carry what other programs add."""
        lexicon = self._lexicon
        if lexicon is None or not (lexicon.complete and lexicon.is_analyser):
            return True
        levels = (level for token in witness.tokens for each in token.readings for level in each)
        tags = [tag for level in levels for tag in level.tags]
        tags += [tag for token in witness.tokens for tag in token.static]
        return any(map(self._arrivals.is_from_a_program, tags))

    @property
    def provable(self) -> list[tuple[str, InputClass]]:
        """The scopes that an answer may have, widest first."""
        scopes = {str(Scope.ANY_INPUT): ANY_INPUT, str(self.scope): self.widest}
        if not (self.widest.ordinary or self.searched.lexicon):
            scopes["ordinary-input"] = ORDINARY_INPUT
        return list(scopes.items())
