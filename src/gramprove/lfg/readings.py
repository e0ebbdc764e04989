"""Single readings, rebuilt in full from their derivations."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from gramprove.lfg.forest import Cost, Derivation, Edge
from gramprove.lfg.notation.schemata import FORM_NAME, HIDDEN, argument_number
from gramprove.lfg.ranking import Rank, Ranking
from gramprove.lfg.solver.graph import Graph, Value
from gramprove.lfg.solver.lenient import TracedGraph
from gramprove.lfg.solver.steps import Builder, Frame
from gramprove.lfg.solver.view import View
from gramprove.lfg.words import Word


@dataclass(frozen=True)
class Tree:
    """A node of the c-structure. It has either `children` or a `word`."""

    category: str
    children: tuple[Tree, ...]
    word: str | None
    fstructure: int | None
    """The number of the f-structure that it maps to."""


@dataclass(frozen=True)
class FStructure:
    """A value is an atom, a semantic form in quotes, or the number of an f-structure."""

    attributes: Mapping[str, int | str]
    members: tuple[int | str, ...] | None
    """None unless it is a set."""


@dataclass(frozen=True)
class Loss:
    """The first rank on which a reading is worse than the optimal ones."""

    rank: Rank
    marks: int
    optimal_marks: int


@dataclass(frozen=True)
class Reading:
    """One analysis of a sentence."""

    tree: Tree
    fstructures: Mapping[int, FStructure]
    """By number. The root's is 1."""
    marks: Mapping[str, int]
    loss: Loss | None
    """None for an optimal reading."""


class Branch(NamedTuple):
    """A constituent as it is replayed."""

    category: str
    children: tuple[Branch, ...]
    word: Word | None
    structure: Value
    tokens: range

    def below(self) -> Iterator[Branch]:
        """Itself and its descendants, each before its daughters."""
        yield self
        for child in self.children:
            yield from child.below()


class Scene(NamedTuple):
    """One step of a derivation."""

    edge: Edge
    category: str
    """Of the constituent that it helps to build."""
    daughter: Branch | None


def rebuild(derivations: list[Derivation], builder: Builder, ranking: Ranking) -> Iterator[Reading]:
    """The readings of derivations that are sorted by cost."""
    seen = set()
    for derivation in derivations:
        graph = Graph()
        branch, scenes = replay(derivation, graph, builder)
        # Derivations that differ only in how an uncertainty was resolved replay alike.
        key = tuple((s.edge.outcome.step, s.edge.outcome.choices, s.edge.word) for s in scenes)
        if (key := (*key, branch)) in seen:
            continue
        seen.add(key)
        loss = loss_of(ranking, derivation.cost, derivations[0].cost)
        for solved in solutions(graph, builder):
            yield Export(View(solved, builder.access.relations)).reading(branch, scenes, loss)


def solutions(graph: Graph, builder: Builder) -> Iterator[Graph]:
    return _solutions(graph, builder, [values for _, values in graph.deferred])


def _solutions(graph: Graph, builder: Builder, anchors: list[tuple[Value, ...]]) -> Iterator[Graph]:
    """Uncertainties are released one by one, so that wrong paths are not multiplied out."""
    held = [value for values in anchors[1:] for value in values]
    for settled in builder.settle(graph, held):
        yield from _solutions(settled, builder, anchors[1:]) if held else [settled]


def loss_of(ranking: Ranking, cost: Cost, best: Cost) -> Loss | None:
    for rank, own, least in zip(ranking.ranks, cost, best, strict=True):
        if own != least:
            return Loss(rank, abs(own), abs(least))
    return None


def replay(derivation: Derivation, graph: Graph, builder: Builder) -> tuple[Branch, list[Scene]]:
    """Take a derivation's steps again, forgetting nothing."""
    scenes: list[Scene] = []
    return _replay(derivation, graph, builder, scenes)[1], scenes


def _replay(
    derivation: Derivation, graph: Graph, builder: Builder, scenes: list[Scene]
) -> tuple[Frame, Branch]:
    steps = []
    while derivation.edge and derivation.mother:
        steps.append((derivation.edge, derivation.daughter))
        derivation = derivation.mother
    last = steps[0][0]
    category = str(last.outcome.step.category)
    frame = builder.begin(graph)
    children = []
    for edge, daughter in reversed(steps):
        below = child = None
        if daughter and daughter.edge:
            below, child = _replay(daughter, graph, builder, scenes)
            children.append(child)
        if isinstance(graph, TracedGraph):
            graph.scene = len(scenes)
        frame, _ = builder.take(graph, edge.outcome.step, frame, below, edge.outcome.choices)
        scenes.append(Scene(edge, category, child))
    word = last.word
    tokens = word.tokens if word else range(children[0].tokens.start, children[-1].tokens.stop)
    return frame, Branch(category, tuple(children), word, frame.structure, tokens)


class Export:
    """Numbers the f-structures of a solved graph, as it meets them."""

    def __init__(self, view: View) -> None:
        self._view, self._graph = view, view.graph
        self.relations = view.relations
        self._numbers: dict[int, int] = {}
        self.structures: dict[int, FStructure] = {}

    def reading(self, root: Branch, scenes: list[Scene], loss: Loss | None = None) -> Reading:
        self.value(root.structure)
        marks = Counter(mark for scene in scenes for mark in scene.edge.outcome.marks)
        tree = self._tree(root)
        return Reading(
            tree, dict(sorted(self.structures.items())), dict(sorted(marks.items())), loss
        )

    def _tree(self, branch: Branch) -> Tree:
        number = self.value(branch.structure)
        children = tuple(map(self._tree, branch.children))
        word = branch.word.text if branch.word else None
        return Tree(branch.category, children, word, number if isinstance(number, int) else None)

    def value(self, value: Value) -> int | str:
        graph = self._graph
        node = graph.find(value)
        if isinstance(node, str):
            return node
        if node in graph.unique:
            return graph.unique[node].atom or self._form(node)
        if node not in self._numbers:
            number = self._numbers[node] = len(self._numbers) + 1
            attributes = {name: self.value(inner) for name, inner in self.shown(node)}
            members = tuple(map(self.value, graph.members_of(node)))
            self.structures[number] = FStructure(attributes, members or None)
        return self._numbers[node]

    def number(self, value: Value) -> int | None:
        """Of a structure that has been met."""
        node = self._graph.find(value)
        return self._numbers.get(node) if isinstance(node, int) else None

    def shown(self, node: int) -> list[tuple[str, Value]]:
        arcs = self._graph.arcs[node]
        names = [name for name in arcs if name[:1] != HIDDEN and not self._view.spreads(node, name)]
        names.sort(key=lambda name: self._order(node, name))
        return [(name, self._graph.find(arcs[name])) for name in names]

    def _form(self, node: int, around: tuple[int, ...] = ()) -> str:
        graph = self._graph
        form, arcs = graph.unique[node], graph.arcs[node]
        arguments = [argument or "_" for argument in form.arguments]
        for slot in form.open_slots:
            inner = graph.find(arcs.get(slot, ""))
            if isinstance(inner, int) and inner not in graph.unique:
                inner = graph.find(graph.arcs[inner].get("PRED", ""))
            if isinstance(inner, int) and inner in graph.unique and inner not in (node, *around):
                arguments[argument_number(slot) - 1] = self._form(inner, (node, *around))
        inside, outside = ", ".join(arguments[: form.arity]), ", ".join(arguments[form.arity :])
        name = graph.atom(arcs.get(FORM_NAME, "")) or ""
        return f"'{name}<{inside}>{outside}'" if arguments else f"'{name}'"

    def _order(self, node: int, attribute: str) -> tuple[bool, bool, bool, bool, str]:
        """PRED, the subject, other arguments, other structures, and atoms last."""
        return (
            attribute != "PRED",
            attribute != "SUBJ",
            not self._view.relations.governable(attribute),
            self._graph.atom(self._graph.arcs[node][attribute]) is not None,
            attribute,
        )
