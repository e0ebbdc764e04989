"""The LFG tables of docs/figures.md. With --plot, also their picture."""

from __future__ import annotations

import gc
import re
import sys
import time
from pathlib import Path

from measure import GRAMPROVE, SHARED, measure, print_header, print_row

from gramprove import lfg
from gramprove.lfg.output.plot import write_plot

ROOT = Path(__file__).resolve().parents[1]
GERMAN = ROOT / "examples/lfg/german.lfg"
RANKING = "OPTIMALITYORDER NOGOOD EMPTYNOUN DEMPRON +SELRESTRANIM +VORFELDSUBJ VERBATTACH."
NOUNS = ["Mützen", "Gärten", "Häusern", "Türmen"]
PREPOSITIONS = ["mit", "in", "vor"]
STORED_COUNTS = {
    "italian-prodrop/final_gram.lfg": "*.new",
    "french-lesson3/basic-french.lfg": "*.new",
    "french-lesson6/basic-french.lfg": "*.new",
    "dutch-negation/project_dutch.lfg": "testsuite*",
}

# Only the rules that the sentence needs, which favours NLTK. Feature structures have no sets, so
# adjuncts are a list. A head is passed up whole, as H.
NLTK_RULES = """
S[F=[H=?v, SUBJ=?s, OBJ=?o, ADJUNCT=?a]] -> PRON[F=?s, NUM=?n] VP[H=?v, OBJ=?o, A=?a, NUM=?n]
VP[H=?v, OBJ=?o, A=none, NUM=?n] -> V[H=?v, NUM=?n] NP[F=?o, CASE=acc]
VP[H=?v, OBJ=?o, A=?a, NUM=?n] -> V[H=?v, NUM=?n] NP[F=?o, CASE=acc] PPS[A=?a]
NP[F=[H=?h], CASE=?c] -> N[H=?h, CASE=?c]
NP[F=[H=?h, ADJUNCT=?a], CASE=?c] -> N[H=?h, CASE=?c] PPS[A=?a]
PPS[A=[FIRST=?p]] -> PP[F=?p]
PPS[A=[FIRST=?p, REST=?a]] -> PP[F=?p] PPS[A=?a]
PP[F=[PRED=?p, OBJ=?o]] -> P[PRED=?p] NP[F=?o, CASE=dat]
PRON[F=[PRED=pro, NUM=sg, PERS=3], NUM=sg] -> 'Er'
V[H=[PRED=suchen, TENSE=pres], NUM=sg] -> 'sucht'
N[H=[PRED='Kind', NUM=pl], CASE=acc] -> 'Kinder'
"""


def sentence(pps: int) -> str:
    return "Er sucht Kinder" + "".join(f" {PREPOSITIONS[i % 3]} {NOUNS[i % 4]}" for i in range(pps))


def scaling() -> dict[int, float]:
    """Gives the processor time of the whole command."""
    print_header("PPs", "Readings", "Optimal", "Parsing, s", "Whole command, s", "Memory, MB")
    commands = {}
    for pps in (4, 8, 12, 40):
        text = sentence(pps)
        result = lfg.parse(lfg.Grammar(GERMAN), text, ranking=lfg.Ranking.parse(RANKING))
        assert result.optimal and result.suboptimal
        run = measure([*GRAMPROVE, "lfg", "parse", GERMAN, text, "--ranking", RANKING, "-n1"])
        assert run.status == 0
        commands[pps] = run.cpu
        total = result.optimal + result.suboptimal
        cells = f"{result.seconds:.3f}", f"{run.cpu:.2f}", f"{run.megabytes:.0f}"
        print_row(pps, f"{total:,}", f"{result.optimal:,}", *cells)
    return commands


def against_nltk(command_seconds: float) -> None:
    # Imported late, since a child's peak memory starts from its parent's.
    from nltk.grammar import FeatureGrammar
    from nltk.parse import FeatureChartParser

    entries = [f"N[H=[PRED='{noun}', NUM=pl], CASE=dat] -> '{noun}'" for noun in NOUNS]
    entries += [f"P[PRED='{word}'] -> '{word}'" for word in PREPOSITIONS]
    rules = FeatureGrammar.fromstring(NLTK_RULES + "\n".join(entries))
    parser = FeatureChartParser(rules, max_time=None)
    text, grammar, ranking = sentence(8), lfg.Grammar(GERMAN), lfg.Ranking.parse(RANKING)
    counted = lfg.parse(grammar, text, ranking=ranking)
    listed = lfg.parse(grammar, text, ranking=ranking, max_readings=10_000)
    readings, listing_seconds = len(listed.readings), listed.seconds
    del listed
    gc.collect()
    started = time.process_time()
    structures = {tree.label() for tree in parser.parse(text.split())}
    seconds = time.process_time() - started
    assert len(structures) == readings == 4862
    print_header("8 PPs, 4,862 readings", "Seconds", "Times faster than NLTK")
    print_row("NLTK's `FeatureChartParser` builds them", f"{seconds:.1f}", 1)
    for task, own in (
        ("gramprove counts and ranks them", counted.seconds),
        ("the same as a whole command, with start-up", command_seconds),
        ("gramprove also builds every one", listing_seconds),
    ):
        print_row(task, f"{own:.3f}", f"{seconds / own:.1f}")


def stored_counts() -> None:
    print_header("Grammar", "XLE's counts", "Equal", "Parsing, s")
    for main, pattern in STORED_COUNTS.items():
        path = SHARED / "data/lfg" / main
        items = [
            item for suite in path.parent.glob(pattern) for item in lfg.read_suite(suite).items
        ]
        results = list(lfg.run_suite(lfg.Grammar(path), items, explain=False))
        equal = sum(item.expected == r.count for item, r in zip(items, results, strict=True))
        print_row(path.parent.name, len(items), equal, f"{sum(r.seconds for r in results):.2f}")


def paper(plot: bool) -> None:
    text = (SHARED / "papers/kuhn-rohrer-1997.txt").read_text("utf-8")
    grammar, variants = lfg.Grammar(GERMAN), lfg.read_variants(GERMAN.with_name("variants.toml"))

    def run(sentences: list[str]) -> lfg.Comparison:
        return lfg.compare(grammar, [lfg.Item(s, "", 1, 1) for s in sentences], variants)

    rows = re.findall(r"^(\([ivx]+\))\t([^\t]*)\t(.*)", text, re.MULTILINE)[:7]
    columns = run([row[1] for row in rows]).results
    print_header("Row", *(name.replace("*", "\\*") for name in columns), "The paper")
    for (name, _, cells), *results in zip(rows, *columns.values(), strict=True):
        print_row(name, *(result.count for result in results), ", ".join(cells.split()[::2]))
    if plot:
        del variants["a. no ranking"]
        appendix = re.findall(r"^\d+\. (.*)", text[text.index("Appendix:") :], re.MULTILINE)
        write_plot(run(appendix), ROOT / "docs/images/lfg-variants.png", steps=True)


if __name__ == "__main__":
    whole_commands = scaling()
    print()
    against_nltk(whole_commands[8])
    if SHARED.is_dir():
        print()
        stored_counts()
        print()
        paper("--plot" in sys.argv)
