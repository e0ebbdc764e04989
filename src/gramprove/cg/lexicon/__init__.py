"""Morphological analysers as the prover and the lints see them. See docs/cg-lexicon.md."""

from gramprove.cg.lexicon.lexicon import Lexicon, load_lexicon

__all__ = ["Lexicon", "load_lexicon"]
