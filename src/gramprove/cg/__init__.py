"""Constraint Grammar: load a grammar, run it, check it, and ask questions about its rules.

The names in `__all__` are the public API; the subpackages are private.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gramprove.cg.check import CheckReport, check_grammar
    from gramprove.cg.engine.api import Engine
    from gramprove.cg.engine.options import RunOptions
    from gramprove.cg.lexicon import Lexicon, load_lexicon
    from gramprove.cg.prove.memory import Memory
    from gramprove.cg.prove.sentence import Sentence
    from gramprove.cg.prove.verdict import Obstacle, Scope, Status, Verdict
    from gramprove.cg.questions.equivalence import Comparison, compare_grammars
    from gramprove.cg.questions.example import Examples, find_examples
    from gramprove.cg.questions.orders import OrderReport, compare_orders
    from gramprove.cg.questions.suggestions import Suggestion, suggest
    from gramprove.cg.select import find_rules
    from gramprove.cg.syntax.model import Grammar, Rule
    from gramprove.cg.syntax.parser import load_grammar, parse_grammar

# Imported on first use: `cg run` should not pay for the solver, nor the prover for the rest.
_MODULES = {
    "check": ("CheckReport", "check_grammar"),
    "engine.api": ("Engine",),
    "engine.options": ("RunOptions",),
    "lexicon": ("Lexicon", "load_lexicon"),
    "prove.memory": ("Memory",),
    "prove.sentence": ("Sentence",),
    "prove.verdict": ("Obstacle", "Scope", "Status", "Verdict"),
    "questions.equivalence": ("Comparison", "compare_grammars"),
    "questions.example": ("Examples", "find_examples"),
    "questions.orders": ("OrderReport", "compare_orders"),
    "questions.suggestions": ("Suggestion", "suggest"),
    "select": ("find_rules",),
    "syntax.model": ("Grammar", "Rule"),
    "syntax.parser": ("load_grammar", "parse_grammar"),
}

__all__ = [
    "CheckReport",
    "Comparison",
    "Engine",
    "Examples",
    "Grammar",
    "Lexicon",
    "Memory",
    "Obstacle",
    "OrderReport",
    "Rule",
    "RunOptions",
    "Scope",
    "Sentence",
    "Status",
    "Suggestion",
    "Verdict",
    "check_grammar",
    "compare_grammars",
    "compare_orders",
    "find_examples",
    "find_rules",
    "load_grammar",
    "load_lexicon",
    "parse_grammar",
    "suggest",
]


def __getattr__(name: str) -> object:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(importlib.import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
