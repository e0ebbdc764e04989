"""One grammar, with what every encoding of its rules shares."""

from __future__ import annotations

from gramprove.cg.prove.model.engine_caches import EngineCaches
from gramprove.cg.prove.model.grammar_facts import GrammarFacts
from gramprove.cg.prove.model.rule_conditions import Conditions
from gramprove.cg.syntax.model import Grammar, Rule


class GrammarModel:
    """It only saves work: no result depends on which rules were asked about before."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.facts = GrammarFacts(grammar)
        self.caches = EngineCaches(self.facts)
        self._conditions: dict[Rule, Conditions] = {}

    def conditions(self, rule: Rule) -> Conditions:
        if rule not in self._conditions:
            self._conditions[rule] = Conditions(self.facts, self.caches, rule)
        return self._conditions[rule]
