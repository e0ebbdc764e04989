"""Arguments whose words are missing from a sentence, and the functions that lose them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gramprove.gf import text
from gramprove.gf.derivation import Node
from gramprove.gf.pmcfg import Production, bits
from gramprove.gf.suite.cases import Planner
from gramprove.gf.suite.contexts import Context
from gramprove.gf.suite.repair import well_typed


class Loss(NamedTuple):
    function: str
    position: int
    fields: tuple[str, ...] = ()
    """If the function drops only a part of its argument, the fields that hold it."""


class Erasure(NamedTuple):
    loss: Loss
    always: bool
    """No version of the function puts anything of the argument into any field."""
    argument: Node
    """The subtree whose words are missing."""
    example: Node


def erasures(planner: Planner) -> list[Erasure]:
    """One for each function and argument that is to blame, with the smallest example met."""
    search = _Search(planner)
    found: dict[tuple[str, int], Erasure] = {}
    for function in planner.abstract.functions:
        versions = planner.concrete.versions.get(function, [])
        versions = list(filter(planner.examples.is_productive, versions))
        for position in range(len(versions[0].arguments)) if versions else ():
            always = not any(_carriers(production, position, -1) for production in versions)
            for production in versions:
                for erasure in search.erasures(production, position, always):
                    key = erasure.loss[:2]
                    found[key] = min(found.get(key, erasure), erasure, key=_rank)
    order = {function: number for number, function in enumerate(planner.abstract.functions)}
    return [found[key] for key in sorted(found, key=lambda key: (order[key[0]], key[1]))]


def _rank(erasure: Erasure) -> tuple[bool, int]:
    return bool(erasure.loss.fields), erasure.example.size


def _carriers(production: Production, position: int, sources: int) -> int:
    """The fields of the result that hold any of these fields of an argument."""
    return sum(
        1 << k
        for k, sequence in enumerate(production.rule.sequences)
        if any(d == position and sources >> source & 1 for d, source in sequence.references)
    )


class _Search:
    def __init__(self, planner: Planner) -> None:
        self._planner = planner
        self._examples = planner.examples
        self._losing: dict[tuple[int, int], dict[Loss | None, list[Context]]] = {}
        self._carried: dict[tuple[object, int, int], int] = {}

    def erasures(self, production: Production, position: int, always: bool) -> Iterator[Erasure]:
        """Trees whose sentences show the production, but no word of this argument."""
        trees = self._examples.trees(production.arguments[position])
        # An argument without any string, such as a tense, does its work through parameters.
        argument = next((t for t in trees if any(text.TOKEN in s for s in t.table())), None)
        if argument is None or not production.rule.sequences:
            return
        own = Loss(production.rule.name, position)
        losing = self._contexts_losing(production.result, self._carriers(production, position, -1))
        for loss, contexts in losing.items():
            examples = (self._example(production, position, argument, each) for each in contexts)
            if example := next(filter(None, examples), None):
                yield Erasure(loss or own, always and not loss, *example)
        if always and not losing and (plain := self._examples.plainest(production, 0)):
            yield Erasure(own, always, argument, plain.replace((position,), argument))

    def _carriers(self, production: Production, position: int, sources: int) -> int:
        key = (production.rule, position, sources)
        if key not in self._carried:
            self._carried[key] = _carriers(production, position, sources)
        return self._carried[key]

    def _example(
        self, production: Production, position: int, argument: Node, context: Context
    ) -> tuple[Node, Node] | None:
        examples = self._examples
        if not (plain := examples.plainest(production, context.visible)):
            return None
        others = (each for d, each in enumerate(plain.arguments) if d != position)
        taken = {word for each in others for word in each.words()}
        varied = examples.vary(argument, production.arguments[position], taken)
        path = (*context.path(), position)
        whole = context.fill(plain.replace((position,), varied), examples)
        tree = well_typed(whole, path, self._planner.abstract, examples)
        return (tree.at(path), tree) if tree else None

    def _contexts_losing(self, fid: int, carriers: int) -> dict[Loss | None, list[Context]]:
        """Those that show the fid but none of these fields, by culprit; None is the fid's maker."""
        if (fid, carriers) not in self._losing:
            contexts = self._planner.contexts
            found: dict[Loss | None, list[Context]] = {}
            losing = [c for c in contexts.all(fid) if c.visible and not c.visible & carriers]
            if losing and carriers:
                # Two functions that drop the same field give one context in that list.
                losing += contexts.in_each_parent(fid, lambda shown: shown and not shown & carriers)
            for context in losing:
                found.setdefault(self._culprit(fid, carriers, context), []).append(context)
            self._losing[fid, carriers] = found
        return self._losing[fid, carriers]

    def _culprit(self, fid: int, carriers: int, context: Context) -> Loss | None:
        """Follows the lost words upwards, for as long as they are in a part of their own."""
        loss = None
        while carriers and context.parent and context.around:
            if not self._is_separate_part(fid, carriers, context.visible):
                break
            production = context.around.production
            labels = self._planner.concrete.category_of[fid].labels
            parts = dict.fromkeys(_part(labels[k]) for k in bits(carriers))
            loss = Loss(production.rule.name, context.position, tuple(parts))
            carriers = self._carriers(production, context.position, carriers)
            fid, context = production.result, context.parent
        return loss

    def _is_separate_part(self, fid: int, carriers: int, visible: int) -> bool:
        """Whether the carriers belong beside the visible fields, and are not other forms of them.

        A verb's clause is such a part, since it shows beside each form of the verb. A plural is
        not: whoever made the singular and the plural had to put the words into both.
        """
        labels = self._planner.concrete.category_of[fid].labels

        def parts(fields: int) -> set[str]:
            return {_part(labels[k]) for k in bits(fields)}

        shown = parts(visible)
        if shown & parts(carriers):
            return False
        good = [parts(c.visible) for c in self._planner.contexts.all(fid) if c.visible & carriers]
        return any(shown < each for each in good) or all(len(shown) < len(each) for each in good)


def _part(label: str) -> str:
    """The field of the record, without the parameters of a table in it."""
    return label.partition(" ")[0]
