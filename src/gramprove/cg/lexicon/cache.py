"""Keeps surveys between runs, by the content of the lexicon."""

from __future__ import annotations

import hashlib
import pickle
import sys
from contextlib import suppress
from pathlib import Path

from gramprove import __version__
from gramprove.cg.lexicon.survey import Survey
from gramprove.errors import InputError
from gramprove.files import cache_directory, write_atomically

_KEPT_FILES = 24


def cache_file(path: str, encoding: str | None) -> Path | None:
    """None if the file cannot be read; the reader will say why."""
    try:
        with open(path, "rb") as stream:
            digest = hashlib.file_digest(stream, "sha256")
    except (OSError, ValueError):
        return None
    digest.update(f"\0{encoding}".encode(errors="replace"))
    return cache_directory() / "lexicons" / digest.hexdigest()[:40]


def load(file: Path) -> Survey | None:
    """None if it is missing, damaged, or made by other code."""
    with suppress(OSError):
        data = memoryview(file.read_bytes())
        if data[:32] == _seal(data[32:]):
            with suppress(OSError):
                file.touch()
            found: Survey = pickle.loads(data[32:])
            return found
    return None


def store(file: Path, survey: Survey) -> None:
    """A cache that cannot be written only costs time."""
    data = pickle.dumps(survey, pickle.HIGHEST_PROTOCOL)
    with suppress(OSError, InputError):
        file.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(file, _seal(data) + data)
        by_use = sorted(file.parent.glob("[0-9a-f]" * 40), key=lambda f: f.stat().st_mtime)
        for old in by_use[:-_KEPT_FILES]:
            old.unlink()


def _seal(data: bytes | memoryview) -> bytes:
    digest = hashlib.sha256(f"{__version__} {sys.version_info[:2]}".encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    digest.update(data)
    return digest.digest()
