"""Trees of productions, and the strings in their fields."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from gramprove.errors import InputError
from gramprove.gf import text
from gramprove.gf.pmcfg import Concrete, Production
from gramprove.gf.text import MAX_FIELD_CHARACTERS
from gramprove.gf.trees import Tree

Path = tuple[int, ...]
"""The argument positions that lead from a root to one of its nodes."""


class Node:
    """A production with its arguments. Everything about it is worked out when first needed."""

    __slots__ = (
        "_gaps",
        "_notation",
        "_shape",
        "_strings",
        "_unlike",
        "_words",
        "arguments",
        "production",
        "size",
    )

    def __init__(self, production: Production, arguments: tuple[Node, ...] = ()) -> None:
        self.production = production
        self.arguments = arguments
        size = 1
        for argument in arguments:
            size += argument.size
        self.size: int = size
        self._strings: list[str] | _LazyFields | None = None
        self._shape: tuple[int, ...] | None = None
        self._unlike: tuple[int, ...] | None = None
        self._gaps: int | None = None
        self._words: frozenset[str] | None = None
        self._notation: str | None = None

    def table(self) -> list[str]:
        """The raw string of every field. One that does not exist is just `NON_EXIST`."""
        if not isinstance(self._strings, list):
            production = self.production
            joined = production.rule.apply([argument.table() for argument in self.arguments])
            if production.binders:
                joined = _name_variables(joined, production)
            table = joined.split(text.FIELD_END) if production.rule.sequences else []
            if len(joined) > MAX_FIELD_CHARACTERS and max(map(len, table)) > MAX_FIELD_CHARACTERS:
                raise text.too_long(production.rule.name)
            if text.NON_EXIST in joined:
                table = [text.NON_EXIST if text.NON_EXIST in s else s for s in table]
            self._strings = table
        return self._strings

    def fits(self) -> bool:
        """Whether its strings are within the limit. Copying makes them grow fast with depth."""
        try:
            self.table()
        except InputError:
            return False
        return True

    def strings(self) -> list[str] | _LazyFields:
        """Like `table`, for those who need only a few of many fields."""
        if self._strings is None:
            self._strings = lazy = _LazyFields()
            lazy.production = self.production
            lazy.arguments = [argument.strings() for argument in self.arguments]
        return self._strings

    def raw_sentence(self, concrete: Concrete) -> str:
        return concrete.linref(self.production.result).template.format(self.strings())

    def sentence(self, concrete: Concrete) -> str | None:
        return text.finish(self.raw_sentence(concrete), concrete.pres)

    def shape(self) -> tuple[int, ...]:
        """For each field the first field with the same string.

        Two more fields are imagined after the last: one empty, and one that does not exist.
        """
        if self._shape is None:
            table = [*self.table(), "", text.NON_EXIST]
            first: dict[str, int] = {}
            self._shape = tuple(map(first.setdefault, table, range(len(table))))
        return self._shape

    def unlike(self) -> tuple[int, ...]:
        """For each field, those that a reader could tell from it, the imagined ones included."""
        if self._unlike is None:
            self._unlike = _unlike(self.shape())
        return self._unlike

    def gaps(self) -> int:
        """The fields that do not exist."""
        if self._gaps is None:
            table = self.table()
            missing = range(len(table)) if text.NON_EXIST in table else ()
            self._gaps = sum(1 << k for k in missing if table[k] == text.NON_EXIST)
        return self._gaps

    def words(self) -> frozenset[str]:
        """The names of the leaves."""
        if self._words is None:
            if self.arguments:
                self._words = frozenset().union(*[a.words() for a in self.arguments])
            else:
                self._words = frozenset([self.production.rule.name])
        return self._words

    def tree(self, binders: tuple[str, ...] = ()) -> Tree:
        bound = self.production.binders or ((),) * len(self.arguments)
        return Tree(
            self.production.rule.name, tuple(map(Node.tree, self.arguments, bound)), binders
        )

    def __str__(self) -> str:
        """`str(self.tree())`, sharing the work between trees that share nodes."""
        if self._notation is None:
            notation = self.production.rule.name
            for argument in self.arguments:
                notation += f" ({argument})" if argument.arguments else f" {argument}"
            self._notation = str(self.tree()) if self.production.binders else notation
        return self._notation

    def walk(self, fields: int, path: Path = ()) -> Iterator[tuple[Path, Node, int]]:
        """Every node, with its fields that end up in the given fields of this one."""
        yield path, self, fields
        for position, used in enumerate(self.production.uses(fields)):
            yield from self.arguments[position].walk(used, (*path, position))

    def at(self, path: Path) -> Node:
        return self.arguments[path[0]].at(path[1:]) if path else self

    def replace(self, path: Path, node: Node) -> Node:
        if not path:
            return node
        arguments = list(self.arguments)
        arguments[path[0]] = arguments[path[0]].replace(path[1:], node)
        return Node(self.production, tuple(arguments))


class _LazyFields(dict[int, str]):
    __slots__ = ("arguments", "production")
    production: Production
    arguments: list[list[str] | _LazyFields]

    def __missing__(self, field: int) -> str:
        production = self.production
        string = production.rule.sequences[field].template.format(*self.arguments)
        if production.binders:
            string = _name_variables(string, production)
        if len(string) > MAX_FIELD_CHARACTERS:
            raise text.too_long(production.rule.name)
        self[field] = string
        return string


def sentence_fields(concrete: Concrete, fid: int) -> int:
    """The fields of a whole tree that its sentence is made of."""
    return concrete.linref(fid).uses(1, 1)[0]


@lru_cache(maxsize=4096)
def _unlike(shape: tuple[int, ...]) -> tuple[int, ...]:
    unlike = dict.fromkeys(shape, (1 << len(shape)) - 1)
    for field, first in enumerate(shape):
        unlike[first] ^= 1 << field
    return tuple(map(unlike.__getitem__, shape))


def _name_variables(raw: str, production: Production) -> str:
    for argument, names in enumerate(production.binders):
        for index, name in enumerate(names):
            raw = raw.replace(text.variable(argument, index), text.token(name))
    return raw
