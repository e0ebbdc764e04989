"""The marks on examples, and the command that asks why."""

import shutil

import pytest
from pygls.exceptions import JsonRpcException

from support import ROOT

pytestmark = pytest.mark.asyncio(loop_scope="module")

SETTINGS = '[cg.check]\nlexicon = "apertium-eng.eng.dix"\nselect = "dead-rule"\n'


@pytest.fixture
def path(tmp_path):
    shutil.copytree(ROOT / "examples/cg/project", tmp_path, dirs_exist_ok=True)
    (tmp_path / "gramprove.toml").write_text(SETTINGS)
    return tmp_path / "apertium-eng.eng.rlx"


@pytest.mark.parametrize("name", ["visual-studio-code", "neovim@v0.11.0", "emacs@v29.1"])
async def test_each_example_gets_a_mark_that_follows_the_rule(start_editor, path, name):
    buffer = (await start_editor(name)).open(path)
    assert await buffer.marks(5) == [
        ("## She can walk.", "✓"),
        ("## The long walk.", "✗"),
        ("## They can run.", "✓"),
        ("## The dog walks.", "✓"),
        ("# NOT: The walks.", "✓"),
    ]
    (failure,) = await buffer.shows("failed-example")
    assert buffer.text_in(failure.range) == "## The long walk."
    buffer.set(buffer.text.replace("(*) - Adj", "Noun"))
    assert (await buffer.marks(5))[1] == ("## The long walk.", "✓")
    await buffer.shows()
    assert bool(buffer.editor.refreshes) == (name == "neovim@v0.11.0")


async def test_hover_says_why_an_example_passes_or_fails(editor, path):
    buffer = editor.open(path, path.read_text() + "#$ The <b>zebra</b> [x](y).\n")
    await buffer.marks(5)
    failed = await buffer.hover("The lo|ng walk")
    assert failed.startswith("✗ This example fails.\n\n```text\n")
    assert "the scan for `Det` stops at `long`" in failed
    assert "fired: `can`" in await buffer.hover("She c|an")
    quiet = await buffer.hover("NOT: The w|alks")
    assert quiet.startswith("✓ Line 26 stays quiet") and "not fired: `walks`" in quiet
    assert (await buffer.hover("zeb|ra")).startswith("This example is skipped: the analyser")


async def test_the_settings_and_the_baseline_are_those_of_cg_test(editor, path, gramprove):
    gramprove("cg", "test", path, "--write-baseline", path.with_name("base.json"))
    own = '[cg.test]\nbaseline = "base.json"\nexample-marker = ["##", "#>"]\n'
    path.with_name("gramprove.toml").write_text(SETTINGS + own)
    buffer = editor.open(path, path.read_text() + "#> The dog.\n")
    assert [mark for _, mark in await buffer.marks(6)].count("✗") == 2
    (failure,) = await buffer.shows("failed-example")
    assert buffer.text_in(failure.range) == "#> The dog."


async def test_a_project_cannot_name_an_analyser_program(editor, path):
    own = f'[cg.test]\nanalyser = "touch {path.with_name("ran")}"\n'
    path.with_name("gramprove.toml").write_text(own)
    buffer = editor.open(path)
    with pytest.raises(JsonRpcException, match="there is no analyser"):
        await buffer.why("|SELECT:noun", "The dog.")
    assert "only be given on the command line" in (await buffer.shows(None))[0].message
    assert not path.with_name("ran").exists()


async def test_why_answers_as_the_command_does(editor, path, gramprove):
    buffer, command = editor.open(path), ("cg", "why", path, "--text", "The can run.")
    of_rule = gramprove(*command, "--rule", "infinitive").out
    assert await buffer.why("(-1C |Modal)", "The can run.") == of_rule.strip()
    of_word = gramprove(*command, "--word", "can").out
    assert of_word.strip() in await buffer.why("|SECTION\n", "The can run.")


async def test_why_takes_analysed_text_and_the_unsaved_grammar(editor):
    buffer = editor.open("untitled:why", "SELECT (n) IF (-1 (det)) ;")
    answer = await buffer.why("|SELECT", "^the/the<det>$ ^saw/saw<n>/see<v>$")
    assert answer.startswith("fired: `saw`")
    with pytest.raises(JsonRpcException, match="empty"):
        await buffer.why("|SELECT", " ")
    buffer.set("SELECT (n) IF (")
    with pytest.raises(JsonRpcException, match="syntax errors"):
        await buffer.why("|SELECT", "^a/a<n>$")
