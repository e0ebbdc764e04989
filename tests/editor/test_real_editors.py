"""Neovim and Emacs, each set up by its file in editors/, and the extension's manifest."""

import json
import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

from gramprove import __version__
from gramprove.cg.syntax.parser import RESERVED_WORDS

from support import ROOT, missing_oracle, program

HERE, EDITORS = Path(__file__).parent, ROOT / "editors"
GRAMMAR = "apertium-eng.eng.rlx"


def neovim():
    set_up, drive = EDITORS / "neovim/gramprove.lua", HERE / "drive_neovim.lua"
    return [program("nvim", "neovim"), "--headless", "-n", "-u", set_up, GRAMMAR, "-S", drive]


def emacs():
    start = [program("emacs", "emacs-nox"), "--batch", "-f", "package-initialize"]
    for library, package in (("eglot", "elpa-eglot"), ("cg", "cg3")):
        if subprocess.run([*start, "-l", library], capture_output=True).returncode:
            missing_oracle(f"needs {library}.el (Debian: {package})")
    return [*start, "-l", EDITORS / "emacs/gramprove.el", "-l", HERE / "drive_emacs.el"]


@pytest.mark.parametrize("command", [neovim, emacs])
def test_a_user_mends_an_example_renames_a_set_and_asks_why(command, tmp_path):
    folder = shutil.copytree(ROOT / "examples/cg/project", tmp_path / "giella ŋ")
    settings = '[cg.check]\nlexicon = "apertium-eng.eng.dix"\nselect = "dead-rule"\n'
    (folder / "gramprove.toml").write_text(settings)
    environment = {name: value for name, value in os.environ.items() if "XDG_" not in name} | {
        "PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"],
        "HOME": str(tmp_path),
        "LC_ALL": "C.UTF-8",
    }
    subprocess.run(
        command(), cwd=folder, env=environment, stdin=subprocess.DEVNULL, timeout=300, check=True
    )
    seen = json.loads((folder / "seen.json").read_text("utf-8"))
    assert seen.get("fault") is None
    line, message = seen["diagnostic"]
    assert line == 21 and "line 20 does not fire on its example" in message
    assert "the scan for `Det` stops at `long`" in seen["hover"]
    mended = (folder / GRAMMAR).read_text("utf-8").replace("(*) - Adj", "Noun")
    assert seen["text"].strip() == mended.replace("Modal", "Módal").strip()
    assert "(-1C Módal) fails" in seen["why"]


def test_no_setting_of_the_extension_is_a_projects_to_choose():
    manifest = json.loads((EDITORS / "vscode/package.json").read_text("utf-8"))
    settings = manifest["contributes"]["configuration"]["properties"]
    assert {name: each["scope"] for name, each in settings.items()} == {"gramprove.path": "machine"}
    assert manifest["version"] == __version__


def test_the_textmate_grammar_has_every_keyword():
    grammar = (EDITORS / "vscode/cg3.tmLanguage.json").read_text("utf-8")
    assert RESERVED_WORDS - set(re.findall(r"[A-Z][A-Z_-]+", grammar)) == set()
