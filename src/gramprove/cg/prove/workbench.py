"""One grammar, with everything that searches and proofs about it share."""

from __future__ import annotations

from gramprove.cg.engine.replay import Replayer
from gramprove.cg.prove.caches import Caches
from gramprove.cg.prove.conditions import Conditions
from gramprove.cg.prove.facts import GrammarFacts
from gramprove.cg.syntax.model import Grammar, Rule


class Workbench:
    """It only saves work: no result depends on which rules were asked about before."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.facts = GrammarFacts(grammar)
        self.caches = Caches(self.facts)
        self.replayer = Replayer(grammar)
        self._conditions: dict[Rule, Conditions] = {}

    def conditions(self, rule: Rule) -> Conditions:
        if rule not in self._conditions:
            self._conditions[rule] = Conditions(self.facts, self.caches, rule)
        return self._conditions[rule]
