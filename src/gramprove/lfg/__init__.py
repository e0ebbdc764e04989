"""Lexical-Functional Grammar."""
