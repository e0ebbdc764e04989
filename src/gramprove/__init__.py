"""Tests and verifies computational grammars: see `gramprove.cg`, `.gf` and `.lfg`."""

from gramprove.errors import GramproveError, InputError, Problem

__version__ = "0.1.0"
__all__ = ["GramproveError", "InputError", "Problem", "__version__"]
