"""What is said about a sentence without a reading."""

from __future__ import annotations

from dataclasses import dataclass

from gramprove.lfg.places import Place
from gramprove.lfg.readings import Reading


@dataclass(frozen=True)
class Cause:
    """One reason why a sentence has no reading."""

    kind: str
    clauses: tuple[str, ...]
    places: tuple[Place, ...]
    words: tuple[str, ...] = ()
    """Those that it blames."""
    analysis: int | None = None
    """The index of its analysis among the nearest, if there is a tree."""
    fstructure: int | None = None
    attribute: str | None = None
    """With `fstructure`, where in that analysis the fault lies."""
    remark: str = ""
    """What to write there."""

    @property
    def message(self) -> str:
        return "; ".join(self.clauses)


@dataclass(frozen=True)
class Diagnosis:
    causes: tuple[Cause, ...]
    nearest: tuple[Reading, ...] = ()
    reason: str | None = None
    """In place of the usual one."""
