"""Rules that the real programs fire after an earlier grammar, and that were once called dead."""

import json
import subprocess
from pathlib import Path

import pytest

from support import program

ENTRIES = {"aa": "aa", "bb": "bb", "ss": "straße", "ee<b/>of<b/>it": "ee<b/>of<b/>it"}
DIX = (
    "<dictionary><alphabet>abefiost</alphabet><sdefs><sdef n='n'/></sdefs>"
    "<section id='main' type='standard'>"
    + "".join(f"<e><p><l>{a}</l><r>{b}<s n='n'/></r></p></e>" for a, b in ENTRIES.items())
    + "</section></dictionary>"
)
VISLCG3 = "cg-conv -a | vislcg3 -g first.cg3 | vislcg3 -t -g second.cg3"
CG_PROC = "cg-proc -w first.bin | cg-proc -t second.bin"
NO_NOUN = '("<aa>") - (n)'


def shell(command, text=""):
    program("vislcg3", "cg3")
    program("lt-proc", "lttoolbox")
    done = subprocess.run(command, shell=True, input=text, capture_output=True, encoding="utf-8")
    return done.stdout


@pytest.fixture
def verdicts(gramprove, monkeypatch, tmp_path):
    """Of one rule after `first`, with the analyser and with its tags alone."""
    monkeypatch.chdir(tmp_path)
    Path("words.dix").write_text(DIX, "utf-8")

    def run(first, condition, header=""):
        Path("first.cg3").write_text(f"{first} ;\n", "utf-8")
        Path("second.cg3").write_text(f"{header}\nADD (hit) {condition} ;\n", "utf-8")
        outcomes = (
            gramprove("cg", "check", "second.cg3", "--after=first.cg3", start, "--format=json")
            for start in ("--lexicon=words.dix", "--tags=words.dix")
        )
        return [json.loads(outcome.out)["rules"][0]["verdict"] for outcome in outcomes]

    return run


def fires(programs, text):
    shell("lt-comp lr words.dix words.bin")
    shell("cg-comp first.cg3 first.bin; cg-comp second.cg3 second.bin")
    return "ADD:2" in shell(f"lt-proc -w words.bin | {programs}", f"{text}\n")


@pytest.mark.parametrize(
    ("first", "condition", "programs", "text"),
    [
        (r"ADD (p\ q) (n)", "(q)", VISLCG3, "aa"),
        (r"ADD (\"k l\") (n)", '("k l")', VISLCG3, "aa"),
        ('ADD (<$1>v) ("(.*)"r n)', "(of)", VISLCG3, "ee of it"),
        ('ADD (<$1>v) (n) (0 ("<(.*)>"r))', "(it>)", VISLCG3, "ee of it"),
        ("ADD (<foo>) (n)", "(<foo)", CG_PROC, "aa"),
        ("ADD (<foo>) (n)", '("<aa>") - ("aa")', CG_PROC, "aa"),
        ("ADD (<x$1>v) (/^\\(n\\)/r)", "(<xn)", CG_PROC, "aa"),
        ("ADD (p><q) (n)", "(q)", CG_PROC, "aa"),
        (r"ADD (p\\q) (n)", "(pq)", CG_PROC, "aa"),
        ("ADD (Sem/Hum) (n)", NO_NOUN, CG_PROC, "aa"),
        ("ADD (+foo k) (n)", '("foo")', CG_PROC, "aa"),
        ('SUBSTITUTE ("aa") ("p+q") (n)', '("q")', CG_PROC, "aa"),
        ('SUBSTITUTE ("aa") ("zz") (n)', '("Zz")', CG_PROC, "Aa"),
        ('ADDCOHORT ("<Q>" "q" k) AFTER (n)', '("Q")', CG_PROC, "aa"),
        ("SELECT (k)", '("STRASSE")', CG_PROC, "SS"),
        ("SUBSTITUTE (/^.aa.$/r) (k) (n)", NO_NOUN, VISLCG3, "aa"),
        ('SUBSTITUTE (".*a.*"r) ("k") (n)', '("aa" "k")', VISLCG3, "aa"),
        ("ADDRELATION (r) (n) TO (1 (n))", "(/id:1/i)", VISLCG3, "aa bb"),
    ],
)
def test_what_is_printed_is_not_always_what_is_read(verdicts, first, condition, programs, text):
    assert "dead" not in verdicts(first, condition)
    assert fires(programs, text)


def test_a_trace_arrives_as_tags(verdicts):
    """vislcg3 1.3.9 has no CMDARGS, so it gets the flag on its command line."""
    assert "dead" not in verdicts("CMDARGS += --trace ; ADD (k) (n)", "(ADD:1)")
    assert verdicts("ADD (k) (n)", "(ADD:1)") == ["dead", "dead"]
    assert fires(VISLCG3.replace("-g first", "-t -g first"), "aa")


def test_an_emptied_cohort_has_no_reading_before_a_text_delimiter(verdicts):
    condition, header = "(n) (NOT 1 (*)) (NOT 0 (<<<))", "TEXT-DELIMITERS = /<s/r ;"
    assert "dead" not in verdicts('REMOVE UNSAFE ("aa")', condition, header)
    text = '"<bb>"\n\t"bb" n\n"<aa>"\n\t"aa" n\n<s>\n"<bb>"\n\t"bb" n\n'
    assert "ADD:2" in shell(VISLCG3.removeprefix("cg-conv -a | "), text)


@pytest.mark.parametrize(
    ("first", "condition", "expected"),
    [
        ("ADD (<foo> Sem/Hum) (n)", "(foo)", ["dead", "dead"]),
        ("ADD (<x$1>v) (<y\\(.*\\)>r)", "(of)", ["dead", "dead"]),
        ('SUBSTITUTE ("aa") ("$1 b"v) ("(.*)"r)', "(of)", ["dead", "dead"]),
        ('SUBSTITUTE (".*"r) ("p q") (n)', NO_NOUN, ["dead", "live"]),
        ("ADD (@+FMAINV) (n)", NO_NOUN, ["dead", "live"]),
    ],
)
def test_what_is_read_as_it_was_written_leaves_proofs_standing(
    verdicts, first, condition, expected
):
    assert verdicts(first, condition) == expected
