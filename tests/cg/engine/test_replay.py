import pytest

from gramprove.cg.engine.replay import Replayer
from gramprove.cg.syntax.parser import parse_grammar
from gramprove.errors import GramproveError

from support.cg_run import stream, vislcg3

TRAPS = [
    ("REMOVE (x) (1C (y)); REMOVE (x) (1C (y));", "x/y | x/y | y", "12"),
    ("REMOVE (x) (-1C (y)); REMOVE (x) (-1C (y));", "y | x/y | x/y", "1"),
    ("REMOVE (x); REMOVE (x sg);", "x sg/x pl", "2"),
    ("REMOVE (x) (1C (n)); REMOVE (v);", "x/y | n/v", "12"),
    ("REMOVE (x) (1 (n)) (NOT 1C (n));", "x/y | n/v", ""),
    ("REMOVE (x) (1 (n)) (NOT 1C (n));", "x/y | v/n", "1"),
    ("REMOVE (a); REMOVE (x) (NOT 1 (a)) (NOT 1C (n));", "x/y | a/n/v", "12"),
    ("REMOVE (x) (NOT *1 (n) BARRIER (b));", "x/y | b | n", ""),
    ("REMOVE (x) (NOT *1 (n) BARRIER (b));", "x/y | a | n", "1"),
    ("REMOVE (x) (*1C (n));", "x/y | n/v | n", ""),
    ("REMOVE (x) (*1 (n) BARRIER (n));", "x/y | n", "1"),
    ("REMOVE (x) (NOT 1 (n) LINK -1 (x));", "x/y", ""),
    ("REMOVE (x) (-2 (n)) (NOT 0* (n));", "n | a | x/y", "1"),
    ("REMOVE (x) (-1C (*) - (n));", "x/y", "1"),
    ("REMOVE (x) (1 (n)) (NOT (1 (n)) OR (1 (v)));", "x/y | n", "1"),
    ("REMOVE (@a);", "n @a @b", "1"),
    ("REMOVE (a b) OR (a);", "a/z", ""),
    ("PROTECT (a); SELECT (c) (1 (q));", "a/b/c", "12"),
    ("REMOVE (x) (1 (n)); REMCOHORT (a);", "x/y | a | n", "2"),
    ("REMOVE (x) (*1SN (n) BARRIER (b));", "x/y | b | n", "1"),
    # A cohort that a rule's target failed on stays struck from its list.
    ("REMOVE (a) - (b); SUBSTITUTE ITERATE (b) (*) (a);", "a b/c", "2"),
    ("REMOVE (a k); ADD ITERATE (k) (a) - (k);", "a/c", "12"),
    # A set that failed on the main readings fails on the subreadings too.
    ("ADD (k) (x) (1 (v)); ADD (l) (x) (1/1 (v));", "x | n+v", ""),
    ("ADD (k) (x) (0 (q)) (1 (v)); ADD (l) (x) (1/1 (v));", "x | n+v", "2"),
    ("ADD (k) (x) (0 (q)) (1 (v)); ADD (l) (x) (1/1 (v));", "x q | n | x | n+v", ""),
    ("ADD (k) (x) (0t (x)); ADD (l) (x);", "x", ""),
    ("SELECT (d) (NEGATE 0A (d));", "d/d", "1"),
    ('REMOVE (x) (0 (".*"ri));', "x/y", ""),
    ("REMOVE (x) (0 (<.*>r)); REMOVE (/x/r) (1 (q));", "x/y", "1"),
]


def one_per_line(rules):
    return "SECTION\n" + rules.replace("; ", ";\n") + "\n"


@pytest.mark.parametrize(("rules", "words", "fired"), TRAPS)
@pytest.mark.parametrize("is_whole", [True, False])
def test_rules_fire_as_stated(rules, words, fired, is_whole):
    grammar = parse_grammar(one_per_line(rules))
    firings = Replayer(grammar).firings(stream(words), only=None if is_whole else grammar.rules)
    assert {str(firing.rule.index + 1) for firing in firings} == set(fired)


@pytest.mark.parametrize(("rules", "words", "fired"), TRAPS)
def test_vislcg3_agrees_with_the_statement(tmp_path, rules, words, fired):
    (tmp_path / "g.cg3").write_text(one_per_line(rules))
    trace = vislcg3(tmp_path / "g.cg3", stream(words), "-t").stdout.decode()
    assert {str(line - 1) for line in (2, 3) if f":{line}" in trace} == set(fired)


@pytest.mark.parametrize("is_whole", [True, False])
def test_every_test_loses_the_firings_that_earlier_text_can_take(tmp_path, is_whole):
    rules, words = "ADD (k) (x) (0 (q)) (1 (v)); ADD (l) (x y) (1/1 (v));", "x y | n+v"
    grammar, text = parse_grammar(one_per_line(rules)), stream(words)
    (tmp_path / "g.cg3").write_text(one_per_line(rules))
    reordering = stream("x q") + "<STREAMCMD:FLUSH>\n"
    for every_test, earlier in (False, ""), (True, reordering):
        only = None if is_whole else grammar.rules
        firings = Replayer(grammar).firings(text, only=only, every_test=every_test)
        in_vislcg3 = b" l\n" in vislcg3(tmp_path / "g.cg3", earlier + text).stdout
        assert (grammar.rules[-1] in [f.rule for f in firings]) == in_vislcg3 == (not every_test)


GRAMMAR = parse_grammar("""ADDCOHORT ("<n>" "n" x "n" y) BEFORE (first) ;
SECTION
REMOVE (x) (1C (y)) ;
SECTION
DELIMIT (cut) ;""")
ADD, REMOVE, DELIMIT = GRAMMAR.rules


def places(firings):
    return [(each.rule, each.cohort, each.pass_number) for each in firings]


def test_firings_have_their_cohort_and_pass():
    firings = Replayer(GRAMMAR).firings(stream("first y | x/y | x/y | y"))
    assert places(firings) == [(ADD, 0, 0), (REMOVE, -1, 1), (REMOVE, 2, 1), (REMOVE, 1, 2)]


def test_a_cut_is_a_firing_and_the_rest_is_a_new_window():
    firings = Replayer(GRAMMAR).firings(stream("cut | first"))
    assert places(firings) == [(ADD, 1, 0), (DELIMIT, 0, 2), (ADD, 1, 0)]


def test_a_part_of_the_grammar_can_be_run():
    replayer, text = Replayer(GRAMMAR), stream("first y | x/y | x/y | y")
    assert places(replayer.firings(text, until=REMOVE)) == [(ADD, 0, 0), (REMOVE, -1, 1)]
    assert places(replayer.firings(text, only=[ADD])) == [(ADD, 0, 0)]
    assert places(replayer.firings(text, without=[ADD])) == [(REMOVE, 2, 1), (REMOVE, 1, 2)]


def test_a_window_that_is_run_again_plainly_is_listed_once():
    grammar = parse_grammar("ADD (k) (a) ;\nPROTECT (a) ;")
    assert [firing.rule for firing in Replayer(grammar).firings(stream("a"))] == list(grammar.rules)


@pytest.mark.parametrize(
    "rules",
    [
        "SUBSTITUTE ITERATE (a) (b) (a); SUBSTITUTE (b) (a) (b);",
        "COPY ITERATE (k) (a);",
        'APPEND ITERATE ("n" b) (a);',
        'ADDCOHORT ("<n>" "n" a) AFTER (a);',
        "SUBSTITUTE (a) (a a) (a); ADD ITERATE (k) (a); SUBSTITUTE (k) (*) (a);",
        'SUBSTITUTE REPEAT (".*"r) ("$1$1"v) ("([^<].*)"r);',
        'ADDCOHORT ("<n>" "n" b) BEFORE (a) (NOT -1 (b)); DELIMIT (b);',
        "ADD:again (k) (a); JUMP (again) (a);",
    ],
)
def test_a_loop_is_an_error_that_names_a_rule(rules):
    with pytest.raises(GramproveError, match=r"the grammar loops .*[A-Z]:[234]"):
        Replayer(parse_grammar(one_per_line(rules))).firings(stream("a | c"))


def test_a_loop_that_piles_up_removed_readings_is_noticed_early(monkeypatch):
    monkeypatch.setattr("gramprove.cg.engine.passes.MAX_ROUNDS", 10**9)
    rules = 'SECTION\nAPPEND ("n" b) (a) (NOT 0 (b)) ;\nREMOVE (b) ;'
    with pytest.raises(GramproveError, match="the grammar loops"):
        Replayer(parse_grammar(rules)).firings(stream("a"))
