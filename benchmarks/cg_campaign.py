"""Attacks the prover's verdicts with vislcg3: `cg_campaign.py [planted] [random=RULES[,SEED]]`.

`newer=RULES[,SEED]` is like `random`, with the syntax of CG-3 1.6, and the engine in the folder
GRAMPROVE_CG3_16. 100,000 random rules take about 45 minutes of CPU time.
"""

from __future__ import annotations

import random
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from cg_data import grammar_files
from measure import print_header, print_row

from gramprove import cg
from gramprove.cg.questions.edits import Edit, edited_sources
from gramprove.cg.semantics.steps import steps_of
from gramprove.collector import collecting_rarely
from gramprove.workers import available_cores, map_with

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.attack import attack_grammar, lines_fired
from support.random_cg import FEATURES, NEWER_FEATURES

PLANTED_IN = (
    "thesis/spa",
    "thesis/eus",
    "wild/cat",
    "wild/dan",
    "wild/est",
    "wild/sme",
    "wild/spa",
)
FLAGS = {"--unsafe": 0.2, "--no-pass-origin": 0.25, "--ordered": 0.05}
GRAMMARS_A_ROUND = 250
STATUSES = ("live", "dead", "unknown")
PLANTS_OF_A_KIND = 8
KINDS = ("contradictory", "narrower copy", "nearly dead")


def plants(grammar: cg.Grammar, chance: random.Random) -> Iterator[tuple[cg.Rule, str, str]]:
    """Each follows the rule that it is made from. The first two kinds are meant to be dead."""
    rules = [
        r
        for r in grammar.rules
        if r.type in ("SELECT", "REMOVE") and r.tests and r.span.file == grammar.file
    ]
    rules = [r for r in rules if grammar.text_of(r.span).endswith(";") and r.span.line == r.line]
    chance.shuffle(rules)

    def only_grows_false(rule: cg.Rule) -> bool:
        steps = steps_of(grammar, rule.tests)
        fixed = all(s.position and not s.position.modifiers and s.set for s in steps)
        return (
            fixed
            and not any(s.inverted or s.negated for s in steps)
            and "$" not in grammar.text_of(rule.span)
        )

    for kind in KINDS:
        chosen = [r for r in rules if kind != "narrower copy" or only_grows_false(r)][
            :PLANTS_OF_A_KIND
        ]
        rules = [rule for rule in rules if rule not in chosen]
        for rule in chosen:
            tags = grammar.text_of(rule.target_span or rule.span)
            extra = {
                "contradictory": f"(2C {tags}) (NOT 2 {tags})",
                "narrower copy": f"(-3 {tags})",
                "nearly dead": f"(NOT -3 {tags})",
            }[kind]
            yield rule, kind, f"\n{grammar.text_of(rule.span)[:-1]}\n{extra} ; #{kind}\n"


def planted(folder: Path) -> None:
    counts = {kind: Counter[str]() for kind in KINDS}
    for name in PLANTED_IN:
        original = cg.load_grammar(grammar_files()[name])
        edits = [
            Edit(r.span.file, r.span.end, r.span.end, text)
            for r, _, text in plants(original, random.Random(0))
        ]
        for file, text in edited_sources(original, edits).items():
            (folder / Path(file).name).write_text(text, encoding="utf-8")
        grammar = cg.load_grammar(file := folder / Path(original.file).name)
        source = grammar.sources[grammar.file]
        kinds = {
            r: k for r in grammar.rules for k in KINDS if source.startswith(f" #{k}", r.span.end)
        }
        verdicts = cg.check_grammar(grammar, rules=list(kinds), jobs=available_cores()).verdicts
        witnesses = [each.witness or (each.obstacle and each.obstacle.example) for each in verdicts]
        fired = lines_fired(file, [each.stream() if each else "" for each in witnesses])
        for (rule, kind), verdict, lines in zip(kinds.items(), verdicts, fired, strict=True):
            wrong = verdict.status != "unknown" and (rule.line in lines) != (
                verdict.status == "live"
            )
            counts[kind]["wrong" if wrong else verdict.status] += 1
            if verdict.status == "unknown" or wrong:
                print(name, kind, rule.line, verdict.doubt or "WRONG", file=sys.stderr)
    print_header("Planted", "Dead", "Live, confirmed", "Unknown", "Wrong")
    for kind, tally in counts.items():
        print_row(kind, *(tally[each] for each in ("dead", "live", "unknown", "wrong")))


def attack(setting: tuple[Path, str], seed: int) -> tuple[list[str], Counter[str]]:
    (folder, cg3), chance = setting, random.Random(seed)
    features = chance.sample(FEATURES, chance.choice([0, 1, 1, 2, 3]))
    if cg3 == "1.6":
        features += ["with"] * (chance.random() < 0.4) + [chance.choice(NEWER_FEATURES)]
    flags = [flag for flag, share in FLAGS.items() if chance.random() < share]
    with collecting_rarely():
        outcome = attack_grammar(seed, features, folder, windows=150, flags=flags, cg3=cg3)
    (folder / f"{seed}.cg3").unlink(missing_ok=True)
    return outcome


def random_grammars(folder: Path, cg3: str, rules: int, seed: int = 0) -> None:
    """Grammars that the parser refuses, or on which vislcg3 loops, do not count.

    A proof that the second opinion overturns counts as wrong.
    """
    total, faults = Counter[str](), 0
    for first in count(seed, GRAMMARS_A_ROUND):
        seeds = range(first, first + GRAMMARS_A_ROUND)
        for found, counts in map_with(attack, (folder, cg3), seeds, jobs=available_cores()):
            for fault in found:
                print(fault, file=sys.stderr, flush=True)
            total, faults = total + counts, faults + len(found)
        decided = sum(total[each] for each in STATUSES)
        print(f"{decided:,} rules, {faults} wrong: {dict(total)}", file=sys.stderr, flush=True)
        if decided >= rules:
            break
    print_header("Random rules", "Live", "Dead", "Unknown", "Wrong")
    print_row(*(f"{n:,}" for n in (decided, *(total[each] for each in STATUSES), faults)))


if __name__ == "__main__":
    for part in sys.argv[1:] or ["planted", "random=100000"]:
        with tempfile.TemporaryDirectory() as scratch:
            if part == "planted":
                planted(Path(scratch))
            else:
                kind, _, numbers = part.partition("=")
                cg3 = {"random": "1.3", "newer": "1.6"}[kind]
                random_grammars(Path(scratch), cg3, *map(int, numbers.split(",")))
        print()
