"""Slips in a Constraint Grammar that show without a proof. See docs/cg-lints.md."""

from gramprove.cg.lint._condense import condense
from gramprove.cg.lint._edits import escaped_tag
from gramprove.cg.lint._run import lint, lint_excerpt

__all__ = ["condense", "escaped_tag", "lint", "lint_excerpt"]
