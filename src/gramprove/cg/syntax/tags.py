"""Tags, as a grammar writes them."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum, auto


class TagKind(Enum):
    LITERAL = auto()
    """`n`, `"lemma"`, `"<form>"`, `@f`, `>>>`, `<<<`: exactly that tag."""
    ANY = auto()
    """`*`."""
    CASELESS = auto()
    """`"b"i`, `/x/i`."""
    REGEX = auto()
    """`"b.*"r`, `/x/r`, and with `ignore_case` their `ri` forms."""
    LINE_REGEX = auto()
    """`/a__c/l`."""
    NUMERIC = auto()
    """`<W>5>`, `<W:7>`."""
    VARSTRING = auto()
    """`"$1"v`, `VSTR:x$1`."""
    VARIABLE = auto()
    """`VAR:v`, `VAR:v=1`."""
    META = auto()
    """`META:/x/r`."""
    SET = auto()
    """`SET:name`."""
    CONTEXT = auto()
    """`_TARGET_`, `_MARK_`, `_SAME_BASIC_`, `_LEFT_` and the like."""


@dataclass(frozen=True, slots=True)
class Tag:
    """Two tags are equal when they are spelt alike."""

    spelling: str
    """With prefix and suffix, without escapes and without a fail-fast `^`."""
    kind: TagKind = field(compare=False)
    text: str = field(compare=False)
    """Without prefix, suffix and enclosing slashes; quotes and angle brackets stay."""
    ignore_case: bool = field(default=False, compare=False)
