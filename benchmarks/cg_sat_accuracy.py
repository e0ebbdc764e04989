"""Scores the SAT engines beside vislcg3: the thesis's tables 3.1, 3.4 and 3.5, and more."""

import csv
import lzma
import tempfile
from pathlib import Path

from measure import GRAMPROVE, SHARED, measure, print_header, print_row

from gramprove.cg.corpus.gold import Granularity
from gramprove.cg.corpus.score import score_output

DATA = SHARED / "data/cg"
ASSIGNMENTS = ("none", "unaffected", "untargeted")
THESIS_GRAMMARS = ("grammar.19.rlx", "grammar.261.rlx")
OTHER_CORPORA = {
    "thesis/nld": "gold-input",
    "wild/spa": "gold-input",
    "wild/cat": "gold-input",
    "wild/eng": "corpus",
}


class Corpus:
    def __init__(self, scratch, folder, name):
        self.folder = DATA / folder
        self.input, self.output = scratch / "input.cg", scratch / "output.cg"
        self.input.write_bytes(lzma.decompress((self.folder / f"{name}.cg.xz").read_bytes()))

    def run(self, grammar, engine="vislcg3", assign=None, flags=()):
        command = ["vislcg3", *flags]
        if assign:
            command = [*GRAMPROVE, "cg", "run", "--engine", engine, "--assign", assign]
        measured = measure([*command, "-g", self.folder / grammar], self.input, self.output)
        assert measured.status == 0
        return measured.cpu

    def score(self, path=None, lemmas="exact"):
        chosen = Granularity(lemmas=lemmas)
        gold = self.folder / "gold.cg.xz"
        return score_output(path or self.output, gold, granularity=chosen).counts


def cell(counts):
    figures = counts.per_token
    return f"{figures.precision:.2f} / {figures.recall:.2f} / {figures.f:.2f}"


def print_thesis_table(corpus, grammar):
    print_header(grammar, *ASSIGNMENTS, "CPU, s")
    for engine in ("sat-max", "sat-ordered"):
        results = [(corpus.run(grammar, engine, a), cell(corpus.score())) for a in ASSIGNMENTS]
        print_row(engine, *(shown for _, shown in results), f"{max(results)[0]:.2f}")
    seconds = corpus.run(grammar)
    print_row("vislcg3", *[cell(corpus.score())] * len(ASSIGNMENTS), f"{seconds:.2f}")
    print()


def print_other_corpora(scratch):
    engines = [(e, a) for e in ("sat-max", "sat-ordered") for a in ("none", "untargeted")]
    print_header("Corpus", "Tokens", "No rules", "vislcg3", *map(", ".join, engines))
    for folder, name in OTHER_CORPORA.items():
        corpus = Corpus(scratch, folder, name)
        scores = [corpus.score(corpus.input, "folded")]
        for engine in [(), *engines]:
            corpus.run("grammar.rlx", *engine)
            scores.append(corpus.score(lemmas="folded"))
        print_row(folder, f"{scores[0].tokens:,}", *map(cell, scores))
    print()


def print_agreement(corpus):
    with open(DATA / "baseline-spa-gold.tsv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    differences = []
    for row in rows:
        is_run = row["grammar"] != "(none)"
        if is_run:
            corpus.run(row["grammar"], flags=[row["flags"]] * (row["flags"] != "-"))
        counts = corpus.score(None if is_run else corpus.input, row["lemma_case"])
        token, reading = counts.per_token, counts.per_reading
        ours = (*token, token.f, reading.precision, reading.f)
        names = ("P_thesis", "recall", "F_thesis", "P_per_reading", "F_per_reading")
        differences += [abs(a - float(row[name])) for a, name in zip(ours, names, strict=True)]
    print_header("Rows of baseline-spa-gold.tsv", "Figures", "Largest difference, points")
    print_row(len(rows), len(differences), f"{max(differences):.3f}")
    print()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        spanish = Corpus(Path(folder), "thesis/spa", "gold-input")
        print_agreement(spanish)
        for name in THESIS_GRAMMARS:
            print_thesis_table(spanish, name)
        print_other_corpora(Path(folder))
