"""Refuses an output file before the long work, if writing it would fail or destroy an input."""

from __future__ import annotations

import glob
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from gramprove.errors import InputError

_INCLUDED = re.compile(r"(?i)INCLUDE\s+(?:STATIC\s+)?([^\s;]+)")
_QUOTED = re.compile(r"""["']([^"'\n]+)["']""")
_MOST_BYTES_SEARCHED = 64 * 2**20


def check_output(option: str, path: str | None, inputs: Iterable[str | None] = ()) -> None:
    if not path:
        return
    if os.path.isdir(path):
        raise InputError("cannot write the file: it is a folder", path)
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise InputError("cannot write the file: its folder does not exist", path)
    for given in inputs:
        if given and _is_same_file(given, path):
            raise InputError(f"{option} would overwrite this input file", given)


def is_named_in(path: str, inputs: Iterable[str]) -> bool:
    """Whether an INCLUDE or a setting leads from the inputs to it. They need not parse."""
    waiting, seen = list(inputs), set()
    while waiting:
        file = waiting.pop()
        if os.path.isfile(file) and (real := os.path.realpath(file)) not in seen:
            if _is_same_file(file, path):
                return True
            seen.add(real)
            with suppress(OSError):
                waiting += _files_named_in(file)
    return False


def _files_named_in(file: str) -> Iterator[str]:
    with open(file, "rb") as stream:
        data = stream.read(_MOST_BYTES_SEARCHED)
    is_wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    text = data.decode("utf-16", "replace") if is_wide else data.decode(errors="surrogateescape")
    for name in (_QUOTED if file.endswith(".toml") else _INCLUDED).findall(text.replace("\0", "")):
        written = os.path.expandvars(os.path.expanduser(name))
        yield from (written, os.path.join(os.path.dirname(file), written))
        yield from glob.iglob(written) if "*" in written else ()


def _is_same_file(first: str, second: str) -> bool:
    if os.path.exists(first) and os.path.exists(second):
        return os.path.isfile(first) and os.path.samefile(first, second)
    return os.path.realpath(first) == os.path.realpath(second)
