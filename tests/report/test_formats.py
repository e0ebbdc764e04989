import json

from gramprove.report.codes import all_codes
from gramprove.report.findings import Code, Finding, Location, Related, Severity
from gramprove.report.github import render_github
from gramprove.report.json_format import render_json
from gramprove.report.sarif import render_sarif
from gramprove.report.sources import Sources
from gramprove.report.text import render_text

DEAD = Code("dead-rule", Severity.WARNING, "A rule can never fire")


def text_of(source, *place, message="m", **options):
    finding = Finding(DEAD, Location("g", *place), message)
    return render_text([finding], Sources(texts={"g": source}), **options).splitlines()[:-1]


def test_a_diagnostic_quotes_the_rule_and_its_cause():
    lines = [""] * 211
    lines[83], lines[210] = "REMOVE Adv IF (1 Noun) ;", "REMOVE Adv IF (-1 Det) (1 Noun) ;"
    finding = Finding(
        DEAD,
        Location("dutch.rlx", 211, 1, 211, 34),
        "this rule can never fire",
        related=(Related(Location("dutch.rlx", 84), "runs first"),),
        notes=("without line 84 it would fire on:  Det | Adv/Adj | Noun",),
        help="move it above line 84, or delete it",
    )
    assert render_text([finding], Sources(texts={"dutch.rlx": "\n".join(lines)})) == (
        "warning[dead-rule]: this rule can never fire\n"
        "  --> dutch.rlx:211\n"
        " 211 | REMOVE Adv IF (-1 Det) (1 Noun) ;\n"
        "  --> dutch.rlx:84\n"
        "  84 | REMOVE Adv IF (1 Noun) ;\n"
        "     | runs first\n"
        "     = without line 84 it would fire on:  Det | Adv/Adj | Noun\n"
        "     = help: move it above line 84, or delete it\n\n"
    )


def test_carets_allow_for_wide_letters_and_tabs():
    assert text_of("語\tnoun x", 1, 3, 1, 7)[2:] == [" 1 | 語 noun x", "   |    ^^^^"]


def test_a_place_far_into_a_long_line_stays_in_view():
    quoted, carets = text_of("a " * 500 + "typo " + "b " * 500, 1, 1001, 1, 1005)[2:]
    assert len(quoted) < 170
    assert quoted[carets.index("^") :].startswith("typo b")


def test_a_long_rule_keeps_its_start_and_end():
    quoted = text_of("\n".join(f"t{n}" for n in range(1, 21)), 1, 1, 20, 4)[2:]
    assert quoted[9:] == [" 10 | t10", "    : (9 more lines)", " 20 | t20"]


def test_control_characters_are_spelt_out():
    lines = text_of("a\x1b[2J\u202eb", 1, message="x\x07\r")
    assert (lines[0], lines[2]) == ("warning[dead-rule]: x\\x07\\r", " 1 | a\\x1b[2J\\u202eb")


def test_colour_is_used_on_request():
    assert text_of("a", 1, colour=True)[0].startswith("\x1b[1;33mwarning")


def test_json_has_the_callers_keys_and_the_details():
    finding = Finding(DEAD, Location("g", 3), "ö\udcff", details={"scope": "lexicon"})
    document = json.loads(render_json([finding], {"rules": []}).encode())
    assert (document["version"], document["rules"]) == (1, [])
    expected = {"code": "dead-rule", "severity": "warning", "file": "g", "line": 3}
    expected |= {"message": "ö\udcff", "scope": "lexicon"}
    assert document["findings"][0].items() >= expected.items()


def test_sarif_keeps_users_text_from_becoming_a_link():
    finding = Finding(DEAD, Location("my grammar.rlx", 3, 2), "[a](b) {0}")
    (run,) = json.loads(render_sarif([finding, finding], Sources()))["runs"]
    first, second = run["results"]
    assert first["message"]["text"] == r"\[a\](b) {{0}}"
    assert first["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "my%20grammar.rlx"},
        "region": {"startLine": 3, "startColumn": 2},
    }
    assert first["partialFingerprints"] != second["partialFingerprints"]
    assert run["tool"]["driver"]["rules"][first["ruleIndex"]]["id"] == "dead-rule"


def test_an_annotation_is_one_line_whatever_it_quotes():
    finding = Finding(DEAD, Location("a,b:c", 3, 1, 4, 2), "5%\n::error::x")
    assert render_github([finding]) == (
        "::warning file=a%2Cb%3Ac,line=3,endLine=4,title=dead-rule::5%25%0A::error::x\n"
    )


def test_annotations_past_githubs_limit_are_counted():
    warnings = [Finding(DEAD, Location("g", line), "m") for line in range(1, 13)]
    notes = [Finding(DEAD, Location("g", 1), "m", is_harmless=True)] * 10
    lines = render_github(warnings + notes).splitlines()
    assert lines[22:] == ["12 warnings; GitHub shows the first 10"]
    assert len(render_github(warnings[:10] + notes).splitlines()) == 20


def sarif_run(findings, **texts):
    return json.loads(render_sarif(findings, Sources(texts=texts)))["runs"][0]


def test_every_sarif_rule_has_a_full_description():
    run = sarif_run([Finding(code, Location("g"), "m") for code in all_codes().values()])
    for rule in run["tool"]["driver"]["rules"]:
        assert 0 < len(rule["fullDescription"]["text"]) <= 1000
    assert all(each["partialFingerprints"]["primaryLocationLineHash"] for each in run["results"])


def test_a_sarif_message_links_to_related_places():
    related = Related(Location("g", 3), "runs first"), Related(Location("[h]", 2), "")
    (result,) = sarif_run([Finding(DEAD, Location("g", 4), "m", related)])["results"]
    assert result["message"]["text"] == "m\n[line 3](1) runs first\n[\\[h\\]:2](2)"


def test_sarif_has_githubs_line_hash():
    findings = [Finding(DEAD, Location("g", line), "m") for line in (1, 4)]
    results = sarif_run(findings, g=" a\nb\n  \t\tc\n d")["results"]
    hashes = [each["partialFingerprints"]["primaryLocationLineHash"] for each in results]
    assert hashes == ["271789c17abda88f:1", "a23a3dc5e078b07b:1"]
