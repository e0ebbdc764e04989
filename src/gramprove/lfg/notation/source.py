"""The text of a grammar's file, or of a list that goes with it."""

from __future__ import annotations

import re
import unicodedata

from gramprove import files
from gramprove.errors import InputError

MAX_FILE_BYTES = 64 * 2**20

_DECLARED_ENCODING = re.compile(rb"CHARACTERENCODING\s+([\w-]+)")


def read_source(
    path: files.StrPath,
    encoding: str | None,
    fallback: str | None = None,
    *,
    limit: int = MAX_FILE_BYTES,
) -> str:
    """A file as composed Unicode. `fallback` is tried if there is no `encoding` and UTF-8 fails."""
    return decode_source(files.read_bytes(path, limit=limit), path, encoding, fallback)


def decode_source(
    data: bytes, path: files.StrPath, encoding: str | None, fallback: str | None
) -> str:
    try:
        text = files.decode(data, path, encoding)
    except InputError:
        declared = _DECLARED_ENCODING.search(data)
        fallback = declared[1].decode() if declared else fallback
        if encoding or not fallback:
            raise
        try:
            text = files.decode(data, path, fallback)
        except InputError as error:
            if error.problems[0].file:
                raise
            raise InputError(
                f"CHARACTERENCODING: {error.problems[0].message}",
                path,
                help="name the file's encoding with --encoding",
            ) from None
    # Joining files leaves byte-order marks in the middle.
    return unicodedata.normalize("NFC", text.replace("\ufeff", ""))
