import random
import re

import pytest
import regex

from gramprove.cg.engine.tuned.patterns import required_texts
from gramprove.cg.semantics import matching
from gramprove.cg.semantics.matching import matches_text
from gramprove.cg.syntax.parser import parse_tolerantly
from gramprove.cg.syntax.tags import parse_tag
from gramprove.errors import InputError

from support.cg_run import engine, vislcg3

CASES = [
    ('"straße"i', '"STRASSE"', True),
    ("/x/i", "xy", False),
    ('"[^a-z].*"r', '"<word>"', True),
    ('"a|b"r', '"ax"', True),
    ('"[[:upper:]]+"r', '"ÅB"', True),
    ('"[:upper:]+"r', '"ÅB"', True),
    ('"[a-c&&[^b]]"r', '"b"', False),
    ('"[a||b]"r', '"|"', True),
    (r'"\Qa.\E+"r', '"a.."', True),
    (r'"\x{e5}\h?"r', '"å"', True),
    (r'"\p{Lu}\y"r', '"Ay"', True),
    ('"[[:punct:]]"r', '"+"', False),
    ('"[[:^punct:]]"r', '"+"', True),
    ('"[[:digit:]][[:alnum:]][[:xdigit:]]"r', '"\u0663\u0663\uff41"', True),
    (r'"[\p{L}-[a]]"r', '"a"', False),
    (r'"[\p{L}-[a]a]"r', '"a"', True),
    (r'"[[a-c]&[bd]]"r', '"a"', False),
    (r'"[\p{L}-]"r', '"-"', True),
    ('"i"ri', '"\u0130"', False),
    ('"I+"ri', '"i\u0131"', False),
    ('"i+(.)"ri', '"Ii\u0131"', True),
    ('"\u0130"ri', '"i"', False),
    ('"\u0130"ri', '"i\u0307"', True),
    ('"k\u0131z"ri', '"KIZ"', False),
    ('"k\u0131z"ri', '"K\u0131Z"', True),
    ('"[a-z]"ri', '"\u0130"', False),
    ('"[^A-Z]"ri', '"\u0131"', True),
    ('"[\u00c0-\u017e]"ri', '"i"', False),
    ('"[a-\u010d]"ri', '"Q"', True),
    (r'"\p{Lu}"ri', '"\u010d"', True),
    (r'"\p{Upper}"ri', '"\u00aa"', False),
    (r'"[^\p{Lu}]"ri', '"a"', False),
    (r'"a\b."r', '"a\u00ad"', False),
    (r'"a.\b-\B"r', '"a\u0301-"', True),
    ('"ma[ß]"ri', '"mass"', False),
    ('"maß"ri', '"mass"', True),
    ('"M(?i)aß"r', '"MASS"', True),
    ('"(?i)i"r', '"\u0130"', False),
    (r'"[\b]"r', '"b"', True),
    (r'"[\R\X\A\Z\z\B\G]+"r', '"RXAZzBG"', True),
    ('"a.b"r', '"a\x85b"', False),
    ('"(?d)a.b"r', '"a\x85b"', True),
    (r'"\p{javaLowerCase}\p{javaLetter}\p{all}"r', '"aB1"', True),
    (r'"\p{Age=3.2}"r', '"ß"', True),
    (r'"\p{Age=3.2}"r', '"\u1e9e"', False),
    (r'"\p{InGreek}\p{IsLatin}\P{Hans}"r', '"βb中"', True),
    (r'"(a)\10\x4?"r', '"aa0"', True),
    ('".*(?<=ka{1,9})n"r', '"kaan"', True),
    ("/^[^a]|(?i)b/r", "A", True),
    ("/b/r", "abc", True),
    ("<W=5>", "<W:5x>", False),
    ("<W=5>", "<W:5,5>", False),
    ("<W>1>", "<W:5e3>", False),
    ("<W=0>", "<W:->", True),
    ("<W:.>", "<W:0>", True),
    ("<W=1>", "<W:1-2>", True),
    ("<W>5>", "<W:5.5>", True),
    ("<W>5>", "<W<=5>", False),
    ("<W>=5>", "<W<=5>", True),
    ("<W=7>", "<W:7.0>", True),
    ("<W!=1>", "<W!=2>", False),
    ("<W<>1>", "<W:2>", True),
    ("<W:1>", "<V:1>", False),
]


def in_grammar(text):
    return re.sub(r"[\\()]", r"\\\g<0>", text)


@pytest.mark.parametrize(("spelling", "text", "expected"), CASES)
def test_tags_match_as_in_vislcg3(tmp_path, spelling, text, expected):
    assert matches_text(parse_tag(spelling), text) is expected
    escaped = in_grammar(spelling)
    (tmp_path / "g.cg3").write_text(f"ADD (hit) ({escaped}) ;\n", "utf-8")
    output = vislcg3(tmp_path / "g.cg3", f'"<w>"\n\t"word" {text}\n').stdout
    assert (b"hit" in output) is expected
    for plain in (True, False):
        run = engine(f"ADD (hit) ({escaped}) ;", plain=plain).run
        assert run(f'"<w>"\n\t"word" {text}\n') == output.decode()


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [
        (".*(?<=ka+)n", "look-behind of unbounded length"),
        (r"\p{L&}", "unknown property `L&`"),
        (r"\p{^L}", "unknown property `^L`"),
        ("[[:vowel:]]", "unknown property `vowel`"),
        (r"\101", "refers to group 1"),
        (r"\0", "without a valid character code"),
        ("(?=a)*", "nothing to repeat"),
        (r"[a-\d]", "range that ends in"),
    ],
)
def test_a_regex_that_icu_refuses_is_an_error_with_its_line(gramprove, tmp_path, pattern, cause):
    escaped = in_grammar(pattern)
    (path := tmp_path / "g.cg3").write_text(f'SECTION\nREMOVE ("{escaped}"r) ;\n')
    for command in (["check"], ["run", "--grammar-only", "-g"]):
        outcome = gramprove("cg", *command, path)
        assert (outcome.status, "g.cg3:2:" in outcome.err, cause in outcome.err) == (2, True, True)
    assert b"uregex_open returned" in vislcg3(path, "").stderr


REGEX_PIECES = [
    *"aabsßiİ..^$|()**+?}]-1",
    *["(a)", "(b|s)", "(?:", "(?=a)", "(?<=a+)", "(?<!b?)", "(?>a*)", "(?i)", "(?-i)", "(?s)"],
    *["{2}", "{0}", "{1,}", "{,2}", "[ab]", "[^s]", "[a-", "[ß]", "[", "&&", "--", "[:upper:]"],
    *("\\" + escape for escape in [*"1bBzZRdwWhQE0y.", "x61", "0141", "p{L}", "P{Lu}", "p{x}"]),
]


def test_random_regexes_are_refused_and_match_as_in_vislcg3(tmp_path):
    chance, path = random.Random(1), tmp_path / "g.cg3"
    taken = []
    for _ in range(25):  # vislcg3 gives up after ten errors
        rules = []
        for _ in range(9):
            pattern = "".join(chance.choices(REGEX_PIECES, k=chance.randint(1, 4)))
            escaped = in_grammar(pattern)
            rules.append(
                f'ADD (k{len(taken) + len(rules)}) ("{escaped}"{chance.choice(["r", "ri"])}) ;\n'
            )
        path.write_text("".join(rules), "utf-8")
        refused = set(
            map(int, re.findall(rb"uregex_open.* on line (\d+)", vislcg3(path, "").stderr))
        )
        assert {p.line for p in parse_tolerantly("".join(rules), "g").problems} == refused, rules
        taken += [rule for line, rule in enumerate(rules, 1) if line not in refused]
    assert 80 < len(taken) < 180
    lemmas = ("".join(chance.choices("aaabsSßiIİ1-\x85", k=n % 3 + 1)) for n in range(150))
    text = "".join(f'"<w>"\n\t"{lemma}" n\n' for lemma in lemmas)
    path.write_text("".join(taken), "utf-8")
    theirs = vislcg3(path, text).stdout.decode()
    assert theirs.count(" k") > 500
    assert engine("".join(taken)).run(text).split("\n") == theirs.split("\n")


def test_a_runaway_regex_is_refused(monkeypatch):
    monkeypatch.setattr(matching, "REGEX_SECONDS", 0.05)
    with pytest.raises(InputError, match="takes over"):
        matches_text(parse_tag('"(a|aa)+(a|aa)+"r'), '"' + "a" * 70 + '!"')


def test_every_match_contains_a_required_text():
    chance = random.Random(1)
    pieces = [*"aabbcc.|()*+?", "(?:", "[ab]", "[^a]", "{2}", "{0,1}", r"\w", r"\.", "ab", "^"]
    promising = 0
    for _ in range(3000):
        pattern = "".join(chance.choices(pieces, k=chance.randint(1, 8)))
        try:
            compiled = regex.compile(pattern)
        except regex.error:
            continue
        required = required_texts(pattern)
        promising += "" not in required
        for _ in range(25):
            text = "".join(chance.choices("abc.", k=chance.randint(0, 6)))
            assert not compiled.search(text) or any(part in text for part in required), pattern
    assert promising > 500
    assert any(part in "a:" for part in required_texts(r"a\(?:"))
