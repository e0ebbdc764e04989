"""Rules to automata: macros, metacategories, complex categories and default annotations."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache

from gramprove.errors import InputError, Problem
from gramprove.lfg.notation.automata import determinize
from gramprove.lfg.notation.definitions import Call, Definition, read_call
from gramprove.lfg.notation.regex_parser import RegexParser
from gramprove.lfg.notation.regular import EPSILON, Regex
from gramprove.lfg.notation.schema_parser import SchemaParser
from gramprove.lfg.notation.schemata import (
    TRUE,
    Annotation,
    Automaton,
    Path,
    Schema,
    Symbol,
    conjoin,
    equate,
    variables,
)
from gramprove.lfg.notation.tokens import TOO_DEEP, Cursor, Token, split

MAX_CATEGORIES = 20_000
MAX_CATEGORY_CHARACTERS = 1000
METARULE = "METARULEMACRO"
_HEAD = equate(Path("^"), Path("!"))


def declared_categories(rules: Mapping[str, Definition]) -> list[str]:
    """The left-hand sides, with every combination of declared parameter values."""
    found: list[str] = []
    for name, rule in rules.items():
        if not rule.parameters:
            found.append(name)
            continue
        choices = [_values(slot) or () for slot in split(rule.parameters, ",")]
        combinations = itertools.islice(itertools.product(*choices), MAX_CATEGORIES + 1)
        found += (f"{rule.name.text}[{','.join(values)}]" for values in combinations)
        if len(found) > MAX_CATEGORIES:
            raise _too_many(rule)
    return list(dict.fromkeys(found))


def _too_many(rule: Definition) -> InputError:
    return rule.name.error(f"more than {MAX_CATEGORIES:,} categories, the limit")


def _values(slot: Sequence[Token]) -> list[str] | None:
    """What a slot of a complex left-hand side allows; None if anything."""
    if len(slot) == 3 and slot[1].kind == "$":
        return [token.text for token in slot[2].children if token.kind == "name"]
    text = "".join(token.text for token in slot)
    return None if text.startswith("_") else [text]


class RuleCompiler(RegexParser):
    def __init__(
        self,
        rules: Mapping[str, Definition],
        macros: Mapping[str, Definition],
        schemata: SchemaParser,
        categories: Iterable[str],
    ) -> None:
        super().__init__(
            schemata.annotation, tuple(map(Symbol, categories)), schemata.expander.allowance
        )
        self._rules, self._macros, self._epsilon = rules, macros, schemata.epsilon
        self._expander = schemata.expander
        self._complex: dict[str, list[Definition]] = defaultdict(list)
        for rule in rules.values():
            if rule.parameters:
                self._complex[rule.name.text].append(rule)
        self._with_default = cache(_with_default)
        self._annotations = itertools.count()
        self.rule_of: dict[str, Definition] = {}
        """For each category that has been compiled."""
        self.places: dict[str, Token] = {}
        """Where each category is first used."""

    def compile_all(self, starts: Iterable[str], problems: list[Problem]) -> dict[str, Automaton]:
        """Every declared rule, and the instances of complex rules that these or `starts` use."""
        automata = {}
        wanted = list(dict.fromkeys([*declared_categories(self._rules), *starts]))
        seen = set(wanted)
        for category in wanted:
            if not (found := self._rule_for(category)):
                continue
            if len(wanted) > MAX_CATEGORIES:
                raise _too_many(found[0])
            self.rule_of[category] = found[0]
            try:
                automata[category] = automaton = self._compile(category, *found)
            except InputError as error:
                problems += error.problems
                continue
            except RecursionError:
                problems += found[0].name.error(TOO_DEEP).problems
                continue
            finally:
                self._allowance.add_to_grammar(found[0].name)
            for symbol in automaton.symbols():
                if symbol.name not in seen:
                    seen.add(symbol.name)
                    wanted.append(symbol.name)
        return automata

    def _rule_for(self, category: str) -> tuple[Definition, dict[str, str]] | None:
        if category in self._rules:
            return self._rules[category], {}
        base, _, rest = category.partition("[")
        values = rest.removesuffix("]").split(",")
        for rule in reversed(self._complex[base]) if rest else ():
            slots = split(rule.parameters, ",")
            if len(slots) != len(values) or not all(slots):
                continue
            pairs = list(zip(slots, values, strict=True))
            if all(value in (_values(slot) or [value]) for slot, value in pairs):
                return rule, {slot[0].text: value for slot, value in pairs}
        return None

    def _compile(self, category: str, rule: Definition, values: dict[str, str]) -> Automaton:
        if rule.fault:
            raise rule.fault
        place = rule.name
        bound = {name: [place._replace(text=value)] for name, value in values.items()}
        body = self._expander.substitute(rule.body, bound, place)
        if metarule := self._macros.get(METARULE):
            right_side = Token("[", "[", place.file, place.line, False, body)
            arguments: list[Sequence[Token]]
            arguments = [[place._replace(text=category)], [place], [right_side]]
            regex = self._call(Call(metarule.name, arguments))
        else:
            regex = self.whole(Cursor(body, place))
        return determinize(regex, place, self._allowance, self._with_default)

    def identify(self, colon: Token, schema: Schema) -> tuple[Annotation, ...]:
        return () if schema == TRUE else (Annotation(next(self._annotations), colon),)

    def symbol(self, cursor: Cursor) -> Regex:
        if cursor.accept("@"):
            return self._call(read_call(cursor))
        token = cursor.peek()
        if token.kind != "name":
            raise cursor.unexpected("a category", "is a `:` or a period missing before it?")
        name = cursor.category()
        if len(name) > MAX_CATEGORY_CHARACTERS:  # a complex rule can double its own parameter
            raise token.error(
                f"a category is longer than {MAX_CATEGORY_CHARACTERS:,} characters, the limit"
            )
        if name == self._epsilon:
            return Symbol(EPSILON, written=(token,))
        if name in self._macros and name not in self._rules:
            macro = self._macros[name]
            if "[" in name or not macro.parameters:
                return self._call(Call(token._replace(text=name), []))
        self.places.setdefault(name, token)
        return Symbol(name, written=(token,))

    def _call(self, call: Call) -> Regex:
        with self._expander.expand(call, self._macros, "macro") as body:
            return self.whole(body)


def _with_default(symbol: Symbol) -> Symbol:
    """It drops where the daughter is written, so that bare daughters of one name are equal."""
    if symbol.name == EPSILON or "!" in variables(symbol.schema):
        return Symbol(symbol.name, symbol.schema, symbol.annotations)
    return Symbol(symbol.name, conjoin((_HEAD, symbol.schema)), symbol.annotations)


def path_abbreviations(
    macros: Mapping[str, Definition], categories: Iterable[str]
) -> dict[str, Definition]:
    """The definitions such as `GF = {SUBJ|OBJ}`, which name no category and so stand for paths."""
    not_attributes = {*(name.partition("[")[0] for name in categories), "^", "!"}
    candidates = {name: set(_names(m.body)) for name, m in macros.items() if not m.parameters}
    users = defaultdict(list)
    for name, used in candidates.items():
        for part in used:
            users[part].append(name)
    doomed = [name for name, used in candidates.items() if used & not_attributes or name in used]
    for name in doomed:
        candidates.pop(name, None)
        doomed += users.pop(name, ())
    return {name: macros[name] for name in candidates}


def _names(tokens: Sequence[Token]) -> Iterator[str]:
    for token in tokens:
        yield token.text
        yield from _names(token.children)
