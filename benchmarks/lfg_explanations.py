"""The tables of docs/figures.md on LFG's causes, choices and morphology. With -v, each miss."""

from __future__ import annotations

import csv
import math
import random
import sys
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from lfg import GERMAN, RANKING, sentence
from measure import GRAMPROVE, SHARED, measure, print_header, print_row

from gramprove import lfg

DATA = SHARED / "data/lfg"
STAND_INS = {"portuguese-brgram": "fst/brlex02.pl"}

Suites = dict[str, tuple[lfg.Grammar, list[lfg.Item], list[lfg.Result]]]


def parsed_suites() -> Suites:
    with open(DATA / "MANIFEST.tsv", encoding="utf-8") as manifest:
        rows = list(csv.DictReader(manifest, delimiter="\t"))
    suites = {}
    for name, main in ((row["name"], row["main_file"]) for row in rows):
        if main != "-" and name != "portuguese-valex":
            folder = DATA / name
            morphology = folder / STAND_INS[name] if name in STAND_INS else None
            grammar = lfg.Grammar(folder / main, morphology=morphology)
            files = [path for path in sorted(folder.glob("*.lfg")) if is_suite(path)]
            items = [item for path in files for item in lfg.read_suite(path, grammar=grammar).items]
            suites[name] = grammar, items, list(lfg.run_suite(grammar, items))
    return suites


def is_suite(path: Path) -> bool:
    return "test" in path.name.lower() or path.name == "ts.lfg"


def causes(suites: Suites) -> None:
    failed = [r for _, _, results in suites.values() for r in results if not r.optimal]
    print_header("First cause", "Sentences without a reading", "With a place")
    for kind, number in Counter(r.causes[0].kind for r in failed).most_common():
        own = (result for result in failed if result.causes[0].kind == kind)
        print_row(kind, number, sum(all(cause.places for cause in r.causes) for r in own))


def corruptions(suites: Suites, seed: int, alike: bool) -> Iterator[tuple[str, lfg.Result]]:
    """A word of a good sentence gives way to one from another, `alike` in category or not."""
    chance, good = random.Random(seed), {}
    for name, (grammar, _, results) in suites.items():
        texts = [r.text for r in results if r.optimal and ":" not in r.text]
        if lattices := list(map(grammar.compiled.lexicon.lattice, texts)):
            good[name] = lattices
    while True:
        name = chance.choice(sorted(good))
        own, other = chance.choice(good[name]), chance.choice(good[name])
        old, new = (
            chance.choice([w for w in each.words if w.start in each.starts])
            for each in (own, other)
        )
        word = other.text(new.tokens)
        if (old.step.category == new.step.category or not alike) and word.isalpha():
            tokens = [*own.tokens[: old.tokens.start], word, *own.tokens[old.tokens.stop :]]
            result = lfg.parse(suites[name][0], " ".join(tokens))
            if result.optimal == 0 and not result.unknown_words:
                yield word, result


def blame(suites: Suites) -> None:
    print_header("The new word", "Seed", "Named, of 100", "Without a tree", "Words blamed, mean")
    for alike in (True, False):
        for seed in range(3):
            trials = [
                trial
                for _, trial in zip(range(100), corruptions(suites, seed, alike), strict=False)
            ]
            firsts = [result.causes[0] for _, result in trials]
            misses = [(word, r) for word, r in trials if word not in r.causes[0].words]
            print_row(
                "of the same category" if alike else "any",
                seed,
                100 - len(misses),
                sum(cause.kind == "no-tree" for cause in firsts),
                f"{sum(len(cause.words) for cause in firsts) / 100:.1f}",
            )
            for word, result in misses if "-v" in sys.argv else ():
                print(
                    f"  {word} in {result.text}", *(c.message for c in result.causes), sep="\n    "
                )


def choices(suites: Suites) -> None:
    results = [
        r for _, _, rs in suites.values() for r in rs if r.optimal and r.count.strip("*") != "1"
    ]
    free = [r for r in results if all(choice.independent for choice in r.choices)]
    equal = [
        r
        for r in free
        if math.prod(len(c.alternatives) for c in r.choices) == r.optimal + r.suboptimal
    ]
    print_header("Ambiguous sentences", "All choices independent", "Product equals the count")
    print_row(len(results), len(free), len(equal))
    print()
    print_header("PPs", "Choices", "Alternatives", "Counting and listing, s", "Whole command, s")
    grammar, ranking = lfg.Grammar(GERMAN), lfg.Ranking.parse(RANKING)
    for pps in (4, 8, 12, 15):
        started = time.process_time()
        found = lfg.parse(grammar, sentence(pps), ranking=ranking).choices
        seconds = time.process_time() - started
        run = measure(
            [*GRAMPROVE, "lfg", "parse", GERMAN, sentence(pps), "--ranking", RANKING, "-n0"]
        )
        alternatives = sum(len(choice.alternatives) for choice in found)
        print_row(pps, len(found), alternatives, f"{seconds:.2f}", f"{run.cpu:.2f}")


def morphologies(suites: Suites) -> None:
    print_header(
        "Grammar", "Sentences", "With readings", "0: a word has no entry", "Other 0", "No count"
    )
    for name, (grammar, _, results) in suites.items():
        if name.startswith("english") or name in STAND_INS or grammar.notes:
            zeros = [result for result in results if result.optimal == 0]
            lacking = sum(bool(result.unknown_words) for result in zeros)
            parsed, uncounted = (
                sum(bool(r.optimal) for r in results),
                sum(r.optimal is None for r in results),
            )
            print_row(name, len(results), parsed, lacking, len(zeros) - lacking, uncounted)


if __name__ == "__main__":
    everything = parsed_suites()
    for table in (causes, blame, choices, morphologies):
        table(everything)
        print()
