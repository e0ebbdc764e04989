"""Right-hand sides. Each case lists every sentence of up to three words that has a reading."""

from itertools import product

import pytest

from gramprove.lfg import parse

SENTENCES = ["".join(words) for n in (1, 2, 3) for words in product("abc", repeat=n)]


@pytest.mark.parametrize(
    ("rules", "readings"),
    [
        ("S --> A (B) C.", "ac abc"),
        ("S --> A B*.", "a ab abb"),
        ("S --> [A B]+ (C).", "ab abc"),
        ("S --> A#2#3.", "aa aaa"),
        ("S --> {A|B}#2.", "aa ab ba bb"),
        ("S --> A#2#*.", "aa aaa"),
        ("S --> [A B, C].", "abc acb cab"),
        ("S --> A B / C.", "ab abc acb cab"),
        ("S --> [A, B, C] & A < B.", "abc acb cab"),
        ("S --> [A, B] & A > B.", "ba"),
        ("S --> {A|B} {A|B} - A A.", "ab ba bb"),
        ("S --> A \\{A|S}.", "ab ac"),
        ("S --> A [? - S].", "aa ab ac"),
        ("S --> {A|B}#1#2 & ~[?* A].", "b ab bb"),
        ("S --> [A: (^ F)=x; B] & [A: {(^ F)=x | (^ F)=y}; ?].", "ab"),
        ("S --> {A* B | B A*}.", "b ab ba aab baa"),
        ("S --> {A | A: ^=!}.", "a a"),
        ("S --> {A: ^=! | (B) A: ^=!}.", "a a ba"),
        ("S --> {A | (B) A}.", "a ba"),
        ("S --> (A: (^ F)=x) (A: (^ F)=x) B.", "b ab ab aab"),
        ("S --> {A | A}: (^ F)=x.", "a"),
        ("S --> {X | X}. X = A: (^ F)=x.", "a a"),
        ("S --> [e: (^ F)=x; A, B].", "ab ba"),
        ("S --> [A e: (^ F)=x;, e: (^ G)=x; B e: (^ H)=x].", "ab ba"),
        ("S --> [e: (^ F)=x;, e: (^ G)=x;, A, B].", "ab ba"),
        ("S --> [(e: (^ F)=x), A].", "a a"),
        ("S --> e: (^ F)=x; A e: (^ G)=x; / C.", "a ac ca acc cac cca"),
        ("S --> [e: (^ F)=x; A] & [e: (^ G)=x; A].", "a"),
        ("S --> {A: (^ F)=x | A: (^ F)=y}.", "a a"),
        ("S --> A: {(^ F)=x | (^ F)=x}.", "a a"),
        ("S --> A: {(^ F)=x}.", "a a"),
        ("S --> {A | e: (^ F)=x} B: (^ F).", "b"),
        ("S --> X A. X --> e.", ""),
        ("S --> [e: (^ F)=x]* A.", "a a"),
        ("S --> A (M*). M --> B.", "a ab abb"),
        ("S --> {S | A}.", "a"),
        ("S --> {X | A}. X --> {S | A}.", "a a"),
        ("S --> {S S | A}.", "a aa aaa aaa"),
        ("S --> X: (^ F)=!; C: (^ F G). X = {A: (! G)=x | B}.", "ac"),
        ("S --> @(TWO A) @ONE. TWO(_c) = _c _c. ONE = B.", "aab"),
        ("S --> @(TWO {A|B}). TWO(_c) = _c C _c.", "aca acb bca bcb"),
        ("S --> @(MAYBE A: (^ F)=x;) B: (^ F). MAYBE(_c) = (_c).", "ab"),
        ("S --> X[a] X[b]. X[_v $ {a b}] --> {e: _v=a; A | e: _v=b; B}.", "ab"),
        ("S --> X[+p,-q]. X[_p,_q] --> Y[_q]. Y[-q] --> C. Y[+p] --> A.", "c"),
        (
            "S --> X. X --> A. METARULEMACRO(_CAT _BASE _RHS) = {_RHS | e: _CAT $c {X}; _CAT B}.",
            "a ab abb",
        ),
        ("S-->N'\"a ) comment\"B. N'-->A:(^F)=!;;.", "ab"),
    ],
)
def test_right_hand_side(grammar, rules, readings):
    loaded = grammar(rules)
    found = [s for s in SENTENCES for _ in range(parse(loaded, " ".join(s)).optimal)]
    assert sorted(found) == sorted(readings.split())


def test_a_prefix_chooses_the_root_category(grammar):
    loaded = grammar("S --> X B. X --> A.")
    assert [parse(loaded, text).optimal for text in ("a", "X: a", "Y: a")] == [0, 1, 0]


def test_reparsecat_is_tried_only_when_the_root_fails(grammar):
    loaded = grammar(
        "S --> A B. FRAGMENTS --> TOKEN: (^ FIRST)=!; (FRAGMENTS: (^ REST)=!).",
        "-token TOKEN * (^ TOKEN)=%stem.",
        config="REPARSECAT FRAGMENTS.",
    )
    whole, pieces = (parse(loaded, s, max_readings=5).readings for s in ("a b", "b zzz"))
    assert [reading.tree.category for reading in (*whole, *pieces)] == ["S", "FRAGMENTS"]
    assert "zzz" in [f.attributes.get("TOKEN") for f in pieces[0].fstructures.values()]


def test_a_daughter_annotated_alike_in_two_places_gives_two_readings(grammar):
    """As in XLE's counts for english-fps, whose particle may stand before or after the object."""
    for value, counts in (("+_", ["2", "1", "0"]), ("+", ["2", "1", "1"])):
        loaded = grammar(f"S --> A (B: (^ F)={value}) (C) (B: (^ F)={value}).")
        assert [parse(loaded, text).count for text in ("a b", "a c b", "a b c b")] == counts
