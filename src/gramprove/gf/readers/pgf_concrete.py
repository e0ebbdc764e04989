"""One concrete syntax in a PGF file: decoding it, then checking that its parts fit together."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable

from gramprove.gf import text
from gramprove.gf.abstract import Abstract
from gramprove.gf.pmcfg import (
    MAX_SYMBOLS_IN_FIELD,
    Category,
    Concrete,
    Production,
    Rule,
    Sequence,
    Symbol,
    literal_categories,
)
from gramprove.gf.readers.binary import Cursor, Damage, Layout, TooLarge
from gramprove.gf.trees import quote

MAX_CHARACTERS = 500_000_000
"""Of all functions in a language. The file holds a sequence once, however many fields use it."""
MAX_COERCED = 5_000_000
"""The members that coercions get through other coercions."""

# By tag, from 5: BIND, SOFT_BIND, nonExist, SOFT_SPACE, CAPIT, ALL_CAPIT.
_MARKS = (text.BIND, text.SOFT_BIND, text.NON_EXIST, "", text.CAPIT, text.ALL_CAPIT)
_EARLY_LINDEF = "__gfV"

_Application = tuple[int, int, list[tuple[int, int]]]
"""Result fid, function id, and for each argument its number of variables and its fid."""


class ConcreteSection:
    """The section's tables as the file has them. Reading one moves the cursor past it."""

    def __init__(self, cursor: Cursor) -> None:
        self._cursor = cursor
        self._pres: dict[text.Pre, int] = {}
        self._applications: list[_Application] = []
        self._coercions: dict[int, list[int]] = {}
        cursor.flags()
        cursor.many(lambda: (cursor.identifier(), cursor.string()))
        self._sequences = cursor.many(self._symbols)
        self._functions = cursor.many(lambda: (cursor.identifier(), cursor.numbers()))
        self._lindefs = self._defaults() if cursor.layout is not Layout.EARLY else {}
        self._linrefs = self._defaults() if cursor.layout is Layout.V2 else {}
        cursor.many(self._productions)
        self._categories = cursor.many(self._category)
        cursor.number()

    def _symbols(self) -> list[Symbol]:
        cursor = self._cursor
        data = cursor.data
        symbols: list[Symbol] = []
        for _ in range(cursor.count()):
            position = cursor.position
            tag = data[position]
            if tag > 1:
                cursor.position = position + 1
                symbols += self._words(tag)
            elif (argument := data[position + 1]) | (field := data[position + 2]) < 128:
                cursor.position = position + 3
                symbols.append((argument, field))
            else:
                cursor.position = position + 1
                symbols.append((cursor.number(), cursor.number()))
        return symbols

    def _words(self, tag: int) -> list[str]:
        cursor = self._cursor
        modern = cursor.layout is Layout.V2
        if cursor.layout is Layout.EARLY:
            tag += 1
        if tag == 3:
            return [text.token(cursor.string())] if modern else self._old_tokens()
        if tag == 2:
            return [text.variable(cursor.number(), cursor.number())]
        if tag == 4:
            default = self._form()
            forms = cursor.many(lambda: (self._form(), tuple(cursor.many(cursor.string))))
            choice = text.Pre(default, tuple(forms))
            return [text.pre(self._pres.setdefault(choice, len(self._pres)))]
        if modern and tag - 5 < len(_MARKS):
            return [_MARKS[tag - 5]]
        raise Damage(f"{tag} is no kind of symbol")

    def _old_tokens(self) -> list[str]:
        words = self._cursor.many(self._cursor.string)
        return [text.BIND if word == "&+" else text.token(word) for word in words]

    def _form(self) -> str:
        if self._cursor.layout is not Layout.V2:
            return "".join(self._old_tokens())
        symbols = self._symbols()
        words = [symbol for symbol in symbols if isinstance(symbol, str)]
        if len(words) < len(symbols):
            raise Damage("a `pre` refers to an argument")
        return "".join(words)

    def _defaults(self) -> dict[int, int]:
        """The first function of each fid. There may be 100,000 entries, so this is unrolled."""
        cursor = self._cursor
        data = cursor.data
        found = {}
        for _ in range(cursor.count()):
            fid = cursor.number()
            if data[cursor.position] == 1:
                cursor.position += 1
                found[fid] = cursor.number()
            elif functions := cursor.numbers():
                found[fid] = functions[0]
        return found

    def _productions(self) -> None:
        cursor = self._cursor
        result = cursor.number()
        for _ in range(cursor.count()):
            if cursor.tag(2, "production"):
                self._coercions.setdefault(result, []).append(cursor.number())
            else:
                self._applications.append((result, cursor.number(), cursor.many(self._argument)))

    def _argument(self) -> tuple[int, int]:
        cursor = self._cursor
        variables = 0 if cursor.layout is Layout.EARLY else len(cursor.numbers())
        return variables, cursor.number()

    def _category(self) -> Category:
        cursor = self._cursor
        name, first, last = cursor.identifier(), cursor.number(), cursor.number()
        return Category(name, range(first, last + 1), tuple(cursor.many(cursor.string)))

    def build(self, name: str, abstract: Abstract) -> Concrete:
        """The grammar, checked so that nothing later can index outside a table."""
        rules = self._rules()
        categories = {c.name: c for c in self._categories} | literal_categories()
        coercions = self._flat_coercions()
        try:
            productions = [
                Production(result, rules[rule], tuple([fid for _, fid in given]), _binders(given))
                for result, rule, given in self._applications
                if rules[rule].name != _EARLY_LINDEF
            ]
            category_of = _categories_by_fid(categories.values(), productions, coercions)
            lindefs, linrefs = (
                {fid: rules[table[fid]] for fid in category_of if fid in table}
                for table in (self._lindefs, self._linrefs)
            )
        except KeyError:
            raise Damage("a production names a function that does not exist") from None
        # Optimised files keep linrefs over dropped fields, and productions over dropped coercions.
        linrefs = {fid: rule for fid, rule in linrefs.items() if not _reads_dropped_field(rule)}
        productions = [p for p in productions if all(a in category_of for a in p.arguments)]
        coercions = {fid: members for fid, members in coercions.items() if fid in category_of}
        concrete = Concrete(
            name, categories, productions, category_of, coercions, lindefs, linrefs, [*self._pres]
        )
        _check(concrete, abstract)
        return concrete

    def _rules(self) -> dict[int, Rule]:
        if max(map(len, self._sequences), default=0) > MAX_SYMBOLS_IN_FIELD:
            raise TooLarge(f"a field of more than {MAX_SYMBOLS_IN_FIELD:,} symbols")
        sequences = [Sequence(symbols) for symbols in self._sequences]
        lengths = [len(sequence.template) for sequence in sequences]
        rules = {}
        characters = 0
        for index, (function, ids) in enumerate(self._functions):
            if ids and not 0 <= min(ids) <= max(ids) < len(sequences):
                raise Damage(f"{function} refers to a sequence that does not exist")
            rules[index] = Rule(quote(function), tuple(map(sequences.__getitem__, ids)))
            characters += sum(map(lengths.__getitem__, ids))
        if characters > MAX_CHARACTERS:
            raise TooLarge(f"a language whose fields spell more than {MAX_CHARACTERS:,} characters")
        return rules

    def _flat_coercions(self) -> dict[int, tuple[int, ...]]:
        flat = {}
        room = MAX_COERCED + sum(map(len, self._coercions.values()))
        for coercion in self._coercions:
            reached = [coercion]
            seen = {coercion}
            for fid in reached:
                if members := self._coercions.get(fid):
                    fresh = [member for member in dict.fromkeys(members) if member not in seen]
                    seen.update(fresh)
                    reached += fresh
                    room -= len(members)
            if room < 0:
                raise TooLarge(f"nested coercions of more than {MAX_COERCED:,} members")
            flat[coercion] = tuple(fid for fid in reached if fid not in self._coercions)
        return flat


def _reads_dropped_field(rule: Rule) -> bool:
    return any(field == -1 for sequence in rule.sequences for _, field in sequence.references)


def _binders(arguments: list[tuple[int, int]]) -> tuple[tuple[str, ...], ...]:
    if not any(count for count, _ in arguments):
        return ()
    return tuple(
        tuple("xyz"[i] if i < 3 else f"x{i}" for i in range(count)) for count, _ in arguments
    )


def _categories_by_fid(
    categories: Iterable[Category],
    productions: list[Production],
    coercions: dict[int, tuple[int, ...]],
) -> dict[int, Category]:
    ordered = sorted((c for c in categories if c.fids), key=lambda c: c.fids.start)
    starts = [category.fids.start for category in ordered]
    mentioned = {*starts, *(p.result for p in productions)}
    mentioned.update(*(p.arguments for p in productions), *coercions.values())
    found = {}
    for fid in sorted(mentioned):
        category = ordered[bisect_right(starts, fid) - 1]
        if fid in category.fids:
            found[fid] = category
    for fid, members in coercions.items():
        if not members:
            continue
        category = found.get(members[0], ordered[0])
        if fid in found or any(found.get(member) is not category for member in members):
            raise Damage(f"coercion {fid} does not stay within one category")
        found[fid] = category
    return found


def _check(concrete: Concrete, abstract: Abstract) -> None:
    category_of = concrete.category_of
    checked = set()
    for production in concrete.productions:
        rule = production.rule
        type_ = abstract.functions.get(rule.name)
        result = category_of.get(production.result)
        arguments = [category_of[fid] for fid in production.arguments]
        if (
            type_ is None
            or result is None
            or production.result in concrete.coercions
            or result.name != type_.category
            or [a.name for a in arguments] != [a.category for a in type_.arguments]
        ):
            raise Damage(f"a production of {rule.name} does not fit the abstract syntax")
        if rule not in checked:
            checked.add(rule)
            _check_rule(rule, len(result.labels), [len(a.labels) for a in arguments])
    for rule, width in {(r, len(category_of[f].labels)) for f, r in concrete.lindefs.items()}:
        _check_rule(rule, width, [1])
    for fid, rule in concrete.linrefs.items():
        _check_rule(rule, 1, [len(category_of[fid].labels)])


def _check_rule(rule: Rule, width: int, widths: list[int]) -> None:
    if len(rule.sequences) != width:
        raise Damage(f"{rule.name} has the wrong number of fields")
    for sequence in set(rule.sequences):
        for argument, field in sequence.references:
            if not (0 <= argument < len(widths) and 0 <= field < widths[argument]):
                raise Damage(f"{rule.name} refers to a field that does not exist")
