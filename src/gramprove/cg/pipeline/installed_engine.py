"""The user's own vislcg3, which is the one on the PATH."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass

from gramprove.cg.engine.options import options_of
from gramprove.cg.syntax.model import Grammar, RuleType
from gramprove.cg.syntax.releases import CG3_13, CG3_16, Release
from gramprove.errors import InputError

_FLUSH = "<STREAMCMD:FLUSH>\n"
_SECONDS = 600
_PASSED_ON = ("unsafe", "no_pass_origin")
_NAMES_A_FILE = re.compile(r"(?<!\S)-(?:-std|-gram|-prof|[a-zA-Z]*[gIOE])")


@dataclass(frozen=True)
class InstalledEngine:
    program: str
    version: tuple[int, ...]

    @staticmethod
    def find() -> InstalledEngine | None:
        program = shutil.which("vislcg3")
        said = _run([program, "--version"], "").stdout if program else b""
        found = re.search(rb"version (\d+)\.(\d+)\.(\d+)", said)
        return (
            InstalledEngine(program, tuple(map(int, found.groups()))) if program and found else None
        )

    def __str__(self) -> str:
        return "vislcg3 " + ".".join(map(str, self.version))

    @property
    def release(self) -> Release:
        """The nearer one: most of the differences came with 1.4."""
        return CG3_13 if self.version < (1, 4) else CG3_16

    def traces(self, grammar: Grammar, texts: Sequence[str]) -> list[str | None]:
        """What it prints for each text with --trace; None where it crashes."""
        options = options_of(grammar)
        flags = [f"--{name.replace('_', '-')}" for name in _PASSED_ON if getattr(options, name)]
        command = [self.program, "--trace", *flags, "-g", os.path.abspath(grammar.file)]
        outputs: list[str | None] = []
        while len(outputs) < len(texts):
            done = _run(command, "".join(text + _FLUSH for text in texts[len(outputs) :]))
            outputs += done.stdout.decode(errors="replace").split(_FLUSH)[:-1]
            if len(outputs) < len(texts):
                self._check_reads(command, grammar)
                outputs.append(None)
        return outputs

    def _check_reads(self, command: list[str], grammar: Grammar) -> None:
        if (done := _run(command, "")).returncode:
            errors = re.findall(r"Error: (.*)", done.stderr.decode(errors="replace"))
            cause = errors[0][:200] if errors else "it crashed"
            advice = "this grammar needs a later CG-3" if grammar.newer_syntax else None
            raise InputError(f"{self} cannot read the grammar: {cause}", grammar.file, help=advice)


def check_safe_to_run(grammar: Grammar) -> None:
    """vislcg3 does what a grammar says, and gramprove lets none start a program or name a file."""
    for rule in grammar.rules:
        if rule.type is RuleType.EXTERNAL:
            message = "--confirm would make vislcg3 start the program that this rule names"
            raise InputError(message, rule.span.file, rule.line)
    for statement in grammar.outline.statements:
        span, text = statement.span, grammar.text_of(statement.span)
        is_odd = _NAMES_A_FILE.search(re.sub("[\"'\\\\]", "", text)) or grammar.flags.unread
        if statement.keyword.startswith("CMDARGS") and is_odd:
            message = "--confirm does not pass on flags that are unknown or name a file"
            raise InputError(message, span.file, span.line)
        if statement.keyword == "INCLUDE" and ("$(" in text or "`" in text):
            raise InputError("--confirm does not pass on a command in a path", span.file, span.line)
    if options_of(grammar).input_format != "cg" or options_of(grammar).output_format != "cg":
        raise InputError("--confirm needs the CG format, which CMDARGS changes", grammar.file)


def _run(command: list[str], text: str) -> subprocess.CompletedProcess[bytes]:
    try:
        return subprocess.run(
            command, input=text.encode(errors="replace"), capture_output=True, timeout=_SECONDS
        )
    except OSError as error:
        raise InputError(f"{command[0]} cannot be started: {error.strerror}") from None
    except subprocess.TimeoutExpired:
        raise InputError(f"{command[0]} took over {_SECONDS} s, the limit") from None
