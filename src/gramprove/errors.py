"""The errors a user can cause. The command line prints them and exits with status 2."""

from __future__ import annotations

from dataclasses import dataclass
from os import PathLike


class GramproveError(Exception):
    """The root of every error that gramprove raises on purpose."""


@dataclass(frozen=True)
class Problem:
    """One thing wrong with an input. Lines and columns count from 1."""

    message: str
    file: str | None = None
    line: int | None = None
    column: int | None = None
    help: str | None = None

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        text = f"{place}: {self.message}" if place else self.message
        return f"{text}\n  help: {self.help}" if self.help else text


class InputError(GramproveError):
    """A file or option that cannot be used. `problems` holds everything found wrong with it."""

    def __init__(
        self,
        message: str,
        file: str | PathLike[str] | None = None,
        line: int | None = None,
        *,
        column: int | None = None,
        help: str | None = None,
    ) -> None:
        super().__init__(message)
        self.problems = [Problem(message, None if file is None else str(file), line, column, help)]

    @classmethod
    def of(cls, problems: list[Problem]) -> InputError:
        """One error for several problems."""
        error = cls(problems[0].message)
        error.problems = list(problems)
        return error

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))
