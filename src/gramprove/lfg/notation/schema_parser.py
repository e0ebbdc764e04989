"""Reads schemata, expanding templates and lexical rules as it goes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from gramprove.lfg.notation.definitions import RELATIONS, Call, Definition, Expander, read_call
from gramprove.lfg.notation.designators import DesignatorParser
from gramprove.lfg.notation.origins import Disjunct, Origin, disjuncts_in
from gramprove.lfg.notation.rewrites import apply_rewrites, only_rewrites
from gramprove.lfg.notation.schemata import (
    CATEGORY,
    FALSE,
    TRUE,
    Atom,
    Mark,
    Path,
    Relation,
    Schema,
    Term,
    Unsupported,
    conjoin,
    constrain,
    disjoin,
    equate,
    exists,
    negate,
    written_at,
)
from gramprove.lfg.notation.tokens import TOO_DEEP, Cursor, Token

_ENDS_ANNOTATION = frozenset({"end", ";", "|", ",", "/", "&"})
_MISSING_END = "is a `;` or a period missing before it?"
_PRECEDENCE = "head precedence"
BUILT_IN = ("CAT", "CONCAT", "COMPLETE")


class SchemaParser:
    def __init__(
        self,
        expander: Expander,
        callables: Mapping[str, Definition],
        path_names: Mapping[str, Definition],
        epsilon: str,
    ) -> None:
        self.epsilon = epsilon
        self.expander = expander
        self._callables = callables
        self._designators = DesignatorParser(self.annotation, expander, callables, path_names)
        self._rewrites = 0
        self._checking = False
        self._called: set[str] = set()

    def entry(self, tokens: Sequence[Token], place: Token, stem: str | None) -> Schema:
        """All of `tokens` as one annotation."""
        self.expander.allowance.restart()
        self._designators.stem = stem
        try:
            cursor = Cursor(tokens, place)
            schema = self.annotation(cursor)
            cursor.finish("a schema")
            return schema
        except RecursionError:
            raise place.error(TOO_DEEP) from None
        finally:
            self._designators.stem = None

    def check(self, tokens: Sequence[Token], place: Token) -> None:
        """Raise what `entry` would, but enter only templates that nothing has called yet."""
        self._checking = True
        try:
            self.entry(tokens, place, place.text)
        finally:
            self._checking = False

    def annotation(self, cursor: Cursor) -> Schema:
        before = self._rewrites
        return self._rewritten(self._conjunction(cursor), before, cursor.peek())

    def _rewritten(self, schema: Schema, before: int, place: Token) -> Schema:
        if self._rewrites == before:
            return schema
        self._rewrites = before
        return apply_rewrites(schema, place, self.expander.allowance)

    def _conjunction(self, cursor: Cursor) -> Schema:
        parts = []
        while cursor.peek().kind not in _ENDS_ANNOTATION:
            parts.append(self._schema(cursor))
        return conjoin(parts)

    def _whole(self, cursor: Cursor) -> Schema:
        schema = self._conjunction(cursor)
        while cursor.accept(";"):
            schema = conjoin((schema, self._conjunction(cursor)))
        cursor.finish("a schema")
        return schema

    def _schema(self, cursor: Cursor) -> Schema:
        start = cursor.position
        if cursor.accept("~"):
            return self._placed(negate(self._schema(cursor)), cursor, start)
        if brackets := cursor.accept("["):
            return self._whole(Cursor(brackets.children, brackets))
        if brackets := cursor.accept("{"):
            disjuncts = disjuncts_in(brackets, self.expander.calls_to(brackets))
            parts = [self._whole(Cursor(each.origin.tokens, brackets)) for each in disjuncts]
            return disjoin(parts, [(each,) for each in disjuncts])
        if cursor.peek().kind == "@" and cursor.peek(2).kind not in RELATIONS:
            cursor.take()
            call = read_call(cursor)
            if call.name.text in BUILT_IN and call.name.text not in self._callables:
                return self._placed(self._built_in(call), cursor, start)
            return self._call(call)
        place = cursor.peek()
        outer, self._designators.unsupported = self._designators.unsupported, None
        schema = self._relation(cursor)
        unsupported, self._designators.unsupported = self._designators.unsupported, outer
        if unsupported:
            return Unsupported(unsupported, place.file, place.line, unsupported == _PRECEDENCE)
        return self._placed(schema, cursor, start)

    def _placed(self, schema: Schema, cursor: Cursor, start: int) -> Schema:
        """The schema just read. Its operator says where it stands: operands can be arguments."""
        if self._checking:
            return schema
        tokens = cursor.tokens[start : cursor.position]
        at = next((token for token in tokens if token.kind in RELATIONS), tokens[0])
        return written_at(schema, Origin(at, tokens, self.expander.calls_to(at)))

    def _call(self, call: Call) -> Schema:
        name = call.name.text
        if self._checking and name in self._called:
            self.expander.look_up(call, self._callables, "template")
            return TRUE
        before = self._rewrites
        with self.expander.expand(call, self._callables, "template") as body:
            schema = self._whole(body)
        self._called.add(name)
        if self._rewrites > before and only_rewrites(schema):
            return schema  # there is nothing here to rewrite, so they are meant for the caller
        return self._rewritten(schema, before, call.name)

    def _built_in(self, call: Call) -> Schema:
        if call.name.text == "COMPLETE":
            return TRUE  # a hint about efficiency
        if len(call.arguments) < 2:
            raise call.name.error(f"{call.name.text} takes at least two arguments")
        cursors = [Cursor(argument, call.name) for argument in call.arguments]
        if call.name.text == "CONCAT":
            return Relation("concat", tuple(map(self._designators.term, cursors)))
        path = self._designators.path(cursors[0])
        names = self._closed_set(cursors[1]) or [Atom(cursors[1].category())]
        return constrain(disjoin(self._has_category(path, atom.name) for atom in names))

    def _has_category(self, path: Path, category: str) -> Schema:
        """The empty category is that of a structure, or of its PRED, to which no node maps."""
        if category != self.epsilon:
            return exists(path.then(CATEGORY + category))
        owner = Path(path.start, path.steps[:-1]) if path.steps[-1:] == ("PRED",) else path
        return negate(exists(owner.then(CATEGORY)))

    def _closed_set(self, cursor: Cursor) -> list[Atom] | None:
        if not (brackets := cursor.accept("{")):
            return None
        inner = Cursor(brackets.children, brackets)
        atoms: dict[Atom, None] = {}
        while inner.peek().kind != "end":
            if not inner.accept(",", "|"):
                atoms[Atom(inner.category())] = None
        if not atoms:
            raise brackets.error("this set of values is empty")
        return list(atoms)

    def _relation(self, cursor: Cursor) -> Schema:
        first = cursor.peek()
        if first.kind == ":":
            raise cursor.unexpected("a schema", _MISSING_END)
        left = self._designators.term(cursor)
        operator = cursor.accept(*RELATIONS)
        if operator is None:
            if not isinstance(left, Path):
                raise first.error(f"expected a schema, found `{first.text}`", _MISSING_END)
            return exists(left)
        kind = operator.kind
        if "$" in kind:
            schema = self._membership(left, cursor)
            if isinstance(schema, Mark) and kind in ("$c", "~$"):
                self._designators.unsupported = "a test for an optimality mark"
        elif kind in ("=", "=c", "~="):
            atoms = self._closed_set(cursor) or ()
            members = [Relation("$", (atom, left)) for atom in atoms]
            schema = conjoin(members) if members else equate(left, self._designators.term(cursor))
        else:
            return self._directed(operator, left, self._designators.term(cursor))
        if kind[0] == "~":
            return negate(schema)
        return constrain(schema) if kind[-1] == "c" else schema

    def _membership(self, member: Term, cursor: Cursor) -> Schema:
        braces = cursor.peek()
        if atoms := self._closed_set(cursor):
            values = (braces._replace(kind="name", text=atom.name) for atom in atoms)
            origins = (Origin(braces, [value], self.expander.calls_to(braces)) for value in values)
            labels = [(Disjunct(braces.spot, n, origin),) for n, origin in enumerate(origins)]
            return disjoin((equate(member, atom) for atom in atoms), labels)
        container = self._designators.path(cursor)
        if container.steps[-1:] == ("o::",) and isinstance(member, Atom):
            return Mark(member.name)
        return Relation("$", (member, container))

    def _directed(self, operator: Token, left: Term, right: Term) -> Schema:
        if operator.kind == "-->":
            plain = isinstance(left, Path) and isinstance(left.start, str)
            if not plain or not (isinstance(right, Path) or right == Atom("NULL")):
                raise operator.error(
                    "`-->` rewrites a plain path to a path or to NULL", _MISSING_END
                )
            self._rewrites += 1
            return Relation("-->", (left, right))
        if operator.kind in ("<<", ">>"):
            return Relation("<<", (left, right) if operator.kind == "<<" else (right, left))
        if operator.kind in ("<h", ">h"):
            self._designators.unsupported = _PRECEDENCE
            return FALSE
        return TRUE  # scope is recorded, never tested
