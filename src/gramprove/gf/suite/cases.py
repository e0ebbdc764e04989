"""The test cases of one function: its versions, their arguments, and their contexts."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, permutations

from gramprove.gf.abstract import Abstract
from gramprove.gf.derivation import Node
from gramprove.gf.pmcfg import Concrete, Production, Rule, bits
from gramprove.gf.rivals import Rivals
from gramprove.gf.suite.contexts import Context, Contexts
from gramprove.gf.suite.examples import Examples
from gramprove.gf.suite.plainness import Plainness, Taste
from gramprove.gf.suite.probes import Probes
from gramprove.gf.suite.repair import well_typed

_TRIES_FOR_A_DIFFERENT_ARGUMENT = 40
_CASES_ASKED_ABOUT_RIVALS = 12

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
    """The whole tree, where it is not just the context around the node."""
    told: int = 0
    """The rivals of the node's concrete category that the case is there to tell it from."""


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
    def __init__(
        self, abstract: Abstract, concrete: Concrete, start: str, taste: Taste | None = None
    ) -> None:
        self.abstract = abstract
        self.concrete = concrete
        self.rivals = Rivals(concrete)
        self.taste = taste = taste or Taste()
        if taste.excluded:
            kept = [p for p in concrete.productions if p.rule.name not in taste.excluded]
            concrete = replace(concrete, productions=kept)
        self.examples = Examples(abstract, concrete, Plainness(concrete, start, taste))
        self.contexts = Contexts(self.examples, start)
        self._arguments: dict[tuple[tuple[int, ...], ...], list[_Arguments]] = {}

    @cached_property
    def _probes(self) -> Probes:
        return Probes(self.examples, self.contexts, self.rivals)

    def telling_contexts(self, fid: int) -> list[Context]:
        return [probe.context for probe in self._probes.of(fid, -1)]

    def whole(self, case: Case) -> Node:
        return case.repaired or case.context.fill(case.node, self.examples)

    def cases(
        self,
        function: str,
        on_pruned: Callable[[Case], None] | None = None,
        *,
        rivals: Mapping[Production, int] | None = None,
    ) -> list[Case]:
        """The function's cases, without those that another of its versions makes needless.

        With `rivals`, only these productions are told from their rivals, and only from these.
        """
        by_rule: dict[Rule, list[Production]] = {}
        for production in self.examples.concrete.versions.get(function, ()):
            if self.examples.is_productive(production):
                by_rule.setdefault(production.rule, []).append(production)
        kept: list[Case] = []
        for productions in by_rule.values():
            seen: dict[int, Distinctions] = {}
            for production in productions:
                cases = self._version_cases(production)
                if len(productions) > 1:
                    cases = self._prune(cases, seen, on_pruned)
                wanted = -1 if rivals is None else rivals.get(production, 0)
                kept += self._with_parameters(production, cases, wanted)
        return kept

    def all_cases(self) -> list[Case]:
        return [case for function in self.abstract.functions for case in self.cases(function)]

    def cases_of_tree(self, node: Node) -> list[Case]:
        """The given tree in each of its contexts."""
        cases = self._in_contexts(
            node.production.result, lambda _, visible: [] if node.gaps() & visible else [node]
        )
        return self._with_parameters(node.production, cases, -1, node)

    def _with_parameters(
        self, production: Production, cases: list[Case], wanted: int, given: Node | None = None
    ) -> list[Case]:
        """Add cases until the production is told from every wanted rival that a probe can tell."""
        owed = wanted & self.rivals.of(production.result)
        if not owed or not (probes := self._probes.of(production.result, owed)):
            return cases
        for case in cases[:_CASES_ASKED_ABOUT_RIVALS]:
            if owed:
                case.told = self.rivals.told(self.whole(case), case.context.path(), owed)
                owed ^= case.told
        offers: list[Case] = []
        for context, promised in probes:
            if promised & owed:
                nodes = [given] if given else self._probed_nodes(production, context.visible)
                offers += self._telling(nodes, context, owed, promised & owed)
        added = []
        while offers := [case for case in offers if case.told & owed]:
            best = min(offers, key=lambda c: (c.context.cost.avoided, -(c.told & owed).bit_count()))
            added.append(best)
            owed &= ~best.told
        if given or not production.arguments:
            # A word need not be read in a second sentence for a form that these show.
            cases = [case for case in cases if case.told or not _hand_over(case, added)]
        return cases + added

    def _probed_nodes(self, production: Production, visible: int) -> Iterator[Node]:
        """With the plainest arguments, then with those whose fields differ."""
        if plainest := self.examples.plainest(production, visible):
            varied = self._varied(list(plainest.arguments), production.arguments)
            yield self.examples.apply(production, varied)
            everything = (1 << len(production.rule.sequences)) - 1
            lists = self._argument_lists(production, everything, visible)
            yield from (Node(production, arguments) for arguments in lists if arguments)

    def _telling(
        self, nodes: Iterable[Node], context: Context, wanted: int, promised: int
    ) -> Iterator[Case]:
        """Cases that tell wanted rivals in the context, until the promised ones are told."""
        path = context.path()
        for node in nodes:
            # Other words in the context may hide what its own reveal.
            for vary in (True, False):
                plain = context.fill(node, self.examples, vary=vary)
                tree = well_typed(plain, path, self.abstract, self.examples)
                if tree and (told := self.rivals.told(tree, path, wanted)):
                    yield Case(tree.at(path), context, 0, tree, told)
                    wanted ^= told
                    if not wanted & promised:
                        return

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


def _hand_over(case: Case, others: list[Case]) -> bool:
    """Let one of the others be there for the case's fields, if it shows them."""
    for other in others:
        if not case.tested & ~other.context.visible:
            other.tested |= case.tested
            return True
    return False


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
