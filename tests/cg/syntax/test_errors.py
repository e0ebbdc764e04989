import gzip
from random import Random

import pytest
from cg.syntax.random_grammars import EVERYTHING

from gramprove.cg.syntax.parser import load_grammar, parse_grammar, parse_tolerantly
from gramprove.errors import InputError

SETS = "LIST Noun = n ; LIST Verb = v ; TEMPLATE np = 1 Noun ;\n"


def problems_of(path):
    with pytest.raises(InputError) as caught:
        load_grammar(path)
    return caught.value.problems


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("SELECT Noun IF (O Verb) ;", 17, "did you mean the digit 0?"),
        ("SELECT Noun IF (OC Verb LINK +1 Noun) ;", 30, "leave out the +"),
        ("SELECT Noun IF (1 adj) ;", 19, "put it in parentheses: (adj)"),
        ('SELECT "be" ;', 8, 'put it in parentheses: ("be")'),
        ("SELECT Nuon ;", 8, "did you mean `Noun`?"),
        ("SELECT Noun IF (Verb) ;", 17, "the position is missing before `Verb`"),
        ("SELECT Noun IF (NOT Verb) ;", 21, "the position is missing before `Verb`"),
        ("SELECT Noun IF (1 NOT Verb) ;", 19, "NOT goes before the position"),
        ("SELECT Noun IF (1Verb) ;", 17, "put a space after `1`"),
        ("SELECT Noun IF (–1 Verb) ;", 17, "write - where it has –"),
        ("SELECT Noun IF (1\xa0Verb) ;", 17, "found a no-break space"),
        ("SELECT Noun IF (1 Verb Noun) ;", 24, "an operator such as OR or + may be missing"),
        ("SELECT Noun IF (1 Verb AND Noun) ;", 24, "write + for one reading"),
        ("SELECT Noun IF (1 Verb OR(a)) ;", 24, "needs white space after it"),
        ("SELECT Noun IF (*1 Verb BARIER Noun) ;", 25, "did you mean `BARRIER`?"),
        ("SELECT Noun IF (1 Verb (2 Noun) ;", 24, "or a `)`, is missing"),
        ("SELECT Noun IF (1 Verb)) ;", 24, "closes nothing"),
        ("SELECT Noun IF (1 (Noun OR (a))) ;", 28, "cannot group sets"),
        ("SELECT Noun IF (1 np) ;", 19, "write T:np"),
        ("SELECT Noun IF (T:nq) ;", 19, "no template is called `nq`"),
        ("SELECT Noun ; (1 Verb) ;", 15, "ended the rule too early"),
        ("SELECT Later ;\nLIST Later = x ;", 8, "before line 3 defines it"),
        ("SELCT Noun ;", 1, "did you mean `SELECT`?"),
        ('SELECT ("open) ;', 9, "not closed on its line"),
        ('SELECT ("a(b"r) ;', 9, "has a `(` that is not closed"),
        ("LIST Adj= adj ;", 9, "white space before it"),
        ("LIST Noun = np ;", 1, "already defined, differently, on line 1"),
        ("WITH Noun { İFF Verb }", 13, "expected a rule"),
        ("<<<<<<< HEAD", 1, "merge conflict"),
        ("INCLUDE $(touch-x) ;", 9, "never runs a command"),
    ],
)
def test_a_slip_is_named(text, column, words):
    (problem,) = parse_tolerantly(SETS + text).problems
    assert (problem.line, problem.column) == (2, column)
    assert words in str(problem)


def test_every_error_is_reported_once_and_the_rest_is_kept():
    result = parse_tolerantly(
        "LIST Good = a ;\nSET Bad = Missing ;\nSELECT Bad ;\nSELECT Good IF (O Good)\n"
        "  (1 Good) ;\nREMOVE Good IF (1 Good\nREMOVE Good ;\nWITH Good {\n"
        "  SELECT Other ;\n  SELECT Good ;\n} ;"
    )
    assert [problem.line for problem in result.problems] == [2, 4, 6, 9]
    assert [rule.line for rule in result.grammar.rules] == [7, 8, 10]


def test_a_huge_token_is_not_quoted_whole():
    (problem,) = parse_tolerantly(f"SELECT {'a' * 10_000} ;").problems
    assert len(str(problem)) < 700


def test_no_truncation_or_cut_raises_anything_else():
    text, random = EVERYTHING.read_text(encoding="utf-8"), Random(0)
    for _ in range(150):
        start, end = sorted(random.sample(range(len(text)), 2))
        for damaged in (text[:end], text[:start] + text[end:]):
            result = parse_tolerantly(damaged)
            assert all(1 <= p.line <= damaged.count("\n") + 1 for p in result.problems)
            assert all(use.span.end <= len(damaged) for use in result.grammar.outline.tag_uses)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("SELECT (a) " + "(" * 5000, "more than 100 steps or levels"),
        ("SELECT (a) (1 (a)" + " LINK 1 (a)" * 5000 + ") ;", "more than 100 steps or levels"),
        ("WITH (a) {" * 500, "nested more than 20 deep"),
        (
            "LIST S0 = a b ;" + "".join(f"SET S{n + 1} = S{n} - (c) ;" for n in range(999)),
            "100 deep",
        ),
        ("SELECT (" + " ".join(f"t{n}" for n in range(2000)) + ") ;", "more than 200 tags"),
        (
            "LIST S0 = a b c d e f g h ;"
            + "".join(f"SET S{n + 1} = S{n} OR (x) OR S{n} ;" for n in range(14))
            + "ADD S14 (a) ;",
            "more than 100,000 tags",
        ),
        ("x ;\n" * 10_000, "stopped after 50 errors"),
    ],
    ids=lambda value: value[:20],
)
def test_a_limit_is_stated(text, words):
    with pytest.raises(InputError, match=words):
        parse_grammar(text)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"CG3B\0\0\x36\x44", "--grammar-out"),
        (b'"<word>"\n\t"word" n sg\n', "analysed text in the CG format"),
        (b"^word/word<n><sg>$\n", "analysed text in the Apertium format"),
        (b'<?xml version="1.0"?>\n<dictionary>\n</dictionary>\n', "with --lexicon"),
        (b"<!DOCTYPE html>\n<html>", "a web page"),
        (b"\x7fELF\2\1\1\0\0\0\0\0" * 9, "binary file"),
        (b"", "the file is empty"),
        (b'LIST A = "\xe9" ;', "--encoding"),
    ],
)
def test_another_kind_of_file_is_recognised(content, words, tmp_path):
    (tmp_path / "file").write_bytes(content)
    (problem,) = problems_of(tmp_path / "file")
    assert words in str(problem)


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: gzip.compress(text.encode()),
    ],
)
def test_a_file_is_read_however_it_was_saved(save, tmp_path):
    (tmp_path / "file").write_bytes(save('# é\nSELECT\xa0("é") ;'))
    (rule,) = load_grammar(tmp_path / "file").rules
    assert (rule.line, rule.target.items[0][0].text) == (2, '"é"')


def test_a_faulty_include_is_reported_where_it_stands(tmp_path):
    (tmp_path / "a.cg3").write_text("INCLUDE b.cg3 ;\nINCLUDE none.cg3 ;")
    (tmp_path / "b.cg3").write_text("\nINCLUDE a.cg3 ;")
    cycle, missing = problems_of(tmp_path / "a.cg3")
    assert str(cycle) == f"{tmp_path / 'b.cg3'}:2:9: `a.cg3` includes itself"
    assert (missing.line, "does not exist" in missing.message) == (2, True)


@pytest.mark.parametrize("before", ["", "  ADD (def) (*) ;\n\n  # a comment\n"])
@pytest.mark.parametrize("after", ["", "  ADD (def) (*) ;\n"])
@pytest.mark.parametrize(
    ("word", "help"),
    [
        ("SUBSTITUTTE", "did you mean `SUBSTITUTE`?"),
        ("substitutte:name", "did you mean `SUBSTITUTE`?"),
        ("SETPARNT", "did you mean `SETPARENT`?"),
        ("xyz", None),
    ],
)
def test_a_misspelt_keyword_in_with_is_one_error_at_the_word(before, after, word, help):
    text = f"WITH (n) IF (-1 (det)) {{\n{before}  {word} (sg) (pl) (*) ;\n{after}}} ;\n"
    (problem,) = parse_tolerantly(text).problems
    assert (problem.line, problem.column, problem.help) == (2 + before.count("\n"), 3, help)


def test_an_unclosed_with_does_not_swallow_the_next_definition():
    text = "WITH (n) {\n  ADD (def) (*) ;\nLIST A = a ;\nSELECT A ;\n"
    (problem,) = parse_tolerantly(text).problems
    assert "to close the WITH block of line 1" in problem.message


@pytest.mark.parametrize("head", ["LIST Fruit", "DELIMITERS"])
@pytest.mark.parametrize("gap", [" ", "\n"])
def test_words_after_the_end_of_a_list_are_one_warning(head, gap):
    text = f'{head} = "apple" "pear" ;\n"plum" "fig"{gap}"lime" "date" "kiwi" ;\nSELECT (a) ;\n'
    (warning,) = parse_grammar(text).warnings
    assert (warning.kind, warning.span.line) == ("misplaced-wordform", 2)
    assert warning.message == 'vislcg3 ignores `"plum"` and the 4 words after it here'
    assert "too early" in warning.help
    assert [span.start for span, _ in warning.related] == [text.index(";")]


def test_stray_words_before_a_rule_blame_no_list_and_leave_its_word_form():
    grammar = parse_grammar('LIST A = a ;\n"<a>" "<b>"\n"<c>" SELECT A ;\n')
    (warning,) = grammar.warnings
    assert warning.message == 'vislcg3 ignores `"<a>"` and the next word here'
    assert (warning.related, grammar.rules[0].wordform.text) == ((), '"<c>"')


def test_the_sets_of_a_missing_file_cause_no_more_errors():
    problems = parse_tolerantly("REMOVE A ;\nINCLUDE absent.cg3 ;\nREMOVE B ;\n").problems
    assert [problem.line for problem in problems] == [1, 2]
