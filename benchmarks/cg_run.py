"""`cg run` beside vislcg3, as whole processes. It also checks that their outputs are equal.

    python benchmarks/cg_run.py [--trace] [NAME ...]

NAME picks rows, as in `wild/cat`; `quijote` is the test of ten copies.
"""

from __future__ import annotations

import csv
import filecmp
import math
import os
import sys
import tempfile
from pathlib import Path

from measure import GRAMPROVE, SHARED, Measurement, measure, print_header, print_row

from gramprove.files import read_lines

DATA = SHARED / "data/cg"
FEWEST_TOKENS = 15_000


def run(command: list[str | Path], source: Path, sink: Path) -> Measurement:
    result = measure(command, source, sink)
    if result.status:
        sys.exit(f"{command} ended with status {result.status}")
    return result


def write_corpus(corpus: Path, sink: Path, *, tokens: float = math.inf, copies: int = 1) -> None:
    """Line by line, since a child's peak memory starts from that of this process."""
    with open(sink, "w", encoding="utf-8") as stream:
        for _ in range(copies):
            count = 0
            for line in read_lines(corpus):
                count += line.startswith('"<')
                if count > tokens:
                    break
                stream.write(line + "\n")


def compare(scratch: Path, flags: list[str], names: list[str]) -> bool:
    """Rows that are too short to time well run only if they are named."""
    with open(DATA / "baseline.tsv", encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    print_header(
        *("Grammar", "Tokens", "vislcg3, s", "gramprove, s"),
        *("Wall ratio", "CPU ratio", "MB", "Same output"),
    )
    source, theirs, ours = scratch / "input", scratch / "theirs", scratch / "ours"
    are_equal = True
    for row in rows:
        name, tokens = row["grammar"], int(row["tokens"])
        if not (any(map(name.startswith, names)) if names else tokens > FEWEST_TOKENS):
            continue
        write_corpus((DATA / name).with_name(row["corpus"].split()[0]), source, tokens=tokens)
        arguments = [*flags, "-g", DATA / name]
        old = run(["vislcg3", *arguments], source, theirs)
        new = run([*GRAMPROVE, "cg", "run", *arguments], source, ours)
        is_equal = filecmp.cmp(theirs, ours, shallow=False)
        filecmp.clear_cache()
        are_equal &= is_equal
        print_row(
            *(name, f"{tokens:,}", f"{old.wall:.2f}", f"{new.wall:.2f}"),
            *(f"{new.wall / old.wall:.2f}", f"{new.cpu / old.cpu:.2f}", f"{new.megabytes:.0f}"),
            "yes" if is_equal else "NO",
        )
    return are_equal


def scale(scratch: Path) -> None:
    print_header("Don Quijote", "Wall, s", "CPU, s", "MB")
    source = scratch / "input"
    for copies in (1, 10):
        write_corpus(DATA / "thesis/spa/corpus.cg.xz", source, copies=copies)
        command = [*GRAMPROVE, "cg", "run", "-g", DATA / "thesis/spa/grammar.rlx"]
        result = run(command, source, Path(os.devnull))
        print_row(
            f"x {copies}", f"{result.wall:.2f}", f"{result.cpu:.2f}", f"{result.megabytes:.0f}"
        )


def main() -> None:
    flags = [word for word in sys.argv[1:] if word.startswith("-")]
    names = [word for word in sys.argv[1:] if word not in flags]
    with tempfile.TemporaryDirectory() as folder:
        # An installed package has its bytecode.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = folder
        spanish = DATA / "thesis/spa/grammar.rlx"
        measure([*GRAMPROVE, "cg", "run", "-g", spanish, "-I", spanish.with_name("corpus.cg.xz")])
        are_equal = names == ["quijote"] or compare(Path(folder), flags, names)
        if not names or "quijote" in names:
            print()
            scale(Path(folder))
    sys.exit(not are_equal)


if __name__ == "__main__":
    main()
