"""The parallel meaning of small random grammars, by trying every choice of readings.

It shares no code with the engines. A reading is a tuple of levels, each a set of tags.
"""

import random
from itertools import combinations, product
from typing import NamedTuple

TAGS, GENDERS, UNIFIED = "abc", "mf", "$$G"


class Step(NamedTuple):
    offset: int
    tag: str
    scan: str = ""
    careful: bool = False
    absolute: bool = False
    level: int = 0
    walled: bool = False
    inverted: bool = False
    negated: bool = False
    barrier: str = ""
    careful_barrier: str = ""
    options: tuple = ()
    link: "Step | None" = None


class Rule(NamedTuple):
    kind: str
    target: str
    tests: tuple


def random_case(seed):
    rng = random.Random(seed)

    def chance(odds):
        return rng.random() < odds

    def tag():
        return UNIFIED if chance(0.15) else rng.choice([*TAGS * 5, ">>>", "<<<"])

    def step(depth=0):
        link = step(depth + 1) if depth < 2 and chance(0.25) else None
        signs = {"inverted": chance(0.25), "negated": chance(0.12), "link": link}
        if depth == 0 and chance(0.1):
            return Step(0, "", options=(step(1), step(1)), **signs)
        offset, scan = rng.choice([0, 1, 1, 1, -1, -1, -1, 2, -2]), rng.choice(["", "", "*", "**"])
        barriers = [rng.choice(TAGS) if scan and chance(0.3) else "" for _ in range(2)]
        flags = chance(0.3), offset != 0 and chance(0.1), int(chance(0.1)), chance(0.15)
        return Step(offset, tag(), scan, *flags, **signs)._replace(
            barrier=barriers[0], careful_barrier=barriers[1]
        )

    def level():
        return frozenset(
            [*rng.sample(TAGS, rng.choice([1, 1, 2])), *rng.sample(GENDERS, chance(0.6))]
        )

    def rule():
        kind = rng.choice(["SELECT", "REMOVE"] * 3 + ["IFF"])
        return Rule(kind, tag(), tuple(step() for _ in range(rng.choice([0, 1, 1, 1, 2]))))

    sizes = rng.choice([(2, 2, 2, 2), (3, 1, 2, 2), (2, 3, 3), (1, 2, 2, 1, 3), (4, 2)])
    cohorts = [[(level(), *[level()] * chance(0.2)) for _ in range(size)] for size in sizes]
    return [rule() for _ in range(rng.randint(2, 9))], cohorts


def grammar_text(rules):
    """Rule n, from 1, is on line n."""

    def written(tag):
        return tag if tag == UNIFIED else f"({tag})"

    def chain(step):
        text = "NEGATE " * step.negated + "NOT " * step.inverted
        if step.options:
            text += " OR ".join(f"({chain(option)})" for option in step.options)
        else:
            text += f"{'@' * step.absolute}{step.offset}{step.scan}{'C' * step.careful}"
            text += f"{'O' * step.walled}{'/1' * step.level} {written(step.tag)}"
            text += f" CBARRIER ({step.careful_barrier})" * bool(step.careful_barrier)
            text += f" BARRIER ({step.barrier})" * bool(step.barrier)
        return f"{text} LINK {chain(step.link)}" if step.link else text

    return "LIST G = m f ; " + "".join(
        f"{kind} {written(target)} {' '.join(f'({chain(test)})' for test in tests)} ;\n"
        for kind, target, tests in rules
    )


def stream_text(cohorts):
    """The lemma of a reading is its cohort and its place there."""
    return "".join(
        '"<w>"\n'
        + "".join(
            "\t" * depth + f'"{position}.{place}" {" ".join(sorted(tags))}\n'
            for place, reading in enumerate(readings)
            for depth, tags in enumerate(reading, 1)
        )
        for position, readings in enumerate(cohorts, 1)
    )


def match(tag, tags, gender):
    """The genders that the match may leave bound."""
    if tag != UNIFIED:
        return {gender} if tag in tags else set()
    return {each for each in GENDERS if each in tags and gender in (None, each)}


def outcomes(steps, row, origin, gender, wall=None):
    """The genders with which this chain can succeed."""
    if not steps:
        return {gender}
    step, rest = steps[0], steps[1:]
    if step.negated:
        inner = (step._replace(negated=False), *rest)
        return set() if outcomes(inner, row, origin, gender, wall) else {gender}
    rest = (step.link, *rest) if step.link else rest
    if step.options and step.inverted:
        holds = any(outcomes((o,), row, origin, gender, wall) for o in step.options)
        return set() if holds else outcomes(rest, row, origin, gender, wall)
    if step.options:
        chains = [(option, *rest) for option in step.options]
        return set().union(*(outcomes(chain, row, origin, gender, wall) for chain in chains))
    wall = origin if step.walled else wall
    start = step.offset + (len(row) * (step.offset < 0) if step.absolute else origin)
    if not 0 <= start < len(row) or (step.offset and start == wall):
        return {gender} if step.inverted and not step.link else set()
    if not step.scan:
        visited = [start]
    elif step.offset:
        visited = scanned(step, row, start, 1 if step.offset > 0 else -1, wall)
    else:
        visited = scanned(step, row, start - 1, -1, wall) + scanned(step, row, start + 1, 1, wall)
    hits = [
        (at, bound) for at in visited if at is not None for bound in passing(step, row[at], gender)
    ]
    if step.inverted:
        end = visited[-1] if step.offset else origin
        if end is None and not hits:
            return set() if rest else {gender}
        return set() if hits else outcomes(rest, row, end, gender, wall)
    return set().union(*(outcomes(rest, row, at, bound, wall) for at, bound in hits))


def scanned(step, row, position, direction, wall):
    """The cohorts that a scan visits, ending with None if it meets the wall."""
    visited = []
    while 0 <= position < len(row):
        if position == wall:
            return [*visited, None]
        visited.append(position)
        mains = [reading[0] for reading in row[position]]
        if any(step.barrier in m for m in mains) or all(step.careful_barrier in m for m in mains):
            break
        position += direction
    return visited


def passing(step, readings, gender):
    found = [match(step.tag, r[step.level], gender) for r in readings if len(r) > step.level]
    return set.intersection(*found) if step.careful and found else set().union(*found)


class Application(NamedTuple):
    line: int
    position: int
    victims: set
    violated_in: set


class Window:
    """A model is a frozenset of (cohort, place) pairs."""

    def __init__(self, rules, cohorts, assign):
        last = [(r[0] | {"<<<"}, *r[1:]) for r in cohorts[-1]]
        self.cohorts = [[(frozenset([">>>"]),)], *cohorts[:-1], last]
        names = [[(at, n) for n in range(len(c))] for at, c in enumerate(self.cohorts)][1:]
        choices = [[s for k in range(len(c)) for s in combinations(c, k + 1)] for c in names]
        self.rows = {
            frozenset(sum(choice, ())): [
                self.cohorts[0],
                *([self.cohorts[at][n] for at, n in kept] for kept in choice),
            ]
            for choice in product(*choices)
        }
        self.applications = [
            application
            for line, rule in enumerate(rules, 1)
            for own in names
            if (application := self._apply(line, rule, own)).victims
        ]
        targeted = [name for a in self.applications for name in sorted(a.victims, reverse=True)]
        everything = [name for own in names for name in own]
        self.expendable = list(dict.fromkeys(targeted + everything[::-1]))
        assigned = set(everything) - set(targeted) if assign == "untargeted" else set()
        self.allowed = [model for model in self.rows if model >= assigned]

    def _apply(self, line, rule, own):
        position, groups = own[0][0], {}
        for name in own:
            for gender in match(rule.target, self.cohorts[position][name[1]][0], None):
                groups.setdefault(gender, set()).add(name)
        application = Application(line, position, set(), set())
        others = set(own).difference(*groups.values())
        for model, row in self.rows.items() if len(groups) + bool(others) > 1 else ():
            good = [g for gender, g in groups.items() if tests_hold(rule, row, position, gender)]
            bad = [group for group in groups.values() if group not in good]
            doomed = {
                "REMOVE": good,
                "SELECT": [*bad, others] if good else [],
                "IFF": [*bad, others] if good else bad,
            }[rule.kind]
            for group in doomed:
                if group & model:
                    application.victims.update(group)
                    application.violated_in.add(model)
        return application

    def models(self, ordered):
        """From the best."""
        models = self.allowed
        if ordered:
            for application in self.applications:
                models = [m for m in models if m not in application.violated_in] or models
        else:
            cost = {m: sum(m in a.violated_in for a in self.applications) for m in models}
            least = min(cost.values())
            models = [m for m in models if cost[m] == least]
        preference = self.expendable[::-1]
        return sorted(models, key=lambda m: (len(m), [n in m for n in preference]), reverse=True)


def tests_hold(rule, row, position, gender):
    genders = {gender}
    for test in rule.tests:
        genders = set().union(*(outcomes((test,), row, position, each) for each in genders))
    return bool(genders)
