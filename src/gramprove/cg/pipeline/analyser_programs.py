"""Runs an analyser program on many texts, with one start."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import subprocess
from collections.abc import Sequence
from itertools import groupby

from gramprove.cg.stream.texts import Text
from gramprove.errors import InputError
from gramprove.files import open_bytes
from gramprove.kinds import Kind, kind_of_bytes

Programs = list[list[str]]
"""Each reads what the one before it writes."""

_SECONDS = 600
_HEAD_BYTES = 2**16
_PARTING = "zqxjvkqzx"
"""A word between two texts. Not every program passes a NUL on."""
_APERTIUM_PARTING = re.compile(rf"\^{_PARTING}/[^$]*\$")
_CG_PARTING = re.compile(rf"(?:^.*{_PARTING}.*\n)+", re.MULTILINE)
_RESERVED = re.compile(r"[][\\^$/<>@{}]")


def programs_for(lexicon: str) -> Programs | None:
    """The installed tool that reads this file, if it is such a binary."""
    with open_bytes(lexicon) as stream:
        head = stream.read(_HEAD_BYTES)
    kind, file, command = kind_of_bytes(head), os.path.abspath(lexicon), None
    if kind is Kind.LTTOOLBOX or (".automorf.bin" in lexicon and b"\0" in head):
        # lttoolbox writes a letter as two bytes, the first being `@`.
        command = ["lt-proc", "-w", *["-e"] * (b"only-L" in head.replace(b"@", b"")), file]
    elif kind is Kind.HFST and b"\0count-patterns\0" in head:
        command = ["hfst-tokenise", "-g", file]
    elif kind is Kind.HFST and b"HFST_OL" in head and len(re.findall(rb"\0<\w+>(?=\0)", head)) > 1:
        command = ["hfst-proc", "-w", file]
    return [command] if command and shutil.which(command[0]) else None


def parse_programs(command: str) -> Programs:
    """Quotes and `|` work as in a shell, and nothing else does."""
    lexer = shlex.shlex(command, posix=True, punctuation_chars="|")
    lexer.whitespace_split, lexer.commenters = True, ""
    try:
        programs = [list(words) for is_bar, words in groupby(lexer, "|".__eq__) if not is_bar]
    except ValueError as error:
        raise InputError(f"--analyser: {error}") from None
    if not programs:
        raise InputError("--analyser names no program")
    return programs


def analyse_with(programs: Programs, texts: Sequence[str]) -> list[Text]:
    if os.path.basename(programs[0][0]) in ("lt-proc", "hfst-proc"):
        texts = [_RESERVED.sub(r"\\\g<0>", text) for text in texts]
    data = "".join(f"{text}\n{_PARTING}\n" for text in texts).encode(errors="replace")
    for command in programs:
        data = _run(command, data)
    output = data.decode(errors="replace")
    is_apertium = _APERTIUM_PARTING.search(output) is not None
    *parts, _ = (_APERTIUM_PARTING if is_apertium else _CG_PARTING).split(output)
    if len(parts) != len(texts) or not (is_apertium or '"<' in output):
        raise InputError(
            f"{programs[-1][0]} wrote no analysed words in the CG or the Apertium format",
            help="an analyser reads raw text, as in --analyser 'lt-proc -w spa.automorf.bin'",
        )
    return [Text("<analyser>", [part], is_apertium) for part in parts]


def _run(command: list[str], data: bytes) -> bytes:
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=_SECONDS)
    except OSError as error:
        raise InputError(f"{command[0]} cannot be started: {error.strerror}") from None
    except subprocess.TimeoutExpired:
        raise InputError(f"{command[0]} took over {_SECONDS} s, the limit") from None
    if done.returncode:
        said = " ".join(done.stderr.decode(errors="replace").split())[:200]
        raise InputError(f"{command[0]} failed: {said or 'it crashed'}")
    return done.stdout
