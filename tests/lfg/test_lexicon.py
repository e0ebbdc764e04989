"""Entries, edit entries, tokens and the table that stands in for an analyser."""

import pytest

from gramprove.errors import InputError
from gramprove.lfg import Status, parse

ANY = "S --> {A | B | C}+."
ANALYSER = "T T MORPHOLOGY (1.0)\nTOKENIZE:\nP!tok.fst G!gen.fst\nANALYZE:\nenglish.fst\n----\n"
SUBLEXICAL = "S --> {N | V}+: ! $ ^. N --> N_BASE NT_BASE+. V --> V_BASE VT_BASE."
STEMS = """-unknown N XLE (^ PRED)='%stem'.   duck V XLE (^ PRED)='%stem'.
    +N NT XLE .   +Pl NT XLE (^ NUM)=pl.   +V VT XLE .   girls N * (^ PRED)='girl'."""


def leaves(tree):
    below = [leaf for child in tree.children for leaf in leaves(child)]
    return below or [(tree.category, tree.word)]


def words(loaded, sentence):
    (reading,) = parse(loaded, sentence, max_readings=2).readings
    return [word for _, word in leaves(reading.tree)]


@pytest.mark.parametrize(
    ("entry", "categories"),
    [
        ("a B * .", "B"),
        ("a +B * ; ETC.", "AB"),
        ("a +A * (^ F)=x; ETC.", "AA"),
        ("a !A * (^ F)=x; ETC.", "A"),
        ("a -A; +C * ; ETC.", "C"),
        ("a +B * ; ONLY.", "B"),
        ("a =A; +B * ; ONLY.", "AB"),
    ],
)
def test_a_later_entry_replaces_or_edits_an_earlier_one(grammar, entry, categories):
    readings = parse(grammar(ANY, entry), "a", max_readings=9).readings
    assert "".join(sorted(leaves(reading.tree)[0][0] for reading in readings)) == categories


@pytest.mark.parametrize(
    ("sentence", "tokens"),
    [
        ("a, b.", "a|,|b|."),
        ("a,b", "a|,|b"),
        ("l'a", "l'|a"),
        ("Mr. a", "Mr.|a"),
        ("ice\u00a0 cream.", "ice cream|."),
        ("a-b 3.5.", "a-b|3.5|."),
        ("fe\u0301e", "fée"),
    ],
)
def test_tokens(grammar, sentence, tokens):
    entries = ". A * . , A * . l' A * . Mr. A * . ice` cream A * . a-b A * . 3.5 A * . fée A * ."
    assert "|".join(words(grammar(ANY, entries), sentence)) == tokens


def test_an_unknown_word_is_named_whole(grammar):
    result = parse(grammar(ANY), "a o'clock 2.5, b")
    assert (result.count, result.unknown_words) == ("0", ("o'clock", "2.5", ","))


def test_only_a_tokenizer_lowers_the_first_capital(grammar):
    tokenizer = "T T MORPHOLOGY (1.0)\nTOKENIZE: tok.fst\n----"
    assert words(grammar(ANY, more=tokenizer), "A b") == ["a", "b"]
    assert parse(grammar(ANY, more=tokenizer), "a B").optimal == 0
    assert parse(grammar(ANY), "A b").optimal == 0


def test_without_its_analyser_a_grammar_counts_only_what_it_covers(grammar):
    loaded = grammar(SUBLEXICAL, STEMS, more=ANALYSER)
    result = parse(loaded, "girls ducks owls")
    assert loaded.missing_analysers == ["english.fst"]
    assert (result.status, result.optimal) == (Status.NEEDS_MORPHOLOGY, None)
    assert result.unknown_words == ("ducks", "owls")
    assert parse(loaded, "girls").optimal == 1


@pytest.mark.parametrize(
    "table",
    [
        "ducks\tduck +N +Pl\nducks\tduck +V\nowls\towl +N +Pl\ngirls\tgirl +N +Pl",
        "ducks\tduck+N+Pl\t0.000\nducks\tduck+V\t0.000\n\nowls\towl+N+Pl\t0.000\nx\tx+?\tinf",
        "ducks\tduck\t+N+Pl\nducks\tduck\t+V\nowls\towl\t+N+Pl\nx\tx\t+?",
        '"ducks"\t"duck +N +Pl"\n"ducks"\t"duck +V"\n"owls"\t\t"owl +N +Pl"',
        "# XLE\nducks : /duck/ +N +Pl\nducks : /duck/ +V\nowls : /owl/ +N +Pl",
        "ducks duck +N +Pl\nducks duck +V\nducks duck +V\nowls owl +N +Pl",
    ],
)
def test_a_table_stands_in_for_the_analyser(grammar, tmp_path, table):
    (tmp_path / "forms.tsv").write_text(table)
    loaded = grammar(SUBLEXICAL, STEMS, more=ANALYSER, morphology=tmp_path / "forms.tsv")
    assert [parse(loaded, text).count for text in ("Ducks owls", "x")] == ["2", "0"]
    assert words(loaded, "owls") == ["owl", "+N", "+Pl"]


def test_a_full_form_takes_nothing_from_unknown(grammar, tmp_path):
    (tmp_path / "forms.tsv").write_text("girls\tgirls +N")
    assert (
        parse(grammar(SUBLEXICAL, STEMS, morphology=tmp_path / "forms.tsv"), "girls").count == "1"
    )


@pytest.mark.parametrize("line", ["just some words", "owls\towl +N\ta note", "owls;owl +N +Pl"])
def test_a_table_of_something_else_is_refused(grammar, tmp_path, line):
    (tmp_path / "forms.tsv").write_text(f"owls\towl +N\n{line}\n")
    with pytest.raises(InputError, match=r"forms.tsv:2: this is not a form with a stem and \+tags"):
        grammar(ANY, morphology=tmp_path / "forms.tsv")
