"""vislcg3 and cg-proc as oracles, and a short notation for CG streams."""

import subprocess

from gramprove.cg.engine.api import Engine
from gramprove.cg.engine.options import RunOptions
from gramprove.cg.syntax.parser import parse_grammar

from support import cg3_16, program


def stream(words):
    """`x k/y | n+v` is a cohort with two readings, then one whose reading has a subreading."""
    lines = []
    for word in words.split("|"):
        lines.append('"<w>"')
        for reading in word.split("/"):
            for depth, tags in enumerate(reading.split("+"), 1):
                lines.append("\t" * depth + f'"w" {tags.strip()}')
    return "\n".join(lines) + "\n"


def engine(grammar, cg3=None, **options):
    return Engine(parse_grammar(grammar, cg3=cg3), RunOptions(**options))


def vislcg3(grammar_file, text, *flags, seconds=900, cg3="1.3"):
    oracle = cg3_16.program("vislcg3") if cg3 == "1.6" else program("vislcg3", "cg3")
    command = [oracle, *flags, "-g", grammar_file]
    return subprocess.run(command, input=text.encode(), capture_output=True, timeout=seconds)


def cg_proc(grammar_file, text, *flags, scratch):
    compiled = scratch / "grammar.bin"
    subprocess.run(
        [program("cg-comp", "cg3"), grammar_file, compiled], capture_output=True, check=True
    )
    command = [program("cg-proc", "cg3"), *flags, compiled]
    return subprocess.run(command, input=text.encode(), capture_output=True, timeout=600)
