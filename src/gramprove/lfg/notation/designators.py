"""Reads designators: atoms, semantic forms and paths."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence

from gramprove.lfg.notation import regular
from gramprove.lfg.notation.automata import determinize
from gramprove.lfg.notation.definitions import Call, Definition, Expander, read_call
from gramprove.lfg.notation.regex_parser import RegexParser
from gramprove.lfg.notation.regular import Regex
from gramprove.lfg.notation.schemata import (
    MEMBER,
    TRUE,
    Atom,
    Form,
    Path,
    Restricted,
    Schema,
    Select,
    Symbol,
    Term,
    Walk,
    all_paths,
)
from gramprove.lfg.notation.tokens import Cursor, Token, split

_ANCHORS = frozenset({"^", "!", "*", "->", "<-"})
_PARTS_OF_A_PATH = 10
_WILDCARD = Symbol("?")
_NONTHEMATIC_ARGUMENT = re.compile(r"NOTARG\d+")


class DesignatorParser(RegexParser):
    def __init__(
        self,
        annotation: Callable[[Cursor], Schema],
        expander: Expander,
        callables: Mapping[str, Definition],
        path_names: Mapping[str, Definition],
    ) -> None:
        super().__init__(annotation, (_WILDCARD,), expander.allowance)
        self._expander = expander
        self._callables = callables
        self._path_names = path_names
        self.stem: str | None = None
        self.unsupported: str | None = None
        """What the terms read since this was last cleared have that cannot be interpreted."""

    def term(self, cursor: Cursor) -> Term:
        term = self._unrestricted(cursor)
        without = []
        while isinstance(term, Path) and cursor.accept("\\"):
            without.append(cursor.name("an attribute").text)
        if without and isinstance(term, Path):
            return Restricted(term, frozenset(without))
        return term

    def path(self, cursor: Cursor) -> Path:
        token = cursor.peek()
        term = self._unrestricted(cursor)
        if not isinstance(term, Path):
            raise token.error(f"expected a designator such as (^ SUBJ), found `{token.text}`")
        return term

    def _unrestricted(self, cursor: Cursor) -> Term:
        token = cursor.peek()
        if _is_mother_node((token, cursor.peek(1))):
            cursor.position += 2
            return Path("M*")
        if token.kind == "name":
            if _is_local(token):
                return Path(cursor.take().text)
            return Atom(self._spelled(cursor.category()))
        if cursor.accept(*_ANCHORS):
            return Path(token.kind)
        if cursor.accept("form"):
            return self._form(token)
        if cursor.accept("("):
            return self._bracketed(token)
        if cursor.accept("@"):
            with self._expander.expand(
                read_call(cursor), self._callables, "template", needed=True
            ) as body:
                term = self.term(body)
                body.finish("the end of a designator")
                return term
        if not cursor.accept("projection"):
            raise cursor.unexpected("a value or a designator")
        projected = self.path(cursor)
        if token.text == "f" and projected in (Path("*"), Path("M*")):
            return Path("!" if projected == Path("*") else "^")
        return projected.then(f"{token.text}::")

    def _spelled(self, name: str) -> str:
        return self.stem if name == "%stem" and self.stem is not None else name

    def _form(self, token: Token) -> Form:
        cursor = Cursor(token.children, token)
        first = cursor.take()
        if first.kind == "form":
            first = first.children[0]
        name = Path(first.text) if _is_local(first) else Atom(self._spelled(first.text))
        thematic: tuple[Path | None, ...] = ()
        if cursor.accept("<"):
            thematic = self._arguments(cursor)
            if not cursor.accept(">"):
                raise cursor.unexpected("`>` in the semantic form")
        nonthematic = self._arguments(cursor)
        cursor.finish("the end of the semantic form")
        return Form(name, thematic, nonthematic)

    def _arguments(self, cursor: Cursor) -> tuple[Path | None, ...]:
        arguments: list[Path | None] = []
        while cursor.peek().kind not in (">", "end"):
            if cursor.peek().text == "NULL":
                cursor.take()
                arguments.append(None)
            elif not cursor.accept(","):
                arguments.append(self.path(cursor))
        return tuple(arguments)

    def _bracketed(self, brackets: Token) -> Path:
        tokens = brackets.children
        cursor = Cursor(tokens, brackets)
        if _begins_with_designator(tokens):
            return self._outside_in(self.path(cursor), cursor.rest(), brackets)
        if not _ends_in_designator(tokens):
            raise brackets.error(
                "this designator has no ^, ! or local name to start from",
                "a `;` ends an annotation, and `{...}` makes a schema optional",
            )
        cut = len(tokens) - (2 if tokens[-2].kind == "projection" else 1)
        origin = self.path(Cursor(tokens[cut:], brackets))
        regex = self.whole(Cursor(tokens[:cut], brackets))
        backwards = regular.map_symbols(regex, lambda symbol: symbol, reverse=True)
        return self._walk(origin, backwards, brackets, upward=True)

    def _outside_in(self, origin: Path, tokens: Sequence[Token], place: Token) -> Path:
        if not any(token.kind == ":" for token in tokens):
            for index, token in enumerate(tokens):
                if _is_designator(token) and token.kind != "*":
                    holder = self._outside_in(origin, tokens[:index], place)
                    selected = Path(Select(holder, self.path(Cursor([token], place))))
                    return self._outside_in(selected, tokens[index + 1 :], place)
        if all(map(self._is_attribute, tokens)):  # as in most paths; it spares the general parser
            parts: Sequence[Regex] = [Symbol(self._spelled(token.text)) for token in tokens]
        else:
            regex = self.whole(Cursor(tokens, place))
            parts = regex.parts if isinstance(regex, regular.Chain) else (regex,)
        names = [_plain_name(part) for part in parts]
        # The walk takes one certain step more, so that it ends on an attribute of known name.
        cut = max((index + 2 for index, name in enumerate(names) if not name), default=0)
        if cut:
            origin = self._walk(origin, regular.chain(parts[:cut]), place, upward=False)
        path = origin.then(*names[cut:])
        if "PRED" in path.steps and any(map(_NONTHEMATIC_ARGUMENT.fullmatch, path.steps)):
            self.unsupported = "a path to a non-thematic argument of a semantic form"
        return path

    def _is_attribute(self, token: Token) -> bool:
        is_operator = token.text in ("+", "-", "*", "#", "&")
        return token.kind == "name" and not is_operator and token.text not in self._path_names

    def _walk(self, origin: Path, regex: Regex, place: Token, *, upward: bool) -> Path:
        automaton = determinize(regex, place, self._allowance, lambda symbol: symbol)
        # Walks in off-path constraints multiply, since every arc holds its constraint in full.
        for symbol in automaton.symbols():
            self._allowance.build(
                _PARTS_OF_A_PATH * sum(1 for _ in all_paths(symbol.schema)), place
            )
        if any(symbol.name == _WILDCARD.name for symbol in automaton.symbols()):
            self.unsupported = "a wildcard or complement in a path"
        return Path(Walk(origin, automaton, upward))

    def symbol(self, cursor: Cursor) -> Regex:
        if cursor.accept("$"):
            return Symbol(MEMBER)
        if cursor.accept("@"):
            call, table = read_call(cursor), self._callables
        else:
            name = cursor.name("an attribute")
            if name.text not in self._path_names:
                return Symbol(self._spelled(name.text))
            call, table = Call(name, []), self._path_names
        with self._expander.expand(call, table, "template") as body:
            return self.whole(body)


def _plain_name(regex: Regex) -> str:
    """The attribute, if the expression is one attribute and no more."""
    plain = isinstance(regex, Symbol) and regex.schema == TRUE and regex.name != MEMBER
    return regex.name if plain and isinstance(regex, Symbol) else ""


def _is_local(token: Token) -> bool:
    return token.kind == "name" and token.text[:1] == "%" and token.text not in ("%", "%stem")


def _is_designator(token: Token) -> bool:
    if token.kind != "(" or not token.children:
        return token.kind in _ANCHORS or _is_local(token)
    return _begins_with_designator(token.children) or _ends_in_designator(token.children)


def _is_mother_node(tokens: Sequence[Token]) -> bool:
    return len(tokens) > 1 and tokens[0].text == "M" and tokens[1].kind == "*" and tokens[1].glued


def _begins_with_designator(tokens: Sequence[Token]) -> bool:
    if not tokens:
        return False
    return tokens[0].kind == "projection" or _is_mother_node(tokens) or _is_designator(tokens[0])


def _ends_in_designator(tokens: Sequence[Token]) -> bool:
    """Whether the last token is a designator, and neither a Kleene star nor off the path."""
    if len(tokens) < 2 or (tokens[-1].kind == "*" and tokens[-1].glued):
        return False
    off_path = any(token.kind == ":" for token in split(tokens, ";")[-1])
    return not off_path and _is_designator(tokens[-1])
