"""What a commit does to a grammar. See docs/cg-diff.md."""

from gramprove.cg.changes.report import DiffReport, diff_grammars

__all__ = ["DiffReport", "diff_grammars"]
