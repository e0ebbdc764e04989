"""An odd entry leaves a `+Tag` analyser complete, and no tool's reading of it is refuted."""

import json
import re
from functools import partial
from random import Random
from string import ascii_lowercase

import pytest
from cg.lexicon.asking import (
    HERE,
    RTL,
    hfst_lookup,
    questions,
    refuted,
    run,
    supplied,
    unreal,
    words_of,
    wrongly_refuted,
)

from gramprove.cg.lexicon import load_lexicon
from gramprove.cg.lexicon.formats import tag_listing
from gramprove.errors import InputError

LOC, BACKTRACK = "@P.Pmatch.Loc@", "@P.Pmatch.Backtrack@"
SYMBOL = re.compile(r"@[^@]+@|\+(?:Abbr|CLB|Cmp|Adv|Sg|N|V)|Pre\+|.")
PLAIN = {"dog": "dog+N+Sg", "walk": "walk+V", ".": ".+CLB"}
ODD = {
    "a dot after a tag": "ca+N+Abbr.",
    "a tag that begins as a declared one": "a+N+Sg3",
    "a lemma after a tag": "a+Nb+V",
    "several words after a tag": "a+N b c d+V",
    "an undeclared tag after the lemma": "a+Odd+N",
    "an undeclared tag after a tag": "a+N+Odd+Sg",
    "a last part without tags": "a+N+Cmp#b",
    "several of them": "a+N#b#c",
    "a hash at the end": "a+N+Cmp#",
    "a hash that begins the lemma": "#a#b+N",
    "a hash for a lemma": "#+Abbr",
    "two hashes": "a+N##b+V",
    "a hash that begins a tag": "a+N+#b+V",
    "a lemma that ends in plus": "c+++Abbr",
    "such a lemma in a later part": "a+N#c++V",
    "an empty tag": "a+N++V",
    "a plus at the end": "a+Abbr+",
    "a plus before a hash": "a+#b+V",
    "a prefix": "Pre+a+V",
    "a tag before the lemma": "+Adva+V",
}


def att(entries, *, respelt=None):
    """A path for each form and analysis. Flags in an analysis are put where `|` is in the form."""
    lines, count = [], 0
    for form, analysis in entries:
        state, pieces = 0, re.split("(@[^@]+@)", analysis)
        pairs = []
        for letters, text, flag in zip(
            form.split("|"), pieces[::2], [*pieces[1::2], None], strict=True
        ):
            pairs += [(letter, "@0@") for letter in letters]
            pairs += [("@0@", symbol) for symbol in SYMBOL.findall(text)]
            pairs += (respelt or {}).get(flag, [(flag, flag)]) if flag else []
        for letter, output in pairs:
            if respelt and len(output) > 1:
                output = re.sub(r"^\+|\+$", " ", output)
            count += 1
            lines.append(f"{state}\t{count}\t{letter}\t{output}".replace(" ", "@_SPACE_@"))
            state = count
        lines.append(str(state))
    return "\n".join(lines) + "\n"


def analyser(folder, entries):
    run("hfst-txt2fst", "-o", path := folder / "analyser.hfst", text=att(entries))
    return path


def tokeniser(folder, entries):
    """With the tags and marks respelt as a GiellaLT build does."""
    mark = ("@0@", "@PMATCH_INPUT_MARK@")
    marks = {LOC: [mark], BACKTRACK: [("@0@", "@PMATCH_BACKTRACK@"), mark]}
    # Unless the mark is in its alphabet, hfst-tokenise 3.16 takes each empty output for one.
    entries = [*entries, ("q|q", f"q+N{LOC}q+N")]
    run("hfst-txt2fst", "-o", words := folder / "words.hfst", text=att(entries, respelt=marks))
    script = f'set need-separators off\nregex @bin"{words}" EndTag(token) ;\n'
    run("hfst-pmatch2fst", "-o", path := folder / "tokeniser.pmhfst", text=script)
    return path


def tokenised(path, forms):
    return run("hfst-tokenise", "-g", path, text="".join(form + "\n" for form in forms))


def with_lemmas(words):
    """vislcg3 drops a line of hfst-tokenise that does not begin with a lemma."""
    return [word for word in words if word.readings[0][0].lemma]


@pytest.fixture(params=["listed", "unlisted"])
def listing(request, monkeypatch):
    if request.param == "unlisted":
        monkeypatch.setattr(tag_listing, "_MOST_STEPS_IN_A_TAG", 0)
    return request.param


def test_one_abbreviation_hides_no_warning(gramprove):
    case = HERE / "odd_entry"
    command = ["cg", "check", case / "g.cg3", "--lexicon", case / "toy.att", "--format=json"]
    outcome = gramprove(*command)
    findings = json.loads(outcome.out)["findings"]
    assert [f["code"] for f in findings] == ["unknown-tag", "unknown-lemma"]
    assert findings[0]["message"].endswith("so this rule can never fire")
    assert "`ca+N+Abbr.` for `ca.`" in gramprove(*command[:-1]).out
    assert outcome.status == 1


@pytest.mark.parametrize("analysis", ODD.values(), ids=ODD)
def test_neither_tool_is_refuted(tmp_path, listing, analysis):
    entries = [*PLAIN.items(), ("x", analysis)]
    lexicon = load_lexicon(path := analyser(tmp_path, entries), cache=False)
    vocabulary = lexicon.vocabulary(RTL)
    (converted,) = hfst_lookup(path, ["x"])
    words = [converted, *with_lemmas(words_of(tokenised(tokeniser(tmp_path, entries), ["x"])))]
    assert wrongly_refuted(vocabulary, questions(words, Random(1), rounds=15)) == []
    assert all(lexicon.has_tag(tag) for w in words for part in w.readings[0] for tag in part.tags)
    assert refuted(vocabulary, "Adj") and refuted(vocabulary, '"dog" V')
    assert not lexicon.has_tag("Adj") and not lexicon.has_lemma("dgo")
    if listing == "listed" and "#c++" not in analysis:
        assert lexicon.analyse("x", RTL) == converted


def test_a_space_between_tags_makes_the_tokeniser_lose_the_later_ones(tmp_path):
    entries = [*PLAIN.items(), ("x", "a+Adv +Abbr")]
    (word,) = words_of(tokenised(tokeniser(tmp_path, entries), ["x"]))
    assert "Abbr" not in word.readings[0][0].tags
    assert not refuted(load_lexicon(analyser(tmp_path, entries)).vocabulary(RTL), '"a" !Abbr !?')


def test_one_entry_without_a_lemma_does_not_make_every_form_a_lemma(tmp_path):
    (path := tmp_path / "a.att").write_text(att([("dogs", "dog+N"), ("%", "+N")]))
    lexicon = load_lexicon(path)
    assert lexicon.has_lemma("%") and not lexicon.has_lemma("dogs")


def test_only_the_last_part_takes_the_form_for_a_lemma(tmp_path):
    path = analyser(tmp_path, [("x", "+Adv#+V")])
    assert [load_lexicon(path).analyse("x", RTL)] == hfst_lookup(path, ["x"])


def test_each_kind_of_odd_entry_is_shown_once(tmp_path):
    odd = {"ca.": "ca+N+Abbr.", "b": "b+Odd+N", "ab": "a+N#b", "pa": "Pre+a+V"}
    entries = [*PLAIN.items(), *odd.items(), ("etc.", "etc+Adv+Abbr."), ("#", "#+CLB")]
    (path := tmp_path / "odd.att").write_text(att(entries))
    assert dict(load_lexicon(path).odd_entries) == odd
    path.write_text(att([*PLAIN.items(), ("dogwalk", "dog+N+Cmp#walk+V"), ("+", "++CLB")]))
    assert load_lexicon(path).odd_entries == ()


def test_a_tag_that_only_an_odd_entry_has_gets_a_real_witness(tmp_path):
    path = analyser(tmp_path, [*PLAIN.items(), ("x", "x+N+Sg3")])
    word = supplied(load_lexicon(path).vocabulary(RTL), "Sg3")
    assert unreal([word], partial(hfst_lookup, path)) == []


def test_letters_without_end_after_a_tag_allow_for_just_the_tags_they_spell(tmp_path):
    (path := tmp_path / "a.att").write_text(
        "0 1 a a\n1 2 @0@ +N\n2 2 b b\n2 3 @0@ +\n3 4 1 1\n4 4 1 1\n2\n4\n0 5 c c\n5 6 @0@ +V\n6\n"
    )
    lexicon = load_lexicon(path)
    vocabulary = lexicon.vocabulary(RTL)
    assert not refuted(vocabulary, f'"a" N{"b" * 99} 111 !N')
    assert not refuted(vocabulary, '"<abb>" Nbb')
    assert all(refuted(vocabulary, reading) for reading in ("Nc", "b", "Nbb V", '"c" 11'))
    assert lexicon.levels_of("Nbb", RTL) == {0}
    assert lexicon.tags == {"N", "V", "?"}


def test_a_lexicon_after_a_tag_does_not_become_a_list_of_tags(tmp_path):
    arcs = "".join(f"{n} {n + 1} {c} {c}\n" for n in (2, 3) for c in ascii_lowercase)
    (path := tmp_path / "a.att").write_text(f"0 1 x x\n1 2 @0@ +N\n{arcs}4 5 @0@ +V\n5\n")
    lexicon = load_lexicon(path)
    assert len(lexicon.tags) < 26 * 26
    assert lexicon.has_tag("Nzz") and not lexicon.has_tag("Nzzz")


def test_cg_conv_makes_a_tag_of_a_number_with_a_sign(tmp_path):
    arcs = "0 1 + +\n1 2 7 7\n2 2 7 7\n2 3 @0@ +N\n3\n".replace(" ", "\t")
    run("hfst-txt2fst", "-o", path := tmp_path / "a.hfst", text=arcs)
    assert hfst_lookup(path, ["+77"])[0].readings == ((('"+77"', ("77", "N")),),)
    vocabulary = load_lexicon(path).vocabulary(RTL)
    assert not refuted(vocabulary, '"+77" 77 N') and not refuted(vocabulary, '"+77" !77 N')
    assert refuted(vocabulary, "78")


def test_tokens_are_not_refuted_before_or_after_they_are_parted(tmp_path):
    entries = [
        *PLAIN.items(),
        ("ca|.", f"ca+N+Abbr{LOC}.+CLB"),
        ("ca| walk", f"ca+Adv{LOC}go+V"),
        ("dog| walk", f"dog{BACKTRACK} walk+Adv"),
        ("cat", "cat+N"),
    ]
    vocabulary = load_lexicon(analyser(tmp_path, entries)).vocabulary(RTL)
    stream = tokenised(tokeniser(tmp_path, entries), ["ca.", "ca walk", "dog walk"])
    words = words_of(stream) + words_of(run("cg-mwesplit", text=stream))
    assert {'"<ca.>"', '"<ca>"', '"<walk>"', '"<dog walk>"'} <= {word.form for word in words}
    assert wrongly_refuted(vocabulary, questions(words, Random(1), rounds=30)) == []
    assert refuted(vocabulary, '"<cat>" V') and refuted(vocabulary, "N V")


def test_tags_respelt_for_a_tokeniser_are_read(tmp_path):
    (path := tmp_path / "a.att").write_text(att(PLAIN.items(), respelt={LOC: []}))
    assert load_lexicon(path).analyse("dog", RTL).readings[0][0] == ('"dog"', ("N", "Sg"))


def test_a_tokeniser_is_refused_with_the_file_to_give(tmp_path):
    with pytest.raises(InputError, match=r"analyser-pmatchdisamb-gt-desc\.hfst"):
        load_lexicon(tokeniser(tmp_path, PLAIN.items()))
