"""The generator and the analyses, held against brute force on small random PMCFGs."""

import random
from itertools import combinations, product

import pytest

from gramprove import gf

from support.random_gf import random_grammar

SEEDS = range(150)
MOST_VALUES = 60


def values(concrete):
    """For each category, the tables of strings of its trees up to depth 5, or many of them."""
    found = {fid: set() for fid in range(8)}
    rng = random.Random(0)
    for _ in range(5):
        pools = {
            fid: sorted({table for member in concrete.members(fid) for table in found[member]})
            for fid in concrete.category_of
        }
        pools = {fid: rng.sample(pool, min(len(pool), MOST_VALUES)) for fid, pool in pools.items()}
        for production in concrete.productions:
            lists = list(product(*(pools[fid] for fid in production.arguments)))
            for given in rng.sample(lists, min(len(lists), MOST_VALUES)):
                found[production.result].add(
                    tuple(
                        "".join(s if isinstance(s, str) else given[s[0]][s[1]] for s in q.symbols)
                        for q in production.rule.sequences
                    )
                )
    return {c.name: set().union(*(found[f] for f in c.fids)) for c in concrete.categories.values()}


@pytest.mark.parametrize("minimal", [False, True])
def test_coverage_is_complete_and_sentences_are_right(minimal):
    total = 0
    for seed in SEEDS:
        grammar = random_grammar(seed)
        tests = gf.generate_tests(grammar, minimal=minimal).tests
        for share in vars(gf.measure_coverage(grammar, tests)).values():
            assert share.missing == (), seed
            total += share.total
    assert total > 10 * len(SEEDS)


@pytest.mark.parametrize("minimal", [False, True])
def test_with_missing_forms_no_random_tree_shows_what_the_suite_does_not(mutants, minimal):
    tried = 0
    for seed in SEEDS:
        grammar = random_grammar(seed, gaps=True)
        shown = mutants.showing(grammar, {"minimal": minimal})
        trees = mutants.RandomTrees(grammar.source, "C0", random.Random(seed))
        for site in (site for site in trees.sites if site not in shown):
            tried += 1
            for _ in range(10):
                root = trees.around(*site)
                assert mutants.sentence(grammar.source, root) is None, (seed, str(root))
    assert tried > 50


def test_nearly_all_observable_mutants_are_caught(mutants, monkeypatch):
    monkeypatch.setattr(mutants, "RANDOM_TREES", 10)
    outcomes = [mutants.run(random_grammar(seed)) for seed in SEEDS[:60]]
    observable = sum(outcome.observable for outcome in outcomes)
    assert observable > 1000
    for mode in ("default", "--minimal"):
        assert sum(len(outcome.missed[mode]) for outcome in outcomes) < 0.02 * observable


def test_empty_and_equal_fields_are_never_wrong_and_seldom_missed():
    reported = true = 0
    for seed in SEEDS:
        grammar = random_grammar(seed)
        claims = set()
        for finding in gf.check(grammar):
            category, fields = finding.details.get("category"), finding.details.get("fields")
            if finding.code.name == "empty-field":
                claims |= {(category, field) for field in fields}
            elif finding.code.name == "equal-fields":
                claims |= {(category, *pair) for pair in combinations(fields, 2)}
        facts = set()
        for category, tables in values(grammar.source).items():
            columns = dict(zip("pqr", zip(*tables, strict=True), strict=False))
            facts |= {(category, k) for k in columns if not any(columns[k])}
            filled = [k for k in columns if any(columns[k])]
            facts |= {
                (category, j, k) for j, k in combinations(filled, 2) if columns[j] == columns[k]
            }
        assert claims <= facts, seed
        reported, true = reported + len(claims), true + len(facts)
    assert reported >= 0.95 * true > 20


def test_the_example_of_an_erased_argument_lacks_its_words():
    checked = {True: 0, False: 0}
    for seed in SEEDS:
        grammar = random_grammar(seed)
        for finding in gf.check(grammar):
            details = finding.details
            if finding.code.name == "erased-argument":
                tree = gf.parse_tree(details["tree"])
                assert gf.linearize(grammar, tree)["X"] == [details["linearizations"]["X"]]
                # Every function has its own tokens, unless it occurs twice.
                heads = [subtree.head for subtree in tree.subtrees()]
                erased = [t.head for t in gf.parse_tree(details["erased"]).subtrees()]
                once = {head[1:] for head in erased if heads.count(head) == erased.count(head)}
                assert not once & {w[1:] for w in details["linearizations"]["X"].split()}, seed
                checked[details["always"]] += bool(once)
    assert min(checked.values()) > 10
