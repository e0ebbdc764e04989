"""What the real tools feed a grammar is never refuted, and no rule that it fires is dead."""

from collections import Counter
from random import Random

import pytest
from cg.lexicon.asking import (
    LTR,
    RTL,
    hfst_lookup,
    lt_proc,
    questions,
    refuted,
    run,
    supplied,
    wrongly_refuted,
)

from gramprove import cg
from gramprove.cg.lexicon import load_lexicon, refuter

from support.attack_lexicon import Analyser, attack_lexicon

TAGS = ("n", "v", "prn", "@a", "@b", "compound-only-L", "compound-R")


def entry(form, lemma, *tags):
    symbols = "".join(f'<s n="{tag}"/>' if tag in TAGS else tag for tag in tags)
    return f"<e><p><l>{form.replace(' ', '<b/>')}</l><r>{lemma}{symbols}</r></p></e>"


def compiled(folder, *entries, section="standard", paradigms=""):
    (file := folder / "words.dix").write_text(
        "<dictionary><alphabet>abcdefghijklmnopqrstuvwxyz</alphabet><sdefs>"
        + "".join(f'<sdef n="{tag}"/>' for tag in TAGS)
        + f'</sdefs><pardefs>{paradigms}</pardefs><section id="main" type="{section}">'
        + f"{''.join(entries)}</section></dictionary>",
        "utf-8",
    )
    run("lt-comp", "lr", file, binary := folder / "words.bin")
    return load_lexicon(file, cache=False), binary


RIGHT = entry("r", "r", "n", "compound-R")
CASES = {
    "a longer entry eclipses a word": (
        [entry("ab", "ab", "n"), entry("ab cd", "ab", "n", "compound-only-L"), RIGHT],
        ("ab cd", "-e", "^ab/*ab$"),
        '"<ab>" !n',
    ),
    "a beginning with nothing to end it": (
        [entry("ab", "ab", "n", "compound-only-L")],
        ("ab", "-e", "^ab/*ab$"),
        '"<ab>" "*ab"',
    ),
    "more parts than letters": (
        [entry("a", "a", "n", "<j/>b", "v", "<j/>c", "v", "compound-only-L"), RIGHT],
        ("ar", "-e", "^ar/a<n>+b<v>+c<v>+r<n>$"),
        '"<ar>" "r"',
    ),
    "what is written before the first letter": (
        [
            entry("l", "l", "v", "compound-only-L"),
            entry("", "x", "prn").removesuffix("</e>") + RIGHT.removeprefix("<e>"),
        ],
        ("lr", "-e", "^lr/l<v>+r<n>$"),
        '"r" n !prn "<lr>"',
    ),
    "a negated class that matches nothing": (
        ["<e><re>q[^u]v</re>" + entry("", "", "n").removeprefix("<e>")],
        ("qv", "-a", "^qv/qv<n>$"),
        '"qv"',
    ),
    "a capital after a tilde": (
        [entry("ab", "<a/>ab", "n")],
        ("Ab", "-a", "^Ab/~Ab<n>$"),
        '"<Ab>" "~Ab"',
    ),
    "a capital that Python spells with two letters": (
        [entry("aᾳa", "aᾳa", "n")],
        ("AᾳA", "-a", "^AᾳA/AᾼA<n>$"),
        '"<AᾳA>" "AᾼA"',
    ),
}


@pytest.mark.parametrize(("entries", "analysis", "reading"), CASES.values(), ids=CASES)
def test_what_lt_proc_gives_is_not_refuted(tmp_path, entries, analysis, reading):
    lexicon, binary = compiled(tmp_path, *entries)
    text, option, expected = analysis
    assert expected in run("lt-proc", option, binary, text=text + "\n")
    assert not refuted(lexicon.vocabulary(RTL), reading)


def test_a_cohort_without_readings_is_not_refuted(tmp_path):
    entries = entry("!", "!", "n", "compound-only-L"), RIGHT
    lexicon, binary = compiled(tmp_path, *entries, section="inconditional")
    assert "^!$" in run("lt-proc", "-e", binary, text="!\n")
    assert not refuted(lexicon.vocabulary(RTL), '"<!>" !n')


def test_mapping_tags_lift_the_middle_of_a_compound(tmp_path):
    left = entry("l", "l", "v", "@a", "@b", "compound-only-L")
    lexicon, binary = compiled(tmp_path, left, RIGHT)
    (word,) = lt_proc(binary, ["lr"], "-e")
    assert {reading[0].tags[0] for reading in word.readings} == {"n", "v"}
    assert not refuted(lexicon.vocabulary(RTL), "v", "n")


def hfst(folder, *pairs):
    run("hfst-strings2fst", "-S", "-j", "-o", folder / "a.hfst", text="\n".join(pairs) + "\n")
    return load_lexicon(folder / "a.hfst", cache=False), folder / "a.hfst"


def test_cg_conv_takes_the_form_for_a_missing_lemma(tmp_path):
    lexicon, binary = hfst(tmp_path, "a:+N", "b:b +V")
    (word,) = hfst_lookup(binary, ["a"])
    assert supplied(lexicon.vocabulary(RTL), '"a" N') == word
    assert not refuted(lexicon.vocabulary(RTL), '"a" N "<a>"')
    assert refuted(lexicon.vocabulary(RTL), '"c" N')
    assert lexicon.has_lemma("a") and not lexicon.has_lemma("c")


def test_a_longer_symbol_makes_a_listed_form_unknown_to_hfst(tmp_path):
    lexicon, binary = hfst(tmp_path, "c h a:c h a +N", "ch:ch +V")
    assert hfst_lookup(binary, ["cha"])[0].readings[0][0].tags == ("?",)
    assert not refuted(lexicon.vocabulary(RTL), '"<cha>" ?')


def test_hfst_proc_gives_unknown_words_with_a_space(tmp_path):
    (text := tmp_path / "a.att").write_text(
        "0\t1\ta\ta\n1\t2\t@_SPACE_@\t@_SPACE_@\n2\t3\tb\tb\n3\t4\t@0@\t<n>\n4\n"
    )
    run(
        "hfst-txt2fst", "-f", "optimized-lookup-unweighted", text, "-o", binary := tmp_path / "a.ol"
    )
    assert "^a c/*a c$" in run("hfst-proc", binary, text="a c\n")
    vocabulary = load_lexicon(text, cache=False).vocabulary(RTL)
    assert not refuted(vocabulary, '"<a_c>"')
    assert refuted(vocabulary, '"<c_a>"')


def test_a_verb_with_countless_clitics_is_judged_on_its_words(tmp_path):
    clitic = "".join(entry(c, "", f"<j/>{c}", "prn") for c in "bcdfghjklm")
    paradigms = f'<pardef n="clitic">{clitic}</pardef>'
    stem = entry("posa", "posar", "v").removesuffix("</e>")
    lexicon, _ = compiled(
        tmp_path,
        *(stem + '<par n="clitic"/>' * count + "</e>" for count in range(4)),
        *(entry("posa", "posa", "n"), entry("x", "x", "v"), entry("x", "x", "prn")),
        "<e><re>[a-z]+@</re>" + entry("", "", "prn").removeprefix("<e>"),
        paradigms=paradigms,
    )
    vocabulary = lexicon.vocabulary(LTR)
    assert refuted(vocabulary, '"posar"', "prn")
    assert refuted(vocabulary, '"posar" 1:', '!"posar"')
    assert supplied(vocabulary, '"posar"', '!"posar"').form == '"<posa>"'
    assert not refuted(vocabulary, '"Posar" 3:"b"')


@pytest.mark.parametrize("few_forms", [80, 0], ids=["listed", "in branches"])
def test_no_word_of_a_random_dictionary_is_refuted(tmp_path, monkeypatch, few_forms):
    monkeypatch.setattr(refuter, "FEW_FORMS", few_forms)
    for seed in range(few_forms, few_forms + 6):
        analyser, random = Analyser(seed, tmp_path), Random(seed)
        grammar = random.choice([RTL, LTR])
        vocabulary = load_lexicon(analyser.file, cache=False).vocabulary(grammar)
        texts = [analyser.dix.word() for _ in range(60)]
        words = [
            w for o in ("-a", "-e") for w in lt_proc(analyser.binary, texts, o, grammar=grammar)
        ]
        words = [word for word in dict.fromkeys(words) if word.readings[0][0].lemma]
        assert len(words) > 10
        assert wrongly_refuted(vocabulary, questions(words, random)) == []


def test_verdicts_with_random_dictionaries_survive_lt_proc_and_cg_proc(tmp_path):
    results = [attack_lexicon(seed, tmp_path, grammars=2, texts=150) for seed in range(4)]
    assert [fault for faults, _ in results for fault in faults] == []
    counts = sum((each for _, each in results), Counter())
    assert min(counts["live"], counts["by the lexicon"], counts["seen to fire"]) >= 10


@pytest.mark.parametrize(
    ("earlier", "verdict"),
    [
        ("REPLACE (v) (n) (-1 (prn)) ;", "dead"),
        ("COPY (v) EXCEPT (n) (n) (-1 (prn)) ;", "live"),
        ('APPEND ("a" v) (n) (-1 (prn)) ;', "live"),
    ],
)
def test_a_word_with_one_reading_leaves_no_choice_until_a_rule_adds_one(tmp_path, earlier, verdict):
    lexicon, _ = compiled(tmp_path, entry("a", "a", "n"), entry("b", "b", "prn"))
    grammar = cg.parse_grammar(f'BEFORE-SECTIONS\n{earlier}\nSELECT (v) (0 ("<a>")) ;')
    report = cg.check_grammar(grammar, pipeline=cg.Pipeline(lexicon=lexicon))
    assert report.verdicts[-1].status == verdict
