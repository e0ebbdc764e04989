"""Files that a project's build makes, and that a fresh checkout lacks."""

from __future__ import annotations

import re

from gramprove.errors import InputError

_MISSING_INCLUDE = re.compile(
    r"the included file `([^`]*(?:generated|\.deps/)[^`]*)` does not exist"
)
_VARIANT = re.compile(r"-(?:release|postspell)(?=\.cg3$)|(?<![^/])generated-")


def missing_generated_file(error: InputError) -> str | None:
    """Its name, if the want of one is why a grammar cannot be read."""
    found = (_MISSING_INCLUDE.match(problem.message) for problem in error.problems)
    return next((each[1] for each in found if each), None)


def source_of(name: str) -> str:
    """GiellaLT makes `x-release.cg3`, `x-postspell.cg3` and `generated-x.cg3` of `x.cg3`."""
    return _VARIANT.sub("", name)
