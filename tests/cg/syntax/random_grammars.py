"""Seeded grammars that probe the corners of the syntax and of vislcg3's sets."""

import re
from pathlib import Path

EVERYTHING = Path(__file__).with_name("everything.cg3")
TAGS = ["a", "b", "c", "d", "e"] * 4 + ['"x"r', "*", "<W:5>", '"y"i']
FAIL_FAST = ["^a", "^b", '^"x"r']
OPERATORS = ["OR"] * 6 + ["+", "-", "^", "\\", "∩", "∆"]
INSERTS = [*'()";#:,[]\\^*-=\n\t ', " OR ", " LINK ", " NOT ", " (a) ", " N ", "$$", "T:", "1", "C"]


def random_sets(random):
    names = []
    # With both, vislcg3's binary format loses the fail-fast tags of the careful branch.
    positions, tags = random.choice([(["1"], TAGS + FAIL_FAST), (["1", "1f"], TAGS)])

    def group():
        return f"({' '.join(random.choices(tags, k=random.choice([1, 1, 2, 2, 3])))})"

    def items():
        return " ".join(random.choice([group(), random.choice(tags)]) for _ in range(many()))

    def many():
        return random.randint(1, 4)

    def operand():
        if not names or random.random() < 0.5:
            return group()
        return random.choice([""] * 8 + ["$$", "&&", "&&1:"]) + random.choice(names)

    def expression():
        return operand() + "".join(
            f" {random.choice(OPERATORS)} {operand()}" for _ in range(many())
        )

    lines = []
    for number in range(8):
        choice = random.random()
        if names and choice < 0.2:
            lines.append(f"LIST {random.choice(names)} += {items()} ;")
        else:
            name = random.choice(names) if names and choice > 0.98 else f"S{number}"
            listed = choice < 0.7
            body = items() if listed else f"{expression()} OR (z)"
            lines.append(f"{'LIST' if listed else 'SET'} {name} = {body} ;")
            names.append(name)
        position = random.choice(positions)
        lines.append(f"SELECT {random.choice(names)} ({position} {expression()}) ;")
    return "\n".join(lines)


def mutated(random):
    """The grammar with every construct, after one slip of the hand."""
    pieces = re.findall(r"\w+|\W", EVERYTHING.read_text(encoding="utf-8"))
    place = random.randrange(len(pieces))
    pieces[place] = random.choice(
        [
            "",
            pieces[place].swapcase(),
            pieces[place] + random.choice(INSERTS),
            random.choice(INSERTS),
            random.choice(pieces),
        ]
    )
    return "".join(pieces)


def random_regex(random):
    pieces = [
        *"ab.()[]|*+?^-$",
        "(",
        ")",
        "[a-c]",
        "{2}",
        "{",
        "}",
        "\\\\d",
        "\\\\(",
        "(?:",
        "(?i)",
    ]
    return f'SELECT ("{"".join(random.choices(pieces, k=random.randint(1, 5)))}"r) ;'
