import re

import pytest

from gramprove import cg

from support import ROOT
from support.manual import blocks, check_session

PAGES = ("README.md", "docs/cg-check.md", "docs/cg-questions.md")


@pytest.fixture(autouse=True)
def in_checkout(monkeypatch):
    monkeypatch.chdir(ROOT)


@pytest.mark.parametrize("block", blocks("console", *PAGES), ids=lambda block: block.split()[3])
def test_commands(gramprove, block):
    check_session(gramprove, block)


@pytest.mark.parametrize("block", blocks("python", *PAGES), ids=lambda block: block.split()[-1])
def test_python(block):
    exec(block, {})


def test_every_link_leads_to_a_file():
    for page in (ROOT / "README.md", *ROOT.glob("docs/**/*.md")):
        for target in re.findall(r"\]\(([\w./-]+)(?:#[\w-]+)?\)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_every_public_name_exists_and_is_documented():
    assert [name for name in cg.__all__ if not getattr(cg, name).__doc__] == []
