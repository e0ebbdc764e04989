"""What schemata mean. The expected counts are worked out from the definitions."""

from math import comb

import pytest

from gramprove.lfg import Status, parse

TEMPLATES = """
DEFAULT(D V) = {D D~=V | D=V}.   IF(P Q) = {~P | ~~P Q}.   SET (_a _v) = (^ _a)=_v.
PASS(F) = { F (^ VOICE)=act
          | F (^ VOICE)=pass (^ OBJ)-->(^ SUBJ) {(^ SUBJ)-->(^ OBL-AG) | (^ SUBJ)-->NULL} }.
SHIFT = (^ OBJ)-->(^ OBL).   NOUN(D) = (D PRED)='n'.   DEEP = {K|L}+.   HERE = (^ K).
"""
TRANSITIVE = "(^ PRED)='v<(^ SUBJ)(^ OBJ)>'"
PAIR = "%a $ ^ %b $ ^"


@pytest.mark.parametrize(
    ("schemata", "readings"),
    [
        ("(^ F)=x (^ F)=x", 1),
        ("(^ F)=x (^ F)=y", 0),
        ("(^ F)=x (^ F G)=y", 0),
        ("(^ F)=count (^ F)=c count", 1),
        ("(^ F)=- (^ F)=c-", 1),
        ("(^ F)=c x", 0),
        ("(^ F)~=x ~(^ F)=y ~(^ F)", 1),
        ("(^ F)=x ~(^ F)", 0),
        ("~~(^ F)=x", 0),
        ("(^ F)=x ~[(^ F)=x (^ G)]", 1),
        ("(^ F)=x ~{(^ F)=x | (^ G)}", 0),
        ("(^ F)=x_ (^ F)=c x", 1),
        ("(^ F)=x_ (^ F)=x_", 0),
        ("(^ F) $ {x y z} (^ F) ~$ {z}", 2),
        ("(^ F)={x y} x $c (^ F) z ~$ (^ F)", 1),
        ("(^ K)=^ (^ K K K F)=x (^ F)=c x", 1),
        ("%v=(^ K) (%v F)=x ((^ K) F)=c x", 1),
        ("(^ (^ CASE) F)=x (^ CASE)=LOC (^ LOC F)=c x", 1),
        ("(^ (^ CASE) F)=x", 0),
        ("(s::^ F)=x ~(^ F) (s::^ F)=c x", 1),
        ("@(CONCAT %stem - (^ G) %r) (^ G)=up (^ PRED)='%r' (^ PRED FN)=c w-up", 1),
        ("@(DEFAULT (^ F) x) (^ F)=c x", 1),
        ("@(DEFAULT (^ F) x) (^ F)=y", 1),
        ("(^ F)=x @(IF (^ F)=x @(SET G y)) (^ G)=c y", 1),
        ("@HERE=x (^ K)=c x", 1),
        ("@(CAT ^ {W A}) ~@(CAT ^ B) (^ K F)=x @(CAT (^ K) e) ~@(CAT ^ e)", 1),
        ("(^ K F)=x (^ K) << (^ L) (^ L G)=y (^ L F)=c x ~(^ K G)", 1),
        ("(^ K F)=x (^ K) >> (^ L) (^ L F)=y", 0),
        ("(^ K)\\F=(^ L)\\F (^ K F)=x (^ L F)=y (^ K G)=z (^ L G)=c z", 1),
        # Semantic forms, completeness and coherence
        ("(^ PRED)='p' (^ PRED)='p'", 0),
        ("(^ PRED)='p' (^ K PRED)=(^ PRED) (^ K PRED)=c 'p' (^ PRED)~='q'", 1),
        (f"{TRANSITIVE} @(NOUN (^ SUBJ)) @(NOUN (^ OBJ))", 1),
        (f"{TRANSITIVE} @(NOUN (^ SUBJ)) (^ OBJ F)=x", 0),
        (f"{TRANSITIVE} @(NOUN (^ SUBJ)) (^ OBJ PRED)=(^ K)", 0),
        ("(^ PRED)='v<>(^ SUBJ)' (^ SUBJ FORM)=it", 1),
        ("(^ PRED)='v<>(^ SUBJ)'", 0),
        ("(^ PRED)='v' @(NOUN (^ OBL-TO))", 0),
        ("(^ PRED)='v' @(NOUN (^ OBLONG))", 1),
        ("@(NOUN (^ OBJ))", 0),
        ("(^ PRED)='v<(^ OBL OBJ)>' @(NOUN (^ OBL OBJ))", 1),
        ("(^ PRED)='v<(^ OBL OBJ)>' @(NOUN (^ OBL OBJ)) @(NOUN (^ OBL SUBJ))", 0),
        ("(^ PRED)='v' (^ OBL PRED)='p<(^ OBL OBJ)>' @(NOUN (^ OBL OBJ))", 0),
        ("%m $ (^ MOD) (%m F)=x", 0),
        ("%m $ (^ MOD) @(NOUN %m)", 1),
        # Lexical rules
        (f"@(PASS {TRANSITIVE}) @(NOUN (^ SUBJ)) (^ VOICE)=c pass", 1),
        (f"@(PASS {TRANSITIVE}) @(NOUN (^ SUBJ)) @(NOUN (^ OBL-AG))", 1),
        (f"@(PASS [{TRANSITIVE} (^ OBJ F)=x (^ SUBJ F)=c y]) @(NOUN (^ SUBJ)) (^ SUBJ F)=c x", 1),
        ("(^ PRED)='v<(^ OBJ)>' @SHIFT @(NOUN (^ OBL))", 1),
        # Sets
        (f"{PAIR} (^ F)=x (%a F)=c x (%b F)=c x", 1),
        (f"(^ F)=x {PAIR} (%b F)=y", 0),
        (f"{PAIR} (^ NUM)=pl (%a NUM)=sg", 1),
        (f"{PAIR} (%a F)=x (^ F)", 0),
        (f"{PAIR} (%a F)=x (^ F)~=x", 0),
        (f"{PAIR} (%a F)=x (%b F)=x (^ F)=c x", 1),
        (f"(^ K F)=x {PAIR} (%a K G)=x (%b K G)=y (%b K F)=c x", 1),
        (f"(^ K)=%k {PAIR} (%a K G)=x (%b K G)=y", 0),
        (f"{PAIR} %c $ %b (^ F)=x (%c F)=c x", 1),
        (f"{PAIR} (%a PRED)='p<(%a SUBJ)>' (%b PRED)='q<(%b SUBJ)>' @(NOUN (^ SUBJ))", 1),
        (f"{PAIR} (%a PRED)='p<(%a SUBJ)>' (%b PRED)='q' @(NOUN (^ SUBJ))", 0),
        (f"{PAIR} %m $ (^ ADJ) %n $ (%a ADJ) %m $c (%b ADJ) %n ~$ (%b ADJ)", 1),
        # Uncertainty
        ("(^ K K G)=x (^ K* F)=y", 3),
        ("(^ K L G)=x (^ @DEEP F)=y", 2),
        ("(^ K L G)=x (^ GF* F)=y", 3),
        ("(^ K K G)=x (^ K WH)=+ (^ {K: ~(-> WH);}* F)=y", 1),
        ("(^ K K G)=x (^ T)=+ (^ {K: (<- T);}* F)=y", 2),
        ("(^ {K: (-> G)=x; | L} F)=y (^ K G)=c x", 1),
        ("(^ K)=^ (^ K* F)=y", 1),
        ("(^ K K F)=x (^ K* F)=c x ~(^ K* G)", 1),
        ("(^ K K F)=x (^ K* F)~=x", 0),
        ("(^ K* L)=%v (^ L+ F)=x", 1),
        (f"{PAIR} (%a K G)=x (^ K* F)=y", 2),
        ("%a $ (^ ADJ) %b $ (^ ADJ) (^ ADJ $ F)=x", 2),
        ("%a $ (^ ADJ) (%a F)=x %b $ (^ ADJ) (^ ADJ $ F)=c x", 1),
        ("(^ K G)=x (^ K* ADJ $)=(^ T) (^ T) $c (^ K ADJ)", 1),
        ("(^ K L)=%v ((K L %v) F)=x (^ F)=c x", 1),
        ("(^ K K)=%v ((K+ %v) F)=x", 2),
        ("(^ K L)=%v (L K %v)", 0),
        ("%v $ (^ ADJ) (^ F)=x ((ADJ $ %v) F)=c x", 1),
        ("(^ K K)=%v (^ T)=+ (({K: ~(<- T);}+ %v) F)=x", 1),
        ("((K ^) F)=x", 0),
        ("%a $ (^ ADJ) (^ ADJ K)=%v (ADJ K %v) (ADJ $ K %v)", 1),
    ],
)
def test_entry(grammar, schemata, readings):
    loaded = grammar(
        "S --> W. GF = {K|L}.", f"w W * {schemata}.", TEMPLATES, "SEMANTICFUNCTIONS MOD."
    )
    result = parse(loaded, "w", max_readings=9)
    assert (loaded.warnings, result.optimal, len(result.readings)) == ([], readings, readings)


def test_a_higher_node_can_satisfy_a_constraint(grammar):
    loaded = grammar("S --> X: (^ K)=!; {A: (^ K F)=x | B}. X --> W.", "w W * (^ F)=c x.")
    assert [parse(loaded, text).optimal for text in ("w a", "w b")] == [1, 0]


def test_a_topic_fills_a_gap_at_any_depth_but_not_in_an_island(grammar):
    loaded = grammar(
        """S --> (N: (^ TOPIC)=! (^ {COMP: ~(-> WH);}* OBJ)=!) VP.
           VP --> V (N: (^ OBJ)=!) (VP: (^ COMP)=!).""",
        """it N * (^ PRED)='it'.   see V * (^ PRED)='see<(^ OBJ)>'.
           say V * (^ PRED)='say<(^ COMP)>'.   ask V * (^ PRED)='ask<(^ COMP)>' (^ COMP WH)=+.""",
    )
    sentences = ["it see", "it say say see", "it say see it", "it say ask see", "say ask see it"]
    assert [parse(loaded, text).optimal for text in sentences] == [1, 1, 0, 0, 1]


def test_a_reading_with_many_uncertainties_is_built_without_multiplying_them(grammar):
    entry = "w W * (^ PRED)='w' (^ K K K F)=x (^ K* G)=y (^ K K G)=c y."
    result = parse(
        grammar("S --> W+: ! $ (^ ADJ).", entry), "w " * 15, max_readings=2, budget=10**5
    )
    assert (result.optimal, len(result.readings)) == (1, 1)


def test_paths_through_the_tree(grammar):
    loaded = grammar("S --> (A) X (C). X --> B: (* MOTHER LEFT_SISTER) ~(M* RIGHT_SISTER).")
    assert [parse(loaded, text).optimal for text in ("b", "a b", "a b c")] == [0, 1, 0]


@pytest.mark.parametrize(
    "schema", ["(^ K) <h (^ L)", "(^ PRED NOTARG1)", "(^ ? F)=x", "~^ << (^ K)", "M $c o::*"]
)
def test_what_is_not_supported_gives_no_count(grammar, schema):
    loaded = grammar("S --> {W | A}.", f"w W * {schema}.")
    assert (parse(loaded, "w").status, parse(loaded, "w").optimal) == (Status.UNSUPPORTED, None)
    assert parse(loaded, "a").optimal == 1


def catalan(n):
    return comb(2 * n, n) // (n + 1)


@pytest.mark.parametrize(
    ("rules", "words", "readings"),
    [
        ("S --> W S*: ! $ (^ ADJ).", 20, catalan(19)),
        ("S --> W S*: ! $ (^ ADJ) (^ ADJ KIND)=x ^=(! HEAD).", 12, catalan(11)),
        ("S --> {W | S: ! $ ^; S: ! $ ^}.", 12, catalan(11)),
        ("S --> W: {(^ F)=x | (^ F)=y}; (S: (^ NEXT)=!).", 30, 2**30),
    ],
    ids=["adjuncts", "visible adjuncts", "coordination", "embedding"],
)
def test_ambiguity_stays_packed(grammar, rules, words, readings):
    loaded = grammar(rules, "w W * (^ PRED)='w'.")
    assert parse(loaded, "w " * words, budget=400_000).optimal == readings


LIGHT = "^\\PRED\\SUBJ = !\\PRED\\SUBJ (^ PRED ARG2) = (! PRED)"
CAUSED = "^\\PRED\\SUBJ\\OBJ = !\\PRED\\SUBJ\\OBJ (^ PRED ARG2) = (! PRED) (! SUBJ) = (^ OBJ)"


@pytest.mark.parametrize(
    ("annotation", "sentence", "pred"),
    [
        (LIGHT, "n takes nap", "'take<SUBJ, 'nap'>'"),
        (LIGHT, "n nap takes", "'take<SUBJ, 'nap'>'"),
        (LIGHT, "n takes", None),
        (LIGHT, "n sleeps nap", None),
        (LIGHT, "n takes nap n", None),
        (LIGHT, "n takes care n", "'take<SUBJ, 'care<OBJ>'>'"),
        (LIGHT, "n takes care", None),
        (CAUSED, "n takes sleep n", "'take<SUBJ, 'sleep<SUBJ>'>'"),
        (CAUSED, "n takes sleep", None),
        (CAUSED, "n takes nap n", None),
        ("(^ OBJ)=! (^ PRED ARG2)=!", "n takes nap", "'take<SUBJ, 'nap'>'"),
    ],
)
def test_complex_predicates(grammar, annotation, sentence, pred):
    loaded = grammar(
        f"S --> N: (^ SUBJ)=!; X (N: (^ OBJ)=!). X --> [V, (W: {annotation})].",
        """n N * (^ PRED)='n'. takes V * (^ PRED)='take<(^ SUBJ) %ARG>'.
        sleeps V * (^ PRED)='sleep<(^ SUBJ)>'. sleep W * (^ PRED)='sleep<(^ SUBJ)>'.
        nap W * (^ PRED)='nap'. care W * (^ PRED)='care<(^ OBJ)>'.""",
    )
    result = parse(loaded, sentence, max_readings=2)
    assert result.count == ("1" if pred else "0")
    assert [r.fstructures[1].attributes["PRED"] for r in result.readings] == [pred] * bool(pred)
