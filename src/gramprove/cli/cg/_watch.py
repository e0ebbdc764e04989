"""`cg check --watch`."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import NoReturn

import click

from gramprove.cli._messages import complain
from gramprove.cli._reporting import report_failure
from gramprove.errors import InputError
from gramprove.files import read_bytes

_SECONDS_BETWEEN_LOOKS = 0.2


class _Watched(set[str]):
    """Notes the state of each file as its name is added, before the long work begins."""

    def __init__(self) -> None:
        super().__init__()
        self.stamps: dict[str, tuple[int, int] | None] = {}

    def update(self, *names: Iterable[str]) -> None:
        super().update(*names)
        self.stamps = _stamps(self) | self.stamps


def keep_checking(grammars: Sequence[str], check: Callable[[set[str]], None]) -> NoReturn:
    """Until Ctrl-C. A grammar that does not parse is reported, and waited out.

    `check` adds the files that it reads to the set that it is given.
    """
    for path in grammars:
        read_bytes(path)  # there is no point in waiting for a misspelt file name
    known = set(grammars)
    while True:
        (watched := _Watched()).update(known)
        try:
            with suppress(click.exceptions.Exit):
                check(watched)
        except InputError as error:
            watched.update(each.file for each in error.problems if each.file)
            report_failure(error)
            for problem in error.problems:
                complain(problem)
        known = set(watched)
        sys.stdout.flush()
        click.echo("Watching for changes; Ctrl-C ends.", err=True)
        while _stamps(known) == watched.stamps:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
        click.clear()


def _stamps(paths: Iterable[str]) -> dict[str, tuple[int, int] | None]:
    stamps: dict[str, tuple[int, int] | None] = dict.fromkeys(paths)
    for path in stamps:
        with suppress(OSError):
            status = os.stat(path)
            stamps[path] = (status.st_mtime_ns, status.st_size)
    return stamps
