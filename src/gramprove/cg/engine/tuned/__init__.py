"""The fast path: it finds the few rules that can fire at a cohort, and tries only those."""
