"""Analysers that a grammar names or is given, and what stands in for missing files."""

import gzip
import random
import re
import subprocess

import pytest

from gramprove.errors import InputError
from gramprove.lfg import Status, parse
from gramprove.lfg.morphology import english, read_analyses

from support import oracle_module, program

RULES = "S --> N_BASE T_BASE+."
ENTRIES = "-unknown N XLE . +N T XLE . +Pl T XLE . +V T XLE ."
# owl and owls; `Dr.`; and a verb `owl`, whose flag forbids the ending.
ATT = """0 1 o o|1 2 w w|2 3 l l|3 4 @0@ +N|4 5 s +Pl|4|5|0 6 D D|6 7 r r|7 3 . .\
|3 8 @P.V.on@ @P.V.on@|8 9 @0@ +V|9|9 10 @D.V@ @D.V@|10 5 s +Pl|"""
ATT = ATT.replace(" ", "\t").replace("|", "\n")
WORDS = ["owl", "owls", "Dr.", "Drx", "owlé", "ow"]


def section(text):
    return f"T T MORPHOLOGY (1.0)\n{text}\n----\n"


def analyses(loaded, word):
    return [" ".join(each) for each in loaded.compiled.lexicon.morphology.analyses(word)]


def hfst(tool, data, *flags):
    command = [program(tool, "hfst"), *flags]
    return subprocess.run(command, input=data, capture_output=True, check=True).stdout


def inverted(att):
    rows = (line.split("\t") for line in att.splitlines())
    return "".join("\t".join(row[:2] + row[:1:-1]) + "\n" for row in rows)


def optimised(att):
    return hfst("hfst-fst2fst", hfst("hfst-txt2fst", att.encode()), "-O")


def in_foma(att):
    """HFST's own foma library writes it, with the analysis on the upper side."""
    data = hfst("hfst-txt2fst", inverted(att).encode(), "-f", "foma")
    return gzip.compress(data[data.index(b"##foma-net") :])


def in_prolog(att):
    return hfst("hfst-fst2txt", hfst("hfst-txt2fst", inverted(att).encode()), "-f", "prolog")


@pytest.mark.parametrize(
    "written",
    [
        str.encode,
        lambda att: inverted(att).replace("\n", " \r\n").encode("utf-16"),
        optimised,
        in_foma,
        in_prolog,
    ],
)
def test_transducers_analyse_as_hfst_lookup_does(grammar, tmp_path, written):
    oracle_module("pyfoma"), oracle_module("pyhfst")
    (tmp_path / "oracle").write_bytes(optimised(ATT))
    printed = hfst("hfst-lookup", "\n".join(WORDS).encode(), "-q", tmp_path / "oracle")
    (tmp_path / "printed").write_bytes(printed)
    expected = read_analyses(tmp_path / "printed", None)
    (tmp_path / "words.fst").write_bytes(written(ATT))
    loaded = grammar(RULES, ENTRIES, more=section("ANALYZE: words.fst"))
    found = {word: loaded.compiled.lexicon.morphology.analyses(word) for word in WORDS}
    assert found == {word: sorted(expected.get(word, [])) for word in WORDS}
    assert [parse(loaded, word).count for word in WORDS] == ["2", "1", "2", "0", "0", "0"]


@pytest.mark.parametrize(
    ("written", "message"),
    [
        (lambda: hfst("hfst-txt2fst", ATT.encode()), "not optimised for lookup"),
        (lambda: optimised(ATT)[:-30], "damaged or cut short"),
        (lambda: optimised(inverted(ATT)), "generates words"),
        (lambda: gzip.decompress(in_foma(ATT))[:-40], "damaged or cut short"),
        (lambda: f"{ATT}x\ty\tz\n".encode(), "words.fst:16: in AT&T's format"),
        (lambda: b"\x00\x01\xd7Xerox", "Xerox's binary format cannot be read"),
    ],
)
def test_unusable_transducers(grammar, tmp_path, written, message):
    oracle_module("pyfoma"), oracle_module("pyhfst")
    (tmp_path / "words.fst").write_bytes(written())
    with pytest.raises(InputError, match=message):
        grammar(RULES, ENTRIES, morphology=tmp_path / "words.fst")
    assert grammar(RULES, ENTRIES, more=section("ANALYZE: words.fst")).missing_analysers == [
        "words.fst"
    ]


def test_random_flag_diacritics_bar_what_they_bar_in_hfst(grammar, tmp_path):
    chance, rows, words = random.Random(0), [], [f"w{number}" for number in range(100, 300)]
    flags = [f"@{o}.F.{v}@" for o in "PNRDU" for v in "ab"] + ["@R.F@", "@D.F@", "@C.F@"]
    for word in words:
        symbols = [*word, *chance.choices(flags, k=3)]
        states = [0, *(f"{word[1:]}{step}" for step in range(len(symbols)))]
        rows += (
            f"{a}\t{b}\t{s}\t{s}\n" for a, b, s in zip(states, states[1:], symbols, strict=False)
        )
        rows.append(f"{states[-1]}\t1\t@0@\t+N\n")
    (tmp_path / "words.att").write_text(att := "".join(rows) + "1\n")
    (tmp_path / "oracle").write_bytes(optimised(att))
    printed = hfst("hfst-lookup", "\n".join(words).encode(), "-q", tmp_path / "oracle").decode()
    loaded = grammar(RULES, ENTRIES, morphology=tmp_path / "words.att")
    assert [word for word in words if analyses(loaded, word)] == re.findall(r"(w\d+)\+N", printed)


def test_a_transducer_that_loops_costs_only_its_sentence(grammar, tmp_path):
    (tmp_path / "words.att").write_text(f"{ATT}5\t5\t@0@\t+N\n")
    loaded = grammar(RULES, ENTRIES, morphology=tmp_path / "words.att")
    assert [parse(loaded, word).count for word in ("owls", "owl")] == ["faulty-entry", "2"]


@pytest.mark.parametrize(
    ("line", "form", "analysis"),
    [
        ("newts: /newt/ +N +Pl", "newts", ("newt", "+N", "+Pl")),
        ("newts:/newt/+N", "newts", ("newt", "+N")),
        ("newts\t:\t/newt/ +N", "newts", ("newt", "+N")),
        ("`: : /colon/ +N", ":", ("colon", "+N")),
        ("and`/or: /and`/or/ +Conj", "and/or", ("and/or", "+Conj")),
        ("disk drive : /disk/ +N /drive/ +N", "disk drive", ("disk", "+N", "drive", "+N")),
        ("3:30\t3:30+Num", "3:30", ("3:30", "+Num")),
        ("3:30 3:30 +Num", "3:30", ("3:30", "+Num")),
    ],
)
def test_xles_text_form(tmp_path, line, form, analysis):
    (tmp_path / "forms.txt").write_text(line)
    assert read_analyses(tmp_path / "forms.txt", None) == {form: [analysis]}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ANALYZE USEFIRST:\none\ntwo.", ["y +N"]),
        ("ANALYZE USEFIRST:\none\nANALYZE USEALL:\nP!two G!absent", ["y +N", "z +V"]),
        ("ANALYZE:\none then", ["y +Pl"]),
    ],
)
def test_the_files_of_a_section_work_together(grammar, tmp_path, text, expected):
    for name, line in ("one", "x: /y/ +N"), ("two", "x: /z/ +V"), ("then", "y+N: /y/ +Pl"):
        (tmp_path / name).write_text(line)
    loaded = grammar(RULES, ENTRIES, more=section(text))
    assert (analyses(loaded, "x"), loaded.missing_analysers) == (expected, [])


def test_no_zero_is_given_where_the_missing_analyser_may_have_a_say(grammar):
    loaded = grammar(RULES, "ducks A * . duck N XLE .", more=section("ANALYZE: absent.fst"))
    assert [parse(loaded, word).count for word in ("ducks", "a")] == ["needs-morphology", "0"]


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("geese", "goose +Noun +Pl"),
        ("sheep", "sheep +Noun +SP"),
        ("cake", "cake +Noun +Sg|cake +Verb +Pres +Non3sg"),
        ("eats", "eat +Verb +Pres +3sg"),
        ("ate", "eat +Verb +PastTense +123SP"),
        ("eaten", "eat +Verb +PastPerf +123SP"),
        ("hugged", "hug +Verb +PastBoth +123SP"),
        ("was", "be +Verb +PastTense +1sg|be +Verb +PastTense +3sg"),
        ("happier", "happy +Adj +Comp"),
        ("blicking", "blick +Verb +Prog"),
        ("Mary", "Mary +Prop +Giv +Sg"),
        ("Geese", "goose +Noun +Pl"),
        ("he", "he +Pron"),
    ],
)
def test_english(grammar, word, expected):
    oracle_module("lemminflect")
    loaded = grammar(RULES, "blick V XLE . +Giv T XLE .", morphology="english")
    assert analyses(loaded, word) == expected.split("|")


def test_english_stands_in_for_parcs_analyser_with_a_note(write_grammar, gramprove, monkeypatch):
    oracle_module("lemminflect")
    path = write_grammar(
        RULES, f"{ENTRIES} +Noun T XLE .", more=section("ANALYZE: english.infl.patch.full.fst")
    )
    outcome = gramprove("lfg", "parse", path, "geese", "ate", "wugs", "-n0", "--strict")
    assert "note: " in outcome.err and "LemmInflect stands in" in outcome.err
    assert "1 reading" in outcome.out and f"no count ({Status.NEEDS_MORPHOLOGY})" in outcome.out
    assert (
        "analysed as `eat +Verb +PastTense +123SP`, but no XLE entry covers `+Verb`" in outcome.out
    )
    monkeypatch.setattr(english, "has_library", lambda: False)
    assert "pip install 'gramprove[english]'" in gramprove("lfg", "parse", path, "geese").err


def test_common_templates_stand_in_only_when_missing(grammar, tmp_path):
    def load():
        return grammar(
            "S --> A: @(DEFAULT (^ NUM) sg) @(NUM pl).", config="FILES common.templates.lfg."
        )

    loaded = load()
    assert (parse(loaded, "a").count, len(loaded.notes), loaded.warnings) == ("1", 1, [])
    (tmp_path / "common.templates.lfg").write_text(
        "A B TEMPLATES (1.0) DEFAULT(a b) = a=b. NUM(n) = (^ NUM)=n."
    )
    assert (parse(load(), "a").count, load().notes) == ("0", [])
