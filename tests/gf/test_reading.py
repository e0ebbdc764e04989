import gzip
import random
import shutil

import pytest

from gramprove import InputError, gf
from gramprove.gf.readers import pgf

from support import ROOT, shared


def sentences(grammar):
    return [(test.tree, test.linearizations) for test in gf.generate_tests(grammar).tests]


def test_every_shared_file_loads():
    paths = sorted(shared("data/gf").rglob("*.pgf"))
    languages = {path.name: len(gf.load_grammar(path).languages) for path in paths}
    assert len(paths) == 16
    assert languages["Phrasebook.pgf"] == 24
    assert languages["ResourceDemo-v1.pgf"] == 28
    assert (languages["LangEng-v1early.pgf"], languages["Nat-v1early.pgf"]) == (1, 0)


def test_split_and_compressed_files_equal_the_plain_one(load, file, tmp_path):
    (tmp_path / "Nouns.pgf").write_bytes(gzip.compress(file["good"].read_bytes()))
    expected = sentences(load("good"))
    assert sentences(load("split")) == expected
    assert sentences(gf.load_grammar("Nouns")) == expected


def test_an_optimised_file_gives_the_same_sentences(load):
    optimized = load("optimized")
    for tree, linearizations in sentences(load("good", "Est", "Dut", "Eng", "Spa")):
        assert gf.linearize(optimized, tree) == {k: [s] for k, s in linearizations.items()}


def test_only_the_wanted_languages_and_the_last_are_decoded(monkeypatch):
    decoded = []

    class Counting(pgf.ConcreteSection):
        def __init__(self, cursor):
            decoded.append(cursor.position)
            super().__init__(cursor)

    monkeypatch.setattr(pgf, "ConcreteSection", Counting)
    grammar = gf.load_grammar(shared("data/gf/public/Phrasebook.pgf"), languages=["Swe", "Eng"])
    assert grammar.languages == ("PhrasebookSwe", "PhrasebookEng")
    assert grammar.available_languages[0] == "DisambPhrasebookEng"
    assert len(decoded) == 3


def test_jumping_to_a_language_equals_walking_to_it(load, monkeypatch):
    walked = sentences(load("good", "Est", "Dut"))
    monkeypatch.setattr(pgf, "_SMALL_FILE_BYTES", 0)
    monkeypatch.setattr(pgf, "_walk_through_languages", None)
    assert sentences(load("good", "Est", "Dut")) == walked


def test_a_language_not_named_after_the_abstract_syntax_is_found(file, tmp_path, monkeypatch):
    monkeypatch.setattr(pgf, "_SMALL_FILE_BYTES", 0)
    (tmp_path / "g.pgf").write_bytes(file["good"].read_bytes().replace(b"NounsSpa", b"Spanish_"))
    grammar = gf.load_grammar("g.pgf", languages=["Spanish_"])
    assert gf.linearize(grammar, "DetCN a house") == {"Spanish_": ["una casa"]}


def test_bind_in_format_1_is_applied():
    grammar = gf.load_grammar(shared("data/gf/public/ResourceDemo-v1.pgf"), languages=["Eng"])
    assert gf.linearize(grammar, "UsePN john_PN") == {"ResourceDemoEng": ["John"]}
    grammar = gf.load_grammar(shared("data/gf/public/Phrasebook-v1.pgf"), languages=["Ger"])
    found = {s for _, by_language in sentences(grammar) for s in by_language.values()}
    assert not [s for s in found if "&+" in s]
    assert any("undzwanzig" in s for s in found)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        (b"\0\2\0\0" + bytes(20), "PGF format 2.0 is not supported"),
        (b"\0\3\0\0" + bytes(20), "PGF format 3.0 is not supported"),
        (b"SLOVO\0\0", "majestic GF"),
        (b"\0\2\0\1\0\1A\0\0\xff\xff\xff\xff\x7f", "damaged, or written by majestic GF"),
        (b"\0\1\0\0\0\1A", "PGF 1.0 file is damaged: it ends too early"),
        (b"%% Creator: Matplotlib", "TikZ/PGF picture"),
        (b"PGF6", "Progressive Graphics File"),
        (b"version https://git-lfs.github.com/spec/v1", "git lfs pull"),
        (b"<html>", "not a PGF file"),
        (b"\0\2\0\1\0\1A\0\1\1f" + b"\1\0\1_" * 5000, "nested too deeply"),
    ],
)
def test_other_files_are_named_for_what_they_are(tmp_path, content, message):
    (tmp_path / "g.pgf").write_bytes(content)
    with pytest.raises(InputError, match=message):
        gf.load_grammar("g.pgf")


def test_source_code_and_parts_of_split_files_are_recognised(file, tmp_path):
    with pytest.raises(InputError, match="GF source code"):
        gf.load_grammar(file["good"].with_name("NounsEng.gf"))
    with pytest.raises(InputError, match="one language of a split grammar"):
        gf.load_grammar(file["split"].with_name("NounsEng.pgf_c"))
    shutil.copy(file["split"], tmp_path)
    with pytest.raises(InputError, match=r"NounsEng\.pgf_c is not beside it"):
        gf.load_grammar("Nouns.pgf", languages=["Eng"])


@pytest.mark.parametrize("small", [0, 50_000])
def test_a_cut_or_lengthened_file_is_refused(file, tmp_path, monkeypatch, small):
    monkeypatch.setattr(pgf, "_SMALL_FILE_BYTES", small)
    data = file["good"].read_bytes()
    for content in [data + b"\0", data[:-1], *(data[:end] for end in range(4, len(data), 211))]:
        (tmp_path / "g.pgf").write_bytes(content)
        with pytest.raises(InputError, match="damaged"):
            gf.load_grammar("g.pgf", languages=["Dut"])


@pytest.mark.parametrize("name", ["features", "good"])
def test_a_changed_byte_gives_a_result_or_a_message(file, tmp_path, name):
    rng = random.Random(1)
    refused = 0
    for _ in range(150):
        data = bytearray(file[name].read_bytes())
        data[rng.randrange(4, len(data))] = rng.choice([0, 1, 2, 3, 7, 127, 255])
        (tmp_path / "g.pgf").write_bytes(data)
        try:
            grammar = gf.load_grammar("g.pgf")
            gf.generate_tests(grammar, minimal=True)
            gf.check(grammar)
        except InputError:
            refused += 1
    assert 0 < refused < 150


def test_languages_are_chosen_by_name_or_ending(load):
    assert load("good", "NounsEng", "spa", "Eng").languages == ("NounsEng", "NounsSpa")
    with pytest.raises(InputError, match="no language `Swe`\n  help: choose from: NounsDut"):
        load("good", "Swe")
    with pytest.raises(InputError, match="several languages that end in `t`"):
        load("good", "t")


def test_both_context_free_notations_give_the_same_sentences():
    gf_style, nltk_style = (
        sorted({by_language["pets"] for _, by_language in sentences(gf.load_grammar(path))})
        for path in sorted((ROOT / "examples/gf").glob("pets.*"))
    )
    assert gf_style == nltk_style
    assert "the émeu sleeps" in gf_style
    assert any("chases" in sentence for sentence in gf_style)


def test_nltk_parses_what_we_generate_from_its_notation(written):
    nltk = pytest.importorskip("nltk")
    source = """
        # comment
        % start S
        X -> 'x'
        S -> NP-SBJ VP/NP "don't" | S 'and' S | \\
             X
        NP-SBJ -> | '#' | '{0}'
        VP/NP -> "|" X
    """
    parser = nltk.ChartParser(nltk.CFG.fromstring(source))
    used = set()
    for _, by_language in sentences(written(source)):
        used.update(next(parser.parse(by_language["toy"].split())).productions())
    assert used == set(parser.grammar().productions())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_a_context_free_grammar_as_windows_saves_it(file, tmp_path, encoding):
    source = file["pets"].read_text("utf-8").replace("\n", "\r\n").replace(" ::=", "\xa0::=")
    (tmp_path / "pets.cf").write_bytes(source.strip().encode(encoding))
    saved = gf.load_grammar("pets.cf", encoding=encoding if encoding == "latin-1" else None)
    assert sentences(saved) == sentences(gf.load_grammar(file["pets"]))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ('S ::= "a"\nS ::= "b" ;', ":2: `::=` cannot stand in a rule\n  help: .* needs a `;`"),
        ('A. S ::= "a" ;\nA. S ::= "b" ;', ":2: the label A is already used on line 1"),
        ("S -> 'a'\nNP[NUM=sg] -> 'b'", ":2: a rule must begin.*\n  help: features"),
        ("S -> 'a\nS -> 'b'", ":1: .*\n  help: close the quotation"),
        ("S -> ‘a’", "straight quotation marks"),
        ("% start T\nS -> 'a'", ":1: no rule makes the start category T"),
        ("Dear Sir", "neither a PGF file nor a context-free grammar"),
    ],
)
def test_faults_in_a_context_free_grammar(written, source, message):
    with pytest.raises(InputError, match=message):
        written(source)


def test_unlabelled_rules_get_distinct_names_that_trees_can_spell(written):
    grammar = written("S -> '?' | '!' | 'λ' | 'a' S")
    assert list(grammar.abstract.functions) == ["S_", "S__2", "'S_λ'", "S_a_S"]
    assert gf.linearize(grammar, "S_a_S S_λ") == {"toy": ["a λ"]}
