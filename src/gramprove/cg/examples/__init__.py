"""The example sentences in a grammar's comments, as tests. See docs/cg-why.md."""

from gramprove.cg.examples.comments import Example, Expect, Markers, find_in_comments
from gramprove.cg.examples.trials import Result, Trial, try_examples

__all__ = ["Example", "Expect", "Markers", "Result", "Trial", "find_in_comments", "try_examples"]
