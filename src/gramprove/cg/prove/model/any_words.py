"""What no word can be like, whatever the lexicon."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from gramprove.cg.semantics.atoms import Atom, Place
from gramprove.cg.semantics.spelling import atom_of, rule_out
from gramprove.cg.semantics.vocabulary import Conflict, Demand


class AnyWords:
    """Any combination of tags is a possible reading.

    If `ordinary`, a cohort has one word form and a reading one lemma. Otherwise a reading may carry
    further ones as tags, as the stream format allows, and reading 0 stands for the word form alone.
    """

    def __init__(self, is_mapping: Callable[[str], bool], *, ordinary: bool) -> None:
        self._is_mapping = is_mapping
        self._ordinary = ordinary

    def refute(self, readings: int, demands: Sequence[Demand]) -> Conflict | None:
        levels: dict[tuple[int, int | None], list[Demand]] = defaultdict(list)
        for demand in demands:
            if demand.atom is not None:
                levels[demand.reading, demand.level].append(demand)
        for (reading, level), group in levels.items():
            wanted, unwanted = by_sign(group)
            together = [[demand] for demand in wanted]
            if level is not None:
                together.append([d for d in wanted if self._is_mapping_atom(atom_of(d))])
                if self._ordinary or reading == 0:
                    together += [at_place(Place.FORM, wanted), at_place(Place.LEMMA, wanted)]
            for each in together:
                if conflict := rule_out(each, unwanted):
                    return conflict
        return None

    def _is_mapping_atom(self, atom: Atom) -> bool:
        return len(atom.literals) == len(atom.tags) and all(map(self._is_mapping, atom.literals))


def by_sign(demands: Iterable[Demand]) -> tuple[list[Demand], list[Demand]]:
    wanted: list[Demand] = []
    unwanted: list[Demand] = []
    for demand in demands:
        if demand.atom is not None:
            (wanted if demand.holds else unwanted).append(demand)
    return wanted, unwanted


def at_place(place: Place, demands: Iterable[Demand]) -> list[Demand]:
    return [demand for demand in demands if atom_of(demand).place is place]
