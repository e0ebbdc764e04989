"""Readers that turn each lexicon format into a transducer."""
