"""Analysers, which turn a word into stems and tags."""

from gramprove.lfg.morphology.configuration import Morphology, configured, transducers
from gramprove.lfg.morphology.table import Analysis, read_analyses

__all__ = ["Analysis", "Morphology", "configured", "read_analyses", "transducers"]
