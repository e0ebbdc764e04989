"""Measures whole processes, for every benchmark here."""

from __future__ import annotations

import os
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

SHARED = Path(__file__).resolve().parents[2] / "shared"
GRAMPROVE = [sys.executable, "-m", "gramprove"]


@dataclass(frozen=True)
class Measurement:
    wall: float
    cpu: float
    """Seconds, worker processes included."""
    megabytes: float
    """Peak resident memory of the largest process."""
    status: int


def measure(
    command: Sequence[str | Path], stdin: str | Path = os.devnull, stdout: str | Path = os.devnull
) -> Measurement:
    with open(stdin, "rb") as source, open(stdout, "wb") as sink:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdin=source, stdout=sink, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - started
    process.returncode = os.waitstatus_to_exitcode(status)
    cpu = usage.ru_utime + usage.ru_stime
    return Measurement(wall, cpu, usage.ru_maxrss / 1024, process.returncode)


def print_row(*cells: object) -> None:
    """One row of a Markdown table, ready for docs/figures.md."""
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*titles: str) -> None:
    print_row(*titles)
    print("|" + "---|" * len(titles))
