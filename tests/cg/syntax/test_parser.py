import pickle
import re

import pytest
from cg.syntax.compiled import describe_parsed
from cg.syntax.random_grammars import EVERYTHING

from gramprove.cg.syntax.model import Phase, RuleType
from gramprove.cg.syntax.parser import load_grammar, parse_grammar, parse_tolerantly
from gramprove.cg.syntax.tags import TagKind, parse_tag, tag_hash

from support import shared


def spellings(tags):
    return [tag.spelling for tag in tags]


@pytest.mark.parametrize(
    ("spelling", "kind", "text"),
    [
        ("abc.*r", "LITERAL", "abc.*r"),
        ('"a\\b"', "LITERAL", '"a\\b"'),
        ('"<a>"i', "CASELESS", '"<a>"'),
        ("/a/ri", "REGEX", "a"),
        ("/a__b/l", "LINE_REGEX", "a__b"),
        ("<W>=5>", "NUMERIC", "<W>=5>"),
        ('VSTR:"$1"r', "VARSTRING", '"$1"r'),
        ("META:/a/r", "META", "a"),
        ("VAR:a=1", "VARIABLE", "a=1"),
        ("", "LITERAL", ""),
    ],
)
def test_a_tag_is_read_from_its_spelling(spelling, kind, text):
    tag = parse_tag(spelling)
    assert (tag.spelling, tag.kind.name, tag.text) == (spelling, kind, text)


def test_tags_hash_as_in_vislcg3():
    assert (tag_hash("noun"), tag_hash("m")) == (590528992, 3014580264)


def test_equal_sets_are_one_object_even_after_pickling():
    grammar = parse_grammar("LIST A = a b ; SELECT A (1 (b) OR (a)) (2 (a b) OR (a)) (3 (a b)) ;")
    (rule,) = pickle.loads(pickle.dumps(grammar)).rules
    first, second, third = (test.set for test in rule.tests)
    assert first is rule.target
    assert second is third


def test_a_whole_grammar_survives_pickling():
    grammar = load_grammar(EVERYTHING)
    copy = pickle.loads(pickle.dumps(grammar))
    assert describe_parsed(copy) == describe_parsed(grammar)
    assert copy.outline.tag_uses == grammar.outline.tag_uses


def test_a_grammar_at_the_limits_can_be_pickled():
    sets = "LIST S0 = a b ;" + "".join(f"SET S{n + 1} = S{n} - (c) ;" for n in range(100))
    grammar = parse_grammar(sets + "SELECT (a) (" + "1 (a) LINK " * 100 + "1 S100) ;")
    assert len(pickle.loads(pickle.dumps(grammar)).rules) == 1


def test_with_holds_its_rules():
    grammar = parse_grammar(
        "SECTION\nWITH:w (n) IF (1 (v)) { SELECT (a) (jC1 (b)) ;\n WITH _C1_ { REMOVE (c) } }\n"
        "SELECT (d) ;"
    )
    assert [(rule.type, rule.parent, rule.line) for rule in grammar.rules] == [
        ("WITH", None, 2),
        ("SELECT", 0, 2),
        ("WITH", 0, 3),
        ("REMOVE", 2, 3),
        ("SELECT", None, 4),
    ]
    assert {(rule.phase, rule.wordform) for rule in grammar.rules} == {(Phase.SECTIONS, None)}
    assert grammar.text_of(grammar.rules[2].span) == "WITH _C1_ { REMOVE (c) }"
    assert grammar.warnings == ()


def test_the_other_newer_syntax():
    grammar = parse_grammar(
        'CMDARGS += --num-windows 5 ; OPTIONS += safe-setparent ; OLIST O = ("b" z a) ;\n'
        "COPYCOHORT (x) EXCEPT (y) (n) TO BEFORE (1 (v)) ;\n"
        'REPLACE NOMAPPED O EXCEPT (k) (LVAR:v "\\u00e9\\u{1F600}") ;\n'
        "SETPARENT (n) TO (1x (v)) ; REMPARENT (n) ; SWITCHPARENT (n) ;"
    )
    copy, replace, attach, *_ = grammar.rules
    assert (spellings(copy.other_tags), "BEFORE" in copy.flags) == (["y"], True)
    assert (spellings(replace.tags), "NOMAPPED" in replace.flags) == (['"b"', "z", "a"], True)
    variable, lemma = replace.target.items[0]
    assert (variable.kind, variable.local, lemma.text) == (TagKind.VARIABLE, True, '"é😀"')
    assert attach.flags >= {"SAFE", "REMEMBERX"}
    assert grammar.flags.defaults == {"num_windows": 5}


def test_a_real_grammar_for_a_newer_version():
    path = shared("data/cg/wild/nob/grammar.head.rlx")
    grammar = load_grammar(path)
    written = re.findall(
        r'^(?:"<ut>")?[ \t]*WITH\b', path.read_text(encoding="utf-8"), re.MULTILINE
    )
    assert sum(rule.type is RuleType.WITH for rule in grammar.rules) == len(written) > 0


def test_includes_are_found_beside_the_file_and_may_be_unsaved(tmp_path, monkeypatch):
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub/sets.cg3").write_text("LIST A = a ;\nSECTION\nSELECT A ;")
    (tmp_path / "rules.cg3").write_text("\n\nREMOVE A ;")
    monkeypatch.setenv("RULES", str(tmp_path))
    text, main = "INCLUDE STATIC sub/sets.cg3 ; INCLUDE $RULES/rul*.cg3 ;", str(tmp_path / "main")
    (rule,) = parse_grammar(text, main).rules
    assert (rule.span.file, rule.line, rule.phase) == (str(tmp_path / "rules.cg3"), 3, Phase.BEFORE)
    edited = parse_tolerantly(text, main, unsaved={str(tmp_path / "sub/sets.cg3"): "LIST A = b ;"})
    assert spellings(edited.grammar.rules[0].target.items[0]) == ["b"]


def test_the_outline_locates_what_is_written():
    grammar = parse_grammar(
        'LIST A = a#b ("#" c) ; # one\nSECTION s ;\n'
        '"<w>" SELECT:n $$A IF#two\n (NOT *1 A - (d) BARRIER A LINK T:t) ;\nTEMPLATE t = 1 A ;'
    )
    outline, (rule,) = grammar.outline, grammar.rules

    def texts(spans):
        return [grammar.text_of(span) for span in spans]

    assert texts(outline.comments) == ["# one", "#two"]
    assert texts(use.span for use in outline.tag_uses) == ["a#b", '"#"', "c", '"<w>"', "d"]
    assert texts(use.span for use in outline.set_uses) == ["A"] * 4
    assert {use.definition for use in outline.set_uses} == {outline.definitions[0]}
    assert texts(each.span for each in outline.headers) == ["SECTION s ;"]
    assert texts(span for _, span in outline.template_uses) == ["t"]
    (test,) = rule.tests
    parts = [rule.target_span, test.position_span, test.set_span, test.barrier_span, test.link.span]
    assert texts(parts) == ["$$A", "*1", "A - (d)", "A", "T:t"]
    assert grammar.text_of(rule.span).startswith('"<w>" SELECT')
    assert outline.statement_at(grammar.file, test.span.start).rule == 0
    assert outline.statement_at(grammar.file, outline.comments[0].start) is None


def test_a_nul_in_an_included_name_is_a_problem_and_no_crash():
    (problem,) = parse_tolerantly("INCLUDE a\0b ;\nLIST A = a ;\n").problems
    assert "does not exist" in problem.message
