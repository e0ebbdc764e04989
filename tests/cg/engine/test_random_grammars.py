"""Both interpreters against vislcg3, and against each other, on dense random grammars."""

import random

import pytest

from gramprove.cg.engine.state import LoopError
from gramprove.cg.engine.tuned import screen
from gramprove.errors import InputError

from support.cg_run import engine, vislcg3
from support.random_cg import FEATURES, RandomCg


@pytest.fixture(autouse=True)
def screen_as_in_large_grammars(monkeypatch):
    monkeypatch.setattr(screen, "MANY_RULES", 0)


def agrees_with_vislcg3(tmp_path, seed, features, **options):
    """False if the grammar loops, or vislcg3 refuses it."""
    case = RandomCg(seed, features)
    grammar, text = case.grammar(), case.text()
    options["trace"] = seed % 4 > 0
    flags = []
    for name, value in options.items():
        if value is not False:
            flags += ["--" + name.replace("_", "-")] + [str(value)] * (value is not True)
    (tmp_path / "grammar.cg3").write_text(grammar, "utf-8")
    try:
        outputs = [engine(grammar, plain=plain, **options).run(text) for plain in (True, False)]
    except LoopError:
        return False
    except InputError:
        outputs = []
    theirs = vislcg3(tmp_path / "grammar.cg3", text, *flags, seconds=30)
    if theirs.returncode:
        return False
    assert outputs == [theirs.stdout.decode()] * 2, f"seed {seed}:\n{grammar}"
    return True


@pytest.mark.parametrize("feature", ["none", *FEATURES])
def test_each_construct_runs_as_in_vislcg3(tmp_path, feature):
    assert sum(agrees_with_vislcg3(tmp_path, seed, [feature]) for seed in range(100, 115)) >= 9


def test_mixed_constructs_run_as_in_vislcg3(tmp_path):
    mixes = {seed: random.Random(seed).sample(FEATURES, 4) for seed in range(1000, 1100)}
    assert sum(agrees_with_vislcg3(tmp_path, *mix) for mix in mixes.items()) >= 80


@pytest.mark.parametrize(
    ("options", "features"),
    [
        ({"unsafe": True}, ["removed"]),
        ({"always_span": True}, ["spanning"]),
        ({"num_windows": 1}, ["spanning"]),
        ({"no_pass_origin": True}, ["positions"]),
        ({"soft_limit": 3, "hard_limit": 5}, ["spanning"]),
        ({"max_runs": 1}, ["editing"]),
        ({"no_mappings": True, "no_corrections": True}, ["editing"]),
        ({"no_before_sections": True, "no_after_sections": True}, []),
        ({"split_mappings": True, "unique_tags": True}, ["mapping"]),
        ({"show_end_tags": True}, ["mapping", "delimit"]),
        ({"ordered": True}, ["editing"]),
        ({"dry_run": True}, ["editing"]),
        ({"no_magic_readings": True}, ["static", "mapping"]),
        ({"trace_encl": True, "trace_no_removed": True}, ["enclosures"]),
        ({"dep_allow_loops": True, "dep_original": True}, ["dependencies"]),
        ({"dep_delimit": 10, "unicode_tags": True}, ["dependencies"]),
    ],
    ids=lambda value: "+".join(value),
)
def test_flags_mean_what_they_do_in_vislcg3(tmp_path, options, features):
    assert sum(agrees_with_vislcg3(tmp_path, seed, features, **options) for seed in range(8)) >= 4


def test_the_fast_path_equals_the_plain_interpreter():
    compared = 0
    for seed in range(150):
        case = RandomCg(seed, random.Random(seed).sample(FEATURES, 3))
        grammar, text = case.grammar(rules=14), case.text()
        try:
            plain = engine(grammar, trace=True, plain=True).run(text)
        except InputError:
            continue
        assert engine(grammar, trace=True).run(text) == plain, f"seed {seed}:\n{grammar}"
        compared += 1
    assert compared >= 100
