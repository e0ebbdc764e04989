"""A .dix gives the analyses that `lt-comp lr` makes of it, however loosely it is written."""

import re

import pytest
from cg.lexicon.asking import RTL, run

from gramprove.cg.lexicon import load_lexicon
from gramprove.errors import InputError

HEAD = '<dictionary><alphabet>abz</alphabet><sdefs><sdef n="n"/><sdef n="v"/></sdefs>\n'
FORMS = ["a", "b", "aa", "ab"]


def entry(parts, attributes=""):
    """`a P n` is the letter a, the paradigm P and the tag n."""

    def element(part):
        if part in "nv":
            return f'<p><l/><r><s n="{part}"/></r></p>'
        return f'<par n="{part}"/>' if part.isupper() else f"<i>{part}</i>"

    return f"<e {attributes}>{''.join(map(element, parts.split()))}</e>"


def paradigm(name, *entries):
    return f'<pardef n="{name}">{"".join(map(entry, entries))}</pardef>'


def section(*contents, name="main"):
    return f'<section id="{name}" type="standard">{entry("z n")}{"".join(contents)}</section>'


NOUN, VERB = paradigm("P", "n"), paradigm("P", "v")
A, B = paradigm("P", "a"), paradigm("P", "b")
CASES = {
    **{
        attribute: (section(entry("a n"), entry("a v", attribute)), expected)
        for expected, attributes in {
            "a<n>": ['r="RL"', 'r="lr"', 'r="rl"', 'r=" LR"', 'i="yes"'],
            "a<n> a<v>": ['r="LR"', 'r=""', 'i="YES"'],
        }.items()
        for attribute in attributes
    },
    "skipped metadix": (section('<e r="RL"><i><prm/><s/></i><par/></e>', entry("a v")), "a<v>"),
    "no pardefs": (VERB + section(entry("a P")), "a<v>"),
    "pardef in a section": (section(VERB, entry("a P")), "a<v>"),
    "sdef in a section": (section('<sdef n="x"/>', entry("a v")), "a<v>"),
    "pardef in a pardef": (
        section(f'<pardef n="Q">{entry("n")}{VERB}{entry("b v")}</pardef>', entry("a Q")),
        "a<n> b<v>",
    ),
    "extended after a paradigm called it": (
        NOUN + paradigm("Q", "P") + VERB + section(entry("a Q"), entry("b P")),
        "a<n> b<n> b<v>",
    ),
    "extended by its caller": (
        NOUN + paradigm("Q", "b P") + paradigm("P", "Q") + section(entry("a P")),
        "a<n> ab<n>",
    ),
    "extended between endings": (NOUN + section(entry("a P"), VERB, entry("b P")), "a<n> b<n>"),
    "extended between beginnings": (A + section(entry("P n"), B, entry("P v")), "a<n> a<v>"),
    "extended between middles": (
        A + section(entry("a P n"), B, entry("a P v")),
        "aa<n> aa<v> ab<v>",
    ),
    "extended between sections": (
        NOUN + section(entry("a P")) + VERB + section(entry("b P"), name="more"),
        "a<n> b<n> b<v>",
    ),
    "empty when first called": (
        paradigm("P") + paradigm("Q", "n") + section(entry("a P"), VERB, entry("b P")),
        "b<v>",
    ),
}


@pytest.fixture
def written(tmp_path):
    def written(body):
        (tmp_path / "toy.dix").write_text(f"{HEAD}{body}</dictionary>")
        return tmp_path / "toy.dix"

    return written


@pytest.mark.parametrize("name", CASES)
def test_the_analyses_are_those_of_lt_comp(written, tmp_path, name):
    body, expected = CASES[name]
    lexicon = load_lexicon(path := written(body))
    readings = [levels[0] for form in FORMS for levels in lexicon.analyse(form, RTL).readings]
    ours = [f"{each.lemma[1:-1]}<{tag}>" for each in readings for tag in each.tags]
    assert sorted(ours) == expected.split()
    run("lt-comp", "lr", path, tmp_path / "toy.bin")
    theirs = run("lt-proc", tmp_path / "toy.bin", text="\n".join(FORMS) + "\n")
    assert sorted(re.findall(r"\w+<\w>", theirs)) == expected.split()


@pytest.mark.parametrize(
    ("body", "complaint"),
    [
        (section() + entry("a v"), "belongs to no <section>"),
        (section("<e><p><r>a</r><l>a</l></p></e>"), "no <l> before it"),
        (section("<word/>"), "<word> cannot stand inside <section>"),
    ],
)
def test_what_gives_no_working_analyser_is_refused(written, body, complaint):
    with pytest.raises(InputError, match=f"toy.dix:2: .*{complaint}"):
        load_lexicon(written(body))
