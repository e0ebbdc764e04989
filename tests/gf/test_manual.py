"""The examples in the manual do what they say. `...` stands for any lines."""

import shutil
from pathlib import Path

import pytest

from gramprove import gf

from support import ROOT, manual


def blocks(kind):
    return manual.blocks(kind, "docs/gf*.md")


@pytest.fixture(autouse=True)
def examples(in_scratch_folder):
    shutil.copytree(ROOT / "examples/gf", "examples/gf")
    (review,) = blocks("review")
    Path("NounsSpa.review.json").write_text(review, "utf-8")


@pytest.mark.parametrize("block", blocks("console"), ids=lambda block: block.split()[3])
def test_commands(gramprove, block):
    manual.check_session(gramprove, block)


def test_python():
    (block,) = blocks("python")
    exec(block, {})


def test_the_snapshot_holds_for_the_good_grammar(load):
    (block,) = blocks("snapshot")
    Path("snapshot").write_text(block, "utf-8")
    findings = gf.check_snapshot(load("good", "Eng", "Spa"), "snapshot")
    assert [finding.code.name for finding in findings] == ["incomplete-snapshot"]
    gf.update_snapshot(load("good", "Eng", "Spa"), "snapshot")
    assert block.partition("\n\n")[2] in Path("snapshot").read_text("utf-8")


def test_every_public_name_exists_and_is_documented():
    assert [name for name in gf.__all__ if not getattr(gf, name).__doc__] == []
