"""The edits that findings suggest, and the sentences that show that they matter."""

import subprocess
from dataclasses import replace

import pytest

from gramprove import cg
from gramprove.cg.advice import trials, with_checked_advice
from gramprove.cg.lexicon import load_lexicon
from gramprove.cg.lint import condense, lint
from gramprove.cg.questions.edits import edited_sources
from gramprove.report.findings import Edit, Suggestion

from support import program

SETS = "LIST Verb = v ;\nLIST Err = e1 e2 ;\n"


def checked(text, **options):
    grammar = cg.parse_grammar(text)
    findings = cg.check_grammar(grammar, **options).findings
    return grammar, [each for each in findings if each.code.name != "unused-set"]


def applied(grammar, suggestion):
    return edited_sources(grammar, suggestion.edits)[grammar.file]


def output_of_vislcg3(folder, grammar, text):
    (file := folder / "g.cg3").write_text(grammar)
    command = [program("vislcg3", "cg3"), "-g", file]
    return subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize(
    ("rule", "written", "meant"),
    [
        ("REMOVE {} ;", '("<bark>") + (a) OR (b)', '("<bark>") + (a) OR ("<bark>") + (b)'),
        ("REMOVE (a) (0 {}) ;", "(a) OR (b)", "(b)"),
        ("REMOVE (n) (*-1 {}) ;", "(a BARRIER b)", "(a) BARRIER (b)"),
        ("REMOVE (n) (*-1 {}) ;", "(a BARRIER Verb)", "(a) BARRIER Verb"),
        ("REMOVE (n) (1 {}) ;", "(a LINK NOT 1 b c)", "(a) LINK NOT 1 (b c)"),
        ("REMOVE (n) (*1 (a) BARRIER {}) ;", "(NOT b)", "(*) - (b)"),
        ("REMOVE (n) (1 {}) ;", "(a OR b)", "(a) OR (b)"),
        ("REMOVE (n) (1 {}) ;", "(a b - Err)", "(a b) - Err"),
        ("REMOVE (n) (1 {}) ;", "(Verb sg)", "(sg) + Verb"),
        ("SET Far = {} ;\nREMOVE (n) (1 Far) ;", "(a OR b)", "(a) OR (b)"),
        ("LIST AB = {} ;\nREMOVE (n) (1 AB) (2 (a b)) ;", "a b", "(a b)"),
        ("REMOVE (n) ({} (a) BARRIER (b)) ;", "1", "*1"),
        ("REMOVE (n) ({} *1 (a) BARRIER (b)) ;", "NOT", "NEGATE"),
        ("REMOVE (n) (1 (c) LINK NOT *-1 {}) ;", "(a) LINK NOT *-1 (b)", "(a) OR (b)"),
    ],
)
def test_vislcg3_tells_the_rule_from_its_edit_on_the_sentence(tmp_path, rule, written, meant):
    texts = [SETS + rule.format(each) for each in (written, meant)]
    grammar, (finding,) = checked(texts[0])
    assert applied(grammar, finding.suggestions[0]) == texts[1]
    before, after = (output_of_vislcg3(tmp_path, t, finding.details["witness"]) for t in texts)
    assert before != after


@pytest.mark.parametrize(
    "rule",
    [
        'REMOVE ("<bark>") + (a) OR (b) (0 ("<bark>")) ;',
        "REMOVE (a) (0 (a) OR (b)) (0 (b c)) ;",
        "REMOVE (n) (1 (a) BARRIER (b)) (1 (a c)) ;",
    ],
)
def test_no_warning_where_the_meanings_cannot_differ(rule):
    assert [each.code.name for each in checked(rule)[1] if each.severity != "note"] == []


@pytest.mark.parametrize(
    "test",
    [
        "1 (c) + (a OR b)",
        "1 (a OR b) - (c)",
        "1 (c) - (a Verb)",
        "1 (c - a Verb)",
        "NOT *1 (a) LINK NOT *-1 (b)",
    ],
)
def test_no_edit_that_would_mean_something_else(test):
    (finding,) = lint(cg.parse_grammar(f"{SETS}REMOVE Err ({test}) (2 Verb) ;"))
    assert finding.suggestions == ()
    assert "NEGATE" not in finding.help


def test_an_edit_that_does_not_parse_is_not_advised():
    # The set is defined too late for the rule to name it.
    _, (finding,) = checked("REMOVE (n) (*1 (a BARRIER Late)) ;\nLIST Late = x ;")
    assert (finding.code.name, finding.suggestions, finding.help) == ("test-as-tags", (), None)


def test_one_broken_edit_does_not_spoil_those_tried_with_it():
    grammar = cg.parse_grammar("REMOVE (n) (NOT 1C (a)) ;\nREMOVE (n) (NOT 2C (a)) ;")
    first, second = lint(grammar)
    broken = Suggestion("Break it", (Edit(grammar.file, 0, 1, ")"),))
    first = replace(first, suggestions=(broken, first.suggestions[1]))
    parsing = trials(grammar, [*first.suggestions, *second.suggestions])
    assert with_checked_advice(first, parsing).help == "change 1C to 1"
    assert with_checked_advice(second, parsing).help == second.help


def test_an_overruled_rule_moves_with_the_sets_that_it_needs():
    grammar, (finding,) = checked("REMOVE (v) ;\nSELECT (v) (1 (a)) ;\n")
    moved, deleted = (applied(grammar, each) for each in finding.suggestions)
    assert (moved, deleted) == ("SELECT (v) (1 (a)) ;\nREMOVE (v) ;\n", "REMOVE (v) ;\n")
    _, (finding,) = checked("REMOVE (v) ;\nLIST A = a ;\nSELECT (v) (1 A) ;\n")
    assert [each.title for each in finding.suggestions] == ["Delete this rule"]
    assert finding.notes[-1] == "`A` is defined further down, and must move too"


@pytest.mark.parametrize("stray", ["Corrections", "End of nouns"])
def test_a_stray_word_changes_what_vislcg3_does(tmp_path, stray):
    text = f"SECTION\nREMOVE (a) ;\n{stray}\nREMOVE (b) ;\n"
    grammar, (finding,) = checked(text)
    word = '"<w>"\n\t"w" a\n\t"w" b\n' + '"<v>"\n\t"v" b\n\t"v" c\n'
    versions = (text, applied(grammar, finding.suggestions[0]))
    assert len({output_of_vislcg3(tmp_path, each, word) for each in versions}) == 2


@pytest.fixture
def words(tmp_path):
    entries = ["saw:saw<n>", "saw:see<v>", "fly:fly<n>", "fly:fly<v>", "fly:fly<adj>"]
    entries += ["fast:fast<adj>", "fast:fast<v>", "the:the<det>", "cajon:cajon<n>"]
    (file := tmp_path / "words.expanded").write_text("\n".join(entries))
    return load_lexicon(file, cache=False)


@pytest.mark.parametrize(
    ("rule", "code", "severity", "kind"),
    [
        ("SELECT (v) (0 (v) OR (n)) ;", "either-for-both", "warning", None),
        ('SELECT ("see") (0 ("see") OR ("saw")) ;', "either-for-both", "note", None),
        ('REMOVE (adj) (0 ("saw")) ;', "dead-rule", "warning", "nothing-to-do"),
        ('"<cajon>" SELECT (n) ;', "dead-rule", "warning", "nothing-to-do"),
        ('SELECT (adj) (0 ("saw")) ;', "dead-rule", "warning", "impossible"),
        ("REMOVE (v) (0 (det)) ;", "dead-rule", "warning", "impossible"),
        ('SELECT (n) (1 ("the") OR ("cajno")) ;', "unknown-lemma", "warning", None),
        ('SELECT (n) (1 ("the") OR ("cojon")) ;', "unknown-lemma", "note", None),
        ("SELECT (n) (1 (det) OR (Adj Sg)) ;", "unknown-tag", "note", None),
        ("SELECT (n) (1 (det) OR (Adj)) ;", "unknown-tag", "warning", None),
        ("SET Unused = (n) + (det) ;\nSELECT (n) ;", "unmatchable-set", "note", None),
    ],
)
def test_what_the_lexicon_makes_of_a_finding(words, rule, code, severity, kind):
    _, (finding,) = checked(rule, lexicon=words)
    assert (finding.code.name, finding.severity) == (code, severity)
    assert finding.details.get("kind") == kind


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("REMOVE (v) (1C (n)) ;\nREMOVE (v) (1C (n)) ;", ["note"]),
        ("SELECT (n) (-1 (a)) ;\nSELECT (v) (-1 (a)) ;", ["note"]),
        ("SELECT (@x) (-1 (a)) ;\nSELECT (v) (-1 (a)) ;", []),
        ("REMOVE (a) ;\nSELECT (n) (-1 (a)) ;", ["note"]),
        ("REMOVE (a) ;\nSELECT (n) (0 (a)) ;", ["warning"]),
    ],
)
def test_an_overlap_is_a_warning_only_if_it_defeats_the_rule(rules, expected):
    assert [each.severity for each in checked(rules)[1]] == expected


@pytest.mark.parametrize(
    ("missing", "findings"),
    [
        ([f"Other{number}" for number in range(20)], 2),
        (["cog", "top", "ant", "vblex"], 2),
        (["Cog", "Top", "Ant", "Vblex"], 5),
        (["noun", "verb", "cog", "top"], 5),
    ],
)
def test_the_tags_of_another_analyser_share_a_finding(missing, findings):
    rules = "".join(f"SELECT (Noun) (1 ({tag})) ;\n" for tag in [*missing, "Adjetcive"])
    pipeline = cg.Pipeline(tags=frozenset(["Noun", "Verb", "Adjective"]))
    _, (*others, slip) = checked(rules, pipeline=pipeline)
    assert (len(others) + 1, slip.help) == (findings, "did you mean `Adjective`?")
    assert sum(len(each.details["disabled_rules"]) for each in others) == len(missing)


def test_rules_that_one_test_stops_are_shown_by_the_first():
    rules = [f"SELECT (t{number}) (1 (a) LINK NOT 0 (a)) ;" for number in range(3)]
    _, findings = checked("\n".join([*rules, "SELECT (n) (1 (b) LINK NOT 0 (b)) ;"]))
    first, other = condense(findings)
    assert (first.notes[-1].endswith("on lines 2, 3"), other.location.line) == (True, 4)
