"""What a check found, independent of how it is printed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from importlib import import_module
from typing import Any, NamedTuple, cast


class Severity(StrEnum):
    NOTE = "note"
    WARNING = "warning"
    ERROR = "error"

    def reaches(self, threshold: Severity) -> bool:
        order = list(Severity)
        return order.index(self) >= order.index(threshold)


@dataclass(frozen=True)
class Code:
    """A kind of finding. Its name is permanent; its page is `report/pages/NAME.md`."""

    name: str
    severity: Severity
    summary: str
    on_by_default: bool = True

    def __reduce__(self) -> tuple[object, ...]:
        """Codes are compared by identity."""
        return _registered, (self.name, self.severity, self.summary, self.on_by_default)


def _registered(name: str, *fields: Any) -> Code:
    codes = import_module("gramprove.report.codes").all_codes()
    return cast("Code", codes.get(name)) or Code(name, *fields)


@dataclass(frozen=True, order=True)
class Location:
    """A place in a user's file. Lines and columns count from 1; `end_column` is exclusive."""

    file: str
    line: int | None = None
    column: int | None = None
    end_line: int | None = None
    end_column: int | None = None


@dataclass(frozen=True)
class Related:
    """Another place that bears on a finding, and how."""

    location: Location
    message: str


@dataclass(frozen=True)
class Explanation:
    """An answer to a question, with the parts of a finding."""

    message: str
    location: Location
    related: tuple[Related, ...] = ()
    notes: tuple[str, ...] = ()


class Edit(NamedTuple):
    """`text` in the place of the characters from `start` to `end`."""

    file: str
    start: int
    end: int
    text: str


@dataclass(frozen=True)
class Suggestion:
    """One way to mend a finding. It may change the output, so only the user applies it."""

    title: str
    edits: tuple[Edit, ...]
    meaning: str | None = None
    """Set if a sentence is to show that the edit matters: the label of the edited rule's output."""


@dataclass(frozen=True)
class Finding:
    code: Code
    location: Location
    message: str
    related: tuple[Related, ...] = ()
    notes: tuple[str, ...] = ()
    help: str | None = None
    details: Mapping[str, object] = field(default_factory=dict, hash=False)
    """Further keys of the finding's JSON object."""
    is_harmless: bool = False
    """Makes it a note, whatever its code usually is."""
    suggestions: tuple[Suggestion, ...] = field(default=(), compare=False)
    """The edits that `help` speaks of, the likeliest first."""

    @property
    def severity(self) -> Severity:
        return Severity.NOTE if self.is_harmless else self.code.severity
