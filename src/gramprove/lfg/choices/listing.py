"""The choices of a sentence, from its packed forest."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from gramprove.lfg.budget import Budget, OverBudgetError
from gramprove.lfg.choices.choice import Alternative, Choice
from gramprove.lfg.choices.factors import Best, Combination, Factors, Spread
from gramprove.lfg.choices.facts import Facts, Kind
from gramprove.lfg.choices.wording import Wording
from gramprove.lfg.forest import Forest
from gramprove.lfg.places import listed
from gramprove.lfg.ranking import Ranking
from gramprove.lfg.readings import Export, Reading, loss_of, replay, solutions
from gramprove.lfg.solver.graph import Graph
from gramprove.lfg.solver.steps import Builder
from gramprove.lfg.solver.view import View
from gramprove.lfg.words import Lattice

MAX_JOINED = 8
"""Questions that limit each other are one choice, if they have no more combinations than this."""
MAX_LISTED = 100
"""Up to so many combinations, questions that follow from others can be told and left out."""
MAX_ENTANGLED = 15
"""Of the choices that limit each other, only so many are listed. Each costs a pass."""

_Topic = list[int]
"""The facts that answer one question."""


def choices(
    forest: Forest, lattice: Lattice, ranking: Ranking, total: int, budget: Budget
) -> tuple[tuple[Choice, ...], bool]:
    """The choices among `total` readings, and whether these are all."""
    found: list[Choice] = []
    with suppress(OverBudgetError, RecursionError):
        lister = _Lister(forest, lattice, ranking, budget, brackets=False)
        if not lister.may_explain(total):
            lister = _Lister(forest, lattice, ranking, budget, brackets=True)
        found += lister.choices()  # what comes before the budget ends stays in the list
        return tuple(found), lister.is_complete
    return tuple(found), False


class _Lister:
    def __init__(
        self, forest: Forest, lattice: Lattice, ranking: Ranking, budget: Budget, *, brackets: bool
    ) -> None:
        facts = Facts(forest, budget, brackets=brackets)
        self._facts, self._ranking = facts.facts, ranking
        self._factors, self._wording = Factors(facts, ranking, budget), Wording(facts, lattice)
        self._builder = Builder(forest.access, frozenset(), budget, printable=True)
        self.is_complete = True
        groups = sorted(self._factors.groups(), key=self._position)
        self._groups = [(group, self._factors.spread(group, MAX_LISTED)) for group in groups]

    def _position(self, facts: set[int] | _Topic) -> tuple[int, Kind]:
        first = min((self._facts[number] for number in facts), key=lambda f: (f.kind, f.anchor))
        return first.anchor, first.kind

    def may_explain(self, total: int) -> bool:
        """False if some readings are known to have the same facts."""
        spreads = [spread for _, spread in self._groups]
        return None in spreads or math.prod(len(spread or ()) for spread in spreads) == total

    def choices(self) -> Iterator[Choice]:
        for group, spread in self._groups:
            topics = self._telling(self._topics(group), spread)
            if spread and (len(topics) == 1 or len(spread) <= MAX_JOINED):
                counts = {count for count, _ in spread.values()}
                yield self._choice(topics, spread, independent=len(counts) == 1)
                continue
            self.is_complete &= len(topics) <= MAX_ENTANGLED
            for topic in topics[:MAX_ENTANGLED]:
                if (own := self._factors.spread(topic, 10 * MAX_LISTED)) and len(own) > 1:
                    yield self._choice([topic], own, independent=len(topic) == len(group))

    def _topics(self, group: set[int]) -> list[_Topic]:
        topics: defaultdict[tuple[Kind, int, Hashable], _Topic] = defaultdict(list)
        for number in sorted(group):
            topics[self._facts[number].topic].append(number)
        return [topics[key] for key in sorted(topics, key=lambda key: key[:2])]

    def _telling(self, topics: list[_Topic], spread: Spread | None) -> list[_Topic]:
        """A few topics that settle the others, in the order of the sentence."""
        if spread is None:
            return sorted(self._distinct(topics), key=self._position)
        answers = [[_within(combination, topic) for combination in spread] for topic in topics]

        def kinds(chosen: Sequence[int]) -> int:
            return len(set(zip(*(answers[index] for index in chosen), strict=True)))

        def merit(index: int) -> tuple[bool, bool, int]:
            """A question that every reading answers is plainer than one that some leave open."""
            kind = self._facts[topics[index][0]].kind
            is_minor = kind >= Kind.EPSILON or self._wording.reads_alike(topics[index])
            return is_minor, not all(answers[index]), index

        order = sorted(range(len(topics)), key=merit)
        chosen = [index for index in order if kinds([index]) == len(spread)][:1]
        if not chosen or merit(chosen[0])[0] > merit(order[0])[0]:
            chosen = []
            for index in order:
                chosen += [index] * (kinds([*chosen, index]) > max(kinds(chosen), 1))
            for index in reversed(chosen.copy()):
                if kinds(others := [other for other in chosen if other != index]) == len(spread):
                    chosen = others
        return sorted((topics[index] for index in chosen), key=self._position)

    def _distinct(self, topics: list[_Topic]) -> list[_Topic]:
        """Without those that only repeat what others say, as far as shares show it."""
        shares = self._factors.shares
        seen: set[int] = set()
        kept: list[_Topic] = []
        for topic in topics:
            is_minor = self._facts[topic[0]].kind >= Kind.EPSILON
            has_major = kept and self._facts[kept[0][0]].kind < Kind.EPSILON
            own = {shares[number] for number in topic}
            if len(topic) > 1 and not own <= seen and not (is_minor and has_major):
                kept.append(topic)
                seen |= own
        return kept or topics

    def _choice(self, topics: list[_Topic], spread: Spread, *, independent: bool) -> Choice:
        wording, ranking = self._wording, self._ranking
        costs = {key: ranking.cost(best.marks()) for key, (_, best) in spread.items()}
        order = sorted(spread, key=lambda key: (costs[key], self._order(key, topics)))
        columns = list(zip(*(map(abs, cost) for cost in costs.values()), strict=True))
        alternatives = []
        for key in order:
            own = self._speaking(key, topics)
            told = [number for topic in own for number in _within(key, topic)]
            marks = Counter(mark for number in key for mark in self._facts[number].marks)
            loss = loss_of(ranking, costs[key], costs[order[0]])
            alternatives.append(
                Alternative(
                    self._answers(key, own, named=len(own) > 1 or own is not topics),
                    tuple(dict.fromkeys(p for n in told or topics[0] for p in wording.places(n))),
                    dict(sorted(marks.items())),
                    spread[key][0],
                    {
                        rank: abs(cost) - min(column)
                        for rank, cost, column in zip(
                            ranking.ranks, costs[key], columns, strict=True
                        )
                        if len(set(column)) > 1
                    },
                    loss.rank if loss else None,
                )
            )
        self._mark_doubles(alternatives, [(key, spread[key][1]) for key in order])
        return Choice(
            listed(map(wording.question, topics), "and"),
            tuple(alternatives),
            independent,
            tuple({source.message: source for source in map(wording.source, topics)}.values()),
        )

    def _speaking(self, key: Combination, topics: list[_Topic]) -> list[_Topic]:
        """Where the chosen topics have nothing to say, one of its own, best of their kind."""
        if any(_within(key, topic) for topic in topics):
            return topics
        kind = self._facts[topics[0][0]].kind
        return sorted(self._topics(set(key)), key=lambda own: self._facts[own[0]].kind != kind)[:1]

    def _order(self, key: Combination, topics: list[_Topic]) -> list[list[tuple[int, ...]]]:
        answers = (_within(key, topic) for topic in topics)
        return [list(map(self._wording.order, own)) or [(2**30,)] for own in answers]

    def _answers(self, key: Combination, topics: list[_Topic], *, named: bool) -> str:
        parts = []
        for topic in topics:
            if own := _within(key, topic):
                subject = f"{self._wording.subject(topic)}: " * named
                parts.append(subject + " and ".join(self._wording.answer(n, topic) for n in own))
        return "; ".join(parts) or "otherwise"

    def _mark_doubles(
        self, alternatives: list[Alternative], bests: list[tuple[Combination, Best]]
    ) -> None:
        """Two are compared on their best readings, which agree on every independent choice."""
        similar = defaultdict(list)
        for index, (key, _) in enumerate(bests):
            facts = (self._facts[number] for number in key)
            relations = (f for f in facts if f.relation and f.relation[0])
            similar[frozenset((f.anchor, f.relation) for f in relations)].append(index)
        for indexes in (indexes for indexes in similar.values() if len(indexes) > 1):
            readings = {index: self._reading(bests[index][1]) for index in indexes}
            for index, reading in readings.items():
                twins = [
                    (other.tree != reading.tree, earlier)
                    for earlier, other in readings.items()
                    if earlier < index and reading and other
                    if other.fstructures == reading.fstructures
                ]
                if twins:
                    differs, twin = min(twins)
                    alternatives[index] = replace(
                        alternatives[index], same_as=twin, same_tree=not differs
                    )

    def _reading(self, best: Best) -> Reading | None:
        graph, paths = Graph(), Counter(best.paths())
        root, scenes = replay(best.derivation(), graph, self._builder)
        matching = [g for g in solutions(graph, self._builder) if Counter(g.paths) == paths]
        if len(matching) != 1:
            return None
        return Export(View(matching[0], self._builder.access.relations)).reading(root, scenes)


def _within(combination: Combination, topic: _Topic) -> Combination:
    return tuple(number for number in combination if number in topic)
