"""Schemata to operations. Whatever is uncertain is bound to a variable and deferred."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from gramprove.lfg.notation import schemata as s
from gramprove.lfg.notation.origins import Disjunct, Origin
from gramprove.lfg.notation.schemata import Atom, Form, Path, Relation, Schema, Term, Walk
from gramprove.lfg.solver.graph import Unique
from gramprove.lfg.solver.program import (
    ANY_ARGUMENT,
    ANY_FORM,
    Block,
    Check,
    Embed,
    Equate,
    Insert,
    Instantiate,
    Join,
    Lookup,
    Operand,
    Operation,
    Place,
    Probe,
    Program,
    Refuse,
    Require,
    Resolve,
    Restrict,
    Subsume,
)

_MAX_SPELLED_OUT_PATHS = 64


def compile_schema(schema: Schema) -> Program:
    compiler = _Compiler(list(s.variables(schema)))
    body = compiler.block(schema)
    return Program(tuple(compiler.variables), body)


class _Compiler:
    def __init__(self, variables: list[str]) -> None:
        self.variables = variables
        self._origin: Origin | None = None

    def block(self, schema: Schema, labels: s.Labels = ()) -> Block:
        block = Block(labels=labels)
        self._add(schema, block)
        return block

    def _add(self, schema: Schema, block: Block) -> None:
        match schema:
            case s.And(parts):
                for part in parts:
                    self._add(part, block)
            case s.Or(parts, labels):
                block.choices += (tuple(map(self.block, parts, labels)),)
            case s.Mark(name):
                block.marks += (name,)
                block.written_marks += (schema,)
            case s.Unsupported():
                block.operations.append(Refuse.of(schema))
            case s.Not(body):
                block.operations += _tests(body, positive=False)
            case Relation():
                spelled_out = _spell_out(schema)
                if spelled_out is None:
                    self._origin = schema.origin
                    self._define(schema, block)
                else:
                    self._add(spelled_out, block)
        origin = schema.origin if isinstance(schema, Relation | s.Not) else None
        block.origins += [origin] * (len(block.operations) - len(block.origins))

    def _define(self, relation: Relation, block: Block) -> None:
        add = block.operations.append
        operand, variable = partial(self._operand, block), partial(self._variable, block)
        match relation.operator, relation.terms:
            case "exists", _:
                block.operations += _tests(relation, positive=True)
            case "=", (Path() as target, Form() as form):
                self._instantiate(block, operand(target), target, form)
            case "=", (s.Restricted(), _) | (_, s.Restricted()):
                self._restrict(block, *relation.terms)
            case "=", (left, right):
                ends = operand(left, _inserts(right)), operand(right, _inserts(left))
                add(Equate(*ends))
                if not any(isinstance(end, str) for end in ends):
                    block.operations += filter(None, map(_embedding, ends))
            case "$", (member, container):
                add(Insert(operand(member), operand(container)))
            case "<<", terms:
                add(Subsume(tuple(map(variable, terms))))
            case "concat", terms:
                add(Join(tuple(map(variable, terms))))
            case _:
                add(Refuse.at(relation.origin, "a rewrite has nothing to apply to"))

    def _fresh(self) -> str:
        self.variables.append(f"#{len(self.variables)}")
        return self.variables[-1]

    def _variable(self, block: Block, term: Term) -> str:
        operand = self._operand(block, term)
        if isinstance(operand, Place) and not operand.steps:
            return operand.variable
        variable = self._fresh()
        block.operations.append(Equate(Place(variable), operand))
        return variable

    def _operand(self, block: Block, term: Term, inserts: bool = False) -> Operand:
        if isinstance(term, Atom):
            return term.name
        if isinstance(term, Path) and isinstance(term.start, str):
            return Place(term.start, term.steps)
        end = self._fresh()
        if isinstance(term, Form):
            self._instantiate(block, Place(end), None, term)
        elif isinstance(term, s.Restricted):
            self._restrict(block, Path(end), term)
        else:
            assert not isinstance(term.start, str)
            origin = self._variable(block, term.start.origin)
            if isinstance(term.start, Walk):
                resolve = _resolve(
                    term.start, origin, end, inserts and not term.steps, self._origin
                )
                block.operations.append(resolve)
            else:
                attribute = self._variable(block, term.start.attribute)
                block.operations.append(Lookup((origin, attribute, end)))
            return Place(end, term.steps)
        return Place(end)

    def _restrict(self, block: Block, *terms: Term) -> None:
        hidden = [t.without if isinstance(t, s.Restricted) else frozenset() for t in terms]
        ends = tuple(
            self._variable(block, t.whole if isinstance(t, s.Restricted) else t) for t in terms
        )
        without = frozenset().union(*hidden)
        block.operations.append(Restrict(ends, without))
        for end, own in zip(ends, hidden, strict=True):
            absent = (Probe((attribute,), None, False) for attribute in sorted(without - own))
            block.operations += (Require(end, probe) for probe in absent)

    def _instantiate(self, block: Block, target: Operand, path: Path | None, form: Form) -> None:
        """Completeness becomes tests on the arguments; coherence looks at what is governed."""
        owner = path and Path(path.start, path.steps[:-1])
        governs, name = set(), self._operand(block, form.name)
        slots: list[Operand] = []
        for arguments, thematic in ((form.thematic, True), (form.nonthematic, False)):
            for argument in arguments:
                place = self._operand(block, argument or Atom("NULL"))
                slots += [place] * thematic
                if not argument or isinstance(place, str):
                    continue
                block.operations.append(Require(place.variable, _filled(place, thematic), name))
                for depth, function in enumerate(place.steps):
                    way = place.steps[:depth]
                    if Path(argument.start, way) == owner:
                        governs.add(function)
                    elif not _leads_to(Path(argument.start, (*way, function)), owner):
                        licence = Place(place.variable, (*way, s.LICENCE + function))
                        block.operations.append(Equate(licence, "+"))
        open_slots = tuple(
            f"{s.ARGUMENT}{number}"
            for number, slot in enumerate(slots, 1)
            if isinstance(slot, Place) and slot.is_open_slot
        )
        unique = Unique(
            "", tuple(sorted(governs)), _printed_arguments(form), len(slots), open_slots
        )
        block.operations.append(Instantiate(target, name, unique, tuple(slots)))


def _filled(argument: Place, thematic: bool) -> Probe:
    if not thematic:
        return Probe(argument.steps, None, True)
    if argument.is_open_slot:
        return Probe((), ANY_ARGUMENT, True)
    return Probe((*argument.steps, "PRED"), ANY_FORM, True)


def _embedding(end: Operand) -> Embed | None:
    """Whatever is put at `(^ PRED ARG2)` is marked as an argument."""
    if (
        isinstance(end, str)
        or end.steps[-2:-1] != ("PRED",)
        or not s.argument_number(end.steps[-1])
    ):
        return None
    return Embed(end)


def _leads_to(path: Path, owner: Path | None) -> bool:
    return owner is not None and path == Path(owner.start, owner.steps[: len(path.steps)])


def _printed_arguments(form: Form) -> tuple[str, ...]:
    arguments = (*form.thematic, *form.nonthematic)
    return tuple(" ".join(path.steps) if path else "NULL" for path in arguments)


def _inserts(other_side: Term) -> bool:
    """`(^ ADJUNCT $) = !` adds a member, while `(^ ADJUNCT $) = %x` names one."""
    match other_side:
        case Path(str(variable), ()):
            return not variable.startswith("%")
    return True


def _resolve(walk: Walk, origin: str, end: str, inserts: bool, written: Origin | None) -> Resolve:
    constrained = [
        symbol for symbol in dict.fromkeys(walk.automaton.symbols()) if symbol.schema != s.TRUE
    ]
    others = {name: None for symbol in constrained for name in s.variables(symbol.schema)}
    off_path = {symbol: compile_schema(symbol.schema) for symbol in constrained}
    return Resolve((origin, end, *others), walk, inserts, off_path, written)


def _tests(schema: Schema, *, positive: bool) -> list[Operation]:
    match schema:
        case s.Not(body):
            return _tests(body, positive=not positive)
        case s.And(parts) | s.Or(parts) if positive == isinstance(schema, s.And):
            return [test for part in parts for test in _tests(part, positive=positive)]
        case Relation("exists", (Path(str(start), steps),)):
            return [Require(start, Probe(steps, None, positive))]
        case Relation("=", (Path(str(start), steps), Atom(name))):
            return [Require(start, Probe(steps, name, positive))]
    for leaf in s.leaves(schema):
        if isinstance(leaf, s.Unsupported):
            return [Refuse.of(leaf)]
    return [Check(s.variables(schema), schema if positive else s.Not(schema))]


def _spell_out(relation: Relation) -> Schema | None:
    """A defining schema with a walk of few paths, as the disjunction of these paths."""
    # Each uncertain term multiplies the disjuncts, and CONCAT may have any number of terms.
    if relation.operator == "exists" or len(relation.terms) > 3:
        return None
    for index, term in enumerate(relation.terms):
        if not isinstance(term, Path) or not isinstance(walk := term.start, Walk) or walk.upward:
            continue
        others = relation.terms[:index] + relation.terms[index + 1 :]
        may_insert = relation.operator == "=" and not term.steps and _inserts(others[0])
        routes = _few_routes(walk.automaton, may_insert)
        if routes is None or not isinstance(walk.origin.start, str) or _nests_twice(walk):
            continue
        branches = []
        for route in routes:
            if route and route[-1].name == s.MEMBER:
                end, conditions = _along(walk.origin, route[:-1])
                main = Relation("$", (others[0], end), relation.origin)
            else:
                end, conditions = _along(walk.origin, route)
                terms = (*others[:index], end.then(*term.steps), *others[index:])
                main = Relation(relation.operator, terms, relation.origin)
            branches.append(s.conjoin((main, *conditions)))
        return s.disjoin(branches, [_labels(relation, *each) for each in enumerate(routes)])
    return None


def _labels(relation: Relation, number: int, route: tuple[s.Symbol, ...]) -> s.Labels:
    if not (origin := relation.origin):
        return ()
    path = " ".join(symbol.name for symbol in route) or "no step"
    return (Disjunct(origin.at.spot, number, origin, path),)


def _nests_twice(walk: Walk) -> bool:
    """Spelled out, walks in off-path constraints would multiply at each level."""
    return any(any(_inner_walks(inner)) for inner in _inner_walks(walk))


def _inner_walks(walk: Walk) -> Iterator[Walk]:
    paths = (path for symbol in walk.automaton.symbols() for path in s.all_paths(symbol.schema))
    return (path.start for path in paths if isinstance(path.start, Walk))


def _few_routes(automaton: s.Automaton, may_insert: bool) -> list[tuple[s.Symbol, ...]] | None:
    """All paths, unless there are many or one of them leads through a set."""
    routes = []
    partial_routes: list[tuple[tuple[s.Symbol, ...], int]] = [((), 0)]
    for route, state in partial_routes:
        if len(route) > len(automaton.arcs) or len(partial_routes) > 4 * _MAX_SPELLED_OUT_PATHS:
            return None
        if state in automaton.finals:
            routes.append(route)
        for symbol, target in automaton.arcs[state]:
            last = may_insert and not automaton.arcs[target] and symbol.schema == s.TRUE
            if symbol.name == s.MEMBER and not last:
                return None
            partial_routes.append(((*route, symbol), target))
    return routes if len(routes) <= _MAX_SPELLED_OUT_PATHS else None


def _along(origin: Path, route: tuple[s.Symbol, ...]) -> tuple[Path, list[Schema]]:
    """The end of a route, and its off-path constraints with `<-` and `->` filled in."""
    conditions = []
    for symbol in route:
        ends = {"<-": origin, "->": origin.then(symbol.name)}
        conditions.append(s.map_paths(symbol.schema, partial(_anchor, ends)))
        origin = ends["->"]
    return origin, conditions


def _anchor(ends: dict[str, Path], path: Path) -> Path:
    end = ends.get(path.start) if isinstance(path.start, str) else None
    return end.then(*path.steps) if end else path
