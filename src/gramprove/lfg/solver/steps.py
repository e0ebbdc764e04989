"""One step of building a constituent, on whole graphs and on packed states."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gramprove.lfg.budget import Budget
from gramprove.lfg.notation.lexicon import Subentry
from gramprove.lfg.notation.schemata import CATEGORY, TREE_STEPS, Symbol
from gramprove.lfg.solver.access import Access
from gramprove.lfg.solver.executor import Branch, Executor
from gramprove.lfg.solver.graph import ClashError, Graph, Paths, Value
from gramprove.lfg.solver.program import Block, Program
from gramprove.lfg.solver.settling import Settler
from gramprove.lfg.solver.states import State, freeze, thaw

_MOTHER, _LEFT_SISTER, _RIGHT_SISTER = TREE_STEPS
_NO_NODE = ""


@dataclass(frozen=True, eq=False)
class Step:
    """Epsilons, and then either a daughter's annotation or the end of a `category`.

    A word's entry is the one epsilon of a step that ends its category.
    """

    epsilons: tuple[Program, ...]
    annotation: Program | None = None
    category: str | None = None
    symbols: tuple[Symbol, ...] = ()
    """In a rule, what each program was compiled from."""
    entry: Subentry | None = None

    @property
    def programs(self) -> tuple[Program, ...]:
        return (*self.epsilons, self.annotation) if self.annotation else self.epsilons


class Frame(NamedTuple):
    """The roots of a constituent. Tree nodes are in the graph only if some schema uses them."""

    structure: Value
    node: Value = _NO_NODE
    last_daughter: Value = _NO_NODE


class Builder:
    def __init__(
        self, access: Access, fatal: frozenset[str], budget: Budget, *, printable: bool
    ) -> None:
        self.access, self.budget = access, budget
        self._executor = Executor(access, fatal, budget, printable=printable)
        settler = Settler(self._executor, access)
        self.settle, self.cut = settler.settle, settler.cut

    def begin(self, graph: Graph) -> Frame:
        return Frame(graph.add_named(), graph.add_named() if self.access.uses_tree else _NO_NODE)

    def take(
        self,
        graph: Graph,
        step: Step,
        mother: Frame,
        daughter: Frame | None,
        only: Sequence[int] | None = None,
    ) -> tuple[Frame, list[Branch]]:
        """The mother's new frame, and each way to apply the step. The graph is used up."""
        used = self.access.attributes
        above = {"^": mother.structure, "M*": mother.node}
        runs = []
        for program in step.epsilons:
            node = graph.add_named() if "*" in program.variables else _NO_NODE
            self._link(graph, node, _MOTHER, mother.node)
            runs.append((program, above | {"*": node}))
        frame = Frame(mother.structure, mother.node)
        if daughter and step.annotation:
            runs.append((step.annotation, above | {"!": daughter.structure, "*": daughter.node}))
            self._link(graph, daughter.node, _MOTHER, mother.node)
            self._link(graph, daughter.node, _LEFT_SISTER, mother.last_daughter)
            self._link(graph, mother.last_daughter, _RIGHT_SISTER, daughter.node)
            if _LEFT_SISTER in used or _RIGHT_SISTER in used:
                frame = frame._replace(last_daughter=daughter.node)
        elif step.category:
            try:
                for label in used.intersection((CATEGORY, CATEGORY + step.category)):
                    graph.equate(graph.follow(mother.structure, (label,)), "+")
            except ClashError:
                return frame, []
        branches = [Branch(graph)]
        for program, names in runs:
            branches = [
                b for start in branches for b in self._executor.run(program, start, names, only)
            ]
        return frame, branches

    def _link(self, graph: Graph, source: Value, step: str, target: Value) -> None:
        if _NO_NODE not in (source, target) and step in self.access.attributes:
            node = graph.find(source)
            if isinstance(node, int):
                graph.arcs[node].setdefault(step, target)


class Outcome(NamedTuple):
    state: int
    marks: tuple[str, ...]
    choices: tuple[int, ...]
    step: Step
    paths: Paths = ()
    faults: tuple[int, ...] = ()
    """In a lenient graph, the weight of each."""

    def blocks(self) -> list[list[Block]]:
        """For each program of the step, the blocks that were run."""
        choices = iter(self.choices)
        return [program.taken(choices) for program in self.step.programs]


class Packer:
    """Takes steps on numbered states. Each combination is solved once, wherever it occurs.

    With a `horizon`, states leave out what lies that deep, and a step that needs it after all
    raises `BeyondHorizonError`.
    """

    def __init__(
        self, builder: Builder, horizon: int | None, new_graph: Callable[[], Graph] = Graph
    ) -> None:
        self._builder, self._horizon, self._new_graph = builder, horizon, new_graph
        self._states: list[State] = []
        self._numbers: dict[State, int] = {}
        self._outcomes: dict[tuple[int | None, Step, int | None], list[Outcome]] = {}

    def advance(self, mother: int | None, step: Step, daughter: int | None) -> list[Outcome]:
        """`mother` is None before the first daughter."""
        key = (mother, step, daughter)
        if (outcomes := self._outcomes.get(key)) is None:
            outcomes = self._outcomes[key] = self._solve(mother, step, daughter)
        return outcomes

    def _solve(self, mother: int | None, step: Step, daughter: int | None) -> list[Outcome]:
        builder, graph = self._builder, self._new_graph()
        above = builder.begin(graph) if mother is None else self._thaw(mother, graph)
        below = None if daughter is None else self._thaw(daughter, graph)
        frame, branches = builder.take(graph, step, above, below)
        return [
            Outcome(
                self._number(result, frame), marks, choices, step, result.paths, result.weights()
            )
            for graph, marks, choices in branches
            for result in builder.settle(graph, frame)
        ]

    def completions(self, state: int, condition: Program | None = None) -> list[Graph]:
        """The well-formed analyses that a state of the root makes, that meet `condition`."""
        builder, graph = self._builder, self._new_graph()
        step = Step((condition,) if condition else ())
        _, branches = builder.take(graph, step, self._thaw(state, graph), None)
        return [whole for branch in branches for whole in builder.settle(branch.graph, ())]

    def _thaw(self, state: int, graph: Graph) -> Frame:
        self._builder.budget.spend(len(self._states[state].nodes))
        return Frame(*thaw(self._states[state], graph))

    def _number(self, graph: Graph, frame: Frame) -> int:
        if self._horizon:
            graph = self._builder.cut(graph, frame, self._horizon)
        state = freeze(graph, frame, self._builder.access)
        self._builder.budget.spend(10 + 3 * len(state.nodes))
        number = self._numbers.setdefault(state, len(self._states))
        if number == len(self._states):
            self._states.append(state)
        return number
