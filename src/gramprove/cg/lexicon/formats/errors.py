"""Gives a place to errors that are raised where none is known."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from gramprove.errors import InputError


@contextmanager
def located(file: str, line: Callable[[], int | None] = lambda: None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        problem = error.problems[0]
        if problem.file is None:
            problem = replace(problem, file=file, line=problem.line or line())
        raise InputError.of([problem]) from None
