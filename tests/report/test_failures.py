"""Unusable input reaches CI as an annotation or a SARIF log."""

import json
from pathlib import Path

import pytest

BROKEN = 'DELIMITERS = "<.>" ;\nSECTION\nREMOVE Nuon ;\n'
ANNOTATION = "::error file=toy.rlx,line=3,col=8::no set is called `Nuon`"


@pytest.fixture(autouse=True)
def grammar(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("toy.rlx").write_text(BROKEN)


@pytest.mark.parametrize("command", ["check", "test"])
def test_a_syntax_error_is_annotated(gramprove, command):
    outcome = gramprove("cg", command, "toy.rlx", "--format", "github")
    assert (outcome.status, outcome.out.count("\n")) == (2, 1)
    assert outcome.out.startswith(ANNOTATION)
    assert outcome.err.startswith("error: toy.rlx:3:8: no set is called")


@pytest.mark.parametrize("command", ["check", "snapshot toy.rlx"])
def test_gf_commands_annotate_too(gramprove, command):
    outcome = gramprove("gf", *command.split(), "-g", "no.pgf", "--format", "github")
    assert (outcome.status, outcome.out[:13]) == (2, "::error file=")


def test_the_settings_can_choose_the_format_or_be_at_fault(gramprove):
    Path("gramprove.toml").write_text('[cg.check]\nformat = "github"\n')
    assert gramprove("cg", "check", "toy.rlx").out.startswith(ANNOTATION)
    Path("gramprove.toml").write_text("[cg.check\n")
    assert "gramprove.toml" in gramprove("cg", "check", "toy.rlx", "--format", "github").out


@pytest.mark.parametrize("output", ["out.sarif", "out.json"])
def test_a_sarif_log_replaces_that_of_an_earlier_run(gramprove, output):
    for line in (3, 4):
        Path("toy.rlx").write_text("\n" * (line - 3) + BROKEN)
        outcome = gramprove("cg", "check", "toy.rlx", "--format", "sarif", "--output", output)
        assert (outcome.status, outcome.out) == (2, "")
        (invocation,) = json.loads(Path(output).read_text())["runs"][0]["invocations"]
        assert invocation["executionSuccessful"] is False
        (place,) = invocation["toolExecutionNotifications"][0]["locations"]
        assert place["physicalLocation"]["region"] == {"startLine": line, "startColumn": 8}


@pytest.mark.parametrize("rules", [BROKEN, "REMOVE A ;\n"])
@pytest.mark.parametrize("output", ["toy.rlx", "sets.inc", "tags.txt", "new.json", "no/out.sarif"])
def test_an_input_is_never_written(gramprove, rules, output):
    files = {"toy.rlx": "INCLUDE sets.inc ;\n" + rules, "sets.inc": "LIST A = a ;", "tags.txt": ""}
    for name, text in files.items():
        Path(name).write_text(text)
    options = f"--tags tags.txt --write-baseline new.json --format github --output {output}"
    outcome = gramprove("cg", "check", "toy.rlx", *options.split())
    assert (outcome.status, outcome.out[:13]) == (2, "::error file=")
    assert {path.name: path.read_text() for path in Path().iterdir() if path.is_file()} == files


@pytest.mark.parametrize(("name", "text"), [("empty.inc", ""), ("sets.sarif", "LIST A = a ;")])
@pytest.mark.parametrize("grammar_named", [["toy.rlx"], []])
def test_an_included_file_that_looks_like_a_report_is_kept(gramprove, name, text, grammar_named):
    Path("gramprove.toml").write_text('[cg.check."toy.rlx"]\nafter = ["first.rlx"]\n')
    Path("first.rlx").write_text("INCLUDE sets/all.inc ;")
    Path("sets").mkdir()
    Path("sets/all.inc").write_text(f"INCLUDE STATIC {name} ;")
    (included := Path("sets", name)).write_text(text)
    (other := Path(f"other-{name}")).write_text(text)
    for output in (included, other):
        gramprove("cg", "check", *grammar_named, "--format=sarif", "--output", output)
    assert included.read_text() == text
    assert "executionSuccessful" in other.read_text()


def test_watch_annotates_a_syntax_error(gramprove, monkeypatch):
    def interrupt(_seconds):
        raise KeyboardInterrupt

    monkeypatch.setattr("gramprove.cli.cg._watch.time.sleep", interrupt)
    assert gramprove("cg", "check", "toy.rlx", "--watch", "--format=github").out.startswith(
        ANNOTATION
    )
