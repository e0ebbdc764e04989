"""Small random PMCFGs."""

import random
from itertools import product

from gramprove import gf
from gramprove.gf import text
from gramprove.gf.abstract import Abstract, Type
from gramprove.gf.pmcfg import Category, Concrete, Production, Rule, Sequence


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
