import gzip
import lzma
import os

import pytest
from cg.lexicon.asking import HERE, LTR, RTL, demands, refuted, run, supplied

from gramprove.cg.lexicon import lexicon as loading
from gramprove.cg.lexicon import load_lexicon
from gramprove.cg.lexicon.automata import classes
from gramprove.cg.lexicon.automata.lookup import look_up
from gramprove.cg.semantics.vocabulary import Analysis
from gramprove.cg.syntax.parser import parse_grammar
from gramprove.errors import InputError
from gramprove.files import cache_directory

from support import shared

DIX = "<dictionary><pardefs>{}</pardefs><section>\n{}</section></dictionary>"
NOUN = '<p><l/><r><s n="n"/></r></p>'
SAME_WORD = {
    "dix": DIX.format("", f"<e><i>é</i>{NOUN}</e>"),
    "expanded": "é:>:é<n>\ne:<:é<v>\n",
    "lt-print": "0\t1\té\té\t0.000000\t\n1\t2\tε\t<n>\t0.000000\t\n2\t0.000000\n",
    "spaces": "0 1 é é\n1 2 @0@ <n>\n2\n",
    "spelt": "0\t1\té\té\n1\t2\t@0@\t<\n2\t3\t@0@\tn\n3\t4\t@0@\t>\n4\n",
    "plus": "0\t1\té\té\n1\t2\t@0@\t+n\n2\n",
    "spelt plus": "0\t1\té\té\n1\t2\t@0@\t+\n2\t3\t@0@\tn\n3\n",
    "generator": "0\t1\té\té\n1\t2\t<n>\t@0@\n2\n",
    "cg": 'text\n"<é>"\n\t"é" n #1->0 SELECT:3:name\n;\t"é" v\n "\n',
    "stream": "[<b>]^é/é<n>$ ^é/é<n>$\n",
}
SAVED = {
    "plain": str.encode,
    "xz": lambda text: lzma.compress(text.encode()),
    "gz": lambda text: gzip.compress(text.encode()),
    "windows": lambda text: text.rstrip("\n").replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
}


@pytest.fixture
def load(tmp_path):
    def load(content, **options):
        path = tmp_path / "lexicon"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_lexicon(path, **options)

    return load


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("kind", SAME_WORD)
def test_each_format_is_detected_however_it_is_saved(load, kind, saved):
    lexicon = load(SAVED[saved](SAME_WORD[kind]))
    assert lexicon.analyse("é", RTL).readings == ((Analysis('"é"', ("n",)),),)
    assert not lexicon.has_tag("v")
    assert lexicon.complete == (kind not in ("cg", "stream"))


def test_a_legacy_encoding_is_named_or_declared(load):
    assert load("é:é<n>".encode("latin-1"), encoding="latin-1").has_form("é")
    declared = '<?xml version="1.0" encoding="ISO-8859-1"?>' + SAME_WORD["dix"]
    assert load(declared.encode("latin-1")).has_form("é")


def test_an_identity_arc_takes_letters_outside_the_alphabet(load):
    anything = "@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@"
    vocabulary = load(
        f"0\t1\t{anything}\n1\t1\t{anything}\n1\t2\ts\t+Guess\n0\t2\ta\t+Det\n2\n"
    ).vocabulary(RTL)
    assert supplied(vocabulary, '"<xys>"').readings == ((Analysis('"xy"', ("Guess",)),),)
    assert not refuted(vocabulary, '"xy" Guess')
    assert refuted(vocabulary, "Guess Det")


def test_a_plus_begins_a_tag_unless_the_lemma_goes_on_without_end(load):
    arcs = "0\t1\ta\ta\n1\t2\t+\t+\n2\t3\tb\tb\n3\t4\t@0@\t+N\n4\n"
    assert load(arcs).analyse("a+b", RTL).readings == ((Analysis('"a"', ("b", "N")),),)
    endless = load(arcs + "3\t3\tb\tb\n")
    assert endless.analyse("a+bb", RTL).readings == ((Analysis('"a+bb"', ("N",)),),)


def test_a_negated_class_can_match_nothing_as_in_lttoolbox(load):
    lexicon = load(DIX.format("", f"<e><re>q[^u]v</re>{NOUN}</e>"))
    assert [lexicon.has_lemma(lemma) for lemma in ("qv", "qav", "quv")] == [True, True, False]


def test_a_negated_class_as_lt_print_writes_it(load):
    arcs = "".join(f"0\t1\t{letter}\t{letter}\t0.000000\t\n" for letter in "\1\2\3\n\ra")
    lexicon = load(arcs + "1\t2\t@0@\t<n>\t0.000000\t\n2\t0.000000\n")
    assert [lexicon.has_lemma(lemma) for lemma in ("a", "b", "")] == [True, False, False]


def test_a_variant_may_be_left_out_of_the_analyser(load):
    lexicon = load(DIX.format("", f'<e v="x"><i>a</i>{NOUN}</e><e><i>b</i>{NOUN}</e>'))
    assert lexicon.has_lemma("a")
    assert lexicon.analyse("a", parse_grammar("SELECT (n) ;")).readings[0][0].lemma == '"*a"'


def test_a_form_with_endless_analyses_proves_nothing(load):
    vocabulary = load("0\t1\ta\ta\n1\t1\t@0@\t<x>\n1\t2\t@0@\t<n>\n2\n").vocabulary(RTL)
    assert not refuted(vocabulary, '"<a>" x n', '"a" !x')
    assert refuted(vocabulary, "x !n !x")


def test_sampling_gives_up_where_analyses_multiply(load, monkeypatch):
    """A find of the fuzzer: six arcs took thousands of look-ups that each ran into the limit."""
    results = []

    def counted(*arguments, **options):
        results.append(look_up(*arguments, **options))
        return results[-1]

    monkeypatch.setattr("gramprove.cg.lexicon.analyser.look_up", counted)
    arcs = "0\t1\ta\ta\n0\t1\tb\t<v>\n1\t2\t@0@\t<n>\n1\t2\t@0@\t<m>\n2\t0\tc\tc\n1\n"
    assert load(arcs).has_form("aca")
    assert 0 < results.count(None) < 40


def test_endless_compounds_do_not_fill_memory_with_classes(load, monkeypatch):
    rooms = []
    determiniser = classes._Determiniser
    monkeypatch.setattr(
        classes, "_Determiniser", lambda *a: rooms.append(a[-1]) or determiniser(*a)
    )
    words = "0 1 a a\n1 1 a a\n1 2 @0@ +N\n2\n"
    assert load(words).has_ambiguity_classes
    assert load(words + "2 0 - #\n").has_form("a-aa-a")
    assert rooms[0] > rooms[1] == classes._LEAST_KEPT


def test_flags_rule_out_readings(tmp_path):
    run("hfst-lexc", "-q", HERE / "toy.lexc", "-o", tmp_path / "toy.hfst")
    vocabulary = load_lexicon(tmp_path / "toy.hfst").vocabulary(RTL)
    for impossible in ("Foc", '"<tule>" V', '"<sakse>" Sg', '"<maitot>" Pl', "Adv N"):
        assert refuted(vocabulary, impossible)
    assert supplied(vocabulary, "Neg").form == '"<eitule>"'
    assert not refuted(vocabulary, "N <W:0.0>")


def test_a_corpus_proves_nothing_unless_asked_to(load):
    lexicon = load('"<al>"\n\t"el" det\n\t\t"a" pr\n"<la>"\n\t"el" det\n"<la>"\n\t"lo" prn\n')
    assert not refuted(lexicon.vocabulary(RTL), "n")
    assert not lexicon.vocabulary(RTL).supply(1, demands("n")).proven
    seen = lexicon.vocabulary(LTR, assume_complete=True)
    assert refuted(seen, "n")
    assert supplied(seen, "det 1:pr").form == '"<al>"'
    assert supplied(seen, "det", "prn").form == '"<la>"'


def test_a_long_expansion_without_patterns_is_partial(load):
    words = "".join(f"w{number}:w<n>\n" for number in range(6000))
    assert "no pattern entries" in load(words).caveat
    assert load(words + r"__REGEXP__[0-9]\+:__REGEXP__[0-9]\+<num>").complete
    assert not load("__REGEXP__a|bs:__REGEXP__a|bs<n>").complete


@pytest.mark.parametrize(
    "text",
    [
        "<<<<>\n<>>>>\n<n><sg>\n<v><inf>\n<v><inf><be\n",
        "<n><sg>\n<v><inf>\nbe<v><inf>\n",
        'n sg\nv inf\n"be" v inf\n',
        "+n+sg\n+v+inf\nbe+v+inf\n",
    ],
)
def test_a_list_of_readings_ties_only_the_lemmas_that_it_names(load, text):
    lexicon = load(text)
    assert (lexicon.complete, lexicon.tags) == (False, {"n", "sg", "v", "inf"})
    vocabulary = lexicon.vocabulary(RTL, assume_complete=True)
    assert refuted(vocabulary, "n inf")
    assert refuted(vocabulary, '"be" n')
    word = supplied(vocabulary, '"cat" n "<cats>"', '"be"')
    assert (word.form, [r[0].lemma for r in word.readings]) == ('"<cats>"', ['"cat"', '"be"'])


@pytest.mark.parametrize(
    ("name", "reading"),
    [("nld", "gen 1:n"), ("spa", '"tanto" adv'), ("fin", "adj com pxpl2"), ("eus", "ADI ADIZE")],
)
def test_the_thesis_lists_load(name, reading):
    vocabulary = load_lexicon(shared(f"data/cg/thesis/{name}/readings.txt")).vocabulary(RTL)
    assert len(supplied(vocabulary, reading).readings) == 1


@pytest.mark.parametrize(
    ("content", "line", "complaint"),
    [
        ("", None, "no entries"),
        ("Just some words.\nAnd more, too.\n", None, "no format that is known"),
        ("LIST N = n ;\nSELECT N ;\n", None, "a Constraint Grammar"),
        ("LEXICON Root\ncat N ;\n", None, "source of an analyser"),
        ("cats\tcat+N+Pl\t0.0\n", None, "cg-conv -f"),
        (b"\x7fELF\1\1\1\1\0\1\1\1\1", 1, "binary file"),
        (b"\xe9:\xe9<n>", 1, "not valid UTF-8"),
        (lzma.compress(b"a:a<n>\n" * 99)[:-20], None, "damaged"),
        ("a:a<n>\nb:b<n>\nc\n", 3, "expected form:analysis"),
        ("a:a<n>\n\1:b<n>\n", 2, "U+0001"),
        ("0\t1\ta\ta\nx\t2\ta\t<n>\n", 2, "no state number"),
        ("0\t1\ta\ta\n1\n", None, "no tags"),
        ("0\t1\ta\t<n>\n", None, "no entries"),
        ("0\t1\t@I.word@\t<n>\n1\n", None, "not a tokeniser"),
        ("0\t1\ta\ta\n1\t2\t@0@\t+\n2\t2\ta\ta\n2\n", None, "have no end"),
        ('<?xml version="1.0"?>\n<html/>', 2, "not an lttoolbox <dictionary>"),
        ("<dictionary>\n<section>\n</dictionary>", 3, "not well-formed"),
        ('<!DOCTYPE d [<!ENTITY e SYSTEM "other.xml">]><dictionary/>', 1, "not expanded"),
        (DIX.format("", '<e><par n="p"/></e>'), 2, "'p' is not defined"),
        (DIX.format('<pardef n="p"><e><par n="p"/></e></pardef>', ""), 1, "refers to itself"),
        (DIX.format("", "<e><i><prm/></i></e>"), 2, "metadix"),
        (DIX.format("", "<e><re>(a</re></e>"), 2, "not closed"),
        (DIX.format("", f"<e><re>{'(' * 500}</re></e>"), 2, "the limit"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_bad_file_is_refused_with_its_place_and_cause(load, tmp_path, content, line, complaint):
    with pytest.raises(InputError) as refusal:
        load(content)
    (problem,) = refusal.value.problems
    assert (problem.file, problem.line) == (str(tmp_path / "lexicon"), line)
    assert complaint in str(problem)


def test_paradigms_that_double_at_each_level_are_refused_quickly(load):
    doubling = '<pardef n="p0"><e><i>a</i></e></pardef>' + "".join(
        f'<pardef n="p{n + 1}"><e><par n="p{n}"/><par n="p{n}"/></e></pardef>' for n in range(60)
    )
    with pytest.raises(InputError, match="the limit"):
        load(DIX.format(doubling, f'<e><par n="p60"/>{NOUN}</e>'))


@pytest.mark.parametrize(("head", "tool"), [(b"LTTB\0", "lt-print"), (b"HFST\0", "hfst-fst2txt")])
def test_a_compiled_analyser_says_what_to_install(load, monkeypatch, head, tool):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match=f"needs {tool}\n  help: install"):
        load(head)


def test_the_cache_goes_by_content_and_is_rebuilt_when_damaged(load, monkeypatch):
    readings = []
    read = loading.read_source
    monkeypatch.setattr(loading, "read_source", lambda *args: readings.append(1) or read(*args))
    assert load("a:a<n>").tags == load("a:a<n>").tags == {"n"}
    assert len(readings) == 1
    (file,) = (cache_directory() / "lexicons").iterdir()
    file.write_bytes(file.read_bytes().replace(b"blorp", b"BLORP"))
    assert load("a:a<n>").tags == load("a:a<n>").tags == {"n"}
    assert len(readings) == 2
    monkeypatch.setattr(loading.store, "__version__", "later")
    assert load("a:a<n>").tags == load("a:a<n>", cache=False).tags == {"n"}
    assert len(readings) == 4
    assert load("a:a<v>").tags == {"v"}
    assert load("a:a<v>").fingerprint == load("a:a<v>", cache=False).fingerprint != file.name


def test_a_cache_that_cannot_be_written_is_no_error(load, monkeypatch):
    monkeypatch.setenv("GRAMPROVE_CACHE", os.devnull)
    assert load("a:a<n>").tags == {"n"}
