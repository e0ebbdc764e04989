"""Generated grammars and the examples, run by vislcg3 and judged by brute force."""

import itertools
import random
import re

import pytest

from gramprove.cg.engine.api import Engine
from gramprove.cg.generative.att import load_automaton
from gramprove.cg.generative.expressions import parse_expression
from gramprove.cg.generative.symbols import tag_of
from gramprove.cg.generative.translation import grammar_of
from gramprove.cg.syntax.parser import parse_grammar

from support import ROOT
from support.cg_run import vislcg3

EXAMPLES = ROOT / "examples/cg/generative"
FLUSH = "<STREAMCMD:FLUSH>\n"
REJECTED = [['"REJECT" %rejected']]


def stream(sentence):
    """A word is a sequence of readings, and a reading the text of its tags."""
    return "".join('"<w>"\n' + "".join(f'\t"w" {tags}\n' for tags in word) for word in sentence)


def cohorts(output):
    blocks = re.split(r'^"<.*\n', output, flags=re.MULTILINE)[1:]
    return [sorted(re.findall(r'^\t(?:"w" )?(.*)', block, re.MULTILINE)) for block in blocks]


@pytest.fixture
def run(tmp_path):
    """What vislcg3 leaves of each sentence. With `ours`, the interpreter must print the same."""

    def run(grammar, sentences, *, ours=False):
        (tmp_path / "g.rlx").write_text(grammar, encoding="utf-8")
        text = "".join(stream(sentence) + FLUSH for sentence in sentences)
        done = vislcg3(tmp_path / "g.rlx", text)
        assert done.returncode == 0, done.stderr.decode()
        warnings = [line for line in done.stderr.decode().splitlines() if "delimiters" not in line]
        assert not warnings, "\n".join(warnings)
        if ours:
            assert Engine(parse_grammar(grammar)).run(text) == done.stdout.decode()
        return [cohorts(output) for output in done.stdout.decode().split(FLUSH)[:-1]]

    return run


def words_up_to(length, letters):
    return ["".join(w) for n in range(1, length + 1) for w in itertools.product(letters, repeat=n)]


def on_paths(arcs, finals, sentence):
    """The states and readings of every path, found by listing the paths. Symbol "" is empty."""

    def closure(state):
        found = [state]
        for each in found:
            found += {t for s, symbol, t in arcs if s == each and not symbol and t not in found}
        return found

    paths = {(0,)}
    for word in sentence:
        paths = {
            (*path, reading, target)
            for path in paths
            for source, symbol, target in arcs
            if source in closure(path[-1])
            for reading in word
            if symbol in reading.split()
        }
    columns = zip(*(path for path in paths if finals & {*closure(path[-1])}), strict=True)
    return [
        sorted({each if n % 2 else f'"%q{each}"' for each in column})
        for n, column in enumerate(columns)
    ] or REJECTED


def random_automaton(rng):
    while True:
        states = range(rng.randint(1, 6))
        arcs = [(0, rng.choice("abc"), rng.choice(states))] + [
            (rng.choice(states), rng.choice([*"aabbcc", ""]), rng.choice(states))
            for _ in range(rng.randint(1, 12))
        ]
        finals = set(rng.sample(states, rng.randint(1, min(2, len(states)))))
        if any(on_paths(arcs, finals, ["abc"] * n) != REJECTED for n in range(1, 5)):
            return arcs, finals


@pytest.mark.parametrize("seed", range(60))
def test_exactly_the_paths_of_a_random_automaton_are_left(seed, run, tmp_path):
    rng = random.Random(seed)
    arcs, finals = random_automaton(rng)
    lines = [f"{source}\t{target}\t{symbol or '@0@'}" for source, symbol, target in arcs]
    (tmp_path / "a.att").write_text("\n".join([*lines, *map(str, finals)]))
    grammar = grammar_of(load_automaton(tmp_path / "a.att"))
    readings = ["a", "b", "c", "other", "a b", "c b x", "a y @f"]
    ambiguous = ["abc" for _ in range(5)]
    sentences = [ambiguous[:n] for n in range(1, 6)] + [
        [rng.sample(readings, rng.randint(1, 3)) for _ in range(rng.randint(1, 5))]
        for _ in range(30)
    ]
    for batch, ours in ((sentences, seed % 4 == 0), (words_up_to(4, "abc"), False)):
        assert run(grammar, batch, ours=ours) == [on_paths(arcs, finals, each) for each in batch]


def random_expression(rng, depth):
    if depth == 0:
        return rng.choice("aabbc.")
    parts = [random_expression(rng, rng.randrange(depth)) for _ in range(rng.randint(1, 3))]
    repeat = rng.choice(["", "", "*", "+", "?", "{2}", "{1,}", "{0,2}"])
    return f"({rng.choice(['', '', '|']).join(parts)}{rng.choice(['', '', '', '|'])}){repeat}"


@pytest.mark.parametrize("seed", range(40))
def test_a_random_expression_accepts_what_python_matches(seed, run):
    rng = random.Random(seed)
    expression = random_expression(rng, 2) + random_expression(rng, 1)
    words = words_up_to(4, "abc")
    outputs = run(grammar_of(parse_expression(expression, letters=True)), words)
    accepted = [word for word, output in zip(words, outputs, strict=True) if output != REJECTED]
    assert accepted == [word for word in words if re.fullmatch(expression, word)]


def test_any_word_keeps_all_its_readings(run):
    [output] = run(grammar_of(parse_expression("a . | b c")), [["ax", "cx"]], ours=True)
    assert output[1::2] == [["a"], ["c", "x"]]


def test_two_sentences_left_standing_also_spell_two_others(run):
    [output] = run(grammar_of(parse_expression("a b | b a")), [["ab", "ab"]])
    assert output[1::2] == [["a", "b"], ["a", "b"]]


def test_a_long_sentence_is_settled_by_its_last_word(run):
    grammar = grammar_of(parse_expression("(a b)* c | (b a)* d"))
    [output] = run(grammar, [["ab"] * 400 + ["d"]])
    assert output[1::2] == [["b"], ["a"]] * 200 + [["d"]]


def test_an_automaton_with_the_most_states_runs(run, tmp_path):
    arcs = "".join(f"0 {n} a\n{n} 999 {'b' if n % 400 else 'c'}\n" for n in range(1, 999))
    (tmp_path / "a.att").write_text(arcs + "999")
    [output] = run(grammar_of(load_automaton(tmp_path / "a.att")), [["a", "c"]], ours=True)
    assert output == [['"%q0"'], ["a"], ['"%q400"', '"%q800"'], ["c"], ['"%q999"']]


def test_delimiters_part_sentences_and_rejected_ones_can_be_kept(run):
    automaton = parse_expression("a b stop")
    text = [["a"], "ab", ["stop"], "bc", ["stop"], ["a"], ["b"], ["stop"]]
    [replaced] = run(grammar_of(automaton, delimiters=["stop"]), [text], ours=True)
    [kept] = run(grammar_of(automaton, delimiters=["stop"], keep_rejected=True), [text], ours=True)
    good = [['"%q0"'], ["a"], ['"%q1"'], ["b"], ['"%q2"'], ["stop"], ['"%q3"']]
    assert replaced == good + REJECTED + good
    assert kept == [*good, ["b", "c"], ["stop"], *good]


PRINTABLE = r"""
* ^a ^ ( ) (a) a) ; a;b # #a a#b \ a\ \a " "a" "<a>" "a"r /a/r /a/i /a/l <a>r <a>i <a>v
<a> <W:5> <W>1> >>> <<< _TARGET_ _MARK_ _PAREN_ _LEFT_ _S_DELIMITERS_ VAR:x SET:State
VSTR:$1 META:/a/r LVAR:x PSTR:x #1->2 ID:1 R:x:1 @a @b % %2A %on-path %rejected "%none"
"<%state>" OR END LIST State $$State &&State T:a + - | ∩ = ! !a , ] ä 語 😀 A a
"""
AWKWARD = [
    *PRINTABLE.split(),
    *(" ", "a b", "a\xa0b", "\n", "a\u2028b", "\x1b[0m", "\ufeff", "\u0085"),
    "x) ;\nEXTERNAL ONCE program (*) ; #",
]


def test_awkward_symbols_stay_tags_that_match_only_themselves(run):
    tags = [tag_of(symbol) for symbol in AWKWARD]
    assert len(set(tags)) == len(tags)
    escaped = ["".join("\\" + letter for letter in symbol) for symbol in AWKWARD]
    grammar = grammar_of(parse_expression("|".join(f"k{n} {s}" for n, s in enumerate(escaped))))
    types = {rule.type for rule in parse_grammar(grammar).rules}
    assert types == {"ADDCOHORT", "APPEND", "REMOVE", "SUBSTITUTE", "SELECT", "REMCOHORT"}
    sentences = [[[f"k{n}"], tags] for n in range(len(tags))]
    assert [output[3:4] for output in run(grammar, sentences)] == [[[tag]] for tag in tags]
    run(grammar, sentences[::16], ours=True)


@pytest.mark.parametrize(("name", "letters"), [("anbn", "ab"), ("anbncn", "abc")])
def test_the_examples_accept_exactly_their_languages_up_to_length_9(name, letters, run):
    words = words_up_to(9, letters) + words_up_to(4, letters + "x")[4:]
    outputs = run((EXAMPLES / f"{name}.rlx").read_text(), words)
    language = {"".join(letter * n for letter in letters) for n in range(1, 10)}
    assert outputs == [
        [[letter] for letter in word] if word in language else [['"REJECT"']] for word in words
    ]
