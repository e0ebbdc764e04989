"""What a lint calls needless or unmatchable must be so in vislcg3."""

import subprocess
from random import Random

from gramprove.cg.lint import lint
from gramprove.cg.syntax.parser import parse_grammar

from support import program

SETS = ["(a)", "(b)", "(a b)", "(a) OR (b)", "(a) - (b)", "(*)", "(*) - (a)", '("k")', '("l")']
POSITIONS = ["-2", "-1", "-1", "0", "0", "1", "1", "2", "1C", "-1C", "0C", "*1", "*2", "*-1", "*1C"]


def random_test(random):
    negation = random.choice(["", "", "", "NOT ", "NOT ", "NEGATE "])
    position = random.choice(POSITIONS)
    barrier = " BARRIER (b)" if "*" in position and random.random() < 0.2 else ""
    link = f" LINK {random_test(random)}" if random.random() < 0.15 else ""
    return f"{negation}{position} {random.choice(SETS)}{barrier}{link}"


def random_text(random):
    def reading():
        return f'\t"{random.choice("kl")}" {random.choice(["a", "b", "a b", "c"])}\n'

    def word(form):
        return f'"<{form}>"\n' + "".join(reading() for _ in range(random.randint(1, 2)))

    return "".join(word("." if random.random() < 0.25 else "w") for _ in range(250))


def readings_marked(tmp_path, rules, text):
    """For each rule, which adds a tag of its own, the lines of output that have that tag."""
    path = tmp_path / "grammar.cg3"
    lines = (f"ADD (mark{number}) {rule} ;" for number, rule in enumerate(rules))
    path.write_text('DELIMITERS = "<.>" ;\n' + "\n".join(lines))
    command = [program("vislcg3", "cg3"), "-g", path]
    output = subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout
    marked = [[] for _ in rules]
    for number, line in enumerate(output.split("\n")):
        for mark in line.split(" mark")[1:]:
            marked[int(mark)].append(number)
    return marked


def test_deleting_the_needless_tests_changes_nothing(tmp_path):
    random = Random(1)
    whole, shortened = [], []
    for _ in range(1500):
        tests = "".join(f" ({random_test(random)})" for _ in range(random.randint(1, 4)))
        rule = kept = f"ADD (x) {random.choice(SETS[:5])}{tests} ;"
        for finding in reversed(lint(parse_grammar(rule), paranoid=True)):
            if finding.code.name in ("redundant-test", "always-true-test"):
                kept = kept[: finding.location.column - 2] + kept[finding.location.end_column :]
        if kept != rule:
            whole.append(rule[8:-1])
            shortened.append(kept[8:-1])
    text = random_text(random)
    before, after = (readings_marked(tmp_path, rules, text) for rules in (whole, shortened))
    assert len(whole) > 200
    assert [rule for rule, a, b in zip(whole, before, after, strict=True) if a != b] == []


def test_a_set_is_called_unmatchable_exactly_when_no_reading_matches(tmp_path):
    random = Random(2)
    operands = ["(a)", "(b)", "(b a)", "(*)", '("k")', '("l")', '("K"i)']

    def expression():
        rest = (f" {random.choice('+-+-|^')} {random.choice(operands)}" for _ in range(3))
        return random.choice(operands) + "".join(rest)

    sets = [expression() for _ in range(400)]
    text = "".join(
        f'"<w>"\n\t"{lemma}" {tags}\n' for lemma in "kKlm" for tags in ("a", "b", "a b", "c")
    )
    for written, marked in zip(sets, readings_marked(tmp_path, sets, text), strict=True):
        codes = [finding.code.name for finding in lint(parse_grammar(f"SELECT {written} ;"))]
        assert ("unmatchable-set" in codes) == (not marked), written
