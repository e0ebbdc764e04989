"""Solving schemata: f-structures, tests on them, and their packing."""
