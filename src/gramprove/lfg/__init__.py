"""Lexical-Functional Grammar in XLE's notation, ranked by optimality marks."""

from gramprove.lfg.causes.cause import Cause
from gramprove.lfg.checks import check
from gramprove.lfg.choices.choice import Alternative, Ambiguity, Choice, Source, ambiguities
from gramprove.lfg.comparison import Comparison, CoverageChange, compare
from gramprove.lfg.grammar import Grammar
from gramprove.lfg.induction import Example, Induction, induce
from gramprove.lfg.parser import Result, Status, parse
from gramprove.lfg.places import Place
from gramprove.lfg.ranking import Rank, Ranking
from gramprove.lfg.readings import FStructure, Loss, Reading, Tree
from gramprove.lfg.suite import Item, Suite, failure, read_suite, run_suite
from gramprove.lfg.variants import read_variants

__all__ = [
    "Alternative",
    "Ambiguity",
    "Cause",
    "Choice",
    "Comparison",
    "CoverageChange",
    "Example",
    "FStructure",
    "Grammar",
    "Induction",
    "Item",
    "Loss",
    "Place",
    "Rank",
    "Ranking",
    "Reading",
    "Result",
    "Source",
    "Status",
    "Suite",
    "Tree",
    "ambiguities",
    "check",
    "compare",
    "failure",
    "induce",
    "parse",
    "read_suite",
    "read_variants",
    "run_suite",
]
