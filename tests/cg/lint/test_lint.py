import re
from pathlib import Path

import pytest

from gramprove.cg.lexicon import load_lexicon
from gramprove.cg.lint import condense, lint
from gramprove.cg.syntax.parser import load_grammar, parse_grammar
from gramprove.report.codes import cg_lint, page_of
from gramprove.report.findings import Code

from support import ROOT, shared

HERE = Path(__file__).parent
CASES = sorted((HERE / "cases").glob("*.cg3"))
CODES = [code for code in vars(cg_lint).values() if isinstance(code, Code)]


def lexicon(name="lexicon.expanded"):
    return load_lexicon(HERE / name, cache=False)


def expected_in(text):
    return sorted(
        (number, code)
        for number, line in enumerate(text.split("\n"), 1)
        for code in line.partition("  # E: ")[2].split()
    )


def only(text, **options):
    (finding,) = lint(parse_grammar(text), **options)
    return finding


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_findings_stand_where_the_comments_say(path):
    text = path.read_text(encoding="utf-8")
    named = re.search(r"^# lexicon: (.*)", text, re.MULTILINE)
    findings = lint(
        load_grammar(path), lexicon=named and lexicon(named[1]), paranoid="# paranoid" in text
    )
    assert sorted((f.location.line, f.code.name) for f in findings) == expected_in(text)


def test_every_code_has_a_case_and_is_in_the_manual():
    tested = {code for path in CASES for _, code in expected_in(path.read_text(encoding="utf-8"))}
    manual = (ROOT / "docs/cg-lints.md").read_text(encoding="utf-8")
    listed = set(re.findall(r"^\| `([a-z-]+)` \| (\w+) ", manual, re.MULTILINE))
    assert tested == {code.name for code in CODES}
    assert listed == {(code.name, code.severity) for code in CODES}


@pytest.mark.parametrize("code", CODES, ids=lambda code: code.name)
def test_a_page_shows_the_fault_and_then_its_cure(code):
    faulty, cured = re.findall(r"```cg3\n(.*?)```", page_of(code), re.DOTALL)
    options = {
        "lexicon": lexicon("corpus.cg") if code is cg_lint.NOT_SEEN else lexicon(),
        "paranoid": "--paranoid" in code.summary,
    }
    if code.name in (
        "never-added-tag",
        "test-as-tags",
        "map-without-prefix",
        "or-after-plus",
        "either-for-both",
        "stray-header",
    ):
        del options["lexicon"]
    assert code in [finding.code for finding in lint(parse_grammar(faulty), **options)]
    assert lint(parse_grammar(cured), **options) == []


@pytest.mark.parametrize("lexicon_text", ["{0}:{0}<{0}>\nb:b<n>\n", "^{0}/{0}<{0}>$"])
@pytest.mark.parametrize("tag", ["{}", '"{}"', '"<{}>"i'])
@pytest.mark.parametrize(("ours", "theirs"), [("\xe9", "e\u0301"), ("e\u0301", "\xe9")])
def test_another_normalisation_in_the_lexicon(lexicon_text, tag, ours, theirs, tmp_path):
    (tmp_path / "words").write_text(lexicon_text.format(theirs), encoding="utf-8")
    words, ours, theirs = lexicon(tmp_path / "words"), tag.format(ours), tag.format(theirs)
    for rules in (f"SELECT ({ours}) ;", f"SELECT ({ours}) ;\nSELECT ({theirs}) ;"):
        finding = only(rules, lexicon=words)
        assert (finding.code.name, finding.location.line) == ("unicode-variant", 1)
        assert finding.notes[0].startswith("the lexicon has ")
    assert lint(parse_grammar(f"SELECT ({theirs}) ;"), lexicon=words) == []


@pytest.mark.parametrize(("gap", "words"), [("\u202f", "no-break space"), ("\u200b", "invisible")])
def test_what_cannot_be_seen_in_a_tag(gap, words):
    assert words in only(f"SELECT (n{gap}sg) ;").message
    assert lint(parse_grammar(f'SELECT ("1{gap}000" n\xa0sg) ;')) == []


def test_a_misspelt_list_is_reported_once_with_the_rules_that_use_it(tmp_path):
    (tmp_path / "sets.cg3").write_text("LIST Name = nnp ;\nSET One = Name + (sg) ;\n")
    main = tmp_path / "main.cg3"
    main.write_text(
        "INCLUDE sets.cg3 ;\nTEMPLATE t = 1 One ;\nSELECT One ;\nSELECT (n) ;\nSELECT (n) (T:t) ;"
    )
    (finding,) = lint(load_grammar(main), lexicon=lexicon())
    assert (Path(finding.location.file).name, finding.location.column) == ("sets.cg3", 13)
    assert finding.details["rules"] == [{"file": str(main), "line": line} for line in (3, 5)]
    assert finding.notes == ("used by 2 rules, on lines main.cg3:3 and main.cg3:5",)
    assert finding.help == "did you mean `np`?"


def test_an_unmatchable_set_lists_its_users():
    finding = only("SET No = (a) - (a) ;\nSELECT No + (b) ;\nSELECT (b) ;\nSELECT (b) (1 No) ;")
    assert [rule["line"] for rule in finding.details["rules"]] == [2, 4]
    assert finding.notes[0] == "it both requires and excludes `a`"


@pytest.mark.parametrize(
    ("tag", "suggestion"),
    [
        ("Adj", "`adj`"),
        ("<adj>", "`adj`"),
        ("house", '`"house"`'),
        ('"det"', "the tag `det`"),
        ('"huose"', '`"house"`'),
        ('"cafe"', '`"café"`'),
        ('"houses"', 'the word form `"<houses>"` (lemma `"house"`)'),
        ('"<housess>"', '`"<houses>"`'),
    ],
)
def test_what_the_lexicon_lacks_gets_a_suggestion(tag, suggestion):
    assert only(f"SELECT ({tag}) ;", lexicon=lexicon()).help == f"did you mean {suggestion}?"


def test_a_rule_that_builds_any_lemma_is_named():
    text = 'SUBSTITUTE ("(.*)s"r) ("$1"v) (n) ;\nSELECT ("flat") ;'
    assert "unless line 1" in only(text, lexicon=lexicon()).notes[0]


def test_a_corpus_proves_nothing():
    assert (
        only("SELECT (np) ;", lexicon=lexicon("corpus.cg")).message == "the tag `np` was not seen"
    )


def test_a_redundant_test_names_only_the_tests_that_it_follows_from():
    finding = only("SELECT (n) (-1 (x)) (1 (a) OR (b)) (NOT 1 (b)) (1 (a) OR (c)) ;")
    assert finding.message == "the test (1 (a) OR (c)) follows from (1 (a) OR (b)) and (NOT 1 (b))"


def test_a_lone_name_in_parentheses_is_told_to_drop_them():
    grammar = parse_grammar("LIST Noun-Like = n np ;\nSELECT Noun-Like (1 (Noun-Like)) ;")
    assert [finding.help for finding in lint(grammar)] == ["a name goes without parentheses"]


def test_sets_that_share_a_binding_are_not_told_to_stay_alike():
    finding = only("LIST A = m f ;\nLIST B = m f ;\nSELECT (n) + $$A (1 $$A) (2 $$B) (3 $$B) ;")
    assert finding.help.startswith("to bind them apart")


def test_vislcg_compat_reads_not_as_negate():
    assert lint(parse_grammar("SELECT (n) (NOT *1 (a) BARRIER (b)) ;", vislcg_compat=True)) == []


def test_a_habit_is_condensed_and_a_rare_slip_is_not():
    habit = "".join(f"LIST L{n} = t{n} ;\n" for n in range(6))
    findings = lint(parse_grammar(habit + "SELECT (n) (NOT 1C (a)) ;\n" * 10))
    shown = condense(findings)
    assert [f.location.line for f in shown] == [1, 2, 3, *range(7, 17)]
    assert shown[2].notes == ("3 more like it (--select unused-set shows them), on lines 4, 5, 6",)


def test_the_faults_that_the_thesis_describes_are_found():
    grammar = load_grammar(shared("data/cg/thesis/spa/grammar.rlx"))
    analyser = load_lexicon(shared("data/cg/thesis/spa/lexicon.dix.xz"), cache=False)
    found = {
        (finding.code.name, place.line)
        for finding in lint(grammar, lexicon=analyser, paranoid=True)
        for place in (finding.location, *(each.location for each in finding.related))
    }
    assert found >= {("unknown-tag", 73), ("unmatchable-set", 37), ("lemma-for-form", 289)}
    assert found >= {("unmatchable-set", line) for line in range(401, 405)}


@pytest.mark.parametrize(
    "text",
    [
        "SELECT (a) ;\nEND\nSELECT (b) ;",
        "SELECT (a) ;\nend of the grammar\n",
        "section\nselect (a) ;\nsection\nselect (b) ;",
        "section\nSELECT (a) ;\nsection\nSELECT (b) ;",
    ],
)
def test_keywords_that_are_meant(text):
    assert lint(parse_grammar(text)) == []
