import json
import re
from pathlib import Path

import pytest

from gramprove import cg

CASES = Path(__file__).parent / "cases"


@pytest.fixture
def case(gramprove, monkeypatch):
    def findings(name, *arguments):
        monkeypatch.chdir(CASES / name)
        return json.loads(gramprove("cg", "check", *arguments, "--format=json").out)["findings"]

    return findings


def findings_of(text):
    return cg.check_grammar(cg.parse_grammar(text)).findings


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("contradicting-select", ["g.cg3", "--lexicon=words.dix"]),
        ("duplicate-not-duplicate", ["attach.cg3"]),
        ("duplicate-not-duplicate", ["move.cg3"]),
        ("repeated-copy-idiom", ["g.cg3"]),
        ("looping-rule-passes-check", ["cured.cg3"]),
    ],
)
def test_false_alarms(case, name, arguments):
    assert case(name, *arguments) == []


@pytest.mark.parametrize(
    ("name", "file", "code", "words"),
    [
        ("except-advice", "g.cg3", "set-as-tag", "join it with OR"),
        ("looping-rule-passes-check", "grammar.cg3", "looping-rule", "num | num"),
        ("one-cause-two-warnings", "g.cg3", "unmatchable-set", "so this rule can never fire"),
        ("other-reading-help-breaks-rule", "grammar.rlx", "other-reading", "each side with SET"),
        ("soft-delimiters-name", "g.cg3", "unmatchable-set", "SOFT-DELIMITERS, so long windows"),
        ("subsumed-delete-advice", "g.cg3", "subsumed-rule", "the output can change"),
    ],
)
def test_one_finding_with_the_right_words(case, name, file, code, words):
    (finding,) = case(name, file, "--paranoid", "--ignore=unused-set")
    assert (finding["code"], words in json.dumps(finding)) == (code, True)


def test_the_edge_of_the_window_is_named(case):
    *first, last = case("delimiter-not-named", "g.cg3")
    assert [finding["related"][0]["line"] for finding in first] == [1, 1, 1]
    assert "marks the last word" in last["notes"][-1]


@pytest.mark.parametrize(
    ("text", "kind", "advice"),
    [
        ("SELECT (n) (1 (a)) (NOT 1 (a)) ;", "impossible", "correct it, or delete it"),
        ("REMOVE (v) ;\nREMOVE (v) (1 (a)) ;", "already-done", "delete it"),
        ("SELECT (n) ;\nREMOVE (*) - (n) IF (1 (a)) ;", "already-done", "delete it"),
        (
            "REMOVE (v) ;\nSELECT (v) (1 (a)) ;",
            "overruled",
            "if it should win, move it above line 1; if not, delete it",
        ),
        # The test leaves its failure in vislcg3's cache, where it hides the subreading.
        ("REMOVE (v) ;\nREMOVE (v) (1 (a)) ;\nSELECT (n) (1/1 (a)) ;", "already-done", None),
    ],
)
def test_a_dead_rule_has_its_kind_and_proved_advice(text, kind, advice):
    (finding,) = findings_of(text)
    assert (finding.details["kind"], finding.help) == (kind, advice)


def test_a_doubtful_not_comes_with_a_sentence_or_not_at_all():
    (finding,) = findings_of("SELECT (n) (NOT *1 (a) BARRIER (b)) ;")
    written, meant = (note.partition(":")[2].strip() for note in finding.notes[-2:])
    assert written != meant
    assert findings_of("SELECT (n) (1C (a)) (NOT 1C (b) - (a)) ;") == ()


FAULTY = """\
LIST Unused = x ;
REMOVE (v) ;
REMOVE (v) (1 (a)) ;
SELECT (n) (NOT 1C (a))
SELECT (v) (1 (b)) ;
"""


def test_text_leads_with_what_matters_and_folds_notes(gramprove, tmp_path):
    (file := tmp_path / "g.cg3").write_text(FAULTY)
    text = gramprove("cg", "check", file).out
    assert re.findall(r"^warning.*\n  --> .*:(\d)", text, re.M) == ["5", "4", "3"]
    assert "\nnote[unused-set]: 1 on line 1 (" in text
    assert "\nby code: 2 dead-rule, 1 not-with-careful, " in text
    assert "nothing uses" not in text
    assert "nothing uses" in gramprove("cg", "check", file, "--extend-select=unused-set").out


def test_only_harmless_edits_are_made(gramprove, tmp_path):
    (file := tmp_path / "g.cg3").write_bytes(original := FAULTY.replace("\n", "\r\n").encode())
    shown = gramprove("cg", "check", file, "--fix", "--diff")
    assert ("-REMOVE (v) (1 (a)) ;" in shown.out, file.read_bytes()) == (True, original)
    gramprove("cg", "check", file, "--fix")
    mended = original.replace(b"REMOVE (v) (1 (a)) ;\r\n", b"").replace(b"1C (a))", b"1C (a)) ;")
    assert file.read_bytes() == mended


@pytest.mark.parametrize("comment", ["# gramprove: ignore[dead-rule]", "# «an example»"])
def test_a_rule_that_its_writer_cares_for_stays(gramprove, tmp_path, comment):
    (file := tmp_path / "g.cg3").write_text(
        text := f"REMOVE (v) ;\nREMOVE (v) ; {comment}\n", "utf-8"
    )
    gramprove("cg", "check", file, "--fix")
    assert file.read_text("utf-8") == text
