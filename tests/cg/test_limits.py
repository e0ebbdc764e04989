"""Past each limit comes a refusal, long before memory or time runs out."""

import lzma

import pytest

from support.capped import run_capped

COHORT = '"<a>"\n\t"a" n\n'
RUN = "run -j1 -g g.cg3 -I file"
PROC = "proc g.cg3 file"
GRAMMAR = "run -j1 -I in.cg -g file"
LEXICON = "check -j1 g.cg3 --lexicon file"


def endless(head, unit):
    """4 GB in under 1 MB."""
    part = lzma.compress(unit.encode() * (2**22 // len(unit)), preset=1)
    return lzma.compress(head.encode()) + part * 1000


def doubling(first, step, last):
    return first + "".join(step.format(n=n, next=n + 1) for n in range(60)) + last


def dix(paradigms="", entry='<i>a</i><par n="p0"/>'):
    first = '<pardef n="p0"><e><p><l/><r><s n="n"/></r></p></e></pardef>'
    section = f"<section><e>{entry}</e></section>"
    return f"<dictionary><pardefs>{first}{paradigms}</pardefs>{section}</dictionary>"


def paradigms(count, calls):
    pardef = '<pardef n="p{1}"><e><i>b</i>' + '<par n="p{0}"/>' * calls + "</e></pardef>"
    return dix("".join(pardef.format(n, n + 1) for n in range(count)), f'<par n="p{count}"/>')


CASES = {
    "packed line": (RUN, lambda: endless("", "a"), "500 times its size"),
    "packed cohort": (RUN, lambda: endless(COHORT, '\t"a" n\n'), "500 times its size"),
    "packed blank": (PROC, lambda: endless("", "a"), "500 times its size"),
    "packed lexicon": (LEXICON, lambda: endless("", "a"), "500 times its size"),
    "line": (RUN, lambda: "a" * 2**25 + "a", "33,554,432 characters"),
    "word": (PROC, lambda: "^" + "a" * 2**25, "33,554,432 characters"),
    "lines": (RUN, lambda: COHORT + "<STREAMCMD:SETVAR:a,b,c,d,e>\n" * 210_000, "1,000,000 lines"),
    "readings": (RUN, lambda: COHORT + '\t"a" n @a @b\n' * 5001, "10,000 readings"),
    "analyses": (PROC, lambda: "^a" + "/a<n>" * 10_001 + "$", "10,000 readings"),
    "tags": (RUN, lambda: COHORT + '\t"a"' + " n" * 10**6, "2,000,000 characters"),
    "grammar size": ("run -g /dev/zero", str, "more than 64 MB"),
    "set parts": (
        GRAMMAR,
        lambda: doubling("LIST S0 = VAR:x n ;", "SET S{next} = S{n} OR (a) OR S{n} ;", ""),
        "100,000 parts",
    ),
    "template recursion": (GRAMMAR, lambda: "TEMPLATE t = T:t ; ADD (x) (n) (T:t) ;", "itself"),
    "template fan-out": (
        GRAMMAR,
        lambda: doubling(
            "TEMPLATE t0 = -9 (q) ;",
            "TEMPLATE t{next} = (T:t{n}) OR (T:t{n}) ;",
            "ADD (x) (n) (T:t60) ;",
        ),
        "1,000,000 steps",
    ),
    "regex counts": (GRAMMAR, lambda: 'LIST A = "((a{999}){999}){999}"r ;', "100,000 parts"),
    "regex time": (GRAMMAR, lambda: r'ADD (x) ("(a|aa)+(a|aa)+[bc]\\1"r) ;', "takes over 2 s"),
    "paradigm cycle": (
        LEXICON,
        lambda: dix('<pardef n="p0"><e><par n="p0"/></e></pardef>'),
        "refers to itself",
    ),
    "paradigm depth": (LEXICON, lambda: paradigms(2000, 1), "100 deep"),
    "paradigm fan-out": (LEXICON, lambda: paradigms(60, 2), "states, the limit"),
    "entry": (LEXICON, lambda: "a:a<n>\n" + "a" * 10**6 + ":a<n>", "10,000 characters"),
    "entity": (LEXICON, lambda: '<!DOCTYPE d [<!ENTITY a "&b;&b;">]>' + dix(), "not expanded"),
    "external DTD": (
        LEXICON,
        lambda: '<!DOCTYPE d SYSTEM "local.dtd">' + dix(entry='<i>a<s n="n&e;"/></i>'),
        "not expanded",
    ),
    "expression": ("from-automaton --regex ((a{999}){999}){999}", str, "50,000 arcs"),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.cg3").write_text("SELECT (n) ;")
    (tmp_path / "in.cg").write_text(f'"<a>"\n\t"{"a" * 60}" n\n')
    (tmp_path / "local.dtd").write_text('<!ENTITY e "">')
    return tmp_path


@pytest.mark.parametrize("case", CASES)
def test_a_limit_is_named(case, folder):
    command, make, words = CASES[case]
    content = make()
    (folder / "file").write_bytes(content if isinstance(content, bytes) else content.encode())
    outcome = run_capped("cg", *command.split())
    assert (outcome.status, words in outcome.err) == (2, True), outcome.err


def test_includes_that_fan_out(folder):
    for n in range(25):
        (folder / f"{n}").write_text(f"INCLUDE {n + 1} ;\nINCLUDE {n + 1} ;" if n < 24 else "#")
    assert "the limit is 1000 files, 30 deep" in run_capped("cg", "run", "-g", "0").err


def test_a_regex_made_from_the_input_is_held_to_the_limit(folder):
    (folder / "g.cg3").write_text('ADD (x) ("<(.*)>"r) (0 (VSTR:"$1"r)) ;')
    text = b'"<((a{999}){999}){999}>"\n\t"a" n\n'
    outcome = run_capped("cg", "run", "-g", "g.cg3", stdin=text)
    assert (outcome.status, "100,000 parts" in outcome.err) == (2, True), outcome.err


def test_what_once_took_quadratic_time():
    text = b"^a/a<n>$" + b"[<STREAMCMD:SETVAR:a]" * 50_000 + b"^a/a<n>$" + b"a" * 10**6
    assert run_capped("cg", "proc", "g.cg3", stdin=text).out == text.decode()


def test_a_dtd_is_named_but_not_read(gramprove, folder):
    (folder / "local.dtd").write_text("this is no DTD")
    (folder / "file").write_text('<!DOCTYPE dictionary SYSTEM "local.dtd">' + dix())
    assert gramprove("cg", *LEXICON.split()).err == ""


@pytest.mark.parametrize(
    ("limit", "command", "content", "words"),
    [
        (
            "syntax._set_table.MAX_COPIED_ITEMS",
            GRAMMAR,
            "LIST A = a ;" + "".join(f"LIST A += a{n} ;" for n in range(50)),
            "copied over 1,000 items",
        ),
        (
            "lexicon.formats.patterns._MAX_LETTERS",
            LEXICON,
            dix(entry=f"<re>{'[a-z]' * 50}</re>"),
            "over 1,000 letters",
        ),
        (
            "engine.contexts.MAX_TEST_STEPS",
            GRAMMAR,
            f"ADD (x) (n) ({'**1 (n) LINK ' * 20} 1 (q)) ;",
            "over 1,000 steps",
        ),
    ],
    ids=["copies", "letters", "scans"],
)
def test_work_is_counted(limit, command, content, words, gramprove, folder, monkeypatch):
    """These limits are lowered, as reaching them takes seconds."""
    monkeypatch.setattr(f"gramprove.cg.{limit}", 1000)
    (folder / "file").write_text(content)
    (folder / "in.cg").write_text(COHORT * 15 + '"<b>"\n\t"b" v\n' * 2 + '"<c>"\n\t"c" q\n')
    assert words in gramprove("cg", *command.split()).err


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (f'SELECT ("{"(" * 51}a{")" * 51}"r) ;', "50 deep"),
        (f'SELECT ("{"[" * 51}a{"]" * 51}"r) ;', "50 deep"),
        ("SELECT SUB:201 (n) ;", "200 levels"),
        ("SELECT (n) (1/-999999 (n)) ;", "200 levels"),
    ],
)
def test_depths_in_a_grammar(rule, words, gramprove, folder):
    (folder / "file").write_text(rule)
    assert words in gramprove("cg", "check", "file").err
