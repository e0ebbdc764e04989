"""Constraint Grammar: load a grammar, run it, check it, and ask questions about its rules.

The names listed in `__init__.pyi` are the public API; the subpackages are private.
"""

import lazy_loader

# Imported on first use: `cg run` should not pay for the solver, nor the prover for the rest.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
