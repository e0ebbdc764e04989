"""Untidy input is read and printed as by vislcg3 and cg-proc."""

import random
import re

import pytest

from gramprove.cg.stream.apertium import ApertiumOptions
from gramprove.errors import InputError

from support.cg_run import cg_proc, engine, vislcg3
from support.random_cg import RandomCg

GRAMMAR = """DELIMITERS = "<.>" sent ;
REMOVE (r) ; ADD (seen) (n) OR ("a b") OR ("<a b>") ; ADD (var) (VAR:v) ; ADD (text) (META:/t/r) ;
REMCOHORT (gone) (-1 (*) - (>>>)) ; ADDCOHORT ("<n>" "n" new) AFTER (more) ; MAP (@a @b) (m) ;
"""
CG_LINES = [
    *['"<a>"', '"<a b>"', '"<a  b>" s\tt', '"<.>"', '"<">"', '"<\\>"', '"<a>"x', '"<a', '"<>"'],
    *['\t"a" n', ' "a  b" r', '\t"a"\xa0n ', '\t"a" m @x @y', '\t"\\" n', '\t"\\"', '\t""" n'],
    *['\t"a"b" c "d e" n', '\t"a', '\t"<a>" n', '\t"a" gone', '\t"a" more', '\t"" n'],
    *[' "', '\t" ', '" ', '\t"a"\\ b" n', '"<a>"\\ b>"'],
    *["text", " \t", "", "; note", "<STREAMCMD:FLUSH>", "<STREAMCMD:SETVAR:v>", "<STREAMCMD:X>"],
]
FORMS = ["a", "Ab", "AB", r"a\/b", r"\@a", "a b", "a<st>", "."]
READINGS = [
    *["a<n>", "a<r>", "*a", "ab<m>", "a<m><@x><@y>", "a<n># b", "a<n>+b<r>", "a<r>+b<n># c"],
    *[r"a\<b<n>", "a<gone>", "a<more>", ".<sent>", "@a<n>", "<p>a<n>", "a", "+<sym>", "a+b<n>"],
]
BLANKS = ["", " ", " ", "\n", "[t]", r"[\]^]", "[[t:b]]", "[[/]] ", r"\^", "\0"]


@pytest.fixture
def grammar_file(tmp_path):
    (tmp_path / "g.cg3").write_text(GRAMMAR)
    return tmp_path / "g.cg3"


@pytest.mark.parametrize("seed", range(40))
def test_cg_lines(grammar_file, seed):
    text = "\n".join(random.Random(seed).choices(CG_LINES, k=25)) + "\n"
    assert (
        engine(GRAMMAR, trace=True).run(text) == vislcg3(grammar_file, text, "-t").stdout.decode()
    )


@pytest.mark.parametrize("seed", range(40))
def test_apertium_units(grammar_file, tmp_path, seed):
    chance = random.Random(seed)
    text = ""
    for _ in range(12):
        readings = chance.choices(READINGS, k=chance.randint(1, 3))
        text += f"{chance.choice(BLANKS)}^{'/'.join([chance.choice(FORMS), *readings])}$"
    flags = chance.sample(["-t", "-w", "-n", "-1", "-g", "-z"], chance.randint(0, 2))
    options = ApertiumOptions(
        wordform_case="-w" in flags,
        no_word_forms="-n" in flags,
        generation="-g" in flags,
        first="-1" in flags,
    )
    ours = engine(GRAMMAR, trace="-t" in flags).run_apertium(text, options)
    assert ours == cg_proc(grammar_file, text, *flags, scratch=tmp_path).stdout.decode()


def test_lemmas_get_the_case_that_cg_proc_gives_them(grammar_file, tmp_path):
    chance = random.Random(1)

    def word():
        letters = "aaAAAÈèßǅªⅧⒶİ中\u0301\u093e\U00010400\U00010428ﬁ1. "
        return "".join(chance.choices(letters, k=chance.randint(1, 4)))

    text = "^I/prpers<prn>$ ^U.S./us<np>$ ^PhD/phd<n>$ ^Al/a<pr>+el<det>$\n"
    for _ in range(1000):
        text += f"^{word()}/{'+'.join(word() + '<x>' for _ in range(chance.randint(1, 2)))}$\n"
    ours = engine(GRAMMAR).run_apertium(text, ApertiumOptions(wordform_case=True))
    assert ours.startswith("^I/Prpers<prn>$ ^U.S./US<np>$ ^PhD/Phd<n><seen>$ ^Al/A<pr>+el<det>$")
    theirs = cg_proc(grammar_file, text, "-w", scratch=tmp_path).stdout.decode()
    assert ours.split("\n") == theirs.split("\n")


@pytest.mark.parametrize("seed", range(20))
def test_apertium_windows_and_subreadings(tmp_path, seed):
    case = RandomCg(seed, ["spanning", "subreadings", "mapping"])
    grammar = f"SUBREADINGS = {'LTR' if seed % 2 else 'RTL'} ;\n{case.grammar()}"
    # With SUB:*, cg-proc treats twin readings by what earlier rules left behind.
    grammar = grammar.replace("SUB:*", "SUB:1")
    (tmp_path / "g.cg3").write_text(grammar)
    text = re.sub(r" (\S+)", r"<\1>", case.text()).replace("\n\t\t", "\n+").replace("\t", "")
    text = re.sub(r'"<(\w+|\.)>"', r"$ ^\1", text).replace('\n"', "/").replace("\n", "")
    text = text.replace('"', "")[2:] + "$\n"
    theirs = cg_proc(tmp_path / "g.cg3", text, "-t", scratch=tmp_path).stdout.decode()
    assert engine(grammar, trace=True).run_apertium(text).split(" ") == theirs.split(" ")


@pytest.mark.parametrize(
    ("text", "message"),
    [("^a/a<n>$\n5 $ ^b/b$", "2: a . ends no word"), ("^a/a$\n\n^b/b<n>", "3: a word that begins")],
)
def test_broken_apertium_input_is_an_error_with_its_line(text, message):
    with pytest.raises(InputError, match=message):
        engine(GRAMMAR).run_apertium(text)


def test_an_apertium_word_without_readings_is_kept():
    assert engine(GRAMMAR).run_apertium("^a$ ^b<n>$") == "^a$ ^b<n>$"


def test_text_without_end_is_refused(monkeypatch):
    monkeypatch.setattr("gramprove.cg.stream.cg_reader.MAX_COHORT_CHARACTERS", 100)
    with pytest.raises(InputError, match="without a new cohort"):
        list(engine(GRAMMAR).stream(['"<a>"\n', *["text\n"] * 50]))
