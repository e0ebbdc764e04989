"""The share of observable mutants of a grammar that each kind of suite catches.

A mutant changes one symbol in one field of one concrete function. A suite catches it if one of
its sentences changes. It is observable if any suite catches it, or if any of a hundred
random trees around that field does. Evaluation and random trees owe nothing to the generator.
"""

from __future__ import annotations

import random
from collections import defaultdict
from typing import NamedTuple

from gramprove import gf
from gramprove.gf import text
from gramprove.gf.derivation import Node, sentence_fields
from gramprove.gf.linearizer import Linearizer
from gramprove.gf.pmcfg import Rule, bits

MODES = {"default": {}, "--minimal": {"minimal": True}, "--sparse": {"sparse": True}}
RANDOM_TREES = 100


class Mutant(NamedTuple):
    kind: str
    rule: Rule
    field: int
    symbols: tuple


class Outcome(NamedTuple):
    mutants: int
    observable: int
    missed: dict[str, list[Mutant]]


def sentence(concrete, root, mutant=None):
    def raw(node, field):
        rule = node.production.rule
        is_hit = mutant and rule is mutant.rule and field == mutant.field
        symbols = mutant.symbols if is_hit else rule.sequences[field].symbols
        return "".join(
            s if isinstance(s, str) else raw(node.arguments[s[0]], s[1]) for s in symbols
        )

    symbols = concrete.linref(root.production.result).sequences[0].symbols
    whole = "".join(s if isinstance(s, str) else raw(root, s[1]) for s in symbols)
    return text.finish(whole, concrete.pres)


class RandomTrees:
    """Random sentences in which a given field of a given concrete function shows."""

    def __init__(self, concrete, start, rng):
        self.concrete, self.rng = concrete, rng
        self.makers = defaultdict(list)
        self.lowest = {}
        waiting = concrete.productions
        while ready := [p for p in waiting if all(a in self.lowest for a in p.arguments)]:
            for production in ready:
                for slot in concrete.slots(production.result):
                    self.lowest.setdefault(slot, production)
                    self.makers[slot].append(production)
            done = set(ready)
            waiting = [p for p in waiting if p not in done]
        # Breadth first from the start, so the first parent of a field leads straight up.
        self.parents = {
            (fid, field): [None]
            for fid in concrete.fids(start)
            for field in bits(sentence_fields(concrete, fid))
        }
        self.sites = defaultdict(list)
        agenda = list(self.parents)
        for fid, field in agenda:
            for production in self.makers[fid]:
                self.sites[production.rule, field].append(production)
                for position, source in production.rule.sequences[field].references:
                    for member in concrete.members(production.arguments[position]):
                        if (member, source) not in self.parents:
                            agenda.append((member, source))
                        parents = self.parents.setdefault((member, source), [])
                        parents.append((production, field, position))

    def grow(self, production, depth):
        return Node(production, tuple(self.tree(fid, depth - 1) for fid in production.arguments))

    def tree(self, fid, depth):
        return self.grow(
            self.rng.choice(self.makers[fid]) if depth > 0 else self.lowest[fid], depth
        )

    def around(self, rule, field, production=None):
        production = production or self.rng.choice(self.sites[rule, field])
        node = self.grow(production, self.rng.randint(2, 6))
        freedom = 4
        while True:
            parents = self.parents[node.production.result, field]
            parent = self.rng.choice(parents) if freedom > 0 else parents[0]
            if parent is None:
                return node
            production, field, position = parent
            node = self.grow(production, 2).replace((position,), node)
            freedom -= 1


def choices(concrete, production, field):
    """The mutants of a field, in one list for each symbol and kind."""
    rule = production.rule
    symbols = rule.sequences[field].symbols
    widths = [len(concrete.category_of[fid].labels) for fid in production.arguments]
    for index, symbol in enumerate(symbols):
        changes = {"drop": [()]}
        if not isinstance(symbol, str):
            d, r = symbol
            changes["field"] = [((d, other),) for other in range(widths[d]) if other != r]
            changes["argument"] = [((e, r),) for e, w in enumerate(widths) if e != d and r < w]
        for kind, options in changes.items():
            if options:
                before, after = symbols[:index], symbols[index + 1 :]
                yield [Mutant(kind, rule, field, before + new + after) for new in options]


def run(grammar, *, sample=None, seed=1):
    """Try every mutant, or a sample in which each symbol and kind of change is as likely."""
    concrete = grammar.source
    rng = random.Random(seed)
    trees = RandomTrees(concrete, grammar.abstract.start, rng)
    groups = [g for (_, k), ps in trees.sites.items() for g in choices(concrete, ps[0], k)]
    if sample is None:
        mutants = [mutant for group in groups for mutant in group]
    else:
        mutants = [rng.choice(group) for group in rng.sample(groups, min(sample, len(groups)))]
    suites = {mode: showing(grammar, options) for mode, options in MODES.items()}

    def changes_any(mutant, roots):
        for root in roots:
            original = sentence(concrete, root)
            if original is not None and sentence(concrete, root, mutant) != original:
                return True
        return False

    observable = 0
    missed = {mode: [] for mode in MODES}
    for mutant in mutants:
        site = mutant.rule, mutant.field
        missing = [mode for mode in MODES if not changes_any(mutant, suites[mode][site])]
        at_random = (trees.around(*site) for _ in range(RANDOM_TREES))
        if len(missing) < len(MODES) or changes_any(mutant, at_random):
            observable += 1
            for mode in missing:
                missed[mode].append(mutant)
    return Outcome(len(mutants), observable, missed)


def showing(grammar, options):
    """For each concrete function and field, the trees of a suite in which it shows."""
    concrete = grammar.source
    linearizer = Linearizer(grammar.abstract, concrete)
    index = defaultdict(list)
    for test in gf.generate_tests(grammar, **options).tests:
        for root in linearizer.derivations(gf.parse_tree(test.tree)):
            if sentence(concrete, root) == test.linearizations[concrete.name]:
                for _, node, visible in root.walk(
                    sentence_fields(concrete, root.production.result)
                ):
                    for field in bits(visible):
                        index[node.production.rule, field].append(root)
    return index


def main():
    from measure import SHARED, print_header, print_row

    print_header("Grammar", "Mutants", "Observable", *(f"Caught, {mode}" for mode in MODES))
    rows = [("own/good/Nouns", language, None) for language in ("Eng", "Spa", "Dut", "Est")]
    rows += [("public/Phrasebook", language, 2000) for language in ("Eng", "Dut", "Spa", "Fin")]
    rows += [("public/ResourceDemo-v1", language, 400) for language in ("Eng", "Dut")]
    for name, language, sample in rows:
        grammar = gf.load_grammar(SHARED / "data/gf" / name, languages=[language])
        outcome = run(grammar, sample=sample)
        shares = [f"{1 - len(lost) / outcome.observable:.2%}" for lost in outcome.missed.values()]
        print_row(grammar.source.name, outcome.mutants, outcome.observable, *shares)


if __name__ == "__main__":
    main()
