import importlib
import json

import pytest

from gramprove import gf

from support import ROOT
from support.browser import chromium, visit  # noqa: F401

EXAMPLES = ROOT / "examples/gf"
FILES = {
    "good": EXAMPLES / "good/Nouns.pgf",
    "flawed": EXAMPLES / "flawed/Nouns.pgf",
    "features": EXAMPLES / "features/Feat.pgf",
    "pets": EXAMPLES / "pets.cf",
    "optimized": ROOT / "tests/gf/data/optimized/Nouns.pgf",
    "split": ROOT / "tests/gf/data/split/Nouns.pgf",
}


@pytest.fixture
def file():
    """The paths of the small grammars, by short name."""
    return FILES


@pytest.fixture
def load():
    def by_name(name, *languages):
        return gf.load_grammar(FILES[name], languages=languages or None)

    return by_name


@pytest.fixture
def written(tmp_path):
    """Loads a context-free grammar from its text."""

    def load_text(source, name="toy.cfg"):
        (tmp_path / name).write_text(source, "utf-8")
        return gf.load_grammar(tmp_path / name)

    return load_text


@pytest.fixture
def gf_json(gramprove):
    def run(*arguments):
        outcome = gramprove("gf", *arguments, "--format", "json")
        assert outcome.status in (0, 1), outcome.err
        document = json.loads(outcome.out)
        assert document["version"] == 1
        return document

    return run


@pytest.fixture
def mutants(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    return importlib.import_module("gf_mutants")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    """Some options write org files to the current folder."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def case():
    """The path of a small grammar that once showed a fault, such as `zoo/new/Zoo`."""
    return (ROOT / "tests/gf/data/cases").joinpath


@pytest.fixture
def category_mutants(mutants):
    return importlib.import_module("gf_category_mutants")
