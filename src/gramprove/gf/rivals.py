"""Whether a sentence would reveal a wrong inherent parameter, such as a noun's gender.

The *rivals* of a concrete category are the others of its category; a set of them is an integer with
one bit for each. A sentence *tells* a subtree from a rival if it would read otherwise, were the
subtree of that concrete category with the same strings.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property

from gramprove.gf import text
from gramprove.gf.derivation import Node, Path, sentence_fields
from gramprove.gf.pmcfg import Concrete, Production, Rule, bits

_MOST_VARIANTS = 8
_MOST_GAPS = 2000
_MOST_PLACES_REMEMBERED = 100_000

_Frame = tuple[str | int, ...]
"""A sentence with gaps: raw strings, and the fields of the subtree that go between them."""
_Version = tuple[Rule, int]
"""A concrete function and the fid that it gives."""
_Strings = Sequence[str] | Mapping[int, str]


class Row:
    """The versions of a function as one argument runs through its category, the others fixed."""

    def __init__(self, versions: dict[_Version, int]) -> None:
        self.versions = versions
        """Each with the argument's concrete categories that choose it."""

    @cached_property
    def by_rule(self) -> dict[Rule, int]:
        found: dict[Rule, int] = defaultdict(int)
        for (rule, _), chosen_by in self.versions.items():
            found[rule] |= chosen_by
        return found

    @cached_property
    def by_rival(self) -> dict[int, list[_Version]]:
        found = defaultdict(list)
        for version, chosen_by in self.versions.items():
            for rival in bits(chosen_by):
                found[rival].append(version)
        return dict(found)


class Place:
    """A hole in a sentence: what the sentence is for each concrete category that may fill it."""

    def __init__(
        self,
        rivals: Rivals,
        row: Row,
        own: Rule,
        above: Place | None,
        tables: list[_Strings | None],
    ) -> None:
        """`tables` has the strings of each argument, and None for the hole."""
        self._rivals = rivals
        self._row = row
        self._above = above
        self._tables = tables
        self._composed: dict[tuple[_Frame, Rule], _Frame] = {}
        self._frames: dict[int, list[_Frame]] = {}
        self.own: _Frame = self._compose(above.own if above else (0,), own)

    def _compose(self, outer: _Frame, rule: Rule) -> _Frame:
        frame = self._composed.get((outer, rule))
        if frame is None:
            parts: list[str | int] = []
            run = ""
            for part in outer:
                for symbol in (part,) if isinstance(part, str) else rule.sequences[part].symbols:
                    if isinstance(symbol, str):
                        run += symbol
                    elif (table := self._tables[symbol[0]]) is not None:
                        run += table[symbol[1]]
                    else:
                        parts += (run, symbol[1])
                        run = ""
                if len(parts) > _MOST_GAPS or len(run) > text.MAX_FIELD_CHARACTERS:
                    # Only a grammar that copies strings again and again gets here.
                    parts, run = [], text.NON_EXIST
                    break
            frame = self._composed[outer, rule] = (*parts, run)
        return frame

    def _frames_of(self, version: _Version) -> list[_Frame]:
        rule, result = version
        outer = self._above._frames_for(result) if self._above else [(0,)]
        return [self._compose(frame, rule) for frame in outer]

    def _frames_for(self, fid: int) -> list[_Frame]:
        if fid not in self._frames:
            versions = self._row.by_rival.get(self._rivals.index[fid], ())
            frames = dict.fromkeys(frame for each in versions for frame in self._frames_of(each))
            self._frames[fid] = list(frames)[:_MOST_VARIANTS]
        return self._frames[fid]

    @cached_property
    def _others(self) -> tuple[dict[_Frame, int], int]:
        """The frames that are not the place's own with their rivals, and the rivals of its own."""
        found: dict[_Frame, int] = defaultdict(int)
        for version, chosen_by in self._row.versions.items():
            for frame in self._frames_of(version):
                found[frame] |= chosen_by
        return found, found.pop(self.own, 0)

    def tells(self, strings: _Strings, wanted: int = -1) -> int:
        """The wanted rivals that a subtree with these strings is told from here."""
        others, alike = self._others
        told = 0
        own = None
        for frame, rivals in others.items():
            if rivals & wanted & ~alike:
                if own is None and (own := self._sentence(self.own, strings)) is None:
                    return 0
                if self._sentence(frame, strings) == own:
                    alike |= rivals
                else:
                    told |= rivals
        return told & wanted & ~alike

    def _sentence(self, frame: _Frame, strings: _Strings) -> str | None:
        raw = "".join([part if isinstance(part, str) else strings[part] for part in frame])
        return text.finish(raw, self._rivals.concrete.pres)


class Rivals:
    def __init__(self, concrete: Concrete) -> None:
        self.concrete = concrete
        self.index = {
            fid: index
            for category in concrete.categories
            for index, fid in enumerate(concrete.fids(category))
        }
        """The bit of each ordinary fid."""
        self._accepted: dict[int, int] = {}
        self._takers: dict[tuple[str, int], dict[int, set[int]]] = {}
        self._rows: dict[tuple[object, ...], Row] = {}
        self._places: dict[tuple[object, ...], Place] = {}

    def of(self, slot: int) -> int:
        """The concrete categories of the slot's category that it does not accept."""
        count = len(self.concrete.fids(self.concrete.category_of[slot].name))
        return (1 << count) - 1 & ~self._accepts(slot)

    def _accepts(self, slot: int) -> int:
        if slot not in self._accepted:
            self._accepted[slot] = sum(1 << self.index[m] for m in self.concrete.members(slot))
        return self._accepted[slot]

    def row(self, node: Node, position: int) -> Row:
        name = node.production.rule.name
        others = [(d, a.production.result) for d, a in enumerate(node.arguments) if d != position]
        row = self._rows.get(key := (name, position, *others))
        if row is None:
            productions = self.concrete.versions[name]
            fitting = [self._taking(name, *other) for other in others]
            versions: dict[_Version, int] = defaultdict(int)
            for number in sorted(set.intersection(*fitting)) if others else range(len(productions)):
                each = productions[number]
                versions[each.rule, each.result] |= self._accepts(each.arguments[position])
            row = self._rows[key] = Row(versions)
        return row

    def _taking(self, function: str, position: int, fid: int) -> set[int]:
        """The numbers of the function's productions that accept the fid there."""
        takers = self._takers.get((function, position))
        if takers is None:
            takers = self._takers[function, position] = defaultdict(set)
            for number, production in enumerate(self.concrete.versions[function]):
                takers[production.arguments[position]].add(number)
        return set().union(*[takers[slot] for slot in self.concrete.slots(fid) if slot in takers])

    def top(self, fid: int) -> Place:
        """The place of a whole tree."""
        if (fid,) not in self._places:
            versions: dict[_Version, int] = defaultdict(int)
            for other in self.concrete.fids(self.concrete.category_of[fid].name):
                versions[self.concrete.linref(other), 0] |= 1 << self.index[other]
            self._places[fid,] = Place(self, Row(versions), self.concrete.linref(fid), None, [None])
        return self._places[fid,]

    def below(self, above: Place, node: Node, position: int) -> Place:
        """The place of one argument of the node that stands in `above`."""
        given = node.arguments
        key = (above, node.production.rule, position, given[:position], given[position + 1 :])
        place = self._places.get(key)
        if place is None:
            if len(self._places) > _MOST_PLACES_REMEMBERED:
                self._places.clear()
            tables: list[_Strings | None] = [
                None if d == position else argument.strings() for d, argument in enumerate(given)
            ]
            row = self.row(node, position)
            place = self._places[key] = Place(self, row, node.production.rule, above, tables)
        return place

    def place(self, root: Node, path: Path) -> Place:
        place = self.top(root.production.result)
        for position in path:
            place = self.below(place, root, position)
            root = root.arguments[position]
        return place

    def told(self, root: Node, path: Path, wanted: int = -1) -> int:
        """The wanted rivals that the tree's sentence tells one of its subtrees from."""
        return self.place(root, path).tells(root.at(path).strings(), wanted)

    def told_in(
        self, root: Node, wanted: Callable[[Production], int | None]
    ) -> Iterator[tuple[Production, int]]:
        """The same for each production in the tree that is told from a rival wanted for it."""
        for path, node, _ in root.walk(sentence_fields(self.concrete, root.production.result)):
            production = node.production.origin or node.production
            if (rivals := wanted(production)) and (told := self.told(root, path, rivals)):
                yield production, told
