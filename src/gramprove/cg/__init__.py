"""Constraint Grammar."""
