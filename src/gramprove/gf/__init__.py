"""Test suites and checks for Grammatical Framework grammars. Start with `load_grammar`."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gramprove.gf.analysis.check import check
    from gramprove.gf.analysis.coverage import Coverage, Share, measure_coverage
    from gramprove.gf.changes.grouping import ChangedFunction, Difference
    from gramprove.gf.changes.report import Diff, diff
    from gramprove.gf.comparison import CategoryChange, Comparison, compare
    from gramprove.gf.generate import Sentence, Suite, generate_tests
    from gramprove.gf.grammar import Grammar, load_grammar
    from gramprove.gf.linearizer import linearize
    from gramprove.gf.review.importing import import_reviews
    from gramprove.gf.review.judgements import Review, read_review
    from gramprove.gf.shrinking import Step, shrink
    from gramprove.gf.snapshot import SnapshotUpdate, check_snapshot, update_snapshot
    from gramprove.gf.treebank import read_treebank
    from gramprove.gf.trees import Tree, parse_tree
    from gramprove.gf.unit.running import UnitResult, run_unit_tests

__all__ = [
    "CategoryChange", "ChangedFunction", "Comparison", "Coverage", "Diff", "Difference", "Grammar",
    "Review", "Sentence", "Share", "SnapshotUpdate", "Step", "Suite", "Tree", "UnitResult", "check",
    "check_snapshot", "compare", "diff", "generate_tests", "import_reviews", "linearize",
    "load_grammar", "measure_coverage", "parse_tree", "read_review", "read_treebank",
    "run_unit_tests", "shrink", "update_snapshot",
]  # fmt: skip

_MODULES = (
    "trees", "grammar", "linearizer", "generate", "comparison", "shrinking", "analysis.coverage",
    "analysis.check", "snapshot", "review.judgements", "review.importing", "treebank",
    "changes.report", "unit.running",
)  # fmt: skip


def __getattr__(name: str) -> object:
    """Import on first use: most runs take less time than importing everything would."""
    for module in _MODULES if name in __all__ else ():
        if found := getattr(importlib.import_module(f"{__name__}.{module}"), name, None):
            return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
