"""`cg check --fix` on copies of the shared grammars, judged by vislcg3: `cg_fix.py [NAME...]`."""

from __future__ import annotations

import json
import lzma
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from cg_data import grammar_files
from measure import GRAMPROVE, print_header, print_row

CORPUS_LINES = 20_000
FLUSH = "<STREAMCMD:FLUSH>\n"


def run(*command: str | Path, text: str = "") -> str:
    return subprocess.run(command, input=text, capture_output=True, text=True).stdout


def main(names: list[str]) -> None:
    print_header("Grammar", "Rules deleted", "Errors reported", "Output on corpus and witnesses")
    for name in names:
        with tempfile.TemporaryDirectory() as scratch:
            original = grammar_files()[name]
            for file in original.parent.glob(f"*{original.suffix}"):
                shutil.copyfile(file, Path(scratch, file.name))
            check = [
                *GRAMPROVE,
                "cg",
                "check",
                copy := Path(scratch, original.name),
                "--format=json",
            ]
            before, after = json.loads(run(*check)), json.loads(run(*check, "--fix"))
            texts = [r.get("witness") or r.get("unblocked_witness") or "" for r in before["rules"]]
            for corpus in original.parent.glob("corpus.cg.xz"):
                lines = lzma.decompress(corpus.read_bytes()).decode().splitlines(keepends=True)
                texts.append("".join(lines[:CORPUS_LINES]))
            verdict = "not edited"
            if copy.read_bytes() != original.read_bytes():
                old, new = (
                    run("vislcg3", "-g", g, text=FLUSH.join(texts)) for g in (original, copy)
                )
                verdict = "not run" if not old else "the same" if old == new else "DIFFERENT"
            errors = sum(finding["severity"] == "error" for finding in before["findings"])
            print_row(name, len(before["rules"]) - len(after["rules"]), errors, verdict)


if __name__ == "__main__":
    main(sys.argv[1:] or list(grammar_files()))
