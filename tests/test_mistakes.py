"""What a new user gets wrong on the command line, and what they are told."""

import json
import shutil
from pathlib import Path

import pytest

from support import ROOT


@pytest.fixture
def run(gramprove, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PRE_COMMIT", raising=False)
    shutil.copy(ROOT / "examples/cg/english.rlx", "g.rlx")
    Path("main.rlx").write_text("INCLUDE g.rlx ;\n")
    Path("gramprove.toml").write_text("[cg.check]\n")
    return lambda line: gramprove(*line.split())


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("check g.rlx", "Did you mean `gramprove cg check` or `gramprove gf check` or"),
        ("cg chek g.rlx", "Did you mean `gramprove cg check`?"),
        ("g.rlx", "Did you mean `gramprove cg check g.rlx`?"),
        ("cg check", "Name a .rlx or .cg3 file."),
        ("cg check g.rlx --output nowhere/report", "its folder does not exist"),
        ("cg check g.rlx --write-baseline .", "it is a folder"),
        ("cg check main.rlx --output g.rlx", "would overwrite"),
        ("cg check g.rlx --output gramprove.toml", "would overwrite"),
        ("cg check g.rlx --write-baseline b --output b", "would overwrite"),
        ("cg suggest main.rlx --write g.rlx", "would overwrite"),
    ],
)
def test_a_refusal_says_what_to_do_and_changes_no_file(run, line, advice):
    before = {file: file.read_bytes() for file in Path().iterdir()}
    outcome = run(line)
    assert outcome.status == 2 and advice in outcome.err
    assert {file: file.read_bytes() for file in Path().iterdir()} == before


def test_the_hook_without_args_says_where_they_go(run, monkeypatch):
    monkeypatch.setenv("PRE_COMMIT", "1")
    assert "`args: [spa.rlx]`" in run("cg check").err


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        ("--select unknown-tag", "unknown-tag is only looked for with --lexicon"),
        ("--extend-select other-reading", "other-reading is only looked for with --paranoid"),
        ("--output report.html", "report.html gets plain text unless you add --format html"),
        ("--select all", None),
        ("--select other-reading --paranoid", None),
    ],
)
def test_an_option_that_needs_another(run, options, warning):
    assert run(f"cg check g.rlx {options}").err == (f"warning: {warning}\n" if warning else "")


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("25,after-modal", [19, 25]),
        ("SELECT:19", [19]),
        ("SELECT:19:after-modal", [19]),
        ("SELECT:after-modal", [19]),
    ],
)
def test_rules_are_named_in_a_list_or_as_a_trace_names_them(run, name, lines):
    report = json.loads(run(f"cg check g.rlx --format json --rule {name}").out)
    assert [rule["line"] for rule in report["rules"]] == lines


def test_a_baseline_that_shrinks_says_so(run):
    run("cg check g.rlx --write-baseline b")
    assert run("cg check g.rlx --write-baseline b --rule 25").err.endswith(", in place of 5\n")


def test_a_misspelt_suppression_is_pointed_out(run):
    Path("g.rlx").write_text("SELECT (*) ; # gramprove: ignore[dead_rule]\n")
    assert "ignores `dead_rule`, which is no code; this is dead-rule" in run("cg check g.rlx").out


def test_a_long_rule_is_quoted_to_its_last_test(run):
    Path("g.rlx").write_text("SELECT (*)" + "".join(f" ({n} (a))" for n in range(1, 30)) + " ;")
    assert "(29 (a)) ;\n" in run("cg check g.rlx").out


def test_help_describes_each_command_in_full(run):
    assert "or prove that there is none." in " ".join(run("cg --help").out.split())
