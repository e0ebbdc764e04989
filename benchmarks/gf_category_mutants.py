"""The share of wrong inherent parameters, such as a noun's gender, that each kind of suite catches.

A mutant makes one production give another concrete category of its category. A suite catches it if
the sentences of one of its trees change. It is observable if any of 100 trees of each suite catches
it, or any of 100 random trees around the production. Evaluation and random trees owe nothing to the
generator.

Give the folder that gf_library.py describes, to add the resource grammars.
"""

from __future__ import annotations

import random
import sys
from collections import defaultdict
from itertools import islice, product
from pathlib import Path

from gf_mutants import MODES, Outcome, RandomTrees, sentence

from gramprove import gf
from gramprove.collector import without_collector
from gramprove.gf.derivation import Node
from gramprove.gf.linearizer import Linearizer
from gramprove.gf.pmcfg import Production

RANDOM_TREES = 100
MOST_VARIANTS = 16


class Evaluator:
    def __init__(self, concrete):
        self.concrete = concrete
        self.fitting = {}

    def versions(self, function, fids):
        if (function, fids) not in self.fitting:
            self.fitting[function, fids] = [
                production
                for production in self.concrete.versions[function]
                if all(
                    map(tuple.__contains__, map(self.concrete.members, production.arguments), fids)
                )
            ]
        return self.fitting[function, fids]

    def derivations(self, node, mutated, fid):
        """Of the node's abstract tree, with `mutated` giving `fid`."""
        name = node.production.rule.name
        if name not in self.concrete.versions:
            return [node]
        lists = product(*(self.derivations(each, mutated, fid) for each in node.arguments))
        return [
            Node(Production(fid, each.rule, each.arguments) if each is mutated else each, given)
            for given in islice(lists, MOST_VARIANTS)
            for each in self.versions(name, tuple(a.production.result for a in given))
        ]

    def changes(self, root, mutated, fid):
        """An optimised file has dropped the productions for unused fids; that proves nothing."""
        before, after = (
            {sentence(self.concrete, node) for node in self.derivations(root, mutated, result)}
            for result in (mutated.result, fid)
        )
        return bool(after) and not before - {None} <= after


def trees_by_production(grammar, options):
    linearizer = Linearizer(grammar.abstract, grammar.source)
    index = defaultdict(list)
    for tree in dict.fromkeys(test.tree for test in gf.generate_tests(grammar, **options).tests):
        roots = linearizer.derivations(gf.parse_tree(tree))
        for production in {node.production for root in roots for _, node, _ in root.walk(0)}:
            index[production].append(roots[0])
    return index


def run(grammar, *, sample=None, seed=1, modes=MODES):
    """Try every mutant, or a sample in which each production is as likely."""
    concrete = grammar.source
    rng = random.Random(seed)
    trees = RandomTrees(concrete, grammar.abstract.start, rng)
    fields = defaultdict(list)
    for (_, field), productions in trees.sites.items():
        for production in productions:
            fields[production].append(field)
    groups = [
        [(each, fid) for fid in fids if fid != each.result]
        for each in fields
        if len(fids := concrete.fids(concrete.category_of[each.result].name)) > 1
    ]
    mutants = [mutant for group in groups for mutant in group]
    if sample is not None and sample < len(mutants):
        mutants = list(dict.fromkeys(rng.choice(rng.choice(groups)) for _ in range(sample)))
    suites = {mode: trees_by_production(grammar, options) for mode, options in modes.items()}
    evaluator = Evaluator(concrete)

    def changes_any(roots, production, fid):
        return any(evaluator.changes(root, production, fid) for root in roots)

    observable = 0
    missed = {mode: [] for mode in modes}
    for production, fid in mutants:
        # A common production is in thousands of tests. All are tried only if it is observable.
        some = {
            mode: rng.sample(roots, min(len(roots), RANDOM_TREES))
            for mode in modes
            for roots in [suites[mode][production]]
        }
        missing = [mode for mode in modes if not changes_any(some[mode], production, fid)]
        at_random = (
            trees.around(production.rule, rng.choice(fields[production]), production)
            for _ in range(RANDOM_TREES)
        )
        if len(missing) < len(modes) or changes_any(at_random, production, fid):
            observable += 1
            for mode in missing:
                if not changes_any(suites[mode][production], production, fid):
                    missed[mode].append((production, fid))
    return Outcome(len(mutants), observable, missed)


def main():
    from measure import SHARED, print_header, print_row

    print_header("Grammar", "Mutants", "Observable", *(f"Caught, {mode}" for mode in MODES))
    rows = [("own/good/Nouns", language) for language in ("Eng", "Spa", "Dut", "Est")]
    rows += [("public/Phrasebook", language) for language in ("Eng", "Dut", "Spa", "Fin")]
    rows += [("public/Foods", "Spa"), ("public/MiniLang-Est", "Est"), ("public/NL4", "Eng")]
    rows += [("public/ResourceDemo-v1", language) for language in ("Eng", "Dut")]
    files = [(SHARED / "data/gf" / name, language) for name, language in rows]
    codes = ("Eng", "Dut", "Swe")
    files[:0] = [(Path(folder, f"Lang{code}"), code) for folder in sys.argv[1:] for code in codes]
    for file, language in files:
        grammar = gf.load_grammar(file, languages=[language])
        # Packing Swedish takes minutes and gigabytes.
        modes = {"default": {}} if grammar.source.name == "LangSwe" else MODES
        with without_collector():
            outcome = run(grammar, sample=400, modes=modes)
        shares = [f"{1 - len(lost) / outcome.observable:.2%}" for lost in outcome.missed.values()]
        shares += ["not run"] * (len(MODES) - len(modes))
        print_row(grammar.source.name, outcome.mutants, outcome.observable, *shares)


if __name__ == "__main__":
    main()
