"""How much of a grammar a list of tests shows, worked out from their trees and sentences alone."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from gramprove.collector import without_collector
from gramprove.gf.analysis.reach import productive, reachable_fields
from gramprove.gf.derivation import Node, sentence_fields
from gramprove.gf.generate import Sentence
from gramprove.gf.grammar import Grammar
from gramprove.gf.linearizer import Linearizer, checked_tree
from gramprove.gf.pmcfg import Concrete, Production, Rule, bits
from gramprove.gf.suite.cases import Planner

_MOST_VARIANTS = 50_000
"""For the rare long sentence that is not among the first variants of its tree."""


@dataclass(frozen=True)
class Share:
    """How many things of one kind are reachable, and the names of those that no test shows."""

    total: int
    missing: tuple[str, ...]

    @property
    def shown(self) -> int:
        return self.total - len(self.missing)


@dataclass(frozen=True)
class Coverage:
    """What `measure_coverage` gives."""

    productions: Share
    category_fields: Share
    """Each field of each concrete category."""
    function_fields: Share
    """Each field of each concrete function."""
    parameters: Share = Share(0, ())
    """Each production whose inherent parameters, such as a gender, some sentence would reveal."""


@without_collector()
def measure_coverage(
    grammar: Grammar, tests: Iterable[Sentence], *, start: str | None = None
) -> Coverage:
    """Coverage of the first language. A field that is always nonExist does not count."""
    concrete = grammar.source
    start = grammar.start_category(start)
    productions = productive(concrete, grammar.abstract.bound_categories)
    planner = Planner(grammar.abstract, concrete, start)
    untold: dict[Production, int] = defaultdict(int)
    for case in planner.all_cases():
        if case.told:
            untold[case.node.production] |= case.told
    shown: dict[Production, int] = {}
    for root in _derivations(grammar, tests, start):
        for _, node, visible in root.walk(sentence_fields(concrete, root.production.result)):
            production = node.production.origin or node.production
            shown[production] = shown.get(production, 0) | visible
        for production, told in planner.rivals.told_in(root, untold.get):
            untold[production] &= ~told
    existing = _existing_fields(concrete, productions)
    unused = []
    production_count = 0
    of_category: dict[int, list[int]] = defaultdict(lambda: [0, 0])
    of_rule: dict[Rule, list[int]] = defaultdict(lambda: [0, 0])
    example: dict[Rule, Production] = {}
    for fid, reachable in reachable_fields(concrete, productions, start).items():
        for production in productions[fid]:
            wanted = reachable & existing[production]
            if reachable and not wanted:
                continue
            production_count += 1
            if production not in shown or (wanted and not shown[production]):
                unused.append(concrete.signature(production))
            example.setdefault(production.rule, production)
            for tally in (of_category[fid], of_rule[production.rule]):
                tally[0] |= wanted
                tally[1] |= shown.get(production, 0)
    return Coverage(
        Share(production_count, tuple(unused)),
        _share(concrete, [(concrete.describe(f), f, t) for f, t in of_category.items()]),
        _share(concrete, [(rule.name, example[rule].result, t) for rule, t in of_rule.items()]),
        Share(len(untold), tuple(concrete.signature(p) for p, rest in untold.items() if rest)),
    )


def _share(concrete: Concrete, tallies: list[tuple[str, int, list[int]]]) -> Share:
    total = 0
    missing = []
    for name, fid, (wanted, shown) in tallies:
        total += wanted.bit_count()
        missing += [f"{name}: {concrete.category_of[fid].labels[k]}" for k in bits(wanted & ~shown)]
    return Share(total, tuple(missing))


def _derivations(grammar: Grammar, tests: Iterable[Sentence], start: str) -> Iterator[Node]:
    concrete = grammar.source
    linearizer = Linearizer(grammar.abstract, concrete)
    for test in tests:
        tree = checked_tree(grammar, test.tree)
        sentence = test.linearizations[concrete.name]
        if sentence is None or grammar.abstract.category_of(tree) != start:
            continue
        roots = [n for n in linearizer.derivations(tree) if n.sentence(concrete) == sentence]
        if not roots:
            variants = Linearizer(grammar.abstract, concrete, _MOST_VARIANTS).derivations(tree)
            roots = [node for node in variants if node.sentence(concrete) == sentence]
        yield from roots


def _existing_fields(
    concrete: Concrete, productions: dict[int, list[Production]]
) -> dict[Production, int]:
    """For each production, the fields that are free of nonExist in some tree."""
    everything = [production for group in productions.values() for production in group]
    existing = dict.fromkeys(everything, -1)
    if not any(production.rule.gaps for production in everything):
        return existing
    existing = dict.fromkeys(everything, 0)
    # Literals and variables have no productions, and always exist.
    filled = {slot for fid in productions for slot in concrete.slots(fid)}
    of_slot = dict.fromkeys(concrete.category_of.keys() - filled, -1)
    changed = True
    while changed:
        changed = False
        for production in everything:
            for k, sequence in enumerate(production.rule.sequences):
                if not (existing[production] | production.rule.gaps) >> k & 1 and all(
                    of_slot.get(production.arguments[d], 0) >> r & 1 for d, r in sequence.references
                ):
                    changed = True
                    existing[production] |= 1 << k
                    for slot in concrete.slots(production.result):
                        of_slot[slot] = of_slot.get(slot, 0) | 1 << k
    return existing
