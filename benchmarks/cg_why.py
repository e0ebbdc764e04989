"""`cg why` on seeded pairs of rule and corpus sentence, against vislcg3: `cg_why.py [PAIRS]`."""

from __future__ import annotations

import lzma
import random
import re
import sys
from collections import Counter
from pathlib import Path

from cg_data import grammar_files
from measure import print_header, print_row

from gramprove import cg
from gramprove.cg.stream.texts import text_of
from gramprove.workers import available_cores, map_with

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.attack import FLUSH
from support.attack_why import traced

RULES_A_SENTENCE = 8


def sentences_of(corpus: Path, count: int) -> list[str]:
    cohorts = re.findall(r'^"<.*\n(?:\t.*\n)*', lzma.decompress(corpus.read_bytes()).decode(), re.M)
    parts = re.findall(r'(?s).*?^"<[.?!]>"\n(?:\t[^\n]*\n)*', "".join(cohorts), re.M)
    short = [part for part in parts if part.count('\n"<') < 30]
    return random.Random(0).sample(short, min(count, len(short)))


def judge(count: int, file: Path) -> Counter[str]:
    """Half of the rules are drawn from those that fire on the sentence."""
    chance, counts = random.Random(0), Counter[str]()
    sentences = sentences_of(file.with_name("corpus.cg.xz"), count)
    grammar = cg.load_grammar(file)
    explainer, lines = cg.Explainer(grammar), Counter(rule.line for rule in grammar.rules)
    rules = [r for r in grammar.rules if lines[r.line] == 1 and r.type != "DELIMIT"]
    marks = traced(file, FLUSH.join(sentences), seconds=120)
    if marks is None or len(marks) != sum(each.count('\n"<') + 1 for each in sentences):
        return counts  # vislcg3 1.3.9 cannot read it, or it inserts cohorts
    for sentence in sentences:
        size, text = sentence.count('\n"<') + 1, text_of(sentence)
        own, marks = marks[:size], marks[size:]
        firing = [r for r in rules if any(r.line + r.line_drift in each for each in own)]
        chosen = chance.sample(firing, min(len(firing), RULES_A_SENTENCE // 2))
        for rule in chosen + chance.sample(rules, RULES_A_SENTENCE - len(chosen)):
            outcomes = explainer.rule(rule, text, only=()).outcomes
            is_right = [o.fired for o in outcomes] == [
                rule.line + rule.line_drift in m for m in own
            ]
            counts.update([str(o.cause) for o in outcomes], pairs=1, wrong=not is_right)
            if not is_right or any(o.cause == "other" for o in outcomes):
                print(file, rule.line, "other" if is_right else "WRONG", file=sys.stderr)
    return counts


if __name__ == "__main__":
    files = [f for f in grammar_files().values() if f.with_name("corpus.cg.xz").exists()]
    count = int(next(iter(sys.argv[1:]), 2400)) // len(files) // RULES_A_SENTENCE + 1
    total = sum(map_with(judge, count, files, jobs=available_cores()), Counter[str]())
    print_header("Pairs", "`fired` differs", "Words: fired", *cg.Cause)
    print_row(*(f"{total[each]:,}" for each in ("pairs", "wrong", "None", *cg.Cause)))
