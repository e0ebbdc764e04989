"""Where vislcg3 does what its manual would not lead one to expect."""

import pytest

from support.cg_run import engine, stream, vislcg3

INSERT = 'ADDCOHORT ("<a>" "a" x) AFTER (q) (NOT 1 (x));'
STRUCK = "SECTION SUBSTITUTE (x) (y) L; ADD (k) (x a) - (b); ADD ITERATE (a) (x) - (a);"
TEXT_DELIMITER = "TEXT-DELIMITERS = /^<s/r;"
EMPTY_BEFORE_TEXT = '"<w>"\n\t"w" x\n"<v>"\n<s>\n"<w>"\n\t"w" y\n'
NO_BASEFORM = '"<w>"\n\t"<v>" x\n"<w>" s\n\t"w" x\n"<w>"\n'
ENCLOSED = "x | l | y | x | r | y"

CASES = {
    "careful-on-removed-subreadings": (
        "SECTION REMOVE (x); ADD (k) (a) (-1CD/1 (y)); ADD (l) (a) (-1D/1 (y));",
        "z/x + y | a",
    ),
    "wildcard-prefix": ('"<.*>"r ADD (k) (x);', '"<w>"\n\t"w" x\n"<.*>"\n\t"w" x\n'),
    "wildcard-prefix-selects": ('SECTION "<.*>"r SELECT (x); SELECT (x);', "x/y"),
    "textual-tag": ('LIST U = /b/r; ADD (k) ("a|b|c"r); ADD (l) ("(a|b)"r);', "b | ab | d"),
    "textual-by-meta": ("LIST U = META:/b/r; ADD (k) (<a|b|c>r);", "b"),
    "textual-capture": ('LIST U = /b/r; ADD (VSTR:k$1) ("a|b(.)|c"r);', "bd"),
    "textual-optional-quote": ("LIST U = /b/r; ADD (k) (<?b>r);", "b>"),
    "textual-mapping-tag": (
        'DELIMITERS = "a|@d|b"r; LIST U = /@/r; ADD (k) (x) (-1 ("a|@d|b"r));',
        "a @d | x",
    ),
    "not-textual": ('ADD (k) ("a|b|c"r);', "b"),
    "no-baseform": ('ADD (k) (*) - (".*"r); ADD (l) (*) (0 (".*"r s));', NO_BASEFORM),
    "baseform-lost": ('SUBSTITUTE ("w") (*) (x); ADD (k) (*) (NOT 0 (".*"r));', "x | y"),
    "prefix-after-insertion": (f'{INSERT} "<a>" SUBSTITUTE (x) (y) (*); "<a>" ADD (k) (x);', "q"),
    "prefix-in-the-next-pass": (f'SECTION {INSERT} "<a>" ADD (k) (*); SECTION ADD (l) (z);', "q"),
    "prefix-present-before": (f'{INSERT} "<a>" ADD (k) (*);', '"<w>"\n\t"w" q\n"<a>"\n\t"a" z\n'),
    "prefix-after-renaming": ('SUBSTITUTE ("<w>") ("<a>") (q); "<a>" ADD (k) (*);', "q"),
    "empty-cohort-tested": (
        f"{TEXT_DELIMITER} ADD (k) (x) (NOT 1 (*)); ADD (l) (x) (1C (*)); "
        "ADD (m) (x) (NOT 1C (z));",
        EMPTY_BEFORE_TEXT,
    ),
    "empty-cohort-as-target": (f'{TEXT_DELIMITER} APPEND ("a" b) (*);', EMPTY_BEFORE_TEXT),
    "empty-cohort-seen-from-afar": (
        f'{TEXT_DELIMITER} ADD (k) (y) (-1*< ("<v>")); ADD (l) (y) (-1*< (x));',
        EMPTY_BEFORE_TEXT,
    ),
    "empty-cohort-after-insertion": (
        f'{TEXT_DELIMITER} ADDCOHORT ("<a>" "a") AFTER (x); REMCOHORT (x); ADD (k) (<<<);',
        EMPTY_BEFORE_TEXT,
    ),
    "jump-to-null-section": (
        "NULL-SECTION REMOVE (x); SECTION JUMP (e) (y); ANCHOR e; ADD (l) (q);",
        "x/y",
    ),
    "jump-in-final-pass": (
        "PARENTHESES = (l r); ADD (k) (x); JUMP ENCL_FINAL (END) (y); ADD (m) (x);",
        ENCLOSED,
    ),
    "jump-to-final-rule": (
        "PARENTHESES = (l r); ADD (k) (x); JUMP (e) (y); ANCHOR e; ADD ENCL_FINAL (m) (x);",
        ENCLOSED,
    ),
    "jump-past-the-end": (
        "PARENTHESES = (l r); ADD ENCL_FINAL (k) (x); JUMP (e) (y); ANCHOR e;",
        ENCLOSED,
    ),
    "start-as-a-child": (
        "SETCHILD (y) TO (@0 (*)); SETPARENT (y) TO (-1 (*)); SETPARENT (*) TO (-1 (*));",
        "x | x | x | y",
    ),
    "ignored-in-a-removed-cohort": ("REMOVE IGNORED (b); REMCOHORT (c);", "x | b/c | y"),
    "hidden-by-its-own-barrier": (
        "SELECT (d) (-1*/-1 (e) BARRIER (e)) (-1/-1 (e));",
        '"<w>"\n\t"w"\n\t\t"w" e\n"<w>"\n\t"w"\n\t"w" d\n',
    ),
    "hidden-and-half-tested": (
        "REMOVE (e) (NEGATE 1 (e)); REMOVE (e) (1T/1 (e)) (-1 (q)); REMOVE (d) (1/1 (e));",
        '"<w>"\n\t"w" e\n\t"w" d e\n"<w>"\n\t"w"\n\t\t"w" e\n',
    ),
    "f-at-the-head-of-a-template": (
        "TEMPLATE t = 1f (b <W:2>); ADD (k) (x) (T:t); ADD (l) (x) ((1f (b <W:2>)) OR (2 (q))); "
        "ADD (m) (x) (1f (b <W:2>)); ADD (n) (x) ((0 (x) LINK 1f (b <W:2>)) OR (2 (q)));",
        "x | b",
    ),
    "void-by-fail-fast": (f"LIST L = a (c ^b); {STRUCK}", "x"),
    "void-by-star": (f"LIST L = a (* c); {STRUCK}", "x"),
    "void-by-veto": (f"SET L = (a) - (^b); {STRUCK}", "x"),
    "void-in-a-union": (f"SET L = (a) + (x) OR (c ^b); {STRUCK}", "x"),
    "fail-fast-item-is-not-void": (f"LIST L = a ^b; {STRUCK}", "x"),
}


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("plain", [True, False])
def test_the_trace_equals_that_of_vislcg3(tmp_path, name, plain):
    rules, words = CASES[name]
    grammar = rules.replace("; ", ";\n").replace("SECTION ", "SECTION\n") + "\n"
    text = words if "\n" in words else stream(words)
    (tmp_path / "g.cg3").write_text(grammar, "utf-8")
    theirs = vislcg3(tmp_path / "g.cg3", text, "-t", seconds=30)
    assert theirs.returncode == 0
    assert engine(grammar, trace=True, plain=plain).run(text) == theirs.stdout.decode()


def test_readings_that_share_a_hash_stay_apart_unlike_in_vislcg3(tmp_path):
    """vislcg3 remembers that `(pl)` failed on the first compound, and so fails it on the second."""
    grammar = 'DELIMITERS = "<.>" ;\nSECTION\nSELECT (pl) ;\nREMOVE (*) - (pl) ;\n'
    text = (
        '"<seaside>"\n\t"side" n\n\t\t"sea" n cmp pl\n\t"seaside" pl\n'
        '"<seaside>"\n\t"side" n pl\n\t\t"sea" n cmp\n\t"seaside" adj\n"<.>"\n'
    )
    (tmp_path / "g.cg3").write_text(grammar)
    assert b';\t"seaside" adj REMOVE:4\n' in vislcg3(tmp_path / "g.cg3", text, "-t").stdout
    for plain in (True, False):
        assert ';\t"seaside" adj SELECT:3\n' in engine(grammar, trace=True, plain=plain).run(text)
