"""`cg proc` in the place of cg-proc in Debian's Apertium modes: `cg_modes.py [MODE...]`.

Each mode translates real text twice: as it is, and with `-z` and a NUL after every tenth sentence.
At each cg-proc, both programs get the same input, compiled grammar and flags. The exit status is 1
if any output differs.
"""

from __future__ import annotations

import lzma
import re
import shlex
import subprocess
import sys
import tempfile
from itertools import cycle
from pathlib import Path

from cg_data import DATA
from measure import GRAMPROVE, measure, print_header, print_row

MODES = Path("/usr/share/apertium/modes")
WORDS = 20_000
CORPORA = {
    "nld-afr": "nld",
    "br-fr": "bre",
    "spa-cat": "spa",
    "cat-spa": "cat",
    "dan-nno": "dan",
    "nob-dan": "nob",
    "nob-nno": "nob",
    "nno-nob": "nob",
}
TRANSLATED_FIRST = {"nno-nob": "nob-nno"}
"""There is no corpus of Nynorsk."""


def output_of(command: list[str], text: bytes) -> bytes:
    return subprocess.run(command, input=text, capture_output=True, check=True).stdout


def sentences(mode: str) -> list[bytes]:
    """At least WORDS words, not counting punctuation. A short corpus begins again."""
    corpus = lzma.decompress((DATA / "wild" / CORPORA[mode] / "corpus.cg.xz").read_bytes()).decode()
    forms = " ".join(re.findall(r'^"<(.*)>"', corpus, flags=re.M))
    chosen, words = [], 0
    for sentence in cycle(re.split(r"(?<= [.?!]) ", forms)):
        chosen.append(re.sub(r" ([.,?!])", r"\1", sentence).encode() + b"\n")
        words += sum(any(map(str.isalpha, word)) for word in sentence.split())
        if words >= WORDS * (1.05 if mode in TRANSLATED_FIRST else 1):
            break
    if mode in TRANSLATED_FIRST:
        translated = output_of(["apertium", "-u", TRANSLATED_FIRST[mode]], b"".join(chosen))
        return translated.splitlines(keepends=True)
    return chosen


def stages(mode: str, *flags: str) -> list[list[str]]:
    """The mode's commands up to its last cg-proc, filled in as `apertium` does."""
    pipeline = output_of(
        ["apertium-wblank-mode", *flags, str(MODES / f"{mode}.mode")], b""
    ).decode()
    commands = [
        shlex.split(part) for part in pipeline.replace("$1", "-g").replace("$2", "").split("|")
    ]
    last = max(place for place, command in enumerate(commands) if command[0] == "cg-proc")
    return commands[: last + 1]


def compare(commands: list[list[str]], text: bytes, folder: Path) -> list[tuple[str, ...]]:
    """For each cg-proc: its arguments, its cohorts, whether the outputs agree, and both times."""
    rows = []
    source, theirs, ours = folder / "input", folder / "theirs", folder / "ours"
    for command in commands:
        if command[0] != "cg-proc":
            text = output_of(command, text)
            continue
        source.write_bytes(text)
        old = measure(command, source, theirs)
        new = measure([*GRAMPROVE, "cg", "proc", *command[1:]], source, ours)
        cohorts = len(re.findall(rb"(?<!\\)\^", text))
        text = theirs.read_bytes()
        is_same = old.status == new.status == 0 and ours.read_bytes() == text
        arguments = " ".join([*command[1:-1], Path(command[-1]).name])
        verdict = "identical" if is_same else "DIFFERENT"
        rows.append((f"`{arguments}`", f"{cohorts:,}", verdict, f"{old.cpu:.2f}", f"{new.cpu:.2f}"))
    return rows


def main() -> int:
    print_header(
        *("Mode", "Words", "Arguments", "Cohorts", "Output"),
        *("cg-proc, CPU s", "`cg proc`, CPU s", "Output with `-z`"),
    )
    differs = False
    for mode in sys.argv[1:] or CORPORA:
        lines = sentences(mode)
        words = sum(any(map(str.isalpha, word)) for word in b"".join(lines).decode().split())
        requests = [b"".join(lines[start : start + 10]) for start in range(0, len(lines), 10)]
        whole = output_of(["apertium-destxt"], b"".join(lines))
        flushed = b"".join(output_of(["apertium-destxt"], each) + b"\0" for each in requests)
        with tempfile.TemporaryDirectory() as folder:
            rows = compare(stages(mode), whole, Path(folder))
            flushed_rows = compare(stages(mode, "-z"), flushed, Path(folder))
        for row, flushed_row in zip(rows, flushed_rows, strict=True):
            print_row(mode, f"{words:,}", *row, flushed_row[2])
            differs |= "DIFFERENT" in (*row, *flushed_row)
    return int(differs)


if __name__ == "__main__":
    sys.exit(main())
