"""The shared Constraint Grammars, and seeded edits of them."""

from __future__ import annotations

import lzma
import random
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from measure import SHARED

from gramprove.cg.questions.edits import Edit, edited
from gramprove.cg.syntax.model import Grammar

DATA = SHARED / "data" / "cg"


def grammar_files() -> dict[str, Path]:
    files = [*DATA.glob("*/*/grammar.rlx"), *DATA.glob("wild/*/grammar.cg3")]
    return {str(f.parent.relative_to(DATA)): f for f in sorted(files) if "suite" not in f.parts}


def project_files() -> dict[str, Path]:
    """The grammars of whole projects, less those that others only include."""
    folder = SHARED / "data" / "cg-projects"
    files = sorted([*folder.rglob("*.rlx"), *folder.rglob("*.cg3")])
    texts = "\n".join(file.read_text(encoding="utf-8") for file in files)
    included = {Path(name).name for name in re.findall(r"^INCLUDE\s+([^\s;]+)", texts, flags=re.M)}
    return {
        f"{f.relative_to(folder).parts[0]}/{f.name}": f for f in files if f.name not in included
    }


def unpacked(file: Path, folder: Path) -> Path:
    (plain := folder / file.stem).write_bytes(lzma.decompress(file.read_bytes()))
    return plain


def judge(grammar: Path, report: Path, corpus: Path | None) -> int:
    """The number of faults that the independent judge finds. They are shown on standard error."""
    command = [sys.executable, SHARED / "tools" / "judge_check.py", grammar, report]
    command += ["--corpus", corpus] if corpus else []
    output = subprocess.run(command, capture_output=True, text=True).stdout
    faults = int(re.findall(r"^(\d+) faults", output, flags=re.M)[-1])
    if faults:
        print(output[:3000], file=sys.stderr)
    return faults


def one_rule_edits(grammar: Grammar, count: int, seed: int = 0) -> Iterator[Grammar]:
    """The grammar with one rule deleted, or with one test dropped, moved or made (un)careful."""
    chance = random.Random(seed)
    rules = [rule for rule in grammar.rules if rule.tests and rule.span.file == grammar.file]
    while count:
        rule = chance.choice(rules)
        text = grammar.text_of(rule.span)
        test = grammar.text_of(chance.choice(rule.tests).span)
        new = chance.choice(
            [
                "",
                text.replace(f"({test})", "", 1),
                text.replace(test, re.sub(r"\d", lambda m: str(int(m[0]) + 1), test, count=1), 1),
                text.replace(test, re.sub(r"(\d)(C?) ", _toggled, test, count=1), 1),
                text.replace(f"({test})", f"(NEGATE {test})", 1),
            ]
        )
        changed = edited(grammar, [Edit(grammar.file, rule.span.start, rule.span.end, new)])
        if changed and new != text:
            count -= 1
            yield changed


def _toggled(position: re.Match[str]) -> str:
    return f"{position[1]}{'' if position[2] else 'C'} "
