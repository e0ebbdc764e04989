"""A grammar that can be both encoded and run."""

from __future__ import annotations

from gramprove.cg.engine.replay import Replayer
from gramprove.cg.prove.model.grammar_model import GrammarModel
from gramprove.cg.syntax.model import Grammar


class RunnableModel(GrammarModel):
    def __init__(self, grammar: Grammar) -> None:
        super().__init__(grammar)
        self.replayer = Replayer(grammar)
