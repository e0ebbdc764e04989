"""An earlier version of a grammar, with the files that it included, from git."""

from __future__ import annotations

import os
import subprocess
from pathlib import Path

from gramprove.cg.syntax.model import Grammar
from gramprove.cg.syntax.parser import parse_tolerantly
from gramprove.errors import InputError
from gramprove.files import decode

_SUFFIXES = {".cg3", ".rlx", ".cg", ".rle"}
_TWO_FILES = "or give two files: `gramprove cg diff OLD NEW`"


def grammar_at(revision: str, current: Grammar, encoding: str | None = None) -> Grammar:
    """A file that git does not know, such as a generated one, is taken as it is now."""
    file = os.path.realpath(current.file)
    top = _git(os.path.dirname(file), "rev-parse", "--show-toplevel")
    if top is None:
        raise InputError(
            "this file is in no git repository",
            current.file,
            help=f"run --since in a clone, {_TWO_FILES}",
        )
    root = os.path.realpath(os.fsdecode(top).removesuffix("\n"))
    listing = _git(root, "ls-tree", "-r", "-z", "--end-of-options", f"{revision}^{{tree}}")
    if listing is None:
        advice = "in CI, check out the history too, as with `fetch-depth: 0`"
        raise InputError(f"git knows no revision {revision}", current.file, help=advice)
    entries = (entry.split(b"\t", 1) for entry in listing.split(b"\0") if entry.startswith(b"100"))
    blobs = {
        str(Path(root, os.fsdecode(path))): about.split()[2].decode() for about, path in entries
    }
    if file not in blobs:
        advice = f"if all of it is new, use `gramprove cg check`; {_TWO_FILES}"
        raise InputError(f"this file is not in git at {revision}", current.file, help=advice)
    suffixes = _SUFFIXES | {Path(name).suffix for name in current.sources} - {""}
    gone = (name for name in blobs if Path(name).suffix in suffixes and not os.path.exists(name))
    texts: dict[str, str] = {}
    wanted = {*gone, *map(os.path.realpath, current.sources)}
    while fresh := wanted & blobs.keys() - texts.keys():
        for name in fresh:
            data = _git(root, "cat-file", "blob", blobs[name]) or b""
            texts[name] = decode(data, f"{os.path.relpath(name, root)} at {revision}", encoding)
        old = parse_tolerantly(texts[file], current.file, unsaved=texts, encoding=encoding)
        wanted = set(map(os.path.realpath, old.grammar.sources))
    if old.problems:
        first = old.problems[0]
        raise InputError(
            f"the old version does not parse: {first.message}",
            f"{first.file} at {revision}",
            first.line,
            help="compare with a revision at which it did",
        )
    return old.grammar


def _git(folder: str, *arguments: str) -> bytes | None:
    """Only commands that read objects: others may run programs that git's settings name."""
    try:
        done = subprocess.run(
            ["git", "-C", folder, *arguments], stdin=subprocess.DEVNULL, capture_output=True
        )
    except OSError:
        raise InputError("--since needs git", help=f"install it, {_TWO_FILES}") from None
    if b"dubious ownership" in done.stderr:
        raise InputError(" ".join(done.stderr.decode(errors="replace").split()))
    return None if done.returncode else done.stdout
