"""What a suite has still to show, whichever sentences end up showing it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from gramprove.gf.derivation import Node, sentence_fields
from gramprove.gf.pmcfg import Production, bits
from gramprove.gf.rivals import Rivals
from gramprove.gf.suite.cases import Case, Distinctions, distinguishes, record


class Ledger:
    """Starts with all that the given cases show, and is paid off by any tree that shows the same.

    A sparse ledger asks only that each production, and each field of each fid, is shown once,
    and that each production is told from its rivals.
    """

    def __init__(self, cases: Iterable[Case], rivals: Rivals, *, sparse: bool = False) -> None:
        self._rivals = rivals
        self.untold: dict[Production, int] = defaultdict(int)
        """The rivals that each production has still to be told from."""
        self._unshown: dict[Production, int] = defaultdict(int)
        self._distinctions: dict[Production, dict[int, Distinctions]] = defaultdict(dict)
        self._unused: dict[Production, int] = {}
        """Productions to show once, in any of these fields, or anywhere if there are none."""
        self._unshown_of_fid: dict[int, int] = defaultdict(int)
        for case in cases:
            production = case.node.production
            self.untold[production] |= case.told
            if sparse or not case.tested:
                self._unused[production] = self._unused.get(production, 0) | case.tested
                self._unshown_of_fid[production.result] |= case.tested
            else:
                self._unshown[production] |= case.tested
                if production.arguments:
                    record(case, self._distinctions[production])

    def is_open(self, production: Production, visible: int) -> bool:
        """Whether some use of the production with these fields visible could be of value."""
        return bool(self._unshown[production] & visible) or self._is_wanted_once(
            production, visible
        )

    def _is_wanted_once(self, production: Production, visible: int) -> bool:
        fields = self._unused.get(production)
        if fields is not None and (fields & visible or not fields):
            return True
        return bool(self._unshown_of_fid[production.result] & visible)

    def gains(self, node: Node, visible: int) -> bool:
        """Whether the node itself, never mind those below it, would pay anything off."""
        production = node.production
        for field in bits(self._unshown[production] & visible):
            if not node.arguments or not (owed := self._distinctions[production][field]):
                return True
            for (position, source), wanted in owed.items():
                if wanted & distinguishes(node, position, source):
                    return True
        return self._is_wanted_once(production, visible)

    def demands(self, node: Node, visible: int, from_above: Iterable[int]) -> list[dict[int, int]]:
        """For each argument and field, the distinctions that it must go on making.

        They are those wanted for the node, and all within the fields that its parent relies on.
        """
        demands: list[dict[int, int]] = [{} for _ in node.arguments]
        production = node.production
        for field in bits(self._unshown[production] & visible):
            for (position, source), wanted in self._distinctions[production][field].items():
                if made := wanted & node.arguments[position].unlike()[source]:
                    demands[position][source] = demands[position].get(source, 0) | made
        for field in from_above:
            for position, source in production.rule.sequences[field].references:
                demands[position][source] = node.arguments[position].unlike()[source]
        return demands

    def credit(self, node: Node, visible: int) -> bool:
        """Pay off what the node itself shows; true if that was anything."""
        production = node.production
        gained = self._is_wanted_once(production, visible)
        if gained:
            self._unused.pop(production, None)
            self._unshown_of_fid[production.result] &= ~visible
        shown = self._unshown[production] & visible
        for field in bits(shown) if node.arguments else ():
            owed = self._distinctions[production][field]
            for reference, wanted in list(owed.items()):
                if made := wanted & distinguishes(node, *reference):
                    gained = True
                    owed[reference] = wanted ^ made
                    if wanted == made:
                        del owed[reference]
            if owed:
                shown ^= 1 << field
        self._unshown[production] ^= shown
        return gained or bool(shown)

    def wants(self, case: Case) -> bool:
        untold = self.untold[case.node.production]
        return bool(untold & case.told) or self.gains(case.node, case.context.visible)

    def credit_sentence(self, root: Node) -> bool:
        """Pay off all that a whole tree shows and tells."""
        fields = sentence_fields(self._rivals.concrete, root.production.result)
        gained = self.credit_tree(root, fields)
        for production, told in self._rivals.told_in(root, self.untold.get):
            self.untold[production] &= ~told
            gained = True
        return gained

    def credit_tree(self, node: Node, visible: int) -> bool:
        gained = self.credit(node, visible)
        for position, used in enumerate(node.production.uses(visible)):
            gained |= self.credit_tree(node.arguments[position], used)
        return gained
