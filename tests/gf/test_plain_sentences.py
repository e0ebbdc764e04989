"""Fillers, --prefer, --exclude, --limit, and the marks on the review page."""

import json
import re
from pathlib import Path

import pytest

from gramprove import InputError, gf
from gramprove.gf.snapshot_file import read_snapshot

from support import shared

TOY = """
Say. S ::= NP "sleeps" End ; Stop. End ::= ; Call. End ::= "," NP ;
Idiom. NP ::= "every" "Tom" "and" "Harry" ; Name. NP ::= PN ;
Ann. PN ::= "Ann" ; Bo. PN ::= "Bo" ; Ask. S ::= "does" NP "sleep" ;
"""


def texts(grammar, **options):
    return [
        t.linearizations[grammar.languages[0]] for t in gf.generate_tests(grammar, **options).tests
    ]


@pytest.fixture
def cafe(case):
    return case("cafe/Cafe.pgf")


@pytest.fixture
def questions(gramprove):
    def run(*arguments):
        outcome = gramprove("gf", "review", *arguments)
        assert outcome.status == 0, outcome.err
        return json.loads(re.search(r'id="data">(.*?)</script>', outcome.out)[1])["questions"]

    return run


def test_optional_words_stay_in_their_own_tests(cafe):
    grammar = gf.load_grammar(cafe)
    assert texts(grammar, functions=["juice", "Two"]) == ["one juice", "two juices", "two cocoas"]
    assert texts(grammar, functions=["alas", "mate"]) == ["alas one cocoa", "one cocoa mate"]


def test_fewer_words_beat_fewer_nodes(written):
    assert texts(written(TOY, "toy.cf"), functions=["Stop", "Ask"]) == [
        "Ann sleeps",
        "does Ann sleep",
    ]


@pytest.mark.parametrize(
    ("prefer", "expected"),
    [("Bo", "does Bo sleep"), ("Idiom", "does every Tom and Harry sleep")],
)
def test_a_preferred_function_fills_its_places(written, prefer, expected):
    assert texts(written(TOY, "toy.cf"), functions=["Ask"], prefer=[prefer]) == [expected]


def test_a_preferred_word_is_not_added_where_nothing_is_needed(written):
    assert texts(written(TOY, "toy.cf"), functions=["Ann"], prefer=["Bo"]) == ["Ann sleeps"]


@pytest.mark.parametrize("minimal", [False, True])
def test_excluded_functions_are_in_no_test_unless_named(cafe, minimal):
    grammar = gf.load_grammar(cafe)
    found = texts(grammar, exclude=["cocoa", "ma*"], minimal=minimal)
    assert {word for text in found for word in text.split()} == {
        *("one", "two", "alas", "juice", "juices", "soda", "sodas")
    }
    assert texts(grammar, functions=["mate"], exclude=["mate"]) == ["one cocoa mate"]
    with pytest.raises(InputError, match="without the excluded functions, Line has no trees"):
        texts(grammar, exclude=["Say"])


def test_the_settings_of_gf_test_serve_every_command(gramprove, gf_json, questions, cafe):
    Path("Cafe.pgf").write_bytes(cafe.read_bytes())
    Path("gramprove.toml").write_text('[gf.test]\nprefer = ["soda"]\nexclude = "mate alas"\n')

    def two(*options):
        (test,) = gf_json("test", "-g", "Cafe", "-f", "Two", *options)["tests"]
        return test["linearizations"]["CafeEng"]

    assert [two(), two("--prefer", "juice"), two("--no-config")] == [
        *("two sodas", "two juices", "two cocoas")
    ]
    assert [each["sentence"] for each in questions("-g", "Cafe", "-f", "Two")] == ["two sodas"]
    gramprove("gf", "snapshot", "s", "-g", "Cafe", "--update")
    assert "mate" not in Path("s").read_text()
    assert "incomplete" not in gramprove("gf", "snapshot", "s", "-g", "Cafe").out
    assert "incomplete" in gramprove("gf", "snapshot", "s", "-g", "Cafe", "--no-config").out


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("write-to-file = true", "can only be given on the command line"),
        ('old-grammar = "Cafe"', "can only be given on the command line"),
        ('prefer = ["sode"]', "no function `sode`"),
        ("limit = 0", "limit: 0 is not in the range"),
    ],
)
def test_bad_settings_are_refused(gramprove, cafe, setting, message):
    Path("my.toml").write_text(f"[gf.test]\n{setting}\n")
    outcome = gramprove("gf", "test", "-g", cafe, "--config", "my.toml")
    assert (outcome.status, message in outcome.err) == (2, True)


def test_each_sentence_within_a_limit_adds_most_to_those_before_it(load):
    grammar = load("good", "Eng")

    def shown(tests):
        coverage = gf.measure_coverage(grammar, tests)
        return sum(s.shown for name, s in vars(coverage).items() if name != "parameters")

    everything, best = (gf.generate_tests(grammar, limit=n).tests for n in (None, 3))
    assert gf.generate_tests(grammar, limit=2).tests == best[:2]
    for count in range(3):
        # One point may have gone to a parameter.
        most = max(shown([*best[:count], test]) for test in everything)
        assert shown(best[: count + 1]) >= most - 1
    assert shown(best) > shown(everything[:3])


def test_a_limit_reports_the_coverage_reached(gramprove, gf_json, file):
    arguments = ("test", "-g", file["good"], "-l", "Spa Eng", "--limit", "4")
    document = gf_json(*arguments)
    assert [list(t["linearizations"]) for t in document["tests"]] == [["NounsSpa", "NounsEng"]] * 4
    share = document["coverage"]["productions"]
    reached = f"coverage: {share['total'] - len(share['missing'])} of {share['total']} productions"
    assert share["missing"]
    assert reached in gramprove("gf", *arguments).err


def test_a_snapshot_grows_to_its_limit_and_no_further(gramprove, file):
    def update(limit):
        arguments = ("snapshot", "s", "-g", file["good"], "-l", "Spa", "--update")
        assert "NounsSpa coverage: " in gramprove("gf", *arguments, "--limit", limit).err
        return set(read_snapshot("s").entries)

    three = update(3)
    assert (len(three), update(3), update(2)) == (3, three, three)
    assert three < (five := update(5))
    assert len(five) == 5


def test_a_review_within_a_limit(gramprove, questions, file):
    grammar = ("-g", file["good"], "-l", "Spa")
    gramprove("gf", "snapshot", "s", *grammar, "--update")
    for source in (grammar, ("s", *grammar), ("s",)):
        three, five = (questions(*source, "--limit", limit) for limit in (3, 5))
        assert (len(five), five[:3]) == (5, three)
        assert len(three[0]["sentence"].split()) > 3


def test_the_words_under_test_are_marked(gramprove, questions, file, cafe):
    def marked(*arguments):
        found = questions(*arguments)
        return {q["sentence"]: [q["sentence"].split()[n] for n in q["marked"]] for q in found}

    assert marked("-g", file["good"], "-l", "Eng", "-f", "old") == {"one is old": ["old"]}
    assert marked("-g", file["good"], "-l", "Eng", "-f", "a")["a hill"] == ["a"]
    assert marked("-g", cafe, "-f", "Two") == {"two cocoas": []}, "all of it is under test"
    gramprove("gf", "snapshot", "s", "-g", cafe, "--update")
    assert marked("s", "-g", cafe)["two sodas"] == ["sodas"]


def test_the_page_shows_the_mark(gramprove, visit, cafe):
    gramprove("gf", "review", "-g", cafe, "-f", "soda", "--output", "page.html")
    page = visit(Path("page.html"))
    assert page.locator(".sentence").all_inner_texts() == ["one soda", "two sodas"]
    assert page.locator(".sentence mark").all_inner_texts() == ["soda", "sodas"]


def test_a_resource_grammar_gets_everyday_words():
    grammar = gf.load_grammar(shared("data/gf/public/ResourceDemo-v1.pgf"), languages=["Eng"])
    assert texts(grammar, functions=["TFut"]) == ["will I come ?"]
