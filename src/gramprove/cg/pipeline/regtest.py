"""The analysed sentences that apertium-regtest keeps beside a grammar."""

from __future__ import annotations

import base64
import hashlib
import re
from pathlib import Path

from gramprove.cg.stream.texts import Text
from gramprove.files import read_text

_ENTRY = re.compile(r"^\[([\w-]{12})#\d+\] ?(.*?)\n\[/\1\]", re.MULTILINE | re.DOTALL)
_END = re.compile(r"^\[/[\w-]{12}\]$", re.MULTILINE)


class Regtest:
    """Reads the files of the step `morph`, in the flat or the nested layout."""

    def __init__(self, folder: Path) -> None:
        files = [*folder.glob("*-morph-expected.txt"), *folder.glob("expected/*-morph.txt")]
        self._entries = {
            name: Text(str(file), [stream], is_apertium=True)
            for file in sorted(files)
            for name, stream in _ENTRY.findall(read_text(file))
        }

    def __bool__(self) -> bool:
        return bool(self._entries)

    def analysis_of(self, sentence: str) -> Text | None:
        digest = hashlib.sha256(sentence.encode(errors="replace")).digest()
        return self._entries.get(base64.urlsafe_b64encode(digest).decode()[:12])


def with_entries_apart(text: Text) -> Text:
    """An entry of such a file ends its window, even without a full stop."""
    return Text(text.name, [_END.sub("\0", text.whole)], True) if text.is_apertium else text
