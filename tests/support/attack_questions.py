"""Random questions about random grammars, with vislcg3 to judge the answers."""

import re
import subprocess

from gramprove.cg.prove.strategy.comparison import compare_grammars
from gramprove.cg.prove.strategy.examples import find_examples
from gramprove.cg.syntax.parser import parse_grammar
from gramprove.errors import InputError

from support import program
from support.attack import FLUSH, NearlyDead, lines_fired


def outputs(file, texts):
    stream = "".join(text + FLUSH for text in texts).encode()
    command = [program("vislcg3", "cg3"), "-g", str(file)]
    done = subprocess.run(command, input=stream, capture_output=True, timeout=20, check=True)
    return done.stdout.decode().split(FLUSH)[: len(texts)]


def readings_of(output):
    """Equivalence is about which readings are left, and not about their order."""
    cohorts = output.split('"<')
    return [{frozenset(line.split()) for line in cohort.split("\n")} for cohort in cohorts]


def edit(source, text):
    """A small change, of a kind that often leaves the meaning as it was."""
    lines = text.splitlines()
    rules = [n for n, line in enumerate(lines) if re.search(r"[A-Z]:r\d", line)]
    at, other = source.random.choice(rules), source.random.choice(rules)
    line = lines[at]
    lines[at] = source.pick(
        "",
        f"{line}\n{line}",
        line.replace("(NOT ", "(NEGATE ", 1),
        line.replace("C ", " ", 1),
        line.replace(" ;", f" ({source.test()}) ;"),
        line.replace(" ;", " (0 (*)) ;"),
        re.sub(r"\((-?\d \(\w\))\)", r"(\1) (NEGATE NOT \1)", line, count=1),
        re.sub(r"SELECT(:r\d+) +(\(\w\)) +(?=[(;])", r"REMOVE\1 (*) - \2 ", line),
        line.replace(" ;", " (1 (a)) ;") + "\n" + line.replace(" ;", " (NOT 1 (a)) ;"),
        source.rule(at),
        line,
    )
    if lines[at] == line:
        near = at + 1 if at + 1 in rules and source.chance(0.7) else other
        lines[at], lines[near] = lines[near], lines[at]
    return "\n".join(lines) + "\n"


def attack_equiv(seed, features, folder):
    """The answer, and what is wrong with it if anything."""
    source = NearlyDead(seed, features)
    texts = [text := source.grammar(source.pick(1, 2, 3, 5)), edit(source, text)]
    files = [folder / f"{seed}-{side}.cg3" for side in "ab"]
    for file, each in zip(files, texts, strict=True):
        file.write_text(each)
    try:
        answer = compare_grammars(*map(parse_grammar, texts))
    except InputError:
        return "unparsed", None
    shown = f"seed {seed} {features}\n" + "----\n".join(t.split("\n\n", 1)[1] for t in texts)
    if answer.witness:
        a, b = (outputs(file, [answer.witness.stream()]) for file in files)
        return (
            answer.result,
            f"{shown}no difference on\n{answer.witness.stream()}" if a == b else None,
        )
    if answer.result == "equivalent":
        attacks = [source.attack() for _ in range(400)]
        results = zip(attacks, *(outputs(file, attacks) for file in files), strict=True)
        if wrong := [text for text, a, b in results if readings_of(a) != readings_of(b)]:
            return answer.result, f"{shown}they differ on\n{min(wrong, key=len)}"
    return answer.result, None


def attack_example(seed, features, folder):
    source = NearlyDead(seed, features)
    text, file = source.grammar(source.pick(3, 4, 6)), folder / f"{seed}.cg3"
    file.write_text(text)
    try:
        grammar = parse_grammar(text)
    except InputError:
        return "unparsed", None
    chosen = source.random.sample(grammar.rules[:-1], source.pick(2, 2, 3))
    cut = source.pick(1, 1, 2)
    fire, avoid = chosen[:cut], chosen[cut:]
    answer = find_examples(grammar, fire, avoid, count=2)
    wanted, unwanted = ({rule.line for rule in rules} for rules in (fire, avoid))
    texts = [each.stream() for each in answer.sentences] or [source.attack() for _ in range(400)]
    fired = lines_fired(file, texts) or ()
    for sentence, lines in zip(texts, fired, strict=False):
        meets = wanted <= lines and not unwanted & lines
        if answer.result == ("impossible" if meets else "found"):
            return answer.result, f"seed {seed} {features} {wanted} {unwanted}\n{text}{sentence}"
    return answer.result, None
