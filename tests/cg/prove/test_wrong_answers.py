"""Answers that were once wrong, about flags, caches, newer tags and written grammars."""

import json

import pytest

from gramprove import cg

from support.attack import lines_fired
from support.attack_questions import outputs

TYPO = 'DELIMITERS = "<.>" ;\nSECTION\nREMOVE (typo) IF (0C (typo)) ;\n'
LINK_BACK = "SECTION\nREMOVE (v) IF (-1 (det) LINK 1 (n)) ;\nREMOVE (v) IF (-1 (det)) (0 (n)) ;\n"
TWO_PASSES = "SECTION\nREMOVE (v) IF (-1 (@attr)) ;\nMAP (@attr) (adj) ;\nSECTION\n"
NEVER = "REMOVE (n) IF (1 (adv)) (NOT 1 (adv)) ;\n"
TALL_WAVE = '"<tall>"\n\t"tall" adj\n"<wave>"\n\t"wave" n\n\t"wave" v\n'


@pytest.fixture
def file(tmp_path):
    return tmp_path / "g.cg3"


def last_rule(gramprove, *arguments):
    return json.loads(gramprove("cg", "check", *arguments, "--format", "json").out)["rules"][-1]


@pytest.mark.parametrize(("text", "flag"), [(TYPO, "--unsafe"), (LINK_BACK, "--no-pass-origin")])
@pytest.mark.parametrize("where", ["option", "CMDARGS", "CMDARGS-OVERRIDE", "gramprove.toml"])
def test_an_engine_flag_reaches_the_prover(text, flag, where, gramprove, file):
    file.write_text(text)
    assert last_rule(gramprove, file)["verdict"] == "dead"
    if where == "gramprove.toml":
        file.with_name(where).write_text(f"[cg.check]\n{flag[2:]} = true\n")
    elif where != "option":
        file.write_text(f"{where} += {flag} ; {text}")
    options = [flag] * (where == "option")
    rule = last_rule(gramprove, file, *options)
    assert rule["verdict"] == "live"
    assert "delete line 3:" not in gramprove("cg", "suggest", file, *options).out
    file.write_text(text)
    assert 3 in lines_fired(file, [rule["witness"]], flags=[flag])[0]


def test_an_engine_flag_reaches_the_questions():
    both, first = cg.parse_grammar(LINK_BACK), cg.parse_grammar(LINK_BACK.rsplit("REMOVE", 1)[0])
    walled = cg.Pipeline(no_pass_origin=True)
    assert cg.compare_grammars(both, first).result == "equivalent"
    assert cg.compare_grammars(both, first, pipeline=walled).result == "different"
    assert cg.find_examples(both, both.rules[1:]).result == "impossible"
    assert cg.find_examples(both, both.rules[1:], pipeline=walled).result == "found"


@pytest.mark.parametrize(
    ("arguments", "rule", "verdict"),
    [
        ("--prefix %", "ADD (k) (%a %b) ;", "dead"),
        ("--prefix %", "ADD (k) (@a @b) ;", "live"),
        ("-2", "ADD (k) (x) (NOT 1 (a) LINK 0 (b)) (1C (a)) ;", "live"),
        ("-B", "ADD (k) (x) (NOT 1 (a) LINK 0 (b)) (1C (a)) ;", "dead"),
    ],
)
def test_cmdargs_can_change_how_a_grammar_is_read(arguments, rule, verdict):
    report = cg.check_grammar(cg.parse_grammar(f"CMDARGS += {arguments} ;\n{rule}"))
    assert report.verdicts[0].status == verdict


def test_cmdargs_that_cannot_be_read_are_refused_by_run_with_their_line(gramprove, file):
    file.write_text(f"\nCMDARGS += --hard-limit x ;\n{TYPO}")
    outcome = gramprove("cg", "run", "-g", file, "--grammar-only")
    assert outcome.status == 2 and "g.cg3:2: CMDARGS cannot be read" in outcome.err


def test_a_witness_that_needed_the_last_section_goes_with_it(gramprove, file):
    start = "BEFORE-SECTIONS\nSUBSTITUTE (attr) (*) (attr) ;\n"
    start += "SECTION\nREMOVE (v) IF (-1 (attr)) ;\nADD (attr) (adj) - (attr) ;\n"
    file.write_text(start + "SECTION\nMAP (@advl) (adv) ;\n")
    assert last_rule(gramprove, file, "--rule", 4)["verdict"] == "live"
    file.write_text(start)
    rule = last_rule(gramprove, file, "--rule", 4)
    assert rule["verdict"] != "live" or 4 in lines_fired(file, [rule["witness"]])[0]


@pytest.mark.parametrize(
    "rules",
    [
        r'REMOVE ("s\u00f8l" v) ;',
        "REMOVE (v) IF (0 (LVAR:tone)) ;",
        r'"<s\u00f8l>" REMOVE (v) ;',
        r'LIST L = "x" "s\u00f8l" ; REMOVE (v) IF (0 L) ;',
        r"ADD (\u00f8) (n) ; REMOVE (ø) ;",
    ],
)
def test_a_tag_for_a_later_version_makes_no_rule_dead(rules, gramprove, file):
    file.write_text(rules, encoding="utf-8")
    (words := file.with_name("words.txt")).write_text("søl:søl<n>\nsøl:søl<v>\n", encoding="utf-8")
    assert last_rule(gramprove, file, "--lexicon", words)["verdict"] != "dead"


def test_equivalence_says_when_twins_may_swap():
    def note(first, second):
        answer = cg.compare_grammars(cg.parse_grammar(first), cg.parse_grammar(second))
        assert answer.result == "equivalent"
        return answer.note

    assert "compared as sets" in note("SELECT (n) ;", "REMOVE (*) - (n) ;")
    assert note("REMOVE (n) (1 (a) OR (b)) ;", "REMOVE (n) (1 (b) OR (a)) ;") is None


def test_the_witness_of_a_select_loses_a_reading(file):
    file.write_text(text := "LIST A = adj ;\nSELECT (v) IF (1A A) ;\n")
    report = cg.check_grammar(cg.parse_grammar(text))
    witness = report.verdicts[0].witness.stream()
    assert outputs(file, [witness])[0].count("\t") < witness.count("\t")
    assert [finding.code.name for finding in report.findings] == ["set-as-modifier"]


def test_written_deletions_are_proved_together(gramprove, file):
    file.write_text(TWO_PASSES + NEVER + NEVER.replace("adv", "num"))
    outcome = gramprove("cg", "suggest", file, "--write", new := file.with_name("new.cg3"))
    assert new.read_text() == TWO_PASSES + NEVER.replace("adv", "num")
    assert "together with the others it is not proved harmless: delete line 6" in outcome.err
    assert outputs(file, [TALL_WAVE]) == outputs(new, [TALL_WAVE])


@pytest.mark.parametrize(
    ("text", "advises_deletion"),
    [
        (TWO_PASSES + NEVER, False),
        (TWO_PASSES + NEVER + "SELECT (x) ;\n", True),
        (TWO_PASSES.replace("MAP (@attr)", "REMOVE") + NEVER, True),
    ],
)
def test_a_dead_rule_that_keeps_a_pass_alive_is_not_to_be_deleted(text, advises_deletion):
    (finding,) = cg.check_grammar(cg.parse_grammar(text)).findings
    assert ("delete it" in finding.help) == advises_deletion
    assert any("one pass fewer" in note for note in finding.notes) != advises_deletion


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "codec"),
    [
        ("", "latin-1"),
        ("", "utf-8"),
        ("\ufeff", "utf-8"),
        ("\ufeff", "utf-16-be"),
        ("", "utf-16-le"),
    ],
)
def test_a_written_grammar_keeps_its_form(mark, codec, newline, gramprove, file):
    head = f'{mark}# café\nSECTION\nREMOVE ("café") ;\n# gramprove: ignore[dead-rule]\n{NEVER}'
    tail = "REMOVE (q) ; # à la fin\n"

    def saved(text):
        return text.replace("\n", newline).encode(codec)

    file.write_bytes(saved(head + NEVER.replace("adv", "num") + tail))
    options = ["--encoding", codec] * (codec == "latin-1")
    outcome = gramprove("cg", "suggest", file, "--write", new := file.with_name("new"), *options)
    assert new.read_bytes() == saved(head + tail)
    assert "comment marks the rule: delete line 5" in outcome.err
