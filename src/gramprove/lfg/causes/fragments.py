"""A sentence that the rules give no tree: its pieces, where parsing stops, and what would help."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from gramprove.lfg.backbone import Backbone
from gramprove.lfg.budget import Budget, OverBudgetError
from gramprove.lfg.causes.cause import Cause
from gramprove.lfg.chart import Chart
from gramprove.lfg.places import Place, listed, place_of, position_of
from gramprove.lfg.solver.steps import Step
from gramprove.lfg.words import Lattice, Word

MAX_REPAIRS = 3


class _Repair(NamedTuple):
    token: int
    categories: list[str]
    dispensable: bool


class Fragments:
    """`chart` is that of the whole sentence, under `root`."""

    def __init__(
        self, backbone: Backbone, lattice: Lattice, root: str, chart: Chart, budget: Budget
    ) -> None:
        self._backbone, self._lattice, self._root = backbone, lattice, root
        self._chart, self._budget = chart, budget
        self._everything = Chart(backbone, lattice, None, frozenset(), budget)

    def cause(self, word_categories: list[str], known: frozenset[str]) -> Cause:
        tokens, stop = self._lattice.tokens, self._stop()
        expected = [c for at, c in self._chart.waiting if at == self._lattice.starts[stop]]
        expected = [category for category in expected if category in known]
        stand_ins = [Step((), None, category) for category in word_categories]
        repairs: list[_Repair] = []
        missing: list[str] = []
        with suppress(OverBudgetError):
            missing = self._fitting(_with_gap(self._lattice, stop, stand_ins))
            for repair in self._repairs(stop, stand_ins):
                repairs.append(repair)
                if len(repairs) == MAX_REPAIRS:
                    break
        clauses = [
            f"the largest constituents are {' '.join(self._largest())}",
            self._stopping(stop, expected),
            *self._advice(stop, repairs, missing),
        ]
        blamed = [*([stop] if stop < len(tokens) else []), *(repair.token for repair in repairs)]
        places = [place for i in blamed or [stop - 1] for place in self._entries(i)]
        places += self._waiting_rule(stop, expected)
        words = tuple(dict.fromkeys(tokens[index] for index in blamed))
        return Cause("no-tree", tuple(clauses), tuple(dict.fromkeys(places)), words)

    def _stop(self) -> int:
        """The first token that no tree can have after those before it."""
        reached = {position for position, _ in self._chart.waiting}
        for position, constituents in self._chart.ending.items():
            if any((category, item.start) == (self._root, 0) for category, item in constituents):
                reached.add(position)
        return max(i for i, start in enumerate(self._lattice.starts) if not i or start in reached)

    def _categories(self, first: int, stop: int) -> list[str]:
        """Of the constituents over these tokens, those that are not built on one another."""
        starts = self._lattice.starts
        spanning = [
            pair for pair in self._everything.ending[starts[stop]] if pair[1].start == starts[first]
        ]
        items = {item for _, item in spanning}
        lowest = (
            category
            for category, whole in spanning
            if any(
                part is None or any(mother or last not in items for mother, _, last in part.ways)
                for part, _, _ in whole.ways
            )
        )
        return list(dict.fromkeys(lowest))

    def _largest(self) -> list[str]:
        """The fewest constituents that cover the sentence."""
        lattice = self._lattice
        index_at = {position: index for index, position in enumerate(lattice.starts)}
        covers: list[list[int]] = [[0]]
        for stop, position in enumerate(lattice.starts[1:], 1):
            found = (index_at.get(item.start) for _, item in self._everything.ending[position])
            firsts = {stop - 1, *(first for first in found if first is not None)}
            covers.append([*min((covers[i] for i in sorted(firsts)[::-1]), key=len), stop])
        return [
            f"{'/'.join(self._categories(i, j)[:3]) or '?'}({lattice.text(range(i, j))})"
            for i, j in zip(covers[-1], covers[-1][1:], strict=False)
        ]

    def _word(self, index: int) -> str:
        token = self._lattice.tokens[index]
        return f"`{token}`" + f" (word {index + 1})" * (self._lattice.tokens.count(token) > 1)

    def _stopping(self, stop: int, expected: list[str]) -> str:
        wanted = f", where the rules expect {listed(expected)}" if expected else ""
        if stop == len(self._lattice.tokens):
            return f"parsing stops at the end of the sentence{wanted}"
        words = [word for word in self._lattice.words if word.tokens.start == stop]
        analyses = [f"`{' '.join(word.analysis)}`" for word in words if word.analysis]
        if analyses and not self._categories(stop, stop + 1):
            wanted = f", since no rule puts together {listed(analyses)}"
        elif not stop:
            wanted = f", with which no {self._root} can begin"
        return f"parsing stops at {self._word(stop)}{wanted or f', after a whole {self._root}'}"

    def _advice(self, stop: int, repairs: list[_Repair], missing: list[str]) -> Iterator[str]:
        ways = []
        for index, categories, dispensable in repairs:
            fates = ["left out"] * dispensable + (
                [listed(categories, most=4)] if categories else []
            )
            ways.append(f"{self._word(index)} were {', or '.join(fates)}")
        if missing:
            is_last = stop == len(self._lattice.tokens)
            where = "at the end" if is_last else f"before {self._word(stop)}"
            ways.insert(0 if is_last else len(ways), f"{listed(missing, most=4)} stood {where}")
        for number, way in enumerate(ways):
            yield f"or if {way}" if number else f"there would be a tree if {way}"

    def _repairs(self, stop: int, stand_ins: list[Step]) -> Iterator[_Repair]:
        """No change after the stop can help."""
        for index in reversed(range(min(stop + 1, len(self._lattice.tokens)))):
            is_word = any(map(str.isalnum, self._lattice.tokens[index]))
            changed = _with_stand_ins(self._lattice, index, stand_ins)
            categories = self._fitting(changed) if is_word else []
            dispensable = bool(self._parsed(_without(self._lattice, index)).roots)
            if categories or dispensable:
                yield _Repair(index, categories, dispensable)

    def _parsed(self, lattice: Lattice) -> Chart:
        self._budget.spend(len(lattice.words))
        return Chart(self._backbone, lattice, self._root, frozenset(), self._budget)

    def _fitting(self, lattice: Lattice) -> list[str]:
        """The categories of the stand-ins that are in some tree."""
        used = (last for item in self._parsed(lattice).useful_items() for _, _, last in item.ways)
        return sorted({str(w.step.category) for w in used if isinstance(w, Word) and not w.text})

    def _entries(self, index: int) -> Iterator[Place]:
        lattice = self._lattice
        words = (w for w in lattice.words if index in w.tokens and w.start in lattice.starts)
        for word in words:
            if entry := word.step.entry:
                message = f"{word.text}: {entry.category}"
                yield place_of(entry.at, message, lattice.text(word.tokens))

    def _waiting_rule(self, stop: int, expected: list[str]) -> list[Place]:
        """The longest unfinished constituent."""
        position = self._lattice.starts[stop]
        waiting = [(c, *pair) for c in expected for pair in self._chart.waiting[position, c]]
        if not waiting:
            return []
        category, _, state = min(waiting, key=lambda each: each[1].start)
        at = position_of(state.arcs[category][0][0].symbols[-1])
        return [place_of(at, f"the rule for {state.category}: {category} comes next")] if at else []


def _others(lattice: Lattice, index: int) -> list[Word]:
    return [word for word in lattice.words if index not in word.tokens]


def _with_stand_ins(lattice: Lattice, index: int, stand_ins: list[Step]) -> Lattice:
    start, end = lattice.starts[index : index + 2]
    new = [Word(start, end, "", step, range(0)) for step in stand_ins]
    return replace(lattice, words=_others(lattice, index) + new)


def _without(lattice: Lattice, index: int) -> Lattice:
    start, end = lattice.starts[index : index + 2]
    return _shifted(replace(lattice, words=_others(lattice, index)), end, start - end)


def _with_gap(lattice: Lattice, index: int, stand_ins: list[Step]) -> Lattice:
    start = lattice.starts[index]
    kept = [word for word in lattice.words if not word.start < start < word.end]
    wider = _shifted(replace(lattice, words=kept), start, 1)
    wider.words += (Word(start, start + 1, "", step, range(0)) for step in stand_ins)
    return wider


def _shifted(lattice: Lattice, position: int, by: int) -> Lattice:
    """The words from a position on are moved. Only the chart can use the result."""
    words = [
        word._replace(start=word.start + by, end=word.end + by) if word.start >= position else word
        for word in lattice.words
    ]
    return replace(lattice, words=words, end=lattice.end + by)
