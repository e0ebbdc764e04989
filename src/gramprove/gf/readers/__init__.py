"""Readers of grammar files."""
