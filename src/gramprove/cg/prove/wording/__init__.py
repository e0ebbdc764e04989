"""Verdicts in the grammar writer's terms: reasons, and findings.

The idea. The other rooms give rule numbers and kinds of need, and all sentences are written here.

The invariant. Nothing here changes a verdict, and nothing speaks of clauses or models.

For example, a proof that needs the target and test 0 of `REMOVE (v) IF (NOT 0 (v))` becomes "it
needs a reading that matches its target, which (NOT 0 (v)) rules out".
"""
