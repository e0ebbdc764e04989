"""Grammars against corpora: scoring, coverage and tuning."""
