"""The disjuncts, and the daughters of rules, that no reading of a test sentence has."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from gramprove.lfg.checks.wording import at, is_in_library
from gramprove.lfg.grammar import Compiled, Grammar
from gramprove.lfg.notation.origins import Disjunct
from gramprove.lfg.notation.rules import METARULE
from gramprove.lfg.notation.tokens import Spot, Token
from gramprove.lfg.parser import Attempt
from gramprove.lfg.places import listed
from gramprove.lfg.solver.steps import Step
from gramprove.lfg.suite import Item
from gramprove.report.codes import lfg as codes
from gramprove.report.findings import Finding

_Uses = dict[Step, set[tuple[int, ...]]]
"""The steps of all readings, optimal or not, each with the rows of choices that they make."""


def check(grammar: Grammar, items: Sequence[Item], budget: int) -> Iterator[Finding]:
    uses: _Uses = defaultdict(set)
    uncounted = 0
    for item in items:
        attempt = Attempt(grammar, item.text, grammar.ranking, budget)
        uncounted += attempt.result().optimal is None
        for _, edges in attempt.forest.nodes() if attempt.forest else ():
            for edge in edges:
                uses[edge.outcome.step].add(edge.outcome.choices)
    notes = (f"{uncounted} of the sentences got no count, and might",) if uncounted else ()
    for token, message in (*_daughters(grammar.compiled, uses), *_disjuncts(uses)):
        yield Finding(codes.UNUSED_DISJUNCT, at(token), f"no test sentence {message}", notes=notes)


def _daughters(compiled: Compiled, uses: _Uses) -> Iterator[tuple[Token, str]]:
    """One finding for a rule that is wholly unused, and otherwise one for each line."""
    used = {token.spot for step in uses for symbol in step.symbols for token in symbol.written}
    tokens = {
        token.spot: token
        for automaton in compiled.automata.values()
        for symbol in automaton.symbols()
        if (symbol.name or symbol.annotations) and symbol.name not in compiled.undefined_categories
        for token in symbol.written
    }
    definitions = (*compiled.rule_of.values(), *compiled.macros.values())
    names = sorted({each.name for each in definitions}, key=lambda name: name.spot)
    written: defaultdict[Token, dict[Spot, Token]] = defaultdict(dict)
    for spot, token in sorted(tokens.items()):
        owner = names[bisect_right(names, spot, key=lambda name: name.spot) - 1]
        if spot != owner.spot:  # as is the category that METARULEMACRO is given
            written[owner][spot] = token
    for name, own in written.items():
        kind = "macro" if name.text in compiled.macros else "rule for"
        if used.isdisjoint(own) and name.text != METARULE:
            yield name, f"uses the {kind} {name.text}"
            continue
        unused = (token for spot, token in own.items() if spot not in used)
        for _, group in groupby(unused, lambda token: token.line):
            line = list(group)
            yield line[0], f"uses {listed(t.text for t in line)} here, in the {kind} {name.text}"


def _disjuncts(uses: _Uses) -> Iterator[tuple[Token, str]]:
    """Only of disjunctions that some sentence comes to: the others follow from these."""
    written: dict[tuple[Spot, int], Disjunct] = {}
    used: set[tuple[Spot, int]] = set()
    for step, rows in uses.items():
        for block in (block for program in step.programs for block in program.blocks()):
            for label in block.labels:
                written.setdefault((label.opener, label.number), label)
        for choices in map(iter, rows):
            taken = [block for program in step.programs for block in program.taken(choices)]
            used.update((label.opener, label.number) for block in taken for label in block.labels)
    reached = {opener for opener, _ in used}
    for key, disjunct in written.items():
        if key not in used and disjunct.opener in reached and not is_in_library(key[0].file):
            yield disjunct.origin.at, _use_of(disjunct)


def _use_of(disjunct: Disjunct) -> str:
    origin = disjunct.origin
    owner = f" of the template {origin.calls[-1].text}" if origin.calls else ""
    if disjunct.path is not None:
        return f"takes the path {disjunct.path} here"
    if not origin.tokens:
        return f"goes without this optional part{owner}"
    return f"uses disjunct {disjunct.number + 1}{owner or f': `{origin.text}`'}"
