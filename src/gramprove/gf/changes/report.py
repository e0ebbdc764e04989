"""Looking for sentences that show each changed function."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from gramprove.collector import without_collector
from gramprove.gf.changes.functions import Change, changes_between, changes_shown
from gramprove.gf.changes.grouping import ChangedFunction, Difference, by_cause
from gramprove.gf.comparison import CategoryChange, Comparer, category_changes, retyped
from gramprove.gf.derivation import Node
from gramprove.gf.generate import planner_for
from gramprove.gf.grammar import Grammar
from gramprove.gf.suite.plainness import Taste

_MOST_OWN_TESTS = 2000
"""Of all changed functions together."""
_FEWEST_OWN_TESTS = 100
"""That each of them may have all the same."""
_MOST_OTHER_TESTS = 4000


@dataclass(frozen=True)
class Diff:
    """What `diff` gives."""

    language: str
    functions: list[ChangedFunction]
    categories: list[CategoryChange]
    added: list[str]
    """Functions that are new, or have a new type."""
    removed: list[str]
    is_counted_fully: bool
    """Otherwise the suite is so large that only part of it was compared."""


@without_collector()
def diff(
    old: Grammar,
    new: Grammar,
    *,
    start: str | None = None,
    prefer: Sequence[str] = (),
    exclude: Sequence[str] = (),
) -> Diff:
    """The functions that changed in the first language, with sentences that show it.

    For `prefer` and `exclude`, see `generate_tests`. A changed function is never excluded.
    """
    start = new.start_category(start)
    taste = Taste.named(new, prefer, exclude)
    comparer = Comparer(old, new)
    changes, linref = changes_between(old, new), comparer.changed_linref(start)
    showable = [function for function, change in changes.items() if change.can_show]
    avoided = frozenset(showable if len(showable) > 1 else taste.excluded & changes.keys())
    taste = taste._replace(avoided=avoided, excluded=taste.excluded.difference(changes))
    differences: list[Difference] = []
    is_whole = True
    if showable or linref:
        search = _Search(new, changes, start, taste, comparer)
        differences += search.own_tests(showable)
        differences += search.other_tests(everything=bool(linref))
        is_whole = search.is_whole
    unshown = set(showable) - {difference.function for difference in differences}
    if unshown and start in old.abstract.categories:
        # A distinction that the new version has lost shows only in the old version's tests.
        reverse = changes_between(new, old)
        search = _Search(old, reverse, start, taste, comparer)
        differences += search.own_tests([name for name in reverse if name in unshown])
    return Diff(
        new.source.name,
        by_cause(new, changes, differences, linref),
        category_changes(old.source, new.source),
        retyped(old, new),
        retyped(new, old),
        is_whole,
    )


class _Search:
    """Goes through the tests of one version."""

    def __init__(
        self,
        grammar: Grammar,
        changes: dict[str, Change],
        start: str,
        taste: Taste,
        comparer: Comparer,
    ) -> None:
        self._grammar = grammar
        self._changes = changes
        self._comparer = comparer
        self._planner = planner_for(grammar, grammar.source, start, taste)
        self.is_whole = True

    def own_tests(self, functions: list[str]) -> Iterator[Difference]:
        planner = self._planner
        for function in functions:
            rivals = {
                production: sum(1 << planner.rivals.index[fid] for fid in fids) or -1
                for production, fids in self._changes[function].former_fids.items()
            }
            roots = map(planner.whole, planner.cases(function, rivals=rivals))
            showing = [root for root in roots if function in self._shown(root)]
            most = max(_MOST_OWN_TESTS // len(functions), _FEWEST_OWN_TESTS)
            if len(showing) > most:
                self.is_whole = False
                # The smallest half of the budget, and the rest evenly, so that all versions occur.
                showing.sort(key=lambda root: root.size)
                showing = showing[: most // 2] + showing[most // 2 :: 2 * len(showing) // most]
            yield from self._differing(function, showing)

    def other_tests(self, *, everything: bool) -> Iterator[Difference]:
        """Those of unchanged functions, in which a changed one fills a place."""
        left = _MOST_OTHER_TESTS
        for function in self._grammar.abstract.functions:
            if left < 0:
                break
            if function not in self._changes:
                cases = self._planner.cases(function, rivals={})
                roots = map(self._planner.whole, cases[:left])
                left -= len(cases)
                yield from self._differing(
                    function, [root for root in roots if everything or self._shown(root)]
                )
        self.is_whole &= left >= 0

    def _shown(self, root: Node) -> set[str]:
        return changes_shown(root, self._grammar, self._changes)

    def _differing(self, function: str, roots: list[Node]) -> Iterator[Difference]:
        return filter(None, (self._comparer.difference(function, root.tree()) for root in roots))
