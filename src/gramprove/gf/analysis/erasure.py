"""Arguments whose words are missing from a sentence."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gramprove.gf import text
from gramprove.gf.derivation import Node
from gramprove.gf.pmcfg import Production
from gramprove.gf.suite.cases import Planner
from gramprove.gf.suite.repair import well_typed


class Erasure(NamedTuple):
    function: str
    position: int
    always: bool
    """No version of the function puts anything of the argument into any field."""
    argument: Node
    example: Node


def erasures(planner: Planner) -> Iterator[Erasure]:
    """One for each function and argument, with the smallest example met."""
    for function in planner.abstract.functions:
        versions = planner.concrete.versions.get(function, [])
        versions = list(filter(planner.examples.is_productive, versions))
        for position in range(len(versions[0].arguments)) if versions else ():
            always = not any(_ever_uses(production, position) for production in versions)
            examples = (_example(planner, production, position, always) for production in versions)
            if found := min(filter(None, examples), key=lambda pair: pair[1].size, default=None):
                yield Erasure(function, position, always, *found)


def _ever_uses(production: Production, position: int) -> bool:
    return bool(production.uses((1 << len(production.rule.sequences)) - 1)[position])


def _example(
    planner: Planner, production: Production, position: int, always: bool
) -> tuple[Node, Node] | None:
    """An argument that has words, and a tree whose sentence shows its parent but none of them."""
    examples = planner.examples
    trees = examples.trees(production.arguments[position])
    # An argument without any string, such as a tense, does its work through parameters.
    argument = next((t for t in trees if any(text.TOKEN in s for s in t.table())), None)
    if argument is None or not production.rule.sequences:
        return None
    contexts = [context for context in planner.contexts.all(production.result) if context.visible]
    for context in contexts:
        if production.uses(context.visible)[position]:
            continue
        if plain := examples.plainest(production, context.visible):
            taken = set(plain.words() - plain.arguments[position].words())
            varied = examples.vary(argument, production.arguments[position], taken)
            node = plain.replace((position,), varied)
            path = (*context.path(), position)
            tree = well_typed(context.fill(node, examples), path, planner.abstract, examples)
            if tree:
                return tree.at(path), tree
    if always and not contexts and (plain := examples.plainest(production, 0)):
        return argument, plain.replace((position,), argument)
    return None
