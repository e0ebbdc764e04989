"""Grammars that cg-comp has compiled. They can be run, but have no text to report on."""

from gramprove.cg.compiled._loader import load_compiled, load_text_or_compiled

__all__ = ["load_compiled", "load_text_or_compiled"]
