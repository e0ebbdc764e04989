"""The generator and the analyses, held against brute force on small random PMCFGs."""

import random
from itertools import combinations, product

import pytest

from gramprove import gf
from gramprove.gf import text
from gramprove.gf.abstract import Abstract, Type
from gramprove.gf.pmcfg import Category, Concrete, Production, Rule, Sequence

SEEDS = range(150)
MOST_VALUES = 60


def random_grammar(seed, *, gaps=False):
    """Category n has fids 2n and 2n + 1, and the coercion 100 + n for both."""
    rng = random.Random(seed)
    widths = [1, *(rng.randint(0 if n == 0 else 1, 3) for n in range(3))]
    categories = [
        Category(f"C{n}", range(2 * n, 2 * n + 2), tuple("pqr"[:width]))
        for n, width in enumerate(widths)
    ]
    category_of = {fid: c for n, c in enumerate(categories) for fid in (*c.fids, 100 + n)}
    functions, productions = {}, []
    for index in range(rng.randint(7, 13)):
        result = index % 4
        arguments = [rng.randrange(4) for _ in range(0 if 0 < index < 4 else rng.randint(0, 2))]
        name = f"f{index}"
        functions[name] = Type(f"C{result}", tuple(Type(f"C{n}") for n in arguments))
        symbols = [(d, r) for d, n in enumerate(arguments) for r in range(widths[n])] * 2
        symbols += [text.token(f"{letter}{index}") for letter in "ab"]
        symbols += [text.NON_EXIST] if gaps and rng.random() < 0.3 else []
        rule = None
        for fids in product(*(rng.choice([[100 + n], [2 * n, 2 * n + 1]]) for n in arguments)):
            if rule is None or rng.random() < 0.6:
                fields = (rng.choices(symbols, k=rng.randint(0, 3)) for _ in range(widths[result]))
                rule = Rule(name, tuple(map(Sequence, fields)))
            productions.append(Production(2 * result + rng.randrange(2), rule, fids))
    coercions = {100 + n: tuple(category.fids) for n, category in enumerate(categories)}
    concrete = Concrete("X", {c.name: c for c in categories}, productions, category_of, coercions)
    abstract = Abstract("X", functions, tuple(concrete.categories), "C0")
    return gf.Grammar("random", ("X",), abstract, {"X": concrete})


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
