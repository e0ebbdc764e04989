"""Data classes that are frozen for the type checker only.

A parse makes hundreds of thousands of them. Frozen at run time too, each would take four times as
long to make, and far longer to pickle.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dataclasses import dataclass as record
else:

    def record(*, frozen, slots, eq=True):
        return dataclass(slots=slots, eq=eq, unsafe_hash=frozen and eq)


__all__ = ["record"]
