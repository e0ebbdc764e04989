"""Verdicts on rules and answers about them: a replayed sentence, a proof, or neither.

The rest of the product takes only the names in `__init__.pyi`. Behind them are six rooms:

    model/      windows, conditions and effects as circuits, and the list of what is modelled
    proofs/     that a rule is dead, or that two grammars agree
    witnesses/  sentences, and the second opinion on each proof
    strategy/   what is tried in which order, and the budgets
    memory/     what an edit leaves standing
    wording/    reasons and findings

Only `model/` and `proofs/` can make a proof wrong, and they import none of the others.
"""

import lazy_loader

# Imported on first use: the records are wanted in places that should not pay for the solver.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
