"""Corners of the Apertium format, each with what cg-proc prints."""

import subprocess

import pytest

from support.compiled_cg import compiled, oracle

JOINED = [f"gave<n><{a}><sg><ind><cmp>+pakke<n><{b}><sg><ind>" for a in "mf" for b in "mf"]
COMPOUND = f"^gavepakke/{'/'.join(JOINED)}$"
EDITED = [reading + "<x>" for reading in JOINED]
CASES = {
    "joined readings with one hash are merged": (
        "REMOVE (r) ;",
        "",
        f"{COMPOUND} ^a/a$",
        f"^gavepakke/{'/'.join(JOINED[:2] + JOINED[3:])}$ ^a/a$",
    ),
    "a window's last word has other hashes": ("REMOVE (r) ;", "", COMPOUND, COMPOUND),
    "so has an edited reading": (
        "ADD (x) (n) ;",
        "",
        f"{COMPOUND} ^a/a$",
        f"^gavepakke/{'/'.join(EDITED)}$ ^a/a$",
    ),
    "a NUL forgets a variable that no window has taken up": (
        "SELECT (n) IF (0 (VAR:v)) ;",
        "-z",
        "^a/a$[<STREAMCMD:SETVAR:v>]^a/a$\0^b/b<n>/b<v>$",
        "^a/a$[<STREAMCMD:SETVAR:v>]^a/a$\0^b/b<n>/b<v>$",
    ),
    "generation escapes the tags of a trace": (
        "SELECT (n) ;",
        "-n -g -t",
        "^a/a<n>/b<v>$",
        r"a\<n\><SELECT:1>/¬b\<v\><SELECT:1>",
    ),
    "a new word form keeps the static tags alone": (
        'SUBSTITUTE ("<a>") ("<b>") (n) ;',
        "",
        "^a<s>/a<n>$",
        "^b<s>/a<n>$",
    ),
    "markup after closing markup is not bound": (
        'ADDCOHORT ("<z>" "z") AFTER (n) ;',
        "",
        "^a/a<n>$[[/]] [[b]]^b/b$",
        "^a/a<n>$[[/]] [[b]]^z/z$^b/b$",
    ),
    "an unclosed tag loses its bracket": ("REMOVE (r) ;", "", "^a/a<n$", "^a/an$"),
}
CASED = "^aB/*ab$ ^Ab/*ab/ab+c$ ^AbC/abc$ ^AB/ab+c$ ^A/<n>$"


@pytest.mark.parametrize("cg3", ["1.3", "1.6"])
@pytest.mark.parametrize("name", CASES)
def test_cg_proc_prints_what_is_expected_here(tmp_path, name, cg3):
    grammar, flags, text, expected = CASES[name]
    command = [oracle("cg-proc", cg3), *flags.split(), compiled(grammar, tmp_path, cg3)]
    done = subprocess.run(command, input=text.encode(), capture_output=True, check=True)
    assert done.stdout.decode() == expected


@pytest.fixture
def proc(gramprove, tmp_path):
    def run(grammar, flags, text):
        (tmp_path / "grammar.cg3").write_text(grammar)
        (tmp_path / "text").write_text(text)
        return gramprove(
            "cg", "proc", *flags.split(), tmp_path / "grammar.cg3", tmp_path / "text"
        ).out

    return run


@pytest.mark.parametrize("name", CASES)
def test_we_print_the_same(proc, name):
    *given, expected = CASES[name]
    assert proc(*given) == expected


def test_1_6_takes_the_case_from_the_word_form_alone(proc):
    expected = "^aB/*ab$ ^Ab/*ab/Ab+c$ ^AbC/abc$ ^AB/AB+C$ ^A/<n>$"
    assert proc("REMOVE (r) ;", "--cg3 1.6 -w", CASED) == expected
