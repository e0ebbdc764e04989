"""Every kind of finding. Each module here declares some, as module-level `Code` constants."""

from __future__ import annotations

import difflib
import importlib
import pkgutil
from collections.abc import Mapping
from functools import cache
from importlib import resources

from gramprove.errors import InputError
from gramprove.report.findings import Code


@cache
def all_codes() -> Mapping[str, Code]:
    """The codes by name, in alphabetical order."""
    found: dict[str, Code] = {}
    for module in pkgutil.iter_modules(__path__):
        for value in vars(importlib.import_module(f"{__name__}.{module.name}")).values():
            if isinstance(value, Code) and found.setdefault(value.name, value) != value:
                raise AssertionError(f"two codes are named {value.name}")
    return dict(sorted(found.items()))


def code_named(name: str) -> Code:
    """The code that a user asks for."""
    if name in all_codes():
        return all_codes()[name]
    close = difflib.get_close_matches(name.lower(), all_codes(), n=1)
    advice = f"did you mean {close[0]}?" if close else "`gramprove explain` lists the codes"
    raise InputError(f"no finding has the code {name!r}", help=advice)


def page_of(code: Code) -> str:
    """The code's explanation in Markdown; its summary if it has no page."""
    page = resources.files("gramprove.report") / "pages" / f"{code.name}.md"
    return page.read_text(encoding="utf-8") if page.is_file() else f"{code.summary}\n"
