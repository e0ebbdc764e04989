"""CG-3 source text to a resolved grammar with source spans."""
