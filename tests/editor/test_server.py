import asyncio
import json
import random

import pytest
from lsprotocol import types

from support import ROOT

pytestmark = pytest.mark.asyncio(loop_scope="module")

# The Gothic letters take two UTF-16 units each, and the form feed ends no line.
SETS = 'LIST Sátni = n ("𐌲𐌿𐌸" np) ;\f LIST Adv = adv ;\n'
FIRST = "REMOVE:𐌰 Adv IF (1 Sátni) ;\n"
SECOND = 'REMOVE:𐌱 Adv IF (-1 ("𐌰𐌽𐌳")) (1 Sátni) ;\n'
GRAMMAR = SETS + "SECTION\n" + FIRST + SECOND
LEXICON = """\
café:café<n><sg>
cafés:café<n><pl>
saw:saw<n><sg>
saw:see<vblex><past>
the:the<det>
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "giella ŋ.cg3"


@pytest.fixture
def configure(tmp_path):
    def write(*lines):
        (tmp_path / "gramprove.toml").write_text("\n".join(["[cg.check]", *lines]), "utf-8")

    (tmp_path / "words.txt").write_text(LEXICON, "utf-8")
    return write


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
async def test_open_hover_edit_and_fix(editor, path, newline):
    buffer = editor.open(path, GRAMMAR.replace("\n", newline))
    (dead,) = await buffer.shows("dead-rule")
    assert buffer.text_in(dead.range) == SECOND.strip()
    assert buffer.text_in(dead.related_information[0].location.range) == FIRST.strip()
    assert "Without line 3 it would fire on" in await buffer.hover("REM|OVE:𐌱")
    live = await buffer.hover("REM|OVE:𐌰")
    (removed,) = [line for line in live.split("\n") if line.startswith("-")]
    assert live.startswith("Live.") and removed.endswith(" adv")
    assert 'LIST Sátni = n ("𐌲𐌿𐌸" np) ;' in await buffer.hover('𐌳")) (1 S|átni')

    await buffer.fix("|REMOVE:𐌱", "Suppress dead-rule here")
    assert f"# gramprove: ignore[dead-rule]{newline}REMOVE:𐌱" in buffer.text
    assert (await buffer.verdict("REM|OVE:𐌱")).startswith("Dead on any input")
    await buffer.shows()

    buffer.set(SETS + "SECTION\n" + SECOND + FIRST)
    assert (await buffer.verdict("REM|OVE:𐌱")).startswith("Live.")
    assert not path.exists()


@pytest.mark.parametrize(
    ("wrong", "right", "title"),
    [
        ("(1 Sátnni)", "(1 Sátni)", "Sátni"),
        ("(1 $$Sátnni)", "(1 $$Sátni)", "Sátni"),
        ("(1 sátni)", "(1 Sátni)", "Sátni"),
        ("REMOV:𐌰", "REMOVE:𐌰", "REMOVE"),
    ],
)
async def test_a_syntax_error_withholds_verdicts_until_fixed(editor, path, wrong, right, title):
    good = (
        SETS + "SELECT Adv ;\n" + FIRST.replace("(1 Sátni)", right if "(" in right else "(1 Sátni)")
    )
    buffer = editor.open(path, good.replace(right, wrong))
    (error,) = await buffer.shows(None)
    assert error.severity == types.DiagnosticSeverity.Error
    assert buffer.text_in(error.range) in wrong
    assert await buffer.verdict("SEL|ECT") == "No verdict yet: the grammar has errors."
    await buffer.fix("|" + wrong, f"Change to {title}")
    assert buffer.text == good


async def test_misspelt_tags_are_fixed_wherever_they_stand(editor, path, configure):
    configure('lexicon = "words.txt"', 'select = "unknown-tag,unknown-lemma"')
    text = 'LIST V = vblx ;\nSELECT:𐌰 V IF (1 ("cafe"i)) ;\nREMOVE:𐌱 (vblx) IF (-1 (det)) ;\n'
    buffer = editor.open(path, text)
    await buffer.shows("unknown-tag", "unknown-lemma")
    await buffer.fix("v|blx", "Change vblx to vblex in 2 places")
    await buffer.shows("unknown-lemma")
    await buffer.fix("ca|fe", 'Change "cafe"i to "café"')
    assert buffer.text == text.replace("vblx", "vblex").replace("cafe", "café")
    assert '"<café' in await buffer.verdict("|SELECT")


async def test_edits_that_change_behaviour_are_offered_one_by_one(editor, path):
    rules = "REMOVE (n) (NOT 1C (a)) ;\r\nREMOVE (v) ;\r\nSELECT (v) (1 (b)) ;\r\n"
    buffer = editor.open(path, rules)
    async with asyncio.timeout(60):
        while (
            "with NEGATE:" not in (await buffer.shows("not-with-careful", "dead-rule"))[0].message
        ):
            await asyncio.sleep(0.02)
    assert list(await buffer.fixes("|NOT"))[:2] == ["Change NOT to NEGATE", "Change 1C to 1"]
    await buffer.fix("|SELECT", "Move this rule above line 2")
    await buffer.shows("not-with-careful")
    await buffer.fix("|NOT", "Change NOT to NEGATE")
    await buffer.shows()
    assert buffer.text == "REMOVE (n) (NEGATE 1C (a)) ;\r\nSELECT (v) (1 (b)) ;\r\nREMOVE (v) ;\r\n"


async def test_each_misspelling_of_one_list_has_its_fix(editor, path, configure):
    configure('lexicon = "words.txt"', 'select = "unknown-tag"')
    buffer = editor.open(path, "LIST V = vblx dett ;\nSELECT V ;\n")
    await buffer.shows("unknown-tag")
    assert list(await buffer.fixes("|LIST"))[:2] == ["Change vblx to vblex", "Change dett to det"]


async def test_a_second_suppression_joins_the_first(editor, path):
    buffer = editor.open(path, "  # gramprove: ignore[dead-rule] why\n  LIST A = a ;\nSELECT (b) ;")
    await buffer.shows("unused-set")
    await buffer.fix("|LIST", "Suppress unused-set here")
    assert buffer.text.startswith("  # gramprove: ignore[unused-set, dead-rule] why\n  LIST")
    await buffer.shows()


async def test_settings_and_baselines_are_those_of_cg_check(editor, path, configure, gramprove):
    path.write_text(GRAMMAR + "LIST Idle = x ;\n", "utf-8")
    buffer = editor.open(path)
    await buffer.shows("dead-rule", "unused-set")
    configure('ignore = ["unused-set"]')
    buffer.save()
    await buffer.shows("dead-rule")
    gramprove("cg", "check", path, "--write-baseline", path.with_name("base.json"))
    configure('baseline = "base.json"')
    change = types.FileEvent(
        path.with_name("gramprove.toml").as_uri(), types.FileChangeType.Changed
    )
    editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([change]))
    await buffer.shows("unused-set")


@pytest.mark.parametrize(
    ("setting", "said"), [("lexcon = 'x'", "did you mean lexicon?"), ("lexicon = 'x'", "x: cannot")]
)
async def test_a_bad_setting_is_shown_and_the_check_goes_on(editor, path, configure, setting, said):
    configure(setting)
    error, _ = await editor.open(path, GRAMMAR).shows(None, "dead-rule")
    assert said in error.message


async def test_the_diagnostics_are_the_findings_of_cg_check(editor, gramprove):
    example = ROOT / "examples/cg/english.rlx"
    findings = json.loads(gramprove("cg", "check", example, "--format", "json").out)["findings"]
    shown = await editor.open(example).shows(*(finding["code"] for finding in findings))
    assert [each.range.start.line + 1 for each in shown] == [each["line"] for each in findings]


async def test_an_included_file_is_checked_as_part_of_its_grammar(editor, tmp_path):
    main, part = tmp_path / "main.cg3", tmp_path / "parts/rules.cg3"
    part.parent.mkdir()
    main.write_text(SETS + "SECTION\n" + FIRST + "INCLUDE parts/rules.cg3 ;\n", "utf-8")
    part.write_text(SECOND, "utf-8")
    inner = editor.open(part)
    (dead,) = await inner.shows("dead-rule")
    assert dead.related_information[0].location.uri == main.as_uri()

    outer = editor.open(main)
    (definition,) = await inner.definitions("𐌱 A|dv")
    assert (definition.uri, outer.text_in(definition.range)) == (outer.uri, "Adv")
    places = await outer.references("LIST |Sátni")
    assert [(p.uri, p.range.start.line) for p in places] == [
        (outer.uri, 0), (outer.uri, 2), (inner.uri, 0)
    ]  # fmt: skip
    assert [place.uri for place in await outer.definitions("parts/|rules")] == [inner.uri]

    outer.set(outer.text.replace(FIRST, ""))
    await inner.shows()
    outer.close()  # without saving
    await inner.shows("dead-rule")
    inner.close()
    await editor.shows(inner.uri)


async def test_files_that_include_each_other(editor, tmp_path):
    (tmp_path / "b.cg3").write_text("INCLUDE a.cg3 ;\n")
    (tmp_path / "a.cg3").write_text("INCLUDE b.cg3 ;\n")
    editor.open(tmp_path / "a.cg3")
    (error,) = await editor.shows((tmp_path / "b.cg3").as_uri(), None)
    assert "includes itself" in error.message


async def test_hover_spells_a_set_out_and_keeps_markup_as_text(editor):
    text = "LIST A = b a ;\nLIST C = ``` ;\nSET S = A - C ;\nSELECT (x) (1 (<b>*x*) - (<b>*x*)) ;"
    buffer = editor.open("untitled:Untitled-1", text)
    assert await buffer.hover("SET |S") == (
        "```cg3\nSET S = A - C ;\n```\n\nIts contents:\n\n````cg3\n[(a) OR (b)] - (```)\n````"
    )
    assert r"\<b\>\*x\*" in await buffer.verdict("|SELECT")
    assert await buffer.hover("|LIST A") is None


async def test_completion_follows_the_context(editor, path, configure):
    configure('lexicon = "words.txt"')
    start = "LIST Sátni = n @𐌰 ;\nLIST Verb = vblex ;\nTEMPLATE np = (1 Sátni) ;\nSELECT Verb ;\n"
    buffer = editor.open(path, start)
    await buffer.verdict("|SELECT")
    for typed, expected in [
        ("SELECT:𐌰 sá", ["Sátni"]),
        ("SELECT Verb IF # a comment; (\n (NOT -1C $$V", ["Verb"]),
        ("SELECT Verb IF (1 (n) LINK 1 ", ["Sátni", "Verb"]),
        ('SELECT Verb IF (1 ("(" p', ["past", "pl"]),
        ("SELECT (vbl", ["vblex"]),
        ("LIST X =\n sg @", ["@𐌰"]),
        ("SELECT Verb IF (T:", ["np"]),
        ("SECTION\nSELE", ["SELECT"]),
        ("# SELECT V", []),
    ]:
        buffer.set(start + typed + "\n\n")
        items = await buffer.completions(typed + "|\n\n")
        assert [item.label for item in items] == expected, typed
    buffer.set(start + "SELECT:𐌰 $$sá")
    buffer.apply([(await buffer.completions("$$sá|"))[0].text_edit])
    assert buffer.text == start + "SELECT:𐌰 $$Sátni"


async def test_the_outline(editor, path):
    text = SETS + "SECTION one ;\n" + FIRST + "WITH:w Adv {\n SELECT   Sátni ;\n} ;\n"
    buffer = editor.open(path, text)

    def names(symbols):
        return [(each.name, *names(each.children or ())) for each in symbols]

    outline = await buffer.outline()
    assert names(outline) == [
        ("Sátni",), ("Adv",), ("SECTION one", ("𐌰",), ("w", ("SELECT Sátni ;",)))
    ]  # fmt: skip
    assert buffer.text_in(outline[2].range) == text[len(SETS) :].strip()


async def test_an_edit_cancels_the_check_and_nothing_stale_is_shown(editor, path):
    rules = [f"REMOVE (t{n}) IF (*1 (t{n + 1}) BARRIER (t{n + 2})) ;\n" for n in range(3000)]
    buffer = editor.open(path, GRAMMAR + "".join(rules))
    await buffer.shows("dead-rule")
    assert "under way" in await buffer.hover("|REMOVE (t2999)")
    buffer.set(SETS + FIRST)
    assert (await buffer.verdict("|REMOVE")).startswith("Live.")
    assert not any(news.diagnostics for news in editor.published if news.version == 2)
    reports = list(editor.client.progress_reports.values())[-1]
    assert reports[0].message == "0 of 3,002 rules"
    assert not any("3,002 of" in (report.message or "") for report in reports)


async def test_a_half_typed_grammar_answers_every_request(editor, path):
    whole = GRAMMAR + 'TEMPLATE t = (1 Adv) OR (2 Adv) ;\nWITH Adv { MAP (@a) ("b.*"r) (T:t) ; } ;'
    buffer, dice = editor.open(path, ""), random.Random(9)
    assert await buffer.outline() == []
    for _ in range(25):
        cut = dice.randrange(len(whole))
        head = whole[:cut] + dice.choice(["", "(", '"', "\\", "$$", "T:", "\nINCLUDE "])
        buffer.set(head + dice.choice(["", whole[cut + dice.randrange(40) :]]))
        for ask in (buffer.completions, buffer.hover, buffer.definitions, buffer.references):
            await ask(head.replace("|", "\n").rpartition("\n")[2] + "|")
        await buffer.fixes(head.replace("|", "\n").rpartition("\n")[2] + "|")
        await buffer.outline()
        assert all(word for word, _ in await buffer.tokens())
    buffer.set("INCLUDE ~\0 ;")
    assert "NUL" in (await buffer.shows(None))[0].message
    buffer.set(GRAMMAR)
    await buffer.shows("dead-rule")


@pytest.mark.parametrize(("name", "column"), [("neovim@v0.11.0", 16), ("emacs@v29.1", 13)])
async def test_other_editors_count_columns_in_their_own_units(start_editor, path, name, column):
    buffer = (await start_editor(name)).open(path, "SELECT:𐌰 (a) Nope ;")
    (error,) = await buffer.shows(None)
    assert error.range.start.character == column


async def test_a_fix_for_an_early_finding_waits_for_the_whole_grammar(editor, path):
    sets = "".join(f"LIST S{n} = t{n} ; # gramprove: ignore[unused-set]\n" for n in range(300))
    buffer = editor.open(path, sets + "\nREMOVE S1 IF (NOT 1 S2) ;\n")
    await buffer.verdict("|REMOVE")
    buffer.set(buffer.text.replace("NOT 1", "NOT 1C"))
    await buffer.fix("|NOT 1C", "Change NOT to NEGATE")
    assert buffer.text.endswith("(NEGATE 1C S2) ;\n")
    await buffer.shows()


async def test_workers_prove_and_import_nothing_from_the_project(start_editor, path):
    (path.parent / "pickle.py").write_text("open('imported', 'w')\n")
    editor = await start_editor("visual-studio-code", "--jobs=2", folder=path.parent)
    rules = "".join(f"REMOVE (a{n}) IF (1 (b{n})) ;\n" for n in range(60))
    buffer = editor.open(path, GRAMMAR + rules)
    await buffer.shows("dead-rule")
    assert (await buffer.verdict("|REMOVE (a59)")).startswith("Live.")
    assert not (path.parent / "imported").exists()


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
async def test_each_word_is_coloured_by_what_the_parser_made_of_it(editor, path, newline):
    text = """\
LIST Link = "𐌰#" a#b (p "x.*"r) ; # IF 𐌰
TEMPLATE t = (p Link) ;
SECTION one ;
"<a>" remove:𐌱 SAFE $$Link OR (p sg) if (NOT *1C Link # why
  LINK T:t) ;
END
SELECT Link ;
"""
    found = await editor.open(path, text.replace("\n", newline)).tokens()
    assert " ".join(f"{word}/{kind[:3]}" for word, kind in found) == (
        'LIST/key Link/typ =/ope "𐌰#"/str a#b/enu p/enu "x.*"r/reg # IF 𐌰/com '
        "TEMPLATE/key t/mac =/ope p/num Link/typ SECTION/key one/nam "
        '"<a>"/str remove/key 𐌱/fun SAFE/key $$/ope Link/typ OR/ope p/enu sg/enu if/key '
        "NOT/key *1C/num Link/typ # why/com LINK/key T/key t/mac"
    )
