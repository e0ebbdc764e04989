"""The faults of one analysis, in the words of its sentence and the lines of its grammar."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice

from gramprove.lfg.causes.cause import Cause
from gramprove.lfg.causes.nearest import Near
from gramprove.lfg.notation.origins import Origin
from gramprove.lfg.notation.schemata import CATEGORY, HIDDEN, MEMBER, Path, Walk, all_paths
from gramprove.lfg.places import Place, listed, place_of, position_of
from gramprove.lfg.readings import Branch, Export, Reading, Scene, replay
from gramprove.lfg.solver import program as p
from gramprove.lfg.solver.graph import Value
from gramprove.lfg.solver.lenient import Clash, Side, TracedGraph, Ungoverned, Unmet
from gramprove.lfg.solver.steps import Builder
from gramprove.lfg.solver.view import View
from gramprove.lfg.words import Lattice

_MAX_RESOLUTIONS = 200
_SPARE_FAULTS = 4
"""A whole analysis meets its faults in another order than the search did, and may count more."""
_ORDER = ("nogood", "clash", "incoherent", "incomplete", "constraint")

_End = tuple[int, str, Value | None]
"""Of a path: a structure, its attribute, and the value if there is one."""


def described(
    near: Near, builder: Builder, lattice: Lattice, nogood: Sequence[str]
) -> tuple[Reading, list[Cause]] | None:
    """None if the analysis cannot be finished."""
    start = TracedGraph(2 * near.faults + _SPARE_FAULTS)
    root, scenes = replay(near.derivation, start, builder)
    start.cue, start.scene = None, -1
    wholes = islice(builder.settle(start, ()), _MAX_RESOLUTIONS)
    graph = min(wholes, key=lambda whole: sum(whole.weights()), default=None)
    if not isinstance(graph, TracedGraph):
        return None
    export = Export(View(graph, builder.access.relations))
    reading = export.reading(root, scenes)
    causes = _Describer(graph, root, scenes, lattice, export).causes(nogood)
    unique: dict[object, Cause] = {}
    for cause in causes:
        at = (cause.kind, cause.fstructure, cause.attribute)
        unique.setdefault(
            at if cause.fstructure and cause.kind == "incomplete" else cause.message, cause
        )
    blame = Counter(word for cause in unique.values() for word in cause.words)

    def likelihood(cause: Cause) -> tuple[int, int]:
        """A word that has a part in many faults is probably behind them."""
        return -max(map(blame.__getitem__, cause.words), default=0), _ORDER.index(cause.kind)

    return reading, sorted(unique.values(), key=likelihood)


class _Describer:
    """While it words a cause, it gathers the places and the words that it names."""

    def __init__(
        self,
        graph: TracedGraph,
        root: Branch,
        scenes: list[Scene],
        lattice: Lattice,
        export: Export,
    ) -> None:
        self._graph, self._root, self._scenes = graph, root, scenes
        self._lattice, self._export = lattice, export
        self._places: list[Place] = []
        self._words: list[int] = []

    def causes(self, nogood: Sequence[str]) -> Iterator[Cause]:
        for scene in self._scenes:
            outcome = scene.edge.outcome
            for program, blocks in zip(outcome.step.programs, outcome.blocks(), strict=True):
                for mark in (m for b in blocks for m in b.written_marks if m.name in nogood):
                    source = self._source(scene, program, mark.origin)
                    yield self._cause("nogood", f"the mark {mark.name}{source} is NOGOOD")
        ungoverned = defaultdict(list)
        for fault in self._graph.faults:
            if isinstance(fault, Clash):
                yield self._clash(fault)
            elif isinstance(fault, Ungoverned):
                ungoverned[fault.node].append(fault.attribute)
            else:
                yield self._unmet(fault)
        yield from (self._incoherent(*each) for each in ungoverned.items())

    def _cause(
        self, kind: str, message: str, at: tuple[int, str | None] | None = None, remark: str = ""
    ) -> Cause:
        words = dict.fromkeys(self._lattice.tokens[index] for index in self._words)
        places = tuple(dict.fromkeys(self._places)) or self._entries()
        cause = Cause(kind, (message,), places, tuple(words))
        self._places, self._words = [], []
        number = self._export.number(at[0]) if at else None
        if at and number:
            attribute = at[1] if at[1] and at[1][0] != HIDDEN else None
            return replace(cause, fstructure=number, attribute=attribute, remark=remark)
        return cause

    def _entries(self) -> tuple[Place, ...]:
        """Of the words named, or of the first. What a set hands to its members has no line."""
        words = (scene.edge.word for scene in self._scenes if scene.edge.word)
        return tuple(
            place_of(word.step.entry.at, f"the entry for {word.text}", word.text)
            for word in words
            if word.step.entry and word.tokens[0] in (self._words or [0])
        )

    def _clash(self, clash: Clash) -> Cause:
        sides = sorted(clash.sides, key=lambda side: side.born)
        first, second = (f"{_quoted(side)}{self._makers(side.born)}" for side in sides)
        at = next(iter(self._holders[self._graph.find(clash.node)]), None)
        message = f"{self._path(*at)}: " if at else ""
        message += f"{first} clashes with {second}"
        if sides[0].unique and sides[0].text == sides[1].text:
            message += ", since each use of such a value is unique"
        remark = " ≠ ".join(side.text if side.unique else "[…]" for side in sides)
        return self._cause("clash", message, at, remark)

    def _incoherent(self, node: int, attributes: list[str]) -> Cause:
        graph = self._graph
        arcs = graph.arcs[int(graph.find(node))]
        pred = graph.find(arcs.get("PRED", ""))
        if isinstance(pred, int) and (form := graph.unique.get(pred)):
            name = str(self._export.value(pred)).strip("'").partition("<")[0]
            governor = f"`{name}`{self._makers(form.born)} does not govern"
        else:
            governor = f"there is no PRED{self._within(node)} to govern"
        functions = []
        for attribute in attributes:
            maker, phrase = self._maker(arcs[attribute]), self._phrase(arcs[attribute])
            functions.append(f"{attribute} ({phrase})" if phrase else attribute + maker)
        message = f"incoherent: {governor} {listed(functions)}"
        return self._cause("incoherent", message, (node, attributes[0]), "not governed")

    def _unmet(self, fault: Unmet) -> Cause:
        what, graph = fault.what, self._graph
        anchor = fault.values[0] if fault.values else ""
        cue = graph.cues[anchor] if isinstance(anchor, int) else None
        if what is p.HAS_PRED:
            return self._without_pred(anchor)
        if cue and isinstance(cue.operation, p.Require) and cue.operation.predicate:
            return self._incomplete(cue.operation, anchor)
        text = f"`{cue.origin.text}`" if cue and cue.origin else "a constraint"
        message = f"{text}{self._maker(anchor)}"
        if not isinstance(what, p.Probe | p.Check):
            lack = (
                "finds no path" if isinstance(what, p.Resolve) else "lacks the value that it needs"
            )
            return self._cause("constraint", f"{message} {lack}", self._at(anchor), lack)
        ends = self._tested(what, fault.values)
        findings = "; ".join(dict.fromkeys(self._finding(*end) for end in ends))
        message += f" does not hold: {findings}" if findings else " does not hold"
        at = ends[0][:2] if ends else self._at(anchor)
        return self._cause("constraint", message, at, f"fails {text.strip('`')}")

    def _tested(self, test: p.Test, values: tuple[Value, ...]) -> list[_End]:
        """Where the plain paths of a failed test end."""
        graph = self._graph
        if isinstance(test, p.Probe):
            ends = list(graph.ends(values[0], test.steps))
            at_fault = [
                (holder, step, value)
                for holder, step, value in ends
                if (value is not None and test.atom in (None, graph.atom(value))) != test.positive
            ]
            ends = (at_fault or ends)[:1]
        else:
            names = dict(zip(test.variables, values, strict=True))
            ends = [end for path in all_paths(test.schema) for end in self._ends(path, names)]
            ends = [end for end in ends if end[2] is not None] or ends[:1]
        return [
            end
            for end in ends
            if (end[1][0] != HIDDEN or end[1].startswith(CATEGORY)) and end[0] in self._routes
        ][:3]

    def _ends(self, path: Path, names: Mapping[str, Value]) -> list[_End]:
        """Off-path constraints are not heeded."""
        walk, graph = path.start, self._graph
        if isinstance(walk, str):
            return list(graph.ends(names[walk], path.steps)) if walk in names else []
        if not isinstance(walk, Walk) or walk.origin.steps or walk.origin.start not in names:
            return []
        view = View(graph, self._export.relations)
        ends: list[_End] = []
        reached = [(graph.find(names[str(walk.origin.start)]), 0)]
        for node, state in reached:
            if isinstance(node, str):
                continue
            if state in walk.automaton.finals:
                ends += graph.ends(node, path.steps)
            for symbol, target in walk.automaton.arcs[state]:
                if target in walk.automaton.finals and not (walk.upward or path.steps):
                    ends += graph.ends(node, (symbol.name,))
                others = view.neighbours(node, symbol.name, walk.upward)
                reached += ((other, target) for other in others if (other, target) not in reached)
        return ends

    def _finding(self, holder: int, attribute: str, value: Value | None) -> str:
        graph, path = self._graph, self._path(holder, attribute)
        if attribute.startswith(CATEGORY):
            top = self._top(holder)
            name = " ".join(self._routes[holder]) or "the whole"
            return (
                f"{name} is {top.category} ({self._short(top)})"
                if top
                else f"no node maps to {name}"
            )
        node = None if value is None else graph.find(value)
        if isinstance(node, int) and node in graph.unique:
            return f"{path} is `{self._export.value(node)}`{self._makers(graph.unique[node].born)}"
        if value is None or (isinstance(node, int) and graph.is_blank(node)):
            return f"nothing gives {path} a value{self._within(holder)}"
        phrase = self._phrase(value)
        return f"there is {path}{f' ({phrase})' if phrase else self._maker(value)}"

    def _incomplete(self, test: p.Require, anchor: Value) -> Cause:
        name = f"`{test.predicate}`" if isinstance(test.predicate, str) else "the PRED"
        name += self._maker(anchor)
        steps = test.probe.steps[:-1] if test.probe.atom == p.ANY_FORM else test.probe.steps
        if not steps:
            message = f"incomplete: nothing fills the argument {test.variable} of {name}"
            return self._cause("incomplete", message)
        ends = list(self._graph.ends(anchor, steps))
        for _, _, value in ends:
            if value is not None and (phrase := self._phrase(value)):
                message = f"incomplete: the {' '.join(steps)} ({phrase}) of {name} has no PRED"
                return self._cause("incomplete", message, self._at(value, "PRED"), "missing")
        message = f"incomplete: {name} lacks {' '.join(steps)}"
        at = ends[0][:2] if ends else None
        remark = "missing" if not ends or ends[0][2] is None else "has no PRED"
        return self._cause("incomplete", message, at, remark)

    def _without_pred(self, value: Value) -> Cause:
        """The value of one of the SEMANTICFUNCTIONS."""
        node, relations = self._graph.find(value), self._export.relations
        at = next((at for at in self._holders[node] if relations.semantic(at[1])), None)
        function = self._path(*at) if at else "a semantic function"
        if at and (held := self._graph.arcs[at[0]].get(at[1])) is not None:
            self._maker(held)
        phrase = self._phrase(value)
        message = f"incomplete: {function}{f' ({phrase})' if phrase else ''} has no PRED"
        return self._cause("incomplete", message, self._at(value, "PRED"), "missing")

    def _at(self, value: Value, attribute: str | None = None) -> tuple[int, str | None] | None:
        node = self._graph.find(value)
        return (node, attribute) if isinstance(node, int) else None

    def _makers(self, nodes: Sequence[int]) -> str:
        """The first in full, and of the others only their words."""
        first = self._maker(nodes[0])
        cues = filter(None, (self._graph.cues[node] for node in nodes))
        words = (self._scenes[cue.scene].edge.word for cue in cues if cue.scene >= 0)
        others = dict.fromkeys(w.tokens for w in words if w and w.tokens[0] not in self._words)
        if not first or not others:
            return first
        return f"{first[:-1]}; also {listed(map(self._named, others), 'and')})"

    def _maker(self, node: Value) -> str:
        """In brackets, the word or rule whose schema made the node."""
        cue = self._graph.cues[node] if isinstance(node, int) else None
        if cue is None:
            return ""
        scene = self._scenes[cue.scene] if cue.scene >= 0 else None
        return self._source(scene, cue.program, cue.origin)

    def _source(self, scene: Scene | None, program: p.Program, origin: Origin | None) -> str:
        word, owner, source, at = None, "a path", "a constraint on a path", None
        if scene and scene.edge.word:
            word = source = self._named(scene.edge.word.tokens)
            owner = scene.edge.word.text
        elif scene:
            step = scene.edge.outcome.step
            owner = source = f"the rule for {scene.category}"
            at = position_of(step.symbols[step.programs.index(program)])
            if scene.daughter and program is step.annotation:
                source += f", on {self._short(scene.daughter)}"
        if origin and origin.calls:
            outer, inner = origin.calls[0], origin.calls[-1].text
            self._places.append(place_of(outer, f"{owner}: @{outer.text}", word))
            self._places.append(place_of(origin.at, f"{inner}: {origin.text}", word, inner))
            source += f", through {listed((outer.text, inner), 'and')}"
        elif at := origin.at if origin else at:
            self._places.append(place_of(at, f"{owner}: {origin.text if origin else '^=!'}", word))
        return f" ({source})"

    def _named(self, tokens: range) -> str:
        self._words += tokens
        return self._lattice.text(tokens)

    def _short(self, branch: Branch) -> str:
        """A long phrase is known by the words that map to its own f-structure."""
        if len(branch.tokens) <= 4 or not (own := self._own_words(branch, branch.structure)):
            return self._named(branch.tokens)
        parts, position = [], branch.tokens.start
        for tokens in own:
            parts += ["…"] * (tokens.start > position) + [self._named(tokens)]
            position = tokens.stop
        return " ".join(parts + ["…"] * (position < branch.tokens.stop))

    def _own_words(self, top: Branch, value: Value) -> list[range]:
        find = self._graph.find
        own = (b.tokens for b in top.below() if b.word and find(b.structure) == find(value))
        return list(dict.fromkeys(own))

    def _phrase(self, value: Value) -> str:
        top = self._top(value)
        return self._short(top) if top else ""

    def _top(self, value: Value) -> Branch | None:
        """The largest constituent that maps to a structure."""
        find = self._graph.find
        return next((b for b in self._root.below() if find(b.structure) == find(value)), None)

    def _within(self, node: int) -> str:
        words = [f"`{self._named(tokens)}`" for tokens in self._own_words(self._root, node)]
        return f" in the f-structure of {listed(words, 'and', 9)}" if words else ""

    def _path(self, holder: int, attribute: str) -> str:
        return " ".join((*self._routes.get(holder, ()), attribute))

    @cached_property
    def _routes(self) -> dict[Value, tuple[str, ...]]:
        """The shortest path to each structure that is shown. Steps into sets are left out."""
        graph = self._graph
        routes: dict[Value, tuple[str, ...]] = {}
        for branch in self._root.below():
            queue: list[tuple[Value, tuple[str, ...]]] = [(graph.find(branch.structure), ())]
            for node, route in queue:
                if isinstance(node, int) and node not in routes:
                    routes[node] = route
                    queue += ((inner, route) for inner in graph.members_of(node))
                    queue += ((inner, (*route, name)) for name, inner in self._export.shown(node))
        return routes

    @cached_property
    def _holders(self) -> defaultdict[Value, list[tuple[int, str]]]:
        holders = defaultdict(list)
        for node in self._routes:
            assert isinstance(node, int)
            for attribute, value in self._export.shown(node):
                members = self._graph.members_of(value) if isinstance(value, int) else ()
                for held in (value, *members):
                    holders[held].append((node, attribute))
        return holders


def _quoted(side: Side) -> str:
    if side.unique:
        return f"`{side.text}`"
    if side.text in ("", MEMBER):
        return "a set"
    return "a structure" if side.text[0] == HIDDEN else f"a structure with {side.text}"
