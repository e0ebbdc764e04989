"""Verdicts on rules: a replayed witness, or a proof that there is none."""
