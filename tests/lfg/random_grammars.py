"""Seeded random grammars, both as data for the plain enumerator and as XLE text.

A path is a tuple such as ("^", "SUBJ", "NUM"). A schema is a tuple that begins with its kind;
a string is XLE text, which only the product can read.
"""

from dataclasses import dataclass

GOVERNABLE = ("SUBJ", "OBJ")
NONDISTRIBUTIVE = ("N",)
SEMANTIC = ("MOD",)
MARKS = ("A", "B", "C")
UP, DOWN = ("^",), ("!",)
HEAD = ("=", UP, DOWN)

EXOTIC = [
    "(^ {K|OBJ}* F)=x",
    "(^ K* {SUBJ|OBJ} G)=y",
    "(^ K* L)=(^ K)",
    "(^ {K: ~(-> F); | OBJ}* G)=x",
    "(^ (K: (<- F)=x;) G)=y",
    "(^ K* F) =c x",
    "~(^ {K|SUBJ}+ G)",
    "~(^ {K: (-> G) ~= x;}+ F)",
    "(^ ADJ $ F) =c x",
    "~(^ ADJ $ G)=y",
    "(^ ADJ $ G)=x",
    "(^ {ADJ $|K}* F) ~= y",
    "(^ ADJ $ ADJ $ PRED)='p'",
    "(^ ADJ $ PRED)=c 'p'",
    "(^ K* ADJ $)=(^ L)",
    "(^ ADJ $)=%m (%m F) ~= x",
    "(^ $ F) =c x",
    "((ADJ $ ^) F)=x",
    "((ADJ $ ^) G) =c y",
    "~((ADJ $ ^) F)",
    "~(K ^)",
    "({SUBJ|OBJ} ^)",
    "((K* ^) G)=y",
    "~(($ ^) N)",
    "(($ ^) F)=y",
    "~((K: (<- F); ^) G)",
    "@(CAT ^ {X Y})",
    "~@(CAT (^ K) X)",
    "@(CAT (^ ADJ $) Y)",
    "(* MOTHER LEFT_SISTER)",
    "~(* MOTHER RIGHT_SISTER)",
    "~(* RIGHT_SISTER RIGHT_SISTER)",
    "~(* MOTHER MOTHER)",
    "(^ N)=yes_",
    "(^ K) << (^ L)",
    "(^ K)\\F = (^ L)\\F",
    "(^ (^ F) G)=y",
    "(^ PRED FN) ~= p",
    "(s::^ F)=(^ G)",
    "~[(^ F)=x (^ K G)]",
    "(^ K) $c (^ ADJ)",
    "(^ K K F) =c x",
    "(^ K K G)=x",
    "(^ K K K)",
    "(^ K K)=(^ L) (^ L F)=y",
    "(^ $ $ G) =c y",
    "(^ $ N) =c x",
    "(($ $ ^) G)=x",
    "((K K ^) F) =c x",
    "((K ^) K K G)=x",
    "((ADJ $ ADJ $ ^) F)=x",
    "~(ADJ $ ADJ $ ^)",
    "(^ $ F) (^ L)=%l ((L %l) G)=x",
    "(^ ADJ L)=%l ((ADJ L %l) F) =c x",
]


@dataclass
class RandomGrammar:
    rules: dict
    """For each category its right-hand sides: lists of (category or "e", schemata)."""
    lexicon: dict
    order: list
    """Marks from the most decisive on, each with 1 to disprefer it or -1 to prefer it."""
    nogood: tuple

    def text(self):
        ranks = " ".join("+" * (sign < 0) + mark for mark, sign in self.order)
        rules = "\n".join(
            f"{category} --> {{ {' | '.join(map(_right_side, sides))} }}."
            for category, sides in self.rules.items()
        )
        entries = "\n".join(
            f"{word} {'; '.join(f'{category} * {_written(s)}' for category, s in subentries)}."
            for word, subentries in self.lexicon.items()
        )
        return f"""T T CONFIG (1.0) ROOTCAT X. GOVERNABLERELATIONS {" ".join(GOVERNABLE)}.
            NONDISTRIBUTIVES {" ".join(NONDISTRIBUTIVE)}. SEMANTICFUNCTIONS {" ".join(SEMANTIC)}.
            OPTIMALITYORDER {" ".join(self.nogood)} NOGOOD {ranks}.\n----
            T T RULES (1.0)\n{rules}\n----\nT T LEXICON (1.0)\n{entries}\n----\n"""


def _right_side(daughters):
    return " ".join(f"{category}: {_written(schemata)};" for category, schemata in daughters)


def _term(term):
    return term if isinstance(term, str) else f"({' '.join(term)})" if term[1:] else term[0]


def _written(schemata):
    return " ".join(map(_schema, schemata))


def _schema(schema):
    match schema:
        case str():
            return schema
        case ("or", *branches):
            return "{" + " | ".join(map(_written, branches)) + "}"
        case ("mark", name):
            return f"{name} $ o::*"
        case ("pred", name, functions):
            return f"(^ PRED)='{name}<{''.join(f'(^ {f})' for f in functions)}>'"
        case ("" | "~" as sign, path):
            return sign + _term(path)
        case (operator, left, right):
            return f"{_term(left)} {operator} {_term(right)}"


def random_grammar(random, exotic):
    """With `exotic`, a few of the constructs that the plain enumerator does not know."""
    extras = random.sample(EXOTIC, 3) if exotic else []

    def path(roots):
        way = random.choice([(), (), (), ("K",), ("SUBJ",), ("OBJ",), ("ADJ",), ("K", "K")])
        return (random.choice(roots), *way, random.choice("FFGN"))

    def schema(roots):
        if extras and random.random() < 0.5:
            text = random.choice(extras).replace("^", random.choice(roots))
            return ("or", [text], [("mark", "C")]) if random.random() < 0.8 else text
        atom = random.choice("xxy")
        return random.choice(
            [
                lambda: ("=", path(roots), atom),
                lambda: ("=", path(roots), path(roots)),
                lambda: ("~=", path(roots), random.choice([atom, atom, path(roots)])),
                lambda: ("or", [("=c", path(roots), atom)], [("mark", "C")]),
                lambda: ("or", [("", path(roots))], [("~", path(roots))]),
                lambda: ("or", [schema(roots)], [schema(roots), ("mark", random.choice(MARKS))]),
                lambda: ("mark", random.choice(MARKS)),
            ]
        )()

    def some(roots):
        return [schema(roots) for _ in range(random.choice([0, 0, 0, 1, 1, 2]))]

    def dependent():
        return random.choice(
            [
                [("$", DOWN, ("^", "ADJ"))],
                [("$", DOWN, ("^", "ADJ"))],
                [("$", DOWN, ("^", "MOD"))],
                [("$", DOWN, ("^", "ADJ")), ("=", UP, ("!", random.choice(["SUBJ", "K"])))],
                [("=", ("^", "K"), DOWN)],
                [("=", ("^", "K"), DOWN)],
                [("=", ("^", random.choice(GOVERNABLE)), DOWN)],
                [("=", ("^", "K", "OBJ"), DOWN)],
                [HEAD],
            ]
        )

    def right_side():
        shape = random.choice(["only", "pair", "pair", "pair", "coordination"])
        links = {"only": [[HEAD]], "pair": random.sample([[HEAD], dependent()], 2)}.get(
            shape, [[("$", DOWN, UP)], [("$", DOWN, UP)]]
        )
        daughters = [(random.choice("XXYW"), link + some("^!")) for link in links]
        return daughters + [("e", some("^"))] * (random.random() < 0.15)

    def entry():
        frames = [(), (), ("SUBJ",), ("OBJ",), GOVERNABLE]
        preds = [[("pred", random.choice("pq"), f)] for f in random.sample(frames, 2)] + [[]]
        if random.random() < 0.6:
            preds = [[("pred", "p", ())], []]  # fewer candidates, of which more are well formed
        return [("or", *random.sample(preds, 2)), *some("^")]

    rules = {}
    for category in "XY":
        sides = [[("W", [HEAD])], *(right_side() for _ in range(random.choice([2, 3])))]
        # Right-hand sides are a set of strings: those that look alike might be the same.
        rules[category] = list({tuple(c for c, _ in side): side for side in sides}.values())
    lexicon = {word: [("W", entry())] for word in "ab"}
    marks = random.sample(MARKS, 3)
    nogood = tuple(marks[: random.random() < 0.15])
    order = [(mark, random.choice([1, -1])) for mark in marks[len(nogood) : random.choice([2, 3])]]
    return RandomGrammar(rules, lexicon, order, nogood)


def focused_grammar(random, schema):
    """Few choices besides one schema, so that sentences can be long enough to put it to work.

    It stands on the root and in the word `c`.
    """
    adjunct, embedded = [("$", DOWN, ("^", "ADJ"))], [("=", ("^", "K"), DOWN)]
    conjunct = [("$", DOWN, UP)]
    shapes = {
        "ADJ": [("W", [HEAD]), ("Y", adjunct)],
        "$": [("Y", conjunct), ("Y", conjunct)],
        "": [("W", [HEAD]), ("Y", embedded)],
    }
    needed = shapes.pop(next(key for key in shapes if key in schema))
    maybe = [("or", [schema, ("mark", "A")], [])]
    rules = {
        "X": [[("Y", [HEAD, *maybe])]],
        "Y": [[("W", [HEAD])], needed, random.choice(list(shapes.values()))],
    }
    pred = ("pred", "p", ())
    lexicon = {
        "a": [("W", [pred, ("=", ("^", "F"), "x")])],
        "b": [("W", [pred, ("=", ("^", "G"), "y"), ("=", ("^", "N"), "x")])],
        "c": [("W", [pred, *maybe])],
    }
    return RandomGrammar(rules, lexicon, [("A", -1)], ())
