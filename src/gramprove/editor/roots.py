"""Finds the grammar that a file is part of. Checked alone, a part would get wrong verdicts."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache

from gramprove.cg.syntax.model import RuleType
from gramprove.errors import InputError
from gramprove.files import read_bytes

_SUFFIXES = (".cg3", ".rlx", ".cg", ".rle")
_LARGEST_CANDIDATE = 16 * 2**20
_INCLUDE = re.compile(r"^[ \t]*INCLUDE\s+(STATIC\s+)?([^\s;]+)", re.MULTILINE | re.IGNORECASE)
_RULE = re.compile(rf"^[ \t]*(?:{'|'.join(RuleType)})\b", re.MULTILINE)

Includes = tuple[tuple[str, str], ...]
"""Each the word STATIC or nothing, and a path as written."""


def includes_in(text: str) -> Includes:
    return tuple(_INCLUDE.findall(text))


def root_of(path: str, texts: Mapping[str, str]) -> str:
    """The outermost file that includes `path`, or else `path`. `texts` are the open files."""
    chain = [path]
    while includer := next(_includers(chain[-1], texts), None):
        if os.path.realpath(includer) in map(os.path.realpath, chain):
            return min(chain)  # The parser reports the cycle.
        chain.append(includer)
    return chain[-1]


def grammars_with(path: str, texts: Mapping[str, str]) -> list[str]:
    """All that read the file, whereas `root_of` picks one."""
    reached = [path]
    for each in reached:
        reached += sorted(set(_includers(each, texts, for_sets_too=True)) - set(reached))
    return [each for each in reached if not any(_includers(each, texts))]


def _includers(path: str, texts: Mapping[str, str], *, for_sets_too: bool = False) -> Iterator[str]:
    real = os.path.realpath(path)
    for candidate in dict.fromkeys([*sorted(texts), *_neighbours(path)]):
        found = includes_in(texts[candidate]) if candidate in texts else _saved_includes(candidate)
        for static, written in found:
            included = os.path.join(os.path.dirname(candidate), written)
            # STATIC takes only the sets, so a file with rules stays a grammar of its own.
            if static and not for_sets_too and _RULE.search(texts.get(path, "")):
                continue
            if "\0" not in included and os.path.realpath(included) == real:
                yield candidate


def _neighbours(path: str) -> Iterator[str]:
    folder = os.path.dirname(path)
    for each in (folder, os.path.dirname(folder)):
        with suppress(OSError):
            names = sorted(name for name in os.listdir(each) if name.endswith(_SUFFIXES))
            yield from filter(os.path.isfile, (os.path.join(each, name) for name in names))


def _saved_includes(path: str) -> Includes:
    try:
        return _includes_as_of(path, os.stat(path).st_mtime_ns)
    except (OSError, InputError):
        return ()


@lru_cache(maxsize=1000)
def _includes_as_of(path: str, _modified: int) -> Includes:
    # Its encoding is not known yet, and names are nearly always ASCII.
    return includes_in(read_bytes(path, limit=_LARGEST_CANDIDATE).decode("utf-8-sig", "replace"))
