"""Files and sections, and what is said about faulty ones."""

import random

import pytest

from gramprove.errors import InputError
from gramprove.lfg import Grammar, Status, parse

from support import ROOT

GERMAN = ROOT / "examples/lfg"
DOUBLING = " ".join(f"T{n} = @T{n + 1} @T{n + 1}." for n in range(30)) + " T30 = (^ F)."


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        (["S --> A\n(B C."], ":5: this `(` is never closed"),
        (["S --> {A\n| B)."], ":5: found `)`, but the `{` of line 4 is still open"),
        (["S --> A"], ":4: the period that ends this definition is missing"),
        (["S --> A\nX --> B."], ":5: expected a category, found `-->`"),
        (["S --> A: (^ F)=x\nB."], ":5: expected a schema, found `B`"),
        (["S --> A: (F G)=x."], ":4: this designator has no ^"),
        (["S --> A: (^ PRED)='p."], ":4: this semantic form has no closing quote"),
        (['S --> A. "oops'], ":4: this comment is never closed"),
        (
            ["S --> A: @TENS.", "", "TENSE = (^ T)."],
            "TENS is not defined\n  help: did you mean TENSE",
        ),
        (["S --> A: @T.", "", "T = @U.\nU = @T."], "calls itself"),
        (["S --> X. X = A X."], ":4: the macro X calls itself"),
        (["S --> A: @T0.", "", DOUBLING], "more than 300,000 tokens"),
        (["S --> " + "[" * 999 + "A" + "]" * 999 + "."], ":4: brackets nest deeper than 60"),
        (["S --> A#1#9999."], ":4: expected a number up to 50"),
        (["X --> A."], ":1: no active rule defines the ROOTCAT, S"),
        (["S --> A.", "", "", "EPSILON e ROOTCAT S."], ":2: EPSILON needs a period before ROOTCAT"),
        (["S --> A.", "", "", "FILES gone.lfg."], "gone.lfg, which is not a file"),
        (["S --> A.", "", "", "BASECONFIGFILE grammar.lfg."], ":2: this configuration is its own"),
        (["S --> A.", "", "", "OPTIMALITYORDER A B A."], ":2: A is ranked twice"),
    ],
)
def test_an_error_names_its_line(write_grammar, gramprove, sections, message):
    outcome = gramprove("lfg", "parse", write_grammar(*sections), "a")
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_all_faulty_rules_are_reported_at_once(grammar):
    with pytest.raises(InputError) as raised:
        grammar("S --> (A.\nX --> B.\nY --> C: oops.")
    assert [problem.line for problem in raised.value.problems] == [4, 6]


def test_a_faulty_entry_spoils_only_its_own_sentences(grammar):
    loaded = grammar("S --> A.", "x A * (^ F=y.\ny A * @GONE.\nz A * .", "UNUSED = (^ F.")
    assert [warning.line for warning in loaded.warnings] == [9, 10, 6]
    statuses = [parse(loaded, word).status for word in "xyz"]
    assert statuses == [Status.FAULTY_ENTRY, Status.FAULTY_ENTRY, Status.COUNTED]


def test_an_open_quote_does_not_swallow_the_next_entry(grammar):
    loaded = grammar("S --> A.", "x A * (^ PRED)='x.\ny A * (^ PRED)='y'.")
    assert [parse(loaded, word).count for word in "xy"] == ["faulty-entry", "1"]


def test_strict_makes_warnings_fatal(write_grammar, gramprove):
    path = write_grammar("S --> A (Nuon).")
    lenient, strict = (gramprove("lfg", "parse", path, "a", *flag) for flag in ([], ["--strict"]))
    assert (lenient.status, strict.status) == (0, 2)
    assert "warning: " in lenient.err
    assert ":4: no rule or entry defines the category Nuon" in strict.err


def test_the_config_orders_sections_and_leaves_others_out(grammar):
    more = "U T RULES (1.0) S --> B. ---- V T RULES (1.0) S --> (. ----"
    for order, word in (("(T T) (U T)", "b"), ("(U T) (T T)", "a")):
        loaded = grammar("S --> A.", config=f"RULES {order}.", more=more)
        assert [w for w in "ab" if parse(loaded, w).optimal] == [word]


def test_a_configuration_edits_the_files_of_its_base(write_grammar, tmp_path):
    write_grammar("S --> A.", config="FILES old.lfg kept.lfg.")
    (tmp_path / "child").mkdir()
    for path in ("old", "kept", "child/new"):
        (tmp_path / f"{path}.lfg").write_text(f"T T LEXICON (1.0) {path.split('/')[-1]} A * . ----")
    main = tmp_path / "child/main.lfg"
    main.write_text("C T CONFIG (1.0) BASECONFIGFILE ../grammar.lfg. FILES -old.lfg +new.lfg. ----")
    assert [parse(Grammar(main), word).optimal for word in ("old", "kept", "new")] == [0, 1, 1]


@pytest.mark.parametrize(
    ("encoding", "declared", "option"),
    [
        ("utf-8-sig", "utf-8", None),
        ("utf-16", "utf-8", None),
        ("latin-1", "iso-8859-1", None),
        ("cp1252", "utf-8", "cp1252"),
    ],
)
def test_encodings_and_line_ends(tmp_path, gramprove, encoding, declared, option):
    for path in GERMAN.glob("*.lfg"):
        text = path.read_text("utf-8").replace("utf-8", declared).replace("\n", "\r\n").rstrip()
        (tmp_path / path.name).write_bytes(text.replace("  ", " \u00a0").encode(encoding))
    flags = ["--strict", "-j1", *(["--encoding", option] if option else [])]
    outcome = gramprove(
        "lfg", "test", tmp_path / "german.lfg", tmp_path / "german-tests.lfg", *flags
    )
    assert outcome.out.endswith("10 of 10 as expected\n")


def test_the_wrong_kind_of_file_is_recognised(gramprove):
    main, suite = GERMAN / "german.lfg", GERMAN / "german-tests.lfg"
    assert "it has no CONFIG section" in gramprove("lfg", "test", suite, main).err
    assert "part of a grammar, not a test file" in gramprove("lfg", "test", main, main).err


def test_a_damaged_grammar_never_crashes(tmp_path):
    chance = random.Random(0)
    (tmp_path / "german-lexicon.lfg").write_bytes((GERMAN / "german-lexicon.lfg").read_bytes())
    text, refused = (GERMAN / "german.lfg").read_text("utf-8"), 0
    pieces = [*"()[]{}|;:,.=~^!$@*+?\\/&<>#'`%-", "-->", "::", " e ", "", ""]
    for _ in range(30):
        at = chance.randrange(text.index("ROOTCAT"), len(text))
        damaged = text[:at] + chance.choice(pieces) + text[at + chance.randrange(4) :]
        (tmp_path / "german.lfg").write_text(damaged, "utf-8")
        try:
            parse(Grammar(tmp_path / "german.lfg"), "Er sucht die kleinen.", max_readings=1)
        except InputError as error:
            assert all(problem.file for problem in error.problems)
            refused += 1
    assert 0 < refused < 30
