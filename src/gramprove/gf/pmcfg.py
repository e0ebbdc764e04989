"""A concrete syntax as a parallel multiple context-free grammar.

A concrete category is a number, its *fid*. A set of fields is an integer with one bit for each.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

from gramprove.errors import InputError
from gramprove.gf import text

LITERAL_FIDS = {"String": -1, "Int": -2, "Float": -3}

MAX_SYMBOLS_IN_FIELD = 2000
MAX_TABLE_CHARACTERS = 100_000_000
"""For all fields of one tree together."""

Symbol = str | tuple[int, int]
"""A raw string (see `text`), or an argument's position and one of its fields."""


@lru_cache(maxsize=2**16)
def bits(mask: int) -> tuple[int, ...]:
    """The fields in a set."""
    found = []
    while mask:
        lowest = mask & -mask
        found.append(lowest.bit_length() - 1)
        mask ^= lowest
    return tuple(found)


class Sequence:
    """What one field is made of."""

    __slots__ = ("references", "symbols", "template")

    def __init__(self, symbols: Iterable[Symbol]) -> None:
        self.symbols = tuple(symbols)
        references = []
        template = ""
        for symbol in self.symbols:
            if isinstance(symbol, str):
                template += symbol.replace("{", "{{").replace("}", "}}")
            else:
                references.append(symbol)
                template += "{%d[%d]}" % symbol  # noqa: UP031
        self.references = tuple(references)
        self.template = template
        """For `str.format`, applied to the arguments' tables of fields."""


class Rule:
    """A concrete function: one sequence for each field of the result."""

    def __init__(self, name: str, sequences: tuple[Sequence, ...]) -> None:
        self.name = name
        self.sequences = sequences
        self._uses: dict[int, tuple[int, ...]] = {}

    @cached_property
    def template(self) -> str:
        return text.FIELD_END.join([sequence.template for sequence in self.sequences])

    def apply(self, tables: list[list[str]]) -> str:
        """All fields, joined, from the arguments' fields."""
        longest = max([max(map(len, table), default=0) for table in tables], default=0)
        if len(self.template) * longest > MAX_TABLE_CHARACTERS:
            size = sum([len(tables[a][field]) * n for (a, field), n in self._references.items()])
            if size > MAX_TABLE_CHARACTERS:
                raise InputError(
                    f"the fields of {self.name} have more than "
                    f"{MAX_TABLE_CHARACTERS:,} characters together, the limit"
                )
        return self.template.format(*tables)

    @cached_property
    def _references(self) -> Counter[tuple[int, int]]:
        return Counter(each for sequence in self.sequences for each in sequence.references)

    @cached_property
    def gaps(self) -> int:
        """The fields that hold nonExist."""
        if text.NON_EXIST not in self.template:
            return 0
        return sum(1 << k for k, s in enumerate(self.sequences) if text.NON_EXIST in s.template)

    def uses(self, fields: int, arity: int) -> tuple[int, ...]:
        """For each argument, its fields that go into the given fields of the result."""
        found = self._uses.get(fields)
        if found is None:
            used = [0] * arity
            for k in bits(fields):
                for argument, source in self.sequences[k].references:
                    used[argument] |= 1 << source
            found = self._uses[fields] = tuple(used)
        return found


@dataclass(slots=True, eq=False)
class Production:
    """One concrete version of a function."""

    result: int
    rule: Rule
    arguments: tuple[int, ...] = ()
    binders: tuple[tuple[str, ...], ...] = ()
    """For each argument the variables that it binds; empty unless the function is higher-order."""
    origin: Production | None = None
    """The production of which this is a copy with other names for the variables."""

    def uses(self, fields: int) -> tuple[int, ...]:
        return self.rule.uses(fields, len(self.arguments)) if self.arguments else ()


class Category(NamedTuple):
    name: str
    fids: range
    labels: tuple[str, ...]


IDENTITY = Rule("", (Sequence([(0, 0)]),))
_SILENT = Rule("", (Sequence([]),))


@dataclass(eq=False)
class Concrete:
    name: str
    categories: Mapping[str, Category]
    productions: list[Production]
    category_of: Mapping[int, Category]
    """For every fid that a production or a coercion mentions."""
    coercions: Mapping[int, tuple[int, ...]] = field(default_factory=dict)
    """The ordinary fids that each coercion category accepts."""
    lindefs: Mapping[int, Rule] = field(default_factory=dict)
    linrefs: Mapping[int, Rule] = field(default_factory=dict)
    pres: list[text.Pre] = field(default_factory=list)

    def members(self, fid: int) -> tuple[int, ...]:
        return self.coercions.get(fid, (fid,))

    def slots(self, fid: int) -> list[int]:
        """The fids that accept a tree of `fid`: itself, then its coercions."""
        return self._slots.get(fid) or [fid]

    @cached_property
    def _slots(self) -> dict[int, list[int]]:
        slots: dict[int, list[int]] = {}
        for coercion, members in self.coercions.items():
            for member in members:
                slots.setdefault(member, [member]).append(coercion)
        return slots

    @cached_property
    def versions(self) -> dict[str, list[Production]]:
        """The productions of each abstract function."""
        versions = defaultdict(list)
        for production in self.productions:
            versions[production.rule.name].append(production)
        return dict(versions)

    def fids(self, category: str) -> list[int]:
        """The ordinary fids of a category that are in use. Ranges are mostly empty."""
        return self._fids.get(category, [])

    @cached_property
    def _fids(self) -> dict[str, list[int]]:
        fids = defaultdict(list)
        for fid in sorted(self.category_of.keys() - self.coercions.keys()):
            fids[self.category_of[fid].name].append(fid)
        return dict(fids)

    def linref(self, fid: int) -> Rule:
        """What makes a sentence of a whole tree."""
        return self.linrefs.get(fid) or (IDENTITY if self.category_of[fid].labels else _SILENT)

    def placeholder(self, fid: int, head: str, word: str) -> Production:
        """A leaf that says `word`: a literal, a variable, or a function with no linearisation."""
        if lindef := self.lindefs.get(fid):
            shapes = lindef.sequences
        else:
            shapes = IDENTITY.sequences * len(self.category_of[fid].labels)
        sequences = tuple(
            Sequence(s if isinstance(s, str) else text.token(word) for s in shape.symbols)
            for shape in shapes
        )
        return Production(fid, Rule(head, sequences))

    def describe(self, fid: int) -> str:
        return f"{self.category_of[fid].name}_{fid}" if fid >= 0 else self.category_of[fid].name

    def signature(self, production: Production) -> str:
        fids = (*production.arguments, production.result)
        return f"{production.rule.name} : " + " → ".join(map(self.describe, fids))


def literal_categories() -> dict[str, Category]:
    return {name: Category(name, range(f, f + 1), ("s",)) for name, f in LITERAL_FIDS.items()}
