"""Real grammars on the start of real texts. benchmarks/cg_run.py compares the whole of each."""

import re
from itertools import islice

import pytest

from gramprove.cg.engine.api import Engine
from gramprove.cg.engine.options import RunOptions
from gramprove.cg.syntax.parser import load_grammar
from gramprove.files import read_text

from support import shared
from support.cg_run import cg_proc, vislcg3

TOKENS = {
    "thesis/fin/grammar.rlx": 10_000,
    "thesis/nld/grammar.rlx": 20_000,
    "thesis/spa/grammar.rlx": 40_000,
    "thesis/spa/grammar.19.rlx": 20_000,
    "thesis/spa/grammar.261.rlx": 20_000,
    "wild/bre/grammar.rlx": 15_000,
    "wild/cat/grammar.rlx": 20_000,
    "wild/dan/grammar.rlx": 5_000,
    "wild/deu/grammar.rlx": 6_000,
    "wild/eng/grammar.rlx": 15_000,
    "wild/fin-giella/grammar.cg3": 2_000,
    "wild/kal/grammar.cg3": 100,
    "wild/kaz/grammar.rlx": 20_000,
    "wild/nld/grammar.rlx": 20_000,
    "wild/nob/grammar.rlx": 3_000,
    "wild/rus/grammar.rlx": 8_000,
    "wild/sme/grammar.cg3": 3_000,
    "wild/spa/grammar.rlx": 25_000,
}


def corpus(name, tokens):
    text = read_text(shared(f"data/cg/{name}").with_name("corpus.cg.xz"))
    beyond = next(islice(re.finditer(r'^"<', text, re.MULTILINE), tokens, None), None)
    return text[: beyond.start()] if beyond else text


def assert_same_windows(ours, theirs):
    for our_window, their_window in zip(ours.split("\n\n"), theirs.split("\n\n"), strict=True):
        assert our_window == their_window


@pytest.mark.parametrize("name", TOKENS)
def test_the_output_is_that_of_vislcg3(name):
    text, path = corpus(name, TOKENS[name]), shared(f"data/cg/{name}")
    grammar = load_grammar(path)
    for flags in ([], ["--trace"]):
        ours = Engine(grammar, RunOptions(trace=bool(flags))).run(text)
        assert_same_windows(ours, vislcg3(path, text, *flags).stdout.decode())


@pytest.mark.parametrize("name", ["wild/kaz/grammar.rlx", "wild/spa/grammar.rlx"])
def test_the_plain_interpreter_agrees_on_real_text(name):
    text, path = corpus(name, 1500), shared(f"data/cg/{name}")
    ours = Engine(load_grammar(path), RunOptions(trace=True, plain=True)).run(text)
    assert_same_windows(ours, vislcg3(path, text, "--trace").stdout.decode())


def test_apertium_output_is_that_of_cg_proc(tmp_path):
    path = shared("data/cg/thesis/spa/grammar.rlx")
    text = read_text(path.with_name("gold-input.apertium.xz"))
    ours = Engine(load_grammar(path), RunOptions(trace=True)).run_apertium(text)
    assert ours.split("$") == cg_proc(path, text, "-t", scratch=tmp_path).stdout.decode().split("$")
