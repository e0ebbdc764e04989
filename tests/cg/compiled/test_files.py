"""Compiled files made by hand: how the commands take them, and how bad ones are refused."""

import gzip
import random

import pytest

from gramprove.cg.compiled import load_compiled
from gramprove.cg.engine.api import Engine
from gramprove.errors import InputError

from support import ROOT
from support.cg_run import stream
from support.compiled_cg import compiled, handmade, rule, tag

SPECIAL, CASELESS, REGEX = 1 << 20, 1 << 11, 1 << 12
ADD, SETPARENT, WITH = 15, 32, 64
NEXT_IS_N = {0: 9, 2: 1, 4: 2}


@pytest.fixture
def saved(tmp_path):
    def save(content, name="grammar.bin"):
        (tmp_path / name).write_bytes(content)
        return tmp_path / name

    return save


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_run_and_proc_take_a_compiled_grammar_whatever_its_name(gramprove, saved, pack):
    grammar = saved(pack(handmade(steps=[NEXT_IS_N], rules=[rule(tests=[9])])), "grammar.rlx")
    run = gramprove(
        "cg", "run", "-t", "-g", grammar, "-I", saved(stream("n/v | n/v").encode(), "a")
    )
    assert run.out == '"<w>"\n\t"w" n\n;\t"w" v REMOVE:7\n"<w>"\n\t"w" n\n\t"w" v\n\n'
    proc = gramprove("cg", "proc", grammar, saved(b"^a/a<n>/a<v>$ ^b/b<n>/b<v>$", "b"))
    assert proc.out == "^a/a<n>$ ^b/b<n>/b<v>$"


@pytest.mark.parametrize("command", [["check"], ["why", "--rule", "7", "--text", "a"], ["test"]])
def test_commands_that_need_the_text_refuse_it(gramprove, saved, command):
    outcome = gramprove("cg", *command, saved(handmade()))
    assert outcome.status == 2
    assert "this is a compiled CG-3 grammar" in outcome.err
    assert "`gramprove cg run` and `cg proc`" in outcome.err


@pytest.mark.parametrize(
    ("revision", "cg3", "release"),
    [
        (10373, None, "1.3"),
        (13892, None, "1.3"),
        (13892, "1.6", "1.6"),
        (13893, None, "1.6"),
        (13898, None, "1.6"),
    ],
)
def test_the_revision_chooses_the_release(saved, revision, cg3, release):
    assert load_compiled(saved(handmade(revision=revision)), cg3=cg3).release.name == release


def test_1_3_cannot_run_a_later_format(saved):
    with pytest.raises(InputError, match="a later CG-3 compiled it"):
        load_compiled(saved(handmade(revision=13898)), cg3="1.3")


def test_the_mapping_prefix_cannot_be_changed(saved):
    assert load_compiled(saved(handmade()), mapping_prefix="@").mapping_prefix == "@"
    with pytest.raises(InputError, match="compiled with the mapping prefix @"):
        load_compiled(saved(handmade()), mapping_prefix="§")


def test_a_bit_that_early_versions_set_on_every_tag_makes_no_lvar(saved):
    content = handmade(
        revision=13891,
        tags=[tag(2, "V", SPECIAL | CASELESS | 1 << 22)],
        sets=[{0: 3, 3: ([], [(2, b"\1", [])])}],
        rules=[rule(fields={5: 3})],
    )
    assert Engine(load_compiled(saved(content))).run_apertium("^a/a<n>/a<v>$") == "^a/a<n>$"


def with_target(*sets):
    return handmade(sets=sets, rules=[rule(fields={5: sets[-1][0]})])


def with_test(*steps):
    return handmade(steps=steps, rules=[rule(tests=[steps[-1][0]])])


def doubled_sets(count):
    return [{0: number, 4: [3], 5: [number - 1] * 2} for number in range(3, 3 + count)]


def long_item(length):
    return [(0, b"\0", long_item(length - 1))] if length else []


BAD_FILES = {
    "too old: its format has revision 10043": handmade(revision=10043),
    "too new: its format has revision 13899": handmade(revision=13899),
    "cut short or damaged: it ends at byte 4": b"CG3B",
    "cut short or damaged: it ends at byte 16": b"CG3B\0\0\x36\x44\0\0\0\x08\xff\xff\xff\xff",
    "goes on after its end": handmade() * 2,
    "has unknown fields": handmade(tags=[{20: 0}]),
    "is not UTF-8": handmade(tags=[tag(2, (1, b"\xff"))]),
    "tag number 2 is empty": handmade(tags=[tag(2, "")]),
    "regular expression `/(/r`": handmade(tags=[tag(2, "(", SPECIAL | REGEX) | {9: "("}]),
    "there is no tag number 8": with_target({0: 3, 3: ([(8, b"\1", [])], [])}),
    "there is no set number 8": handmade(rules=[rule(fields={5: 8})]),
    "there is no test 8": handmade(rules=[rule(tests=[8])]),
    "there is no rule type 99": handmade(rules=[rule(99)]),
    "there is no operator 7": with_target({0: 3, 4: [7], 5: [1, 2]}),
    "lacks an operator": with_target({0: 3, 5: [1, 2]}),
    "ADD rule of line 7 has the wrong parts": handmade(rules=[rule(ADD)]),
    "SETPARENT rule of line 7 has the wrong parts": handmade(rules=[rule(SETPARENT)]),
    "numbered wrongly": handmade(rules=[rule(WITH, fields={14: 1}, inner=[1])]),
    "both a template and alternatives": with_test(NEXT_IS_N, {0: 8, 3: 9, 10: [9]}),
    "sets are nested more than": with_target({0: 3, 5: [3]}),
    "a set has over 100,000 parts": with_target(*doubled_sets(40)),
    "an item has more than 200 tags": with_target({0: 3, 3: (long_item(201), [])}),
    "steps or levels": with_test({0: 8, 10: [8]}),
    "tags and steps": with_test(NEXT_IS_N, *({0: n, 10: [n - 1] * 2} for n in range(10, 50))),
    "subreading 999": with_test(NEXT_IS_N | {9: 999}),
    "more than 10,000 sections": handmade(rules=[rule(fields={0: 2**30})]),
    "WITH is nested more than": handmade(
        rules=[rule(WITH, fields={14: n}, inner=[n - 1] * bool(n)) for n in range(30)]
    ),
}


@pytest.mark.parametrize("cause", BAD_FILES)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(gramprove, saved, cause):
    outcome = gramprove("cg", "run", "--grammar-only", "-g", saved(BAD_FILES[cause]))
    assert outcome.status == 2
    assert "grammar.bin: the compiled grammar is " in outcome.err
    assert cause in outcome.err


def test_a_file_cut_anywhere_is_refused(saved):
    whole = with_test(NEXT_IS_N)
    for length in range(len(whole)):
        with pytest.raises(InputError, match="cut short"):
            load_compiled(saved(whole[:length]))


def test_a_changed_byte_gives_a_run_or_a_refusal(saved, tmp_path):
    source = (ROOT / "tests/cg/syntax/everything.cg3").read_text("utf-8")
    whole = compiled(source.replace("EXTERNAL", "#"), tmp_path).read_bytes()
    chance, outcomes = random.Random(0), set()
    for _ in range(150):
        changed = bytearray(whole)
        changed[chance.randrange(len(whole))] ^= 1 << chance.randrange(8)
        try:
            Engine(load_compiled(saved(changed))).run(stream("n/vblex | m"))
            outcomes.add("run")
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"run", "refused"}
