"""Grammatical Framework."""
