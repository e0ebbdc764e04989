"""Loading each shared lexicon, and what a cached one adds to `cg check`.

Arguments, such as `wild/spa`, choose lexicons by their folder. An argument that is a file, such
as a GiellaLT analyser, is loaded itself.
"""

from __future__ import annotations

import os
import sys
import tempfile
from pathlib import Path

from measure import GRAMPROVE, SHARED, Measurement, measure, print_header, print_row

DATA = SHARED / "data/cg"
CHECKED = ["thesis/nld", "thesis/spa"]
LOAD = """
import sys
from gramprove.cg.lexicon import load_lexicon
from gramprove.cg.syntax.parser import parse_grammar
load_lexicon(sys.argv[1]).vocabulary(parse_grammar("REMOVE (x) ;"))
"""


def succeeded(*command: str | Path) -> Measurement:
    result = measure(command)
    if result.status:
        sys.exit(f"{command[-1]}: exit status {result.status}")
    return result


def folder_of(path: Path) -> str:
    return path.parent.relative_to(DATA).as_posix()


def time_loading(lexicons: list[Path]) -> None:
    print_header("Lexicon", "First load, s", "Peak MB", "From the cache, s")
    for path in lexicons:
        first, again = (succeeded(sys.executable, "-c", LOAD, path) for _ in range(2))
        figures = f"{first.cpu:.1f}", f"{first.megabytes:.0f}", f"{again.cpu:.2f}"
        name = f"{folder_of(path)}/{path.stem}" if path.is_relative_to(DATA) else path.name
        print_row(name, *figures)


def time_checking(lexicons: list[Path]) -> None:
    print_header("Grammar", "`check`, s", "With its cached `.dix`, s", "Ratio")
    for path in lexicons:
        check = [*GRAMPROVE, "cg", "check", "-j1", "--fail-on=never", path.with_name("grammar.rlx")]
        plain, checked = succeeded(*check).cpu, succeeded(*check, "--lexicon", path).cpu
        print_row(folder_of(path), f"{plain:.1f}", f"{checked:.1f}", f"{checked / plain:.1f}")


def main() -> None:
    lexicons = sorted(
        path
        for kind in ("dix", "att", "expanded")
        for path in DATA.glob(f"*/*/lexicon.{kind}.xz")
        if not sys.argv[1:] or folder_of(path) in sys.argv[1:]
    )
    files = [path for path in map(Path, sys.argv[1:]) if path.is_file()]
    with tempfile.TemporaryDirectory() as cache:
        os.environ["GRAMPROVE_CACHE"] = cache
        time_loading(lexicons + files)
        print()
        time_checking([p for p in lexicons if folder_of(p) in CHECKED and ".dix" in p.suffixes])


if __name__ == "__main__":
    main()
