"""Compiled analysers, which their own toolkits print as AT&T text."""

from __future__ import annotations

import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

from gramprove.cg.lexicon.formats.att import TOKENISER_HELP, read_att
from gramprove.cg.lexicon.source import Source
from gramprove.errors import InputError
from gramprove.files import read_bytes, read_lines

_SECONDS = 600
_HEADER_BYTES = 4096
_TOKENISER = b"\0count-patterns\0"
"""A setting in the header that hfst-pmatch2fst writes."""


class Printer(NamedTuple):
    toolkit: str
    program: str
    options: tuple[str, ...]
    packages: str


LTTOOLBOX = Printer("lttoolbox", "lt-print", ("-H",), "lttoolbox and lttoolbox-dev")
HFST = Printer("HFST", "hfst-fst2txt", (), "hfst")


def read_compiled(path: str, printer: Printer) -> Source:
    content = read_bytes(path)
    if _TOKENISER in content[:_HEADER_BYTES]:
        raise InputError("this is a tokeniser for hfst-tokenise", help=TOKENISER_HELP)
    program = shutil.which(printer.program)
    if program is None:
        raise InputError(
            f"reading a compiled {printer.toolkit} analyser needs {printer.program}",
            help=f"install {printer.toolkit} (Debian: {printer.packages}), or give the AT&T text "
            f"that {printer.program} writes on another machine",
        )
    with tempfile.TemporaryDirectory() as folder:
        binary, text = Path(folder, "analyser"), Path(folder, "analyser.att")
        binary.write_bytes(content)
        del content
        with text.open("wb") as sink:
            try:
                done = subprocess.run(
                    [program, *printer.options, binary],
                    stdin=subprocess.DEVNULL,
                    stdout=sink,
                    stderr=subprocess.PIPE,
                    timeout=_SECONDS,
                    check=False,
                )
            except subprocess.TimeoutExpired:
                raise InputError(f"{printer.program} took over {_SECONDS} s, the limit") from None
        if done.returncode:
            said = " ".join(done.stderr.decode(errors="replace").split())[:200]
            raise InputError(f"{printer.program} cannot read the file: {said or 'it crashed'}")
        return read_att(read_lines(text))
