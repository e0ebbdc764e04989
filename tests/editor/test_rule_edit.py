"""The findings of an excerpt, held against those of the whole grammar."""

from dataclasses import replace

import pytest

from gramprove.cg.lint import lint
from gramprove.cg.pipeline import Pipeline
from gramprove.cg.syntax.parser import parse_grammar, parse_tolerantly
from gramprove.editor.rule_edit import rule_edit

GRAMMAR = """\
LIST N = n ; LIST V = v ;
SET Word = N OR V ;
LIST Idle = adv ;
TEMPLATE t = (1 Word) ;
SECTION
MAP (@subject) N ;
REMOVE V IF (-1 Word) # edited
   (1 N) ;
SELECT V (T:t) ; SELECT N (2 (det)) ;
REMOVE N IF (NOT 1C V) (0 (@subject)) ;
"""
TAGS = Pipeline(tags=frozenset({"n", "v", "adv", "det", "pron"}))


def early_lints(old, new, grammar=GRAMMAR, pipeline=TAGS):
    before = parse_grammar(grammar)
    edit = rule_edit(before, {before.file: grammar.replace(old, new)})
    return edit and edit.lints(lint(before, pipeline=pipeline), pipeline, paranoid=False)


def gist(findings):
    return [(f.code.name, f.location, f.message, f.related) for f in findings]


@pytest.mark.parametrize(
    ("old", "new", "codes"),
    [
        ("(1 N)", "(NOT *1 N BARRIER Word)", ["unused-set", "not-with-barrier"]),
        ("(1 N)", "(1 N)\n\n  (1 N)", ["unused-set", "redundant-test"]),
        ("(1 N)", "(1 $$Idle)", []),
        ("(1 N)", "(1 (pronn))", ["unused-set", "unknown-tag"]),
        ("(1 N)", "(1 (@subject))", ["unused-set"]),
        ("(1 N)", "(1 (Word))", ["unused-set", "set-as-tag"]),
        ("(1 N)", "(1 N - N)", ["unused-set", "unmatchable-set"]),
        ("(2 (det))", "(NOT T:t)", ["unused-set", "not-on-template"]),
        ("# edited", "# edited\n (NOT 2C N)", ["unused-set", "not-with-careful"]),
        ("SECTION\n", "SECTION\nADD (new) N ;\nSELECT (new) ;\n", ["unused-set"]),
        ("REMOVE V IF (-1 Word) # edited\n   (1 N) ;\n", "", ["unused-set"]),
    ],
)
def test_an_edit_of_rules_gets_the_findings_of_the_whole(old, new, codes):
    early = early_lints(old, new)
    assert [finding.code.name for finding in early] == [*codes, "not-with-careful"]
    assert gist(early) == gist(lint(parse_grammar(GRAMMAR.replace(old, new)), pipeline=TAGS))
    assert not any(finding.suggestions for finding in early)


def test_a_mended_slip_is_gone_at_once():
    assert [f.code.name for f in early_lints("NOT 1C", "NEGATE 1C")] == ["unused-set"]


def test_a_tag_that_is_reported_above_is_not_reported_again():
    grammar = GRAMMAR.replace("(@subject) N", "(@subject) (pronn)")
    found = early_lints("(1 N)", "(1 (pronn))", grammar)
    assert [f.location.line for f in found if f.code.name == "unknown-tag"] == [6]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("N OR V", "N"),
        ("SECTION\n", ""),
        ("(1 N) ;", "(1 N) ; LIST A = a ;"),
        ("(1 N) ;", "(1 N) ;\nEND"),
        ("(1 N)", "(1 Nope)"),
        ("(1 N)", "(1 N"),
        ("(1 N)", "(1 N)"),
    ],
)
def test_any_other_edit_waits_for_the_whole(old, new):
    assert early_lints(old, new) is None


def test_rules_after_end_are_not_linted():
    assert early_lints("(1 N)", "(NOT 1C N)", GRAMMAR.replace("SECTION", "END")) is None


def test_an_edit_of_an_included_file_moves_only_its_own_findings(tmp_path):
    main, part = str(tmp_path / "main.cg3"), str(tmp_path / "part.cg3")
    text = f"{GRAMMAR}INCLUDE part.cg3 ;\n"
    old, new = "\nREMOVE V (NOT 2C N) ;\n", "SELECT Word (NOT 3C V) ;\n\n\nREMOVE V (NOT 2C N) ;\n"
    before, after = (parse_tolerantly(text, main, unsaved={part: t}).grammar for t in (old, new))
    early = rule_edit(before, {part: new}).lints(lint(before), Pipeline(), paranoid=False)
    assert early == [replace(finding, details={}) for finding in lint(after)]
    assert [f.location.line for f in early if f.location.file == part] == [1, 4]
