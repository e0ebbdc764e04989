"""Differences, put under the function that caused them, and grouped by their edit."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher

from gramprove.gf.changes.functions import Change, changes_shown
from gramprove.gf.grammar import Grammar
from gramprove.gf.linearizer import Linearizer
from gramprove.gf.trees import parse_tree

_Edit = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Difference:
    """A tree whose sentences differ. Each side lists its variants."""

    function: str
    tree: str
    old: tuple[str, ...]
    new: tuple[str, ...]
    translations: Mapping[str, str | None]

    def sentences(self) -> tuple[str | None, str | None]:
        """An old and a new one, None for no form. Best is a variant that the other lacks."""
        return (
            min(self.old, key=self.new.__contains__, default=None),
            min(self.new, key=self.old.__contains__, default=None),
        )


@dataclass(frozen=True)
class ChangedFunction:
    """A function that compiles to something else, and the sentences that differ because of it."""

    function: str
    kinds: tuple[str, ...]
    """What differs: its `strings`, its inherent `parameters`, or that it has a `linearization`."""
    edits: list[list[Difference]]
    """Sentences that differ in the same words stand together. The shortest come first."""

    @property
    def count(self) -> int:
        return sum(map(len, self.edits))


def by_cause(
    new: Grammar, changes: dict[str, Change], differences: Iterable[Difference], linref: str | None
) -> list[ChangedFunction]:
    """Every changed function, those with most sentences first.

    A sentence with two changed functions goes to one that is known to change sentences by itself,
    unless its edit is new. `linref` names a changed way of making sentences of whole trees.
    """
    linearizer = Linearizer(new.abstract, new.source)
    caused: dict[str, dict[_Edit, list[Difference]]] = defaultdict(dict)
    found = []
    for each in sorted(differences, key=_length):
        tree = parse_tree(each.tree)
        roots = linearizer.derivations(tree)
        shown = {name for root in roots for name in changes_shown(root, new, changes)}
        present = {subtree.head for subtree in tree.subtrees()} & changes.keys()
        found.append((sorted(shown or ({linref} if linref else present or {each.function})), each))
    for suspects, each in sorted(found, key=lambda pair: len(pair[0]) > 1):
        edit = _edit(each)
        cause = min(
            suspects, key=lambda f: (edit not in caused[f], f != each.function, not caused[f])
        )
        caused[cause].setdefault(edit, []).append(each)
    functions = [
        ChangedFunction(
            name,
            tuple(sorted(changes[name].kinds)) if name in changes else ("strings",),
            list(caused[name].values()),
        )
        for name in dict.fromkeys([*changes, *caused])
    ]
    return sorted(functions, key=lambda changed: -changed.count)


def _length(difference: Difference) -> tuple[int, int]:
    words = max(len((sentence or "").split()) for sentence in difference.sentences())
    return words, difference.tree.count(" ")


def _edit(difference: Difference) -> _Edit:
    old, new = ((sentence or "").split() for sentence in difference.sentences())
    steps = SequenceMatcher(None, old, new).get_opcodes()
    return tuple(
        (" ".join(old[a:b]), " ".join(new[c:d])) for kind, a, b, c, d in steps if kind != "equal"
    )
