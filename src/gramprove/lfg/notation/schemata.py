"""Designators and schemata, after templates have been expanded."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from gramprove.lfg.notation.origins import Disjunct, Origin
from gramprove.lfg.notation.tokens import Token

MEMBER = "$"
"""The step of a path that leads from a set to one of its members."""
FORM_NAME = "FN"
ARGUMENT = "ARG"
"""Prefix: with a number, it leads from a semantic form to one of its arguments."""
TREE_STEPS = ("MOTHER", "LEFT_SISTER", "RIGHT_SISTER")

# Bookkeeping is stored under attributes that begin with a character no grammar can hold.
HIDDEN = "\0"
CATEGORY = HIDDEN + "category "
"""Prefix: a node of this category maps to the structure. Alone: some node does."""
LICENCE = HIDDEN + "licence "
"""Prefix: an outer semantic form governs this attribute."""
EMBEDDED = HIDDEN + "embedded"
"""This semantic form is an argument of another."""


@dataclass(frozen=True)
class Atom:
    name: str


def is_instantiated(atom: str) -> bool:
    return atom[1:].endswith("_")


def argument_number(attribute: str) -> int:
    """Of `ARG1`, `ARG2` and so on; 0 for any other attribute."""
    digits = attribute.removeprefix(ARGUMENT)
    return int(digits) if digits != attribute and digits.isdecimal() and len(digits) < 4 else 0


@dataclass(frozen=True)
class Path:
    start: str | Walk | Select
    """A string is a variable: `^`, `!`, `*`, `M*`, `->`, `<-` or a local name."""
    steps: tuple[str, ...] = ()

    def then(self, *steps: str) -> Path:
        return Path(self.start, self.steps + steps)


@dataclass(frozen=True)
class Walk:
    """Functional uncertainty. An upward automaton reads the path from the inside out."""

    origin: Path
    automaton: Automaton
    upward: bool


@dataclass(frozen=True)
class Select:
    """The attribute of `origin` that the value of `attribute` names."""

    origin: Path
    attribute: Path


@dataclass(frozen=True)
class Form:
    """A semantic form. None stands for a NULL argument."""

    name: Atom | Path
    thematic: tuple[Path | None, ...]
    nonthematic: tuple[Path | None, ...]


@dataclass(frozen=True)
class Restricted:
    whole: Path
    without: frozenset[str]


Term = Atom | Path | Form | Restricted
Operator = Literal["=", "$", "<<", "-->", "exists", "concat"]


@dataclass(frozen=True)
class Relation:
    operator: Operator
    terms: tuple[Term, ...]
    origin: Origin | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Mark:
    name: str
    origin: Origin | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Unsupported:
    """Valid notation that has no meaning here. A sentence that needs it gets no count."""

    what: str
    file: str
    line: int
    only_tests: bool = False
    """It defines nothing, so an analysis that fails without it fails with it."""


@dataclass(frozen=True)
class And:
    parts: tuple[Schema, ...]


@dataclass(frozen=True)
class Or:
    parts: tuple[Schema, ...]
    labels: tuple[Labels, ...] = field(default=(), compare=False, repr=False)


@dataclass(frozen=True)
class Not:
    """Nothing under a negation defines anything, so two of them make a constraint."""

    body: Schema
    origin: Origin | None = field(default=None, compare=False, repr=False)


Schema = Relation | Mark | Unsupported | And | Or | Not
Labels = tuple[Disjunct, ...]
"""The written disjuncts that a part of an `Or` stands for. Lexical rules make several one."""
TRUE = And(())
FALSE = Or(())


class Annotation(NamedTuple):
    """One `:` of a rule. Each call of a macro has its own."""

    number: int
    colon: Token


@dataclass(frozen=True)
class Symbol:
    """A daughter with its annotation, or an attribute with its off-path constraint."""

    name: str
    schema: Schema = TRUE
    annotations: tuple[Annotation, ...] = field(default=(), repr=False)
    """They keep apart routes through a rule that read alike."""
    written: tuple[Token, ...] = field(default=(), repr=False)
    """Where the daughter stands. One arc of an automaton can serve several places."""

    @cached_property
    def _hash(self) -> int:
        return hash((self.name, self.schema, self.annotations, self.written))

    def __hash__(self) -> int:
        return self._hash

    def joined(self, other: Symbol) -> Symbol:
        """With the other's annotation too."""
        return Symbol(
            self.name,
            conjoin((self.schema, other.schema)),
            self.annotations + other.annotations,
            self.written + other.written,
        )


@dataclass(frozen=True)
class Automaton:
    """Deterministic over symbols. State 0 is the start."""

    arcs: tuple[tuple[tuple[Symbol, int], ...], ...]
    finals: frozenset[int]

    def symbols(self) -> Iterator[Symbol]:
        return (symbol for arcs in self.arcs for symbol, _ in arcs)


def conjoin(parts: Iterable[Schema]) -> Schema:
    flat: list[Schema] = []
    for part in parts:
        if part == FALSE:
            return FALSE
        flat += part.parts if isinstance(part, And) else [part]
    return flat[0] if len(flat) == 1 else And(tuple(flat))


def disjoin(parts: Iterable[Schema], labels: Sequence[Labels] = ()) -> Schema:
    """Equal disjuncts stay, since each is a reading of its own."""
    possible = {index: part for index, part in enumerate(parts) if part != FALSE}
    if len(possible) == 1:
        return possible.popitem()[1]
    return Or(tuple(possible.values()), tuple(labels[i] if labels else () for i in possible))


def written_at(schema: Schema, origin: Origin) -> Schema:
    """What one written schema came to, with its origin."""
    match schema:
        case Relation(operator, terms):
            return Relation(operator, terms, origin)
        case Not(body):
            return Not(body, origin)
        case Mark(name):
            return Mark(name, origin)
        case And(parts):
            return And(tuple(written_at(part, origin) for part in parts))
        case Or(parts, labels):
            return Or(tuple(written_at(part, origin) for part in parts), labels)
    return schema


def negate(body: Schema) -> Schema:
    return FALSE if body == TRUE else TRUE if body == FALSE else Not(body)


def constrain(body: Schema) -> Schema:
    return negate(negate(body))


def equate(left: Term, right: Term) -> Schema:
    if isinstance(left, Atom) and isinstance(right, Atom):
        return TRUE if left.name == right.name else FALSE
    return Relation("=", (left, right) if isinstance(left, Path | Restricted) else (right, left))


def exists(path: Path) -> Schema:
    return Relation("exists", (path,))


def leaves(schema: Schema) -> Iterator[Relation | Mark | Unsupported]:
    if isinstance(schema, And | Or):
        for part in schema.parts:
            yield from leaves(part)
    elif isinstance(schema, Not):
        yield from leaves(schema.body)
    else:
        yield schema


def paths_of(term: Term) -> Iterator[Path]:
    """The outermost paths in a term."""
    if isinstance(term, Path):
        yield term
    elif isinstance(term, Restricted):
        yield term.whole
    elif isinstance(term, Form):
        parts = (term.name, *term.thematic, *term.nonthematic)
        yield from (part for part in parts if isinstance(part, Path))


def all_paths(schema: Schema) -> Iterator[Path]:
    """Every path, those inside other paths and in off-path constraints too."""
    for leaf in leaves(schema):
        if isinstance(leaf, Relation):
            for term in leaf.terms:
                for path in paths_of(term):
                    yield from _with_inner_paths(path)


def _with_inner_paths(path: Path) -> Iterator[Path]:
    yield path
    if isinstance(path.start, Select):
        yield from _with_inner_paths(path.start.origin)
        yield from _with_inner_paths(path.start.attribute)
    elif isinstance(path.start, Walk):
        yield from _with_inner_paths(path.start.origin)
        for symbol in path.start.automaton.symbols():
            yield from all_paths(symbol.schema)


def variables(schema: Schema) -> tuple[str, ...]:
    return tuple({path.start: None for path in all_paths(schema) if isinstance(path.start, str)})


def map_paths(schema: Schema, change: Callable[[Path], Path | None]) -> Schema:
    """Replace every plain path. None empties an argument slot, and drops any other schema."""
    if isinstance(schema, And):
        return conjoin(map_paths(part, change) for part in schema.parts)
    if isinstance(schema, Or):
        return disjoin((map_paths(part, change) for part in schema.parts), schema.labels)
    if isinstance(schema, Not):
        body = map_paths(schema.body, change)
        return TRUE if body == TRUE else Not(body, schema.origin)
    if not isinstance(schema, Relation):
        return schema
    terms = [_map_term(term, change) for term in schema.terms]
    kept = tuple(term for term in terms if term is not None)
    return Relation(schema.operator, kept, schema.origin) if len(kept) == len(terms) else TRUE


def _map_term(term: Term, change: Callable[[Path], Path | None]) -> Term | None:
    if isinstance(term, Atom):
        return term
    if isinstance(term, Form):
        return Form(
            term.name,
            tuple(path and _map_path(path, change) for path in term.thematic),
            tuple(path and _map_path(path, change) for path in term.nonthematic),
        )
    if isinstance(term, Restricted):
        whole = _map_path(term.whole, change)
        return whole and Restricted(whole, term.without)
    return _map_path(term, change)


def _map_path(path: Path, change: Callable[[Path], Path | None]) -> Path | None:
    if isinstance(path.start, str):
        return change(path)
    origin = _map_path(path.start.origin, change)
    return origin and Path(replace(path.start, origin=origin), path.steps)
