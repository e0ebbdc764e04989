"""The test cases of one function: its versions, their arguments, and their contexts."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice, permutations

from gramprove.gf.abstract import Abstract
from gramprove.gf.derivation import Node
from gramprove.gf.pmcfg import Concrete, Production, Rule, bits
from gramprove.gf.suite.contexts import Context, Contexts
from gramprove.gf.suite.examples import Examples
from gramprove.gf.suite.repair import well_typed

_TRIES_FOR_A_DIFFERENT_ARGUMENT = 40

_Arguments = tuple[Node, ...]
Distinctions = dict[tuple[int, int], int]
"""For an argument's position and field, what it is told apart from (see `distinguishes`)."""


@dataclass(slots=True, eq=False)
class Case:
    node: Node
    context: Context
    tested: int
    """The fields that the case is there for."""
    repaired: Node | None = None
    """The whole tree, where dependent types have changed the context."""


def distinguishes(node: Node, position: int, field: int) -> int:
    """What a wrong choice in place of an argument's field would be noticed for.

    The low bits are the argument's other fields (see `Node.unlike`). Above them, one bit for
    each argument says that it has something else in the same field.
    """
    argument = node.arguments[position]
    found = argument.unlike()[field]
    if len(node.arguments) > 1:
        table = argument.table()
        bit = 4 << len(table)
        for other in node.arguments:
            strings = other.table()
            if len(strings) == len(table) and strings[field] != table[field]:
                found |= bit
            bit <<= 1
    return found


class Planner:
    def __init__(self, abstract: Abstract, concrete: Concrete, start: str) -> None:
        self.abstract = abstract
        self.concrete = concrete
        self.examples = Examples(abstract, concrete)
        self.contexts = Contexts(self.examples, start)
        self._arguments: dict[tuple[tuple[int, ...], ...], list[_Arguments]] = {}

    def whole(self, case: Case) -> Node:
        return case.repaired or case.context.fill(case.node, self.examples)

    def cases(self, function: str, on_pruned: Callable[[Case], None] | None = None) -> list[Case]:
        """The function's cases, without those that another of its versions makes needless."""
        by_rule: dict[Rule, list[Production]] = {}
        for production in self.concrete.versions.get(function, ()):
            if self.examples.is_productive(production):
                by_rule.setdefault(production.rule, []).append(production)
        kept: list[Case] = []
        for productions in by_rule.values():
            seen: dict[int, Distinctions] = {}
            for production in productions:
                cases = self._version_cases(production)
                if len(productions) > 1:
                    cases = self._prune(cases, seen, on_pruned)
                kept += cases
        return kept

    def cases_of_tree(self, node: Node) -> list[Case]:
        """The given tree in each of its contexts."""
        return self._in_contexts(
            node.production.result, lambda _, visible: [] if node.gaps() & visible else [node]
        )

    def _version_cases(self, production: Production) -> list[Case]:
        nodes: dict[_Arguments, Node] = {}

        def applications(tested: int, visible: int) -> list[Node]:
            if production.rule.gaps & visible:
                return []
            return [
                nodes.get(given) or nodes.setdefault(given, self.examples.apply(production, given))
                for given in self._argument_lists(production, tested, visible)
            ]

        cases = self._in_contexts(production.result, applications)
        if len(nodes) > 1:
            rank = {node: index for index, node in enumerate(nodes.values())}
            cases.sort(key=lambda case: rank.get(case.node, len(rank)))
        return cases

    def _in_contexts(self, fid: int, nodes_for: Callable[[int, int], list[Node]]) -> list[Case]:
        cases = []
        unshown = 0
        for context, tested in self.contexts.cover(fid):
            found = self._typed(nodes_for(tested, context.visible), context, tested)
            cases += found
            unshown |= 0 if found else tested
        # A missing form spoils the sentence for the fields beside it, which get another chance.
        for context in self.contexts.all(fid) if unshown else ():
            if (tested := context.visible & unshown) or not (cases or context.visible):
                found = self._typed(nodes_for(tested, context.visible), context, tested)
                cases += found
                unshown &= ~tested if found else -1
        return cases

    def _typed(self, nodes: list[Node], context: Context, tested: int) -> list[Case]:
        if not self.abstract.dependent:
            return [Case(node, context, tested) for node in nodes]
        path = context.path()
        trees = (context.fill(node, self.examples) for node in nodes)
        repaired = (well_typed(tree, path, self.abstract, self.examples) for tree in trees)
        return [Case(tree.at(path), context, tested, tree) for tree in repaired if tree]

    def _argument_lists(
        self, production: Production, tested: int, visible: int
    ) -> list[_Arguments]:
        slots = production.arguments
        if not slots:
            return [()]
        key = (slots, production.uses(tested), production.uses(visible))
        if key not in self._arguments:
            picks = list(map(self.examples.telling, *key))
            rounds = max(map(len, picks)) if all(picks) else 0
            lists = [
                self._varied([p[min(i, len(p) - 1)] for p in picks], slots) for i in range(rounds)
            ]
            self._arguments[key] = lists and self._with_unlike_siblings(lists, *key)
        return self._arguments[key]

    def _varied(self, arguments: list[Node], slots: tuple[int, ...]) -> _Arguments:
        varied = self.examples.varied(arguments, slots, set())
        return tuple(
            new if new is old or new.shape() == old.shape() else old
            for new, old in zip(varied, arguments, strict=True)
        )

    def _with_unlike_siblings(
        self,
        lists: list[_Arguments],
        slots: tuple[int, ...],
        tested: tuple[int, ...],
        visible: tuple[int, ...],
    ) -> list[_Arguments]:
        """Add lists until two arguments of one category could not be swapped unnoticed."""
        category_of = self.concrete.category_of
        for one, other in permutations(range(len(slots)), 2):
            if category_of[slots[one]] is not category_of[slots[other]]:
                continue
            for field in bits(tested[one]):
                if any(a[one].table()[field] != a[other].table()[field] for a in lists):
                    continue
                for changed in self._changes(lists[0], (other, one), slots, visible):
                    if changed[one].table()[field] != changed[other].table()[field]:
                        if _subsumes(changed, lists[0]):
                            lists[0] = changed
                        else:
                            lists.append(changed)
                        break
        return lists

    def _changes(
        self,
        arguments: _Arguments,
        positions: tuple[int, int],
        slots: tuple[int, ...],
        visible: tuple[int, ...],
    ) -> Iterator[_Arguments]:
        for position in positions:
            others = self.examples.alternatives(slots[position], visible[position])
            for other in islice(others, _TRIES_FOR_A_DIFFERENT_ARGUMENT):
                yield (*arguments[:position], other, *arguments[position + 1 :])

    def _prune(
        self,
        cases: list[Case],
        seen: dict[int, Distinctions],
        on_pruned: Callable[[Case], None] | None,
    ) -> list[Case]:
        """Versions that share a concrete function differ only in their categories.

        What one has shown, the next need not show again. Still, each version keeps a case, and
        the first production of a category keeps them all, since they also test its contexts.
        """
        if not cases:
            return []
        production = cases[0].node.production
        kept = [case for case in cases if record(case, seen)] or cases[:1]
        if production is self.examples.productions[production.result][0]:
            return cases
        if on_pruned:
            for case in cases:
                if case not in kept:
                    on_pruned(case)
        return kept


def record(case: Case, seen: dict[int, Distinctions]) -> bool:
    """Add what the case shows of each tested field; true if any of it is new."""
    node = case.node
    sequences = node.production.rule.sequences
    is_new = False
    for field in bits(case.tested):
        if field not in seen:
            seen[field] = {}
            is_new = True
        known = seen[field]
        for reference in sequences[field].references:
            before = known.get(reference, 0)
            known[reference] = after = before | distinguishes(node, *reference)
            is_new |= after != before
    return is_new


def _subsumes(new: _Arguments, old: _Arguments) -> bool:
    """Whether every two strings that differ in `old` also differ in `new`."""
    strings = [[s for node in nodes for s in node.table()] + [""] for nodes in (new, old)]
    return len(set(zip(*strings, strict=True))) == len(set(strings[0]))
