"""The reader of compiled Constraint Grammars. Its seeds come from cg-comp."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from fuzz_targets import Target, files
from gramprove.cg.compiled import load_compiled
from gramprove.cg.engine.api import Engine
from gramprove.cg.engine.options import RunOptions

_TEXT = '"<a>"\n\t"a" n sg <W:5>\n\t"be" vblex m\n\t\t"b" f\n"<b>"\n\t"b" n m\n\t"b" v det\n'


def _run(file):
    Engine(load_compiled(file), RunOptions(trace=True)).run(_TEXT)


def _seeds():
    (everything,) = files("tests/cg/syntax/everything.cg3")
    sources = [
        everything.replace(b"EXTERNAL", b"#").replace(b"(there)", b"(END)"),
        *files("examples/cg/*.rlx"),
        *files("tests/cg/engine/cases_1_6/*/grammar.cg3")[::4],
    ]
    folders = (None, os.environ.get("GRAMPROVE_CG3_16"))
    compilers = {shutil.which("cg-comp", path=folder) for folder in folders} - {None}
    with tempfile.TemporaryDirectory() as folder:
        source, binary = Path(folder, "grammar.cg3"), Path(folder, "grammar.bin")
        for compiler in sorted(compilers):
            for text in sources:
                source.write_bytes(text)
                if not subprocess.run([compiler, source, binary], capture_output=True).returncode:
                    yield binary.read_bytes()


TARGETS = [Target("cg-compiled", _run, _seeds, ".bin")]
