"""A reading as a bag of facts: its words, its attachments and its disjuncts.

Facts are tied to head words, not to spans. So a fact stays the same when something else in the
sentence is read differently, and choices that are independent share no fact.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cache
from typing import NamedTuple

from gramprove.lfg.budget import Budget
from gramprove.lfg.forest import Edge, Forest
from gramprove.lfg.notation.origins import Disjunct
from gramprove.lfg.notation.schemata import Symbol
from gramprove.lfg.solver import program as p
from gramprove.lfg.solver.graph import Paths
from gramprove.lfg.solver.steps import Outcome
from gramprove.lfg.words import Word

_UP, _DOWN = p.Place("^"), p.Place("!")


class Kind(IntEnum):
    """From the most telling to the least."""

    WORD = 0
    ATTACHMENT = 1
    RULE_DISJUNCT = 2
    PATH = 3
    ENTRY_DISJUNCT = 4
    ENTRY = 5
    EPSILON = 6
    HEAD = 7
    BRACKET = 8


@dataclass(frozen=True)
class Fact:
    """Facts with one `topic` are answers to one question, which concerns the token `anchor`."""

    kind: Kind
    anchor: int
    question: Hashable
    answer: Hashable
    marks: tuple[str, ...] = ()
    category: str = field(default="", compare=False)
    mother: str = field(default="", compare=False)
    relation: tuple[str, int] | None = field(default=None, compare=False)
    """Of an attachment: the function, and the head of the mother."""
    source: Word | Symbol | Disjunct | p.Resolve | range | None = field(default=None, compare=False)

    @property
    def topic(self) -> tuple[Kind, int, Hashable]:
        return self.kind, self.anchor, self.question


class Way(NamedTuple):
    """An edge with its facts, by number. Its parts are nodes of the same `Facts`; 0 is nothing."""

    facts: tuple[int, ...]
    mother: int
    daughter: int
    edge: Edge | None
    """None for the ways of the last node, which stands for all readings."""
    paths: Paths


class _Head(NamedTuple):
    token: int
    strength: int
    """0 for a daughter that is no head, 1 for one that is, 2 if its word can have the PRED.

    It is 3 for that word itself, so that a preposition is the head even where it has no PRED.
    """


class _Whole(NamedTuple):
    """The constituent that a node is, or is the beginning of."""

    category: str
    head: int


_Key = tuple[int, _Head | None, _Whole | None]
_NOTHING: _Key = (0, None, None)


class Facts:
    """The forest with its nodes split by their heads. With `brackets`, spans are facts too."""

    def __init__(self, forest: Forest, budget: Budget, *, brackets: bool) -> None:
        self._budget, self._brackets = budget, brackets
        self._numbers: dict[Fact, int] = {}
        self._blocks = cache(Outcome.blocks)
        self._link = cache(_link)
        self._spans: dict[int, range] = {}
        self.phrases: dict[int, range] = {}
        """For an attachment, the shortest phrase that has it."""
        self._edges: dict[int, dict[_Head | None, list[tuple[Edge, _Head | None, _Head | None]]]]
        self._edges = {0: {None: []}}
        words = {edge.word for _, edges in forest.nodes() for edge in edges if edge.word}
        self._with_pred = {_key_of(word) for word in words if _can_have_pred(word)}
        for node, edges in forest.nodes():
            self._find_heads(node, edges)
        self.nodes = self._split(forest)
        """The ways of each node, after those of its parts."""
        self.facts = list(self._numbers)

    def _find_heads(self, node: int, edges: Sequence[Edge]) -> None:
        found = self._edges[node] = defaultdict(list)
        for edge in edges:
            pairs = [(a, b) for a in self._edges[edge.mother] for b in self._edges[edge.daughter]]
            self._budget.spend(2 * len(pairs))
            for above, below in pairs:
                found[self._head(edge, above, below)].append((edge, above, below))
        edge = edges[0]
        parts = [self._spans[part] for part in (edge.mother, edge.daughter) if part]
        self._spans[node] = edge.word.tokens if edge.word else range(parts[0].start, parts[-1].stop)

    def _head(self, edge: Edge, above: _Head | None, below: _Head | None) -> _Head | None:
        if edge.word:
            return _Head(edge.word.tokens.start, 3 if _key_of(edge.word) in self._with_pred else 1)
        if below is None:
            return above and _Head(above.token, min(above.strength, 2))
        is_head = self._link(tuple(self._blocks(edge.outcome)[-1])) == ""
        new = _Head(below.token, max(below.strength, 1) * is_head)
        return new if above is None or new.strength > above.strength else above

    def _whole(self, node: int, head: _Head | None) -> _Key:
        if head is None:
            return _NOTHING
        category = self._edges[node][head][0][0].outcome.step.category
        return node, head, _Whole(str(category), head.token)

    def _split(self, forest: Forest) -> list[list[Way]]:
        tops = [
            (self._whole(root.node, head), paths)
            for root in forest.roots
            for head in self._edges[root.node]
            for paths in root.completions
        ]
        parts: dict[_Key, list[tuple[tuple[int, ...], _Key, _Key, Edge]]] = {_NOTHING: []}
        stack = [key for key, _ in tops]
        while stack:
            node, head, whole = key = stack.pop()
            if key in parts or whole is None:
                continue
            parts[key] = []
            for edge, above, below in self._edges[node][head]:
                self._budget.spend(20)
                left = (edge.mother, above, whole) if edge.mother else _NOTHING
                right = self._whole(edge.daughter, below)
                facts = tuple(map(self._number, self._facts(node, edge, whole, right[2])))
                for number in facts if edge.daughter else ():
                    span = self._spans[edge.daughter]
                    self.phrases[number] = min(self.phrases.get(number, span), span, key=len)
                parts[key].append((facts, left, right, edge))
                stack += (left, right)
        order = {key: index for index, key in enumerate(sorted(parts, key=lambda key: key[0]))}
        nodes = [
            [Way(facts, order[a], order[b], e, e.outcome.paths) for facts, a, b, e in parts[key]]
            for key in order
        ]
        last = [
            Way(tuple(map(self._number, _path_facts(paths))), 0, order[key], None, paths)
            for key, paths in tops
        ]
        return [*nodes, last]

    def _number(self, fact: Fact) -> int:
        return self._numbers.setdefault(fact, len(self._numbers))

    def _facts(
        self, node: int, edge: Edge, whole: _Whole, daughter: _Whole | None
    ) -> Iterator[Fact]:
        step, blocks = edge.outcome.step, self._blocks(edge.outcome)
        yield from _path_facts(edge.outcome.paths)
        if word := edge.word:
            yield from _word_facts(word, blocks[0])
            return
        for program, symbol, taken in zip(step.programs, step.symbols, blocks, strict=True):
            site, marks = (whole.category, symbol.name, symbol.annotations), taken[0].marks
            if not daughter or program is not step.annotation or not symbol.name:
                anchor = whole.head
                yield Fact(
                    Kind.EPSILON, anchor, site, True, marks, "", whole.category, None, symbol
                )
            elif (anchor := daughter.head) != whole.head:
                relation = self._link(tuple(taken)) or "", whole.head
                details = symbol.name, whole.category, relation, symbol
                yield Fact(Kind.ATTACHMENT, anchor, None, (site, relation), marks, *details)
            # The number of layers of adjunction follows from the adjuncts, and would tie them up.
            elif marks or symbol.name != whole.category:
                yield Fact(
                    Kind.HEAD,
                    anchor,
                    whole.category,
                    site,
                    marks,
                    symbol.name,
                    whole.category,
                    None,
                    symbol,
                )
            yield from _disjunct_facts(
                Kind.RULE_DISJUNCT, anchor, taken, symbol.name, whole.category
            )
        if self._brackets and step.category:
            span = self._spans[node]
            yield Fact(
                Kind.BRACKET, whole.head, whole.category, span, (), whole.category, source=span
            )


def _word_facts(word: Word, taken: list[p.Block]) -> Iterator[Fact]:
    anchor, category = word.tokens.start, str(word.step.category)
    if word.analysis:
        if word.text == word.analysis[0]:
            yield Fact(Kind.WORD, anchor, None, word.analysis, source=word)
        yield Fact(Kind.ENTRY, anchor, word.text, word.step, taken[0].marks, category, source=word)
    else:
        yield Fact(Kind.WORD, anchor, None, word.step, taken[0].marks, category, source=word)
    yield from _disjunct_facts(Kind.ENTRY_DISJUNCT, anchor, taken, word.text, "")


def _disjunct_facts(
    kind: Kind, anchor: int, taken: list[p.Block], owner: str, mother: str
) -> Iterator[Fact]:
    for block in taken[1:]:
        if not block.labels:
            yield Fact(Kind.BRACKET, anchor, None, block, block.marks, owner, mother)
        for label in block.labels:
            question = owner, label.opener, tuple(call.spot for call in label.origin.calls)
            marks = block.marks if label is block.labels[-1] else ()
            yield Fact(kind, anchor, question, label.number, marks, owner, mother, None, label)


def _path_facts(paths: Paths) -> Iterator[Fact]:
    return (Fact(Kind.PATH, -1, resolve, path, source=resolve) for resolve, path in paths)


def _key_of(word: Word) -> tuple[int, str | None]:
    return word.tokens.start, word.step.category


def _can_have_pred(word: Word) -> bool:
    return any(
        isinstance(operation, p.Instantiate) and operation.target == p.Place("^", ("PRED",))
        for block in word.step.programs[0].blocks()
        for operation in block.operations
    )


def _link(taken: tuple[p.Block, ...]) -> str | None:
    """The daughter's functions in its mother: "" for a head, None if no schema plainly says."""
    functions = []
    for operation in (operation for block in taken for operation in block.operations):
        if isinstance(operation, p.Equate | p.Insert) and _DOWN in operation:
            other = operation[operation[0] == _DOWN]
            if other == _UP and isinstance(operation, p.Equate):
                return ""
            if (
                isinstance(other, p.Place)
                and other.variable == "^"
                and "::" not in "".join(other.steps)
            ):
                functions.append(" ".join(other.steps) or "a conjunct")
    return " and ".join(dict.fromkeys(functions)) or None
