"""Grammars from automata, and the languages of grammars. See docs/cg-generative.md."""
