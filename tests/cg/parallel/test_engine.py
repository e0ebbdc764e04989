import lzma
import random
import subprocess
from itertools import combinations

import pytest
from cg.parallel.test_thesis import CASA, brief, engine, engines, models, stream

from gramprove.cg.engine.options import RunOptions
from gramprove.cg.parallel import rows, tables
from gramprove.cg.parallel.engine import SatEngine
from gramprove.cg.syntax.parser import load_grammar, parse_grammar
from gramprove.errors import InputError

from support import program, shared


@pytest.mark.parametrize(
    ("rules", "sentence", "expected"),
    [
        ("REMOVE (x) IF (@1 (a)) ;", "w a | w b | w x/y", "a | b | y"),
        ("REMOVE (x) IF (@-1 (a)) ;", "w x/y | w a | w b", "x/y | a | b"),
        ("REMOVE (x) IF (**1 (a) LINK 1 (b)) ;", "w x/y | w a | w a | w b", "y | a | a | b"),
        ("REMOVE (x) IF (-1O (a) LINK *1 (b)) ;", "w a | w x/y | w b", "a | x/y | b"),
        ('"<u>" REMOVE (x) ;', "w x/y | u x/y", "x/y | y"),
        ("IFF (x) IF (1 (a)) ;", "w x/y | w a | w x/y", "x | a | y"),
        ("TEMPLATE t = 1 (a) ; REMOVE (x) IF (T:t) ;", "w x/y | w a | w x/y", "y | a | x/y"),
        ("LIST G = m f ; SELECT $$G IF (1C $$G) ;", "w m/f | w f", "f | f"),
        ("LIST G = m f ; REMOVE (x) (1 $$G) (2 $$G) ;", "w x/y | w m/f | w f", "y | m/f | f"),
        ("LIST G = m f ; REMOVE (x) (NOT 1 $$G) ;", "w x/y | w f", "x/y | f"),
        ("LIST G = m f ; REMOVE (x) (NOT 1C $$G) ;", "w x/y | w m/f", "y | m/f"),
        ("SET G = (m) OR (f) - (z) ; SELECT &&G (1 &&G) ;", "w m/f | w f", "f | f"),
        ('REMOVE (x "(.*)"r) IF (1 ("$1"v)) ;', "u x/y | u a | w x/y | u a", "y | a | x/y | a"),
        ("SELECT (<W=MAX>) ;", "w a.<W:1>/b.<W:2>", "b"),
        ("AFTER-SECTIONS\nREMOVE (x) ;\nSECTION\nREMOVE (y) ;", "w x/y", "x"),
        ("NULL-SECTION\nREMOVE (x) ;", "w x/y", "x/y"),
        ("REMOVE UNSAFE (x) ;", "w x | w x/x.a", "x | x/x"),
    ],
)
def test_what_a_rule_removes(rules, sentence, expected):
    assert brief(engine(rules).run(stream(sentence))) == expected


def test_a_rule_can_target_a_subreading():
    text = '"<w>"\n\t"w" v\n\t\t"w" x\n\t"w" n\n'
    assert brief(engine("REMOVE SUB:1 (x) ;").run(text)) == "n"


def test_words_that_differ_only_in_which_reading_has_the_subreading_are_told_apart():
    deep, flat = '\t"w" v\n\t\t"w" x\n', '\t"w" v\n'
    output = engine("REMOVE SUB:1 (x) ;").run(f'"<w>"\n{deep}{flat}"<w>"\n{flat}{deep}"<w>"\n')
    assert output.startswith(f'"<w>"\n{flat}"<w>"\n{flat}"<w>"')


def test_static_tags_satisfy_plain_tests_only():
    text = '"<u>"\n\t"u" x\n\t"u" y\n"<w>" a\n\t"w" b\n'
    assert '"u" x' not in engine("REMOVE (x) IF (1 (a)) ;").run(text)
    assert '"u" x' in engine("REMOVE (x) IF (1C (a)) ;").run(text)


def test_only_without_assignment_does_a_rule_disambiguate_its_context():
    rules, text = "REMOVE (n) IF (-1 (prn)) ; REMOVE (v) IF (1 (adj)) ;", stream(CASA)
    assert brief(engine(rules, assign="none").run(text)) == "det | n | adj"
    assert brief(engine(rules).run(text)) == "det/prn | v | adj"


def test_rules_without_a_parallel_meaning_are_named_in_one_warning():
    rules = """TEMPLATE t = 1 (a) LINK T:t ;
        MAP (@s) (x) ;
        MAP (@o) (y) ;
        REMOVE (x) IF (p (a)) ;
        REMOVE (x) IF (T:t) ;
        REMOVE (x) IF (1 (VAR:v)) ;
        REMOVE (y) ;"""
    warnings = []
    assert engine(rules, warn=warnings.append).run(stream("w x/y")) == '"<w>"\n\t"w" x\n\n'
    assert warnings == [
        "what has no parallel meaning is left out, with 5 rules in all: MAP (lines 2, 3); the "
        "position p (line 4); a recursive template, or over 100 steps (line 5); the tag VAR:v "
        "(line 6)"
    ]


def test_the_options_that_choose_rules_are_obeyed():
    grammar = parse_grammar("SECTION\nREMOVE (a) ;\nSECTION\nREMOVE (b) ;")
    text = stream("w a/b/c")
    assert brief(SatEngine(grammar, RunOptions(sections=(1,))).run(text)) == "b/c"
    assert brief(SatEngine(grammar, RunOptions(rules={4})).run(text)) == "a/c"


def test_text_and_commands_pass_through():
    text = '<p>\n"<w>"\n\t"w" x\n\t"w" y\nnote\n<STREAMCMD:FLUSH>\n"<u>"\n'
    assert engine("REMOVE (x) ;").run(text) == (
        '<p>\n"<w>"\n\t"w" y\nnote\n\n<STREAMCMD:FLUSH>\n"<u>"\n\n'
    )


def test_the_list_of_models_says_when_it_is_cut_short():
    listed = engine("REMOVE (z) ;", assign="none").run(stream("w a/b/c"), models=2)
    assert listed.count("# window") == 2
    assert "# window 1, model 2 of more than 2\n" in listed
    assert models("REMOVE (z) ;", "w a") == ["a"]


def test_a_window_that_does_not_exist_cannot_be_exported():
    with pytest.raises(InputError, match="no window 2: the input has 1"):
        engine("REMOVE (v) ;").export([stream(CASA)], window=2)


@engines
def test_a_chain_through_a_window_of_the_greatest_length_is_solved(ordered):
    rules = "REMOVE (a) IF (-1 (a)) ; REMOVE (b) IF (-1 (b)) ; REMOVE (b) IF (-1 (>>>)) ;"
    output = engine(rules, ordered=ordered).run(stream(" | ".join(["w a/b"] * 498)))
    assert brief(output) == " | ".join("ab" * 249)


def test_a_window_past_the_budget_is_left_as_it_is_with_a_warning(monkeypatch):
    monkeypatch.setattr(rows, "MAX_STEPS", 100)
    colours, warnings = [f"c{n}" for n in range(9)], []
    rules = "".join(f"REMOVE ({c}) IF (*1 ({c})) ;" for c in colours)
    text = stream(" | ".join(["w " + "/".join(colours)] * 10))
    text = '"<.>"\n' + (text + '"<.>"\n') * 2
    output = engine('DELIMITERS = "<.>" ;' + rules, warn=warnings.append).run(text)
    assert output.replace("\n\n", "\n") == text
    (warning,) = warnings
    assert warning.startswith('<input>:2: the window "w w w') and "limit of work" in warning
    assert warning.endswith("(the first of 2 such windows)")


def test_where_the_two_meanings_agree_the_output_is_that_of_vislcg3(tmp_path):
    """Each rule has its own target, and looks only at unambiguous cohorts, without NOT or `*`."""
    vislcg3, rng = program("vislcg3", "cg3"), random.Random(1)

    def chain():
        scan = rng.choice(["", "**"])
        text = f"{rng.choice(['', '', 'NEGATE '])}{rng.randint(1, 2)}{scan}{rng.choice(['', 'C'])}"
        text += " " + rng.choice(["(a)", "(b)", "(a) OR (c)", "(*) - (b)", "(<<<)"])
        if scan and rng.random() < 0.5:
            text += f" {rng.choice(['BARRIER', 'CBARRIER'])} ({rng.choice('abc')})"
        return f"{text} LINK {chain()}" if rng.random() < 0.4 else text

    path, targets = tmp_path / "grammar.cg3", [f"t{n}" for n in range(60)]
    rules = "".join(f"REMOVE ({target}) IF ({chain()}) ;\n" for target in targets)
    path.write_text('DELIMITERS = "<.>" ;\n' + rules)
    tags = [*"abc", *map(".".join, combinations("abc", 2))]
    text = ""
    for _ in range(100):
        context = [f"w {rng.choice(tags)}" for _ in range(rng.randint(0, 5))]
        text += stream(" | ".join([f"w {'/'.join(targets)}/k", *context, ". c"]))
    expected = subprocess.run([vislcg3, "-g", path], input=text, capture_output=True, text=True)
    assert 1000 < expected.stdout.count('"w" t') < 5000
    assert SatEngine(load_grammar(path)).run(text) == expected.stdout


@engines
def test_truth_tables_and_the_solver_agree_on_real_text(ordered, monkeypatch):
    grammar = load_grammar(shared("data/cg/thesis/fin/grammar.rlx"))
    with lzma.open(shared("data/cg/thesis/fin/corpus.cg.xz"), "rt", encoding="utf-8") as file:
        text = file.read(50_000).rpartition('"<')[0]
    by_tables = SatEngine(grammar, ordered=ordered, assign="none").run(text)
    assert len(by_tables) < 0.9 * len(text)
    monkeypatch.setattr(tables, "MAX_VARIABLES", 0)
    assert SatEngine(grammar, ordered=ordered, assign="none").run(text) == by_tables
